package pup

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/pupgen/pupgen/internal/readable"
)

// A Rule is a condition that every feasible plan meets. It limits the operator's choice of
// sites, and never changes where a customer goes.
//
// The count, the forced sites, serving everyone and the capacities are rules that an instance
// makes from the fields of its problem. [Problem.Rules] adds others.
type Rule interface {
	// Violations yields each way in which a plan breaks the rule. The plan lists different
	// sites of the instance, in any order. Several goroutines may call it at once.
	Violations(in *Instance, plan Plan) iter.Seq[Violation]
}

// A Violation is one way in which a plan breaks a rule.
type Violation struct {
	Text string // a sentence without its full stop

	// Kind is that of the rule. [Instance.Violations] fills it in.
	Kind RuleKind

	Site     int // for a forced site or a capacity
	Customer int // for a customer who must be served
}

// A RuleKind is a kind of rule or, joined by |, a set of kinds.
type RuleKind uint

// The kinds of rule.
const (
	CountRule    RuleKind = 1 << iota // how many sites open
	ForcedRule                        // the sites that must be open or closed
	ServiceRule                       // without an unserved cost, everyone is served
	CapacityRule                      // no site is overloaded

	// OtherRule is any [Rule] that this package does not define. The embedded solver tests it
	// plan by plan, and whatever needs it as rows of a model refuses it.
	OtherRule

	SumRule     // a sum over the open sites, such as a budget
	SpacingRule // the straight line between two open sites
	LoadRule    // the demand that chooses an open site, in each scenario
	TripRule    // the distance to the site that a customer chooses, in each scenario
	ShareRule   // the expected share of the demand whose choice meets a condition

	// SideRules are the kinds of a [SideRule].
	SideRules = SumRule | SpacingRule | LoadRule | TripRule | ShareRule

	// BasicRules are those that every instance has.
	BasicRules = CountRule | ForcedRule | ServiceRule
)

// ErrOtherRule is the error of a task that cannot state a rule of the kind [OtherRule].
var ErrOtherRule = errors.New("the instance has a rule that is known only by its Go code, so it cannot be written down")

func kindOf(r Rule) RuleKind {
	switch r := r.(type) {
	case *SideRule: // and no type that embeds one, as that may add to the rule
		return r.Kind
	case basicRule:
		return r.kind()
	}
	return OtherRule
}

// HasOnly reports whether all rules of the instance are of the given kinds. Code that is
// right only for some kinds names them here, and so is off for any kind that is added later.
func (in *Instance) HasOnly(kinds RuleKind) bool { return in.kinds&^kinds == 0 }

// addRules lists the rules, the cheapest to test first.
func (in *Instance) addRules() {
	in.rules, in.kinds = []Rule{countRule{}, forcedRule{}, serviceRule{}}, 0
	if in.HasCapacities() {
		in.rules = append(in.rules, capacityRule{})
	}
	in.rules = append(in.rules, in.problem.Rules...)
	for _, r := range in.rules {
		in.kinds |= kindOf(r)
	}
	needsCustomers := func(r Rule) int { return int(min(kindOf(r)&^(CountRule|ForcedRule|SumRule|SpacingRule), 1)) }
	slices.SortStableFunc(in.rules, func(a, b Rule) int { return needsCustomers(a) - needsCustomers(b) })
	if in.weights, in.rows = nil, nil; in.HasOnly(^SideRules) {
		return
	}
	// Neither depends on the count or the statuses, so the instances that differ only in those share them.
	in.weights = sync.OnceValue(func() *weights { return newWeights(in) })
	in.rows = sync.OnceValue(func() *Rows { return newRows(in) })
}

// Violations returns every way in which a set of the instance's sites, each listed once,
// breaks a rule. It is the one definition of a feasible plan: one that has none.
func (in *Instance) Violations(plan Plan) []Violation { return slices.Collect(in.violations(plan, 0)) }

func (in *Instance) violations(plan Plan, skipped RuleKind) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		for _, r := range in.rules {
			kind := kindOf(r)
			if kind&skipped != 0 {
				continue
			}
			for v := range r.Violations(in, plan) {
				if v.Kind = kind; !yield(v) {
					return
				}
			}
		}
	}
}

// Check returns nil if the plan lists different sites of the instance and has no
// [Instance.Violations]. Otherwise it names one fault.
func (in *Instance) Check(plan Plan) error { return in.check(plan, 0) }

// CheckSites is [Instance.Check] for the [BasicRules] alone.
func (in *Instance) CheckSites(plan Plan) error { return in.check(plan, ^BasicRules) }

func (in *Instance) check(plan Plan, skipped RuleKind) error {
	listed := make([]bool, in.NumSites())
	for _, j := range plan {
		if j < 0 || j >= len(listed) {
			return fmt.Errorf("the plan holds site index %d; expected 0 to %d", j, len(listed)-1)
		}
		if listed[j] {
			return fmt.Errorf("the plan opens site %s twice", in.Site(j).ID)
		}
		listed[j] = true
	}
	for v := range in.violations(plan, skipped) {
		return errors.New(v.Text)
	}
	return nil
}

// A basicRule follows from the fields of a problem.
type basicRule interface{ kind() RuleKind }

type (
	countRule    struct{}
	forcedRule   struct{}
	serviceRule  struct{}
	capacityRule struct{}
)

func (countRule) kind() RuleKind    { return CountRule }
func (forcedRule) kind() RuleKind   { return ForcedRule }
func (serviceRule) kind() RuleKind  { return ServiceRule }
func (capacityRule) kind() RuleKind { return CapacityRule }

func (countRule) Violations(in *Instance, plan Plan) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		switch n := len(plan); {
		case in.P() != 0 && n != in.P():
			yield(Violation{Text: fmt.Sprintf("the plan opens %d sites, but P is %d", n, in.P())})
		case n < in.least || n > in.most:
			yield(Violation{Text: fmt.Sprintf("the plan opens %d sites; expected %d to %d", n, in.least, in.most)})
		}
	}
}

func (forcedRule) Violations(in *Instance, plan Plan) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		open := in.openIn(plan)
		for j, site := range in.problem.Sites[:in.sites] {
			format := "the plan leaves out site %s, which must be open"
			if open[j] {
				format = "the plan opens site %s, which must be closed"
			}
			broken := site.Status == Open && !open[j] || site.Status == Closed && open[j]
			if broken && !yield(Violation{Text: fmt.Sprintf(format, site.ID), Site: j}) {
				return
			}
		}
	}
}

func (serviceRule) Violations(in *Instance, plan Plan) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		if in.HasUnservedCost() {
			return
		}
		for i, c := range in.Taken(plan) {
			if c.Site != Unserved {
				continue
			}
			who := in.Who(i).ID + " can use" + in.InScenario(in.Scenarios(i)[0])
			if !yield(Violation{Text: "the plan opens no site that customer " + who, Customer: i}) {
				return
			}
		}
	}
}

func (capacityRule) Violations(in *Instance, plan Plan) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		for _, o := range in.Overloads(plan) {
			text := fmt.Sprintf("site %s gets a demand of %s%s but holds %s", readable.ID(in.Site(o.Site).ID),
				readable.Amount(o.Load), in.InScenario(o.Scenario), readable.Amount(o.Capacity))
			if !yield(Violation{Text: text, Site: o.Site}) {
				return
			}
		}
	}
}
