// This program uses pupgen's packages as commit b4a7670 had them, and want.txt is what
// it printed there. Never edit either: a later release gets a program of its own.
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/benders"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/localsearch"
	"github.com/pupgen/pupgen/solve/method"
	"github.com/pupgen/pupgen/stress"
	"github.com/pupgen/pupgen/sweep"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/solution"
)

const pairs = `customer,site,distance,rating,demand
Ash,North,4,9,10
Ash,Mid,2,5,10
Ash,South,7,1,10
Birch,North,6,2,30
Birch,Mid,3,4,30
Birch,South,5,8,30
Cedar,Mid,8,6,20
Cedar,South,1,6,20
`

var ctx = context.Background()

var _ solve.Func = benders.Analytic // it needs HiGHS, so it is only named

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func digest(write func(io.Writer) error) string {
	sum := sha256.New()
	check(write(sum))
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}

func main() {
	drawn := must(random.New(random.Settings{Family: "cover", Customers: 100, Sites: 30, P: 5, Seed: 1}))
	fmt.Println("drawn", digest(func(w io.Writer) error { return instfile.Write(w, drawn, instfile.Plain) }))
	for _, f := range gen.Formulations() {
		m := f.New(drawn)
		fmt.Println(m.Name(), m.NumRows(), m.NumColumns(), m.NumNonzeros())
	}
	describe("cover", drawn)

	table, _, err := instfile.Read(strings.NewReader(pairs), "pairs.csv",
		instfile.Options{P: 2, PreferHigh: true, Ties: pup.Pessimistic, Columns: map[string]string{"preference": "rating"}})
	check(err)
	check(instfile.Write(os.Stdout, table, instfile.CSV))
	describe("table", table)

	problem := table.Problem()
	problem.P, problem.HasOpeningCosts, problem.HasCapacities = 0, true, true
	for j := range problem.Sites {
		problem.Sites[j].OpeningCost, problem.Sites[j].Capacity = float64(7*(j+1)), 55
	}
	describe("capacities", must(pup.New(problem)))

	forecast := must(random.New(random.Settings{Customers: 30, Sites: 12, P: 3, Delta: 0.5, Seed: 2}))
	describe("scenarios", must(random.Scenarios(forecast, 3, 0.4, 7)))
	s := must(stress.Run(ctx, forecast, pup.Plan{0, 4, 7}, stress.Options{Error: 0.3, Draws: 50, Seed: 3}))
	fmt.Printf("stress %.4f %.4f %.4f %.4f\n", s.Objective, s.Mean, s.P95, s.WorstCase)
	for _, p := range must(sweep.Run(ctx, forecast, []int{2, 4}, must(method.Lookup(method.Default)), solve.Options{})) {
		fmt.Printf("sweep %d %v %.4f %v %.4f %.4f\n", p.P, p.Best.Plan, p.Best.Objective, p.Ignoring.Plan, p.IgnoringCost, p.Loss())
	}

	cases := must(bench.Grid{Sizes: []bench.Size{{Customers: 20, Sites: 10}}, Ps: []int{2, 3}}.Cases())
	for _, r := range must(bench.Run(ctx, cases, bench.Options{Dir: os.Args[1]})) {
		fmt.Printf("bench %s %d %s %s %.4f\n", r.Name, r.P, r.Digest, r.Status, r.Objective)
	}
}

// describe takes an instance through every stage.
func describe(name string, in *pup.Instance) {
	var written bytes.Buffer
	r := must(lagrangian.Solve(ctx, in, solve.Options{Threads: 1, Proof: &written}))
	fmt.Printf("%s: %s %v %.4f\n", name, r.Status, in.SiteIDs(r.Plan), r.Objective)
	fmt.Println("  local search is feasible:", in.Check(localsearch.Find(ctx, in)) == nil)

	checked := must(proof.Check(ctx, in, &written, proof.Options{}))
	fmt.Printf("  proof %v %.4f\n", checked.Valid, checked.Objective)

	var saved bytes.Buffer
	check(solution.Write(&saved, in, r.Plan))
	for _, s := range []*solution.Solution{must(solution.Read(&saved, "plan.sol", in)), solution.FromPlan(in, pup.Plan{0, 1})} {
		fmt.Println("  verdict", must(verify.Check(ctx, in, s, verify.Options{})).Verdict)
	}

	summary := must(report.Summarize(in, r.Plan))
	var first report.Load = summary.Sites[0]
	var who report.Assignment = summary.Assignments[0]
	fmt.Printf("  summary %.4f %d, site %d has %d, the first goes to %d\n", summary.MeanCost, summary.FirstChoice, first.Site, first.Customers, who.Site)
	fmt.Println("  assignments", digest(func(w io.Writer) error { return report.WriteAssignments(w, in, r.Plan, "csv") }))

	page := must(report.NewPage(ctx, in, report.Options{Title: name, Method: lagrangian.Solve}))
	check(page.WriteHTML(io.Discard))
	fmt.Println("  page is settled:", page.Settled())
}
