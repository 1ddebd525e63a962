package lagrangian_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// The mall is every customer's favourite and the operator's dearest site, so the
// best plan keeps it shut.
func ExampleSolve() {
	const north, south, mall = 0, 1, 2
	in, err := pup.New(pup.Problem{
		P:     2,
		Sites: []pup.Site{north: {ID: "North"}, south: {ID: "South"}, mall: {ID: "Mall"}},
		Customers: []pup.Customer{
			{ID: "Hill", Choices: []pup.Choice{{Site: north, Cost: 2, Preference: 2}, {Site: mall, Cost: 9, Preference: 1}}},
			{ID: "Harbour", Choices: []pup.Choice{{Site: south, Cost: 3, Preference: 2}, {Site: mall, Cost: 8, Preference: 1}}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := lagrangian.Solve(context.Background(), in, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective, in.SiteIDs(result.Plan))
	// Output: optimal 5 [North South]
}
