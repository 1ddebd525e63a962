// Package ask turns a request into a question, and results into the answers that --json prints.
// The command line and package pupgen both go through it.
package ask

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/stress"
	"github.com/pupgen/pupgen/verify"
)

// A Request names a study or an instance file, and sets options by the names of their flags.
type Request struct {
	Instance string
	Keys     map[string]any
}

// With returns the request with one more option.
func (r Request) With(key string, value any) Request {
	keys := map[string]any{}
	maps.Copy(keys, r.Keys)
	keys[key], r.Keys = value, keys
	return r
}

// Options returns the request's options for package instfile.
func (r Request) Options() instfile.Options {
	return instfile.Options{Keys: r.Keys, Seed: 1, Given: []string{}, ReadToday: verify.ReadSites}
}

// MayNameToday reports whether the request or its study may name today's sites, which can stand in for P.
func (r Request) MayNameToday() bool { return r.has("today") || r.isStudy() }

func (r Request) has(key string) bool { return r.Keys[key] != nil && r.Keys[key] != "" }

func (r Request) isStudy() bool { return safefile.Ext(r.Instance) == ".toml" }

// A Use says what a task can do without, or has a use for.
type Use struct {
	Task string // its name, for messages

	// With either of these the files need not say how many sites open; see [instfile.Options].
	AnyP, OptionalP bool

	// PricesPlans says that the task has a use for an error in the preferences, even without scenarios.
	PricesPlans bool

	// SavesTables says that the task repeats the user's own columns in the tables that it writes.
	SavesTables bool
}

// CheckError refuses options for an error in the preferences that make no sense together, or for the task.
func (u Use) CheckError(hasError, hasScenarios bool) error {
	switch {
	case hasScenarios && !hasError:
		return errors.New("--scenarios needs the share by which a preference may be off, such as --error 0.2")
	case hasError && !hasScenarios && !u.PricesPlans:
		return fmt.Errorf("%s uses --error only to draw scenarios; add --scenarios 20, "+
			"or price a given plan with pupgen stress", u.Task)
	}
	return nil
}

// A Question is a request whose files have been read.
type Question struct {
	Request Request
	*instfile.Reading
	report.Framing // whole only after [Question.Frame]

	// Meant are the costs that get no warning in a plan, however huge they are.
	Meant []float64
}

// Read reads the request's files.
func Read(r Request, use Use) (*Question, error) {
	if err := use.CheckError(r.has("error"), r.has("scenarios")); err != nil &&
		!r.isStudy() { // a study may state the other
		return nil, err
	}
	opts := r.Options()
	opts.AnyP, opts.OptionalP, opts.OwnColumns = use.AnyP, use.OptionalP, use.SavesTables
	read, err := instfile.Load(r.Instance, opts)
	if err != nil {
		return nil, err
	}
	q := &Question{Request: r, Reading: read}
	q.DistanceUnit, q.Framing.CostUnit, q.Framing.DemandName = read.Unit, read.CostUnit, read.DemandName
	q.Framing.FarTrips, q.Framing.EPSG = read.FarTrips, read.EPSG
	q.Framing.CustomerColumns, q.Framing.SiteColumns = read.CustomerColumns, read.SiteColumns
	if q.Framing.Groups = read.Groups; read.Groups != nil {
		q.By = strings.TrimPrefix(read.Asked["by"].(string), "customer.")
	}
	q.Adding = read.Asked["add"] != nil
	for _, text := range read.Options.Answers.Keep {
		if x, ok := textio.Number(text); ok {
			q.Meant = append(q.Meant, x)
		}
	}
	if read.ComputesCosts {
		q.Meant = append(q.Meant, report.EveryCost)
	}
	// A study's error is no fault in a task that has no use for it.
	drawn := read.Options.Scenarios > 0
	return q, use.CheckError(r.has("error") || drawn && q.Errors() != nil, drawn)
}

// Unlimited reads the instance again, without its limit on the distance.
func (q *Question) Unlimited() (*pup.Instance, error) {
	if slices.Contains(q.Files, "-") {
		return nil, errors.New("standard input cannot be read twice")
	}
	wide, err := Read(q.Request.With("max-distance", math.Inf(1)), Use{AnyP: true, PricesPlans: true})
	switch {
	case err != nil:
		return nil, err
	case q.Instance.P() == 0:
		return wide.Instance, nil
	}
	return wide.Instance.WithP(q.Instance.P())
}

// Errors returns how errors in the preferences are to be drawn, or nil if the question states none.
func (q *Question) Errors() *stress.Options {
	if q.Asked["error"] == nil {
		return nil
	}
	return &stress.Options{Error: q.Options.Error, Seed: q.Options.Seed}
}

// Doubts returns the warnings about a plan, which may be nil.
func (q *Question) Doubts(plan pup.Plan) []string {
	return report.PlanWarnings(q.Instance, plan, q.Meant...)
}

// understood is nil for an old job, which does not hold it.
func (q *Question) understood() *instfile.Understood {
	if q.Understood == (instfile.Understood{}) {
		return nil
	}
	return &q.Understood
}

// A Memo is what a job remembers of its question, beside the instance. Its fields are a stored format.
type Memo struct {
	Warnings   []string
	Meant      []float64
	Understood *instfile.Understood `json:",omitempty"`

	// Old jobs have neither of these. The files that the request names are not read again.
	Request *Request        `json:",omitempty"`
	Framing *report.Framing `json:",omitempty"`
}

// Memo returns what a job must remember to answer the question later.
func (q *Question) Memo() Memo {
	request := Request{Instance: q.Request.Instance, Keys: maps.Clone(q.Request.Keys)}
	if add := q.Asked["add"]; add != nil {
		request = request.With("add", add)
	}
	return Memo{q.Warnings, q.Meant, q.understood(), &request, &q.Framing}
}

// Recall returns the question of a job. The keys "today" and "within" override what it remembers.
func Recall(m Memo, in *pup.Instance, keys map[string]any) (q *Question, notes []string, err error) {
	q = &Question{Request: *cmp.Or(m.Request, &Request{}), Framing: *cmp.Or(m.Framing, &report.Framing{}), Meant: m.Meant}
	q.Reading = &instfile.Reading{Instance: in, Warnings: slices.Clone(m.Warnings)}
	q.Understood = *cmp.Or(m.Understood, &instfile.Understood{})
	if q.Asked, err = instfile.Parse(keys); err != nil {
		return nil, nil, err
	}
	if q.Asked["today"] != nil {
		q.Asked["add"], q.Framing.FarTrips = q.Request.Keys["add"], nil
	}
	notes, err = q.Frame()
	return q, notes, err
}
