package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

func ExampleCheck() {
	in, _, err := instfile.ReadFile("../examples/inst.txt", instfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fromCBC, err := solution.ReadFile("../examples/cbc.sol", in)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range []*solution.Solution{fromCBC, solution.FromPlan(in, pup.Plan{0, 1, 2})} {
		r, err := verify.Check(context.Background(), in, s, verify.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(in.SiteIDs(r.Plan), r.Verdict, r.Problems)
	}
	// Output:
	// [1 5 6] optimal []
	// [1 2 3] suboptimal [the plan costs 247, but another costs 149]
}
