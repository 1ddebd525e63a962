package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// A meeting is a visit to a page, with the sites that must be open after each click.
type meeting struct {
	visit
	name  string
	page  *Page
	plans []pup.Plan
}

func shownPlan(p *Page) pup.Plan { return sorted(p.account.summaries[len(p.account.summaries)-1].Plan) }

// meet draws clicks on sites, alternatives and the buttons.
func meet(t testing.TB, name string, in *pup.Instance, opts Options, seed uint64, clicks int) (m meeting) {
	m.name, m.Width = name, []int{desktop, phone}[seed%2]
	if m.page, m.visit.page = render(t, in, opts); len(m.page.account.summaries) == 0 {
		return m
	}
	r, start := rand.New(rand.NewPCG(seed, 31)), shownPlan(m.page)
	history := []pup.Plan{start}
	for range clicks {
		now, selector := history[len(history)-1], ""
		switch draw, others := r.IntN(12), m.page.alternatives; {
		case draw == 0 && len(history) > 1:
			selector, history = "#undo", history[:len(history)-1]
		case draw == 1 && !slices.Equal(now, start):
			selector, history = "#reset", append(history, start)
		case draw == 2 && others != nil && len(others.Next) > 0:
			selector, history = `[data-plan="0"]`, append(history, sorted(others.Next[0].Plan))
		default:
			j := r.IntN(in.NumSites())
			if draw%2 == 0 && len(now) > 0 {
				j = now[r.IntN(len(now))]
			}
			next := slices.DeleteFunc(slices.Clone(now), func(k int) bool { return k == j })
			if len(next) == len(now) {
				next = sorted(append(next, j))
			}
			selector, history = fmt.Sprintf(`#live-sites button[data-site="%d"]`, j), append(history, next)
		}
		m.Clicks, m.plans = append(m.Clicks, selector), append(m.plans, history[len(history)-1])
	}
	return m
}

func awkwardMeetings(t *testing.T) (all []meeting) {
	add := func(name string, in *pup.Instance) {
		seed, opts := uint64(len(all)), Options{}
		if in.Minimizes() == pup.TotalCost {
			opts.Alternatives = 1
		}
		if seed%3 != 0 {
			opts.Today = pup.Plan{0, in.NumSites() - 1}[:min(2, in.NumSites())]
		}
		if in.HasDistances() {
			opts.Within, opts.By = []float64{3, 30}, "side"
			for i := range in.NumOriginals() {
				opts.Groups = append(opts.Groups, oddIDs[i%2])
			}
		}
		if m := meet(t, name, in, opts, seed, 8); m.plans != nil {
			all = append(all, m)
		}
	}
	for k, kind := range testkit.Kinds {
		add(kind.Name, kind.Small(uint64(k)))
	}
	for k, parts := range testkit.Combinations() {
		if in := parts.Small(uint64(k)); k%3 == 0 {
			add(parts.String()+" and scenarios", testkit.WithScenarios(in, uint64(k)))
		} else if in.HasUnservedCost() && k%3 == 1 {
			rivalled, _ := testkit.WithRivals(in, uint64(k))
			add(parts.String()+" and rivals", rivalled)
		} else {
			add(parts.String(), in)
		}
	}
	for seed := range uint64(24) {
		add(fmt.Sprint("rules ", seed), testkit.Ruled(seed, 10, 7))
	}
	for seed := range uint64(4) {
		add(fmt.Sprint("objective ", seed), testkit.OtherObjective(seed, 10, 7))
		add(fmt.Sprint("map ", seed), testkit.Map(seed, 30, 8))
	}
	split, err := random.Logit(changed(t, scattered(t, 12, 6, 3), capped(0.6)), 5, 1)
	if err != nil {
		t.Fatal(err)
	}
	add("logit", split)
	add("odd ids", oddlyNamed(t))
	add("one of each", costTable(t, 1, "4"))
	return all
}

func TestClicksInChromium(t *testing.T) { testClicks(t, inChromium) }
func TestClicksInFirefox(t *testing.T)  { testClicks(t, inFirefox) }

func testClicks(t *testing.T, open browser) {
	open(t, "", t.TempDir()) // to skip before the work
	meetings := awkwardMeetings(t)
	var visits []visit
	for _, m := range meetings {
		visits = append(visits, m.visit)
	}
	for k, got := range click(t, open, visits...) {
		t.Run(meetings[k].name, func(t *testing.T) {
			if unknown := meetings[k].check(t, got, 1e-9); unknown > 0 {
				t.Errorf("the page could not tell %d times", unknown)
			}
		})
	}
}

