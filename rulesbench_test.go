package pupgen_test

import (
	"compress/gzip"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
)

var (
	regions = flag.String("regions", "",
		"a folder with CUSTOMERS_SITES_SEED/homes.csv and sites.csv, in place of drawn ones")
	against = flag.String("against", "", "a method to run side by side on the reference regions, such as strong")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeLines(dir, name string, lines []string) string {
	path := filepath.Join(dir, name)
	must(0, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o666))
	return path
}

// region returns a folder with homes and sites in four districts of a square of 100. Most lie around a dozen towns.
func region(b *testing.B, customers, sites, seed int) (dir string) {
	if *regions != "" {
		return filepath.Join(*regions, fmt.Sprintf("%d_%d_%d", customers, sites, seed))
	}
	r, dir := rand.New(rand.NewPCG(uint64(seed), 0)), b.TempDir()
	place := func() string {
		x, y := 100*r.Float64(), 100*r.Float64()
		if town := rand.New(rand.NewPCG(uint64(seed), 1+r.Uint64N(12))); r.IntN(3) > 0 {
			x, y = 100*town.Float64()+4*r.NormFloat64(), 100*town.Float64()+4*r.NormFloat64()
		}
		return fmt.Sprintf("%.3f,%.3f,%t-%t", x, y, x > 50, y > 50)
	}
	homes, plots := []string{"id,x,y,district,demand"}, []string{"id,x,y,district,size,build_cost"}
	for k := range customers {
		homes = append(homes, fmt.Sprintf("h%d,%s,%.0f", k, place(), 1+20*math.Exp(r.NormFloat64())))
	}
	for k := range sites {
		size := 100 << r.IntN(3)
		plots = append(plots, fmt.Sprintf("s%d,%s,%d,%d", k, place(), size, 40+size/5+r.IntN(size/3)))
	}
	writeLines(dir, "homes.csv", homes)
	writeLines(dir, "sites.csv", plots)
	return dir
}

func solveRegion(b *testing.B, dir string, p int, method string, limit time.Duration, rules ...string) *pupgen.Answer {
	keys := map[string]any{
		"sites": filepath.Join(dir, "sites.csv"), "p": p, "choose-by": "distance / sqrt(site.size)", "rules": rules,
	}
	request := pupgen.Request{Study: filepath.Join(dir, "homes.csv"), Keys: keys, Method: method}
	request.Search = solve.Options{TimeLimit: limit}
	return must(pupgen.Solve(b.Context(), request))
}

// BenchmarkRules sets each limit so that the best plan without rules breaks it.
func BenchmarkRules(b *testing.B) {
	const p, limit = 15, 20 * time.Second
	for seed := 1; seed <= 3; seed++ {
		dir := region(b, 2000, 200, seed)
		free := solveRegion(b, dir, p, "", limit, "sum(site.build_cost) >= 0", "count() >= 0 per site.district",
			"spacing >= 0", "trip <= 1000", "load >= 0", "share(distance <= 15) >= 0 per customer.district")
		values := func(rule string) (all []float64) {
			for _, s := range free.Rules {
				if strings.HasPrefix(s.Rule, rule) {
					all = append(all, *s.Value)
				}
			}
			return all
		}
		demand := 0.0
		for _, site := range free.Summary.Sites {
			demand += *site.Demand
		}
		for _, rule := range []string{
			fmt.Sprintf("sum(site.build_cost) <= %.0f", 0.75*values("sum")[0]),
			fmt.Sprintf("count() >= %.0f per site.district", min(slices.Min(values("count"))+1, p/4)),
			fmt.Sprintf("spacing >= %.0f", max(20, values("spacing")[0]+2)),
			fmt.Sprintf("trip <= %.1f", 0.95*values("trip")[0]),
			fmt.Sprintf("load >= %.0f", max(0.65*demand/p, 1.1*values("load")[0])),
			fmt.Sprintf("share(distance <= 15) >= %.3f per customer.district", slices.Min(values("share"))+0.03),
		} {
			if slices.Min(values("count")) >= p/4 && strings.HasPrefix(rule, "count") { // no lower limit can bind
				rule = "count(site.size == 100) >= 1 per site.district"
			}
			b.Run(fmt.Sprint(seed, "/", rule), func(b *testing.B) {
				for b.Loop() {
					if got := solveRegion(b, dir, p, "", limit, rule); got.Objective != nil {
						b.ReportMetric(100**got.Gap, "gap-%")
						b.ReportMetric(100*(*got.Objective / *free.Objective - 1), "dearer-%")
					} else {
						b.Log(got.Status)
					}
				}
			})
		}
	}
}

