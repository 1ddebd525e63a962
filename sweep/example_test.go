package sweep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/sweep"
)

func ExampleRun() {
	in, err := random.New(random.Settings{Customers: 20, Sites: 8, P: 3, Delta: 0.6, Seed: 2})
	if err != nil {
		log.Fatal(err)
	}
	points, err := sweep.Run(context.Background(), in, []int{3, 4, 5}, lagrangian.Solve, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range points {
		fmt.Printf("P = %d: %.0f, or %.0f%% more if preferences are ignored\n", p.P, p.Best.Objective, 100*p.Loss())
	}
	// Output:
	// P = 3: 2107, or 15% more if preferences are ignored
	// P = 4: 1982, or 2% more if preferences are ignored
	// P = 5: 1826, or 12% more if preferences are ignored
}
