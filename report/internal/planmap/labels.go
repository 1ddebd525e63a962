package planmap

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
)

// maxLabelled is the most sites, or customers, that all get their names on the map.
const maxLabelled = 60

// A Layer has a panel's markers and names at one size. There is one for a wide screen
// and one for a phone, and the style sheet shows the one that can be read.
//
// Every open site has a numbered marker, which steps aside if its place is taken. Where that would bury
// the map, only some have one, and the others are dots. A
// name is written whole or not at all; the tables have it by the number.
type Layer struct {
	Class   string
	Zoom    float64 // drawing units to a pixel
	Markers []Marker
	Labels  []Label
}

// A Marker is drawn around the origin, at a radius of 10, and then scaled and moved.
type Marker struct {
	Site
	pup.Point
	Scale float64
	State string
	Foot  *pup.Point // where the site really is, if the marker had to step aside
}

// A Label is a name on the map.
type Label struct {
	Class  string
	Size   float64
	Anchor string // which end of the text X is, as SVG names it
	X      float64
	Lines  []Line
	site   int // whose name it is, or -1
}

// A Line is a line of a label, by its middle.
type Line struct {
	Y    float64
	Text string
}

// addLayers places each site once, so that it is at the same spot in both panels.
func (m *Map) addLayers(project projection, sites []Site, views []View) {
	for _, layer := range []Layer{{Class: "roomy", Zoom: 1}, {Class: "tight", Zoom: 0.88 * m.Width / phoneWidth}} {
		l := labeller{frame: box{1, 1, m.Width - 1, m.Height - 1}, zoom: layer.Zoom}
		if m.Ruler != nil {
			l.taken = []box{{0, m.Height - 30*l.zoom, max(m.Ruler.Length+20, 100*l.zoom), m.Height}}
		}
		last := m.Panels[len(m.Panels)-1]
		dots := slices.Clone(last.Unserved)
		for _, g := range last.Groups {
			dots = append(dots, g.Dots...)
		}
		for _, dot := range dots {
			l.dots = append(l.dots, around(dot.Point, dot.Radius))
		}
		markers := l.placeMarkers(project, sites)
		l.nameSites(markers)
		if layer.Zoom == 1 {
			l.nameOthers(m, project, views)
		}
		for k, view := range views {
			m.Panels[k].Layers = append(m.Panels[k].Layers, layer.showing(view, markers, l.labels, k == len(views)-1))
		}
	}
}

func (layer Layer) showing(view View, markers []Marker, labels []Label, last bool) Layer {
	for j, marker := range slices.Backward(markers) { // the first end up on top
		if marker.State = view.States[j]; marker.State != "" && marker.Location != nil {
			layer.Markers = append(layer.Markers, marker)
		}
	}
	slices.SortStableFunc(layer.Markers, func(a, b Marker) int { return cmp.Compare(a.Scale, b.Scale) })
	for _, label := range labels {
		if label.site >= 0 {
			label.Class = view.States[label.site] + " " + markers[label.site].Color
		}
		if label.site < 0 && last || label.site >= 0 && view.States[label.site] != "" {
			layer.Labels = append(layer.Labels, label)
		}
	}
	return layer
}

// A labeller finds room for markers and names, first come first served.
type labeller struct {
	frame  box
	zoom   float64
	taken  []box // markers, the ruler and labels: never covered
	dots   []box // customers: covered only for want of a better place
	labels []Label
}

func (l *labeller) free(b box) bool {
	return l.frame.holds(b) && !slices.ContainsFunc(l.taken, b.overlaps)
}

// reach is the radius that a marker takes up, with its ring, at a scale of 1.
const reach = 12.5

func (l *labeller) placeMarkers(project projection, sites []Site) []Marker {
	// Markers shrink until they cover no more than this share of the map.
	const cover = 0.22
	scale := min(l.zoom, math.Sqrt(cover*l.frame.width()*l.frame.height()/float64(len(sites)))/(2*reach))
	if smallest := 0.85; scale < smallest*l.zoom {
		return l.placeSome(project, sites)
	}
	markers := make([]Marker, len(sites))
	for j, site := range sites {
		if markers[j] = (Marker{Site: site, Scale: scale}); site.Location == nil {
			continue
		}
		foot := project.at(*site.Location)
		at := l.roomNear(foot, reach*scale)
		if markers[j].Point = at; at != foot {
			markers[j].Foot = &foot
		}
		l.taken = append(l.taken, around(at, reach*scale))
	}
	return markers
}

// placeSome leaves every site where it is. Those that open or close have the first claim to a number.
func (l *labeller) placeSome(project projection, sites []Site) []Marker {
	const cover, dot = 0.07, 0.38
	markers, left := make([]Marker, len(sites)), cover*l.frame.width()*l.frame.height()
	for _, changes := range []bool{true, false} {
		for j, site := range sites {
			if changes != (site.Role == "new" || site.Role == "closed") {
				continue
			} else if markers[j] = (Marker{Site: site, Scale: l.zoom}); site.Location == nil {
				continue
			}
			markers[j].Point = project.at(*site.Location)
			if b := around(markers[j].Point, reach*l.zoom); left > 0 && l.free(b) {
				l.taken, left = append(l.taken, b), left-b.width()*b.height()
			} else {
				markers[j].Number, markers[j].Scale = 0, dot*l.zoom
			}
		}
	}
	return markers
}

