package report

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
)

// BenchmarkClick opens large pages in Chromium, and times each click until the next frame is drawn.
// With a delta, preferences stray from the distances, and the page must carry lists.
func BenchmarkClick(b *testing.B) {
	for _, size := range [][2]int{{5000, 200}, {50_000, 100}} {
		for _, delta := range []float64{0, 0.3} {
			b.Run(fmt.Sprintf("%dx%d/delta=%v", size[0], size[1], delta), func(b *testing.B) {
				var times []float64
				var bytes, loading, unknown float64
				for seed := range uint64(3) {
					in, err := random.New(random.Settings{Customers: size[0], Sites: size[1], P: 20, Delta: delta, Seed: seed +
						1})
					if err != nil {
						b.Fatal(err)
					}
					opts := Options{Search: solve.Options{TimeLimit: 2 * time.Second}}
					opts.Today = pup.Plan(indices(15))
					m := meet(b, "", in, opts, 2*seed, 20)
					got := click(b, inChromium, m.visit)[0]
					unknown += float64(m.check(b, got, 1e-6))
					for _, l := range got.Looks {
						times = append(times, l.Milliseconds)
					}
					bytes, loading = max(bytes, float64(len(m.visit.page))), max(loading, got.Loading)
				}
				slices.Sort(times)
				b.ReportMetric(times[len(times)/2], "ms/click")
				b.ReportMetric(slices.Max(times), "ms/slowest")
				b.ReportMetric(loading, "ms/opening")
				b.ReportMetric(bytes/1e6, "MB")
				b.ReportMetric(unknown/float64(len(times)), "unknown/click")
			})
		}
	}
}
