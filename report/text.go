package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/conflict"
)

// WriteText writes the result of a search for a terminal: how it ended, and the
// plan with each site's load, or why there is no plan.
func WriteText(w io.Writer, in *pup.Instance, r solve.Result) error {
	return Answer{Instance: in, Result: r}.WriteText(w)
}

// WriteText is the function [WriteText], with today beside the plan and the alternatives below.
func (a Answer) WriteText(w io.Writer) error { return a.WriteExplained(w, nil) }

// WriteExplained is [Answer.WriteText], with the reasons of [WhyConflict] if there is no plan.
func (a Answer) WriteExplained(w io.Writer, c *conflict.Conflict) error {
	acc, err := a.account()
	if err != nil {
		return err
	}
	in, r := a.Instance, a.Result
	headline, detail := acc.outcome(r, readable.Cost)
	opening := []string{headline + ". " + detail}
	if r.Status == solve.Infeasible {
		opening = append(opening, WhyConflict(in, c)...)
	}
	if acc.plan != nil && a.Today != nil {
		opening = append(opening, acc.headline(plain))
	}
	if exact := exactSentence(in, r.Plan); exact != "" {
		opening = append(opening, exact)
	}
	search := []string{"search", searchFacts(r)}
	blocks := []string{lines(opening)}
	switch {
	case acc.today != nil:
		blocks = append(blocks, acc.todayBlocks()...)
		blocks = append(blocks, texttable.Align("ll", [][]string{search}))
	case acc.plan != nil:
		blocks = append(blocks, texttable.Align("ll", append(acc.figureRows(), search)), texttable.Align("l", loadRows(in, acc.plan)))
		blocks = append(blocks, texttable.Align("l", rivalRows(in, acc.plan)))
		if unserved := nowhere(in, acc.plan); len(unserved) > 0 {
			blocks = append(blocks, fmt.Sprintf("%s: %s.\n", whoIsUnserved(in, acc.plan, unserved), shortList(assignedIDs(in, acc.plan, unserved))))
		}
	default:
		blocks = append(blocks, texttable.Align("ll", [][]string{search}))
	}
	if acc.plan != nil {
		blocks = append(blocks, texttable.Align("l",
			acc.groupRows([]string{"today", "plan"}[2-len(acc.summaries):], plain)))
	}
	blocks = append(blocks, texttable.Align("ll", acc.ruleRows(plain)), texttable.Align("l", acc.exactRows(plain)))
	if l := a.Alternatives; l != nil && acc.plan != nil {
		if blocks = append(blocks, acc.alternativesSentence(l)+"\n"); l.Next != nil {
			blocks = append(blocks, texttable.Align("lll", acc.alternativeRows(l, plain)))
		}
	}
	_, err = io.WriteString(w, strings.Join(slices.DeleteFunc(blocks, func(b string) bool { return b == "" }), "\n"))
	return err
}

func lines(sentences []string) string {
	if len(sentences) == 0 {
		return ""
	}
	return strings.Join(sentences, "\n") + "\n"
}

// figureRows are those of a plan that stands alone.
func (a *account) figureRows() [][]string {
	in, s := a.in, a.plan
	rows := [][]string{{totalName(in), readable.Cost(s.Cost)}}
	if in.Minimizes() == pup.LongestTrip {
		rows = slices.Insert(rows, 0, []string{"longest trip", readable.Cost(in.Value(s.Plan))})
	}
	for _, part := range a.costParts() {
		rows = append(rows, []string{part.label(), readable.Cost(part.last())})
	}
	if in.P() == 0 {
		rows = append(rows, []string{"open sites", fmt.Sprintf("%s of %s", number(len(s.Sites)), number(in.NumSites()))})
	}
	if in.NumRivals() > 0 {
		rows = append(rows, []string{a.served().name, share(s.Served, 1)})
	}
	rows = append(rows, []string{"mean cost", roundingFor(s.MeanCost).Plain(s.MeanCost) + " a customer"})
	if !math.IsNaN(s.MeanDistance) {
		rows = append(rows, []string{"mean distance", roundingFor(s.MeanDistance).Plain(s.MeanDistance) + " " + distanceBasis(s)})
		if o := in.Minimizes(); o == pup.SiteCount || o == pup.TotalCost && (a.Within != nil || a.Today != nil) {
			rows = append(rows, []string{"longest trip", roundingFor(s.LongestDistance).Plain(s.LongestDistance)})
		}
	}
	for _, distance := range a.Within {
		rows = append(rows, []string{a.within(distance).name, share(s.Within(distance), 1) + " of the " + a.whole()})
	}
	n := in.NumOriginals()
	return append(rows, []string{"first choice", fmt.Sprintf("%s of %s (%s)", number(s.ExpectedFirstChoice), count(n, "customer"), share(s.ExpectedFirstChoice, float64(n)))})
}

