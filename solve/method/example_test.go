package method_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/method"
)

// Use the paper's method where HiGHS is installed, and else the embedded one.
func ExampleCheck() {
	name, opts := "benders-as", solve.Options{}
	if method.Check(opts, name) != nil {
		name = method.Default
	}
	run, err := method.Lookup(name)
	if err != nil {
		log.Fatal(err)
	}
	in, err := random.New(random.Settings{Customers: 30, Sites: 12, P: 3, Delta: 0.3, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	r, err := run(context.Background(), in, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n", r.Status, r.Objective)
	// Output: optimal 3599.44
}
