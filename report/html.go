package report

import (
	"bytes"
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/templates"
)

// WriteHTML writes the page as one file that loads nothing. Its script lets a reader open and close sites, but the
// page is whole without it.
func (p *Page) WriteHTML(w io.Writer) error {
	t, err := template.New("report.html").Funcs(template.FuncMap{
		"px":    func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
		"count": count,
		"key":   keyMarker,
	}).ParseFS(templates.Report, "report*")
	if err != nil {
		return err
	}
	v, err := p.view()
	if err != nil {
		return err
	}
	var still bytes.Buffer // the page without its script, whose size says how much room that has
	if err := t.Execute(&still, v); err != nil {
		return err
	}
	if v.Sites != nil {
		if v.Live, err = p.live(v, still.Len()); err != nil {
			return err
		}
	}
	return t.Execute(w, v)
}

// A view is the page in words and numbers, as the template lays it out. A section
// that has nothing to show is nil.
type view struct {
	Title, Setting, Answer string
	Instance               *pup.Instance
	Warnings               []string
	Verdict                verdict
	Remedies               []remedy
	Troubles               []string // of today's sites

	// Headings, with their units.
	Demand, Distance, Cost string
	Measure, Total         string // what the cost is called, and its sum
	IsMoney                bool

	Cards         []card
	Attempt       string // what the map shows if there is no plan
	Map           *mapSection
	Sites         *sitesSection
	Reach         *reachChart
	Moves         *movesSection
	Costs, Rules  *grid
	Groups, Exact *grid
	By            string
	Unserved      *unserved

	Alternatives     string
	AlternativeTable *grid

	Comparison *comparison
	Stress     *stressSection
	Costly     *costly
	Choices    []bar

	Customers        *grid
	TooManyCustomers bool

	Live   *live    // nil for an instance that is too large
	colors []string // by site

	Understood [][2]string
	Read       []string
	Basis      []string // what the figures rest on
}

// A card is a headline number.
type card struct {
	Name, Value, Unit, Note string
	Change                  string
	Tone                    tone
}

// A bar is a row of a bar chart.
type bar struct {
	Name, Value, Note, Class string
	Percent                  float64 // of the longest
}

// A grid is a table whose first columns hold ids, and whose others hold figures.
type grid struct {
	IDs    int
	Header []string
	Rows   [][]string
}

// newGrid takes a header and rows. It returns nil if there are none.
func newGrid(ids int, rows [][]string) *grid {
	if len(rows) < 2 {
		return nil
	}
	g := &grid{IDs: ids, Rows: rows[1:]}
	for _, heading := range rows[0] {
		g.Header = append(g.Header, capitalised(heading))
	}
	return g
}

func (p *Page) view() (v view, err error) {
	a := p.account
	v = view{
		Title: cmp.Or(p.title, "Site plan"), Setting: a.setting(), Instance: p.in, Warnings: slices.Concat(p.warnings, p.PlanWarnings()),
		Verdict: p.verdict(), Understood: p.understood, Read: p.read, Basis: slices.Concat(p.notes, p.basis()),
		Demand: capitalised(a.demandName()), Distance: "Trip" + unitNote(a.DistanceUnit),
		Cost: capitalised(a.measure.noun()) + unitNote(a.measure.unit), Measure: a.measure.noun(),
		Total:   a.totalCost().name,
		IsMoney: a.measure.name == "",
	}
	if p.comparison.Best.Status == solve.Infeasible {
		v.Answer, v.Remedies = "There is no feasible plan.", p.remedies()
	}
	if len(a.summaries) == 0 {
		return v, nil
	}
	names, lines := p.names(), a.siteLines()
	v.colors = siteColors(p.in)
	sites := markers(p.in, lines, v.colors)
	v.Map, v.Sites = a.mapSection(names, lines, sites, p.backdrop), a.sitesSection(names, lines, sites)
	if a.today != nil && p.framing.Today != nil {
		v.Troubles = a.troubles("Today", a.today, grouped)
	}
	if a.plan != nil {
		v.Unserved = a.unserved()
	}
	if p.HasPlan() {
		return v, p.addPlan(&v, names)
	}
	if a.plan != nil && !a.unchanged {
		v.Attempt = "The attempt is no plan. It opens " + count(len(a.plan.Plan), "site") + ", to show where the trouble lies."
		if len(a.plan.Plan) == len(p.in.SitesThatAre(pup.Free, pup.Open)) {
			v.Attempt = "The attempt is no plan. It opens every site that may open, to show where the trouble lies."
		}
	}
	return v, nil
}

