package bench

import (
	"fmt"
	"math"
	"time"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
)

// A Record is one run of one method: a row of a results file.
type Record struct {
	Instance
	Settings
	Outcome
}

// An Instance says what was solved.
type Instance struct {
	Name             string
	Customers, Sites int
	P                int     // 0 if the plan decides
	OwnP             bool    // P is the file's own
	Delta            float64 // of drawn preferences, or 0
	Seed             uint64  // of what was drawn, or 0
	Digest           string  // of the rankings, the costs, the forced sites, P and the optional parts
}

// Settings say how an instance was solved.
type Settings struct {
	Method    string
	TimeLimit time.Duration // zero means none
	Threads   int
	GapLimit  float64 // the relative gap at which the search was to stop
}

// An Outcome is what a run found, as in [solve.Result].
type Outcome struct {
	Status           solve.Status
	Objective, Bound float64
	Nodes            int64
	Elapsed          time.Duration
	Version          string // of pupgen
	Finished         time.Time

	CPU           time.Duration  // on all threads; 0 if it is not known
	SolverVersion string         // of the other solver, or of HiGHS under one of pupgen's methods
	Verdict       verify.Verdict // on the answer; empty in old results
	Fault         Fault
	Remark        string // the cause of the fault, or of a forced end
}

// A Fault is why a run does not count as solved, whatever the solver says. It is empty for most runs.
type Fault string

// The faults.
const (
	Refuted  Fault = "refuted"   // what the solver claims is false
	TooLarge Fault = "too-large" // the solver's licence does not allow the model
	Failed   Fault = "failed"    // the solver crashed, or wrote nothing that can be read
)

// String names the instance for a message.
func (in Instance) String() string {
	text := readable.ID(in.Name)
	if in.P != 0 {
		text += fmt.Sprintf(" at P = %d", in.P)
	}
	if in.Delta != 0 {
		text += fmt.Sprintf(", delta %v", in.Delta)
	}
	if in.Seed != 0 {
		text += fmt.Sprintf(", seed %d", in.Seed)
	}
	return text
}

// String sums the run up in a line.
func (r Record) String() string {
	if r.Fault != "" {
		return fmt.Sprintf("%s: %s: %s", r.Instance, readable.ID(r.Method), readable.Line(r.Remark))
	}
	return fmt.Sprintf("%s: %s: %s, cost %s, bound %s, %s",
		r.Instance, readable.ID(r.Method), r.Status, readable.Cost(r.Objective), readable.Cost(r.Bound), readable.Seconds(r.Elapsed))
}

// An instanceKey is the same for two records of the same instance.
type instanceKey struct{ name, digest string }

// A runKey is the same for two records if one can stand for the other.
type runKey struct {
	instanceKey
	Settings
}

func (in Instance) key() instanceKey { return instanceKey{in.Name, in.Digest} }

func (r Record) key() runKey { return runKey{r.Instance.key(), r.Settings} }

func (r Record) pending() bool { return r.Status == "" }

func (r Record) gap() float64 {
	result := solve.Result{Objective: r.Objective, Bound: r.Bound}
	if !math.IsInf(r.Objective, 1) {
		result.Plan = pup.Plan{}
	}
	return result.Gap()
}

func (r Record) proven() bool { return r.Status == solve.Optimal || r.Status == solve.Infeasible }

// solved reports whether the run ended with a proof, or within the gap it was given.
func (r Record) solved() bool {
	const rounding = 1 + 1e-9
	return r.Fault == "" && (r.proven() || r.GapLimit > solve.DefaultGap && r.gap() <= r.GapLimit*rounding)
}

// timed reports whether the run says anything of how long the method needs.
func (r Record) timed() bool { return r.Fault == "" || r.Fault == Refuted && r.TimeLimit > 0 }

// seconds is the run's time as the summary counts it: a run that met its time
// limit counts at the limit, however long it took to stop.
func (r Record) seconds() float64 {
	if !r.solved() && r.TimeLimit > 0 {
		return r.TimeLimit.Seconds()
	}
	return max(r.Elapsed, time.Microsecond).Seconds()
}
