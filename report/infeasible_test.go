package report

import (
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// covering builds an instance from each customer's usable sites, named A, B, ...
// In statuses, + forces a site open and - shuts it.
func covering(t *testing.T, p int, statuses string, customers ...string) *pup.Instance {
	t.Helper()
	problem := pup.Problem{P: p}
	for j, status := range statuses {
		problem.Sites = append(problem.Sites, pup.Site{ID: string(rune('A' + j)), Status: map[rune]pup.Status{'+': pup.Open, '-': pup.Closed}[status]})
	}
	for _, sites := range customers {
		var c pup.Customer
		for _, site := range sites {
			c.Choices = append(c.Choices, pup.Choice{Site: int(site - 'A')})
		}
		problem.Customers = append(problem.Customers, c)
	}
	in, err := pup.New(problem)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestWhyInfeasible(t *testing.T) {
	for want, in := range map[string]*pup.Instance{
		"There is no site that customer 2 can use.":                                                                                                                                 covering(t, 1, "..", "A", ""),
		"Every site that customers 1 and 3 can use is closed: A and C.":                                                                                                             covering(t, 1, "-.-", "AC", "AB", "C"),
		"The sites that must be open use up P = 1, and customer 2 can use none of them. With 2 sites, every customer can be served.":                                                covering(t, 1, "+..", "AB", "BC"),
		"No two of customers 1, 2 and 4 can share a site, so they need 3 sites, but P is 2. With 3 sites,":                                                                          covering(t, 2, "....", "A", "B", "AB", "CD"),
		"so they need 2 sites, but P = 2 leaves 1 beside the 1 site that must be open, which they cannot use.":                                                                      covering(t, 2, "+..", "A", "B", "C"),
		"3 customers need a site, and 1 site can reach at most 2 of them, but P is 1. With 2 sites,":                                                                                covering(t, 1, "...", "AB", "BC", "AC"),
		"The forced sites are the cause: there would be a plan with 1 site if site A could close.":                                                                                  covering(t, 1, "+..", "AB", "BC"),
		"but P is 1 and site C must be closed. With 2 sites, every customer can be served. The forced sites are the cause: there would be a plan with 1 site if site C could open.": covering(t, 1, "..-", "AC", "BC"),
		"Every choice of 2 sites leaves a customer with none that it can use. With 3 sites,":                                                                                        covering(t, 2, "....", "AB", "AC", "AD", "BC", "BD", "CD"),
	} {
		if plan, _ := testkit.BruteForce(in); plan != nil {
			t.Errorf("the instance for %q is feasible", want)
		}
		if got := strings.Join(WhyInfeasible(in), " "); !strings.Contains(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
