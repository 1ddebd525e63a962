package instfile_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
)

// benchmarkRead also reports the time for each pair, which should not grow with
// the size. The bytes allocated bound the memory that reading needs.
func benchmarkRead(b *testing.B, path string) {
	b.ReportAllocs()
	pairs := 0
	for b.Loop() {
		in, _, err := instfile.ReadFile(path, instfile.Options{P: 5})
		if err != nil {
			b.Fatal(err)
		}
		pairs += in.NumPairs()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(pairs), "ns/pair")
}

func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		format           instfile.Format
		customers, sites int
	}{
		{instfile.Plain, 1000, 1000},
		{instfile.Plain, 10_000, 100},
		{instfile.CSV, 2000, 100},
		{instfile.CSV, 20_000, 100},
		{instfile.XLSX, 1000, 100},
	} {
		b.Run(fmt.Sprintf("%s/%dx%d", c.format, c.customers, c.sites), func(b *testing.B) {
			in, err := random.New(random.Settings{Customers: c.customers, Sites: c.sites, P: 5, Delta: 0.3, Seed: 1})
			if err != nil {
				b.Fatal(err)
			}
			path := filepath.Join(b.TempDir(), "instance")
			if err := os.WriteFile(path, []byte(mustWrite(b, in, c.format)), 0o600); err != nil {
				b.Fatal(err)
			}
			benchmarkRead(b, path)
		})
	}
	b.Run("capa", func(b *testing.B) { benchmarkRead(b, testkit.Data(b, "orlib-cap", "capa.txt")) })
	b.Run("pmed39", func(b *testing.B) { benchmarkRead(b, testkit.Data(b, "orlib-pmed", "pmed39.txt")) })
}

// BenchmarkFormula reads 10 million pairs of points. Without a formula they are not even listed.
func BenchmarkFormula(b *testing.B) {
	r, dir := rand.New(rand.NewPCG(1, 0)), b.TempDir()
	points := func(name, column string, n int) string {
		text := []byte("id,x,y," + column + "\n")
		for k := range n {
			text = fmt.Appendf(text, "%s%d,%.3f,%.3f,%d\n", name, k, 100*r.Float64(), 100*r.Float64(), 1+r.IntN(900))
		}
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o600); err != nil {
			b.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	customers, sites := points("c", "demand", 10_000), points("s", "size", 1000)
	for _, c := range [][3]string{
		{"none", "", ""},
		{"coverage", "demand * (distance > 15)", ""},
		{"visits", "-demand * exp(-distance / 10)", ""},
		{"power", "demand * distance^1.5", ""},
		{"attraction", "demand * (0.8 * distance + site.size)", "distance / sqrt(site.size)"},
	} {
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				if _, err := instfile.Load(customers, instfile.Options{P: 5, Sites: sites, Cost: c[1], ChooseBy: c[2]}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
