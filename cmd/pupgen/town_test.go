package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/roads"
	"github.com/pupgen/pupgen/internal/testkit"
)

var redraw = flag.Bool("redraw", false, "write examples/town anew")

// drawTown returns the files of a made-up town: a grid of streets, which a river with two bridges divides.
// Its visits follow the utility log(floor area) - minutes / 2.
func drawTown(t *testing.T) map[string]string {
	const columns, rows, river = 14, 10, 6
	at := func(x, y int) (lon, lat float64) { return float64(-30_000+6*x) / 1e3, float64(45_000+4*y) / 1e3 }
	rng := rand.New(rand.NewPCG(3, 0))
	var m testkit.StreetMap
	for k := range columns * rows {
		lon, lat := at(k%columns, k/columns)
		m.Node(lon, lat, "")
	}
	for k := range int64(columns * rows) {
		x, y := k%columns, k/columns
		if kind := map[bool]string{true: "primary", false: "residential"}[y == 1 || y == 8]; x+1 < columns &&
			(x != river || kind == "primary") {
			m.Way("highway="+kind, k+1, k+2)
		}
		if y+1 < rows {
			m.Way("highway="+map[bool]string{true: "secondary", false: "residential"}[x == 3 || x == 10], k+1, k+1+columns)
		}
	}
	shops := []struct {
		name, status string
		x, y, area   int
	}{
		{"Mill Lane", "existing", 2, 2, 600}, {"Old Market", "existing", 5, 5, 400}, {"Northgate", "existing", 3, 8, 1200},
		{"Bridge End", "existing", 8, 1, 900}, {"Ropewalk", "candidate", 8, 5, 800}, {"Eastfield", "candidate", 12, 4, 800},
		{"Kiln Hill", "candidate", 10, 8, 800}, {"West Green", "candidate", 0, 5, 800},
	}
	files := map[string]string{"town.osm.pbf": string(m.PBF(false)), "homes.csv": "name,lon,lat,demand,bank\n",
		"shops.csv": "name,lon,lat,status,floor_area\n", "visits.csv": "customer,site,visits\n"}
	var places []roads.Place
	for _, s := range shops {
		lon, lat := at(s.x, s.y)
		places = append(places, roads.Place{Lon: lon, Lat: lat})
		files["shops.csv"] += fmt.Sprintf("%s,%v,%v,%s,%d\n", s.name, lon, lat, s.status, s.area)
	}
	for k := range 35 {
		x, y := 2*(k%7)+rng.IntN(2), 2*(k/7)+rng.IntN(2)
		lon, lat := at(x, y)
		name, visits := fmt.Sprintf("Block %c%d", 'A'+k%7, 1+k/7), make([]int, 4)
		files["homes.csv"] += fmt.Sprintf("%s,%v,%v,%d,%s\n", name, lon, lat, 10*(20+rng.IntN(60)),
			map[bool]string{true: "west", false: "east"}[x <= river])
		extract := strings.NewReader(files["town.osm.pbf"])
		table, err := roads.Find(t.Context(), extract, extract.Size(), []roads.Place{{Lon: lon, Lat: lat}}, places,
			roads.Options{Travel: "car"})
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			best, most := 0, math.Inf(-1)
			for j, s := range shops[:len(visits)] {
				minutes, _, _ := table.Route(0, j)
				if utility := -minutes/2 + math.Log(float64(s.area)) - math.Log(rng.ExpFloat64()); utility > most {
					best, most = j, utility
				}
			}
			visits[best]++
		}
		for j, n := range visits {
			if n > 0 {
				files["visits.csv"] += fmt.Sprintf("%s,%s,%d\n", name, shops[j].name, n)
			}
		}
	}
	return files
}

func TestTheExampleTownIsAsDrawn(t *testing.T) {
	for name, want := range drawTown(t) {
		path := filepath.Join("../../examples/town", name)
		if *redraw {
			if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		} else if string(contentOf(t, path)) != want {
			t.Errorf("%s differs; go test -run Town -redraw writes it anew", path)
		}
	}
}