// roomNear tries ever wider rings around the point. It returns the point if all are full.
func (l *labeller) roomNear(p pup.Point, radius float64) pup.Point {
	if l.free(around(p, 0.85*radius)) {
		return p
	}
	for distance := radius; distance < l.frame.width(); distance += radius {
		steps := math.Round(2 * math.Pi * distance / radius)
		for k := range int(steps) {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / steps)
			if at := (pup.Point{X: p.X + distance*sin, Y: p.Y - distance*cos}); l.free(around(at, radius)) {
				return at
			}
		}
	}
	return p
}

// nameSites names the first sites, as many as the map bears.
func (l *labeller) nameSites(markers []Marker) {
	// Names may cover this share of the map.
	const cover = 0.09
	room := cover * l.frame.width() * l.frame.height()
	for j, m := range markers[:min(len(markers), maxLabelled)] {
		if m.Location != nil && m.Number != 0 && (len(markers) <= maxLabelled || m.Role == "new") {
			room -= l.place(Dot{m.Point, reach * m.Scale, m.ID}, Label{Size: 12.5 * l.zoom, site: j}, room, true)
		}
	}
}

// nameOthers names the unserved and, where one panel has few of them, the
// candidates and the other customers.
func (l *labeller) nameOthers(m *Map, project projection, views []View) {
	const fewUnserved = 12
	solo, view := len(views) == 1, views[len(views)-1]
	name := func(dot Dot, class string, mayCover bool) {
		l.place(dot, Label{Class: class, Size: 11, site: -1}, math.Inf(1), mayCover)
	}
	if unserved := m.Panels[len(m.Panels)-1].Unserved; len(unserved) <= fewUnserved {
		for _, dot := range unserved {
			name(dot, "stranded", true)
		}
	}
	visits := slices.DeleteFunc(slices.Clone(view.Visits), func(v Visit) bool { return v.Occasional })
	if !solo || len(visits) > maxLabelled {
		return
	}
	for _, dot := range m.Candidates {
		l.taken = append(l.taken, around(dot.Point, dot.Radius))
	}
	for _, dot := range m.Candidates[:min(len(m.Candidates), maxLabelled)] {
		name(dot, "candidate", false)
	}
	for _, v := range visits {
		if v.Location != nil && v.Site != pup.Unserved {
			name(Dot{project.at(*v.Location), 8, v.ID}, "customer", false)
		}
	}
}

// sides are the directions from a mark in which its label may lie, best first.
var sides = []pup.Point{{X: 1}, {X: -1}, {Y: -1}, {Y: 1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: -1}, {X: -1, Y: 1}}

// place puts the dot's title on the free side where it covers the fewest customers,
// if it takes no more than the room. It returns the area taken.
func (l *labeller) place(at Dot, label Label, room float64, mayCover bool) float64 {
	const letterWidth, lineHeight = 0.66, 1.2 // generous means, as shares of the size
	lines, letters := wrapped(at.Title)
	width, height := float64(letters)*letterWidth*label.Size, float64(len(lines))*lineHeight*label.Size
	if lines == nil || width*height > room {
		return 0
	}
	var best box
	fewest := math.MaxInt
	for _, side := range sides {
		gap := at.Radius + 1.5*l.zoom
		x, y := at.X+side.X*gap, at.Y+side.Y*gap
		b := box{x + (side.X-1)*width/2, y + (side.Y-1)*height/2, x + (side.X+1)*width/2, y + (side.Y+1)*height/2}
		if !l.free(b) {
			continue
		}
		// A name at a corner is less plainly the dot's, and must be well worth it.
		covered := l.covered(b)
		if harm := covered + (2*covered+2)*int(math.Abs(side.X*side.Y)); harm < fewest && (covered == 0 || mayCover) {
			best, fewest, label.X, label.Anchor = b, harm, x, [...]string{"end", "middle", "start"}[int(side.X)+1]
		}
	}
	if fewest == math.MaxInt {
		return 0
	}
	for k, text := range lines {
		label.Lines = append(label.Lines, Line{best.top + (float64(k)+0.5)*lineHeight*label.Size, text})
	}
	l.labels, l.taken = append(l.labels, label), append(l.taken, best)
	return width * height
}

func (l *labeller) covered(b box) (dots int) {
	for _, dot := range l.dots {
		if b.overlaps(dot) {
			dots++
		}
	}
	return dots
}

// wrapped returns a name on one line or two, and the width of the longer. It returns
// nil if two are too few.
func wrapped(name string) (lines []string, width int) {
	const oneLine, longest = 18, 26
	words := strings.Fields(name)
	lines = []string{strings.Join(words, " ")}
	width = texttable.Width(lines[0])
	for k, whole := 1, width; k < len(words) && whole > oneLine; k++ {
		first, second := strings.Join(words[:k], " "), strings.Join(words[k:], " ")
		if w := max(texttable.Width(first), texttable.Width(second)); w < width {
			lines, width = []string{first, second}, w
		}
	}
	if width > longest {
		return nil, 0
	}
	return lines, width
}
