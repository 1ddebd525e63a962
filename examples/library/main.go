// This program states a problem in Go, has pupgen judge a plan for it, and prints a better one.
//
//	go run ./examples/library
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// A row for each customer, a column for each site. The operator repays the fare,
// but each customer goes to the open site that they reach soonest.
var (
	sites   = []string{"North", "Centre", "South"}
	fares   = [][]float64{{2, 9, 7}, {3, 4, 8}, {6, 1, 5}, {9, 3, 2}}
	minutes = [][]float64{{20, 15, 50}, {10, 25, 40}, {30, 5, 20}, {45, 30, 10}}
)

func main() {
	problem := pup.Problem{P: 2}
	for _, id := range sites {
		problem.Sites = append(problem.Sites, pup.Site{ID: id})
	}
	for i := range fares {
		var customer pup.Customer
		for j := range sites {
			customer.Choices = append(customer.Choices, pup.Choice{Site: j, Cost: fares[i][j], Preference: minutes[i][j]})
		}
		problem.Customers = append(problem.Customers, customer)
	}
	in, err := pup.New(problem)
	if err != nil {
		log.Fatal(err)
	}

	plan := pup.Plan{0, 1} // sites count from 0
	r, err := verify.Check(context.Background(), in, solution.FromPlan(in, plan), verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v costs %v: %s\n", in.SiteIDs(plan), r.Objective, r.Verdict)
	if r.Better != nil {
		fmt.Printf("%v costs %v\n", in.SiteIDs(r.Better), r.BetterObjective)
	}
}
