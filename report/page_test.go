package report

import (
	"context"
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/verify/solution"
)

func render(t testing.TB, in *pup.Instance, opts Options) (*Page, string) {
	t.Helper()
	page, err := NewPage(t.Context(), in, opts)
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	if err := page.WriteHTML(&b); err != nil {
		t.Fatal(err)
	}
	return page, b.String()
}

var markup = regexp.MustCompile(`(?s)<style>.*</style>|<script.*</script>|<[^>]*>`)

// words returns a page's text, with one space between words.
func words(page string) string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(page, " "))), " ")
}

// stopsWith returns a method whose searches stop at these plans in turn, with a bound of 5.
func stopsWith(plans ...pup.Plan) solve.Func {
	return func(_ context.Context, in *pup.Instance, _ solve.Options) (solve.Result, error) {
		plan := plans[0]
		plans = plans[1:]
		return goal.New(in, 0).Result(plan, 5), nil
	}
}

func TestPageSays(t *testing.T) {
	in := shops(t)
	infeasible := covering(t, 1, "..", "A", "B")
	optimal, pMedian, worst := pup.Plan{0, 2}, pup.Plan{0, 1}, pup.Plan{1, 2}
	wrongCost := solution.FromPlan(in, pMedian)
	wrongCost.Objective = &solution.Number{Value: 10}
	saysInfeasible := &solution.Solution{Claim: solution.Claim{Status: solution.Infeasible}}
	for name, c := range map[string]struct {
		in      *pup.Instance
		opts    Options
		settled bool
		want    []string
	}{
		"solved": {in, Options{}, true, []string{
			"Optimal. No plan has less travel.", "With North and East open, the mean trip is 2.83.", "Total travel 17",
			"Ignoring preferences +64.71%", "2 of 3 customers",
			"It opens site South in place of East, and promises a total travel of 10.",
			"it really has a total travel of 28, which is 11 (64.71%) more than the optimum",
			"1 customer passes over", "Oak East North 6 1",
		}},
		"no preferences": {in.IgnoringPreferences(), Options{Notes: []string{"From the census."}}, true,
			[]string{"ignoring preferences would change nothing", "From the census."}},
		"stopped": {in, Options{Method: stopsWith(optimal, pMedian)}, false, []string{"Not proven optimal.",
			"less travel than 5, a gap of 70.59%", "than the best plan found", "p-median search stopped early"}},
		"stopped with nothing": {in, Options{Method: stopsWith(nil, nil)}, false, []string{"No plan found."}},
		"no p-median plan":     {in, Options{Method: stopsWith(optimal, nil)}, false, []string{"before it found a plan that ignores preferences"}},
		"infeasible":           {infeasible, Options{}, true, []string{"Infeasible.", "No two of customers 1 and 2"}},
		"optimal solution": {in, Options{Solution: solution.FromPlan(in, optimal)}, true,
			[]string{"Optimal. The solution is valid. No plan has less travel."}},
		"dear solution": {in, Options{Solution: solution.FromPlan(in, worst)}, true, []string{
			"Not optimal.", "has 12 less travel (41.38%). That plan opens site North in place of South.", "Total travel 29",
			"Best plan found 17 -41.38%",
		}},
		"unproven solution": {in, Options{Solution: solution.FromPlan(in, optimal), Method: stopsWith(optimal, pMedian)},
			false, []string{"Not proven optimal. The solution is valid"}},
		"beaten by the p-median": {in, Options{Solution: solution.FromPlan(in, worst),
			Method: stopsWith(worst, pMedian)}, false, []string{"Not optimal.", "has 1 less travel"}},
		"wrong objective": {in, Options{Solution: wrongCost}, true,
			[]string{"Invalid.", "where it would really go", "Total travel 28"}},
		"too few sites": {in, Options{Solution: solution.FromPlan(in, pup.Plan{0})}, true,
			[]string{"Invalid.", "pupgen's own plan instead. Optimal.", "Total travel 17"}},
		"empty file":                {in, Options{Solution: &solution.Solution{}}, false, []string{"Undecided.", "pupgen's own plan"}},
		"falsely called infeasible": {in, Options{Solution: saysInfeasible}, true, []string{"Invalid.", "Total travel 17"}},
		"rightly called infeasible": {infeasible, Options{Solution: saysInfeasible}, true, []string{"Infeasible. As the solution file says", "No two of"}},
	} {
		t.Run(name, func(t *testing.T) {
			page, text := render(t, c.in, c.opts)
			text = words(text)
			for _, want := range append(c.want, page.Verdict()) {
				if !strings.Contains(text, want) {
					t.Errorf("the page lacks %q:\n%s", want, text)
				}
			}
			if page.Settled() != c.settled {
				t.Errorf("Settled() = %v", page.Settled())
			}
		})
	}
}

// html/template writes ZgotmplZ for a value that it will not put in an attribute.
var nonsense = regexp.MustCompile(`NaN|Inf\b|ZgotmplZ|%!|width: -`)

func TestAwkwardInstancesGiveSensiblePages(t *testing.T) {
	layouts := []func(k int) *pup.Point{
		func(int) *pup.Point { return nil },
		func(int) *pup.Point { return &pup.Point{X: 3, Y: 3} },
		func(k int) *pup.Point { return &pup.Point{X: 1e9, Y: float64(k) * 1e-6} },
		func(k int) *pup.Point { return []*pup.Point{nil, {X: float64(-k), Y: float64(k * k)}}[k%2] },
	}
	for _, kind := range testkit.Kinds {
		for seed, at := range layouts {
			in := changed(t, kind.Small(uint64(seed)), func(p *pup.Problem) {
				p.HasDemands, p.HasDistances = seed > 1, seed > 1 // all zero
				for i := range p.Customers {
					p.Customers[i].Location = at(i)
				}
				for j := range p.Sites {
					p.Sites[j].Location = at(j + 1)
				}
			})
			page, text := render(t, in, Options{})
			var plain strings.Builder
			if err := WriteText(&plain, in, page.comparison.Best); err != nil {
				t.Fatal(err)
			}
			if found := nonsenseIn(text + plain.String()); found != "" {
				t.Errorf("%s %d: found %s in\n%s\n%s", kind.Name, seed, found, words(text), &plain)
			}
			if hasMap := strings.Contains(text, `<svg class="map"`); hasMap != (seed > 0) {
				t.Errorf("%s %d: map: %v", kind.Name, seed, hasMap)
			}
		}
	}
}
