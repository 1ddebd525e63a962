package solvertest

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// A setting is an instance and a way to solve it.
type setting struct {
	name  string
	in    *pup.Instance
	stop  stop
	start pup.Plan
	pool  bool
}

// A trial is a setting in one formulation and format.
type trial struct {
	setting
	solvers.Job
}

// run has the solver solve each setting in every formulation and format, and
// calls check on each trial as a subtest.
func (s solver) run(t *testing.T, settings []setting, check func(*testing.T, trial)) {
	var trials []trial
	for _, set := range settings {
		for _, formulation := range gen.Formulations() {
			for _, format := range s.formats {
				trials = append(trials, s.prepare(t, set, formulation.New(set.in), format))
			}
		}
	}
	s.solve(t, trials...)
	for _, tr := range trials {
		t.Run(tr.name+"/"+tr.Model, func(t *testing.T) {
			if check(t, tr); t.Failed() {
				t.Log(tr.log())
			}
		})
	}
}

func (s solver) prepare(t testing.TB, set setting, m *gen.Model, format gen.Format) trial {
	tr := trial{set, solvers.Job{Dir: t.TempDir(), Model: m.Name() + "." + string(format)}}
	tr.AllLayouts = set.pool || s.key != "highs" && s.key != "cbc" // the others have few, and write them at no cost
	s.steer(&tr.Job, set.stop)
	var text bytes.Buffer
	if err := m.Write(&text, format); err != nil {
		t.Fatal(err)
	}
	tr.write(t, tr.Model, text.Bytes())
	if set.start != nil && s.startFile != "" {
		text.Reset()
		if err := m.WriteStart(&text, s.key, set.start); err != nil {
			t.Fatal(err)
		}
		tr.Start = s.startFile
		tr.write(t, tr.Start, text.Bytes())
	}
	return tr
}

func dearest(in *pup.Instance) (worst pup.Plan) {
	for plan := range testkit.Plans(in) {
		if in.Check(plan) == nil && (worst == nil || in.Cost(plan) > in.Cost(worst)) {
			worst = slices.Clone(plan)
		}
	}
	return worst
}

// log returns what the solver printed.
func (tr trial) log() string {
	text, err := os.ReadFile(filepath.Join(tr.Dir, solvers.LogName))
	if err != nil {
		text, _ = os.ReadFile(filepath.Join(tr.Dir, "out.txt")) // lp_solve's; empty if there is neither
	}
	return string(text)
}

// outputs lists the solution files, or the log of a solver that wrote none.
func (tr trial) outputs() []string {
	files, _ := filepath.Glob(filepath.Join(tr.Dir, "out.*")) // the pattern is sound
	if files == nil {
		return []string{filepath.Join(tr.Dir, solvers.LogName)}
	}
	return files
}

// verdicts yields verify's result on each file that the solver wrote.
func (tr trial) verdicts(t testing.TB) map[string]verify.Result {
	var opts verify.Options
	if !tr.in.IsPMedian() {
		opts.Methods = []solve.Func{testkit.Enumerate}
	}
	if log := filepath.Join(tr.Dir, solvers.LogName); exists(log) {
		var err error
		if opts.Log, err = solution.ReadLogFile(log); err != nil {
			t.Fatal(err)
		}
	}
	results := map[string]verify.Result{}
	for _, path := range tr.outputs() {
		s, err := solution.ReadFile(path, tr.in)
		if err == nil {
			results[filepath.Base(path)], err = verify.Check(t.Context(), tr.in, s, opts)
		}
		if err != nil {
			t.Error(err)
		}
	}
	return results
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// complaint matches what any solver says of a file that it does not like.
var complaint = regexp.MustCompile(`(?im)^.*(warning|error(:| \d|s on)|###|\bCoin\d+[WE]\b|^\?\d+ |bad image|no match|unknown|ignor|invalid).*$`)

// harmless matches the lines of a log that only look like a complaint.
var harmless = regexp.MustCompile(`\| unknown$|with 0 errors|cost row for the Glpsol`)

func (tr trial) checkQuiet(t *testing.T) {
	for _, line := range complaint.FindAllString(tr.log(), -1) {
		if !harmless.MatchString(line) {
			t.Errorf("the solver complains: %s", line)
		}
	}
}

// checkCertified wants the solver to have reached the brute-force optimum, and
// verify to certify each of its files.
func (tr trial) checkCertified(t *testing.T) {
	_, optimum := testkit.BruteForce(tr.in)
	want := verify.Optimal
	if math.IsInf(optimum, 1) {
		want = verify.Infeasible
	}
	for file, r := range tr.verdicts(t) {
		if r.Verdict != want || len(r.Problems) > 0 || r.Objective-optimum > 1e-6*math.Abs(optimum) {
			t.Errorf("%s: %s, want %s at %v", file, describe(r), want, optimum)
		}
	}
}

func describe(r verify.Result) string {
	return fmt.Sprintf("%s at %v %q %q", r.Verdict, r.Objective, r.Problems, r.Notes)
}
