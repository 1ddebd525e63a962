package instfile_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify/proof"
)

func TestFormulas(t *testing.T) {
	const trips = "customer,site,distance,demand,toll,rank\na,A,1,2,5,2\na,B,3,2,,1\n"
	const sites = "id,rate,Floor area,rural\nA,10,4,yes\nB,20,100,FALSE\n"
	with := func(name string, opts options, want, err string) readCase {
		opts.Sites = "s"
		return readCase{name: name, text: trips, opts: opts, files: byName{"s": sites}, want: want, err: err, warn: "none"}
	}
	runAll(t, 1, []readCase{
		with("a cost moves nobody", options{Cost: "demand * (distance + site.rate)"}, "1 | A B | a: B=46 A=22", ""),
		with("a header with a space", options{ChooseBy: `distance / sqrt(site["Floor area"])`}, "1 | A B | a: B=6 A=2", ""),
		with("or spelt as a name", options{ChooseBy: "site.floor_area", PreferHigh: true, Cost: "site.rural"}, "1 | A B | a: B=0 A=1", ""),
		with("the file's preferences", options{ChooseBy: "-preference"}, "1 | A B | a: A=2 B=6", ""),
		with("an empty cell", options{Cost: "pair.toll"}, "", `--cost gives no finite number for customer "a" at site "B": pair.toll is empty there`),
		with("but not at a closed site", options{Cost: "pair.toll", Closed: []string{"B"}}, "1 | A B(closed) | a: B=0 A=5", ""),
		with("nor out of reach", options{Cost: "pair.toll", MaxDistance: new(2.0)}, "1 | A B | a: A=5", ""),
		with("no number", options{ChooseBy: "log(3 - distance)"}, "", `--choose-by gives no finite number for customer "a" at site "B": log(3 - 3) is -Inf`),
		with("unknown", options{Cost: "rate"}, "", `--cost names rate, which the files do not have (did you mean site.rate?); expected one of distance, demand, preference, site.rate, site["Floor area"], site.rural, pair.distance`),
		with("not arithmetic", options{Cost: "distance % 2"}, "", `--cost: found "%"`),
		with("too large", options{Cost: "10^200"}, "", `f: cost of customer "a" at site`),
		with("with draws", options{ChooseBy: "site.rate", Delta: 0.1}, "", "--delta draws preferences around the distance"),
		{name: "a matrix then holds distances", text: ",A,B\na,1,20\n", opts: options{Cost: "distance > 15"}, want: "1 | A B | a: A=0 B=1", warn: "none"},
		{name: "a plain file", text: "1 2 1\n5 3\n1 2\n", opts: options{Cost: "cost^2"}, want: "1 | 1 2 | 1: 1=25 2=9", warn: "none"},
		{name: "the only values", text: "customer,site,fare\na,A,4\n", opts: options{Cost: "2 * pair.fare"}, want: "1 | A | a: A=8", warn: "none"},
		{name: "weights in it are used", text: "id,x,y,population\na,0,0,2\nb,3,4,1\n", opts: options{Cost: "customer.population * distance"},
			want: "1 | a b | a: a=0 b=10 | b: b=0 a=5", warn: "none"},
		{name: "both measures of a route", text: `{"durations":[[1,2]],"distances":[[9,7]]}`, opts: options{Cost: "pair.distances", Columns: byName{"distance": "durations"},
			Answers: answers{Rows: "customers"}}, want: "1 | 1 2 | 1: 1=9 2=7", warn: "none"},
		{name: "the way back", text: "from,to,km,toll\n1,2,4,7\n", opts: options{Cost: "pair.toll", Answers: answers{OneWay: "mirror", Diagonal: "zero"}},
			want: "1 | 1 2 | 1: 1=0 2=7 | 2: 2=0 1=7", warn: "none"},
	})
}

