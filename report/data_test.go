package report

import (
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

func wantOnPage(t *testing.T, path string, opts instfile.Options, phrases ...string) {
	t.Helper()
	in, _, err := instfile.ReadFile(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	_, page := render(t, in, Options{})
	for _, want := range phrases {
		if !strings.Contains(words(page), want) {
			t.Errorf("the page lacks %q:\n%s", want, words(page))
		}
	}
	if dots := strings.Count(page, "<circle"); dots != in.NumCustomers() {
		t.Errorf("the map has %d of %d customers", dots, in.NumCustomers())
	}
}

// The optimum stands in docs/planning.md.
func TestClinicsExample(t *testing.T) {
	const dir = "../examples/clinics/"
	wantOnPage(t, dir+"trips.csv", instfile.Options{P: 4, Customers: dir + "villages.csv", Sites: dir + "towns.csv"},
		"Total travel 309,606", "Mean trip 11.9", "17 of 44 customers", "+8.65%", "site Brackwater in place of Fallowick")
}

// These figures stand in docs/report.png.
func TestTheManualsPicture(t *testing.T) {
	const dir = "../examples/clinics/"
	read, err := instfile.Load(dir+"villages.csv", instfile.Options{Add: new(2), Sites: dir + "clinics.csv"})
	if err != nil {
		t.Fatal(err)
	}
	_, page := render(t, read.Instance, Options{Framing: Framing{Today: read.Instance.SitesThatAre(pup.Open), Within: []float64{10}, DistanceUnit: read.Unit}})
	for _, want := range []string{"Opening Juniper End and Larkmoor cuts the mean trip from 12.3 to 8.1 km.", "Within 10 km 69% today 43% +26 points", "209,914", "17 of 44 customers"} {
		if !strings.Contains(words(page), want) {
			t.Errorf("the page lacks %q:\n%s", want, words(page))
		}
	}
}

// The optimum is the one that pysal/spopt publishes.
func TestSanFrancisco(t *testing.T) {
	file := func(name string) string { return testkit.Data(t, "san-francisco", name) }
	wantOnPage(t, file("SF_network_distance_candidateStore_16_censusTract_205_new.csv"), instfile.Options{
		P: 4, Columns: map[string]string{"customer": "DestinationName", "site": "name"},
		Customers: file("SF_demand_205_centroid_uniform_weight.csv"), Sites: file("SF_store_site_16_longlat.csv"),
	}, "best plan 2,848,268,130", "060816029.00 → Store_11", "2 km")
}