func readRows(b *testing.B, elem ...string) [][]string {
	text := must(os.ReadFile(testkit.Data(b, elem...)))
	return must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:]
}

// BenchmarkRulesOfTheReference needs the regions that the reference's optima are of.
func BenchmarkRulesOfTheReference(b *testing.B) {
	if *regions == "" {
		b.Skip("give -regions")
	}
	for _, row := range readRows(b, "rules", "reference.csv") {
		number := func(k int) int { return must(strconv.Atoi(row[k])) }
		dir, rules := region(b, number(0), number(1), number(2)),
			strings.FieldsFunc(row[4], func(r rune) bool { return r == ';' })
		run := func(b *testing.B, method string) (seconds float64) {
			got := solveRegion(b, dir, number(3), method, 0, rules...)
			if want := must(strconv.ParseFloat(row[5], 64)); got.Status != solve.Optimal ||
				math.Abs(*got.Objective-want) > 1e-6*want {
				b.Fatalf("got %+v, want %v", got.Run, want)
			}
			return got.Seconds
		}
		b.Run(row[2]+"/"+row[4], func(b *testing.B) {
			for b.Loop() {
				own, other := run(b, ""), must(strconv.ParseFloat(row[7], 64))
				if *against != "" {
					other = run(b, *against)
				}
				b.ReportMetric(own, "own-s")
				b.ReportMetric(other/own, "times-faster")
			}
		})
	}
}

// BenchmarkRulesOfBudgetedCoverage runs the instances of Li, Wei, Hao and He. Their files have a line for the
// sizes, a heading and a line each for the sites' weights and the customers' profits, and a heading and a matrix.
func BenchmarkRulesOfBudgetedCoverage(b *testing.B) {
	for _, row := range readRows(b, "budget", "published.csv") {
		packed := must(os.ReadFile(testkit.Data(b, "budget", row[0]+".txt.gz")))
		text := must(io.ReadAll(must(gzip.NewReader(strings.NewReader(string(packed))))))
		lines := slices.DeleteFunc(strings.Split(string(text), "\n"),
			func(s string) bool { return strings.TrimSpace(s) == "" })
		sites, homes, pairs, total := []string{"id,weight"}, []string{"id,demand"}, []string{"customer,site,cost"}, 0.0
		for i, profit := range strings.Fields(lines[4]) {
			homes, total = append(homes, fmt.Sprint("h", i, ",", profit)), total+must(strconv.ParseFloat(profit, 64))
		}
		for j, weight := range strings.Fields(lines[2]) {
			sites = append(sites, fmt.Sprint("s", j, ",", weight))
			for i, covers := range strings.Fields(lines[6+j]) {
				if covers == "1" {
					pairs = append(pairs, fmt.Sprintf("h%d,s%d,0", i, j))
				}
			}
		}
		dir := b.TempDir()
		request := pupgen.Request{Study: writeLines(dir, "pairs.csv", pairs), Search: solve.Options{TimeLimit: time.Minute}}
		request.Keys = map[string]any{
			"customers": writeLines(dir, "homes.csv", homes), "sites": writeLines(dir, "sites.csv", sites),
			"unserved-cost": 1, "rule": "sum(site.weight) <= " + row[3],
		}
		b.Run(row[0], func(b *testing.B) {
			for b.Loop() {
				covered := total - *must(pupgen.Solve(b.Context(), request)).Objective
				b.ReportMetric(100*covered/must(strconv.ParseFloat(row[4], 64)), "%-of-published")
			}
		})
	}
}
