package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

func TestOnlyMoneyIsCalledCost(t *testing.T) {
	covered := changed(t, shops(t), func(p *pup.Problem) {
		for _, c := range p.Customers {
			for k, choice := range c.Choices {
				if c.Choices[k].Cost = 0; choice.Distance > 4 {
					c.Choices[k].Cost = c.Demand
				}
			}
		}
	})
	built := changed(t, shops(t), func(p *pup.Problem) { p.HasOpeningCosts, p.Sites[0].OpeningCost = true, 1 })
	lossy := changed(t, shops(t), func(p *pup.Problem) { p.HasUnservedCost, p.UnservedCost = true, 99 })
	km := Framing{DistanceUnit: "km", DemandName: "People"}
	for want, c := range map[string]struct {
		in *pup.Instance
		Framing
	}{
		"Total travel (People × km) 17":        {shops(t), km},
		"Total travel time (demand × min) 17":  {shops(t), Framing{DistanceUnit: "min"}},
		"Total travel with penalties 17 Get":   {lossy, km},
		"Uncovered demand 1 People":            {covered, km},
		"Total cost 17 EUR":                    {shops(t), Framing{DistanceUnit: "km", CostUnit: "EUR"}},
		"Total cost 18 Mean trip 2.83 km Long": {built, km},
	} {
		_, page := render(t, c.in, Options{Framing: c.Framing, Alternatives: 1})
		text := words(page)
		if !strings.Contains(text, want) || regexp.MustCompile(`(?i)cost|cheap`).MatchString(text) != strings.Contains(want,
			"cost") {
			t.Errorf("want %q, and money only then, in\n%s", want, text)
		}
	}
}

func TestCustomersAreCountedWhole(t *testing.T) {
	for seed := range uint64(8) {
		_, page := render(t, testkit.WithScenarios(scattered(t, 9, 5, 2), seed),
			Options{Framing: Framing{Today: pup.Plan{0}}})
		fraction := regexp.MustCompile(`\d\.\d+ (of \d+ customers|gets? a)|choice \d+\.|map units`)
		if found := fraction.FindString(words(page)); found != "" {
			t.Errorf("found %q in\n%s", found, words(page))
		}
	}
}

func TestAllWhoLoseAreListedAndMarked(t *testing.T) {
	p, page := render(t, scattered(t, 60, 8, 1), Options{Framing: Framing{Today: indices(8)}})
	_, table, _ := strings.Cut(page, `<section id="losers">`)
	table, _, _ = strings.Cut(table, "</section>")
	marked := 0
	for _, group := range regexp.MustCompile(`(?s)<g class="dots c\d worse">.*?</g>`).FindAllString(page, -1) {
		marked += strings.Count(group, "<circle")
	}
	if want := int(p.account.change.Lose.Customers); want < 20 || strings.Count(table, "<tr>") != 1+want ||
		marked != want {
		t.Errorf("%d lose, but the table has %d rows, and %d are marked", want, strings.Count(table, "<tr>")-1, marked)
	}
}

func TestASiteKeepsItsNumberAndColour(t *testing.T) {
	marker, seen := regexp.MustCompile(`(?s)<g class="site \w+ open (c\d)"[^>]*><title>(\d+)</title>.*?(\d+)</text>`),
		map[string]string{}
	for _, p := range []int{3, 14, 30} {
		_, page := render(t, scattered(t, 40, 30, p), Options{})
		for _, m := range marker.FindAllStringSubmatch(page, -1) {
			if before, known := seen[m[2]]; known && before != m[1] || m[3] != m[2] {
				t.Errorf("with P = %d, site %s is number %s in %s, and was in %s", p, m[2], m[3], m[1], before)
			}
			seen[m[2]] = m[1]
		}
	}
	if len(seen) != 30 {
		t.Errorf("found %d sites", len(seen))
	}
}