// names returns what the page calls each of the account's summaries.
func (p *Page) names() (names []string) {
	a, before := p.account, "Today"
	if p.framing.Today == nil {
		before = "As given"
	}
	if a.today != nil || a.unchanged {
		names = []string{before}
	}
	switch {
	case a.plan == nil || a.unchanged:
		return names
	case p.HasPlan():
		return append(names, "Plan")
	}
	return append(names, "Attempt")
}

// addPlan adds the sections that only a plan has.
func (p *Page) addPlan(v *view, names []string) (err error) {
	a := p.account
	v.Answer, v.Cards, v.Reach = a.headline(grouped), p.cards(names), a.reachChart(names)
	if v.Rules = newGrid(2, a.ruleRows(grouped)); a.change != nil {
		v.Moves = a.movesSection()
	}
	lower := make([]string, len(names))
	for k, name := range names {
		lower[k] = strings.ToLower(name)
	}
	v.By, v.Groups, v.Exact = a.By, newGrid(1, a.groupRows(lower, grouped)), newGrid(1, a.exactRows(grouped))
	if parts := a.costParts(); parts != nil && !a.measure.isCount {
		rows := [][]string{slices.Concat([]string{"part" + unitNote(a.measure.unit)}, names)}
		for _, f := range append(parts, a.totalCost()) {
			row := []string{capitalised(f.name)}
			for _, x := range f.values {
				row = append(row, a.costRounding().Grouped(x))
			}
			rows = append(rows, row)
		}
		v.Costs = newGrid(1, rows)
	}
	if l := p.alternatives; l != nil && l.Best.Plan != nil {
		if v.Alternatives, v.AlternativeTable = a.alternativesSentence(l),
			newGrid(3, a.alternativeRows(l, grouped)); !slices.Equal(l.Best.Plan, a.plan.Plan) {
			v.Alternatives = "The best plan " + swap(p.in, a.plan.Plan, l.Best.Plan) + ", and the rows below compare with that. " + v.Alternatives
		}
	}
	if !p.comparison.NoConflict && p.compares() {
		if v.Costly = a.costly(); !p.whatIf() && !a.noChoice() {
			v.Comparison = new(p.compared(a.plan))
		}
	}
	if p.choicesMatter() {
		v.Choices = a.choiceBars()
	}
	if v.TooManyCustomers = p.in.NumOriginals() > maxCustomers; !v.TooManyCustomers {
		v.Customers = a.whoGoesWhere(v)
	}
	v.Stress, err = p.stressSection()
	return err
}

// choicesMatter reports whether customers do more than take the nearest or the cheapest site.
func (p *Page) choicesMatter() bool { return !p.comparison.NoConflict && !analysis.TakesNearest(p.in) }

// setting says in a line what the question is.
func (a *account) setting() string {
	in := a.in
	text := fmt.Sprintf("%s of %s to open for %s", allowed(in), count(in.NumSites(), "site"), count(in.NumOriginals(), "customer"))
	if forced := len(in.SitesThatAre(pup.Open)); forced > 0 {
		text += fmt.Sprintf(", counting %s that must be open", number(forced))
	}
	if in.NumRivals() > 0 {
		text += ", against " + count(in.NumRivals(), "rival")
	}
	text += map[pup.Objective]string{
		pup.LongestTrip: ", so that the longest trip is shortest", pup.SiteCount: ", as few as will do",
	}[in.Minimizes()]
	if analysis.TakesNearest(in) {
		text += ". Each customer goes to the nearest open site."
	} else {
		text += ". Each customer goes to the open site it likes best."
	}
	if logit, parts := in.Logit(); logit != nil {
		text, _, _ = strings.Cut(text, " Each customer")
		text += " Customers spread over the open sites by a logit. The figures and the proof are of a sample of " +
			count(parts, "part") + " for each customer, and a table below has the exact ones."
	} else if in.HasScenarios() {
		text += " Figures are expected values over " + count(in.NumScenarios(), "scenario") + "; a percentage after a name is the chance of that row."
	}
	return text
}

