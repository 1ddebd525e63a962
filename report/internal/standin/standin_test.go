package standin

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// wantSilence sends each customer to its dearest site, which no plan can outdo.
func wantSilence(t *testing.T, name string, in *pup.Instance) {
	t.Helper()
	for _, m := range measures(in) {
		ranks := make([]int, in.NumCustomers())
		for i := range ranks {
			for k, c := range in.Ranking(i) {
				if m.of(c) > m.of(in.Ranking(i)[ranks[i]]) {
					ranks[i] = k
				}
			}
		}
		if found := m.standInUsers(in, ranks); found != nil {
			t.Errorf("%s: a %s is taken for a stand-in in %v", name, m.name, in.Ranking(found[0]))
		}
	}
}

func TestHeavyTailedDemandsGetNoWarning(t *testing.T) {
	for seed := range uint64(2000) {
		draw := rand.New(rand.NewPCG(seed, 0))
		p := pup.Problem{P: 1, Sites: make([]pup.Site, 3+draw.IntN(8)), HasDemands: seed%2 == 0, HasDistances: seed%4 == 0}
		scale := math.Pow10(draw.IntN(7))
		for range 3 + draw.IntN(40) {
			c := pup.Customer{Demand: math.Ceil(math.Exp(3 + 4*draw.NormFloat64()))}
			if seed%3 == 0 {
				c.Demand = math.Pow10(draw.IntN(8)) // round figures
			}
			for j := range p.Sites {
				d := scale * float64(draw.IntN(10)+3*j)
				c.Choices = append(c.Choices, pup.Choice{Site: j, Distance: d, Cost: c.Demand * d})
			}
			p.Customers = append(p.Customers, c)
		}
		in, err := pup.New(p)
		if err != nil {
			t.Fatal(err)
		}
		wantSilence(t, "seed "+strconv.FormatUint(seed, 10), in)
	}
}

func TestRealDataGetsNoWarning(t *testing.T) {
	check := func(t *testing.T, path string, opts instfile.Options) {
		opts.P = 1
		read, err := instfile.Load(path, opts)
		if err != nil {
			t.Fatal(err)
		}
		wantSilence(t, path, read.Instance)
	}
	check(t, "../../../examples/inst.txt", instfile.Options{})
	check(t, "../../../examples/clinics/trips.csv", instfile.Options{Customers: "../../../examples/clinics/villages.csv"})
	t.Run("public", func(t *testing.T) {
		for dir, pattern := range map[string]string{"pmpup": "*33.txt", "orlib-cap": "cap*.txt", "orlib-pmed": "pmed?.txt"} {
			paths, _ := filepath.Glob(filepath.Join(testkit.Data(t, dir), pattern)) // the patterns are well formed
			for _, path := range paths {
				check(t, path, instfile.Options{})
			}
		}
		check(t, testkit.Data(t, "san-francisco", "SF_network_distance_candidateStore_16_censusTract_205_new.csv"),
			instfile.Options{Columns: map[string]string{"customer": "DestinationName", "site": "name"}})
		check(t, testkit.Data(t, "york", "incidents.csv"), instfile.Options{Sites: testkit.Data(t, "york", "buildings.csv")})
	})
}
