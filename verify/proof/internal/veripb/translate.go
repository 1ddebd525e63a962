// Package veripb restates an instance and a proof for VeriPB. Nothing here but
// model.go has to be trusted: a mistake elsewhere makes VeriPB refuse.
//
// The derivation supposes a solution below the proof's bound, which is the budget,
// and refutes that node by node.
//
//	model.go       the instance in OPB
//	translate.go   the budget and the conclusion
//	tree.go        a clause for each node, from those of its children
//	bound.go       the sum of rows that a step's multipliers stand for
//	siderules.go   the same for the rows and cliques of side rules
//	lemmas.go      the cuts and other rows that follow from the model
//	derivation.go  VeriPB's syntax
//	abort.go       how a translation ends early
package veripb

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// An Outline is what a check has learnt of a proof, and a translation needs in advance.
type Outline struct {
	Start  steps.Step // the last one
	Counts []bool     // those that are split on; the last stands for all larger ones
	Excess int64      // that the tree shows; rules.Never if there is no plan
	Plan   pup.Plan
}

// tooCheap is the variable that the derivation refutes.
const tooCheap = "below"

type translator struct {
	*model
	derivation
	checker *rules.Checker
	lists   []rules.List
	ranks   [][]int // by customer and place: where the site stands in the whole ranking

	// The budget says that the excess is below enough, so a node that reaches that is refuted.
	budget id
	enough int64

	// Unless tooCheap, the objective reaches the bound. That row has tooCheap times span.
	otherwise id
	span      *big.Int

	given   id   // the forced sites, and that no outcome outside the lists is taken
	unused  []id // by site: if it is closed, nobody goes there
	more    map[int]id
	lemmas  map[string]id
	frames  map[uint64]*frame // by node, while it is not refuted
	refuted id                // the clause of the root, once that is
	pricing
}

// Translate writes the model and the derivation. It returns VeriPB's verdict on
// them, and what that means. It asks admit before each step, with the number of live nodes.
func Translate(ctx context.Context, in *pup.Instance, file *steps.Reader, o Outline, admit func(*steps.Step, int) error, opb, pbp io.Writer) (verdict, meaning string, err error) {
	defer catch(&err)
	costs, err := rules.NewCosts(ctx, in, o.Start.Exponent, o.Start.Cap)
	if err != nil {
		return "", "", err
	}
	exponent := costs.Exponent
	if in.WholeCosts() {
		exponent = max(exponent, 0) // the model keeps the costs as they are
	}
	t := &translator{model: newModel(ctx, in, exponent), checker: &rules.Checker{Costs: costs}, lists: costs.Lists, lemmas: map[string]id{}}
	w := newWriter(ctx, opb)
	t.write(w)
	abort(w.Flush())
	t.derivation = derivation{newWriter(ctx, pbp), t.model.last}
	printf(t.w, "pseudo-Boolean proof version 3.0\nf %d;\n", t.model.last)
	t.prepare(o.Counts)
	var lower *big.Int // nil if there is no plan
	if o.Excess == rules.Never {
		t.allowAnyCost()
	} else {
		lower = t.supposeBelow(o.Excess)
	}
	if err := t.follow(file, o.Start.Number, admit); err != nil {
		return "", "", err
	}
	line, text := t.conclude(lower, o.Plan)
	abort(t.w.Flush())
	return line, text, nil
}

// prepare derives what holds whatever the cost.
func (t *translator) prepare(counts []bool) {
	t.defineCounts(counts)
	var given []string
	links := make([]sum, t.in.NumSites())
	for j := range links {
		if status := t.in.Site(j).Status; status != pup.Free {
			given = append(given, literal(x(j), status == pup.Open))
		}
	}
	for i, l := range t.lists {
		t.poll()
		var ranks []int
		for k, c := range t.rankings[i] {
			if len(ranks) < len(l.Site) && int(l.Site[len(ranks)]) == c.Site {
				ranks, links[c.Site] = append(ranks, k), links[c.Site].plus(t.pairRow(i, k, onlyIfOpen), 1)
			} else {
				given = append(given, "~"+y(i, c.Site))
			}
		}
		t.ranks = append(t.ranks, ranks)
		if last := len(ranks) - 1; last >= 0 && t.in.Site(int(l.Site[last])).Status == pup.Open {
			t.pol(sumOf(t.servedBy(i, last)).plus(t.takesOne[i]+1, 1)) // nothing past that site is taken
		}
		if l.MustServe {
			if given = append(given, "~"+u(i)); t.in.HasUnservedCost() {
				t.rup(atLeast(1, "~"+u(i)))
			}
		}
	}
	for _, variable := range t.barred {
		given = append(given, "~"+variable)
	}
	slices.Sort(given)
	given = slices.Compact(given)
	t.given = t.rup(atLeast(len(given), given...))
	t.unused = make([]id, len(links))
	for j, s := range links {
		if len(s) > 0 {
			t.unused[j] = t.pol(s)
		}
	}
}

func atLeast(n int, literals ...string) string {
	return fmt.Sprintf("%s>= %d", terms(1, literals), n)
}

func terms(factor int, literals []string) string {
	var b strings.Builder
	for _, l := range literals {
		fmt.Fprintf(&b, "%d %s ", factor, l)
	}
	return b.String()
}

