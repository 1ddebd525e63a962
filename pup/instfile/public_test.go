package instfile_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
)

func TestPublicFiles(t *testing.T) {
	for _, c := range []struct {
		pattern string
		p       int
		want    string // customers, sites, pairs, P
	}{
		{"pmpup/*.txt", 20, "100 100 1000 20"},
		{"pmpup/833.txt", 0, "100 100 1000 14"},
		{"orlib-cap/cap[abc].txt", 5, "1000 100 100000 5"},
		{"orlib-cap/cap131.txt", 5, "50 50 2500 5"},
		{"orlib-pmed/pmed1.txt", 0, "100 100 10000 5"},
		{"orlib-pmed/pmed39.txt", 0, "900 900 810000 10"},
	} {
		folder, names, _ := strings.Cut(c.pattern, "/")
		paths, _ := filepath.Glob(filepath.Join(testkit.Data(t, folder), names))
		if len(paths) == 0 {
			testkit.Missing(t, c.pattern)
		}
		for _, path := range paths {
			in, notes, err := instfile.ReadFile(path, instfile.Options{P: c.p})
			if err != nil {
				t.Fatal(err)
			}
			got := fmt.Sprint(in.NumCustomers(), in.NumSites(), in.NumPairs(), in.P())
			if got != c.want || strings.Contains(strings.Join(notes, " "), "cut off") {
				t.Errorf("%s: got %s, want %s; notes: %q", path, got, c.want, notes)
			}
		}
	}
}

func TestSanFrancisco(t *testing.T) {
	data := func(name string) string { return testkit.Data(t, "san-francisco", name) }
	in, _, err := instfile.ReadFile(data("SF_network_distance_candidateStore_16_censusTract_205_new.csv"), instfile.Options{
		P:         4,
		Columns:   map[string]string{"customer": "DestinationName", "site": "name"},
		Customers: data("SF_demand_205_centroid_uniform_weight.csv"),
		Sites:     data("SF_store_site_16_longlat.csv"),
	})
	if err != nil {
		t.Fatal(err)
	}
	// The optimum that spopt publishes.
	plan, optimum := testkit.BruteForce(in)
	if open := in.SiteIDs(plan); math.Abs(optimum-2848268129.7145) > 1e-4 || !slices.Equal(open, []string{"Store_2", "Store_11", "Store_12", "Store_15"}) {
		t.Errorf("got %.4f with %v", optimum, open)
	}
	// A tract joined to the wrong row would be far from its nearest store.
	for i := range in.NumCustomers() {
		tract, nearest := in.Customer(i), in.Ranking(i)[0]
		store := in.Site(nearest.Site).Location
		const metresPerDegree = 88_000 // of longitude there; more of latitude
		if beeline := metresPerDegree * math.Hypot(tract.Location.X-store.X, tract.Location.Y-store.Y); beeline > nearest.Distance+300 {
			t.Errorf("tract %s lies %.0f m from a store that is %.0f m away by road", tract.ID, beeline, nearest.Distance)
		}
	}
	if id := in.Customer(0).ID; id != "060750479.01" || !in.Geographic() {
		t.Errorf("got the first id %q, geographic %v", id, in.Geographic())
	}
}