func TestACostKeepsTheDraws(t *testing.T) {
	for _, text := range []string{"id,x,y\nA,0,0\nB,3,0\nC,3,4\nD,5,1\n", "2 3 1\n5 3 4\n1 2 2.5\n"} {
		opts := options{P: 1, Delta: 0.9, Seed: 3, CostsOnly: true}
		plain := mustRead(t, text, opts)
		opts.Cost = "demand"
		for i, priced := 0, mustRead(t, text, opts); i < plain.NumCustomers(); i++ {
			for _, c := range plain.Ranking(i) {
				if other, _ := priced.Choice(i, c.Site); other.Preference != c.Preference || other.Cost != 1 {
					t.Errorf("customer %d has %v, and with a cost %v", i, c, other)
				}
			}
		}
	}
}

// Each recipe is solved with a checked proof, and held to brute force on costs that are worked out here.
func TestFormulasAgainstBruteForce(t *testing.T) {
	type pair struct{ distance, demand, rate, area float64 }
	nearest := func(p pair) float64 { return p.distance }
	recipes := []struct {
		cost, chooseBy string
		pay, like      func(pair) float64
	}{
		{"demand * (0.8 * distance + site.rate)", "", func(p pair) float64 { return p.demand * (0.8*p.distance + p.rate) }, nearest},
		{"demand * (distance > 1500)", "", func(p pair) float64 { return p.demand * math.Max(0, math.Copysign(1, p.distance-1500)) }, nearest},
		{"-demand * exp(-distance / 1000)", "", func(p pair) float64 { return -p.demand * math.Exp(-p.distance/1000) }, nearest},
		{"demand * distance^2", "distance / sqrt(site.area)", func(p pair) float64 { return p.demand * p.distance * p.distance }, func(p pair) float64 { return p.distance / math.Sqrt(p.area) }},
	}
	t.Chdir(t.TempDir())
	for seed := range uint64(60) {
		r, recipe := newTown(seed, true, false), recipes[seed%4]
		shops, own := [][]string{{"id", "rate", "area"}}, make([]pair, len(r.shops))
		for j, name := range r.shops {
			own[j] = pair{rate: float64(r.IntN(2000)), area: float64(1 + r.IntN(9))}
			shops = append(shops, []string{name, number(own[j].rate, ""), number(own[j].area, "")})
		}
		p := pup.Problem{P: r.opts.P, Sites: make([]pup.Site, len(r.shops)), Customers: make([]pup.Customer, len(r.homes))}
		for i := range r.homes {
			for j, x := range own {
				if x.distance, x.demand = r.far[i][j], 1; r.demands != nil {
					x.demand = r.demands[i]
				}
				p.Customers[i].Choices = append(p.Customers[i].Choices, pup.Choice{Site: j, Cost: recipe.pay(x), Preference: recipe.like(x)})
			}
		}
		meant, _ := pup.New(p)
		_, want := testkit.BruteForce(meant)

		r.choices = nil
		path := r.write([]string{"places", "pairs", "matrix"}[seed%3])
		r.opts.Cost, r.opts.ChooseBy, r.opts.MoreSites = recipe.cost, recipe.chooseBy, []string{r.save("rates", shops)}
		read := mustLoad(t, path, r.opts)
		checkStudy(t, path, r.opts, read)
		var file bytes.Buffer
		got, err := lagrangian.Solve(t.Context(), read.Instance, solve.Options{Proof: &file})
		if err != nil || math.Abs(got.Objective-want) > 2e-6*math.Abs(want) {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, got.Objective, err, want)
		}
		if checked, err := proof.Check(t.Context(), read.Instance, &file, proof.Options{}); err != nil || !checked.Valid || checked.Objective != got.Objective {
			t.Fatalf("seed %d: the proof gives %+v, %v", seed, checked, err)
		}
	}
}

// spopt publishes 875,247 people covered, of 955,113.
func TestCoverageInSanFrancisco(t *testing.T) {
	r := mustLoad(t, testkit.Data(t, "san-francisco", "SF_network_distance_candidateStore_16_censusTract_205_new.csv"),
		options{P: 4, Cost: "demand * (distance > 5000)", Columns: byName{"customer": "DestinationName", "site": "name"}})
	if got, err := lagrangian.Solve(t.Context(), r.Instance, solve.Options{}); err != nil || got.Objective != 79866 || got.Status != solve.Optimal {
		t.Errorf("got %+v, %v", got, err)
	}
}
