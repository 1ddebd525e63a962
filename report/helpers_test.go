package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
)

// oddIDs would be markup, formulas or numbers if they were not kept as text.
var oddIDs = []string{
	"<script>document.title='ran'</script>", "</title></svg><img src=x>", "=1+1", `say "hi", O'Neil`, "two\nlines",
	"007", "060816029.00", "{{.Title}} &amp;", "東京駅", "@SUM(A1)", strings.Repeat("long", 40),
}

func changed(t testing.TB, in *pup.Instance, change func(*pup.Problem)) *pup.Instance {
	t.Helper()
	p := in.Problem()
	change(&p)
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// scattered returns an instance with coordinates, demands and distances.
func scattered(t testing.TB, customers, sites, p int) *pup.Instance {
	t.Helper()
	in, err := random.New(random.Settings{Customers: customers, Sites: sites, P: p, Delta: 0.5, Seed: 2})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// oddlyNamed has the odd ids for its customers and for its sites.
func oddlyNamed(t testing.TB) *pup.Instance {
	return changed(t, scattered(t, len(oddIDs), len(oddIDs), 6), func(p *pup.Problem) {
		for k, id := range oddIDs {
			p.Customers[k].ID, p.Sites[k].ID = id, id
		}
	})
}

// shops is small enough to work out by hand. The optimum opens North and East
// for 17. The p-median plan opens North and South, promises 10 and costs 28.
func shops(t testing.TB) *pup.Instance {
	t.Helper()
	customer := func(id string, demand float64, distances, preferences [3]float64) pup.Customer {
		c := pup.Customer{ID: id, Demand: demand}
		for j, d := range distances {
			c.Choices = append(c.Choices, pup.Choice{Site: j, Cost: demand * d, Distance: d, Preference: preferences[j]})
		}
		return c
	}
	in, err := pup.New(pup.Problem{
		P: 2, HasDemands: true, HasDistances: true,
		Sites: []pup.Site{{ID: "North"}, {ID: "South"}, {ID: "East"}},
		Customers: []pup.Customer{
			customer("Ash", 3, [3]float64{1, 7, 9}, [3]float64{2, 1, 3}),
			customer("Elm", 2, [3]float64{8, 1, 4}, [3]float64{3, 1, 1}),
			customer("Oak", 1, [3]float64{5, 9, 6}, [3]float64{2, 3, 1}),
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

var scripts = regexp.MustCompile(`(?s)<script.*?</script>|sha256-[^']*`)

// nonsenseIn returns the first trace of a figure that went wrong, outside a page's script and its packed data.
func nonsenseIn(text string) string { return nonsense.FindString(scripts.ReplaceAllString(text, "")) }
