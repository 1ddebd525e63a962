package planmap

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
)

func TestProjectionKeepsShapes(t *testing.T) {
	// At 60° north, two degrees east are as long as one degree north.
	for name, places := range map[string][]pup.Point{
		"plain":     {{X: 10, Y: 59.5}, {X: 12, Y: 60.5}},
		"0 to 360":  {{X: 359, Y: 59.5}, {X: 1, Y: 60.5}},
		"mixed":     {{X: -171, Y: 59.5}, {X: 191, Y: 60.5}},
		"date line": {{X: 179, Y: 59.5}, {X: -179, Y: 60.5}},
	} {
		p := newProjection(places, true, soloWidth, soloHeight)
		southWest, northEast := p.at(places[0]), p.at(places[1])
		right, up := northEast.X-southWest.X, southWest.Y-northEast.Y
		if ruler := p.frame("").ruler(); up < 100 || math.Abs(right-up) > 1e-6 || ruler.Text != "10 km" ||
			math.Abs(ruler.Length/up-10/111.2) > 1e-3 {
			t.Errorf("%s: %v to the right and %v up, with the ruler %v", name, right, up, ruler)
		}
	}
}

func TestNoNumberHidesAnother(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 12, 150, 600} {
		g, view := Ground{Places: []pup.Point{{}, {X: 100, Y: 70}}}, View{Visits: []Visit{{Site: pup.Unserved}}}
		var sites []Site
		for j := range n { // half of them share one place
			at := pup.Point{X: 100 * r.Float64() * float64(j%2), Y: 70 * r.Float64() * float64(j%2)}
			sites, view.States = append(sites, Site{Place: Place{"Site " + strconv.Itoa(j), &at}, Number: j + 1}),
				append(view.States, "open")
		}
		m := Draw(g, sites, []View{view, view})
		for _, layer := range m.Panels[1].Layers {
			if len(layer.Markers) != n {
				t.Fatalf("%d of %d sites have a marker", len(layer.Markers), n)
			}
			for k, a := range layer.Markers {
				for _, b := range layer.Markers[:k] {
					if b.Number > 0 && (a.Number == 0 || b.Scale < 0.85*layer.Zoom) {
						t.Fatalf("of %d markers, a number lies under a dot or is too small", n)
					} else if b.Number > 0 && around(a.Point, 10*a.Scale).overlaps(around(b.Point, 10*b.Scale)) {
						t.Fatalf("of %d markers, %v overlaps %v", n, a.Point, b.Point)
					}
				}
			}
		}
	}
}

func TestBackdrop(t *testing.T) {
	const square = "[[0,0],[10,0],[10,10],[0,10],[0,0]]"
	places := []pup.Point{{X: 1, Y: 1}, {X: 9, Y: 9}}
	for text, want := range map[string]string{ // the rings and lines drawn, or the error
		`{"type":"Polygon","coordinates":[` + square + `,[[4,4,7],[5,4,7],[5,5,7],[4,4,7]]]}`:                                      "2 0",
		`{"type":"Feature","id":1.5,"geometry":{"type":"MultiPolygon","coordinates":[[` + square + `],[]]}}`:                       "1 0",
		`{"features":[{"geometry":null},{"geometry":{"geometries":[{"type":"MultiLineString","coordinates":[` + square + `]}]}}]}`: "0 1",
		`{"type":"LineString","coordinates":[[-900,5],[-800,5],[800,5],[900,5]]}`:                                                  "0 1",
		`{"type":"LineString","coordinates":[[500000,5000000],[500100,5000100]]}`:                                                  "0 0",
		`{"type":"Point","coordinates":[1,2]}`:                                                                                     "no polygon and no line",
		`{"type":"Polygon","coordinates":` + square + `}`:                                                                          "not lists of numbers",
		`{"type":"LineString","coordinates":[[1],[2]]}`:                                                                            "expected two numbers",
		`{"type":"LineString","coordinates":[[1,null],[2,2]]}`:                                                                     "position 1 of a LineString",
		`id,x,y`: "expected GeoJSON",
	} {
		b, err := ParseBackdrop([]byte(text))
		if err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", text, err, want)
			}
			continue
		}
		areas, lines := b.paths(newProjection(places, false, soloWidth, soloHeight))
		if got := strconv.Itoa(strings.Count(areas, "M")) + " " + strconv.Itoa(strings.Count(lines, "M")); got != want || b.Meets(places, false) != (want != "0 0") {
			t.Errorf("%s: drew %q and %q", text, areas, lines)
		}
	}
}

// By the nonzero rule, a point is filled if the rings around it do not cancel out.
func TestNestedPolygonsAreFilledAndHolesAreNot(t *testing.T) {
	b, err := ParseBackdrop([]byte(`{"type":"MultiPolygon","coordinates":[
		[[[0,0],[0,9],[9,9],[9,0],[0,0]], [[6,6],[6,8],[8,8],[6,6]]], [[[1,1],[4,1],[4,4],[1,1]]]]}`))
	if err != nil {
		t.Fatal(err)
	}
	turnsLeft := func(r []pup.Point) bool { return (r[1].X-r[0].X)*(r[2].Y-r[0].Y) > (r[2].X-r[0].X)*(r[1].Y-r[0].Y) }
	if outer, hole, inner := turnsLeft(b.areas[0][0]), turnsLeft(b.areas[0][1]),
		turnsLeft(b.areas[1][0]); outer != inner ||
		outer == hole {
		t.Errorf("the rings turn left: %v, %v and %v", outer, hole, inner)
	}
}

func TestABackdropCrossesTheDateLine(t *testing.T) {
	project := newProjection([]pup.Point{{X: 178, Y: -18}, {X: -178, Y: -16}}, true, soloWidth, soloHeight)
	var got, want path
	got.trace(project, []pup.Point{{X: 177, Y: -17}, {X: -179, Y: -17}}, 1)
	want.to('M', project.at(pup.Point{X: 177, Y: -17}))
	want.to('L', project.at(pup.Point{X: 181, Y: -17}))
	if string(got) != string(want) || !strings.HasPrefix(string(got), "M-") {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAHugeBackdropIsThinned(t *testing.T) {
	r, b := rand.New(rand.NewPCG(1, 1)), &Backdrop{}
	for range 3000 {
		line := []pup.Point{{X: 100 * r.Float64(), Y: 100 * r.Float64()}}
		for k := range 100 {
			line = append(line, pup.Point{X: line[k].X + 0.3*r.Float64(), Y: line[k].Y + 0.2*r.NormFloat64()})
		}
		b.lines = append(b.lines, line)
	}
	if _, lines := b.paths(newProjection([]pup.Point{{}, {X: 100, Y: 100}}, false, soloWidth, soloHeight)); len(lines) > 1<<20 || strings.Count(lines, "M") != len(b.lines) {
		t.Errorf("%d lines take %d bytes", strings.Count(lines, "M"), len(lines))
	}
}
