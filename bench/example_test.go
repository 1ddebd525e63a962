package bench_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pupgen/pupgen/bench"
)

func Example() {
	cases, err := bench.Grid{Sizes: []bench.Size{{Customers: 30, Sites: 12}}, Ps: []int{3, 5}}.Cases()
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		log.Fatal(err)
	}
	records, err := bench.Run(context.Background(), cases, bench.Options{Dir: dir})
	_ = os.RemoveAll(dir) // keep it to resume
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range records {
		fmt.Printf("%s: %s %.2f\n", r.Instance, r.Status, r.Objective)
	}
	// bench.Summarize(records).Table() has the times.

	// Output:
	// rnd-30x12 at P = 3, delta 0.3, seed 1: optimal 3599.44
	// rnd-30x12 at P = 5, delta 0.3, seed 1: optimal 2948.27
}
