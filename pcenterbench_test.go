package pupgen_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
)

func TestSanFranciscoByTheLongestTripAndTheFewestSites(t *testing.T) {
	trips := testkit.Data(t, "san-francisco", "SF_network_distance_candidateStore_16_censusTract_205_new.csv")
	for want, keys := range map[float64]map[string]any{
		7403.06: {"p": 4, "minimize": "longest-trip"},
		8:       {"max-distance": 5000, "minimize": "sites"},
	} {
		keys["columns"] = []string{"customer=DestinationName", "site=name"}
		a := must(pupgen.Solve(t.Context(), pupgen.Request{Study: trips, Keys: keys}))
		if a.Status != solve.Optimal || math.Abs(*a.Objective-want) > 0.005 {
			t.Errorf("%v: got %v at %v, want %v", keys, a.Status, *a.Objective, want)
		}
	}
}

// BenchmarkPCenter gives each published radius a minute.
func BenchmarkPCenter(b *testing.B) {
	file := must(os.Open(testkit.Data(b, "p-center", "published.csv")))
	defer file.Close()
	for _, row := range must(csv.NewReader(file).ReadAll())[1:] {
		name, radius, seconds := row[0], must(strconv.ParseFloat(row[2], 64)), must(strconv.ParseFloat(row[3], 64))
		b.Run(name+"/"+row[1], func(b *testing.B) {
			r := pupgen.Request{Keys: map[string]any{"p": row[1], "minimize": "longest-trip", "round": "nearest"}}
			switch r.Search.TimeLimit = time.Minute; {
			case strings.HasPrefix(name, "pmed"):
				r.Study = testkit.Data(b, "orlib-pmed", name+".txt")
			case name == "u1817":
				r.Study = testkit.Data(b, "p-center", name+".tsp.gz")
			default:
				r.Study = testkit.Data(b, "tsplib", name+".tsp.gz")
			}
			for b.Loop() {
				a := must(pupgen.Solve(b.Context(), r))
				if *a.Bound > radius || *a.Objective < radius {
					b.Errorf("the radius lies from %v to %v, but %v is published", *a.Bound, *a.Objective, radius)
				}
				b.ReportMetric(a.Seconds, "s")
				b.ReportMetric(a.Seconds/seconds, "of-published")
				b.ReportMetric(*a.Objective, "plan")
				b.ReportMetric(*a.Bound, "bound")
			}
		})
	}
}