// cards puts the figures that the answer speaks of first.
func (p *Page) cards(names []string) (cards []card) {
	a := p.account
	cost := a.totalCost()
	figures := append(a.reach(), cost)
	if a.leadingFigures()[0].name == cost.name {
		figures = slices.Insert(a.reach(), 0, cost)
	} else if first := a.objective(); p.in.Minimizes() != pup.TotalCost {
		figures = slices.Insert(slices.DeleteFunc(figures, func(f figure) bool { return f.name == first.name }), 0, first)
	}
	for _, f := range figures {
		if isFinite(f.last()) {
			cards = append(cards, f.card(names[0]))
		}
	}
	n := float64(p.in.NumOriginals())
	if a.change != nil {
		return append(cards, card{Name: "Change site", Value: share(a.change.Moved.Customers, n),
			Note: a.people(a.change.Moved.Customers) + " of " + count(int(n), "customer")})
	}
	if first := a.plan.ExpectedFirstChoice; p.choicesMatter() {
		cards = append(cards, card{Name: "Get their first choice", Value: share(first, n), Note: a.people(first) + " of " +
			count(int(n), "customer")})
	}
	switch loss := p.comparison.Loss(); {
	case !p.compares() || !p.comparison.Settled() || p.comparison.NoConflict || p.cheaperKnown() || a.unchanged:
	case p.comparison.IgnoringOverloads != nil:
		cards = append(cards, card{Name: "Ignoring preferences", Value: "Overloads", Note: count(len(p.comparison.IgnoringOverloads), "site")})
	case !math.IsInf(loss, 0) && !math.IsNaN(loss):
		cards = append(cards, card{Name: "Ignoring preferences", Value: signed(loss), Note: "against this plan's " +
			a.measure.noun()})
	}
	return cards
}

func (f figure) card(before string) card {
	texts := f.texts(grouped)
	c := card{Name: capitalised(f.name), Value: texts[len(texts)-1], Unit: f.unit, Change: strings.Replace(f.change(grouped), "-", "−", 1)}
	if longUnit := 6; len(c.Unit) > longUnit {
		c.Name, c.Unit = capitalised(f.label()), ""
	}
	if !f.comparable() {
		return c
	}
	c.Note = strings.ToLower(before) + " " + texts[0]
	if rise := f.rise(); rise != 0 {
		if c.Tone = bad; rise > 0 == f.highIsGood {
			c.Tone = good
		}
	}
	return c
}

// basis states the assumptions and the search behind the page.
func (p *Page) basis() (sentences []string) {
	if closed := p.in.SitesThatAre(pup.Closed); closed != nil {
		sentences = append(sentences, "Kept closed: "+shortList(p.in.SiteIDs(closed))+".")
	}
	const quickPairs = 4_000_000 // on a map the rule changes no cost, so it is not worth a long count
	if (!p.in.OnDemand() || p.in.NumPairs() <= quickPairs) && p.in.NumTied() > 0 {
		tied := p.in.NumTied()
		rule := map[pup.Ties]string{pup.Optimistic: "best", pup.Pessimistic: "worst"}[p.in.Ties()]
		sentences = append(sentences, fmt.Sprintf("Some sites are equally attractive to %s; among those, the one %s for the operator is taken.", count(tied, "customer"), rule))
	}
	if p.comparison.NoConflict {
		sentences = append(sentences, "Every customer ranks the sites as the operator would, so ignoring preferences "+
			"would change nothing.")
	}
	r := p.comparison.Best
	search := "Searched by pupgen with the method " + searchFacts(r)
	if r.Status == solve.Optimal || r.Status == solve.Feasible {
		a := p.account
		bound := a.boundText(r.Bound)
		if r.Status == solve.Optimal && r.Gap() <= 1e-6 {
			bound = a.objective().rounding().Grouped(r.Bound)
		}
		search += fmt.Sprintf(": best plan %s, lower bound %s", a.objective().rounding().Grouped(r.Objective), bound)
	}
	return append(sentences, search+".")
}
