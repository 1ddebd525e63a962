package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
)

func fit(t testing.TB, s instfile.Survey, opts instfile.Options) (*Result, error) {
	v, err := instfile.ReadVisits(s, opts)
	if err != nil {
		return nil, err
	} else if v.Warnings != nil {
		t.Errorf("got the warnings %q", v.Warnings)
	}
	return Run(t.Context(), v)
}

func save(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The values are those on which statsmodels and xlogit agree.
func TestPublicSurveys(t *testing.T) {
	for name, want := range map[string]string{
		"karlsruhe-groceries minutes": "-0.977722 1.068760 -388.71788 0.096088 0.082210",
		"goettingen-groceries km":     "-0.956065 0.673380 -537.87578",
		"electronics-stores minutes":  "-1.479617 1.082533 -999.18354",
	} {
		name, travel, _ := strings.Cut(name, " ")
		r, err := fit(t, instfile.Survey{Path: testkit.Data(t, "visits", name+".csv"), Counts: "trips",
			Terms: []string{"log(pair." + travel + ")", "log(pair.sales_area)"}}, instfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		a, b := r.Terms[0], r.Terms[1]
		got := fmt.Sprintf("%.6f %.6f %.5f %.6f %.6f", a.Coefficient, b.Coefficient, r.LogLikelihood, a.StandardError,
			b.StandardError)
		if !strings.HasPrefix(got, want) || r.LeftOut.Shares < r.LeftOut.Nearest {
			t.Errorf("%s: got %s and %+v, want %s", name, got, r.LeftOut, want)
		}
	}
}

// drawn has a row for each visit, by a utility of -distance / 8 + 0.7 log(size). Every fifth site is a candidate.
func drawn(t testing.TB, seed uint64, customers, sites int) (instfile.Survey, instfile.Options) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var homes, shops, visits strings.Builder
	places := make([][3]float64, sites)
	for j := range places {
		places[j] = [3]float64{60 * rng.Float64(), 60 * rng.Float64(), math.Exp(5 + rng.NormFloat64())}
		fmt.Fprintf(&shops, "s%d,%v,%v,%v,%s\n", j, places[j][0], places[j][1], places[j][2],
			[]string{"existing", "rival", "existing", "existing", "candidate"}[j%5])
	}
	for i := range customers {
		x, y := 60*rng.Float64(), 60*rng.Float64()
		fmt.Fprintf(&homes, "h%d,%v,%v\n", i, x, y)
		for range rng.IntN(8) {
			best, most := 0, math.Inf(-1)
			for j, p := range places {
				if u := -math.Hypot(x-p[0], y-p[1])/8 + 0.7*math.Log(p[2]) - math.Log(rng.ExpFloat64()); u > most && j%5 != 4 {
					best, most = j, u
				}
			}
			fmt.Fprintf(&visits, "h%d,s%d\n", i, best)
		}
	}
	return instfile.Survey{Path: save(t, "v.csv", "customer,site\n"+visits.String()),
			Terms: []string{"distance", "log(site.size)"}},
		instfile.Options{Customers: save(t, "c.csv", "id,x,y\n"+homes.String()),
			Sites: save(t, "s.csv", "id,x,y,size,status\n"+shops.String())}
}

func TestDrawnVisitsGiveTheirCoefficientsBack(t *testing.T) {
	for seed := range uint64(5) {
		survey, opts := drawn(t, seed, 600, 15)
		r, err := fit(t, survey, opts)
		if err != nil || len(r.Sites) != 12 {
			t.Fatal(r, err)
		}
		for k, want := range []float64{-1.0 / 8, 0.7} {
			if got := r.Terms[k]; math.Abs(got.Coefficient-want) > 4*got.StandardError ||
				got.StandardError > math.Abs(want)/8 {
				t.Errorf("seed %d: got %+v, want %v", seed, got, want)
			}
		}
	}
}

func TestTermsWithoutAWeightGetAMessage(t *testing.T) {
	path := save(t, "v.csv", "customer,site,distance,age,mall,visits\n"+
		"a,A,1,30,0,5\na,B,2,30,0,2\na,C,3,30,1,0\nb,A,4,60,0,1\nb,B,2,60,0,6\nb,C,1,60,1,0\n")
	for terms, want := range map[string]string{
		"distance; pair.age":                  "`pair.age` is constant",
		"distance; pair.mall; 2*distance + 1": "`distance` and `2*distance + 1` are collinear",
		"distance; pair.mall":                 "separated perfectly by `pair.mall`:",
		"pair.visits > 0":                     "separated perfectly",
		"log(distance - 1)":                   "log(distance + 1)",
		"pair.size":                           "names pair.size",
	} {
		r, err := fit(t, instfile.Survey{Path: path, Terms: strings.Split(terms, "; ")}, instfile.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %+v, %v; want %s", terms, r, err, want)
		}
	}
}

func TestOneCustomer(t *testing.T) {
	r, err := fit(t, instfile.Survey{Path: save(t, "v.csv", "customer,site,km,visits\na,A,1,4\na,B,2,1\n")},
		instfile.Options{})
	if err != nil || r.ChooseBy != "2 * log(distance)" || r.LeftOut != nil ||
		!strings.Contains(r.Text(), "draws 0.25 times") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func BenchmarkAMillionPairs(b *testing.B) {
	survey, opts := drawn(b, 1, 12_000, 125)
	for b.Loop() {
		if _, err := fit(b, survey, opts); err != nil {
			b.Fatal(err)
		}
	}
}