// check returns how often the page said that its lists had run out.
func (m meeting) check(t testing.TB, got visited, tolerance float64) (unknown int) {
	if got.Error != "" || len(got.Looks) != len(m.plans) {
		t.Fatalf("the page failed after %d clicks: %s", len(got.Looks), got.Error)
	}
	in := m.page.in
	for k, l := range got.Looks {
		plan := m.plans[k]
		if l.Edited == slices.Equal(plan, shownPlan(m.page)) || l.Edited && l.SaysOptimal || l.Foreign+l.Overflow != 0 {
			t.Errorf("with the sites %v, got %+v", plan, l)
		}
		for j, name := range l.Names {
			if name != in.Site(j).ID {
				t.Errorf("site %q reads %q", in.Site(j).ID, name)
			}
		}
		if l.Unknown {
			unknown++
		} else if l.Edited {
			m.checkFigures(t, plan, l, tolerance)
		}
	}
	if last := m.plans[len(m.plans)-1]; len(last) > 0 {
		s, err := solution.Read(strings.NewReader(got.Saved), "plan.csv", in)
		if err != nil {
			t.Fatalf("the saved plan %q: %v", got.Saved, err)
		}
		if sites, err := verify.OpenSites(in, s); err != nil || !slices.Equal(sites, last) {
			t.Errorf("the saved plan %q reads as %v, %v; want %v", got.Saved, sites, err, last)
		}
	}
	return unknown
}

func (m meeting) checkFigures(t testing.TB, plan pup.Plan, l look, tolerance float64) {
	a, in := m.page.account, m.page.in
	equal := func(what, text string, want, scale float64) {
		got, err := strconv.ParseFloat(text, 64)
		if err != nil || got != want && !(math.Abs(got-want) <= tolerance*scale) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("with the sites %v, %s is %s; want %v", plan, what, text, want)
		}
	}
	before := a.Today
	if before == nil {
		before = shownPlan(m.page)
	}
	s, change := analysis.Describe(in, plan), analysis.Compare(in, before, plan)
	want := map[string]float64{
		"cost": s.Cost, "sites": float64(len(plan)), "served": s.Served, "mean": s.MeanDistance,
		"longest": s.LongestDistance,
		"within0": s.Within(3), "within1": s.Within(30), "moved": change.Moved.Customers, "worse": change.Lose.Customers,
	}
	for _, f := range append(a.liveFigures(), liveFigure{Key: "moved"}, liveFigure{Key: "worse"}) {
		equal(f.Key, l.Figures[f.Key], want[f.Key], math.Abs(want[f.Key]))
	}
	for _, load := range slices.Concat(s.Sites, s.Rivals) {
		equal("the load of "+in.Site(load.Site).ID, l.Loads[load.Site], a.size(&load), a.size(&load))
	}
	for k, standing := range in.Standings(plan) {
		equal("the slack of "+standing.Rule.Text, l.Slacks[k], standing.Slack,
			math.Abs(standing.Limit)+math.Abs(standing.Value))
	}
	for k, part := range analysis.Split(in, plan, a.Groups, nil, nil) {
		cells := l.Groups[k]
		if within := share(part.Summary.Within(30), 1); cells[0] != part.Name || !nearPercent(cells[len(cells)-1], within) {
			t.Errorf("with the sites %v, a group reads %q; want %q with %s", plan, cells, part.Name, within)
		}
	}
	overloaded := slices.DeleteFunc(slices.Clone(plan), func(j int) bool { return !s.Overloaded(j) })
	if err := in.Check(plan); l.Faulty != (err != nil) || !slices.Equal(l.Overloaded, overloaded) {
		t.Errorf("with the sites %v, the page says %q and overloads %v; want %v and %v", plan, l.Status, l.Overloaded, err,
			overloaded)
	}
}

// nearPercent lets a half be rounded either way.
func nearPercent(cell, want string) bool {
	var x, y float64
	_, _ = fmt.Sscanf(cell, "%f%%", &x)
	_, _ = fmt.Sscanf(want, "%f%%", &y)
	return strings.HasPrefix(cell, want) || x > 0 && math.Abs(x-y) == 1
}

// These are too large for whole lists. The page may then decline to answer, but what it says is right.
func TestClicksOnLargePages(t *testing.T) {
	inChromium(t, "", t.TempDir())
	strayed := scattered(t, 3000, 250, 12)
	var customers []pup.Customer
	for i := range strayed.NumCustomers() {
		customers = append(customers, strayed.Who(i))
	}
	all := map[string]*pup.Instance{
		"measured by the script": strayed,
		"cut lists": changed(t, strayed, func(p *pup.Problem) {
			for _, c := range p.Customers {
				for k := range c.Choices {
					c.Choices[k].Cost = math.Sqrt(c.Choices[k].Cost)
				}
			}
		}),
		"points alone": changed(t, strayed, func(p *pup.Problem) { p.Customers, p.Metric = customers, &pup.Metric{} }),
	}
	for name, in := range all {
		m := meet(t, name, in, Options{Method: stopsWith(indices(12), indices(12))}, 2, 10)
		if name == "cut lists" { // all that its lists hold close
			m.Clicks, m.plans = append(m.Clicks, "#reset"), append(m.plans, indices(12))
			for j := range 11 {
				m.Clicks = append(m.Clicks, fmt.Sprintf(`#live-sites button[data-site="%d"]`, j))
				m.plans = append(m.plans, indices(12)[j+1:])
			}
		}
		unknown := m.check(t, click(t, inChromium, m.visit)[0], 1e-6)
		if unknown > 0 != (name == "cut lists") || unknown == len(m.plans) || len(m.visit.page) > 5e6 {
			t.Errorf("%s: %d of %d clicks have no answer, in %d bytes", name, unknown, len(m.plans), len(m.visit.page))
		}
	}
}
