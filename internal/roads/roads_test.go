package roads

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/testkit"
)

// at returns the place so many km east and north of a point on the equator.
func at(east, north float64) Place {
	return Place{10 + 1000*east/metresInADegree, 1000 * north / metresInADegree}
}

type streets struct{ testkit.StreetMap }

func (m *streets) node(east, north float64, tags ...string) int64 {
	return m.Node(at(east, north).Lon, at(east, north).Lat, strings.Join(tags, " "))
}

func find(t testing.TB, file []byte, customers, sites []Place, opts Options) *Table {
	t.Helper()
	table, err := Find(t.Context(), bytes.NewReader(file), int64(len(file)), customers, sites, opts)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// route returns -1 for both if there is none.
func (m *streets) route(t *testing.T, travel string, from, to Place) (minutes, km float64) {
	t.Helper()
	minutes, km, ok := find(t, m.PBF(true), []Place{from}, []Place{to}, Options{Travel: travel}).Route(0, 0)
	if !ok {
		return -1, -1
	}
	return math.Round(100*minutes) / 100, math.Round(100*km) / 100
}

// A way of 1 km with the tags joins two places, and so does a street of 21 km. The letters say who takes
// the short one: by car, bike or foot, in capitals along the way and in small letters against it.
func TestWhoMayUseAWay(t *testing.T) {
	for tags, want := range map[string]string{
		"highway=residential": "CBFcbf", "highway=motorway": "C", "highway=motorway oneway=no": "Cc",
		"highway=trunk motorroad=yes": "Cc", "highway=motorway foot=yes": "CFf", "highway=construction": "",
		"highway=footway": "Ff", "highway=footway bicycle=yes": "BFbf", "highway=footway access=yes": "Ff",
		"highway=steps": "Ff", "highway=cycleway": "BFbf", "highway=cycleway foot=no": "Bb", "highway=path": "BFbf",
		"highway=track": "BFbf", "highway=track motor_vehicle=yes": "CBFcbf", "highway=pedestrian": "Ff",
		"highway=service area=yes": "BFbf", "highway=road smoothness=impassable": "Ff",

		"highway=service access=no": "", "highway=service access=private": "", "highway=road access=no foot=yes": "Ff",
		"highway=road vehicle=no": "Ff", "highway=road vehicle=no bicycle=designated": "BFbf",
		"highway=road motor_vehicle=agricultural;forestry": "BFbf", "highway=road motor_vehicle=no motorcar=yes": "CBFcbf",
		"highway=road bicycle=use_sidepath": "CFcf", "highway=road motor_vehicle:backward=no": "CBFbf",
		"highway=road access=destination": "", "highway=road motor_vehicle=destination": "BFbf",

		"highway=road oneway=yes": "CBFf", "highway=road oneway=-1": "Fcbf", "highway=road junction=roundabout": "CBFf",
		"highway=road oneway=yes oneway:bicycle=no": "CBFbf", "highway=road oneway=yes cycleway=opposite_lane": "CBFbf",
		"highway=road oneway=reversible": "Ff", "highway=road oneway=alternating": "CBFcbf",
		"highway=path oneway:foot=yes": "BFb",

		"route=ferry": "CBFcbf", "route=ferry motor_vehicle=no": "BFbf", "route=ferry duration=05:00": "",

		"highway=road | barrier=bollard": "BFbf", "highway=road | barrier=bollard motorcar=yes": "CBFcbf",
		"highway=road | barrier=gate": "CBFcbf", "highway=road | barrier=gate access=private": "",
		"highway=road | barrier=gate locked=yes foot=yes": "Ff", "highway=road | barrier=stile": "Ff",
		"highway=road | barrier=cattle_grid": "CBFcbf", "highway=road | barrier=wall": "",
	} {
		var m streets
		ofWay, ofNode, _ := strings.Cut(tags, "|")
		a, b := m.node(0, 0), m.node(1, 0)
		m.Way(ofWay, a, m.node(0.5, 0, ofNode), b)
		m.Way("highway=residential", a, m.node(0, 10), m.node(1, 10), b)
		got := ""
		for k, letter := range "CBFcbf" {
			if _, km := m.route(t, Modes()[k%3], at(float64(k/3), 0), at(float64(1-k/3), 0)); km == 1 {
				got += string(letter)
			} else if km != 21 {
				t.Errorf("%s: %c goes %v km", tags, letter, km)
			}
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", tags, got, want)
		}
	}
}

func TestMinutesForTenKM(t *testing.T) {
	for tags, want := range map[string][2]float64{
		"car highway=primary":                                       {10, 10},
		"car highway=primary maxspeed=30":                           {23.53, 23.53},
		"car highway=primary maxspeed=DE:zone30":                    {23.53, 23.53},
		"car highway=primary maxspeed=50~mph":                       {8.77, 8.77},
		"car highway=primary maxspeed=signals":                      {10, 10},
		"car highway=primary maxspeed:backward=AT:urban":            {10, 14.12},
		"car highway=residential maxspeed=100":                      {16, 16},
		"car highway=primary surface=gravel":                        {24, 24},
		"car highway=primary | highway=traffic_signals":             {10.13, 10.13},
		"car route=ferry duration=1:15":                             {75, 75},
		"foot route=ferry duration=PT2H5M":                          {125, 125},
		"bike route=ferry duration=20":                              {20, 20},
		"bike highway=primary maxspeed=100":                         {37.5, 37.5},
		"bike highway=footway bicycle=dismount":                     {120, 120},
		"foot highway=primary maxspeed=3 | highway=traffic_signals": {120, 120},
	} {
		var m streets
		travel, rest, _ := strings.Cut(tags, " ")
		ofWay, ofNode, _ := strings.Cut(rest, "|")
		m.Way(ofWay, m.node(0, 0), m.node(4, 0, ofNode), m.node(10, 0))
		there, _ := m.route(t, travel, at(0, 0), at(10, 0))
		if back, _ := m.route(t, travel, at(10, 0), at(0, 0)); [2]float64{there, back} != want {
			t.Errorf("%s: got %v and %v, want %v", tags, there, back, want)
		}
	}
}

// From the south of a crossing, its west arm is 2 km away. With a U-turn at the end of another arm, it is 4.
func TestTurnRestrictions(t *testing.T) {
	for c, want := range map[[3]string]float64{
		{"car", "type=restriction restriction=no_left_turn", "west"}:                     4,
		{"car", "type=restriction restriction=no_right_turn", "east"}:                    2,
		{"car", "type=restriction restriction=only_straight_on", "north"}:                4,
		{"car", "type=restriction restriction=only_left_turn", "west"}:                   2,
		{"car", "type=restriction restriction=no_left_turn except=bus;motorcar", "west"}: 2,
		{"car", "type=restriction restriction:hgv=no_left_turn", "west"}:                 2,
		{"car", "type=restriction restriction:motorcar=no_left_turn", "west"}:            4,
		{"bike", "type=restriction restriction=no_left_turn", "west"}:                    4,
		{"bike", "type=restriction restriction=no_left_turn except=bicycle", "west"}:     2,
		{"foot", "type=restriction restriction=no_left_turn", "west"}:                    2,
	} {
		var m streets
		middle, arms := m.node(0, 0), map[string]int64{}
		for name, end := range map[string][2]float64{"south": {0, -1}, "west": {-1, 0}, "north": {0, 1}, "east": {1, 0}} {
			arms[name] = m.Way("highway=road", m.node(end[0], end[1]), middle)
		}
		m.Restriction(c[1], arms["south"], middle, arms[c[2]])
		_, km := m.route(t, c[0], at(0, -1), at(-1, 0))
		_, halfWay := m.route(t, c[0], at(0, -0.5), at(-0.5, 0))
		_, toMiddle := m.route(t, c[0], at(0, -1), at(0, 0))
		if _, back := m.route(t, c[0], at(-1, 0), at(0, -1)); km != want || halfWay != want-1 || toMiddle != 1 ||
			back != 2 {
			t.Errorf("%q: got %v, %v, %v and %v km, want %v", c, km, halfWay, toMiddle, back, want)
		}
	}
}

func TestPlacesMeetTheNetwork(t *testing.T) {
	var m streets
	a, b, c := m.node(0, 0), m.node(10, 0), m.node(10, 1)
	m.Way("highway=road", a, b)
	m.Way("highway=road oneway=yes", b, c, m.node(0, 1), a)
	m.Way("highway=road access=destination", b, m.node(12, 0), m.node(12, 1), c)
	m.Way("highway=service", m.node(3, -0.1), m.node(4, -0.1)) // a fragment
	m.Way("highway=road", m.node(0, -3), m.node(1, -3))        // an islet
	m.Way("highway=road", a, 9999, m.node(-3, 0))              // the extract lacks a node
	for _, c := range []struct {
		from, to Place
		km       float64
	}{
		{at(2, 0.2), at(7.5, -0.1), 5.5}, {at(3.5, -0.1), at(0, 0), 3.5}, {at(6, 1), at(4, 1), 2}, {at(4, 1), at(6, 1), 20},
		{at(0, 0), at(11, 0), 11}, {at(11, 0), at(0, 0), 11}, {at(11, 0), at(11, 1), 3}, {at(10, 1), at(10, 0), 21},
		{at(0, -3), at(1, -3), 1}, {at(0, -3), at(0, 0), -1}, {at(5, 30), at(0, 0), -1}, {at(5, 0), at(5, 0), 0},
	} {
		if _, km := m.route(t, "car", c.from, c.to); km != c.km {
			t.Errorf("from %v to %v: got %v km, want %v", c.from, c.to, km, c.km)
		}
	}
	got := find(t, m.PBF(false), []Place{at(5, -0.8), at(0, -3), at(5, 30)}, []Place{at(0, 0)},
		Options{Travel: "car"}).Customers
	if math.Round(got[0].Metres) != 800 || got[0].CutOff || !got[1].CutOff || !got[2].Outside {
		t.Errorf("got %+v", got)
	}
}

// grid draws a square of streets, and returns the seconds of each arc.
func grid(rng *rand.Rand, side int, km float64, arc func(from, to int, seconds float64)) *streets {
	m := new(streets)
	for k := range side * side {
		m.node(km*float64(k%side), km*float64(k/side))
	}
	for k := range side * side {
		for _, next := range []int{k + 1, k + side} {
			if next >= side*side || next == k+1 && next%side == 0 {
				continue
			}
			kind, oneWay := []string{"primary", "tertiary", "residential", "service"}[rng.IntN(4)], rng.IntN(5) == 0
			m.Way("highway="+kind+map[bool]string{true: " oneway=yes"}[oneWay], int64(k+1), int64(next+1))
			if arc(k, next, 3600*km/speeds[kind][car]); !oneWay {
				arc(next, k, 3600*km/speeds[kind][car])
			}
		}
	}
	return m
}

func TestRoutesAreThoseOfFloydAndWarshall(t *testing.T) {
	const side = 6
	for seed := range uint64(30) {
		km, best, places := []float64{0.3, 1, 12}[seed%3], [side * side][side * side]float64{}, []Place(nil)
		for i := range best {
			for j := range best {
				best[i][j] = map[bool]float64{true: math.Inf(1)}[i != j]
			}
			places = append(places, at(km*float64(i%side), km*float64(i/side)))
		}
		m := grid(rand.New(rand.NewPCG(seed, 0)), side, km, func(from, to int, seconds float64) {
			best[from][to] = seconds
		})
		for k := range best {
			for i := range best {
				for j := range best {
					best[i][j] = min(best[i][j], best[i][k]+best[k][j])
				}
			}
		}
		limit := []float64{0, 7.77 * km}[seed%2]
		table := find(t, m.PBF(true), places, places, Options{Travel: "car", MaxMinutes: limit, Threads: 3})
		for i := range best {
			for j, seconds := range best[i] {
				minutes, _, ok := table.Route(i, j)
				if want := seconds / 60; ok != (want <= cmp.Or(limit, 1e9)) || ok && math.Abs(minutes-want) > 1e-3*want {
					t.Fatalf("seed %d, from %d to %d: got %v minutes (%t), want %v", seed, i, j, minutes, ok, want)
				}
			}
		}
	}
}

func TestBadExtractsAreRefused(t *testing.T) {
	m := grid(rand.New(rand.NewPCG(1, 1)), 4, 1, func(int, int, float64) {})
	whole, flipped := m.PBF(true), m.PBF(true)
	flipped[len(flipped)-30] ^= 0x10
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx  context.Context
		file []byte
		want error
	}{
		{t.Context(), whole[:len(whole)-1], errCut}, {t.Context(), append(m.PBF(true), 0, 0, 0, 9), errCut},
		{t.Context(), flipped, errDamaged}, {t.Context(), []byte("<?xml version"), errNoPBF}, {t.Context(), nil, errNoPBF},
		{ended, whole, context.Canceled},
	} {
		_, err := Find(c.ctx, bytes.NewReader(c.file), int64(len(c.file)), []Place{{}}, []Place{{}}, Options{Travel: "car"})
		if !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
	if err := checkSize(0, 1<<29); err == nil || !strings.Contains(err.Error(), "osmium extract") {
		t.Errorf("got %v for a continent", err)
	}
}

func FuzzFind(f *testing.F) {
	m := grid(rand.New(rand.NewPCG(1, 1)), 2, 1, func(int, int, float64) {})
	m.Way("highway=road access=destination", 1, m.node(2, 2, "barrier=gate"))
	m.Restriction("type=restriction restriction=no_u_turn", 1, 1, 1)
	f.Add(m.PBF(false))
	f.Fuzz(func(t *testing.T, file []byte) {
		places := []Place{at(0, 0), at(1, 1)}
		table, err := Find(t.Context(), bytes.NewReader(file), int64(len(file)), places, places, Options{Travel: "car"})
		if err != nil {
			return
		}
		if minutes, km, ok := table.Route(0, 1); ok && !(minutes >= 0 && km >= 0) {
			t.Errorf("got %v minutes and %v km", minutes, km)
		}
	})
}

func rowsOf(t testing.TB, name string) (rows [][]string) {
	data, err := os.ReadFile(testkit.Data(t, "roads", name))
	if err == nil {
		rows, err = csv.NewReader(bytes.NewReader(data)).ReadAll()
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func number(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

func liechtenstein(t testing.TB) (file []byte, ids [2][]string, places [2][]Place) {
	file, err := os.ReadFile(testkit.Data(t, "roads", "liechtenstein.osm.pbf"))
	if err != nil {
		t.Fatal(err)
	}
	for k, name := range []string{"liechtenstein-places.csv", "liechtenstein-sites.csv"} {
		for _, row := range rowsOf(t, name) {
			ids[k], places[k] = append(ids[k], row[0]), append(places[k], Place{number(row[2]), number(row[3])})
		}
	}
	return file, ids, places
}

func TestLiechtensteinLiesBetweenOSRMAndValhalla(t *testing.T) {
	file, ids, places := liechtenstein(t)
	table, rows, agree := find(t, file, places[0], places[1], Options{Travel: "car"}),
		rowsOf(t, "liechtenstein-reference.csv"), 0
	for _, row := range rows {
		between := func(x float64, a, b string, slack float64) bool {
			return x >= (1-slack)*min(number(a), number(b)) && x <= (1+slack)*max(number(a), number(b))
		}
		minutes, km, _ := table.Route(slices.Index(ids[0], row[0]), slices.Index(ids[1], row[1]))
		if between(60*minutes, row[2], row[4], 0.15) && between(1000*km, row[3], row[5], 0.05) {
			agree++
		}
	}
	if t.Logf("%d of %d pairs agree", agree, len(rows)); 100*agree < 85*len(rows) {
		t.Error("that is under 85%")
	}
}

func BenchmarkLiechtenstein(b *testing.B) {
	file, _, known := liechtenstein(b)
	rng, places := rand.New(rand.NewPCG(1, 1)), make([]Place, 2000)
	for k := range places {
		near := known[0][k%len(known[0])]
		places[k] = Place{near.Lon + 0.005*rng.NormFloat64(), near.Lat + 0.005*rng.NormFloat64()}
	}
	for b.Loop() {
		find(b, file, places[:1000], places[1000:], Options{Travel: "car"})
	}
}

// BenchmarkFiveMillionNodes takes the worst case, in which every node is a junction.
func BenchmarkFiveMillionNodes(b *testing.B) {
	const side, km = 2237, 0.1
	rng, places := rand.New(rand.NewPCG(1, 1)), make([]Place, 100_200)
	file := grid(rng, side, km, func(int, int, float64) {}).PBF(true)
	for k := range places {
		places[k] = at(side*km*rng.Float64(), side*km*rng.Float64())
	}
	debug.FreeOSMemory()
	peak, began, seen := uint64(0), time.Now(), ""
	for b.Loop() {
		find(b, file, places[200:], places[:200], Options{Travel: "car", Progress: func(task string, _ float64) {
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			if peak = max(peak, m.Sys-m.HeapReleased); task != seen {
				b.Logf("%s from %.0f s, with %d MB so far", task, time.Since(began).Seconds(), peak>>20)
				seen = task
			}
		}})
	}
	b.ReportMetric(float64(peak>>20), "MB")
}