// A loadTable has a header, and a row for each site.
type loadTable struct {
	rows  [][]string
	loads []Load
}

func newLoadTable(in *pup.Instance, heading string, loads []Load) *loadTable {
	t := &loadTable{[][]string{{heading}}, loads}
	for _, load := range loads {
		t.rows = append(t.rows, []string{readable.ID(in.Site(load.Site).ID)})
	}
	t.add("customers", func(l Load) float64 { return l.ExpectedCustomers })
	if in.HasDemands() {
		t.add("demand", func(l Load) float64 { return l.Demand })
	}
	return t
}

func (t *loadTable) add(name string, value func(Load) float64) {
	round := roundingOf(t.loads, value)
	t.addTexts(name, func(l Load) string { return round.Plain(value(l)) })
}

func (t *loadTable) addTexts(name string, text func(Load) string) {
	t.rows[0] = append(t.rows[0], name)
	for k, load := range t.loads {
		t.rows[k+1] = append(t.rows[k+1], text(load))
	}
}

func loadRows(in *pup.Instance, s *Summary) [][]string {
	t := newLoadTable(in, "open site", s.Sites)
	if in.HasScenarios() && !isLogit(in) {
		t.add("peak", func(l Load) float64 { return l.Peak })
	}
	if in.HasCapacities() {
		t.add("capacity", func(l Load) float64 { return in.Site(l.Site).Capacity })
		t.addTexts("full", func(l Load) string { return howFull(fullness(in, l)) })
	}
	serving := "cost"
	if in.HasOpeningCosts() {
		serving = "serving cost"
		t.add("opening cost", func(l Load) float64 { return in.Site(l.Site).OpeningCost })
	}
	t.add(serving, func(l Load) float64 { return l.Cost })
	if in.HasDistances() {
		t.add("mean distance", func(l Load) float64 { return l.MeanDistance })
	}
	return t.rows
}

func rivalRows(in *pup.Instance, s *Summary) [][]string {
	if s.Rivals == nil {
		return nil
	}
	return newLoadTable(in, "rival", s.Rivals).rows
}

// todayBlocks set today beside the plan or, if there is none, describe it alone.
func (a *account) todayBlocks() []string {
	names := []string{"today", "plan"}[:len(a.summaries)]
	figures := [][]string{append([]string{""}, names...)}
	if a.change != nil {
		figures[0] = append(figures[0], "change")
	}
	for _, f := range a.figures() {
		figures = append(figures, slices.Concat([]string{f.label()}, f.texts(plain), []string{f.change(plain)}))
	}
	sentences := a.troubles("Today", a.today, plain)
	if a.change != nil {
		sentences = slices.Concat(sentences, a.troubles("In the plan", a.plan, plain), []string{a.whoMoves()})
		if losers := a.losers(); len(losers) > 0 {
			customers := make([]int, len(losers))
			for k, m := range losers {
				customers[k] = m.Customer
			}
			sentences = append(sentences, "The worst off: "+shortList(customerIDs(a.in, customers))+".")
		}
	}
	return []string{texttable.Align("l", figures), texttable.Align("ll", a.comparedLoadRows(names)), lines(sentences),
		texttable.Align("ll", a.closureRows(plain))}
}

func (a *account) comparedLoadRows(names []string) [][]string {
	sites := a.siteLines()
	rows := [][]string{{"site", "status"}}
	for _, l := range sites {
		rows = append(rows, []string{readable.ID(a.in.Site(l.site).ID), string(l.role)})
	}
	for _, c := range a.loadColumns(sites, plain) {
		for k := range c.cells[0] {
			switch {
			case len(c.cells[0]) == 1:
				rows[0] = append(rows[0], c.name)
			case k == 0:
				rows[0] = append(rows[0], c.name+" "+names[k])
			default:
				rows[0] = append(rows[0], names[k])
			}
		}
		for n, cells := range c.cells {
			rows[n+1] = append(rows[n+1], cells...)
		}
	}
	return rows
}