// supposeBelow returns the bound in the model's units, and defines a variable that
// says a solution is below it. The budget is the same on the proof's scale, less the floor.
func (t *translator) supposeBelow(excess int64) (lower *big.Int) {
	costs, one := t.checker.Costs, big.NewInt(1)
	shift := uint(t.exponent - costs.Exponent)
	below := new(big.Int).Add(costs.Floor, big.NewInt(excess-1))
	below.Rsh(below, shift) // rounds down
	lower = new(big.Int).Add(below, one)
	if spare := below.Sub(below.Lsh(below, shift), costs.Floor); spare.Sign() >= 0 {
		t.enough = spare.Int64() + 1
	}
	t.span = new(big.Int).Abs(lower)
	for cost := range t.objective() {
		t.span.Add(t.span, cost.Abs(cost))
	}
	t.span.Add(t.span, one)
	printf(t.w, "red %d ~%s", t.span, tooCheap)
	t.writeObjective(t.w, -1)
	premise := t.add(" >= %d : %s -> 0", new(big.Int).Sub(one, lower), tooCheap)
	printf(t.w, "red %d %s", t.span, tooCheap)
	t.writeObjective(t.w, 1)
	t.otherwise = t.add(" >= %d : %s -> 1", lower, tooCheap)
	budget := sum(fmt.Appendf(nil, " %d %d *", premise, new(big.Int).Lsh(one, shift)))
	for i, l := range t.lists {
		cheapest := math.Inf(1)
		if !l.MustServe {
			cheapest = t.in.UnservedCost(i)
		}
		for _, k := range t.ranks[i] {
			cheapest = min(cheapest, t.rankings[i][k].Cost)
		}
		if !math.IsInf(cheapest, 1) {
			floor := t.units(cheapest)
			budget = budget.plusEquation(t.takesOne[i], floor.Lsh(floor, shift))
		}
	}
	t.budget = t.pol(budget)
	return lower
}

// allowAnyCost sets a budget that every solution keeps, for a proof that there is none.
func (t *translator) allowAnyCost() {
	budget := sumOf(t.given)
	for i, l := range t.lists {
		budget = budget.plus(t.takesOne[i]+1, l.Dearest)
	}
	t.budget, t.enough = t.pol(budget), rules.Never
	if ceiling := t.checker.Ceiling; ceiling.Cmp(big.NewInt(rules.Never)) < 0 {
		t.enough = ceiling.Int64() + 1
	}
}

// follow translates the steps after the start, until the root is refuted.
func (t *translator) follow(file *steps.Reader, start int64, admit func(*steps.Step, int) error) error {
	tree, root := rules.NewTree(t.in), &frame{least: t.least, most: t.most}
	if t.otherwise != 0 {
		root.denial = "~" + tooCheap
	}
	if t.frames = map[uint64]*frame{0: root}; t.enough == 0 {
		t.refute(0, t.given, t.budget)
	}
	var s steps.Step
	var before rules.Node
	for t.refuted == 0 {
		if err := cmp.Or(t.ctx.Err(), file.Next(&s), admit(&s, len(tree.Live))); err != nil {
			return err
		}
		if s.Number <= start {
			continue
		}
		if s.Kind == steps.Start || s.Kind == steps.End || tree.Apply(&s, &before) != nil || !t.step(&s, &before) {
			return cmp.Or(t.ctx.Err(), fmt.Errorf("step %d of the proof is not the one that was checked", s.Number))
		}
	}
	return nil
}

func (t *translator) conclude(lower *big.Int, plan pup.Plan) (verdict, meaning string) {
	const ending = ";\nend pseudo-Boolean proof;\n"
	if lower == nil {
		printf(t.w, "output NONE;\nconclusion BOUNDS INF : %d INF"+ending, t.refuted)
		return "s VERIFIED BOUNDS INF <= obj <= INF", "The model has no solution, so no plan is feasible."
	}
	bound, upper := t.add("pol %d %d %d * +", t.otherwise, t.refuted, t.span), "INF"
	printf(t.w, "output NONE;\nconclusion BOUNDS %d : %d ", lower, bound)
	if plan == nil {
		printf(t.w, "INF")
	} else {
		upper = t.value(plan).String()
		printf(t.w, "%s :", upper)
		t.writeSolution(t.w, plan)
	}
	printf(t.w, ending)
	return fmt.Sprintf("s VERIFIED BOUNDS %d <= obj <= %s", lower, upper), t.explain(lower, plan)
}

// explain says what the bounds on the model show of the instance.
func (t *translator) explain(lower *big.Int, plan pup.Plan) string {
	if t.exponent == 0 && t.in.WholeCosts() {
		text := fmt.Sprintf("The model has the instance's own costs. So no plan costs less than %d", lower)
		if plan != nil {
			text += fmt.Sprintf(", and the proof's plan costs %d", t.value(plan))
		}
		return text + "."
	}
	amount := func(units *big.Int) string {
		exact := new(big.Float).SetInt(units)
		near, _ := exact.SetMantExp(exact, t.exponent).Float64()
		return fmt.Sprintf("%d * 2^%d (about %.14g)", units, t.exponent, near)
	}
	text := fmt.Sprintf("The model has each cost in units of 2^%d, rounded down. So no plan costs less than %s.", t.exponent, amount(lower))
	if plan != nil {
		rounded := t.in.NumCustomers()
		if t.in.HasOpeningCosts() {
			rounded += len(plan)
		}
		upper := t.value(plan)
		text += fmt.Sprintf(" Each of the %d terms of the proof's plan lost less than a unit, so it costs less than %s.",
			rounded, amount(upper.Add(upper, big.NewInt(int64(rounded)))))
	}
	return text
}
