package pupgen_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/pupgen/pupgen"
	"github.com/pupgen/pupgen/solve"
)

// country returns a request for homes and sites around 150 towns of very different sizes, in a square of about 650 km.
func country(b *testing.B, customers, sites, seed int, onGlobe bool) pupgen.Request {
	r, dir := rand.New(rand.NewPCG(uint64(seed), 0)), b.TempDir()
	var centres [][2]float64
	sizes := []float64{0}
	for k := range 150 {
		centres = append(centres, [2]float64{650 * r.Float64(), 650 * r.Float64()})
		sizes = append(sizes, sizes[k]+math.Pow(1-r.Float64(), -1/1.2))
	}
	place := func() string {
		town, _ := slices.BinarySearch(sizes[1:], r.Float64()*sizes[len(centres)])
		x, y := centres[town][0]+26*r.NormFloat64(), centres[town][1]+26*r.NormFloat64()
		if onGlobe {
			x, y = 6+x/71.5, 47+y/111.2
		}
		return fmt.Sprintf("%.6f,%.6f", x, y)
	}
	header := map[bool]string{false: "id,x_km,y_km", true: "id,lon,lat"}[onGlobe]
	homes, plots := []string{header + ",demand"}, []string{header}
	for k := range customers {
		homes = append(homes, fmt.Sprintf("h%d,%s,%.0f", k, place(), 1+20*math.Exp(r.NormFloat64())))
	}
	for k := range sites {
		plots = append(plots, fmt.Sprintf("s%d,%s", k, place()))
	}
	return pupgen.Request{
		Study: writeLines(dir, "homes.csv", homes), Keys: map[string]any{"sites": writeLines(dir, "sites.csv", plots)},
	}
}

// BenchmarkCountries solves eight draws on the plane and on the globe. At P = 50 it stops at a gap of 0.1%.
func BenchmarkCountries(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(40)) // as the program does
	for _, p := range []int{1, 10, 50} {
		for draw := range 16 {
			seed, onGlobe := 1+draw/2, draw%2 == 1
			b.Run(fmt.Sprintf("P=%d/seed=%d/globe=%t", p, seed, onGlobe), func(b *testing.B) {
				r, peak := country(b, 100_000, 2000, seed, onGlobe), uint64(0)
				if r.Keys["p"], r.Search.TimeLimit = p, 15*time.Second; p == 50 {
					r.Search.TimeLimit, r.Search.Gap = 30*time.Second, 0.001
				}
				r.Search.Progress = func(solve.Result) {
					var m runtime.MemStats
					runtime.ReadMemStats(&m)
					peak = max(peak, m.Sys-m.HeapReleased)
				}
				for b.Loop() {
					debug.FreeOSMemory()
					a := must(pupgen.Solve(b.Context(), r))
					b.ReportMetric(a.Seconds, "s")
					b.ReportMetric(100**a.Gap, "gap%")
					b.ReportMetric(float64(peak>>20), "MB")
				}
			})
		}
	}
}
