// Package planmap lays out the report's map: one panel, or two that show the same
// ground. It gives positions and SVG path data, which templates/report-map.html draws.
//
// A drawing unit is a pixel on a wide screen.
package planmap

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup"
)

// A panel's size. At the greatest height it still shares a printed page with the answer.
const (
	soloWidth, soloHeight = 900, 620
	pairWidth, pairHeight = 540, 600
	leastHeight           = 300
	phoneWidth            = 328 // at which a panel is shown on a phone, or in print beside another
)

// Beyond so many, a map leaves things out that would only hide others or slow the page.
const (
	maxLines      = 1500   // customers who are joined to their sites
	maxTitled     = 10_000 // customers who get a tooltip
	maxCandidates = 400    // sites that are never open
)

// colors is the number of classes c0, c1, ... in the style sheet.
const colors = 10

// A Site is open in at least one panel.
type Site struct {
	Place
	Number int    // in its marker and in the tables
	Role   string // a class of the style sheet
	Color  string // another
}

// A Place is something with a name and, unless nil, a location.
type Place struct {
	ID       string
	Location *pup.Point
}

// A Visit is a customer's way to a site in one panel.
type Visit struct {
	Place
	Site       int     // an index into the sites, or [pup.Unserved]
	Weight     float64 // 1 for a mean customer
	Class      string  // of its dot
	Occasional bool    // another of the customer's visits is likelier, and has the dot
}

// A View is what one panel shows.
type View struct {
	Name   string
	States []string // for each site: "" to leave it out, or else its classes, such as "open"
	Visits []Visit
}

// A Frame is the size and the scale of a panel, which the page's script draws in too.
type Frame struct {
	Width   float64 `json:"width"`
	Height  float64 `json:"height"`
	Unit    string  `json:"unit"`
	PerUnit float64 `json:"perUnit"` // in drawing units; 0 if the map has no scale
}

// A Map is ready to draw.
type Map struct {
	Frame
	At           func(pup.Point) pup.Point // where a place is drawn
	Panels       []Panel
	Candidates   []Dot // in the last panel
	Areas, Lines string
	Ruler        *Ruler
	LineOpacity  float64
	Crowded      bool // the dots are too small for an outline
}

// A Panel shows one set of open sites.
type Panel struct {
	Name     string
	Groups   []Group
	Unserved []Dot
	Crosses  string // the unserved as path data, where they are too many for tooltips
	Layers   []Layer
}

// A Group is customers who are drawn alike.
type Group struct {
	Class             string
	Dots              []Dot
	Specks            []Specks // in place of Dots, where they are too many for tooltips
	Lines, Occasional string
}

// A Dot is a place with its tooltip.
type Dot struct {
	pup.Point
	Radius float64
	Title  string
}

// Specks are dots of one size, as the ends of lines without length.
type Specks struct {
	Width float64
	Path  string
}

// Colors returns a class for each place, which may be nil. When the colours run out, a place takes the one whose
// nearest other use is farthest away.
func Colors(places []*pup.Point) []string {
	const lookBack = 2000
	given, classes := make([]int, len(places)), make([]string, len(places))
	for j, here := range places {
		if given[j] = j % colors; j >= colors && here != nil {
			nearest := slices.Repeat([]float64{math.Inf(1)}, colors)
			for other := max(0, j-lookBack); other < j; other++ {
				if there := places[other]; there != nil {
					dx, dy := here.X-there.X, here.Y-there.Y
					nearest[given[other]] = min(nearest[given[other]], dx*dx+dy*dy)
				}
			}
			given[j] = slices.Index(nearest, slices.Max(nearest))
		}
		classes[j] = "c" + strconv.Itoa(given[j])
	}
	return classes
}

// A Ground is what the panels have in common.
type Ground struct {
	Places     []pup.Point // all that the frame must hold; at least one
	Geographic bool
	Unit       string    // of a plane's coordinates, if it is known
	Backdrop   *Backdrop // may be nil
	Candidates []Place   // the sites that are never open
}

// Draw lays out one or two views.
func Draw(g Ground, sites []Site, views []View) *Map {
	width, height := float64(soloWidth), float64(soloHeight)
	if len(views) > 1 {
		width, height = pairWidth, pairHeight
	}
	project := newProjection(g.Places, g.Geographic, width, height)
	if corners := g.Backdrop.cornersNear(project); corners != nil {
		project = newProjection(slices.Concat(g.Places, corners), g.Geographic, width, height)
	}
	m := &Map{Frame: project.frame(g.Unit), At: project.at}
	m.Ruler = m.ruler()
	m.Areas, m.Lines = g.Backdrop.paths(project)
	for _, c := range g.Candidates {
		if c.Location != nil && len(g.Candidates) <= maxCandidates {
			m.Candidates = append(m.Candidates, Dot{project.at(*c.Location), 3, c.ID})
		}
	}
	last := views[len(views)-1]
	n := float64(len(last.Visits))
	typical := min(5.5, max(0.9, 0.075*math.Sqrt(m.Width*m.Height/n)*math.Pow(n/40, 0.2)))
	m.LineOpacity, m.Crowded = min(0.55, max(0.14, 6/math.Sqrt(n))), typical < 2.6
	for _, view := range views {
		m.Panels = append(m.Panels, newPanel(project, sites, view, typical))
	}
	m.addLayers(project, sites, views)
	return m
}

func newPanel(project projection, sites []Site, view View, typical float64) Panel {
	// A dot's area follows the demand within these multiples of a mean customer's,
	// so that none vanishes and none hides its neighbours.
	const leastArea, mostArea = 0.35, 4
	panel := Panel{Name: view.Name}
	type drawing struct {
		dots              []Dot
		lines, occasional path
	}
	drawings := map[string]*drawing{}
	for _, v := range view.Visits {
		if v.Location == nil || v.Occasional && v.Site == pup.Unserved {
			continue
		}
		dot := Dot{project.at(*v.Location), typical * math.Sqrt(min(mostArea, max(leastArea, v.Weight))), v.ID}
		if v.Site == pup.Unserved {
			dot.Radius = min(max(dot.Radius, typical, 1.6), 5) // a cross needs more room than a dot
			panel.Unserved = append(panel.Unserved, dot)
			continue
		}
		site := sites[v.Site]
		class := site.Color + " " + v.Class
		if drawings[class] == nil {
			drawings[class], panel.Groups = &drawing{}, append(panel.Groups, Group{Class: class})
		}
		d, line := drawings[class], &drawings[class].occasional
		if !v.Occasional {
			dot.Title += " → " + site.ID
			d.dots, line = append(d.dots, dot), &d.lines
		}
		if site.Location != nil && len(view.Visits) <= maxLines {
			line.to('M', dot.Point)
			line.to('L', project.at(*site.Location))
		}
	}
	for k, g := range panel.Groups {
		d := drawings[g.Class]
		if g.Dots, g.Lines, g.Occasional = d.dots, string(d.lines), string(d.occasional); len(view.Visits) > maxTitled {
			g.Dots, g.Specks = nil, specks(d.dots)
		}
		panel.Groups[k] = g
	}
	if len(view.Visits) > maxTitled {
		var crosses strings.Builder
		for _, dot := range panel.Unserved {
			crosses.WriteString(dot.Cross())
		}
		panel.Crosses, panel.Unserved = crosses.String(), nil
	}
	// The customers who keep their site lie beneath those who move.
	slices.SortStableFunc(panel.Groups, func(a, b Group) int { return cmp.Compare(b.staying(), a.staying()) })
	return panel
}

// Stays is the class of a customer who keeps its site.
const Stays = "stays"

func (g Group) staying() int { return strings.Count(g.Class, Stays) }

// specks draws the dots in a few sizes, and only one on each drawing unit, so that
// the page's size has a limit.
func specks(dots []Dot) []Specks {
	var sizes []Specks
	var paths []path
	drawn := map[[3]float64]bool{}
	for _, dot := range dots {
		width := max(1, math.Round(2*dot.Radius))
		if spot := [3]float64{math.Round(dot.X), math.Round(dot.Y), width}; !drawn[spot] {
			drawn[spot] = true
			k := slices.IndexFunc(sizes, func(s Specks) bool { return s.Width == width })
			if k < 0 {
				k, sizes, paths = len(sizes), append(sizes, Specks{Width: width}), append(paths, nil)
			}
			paths[k].to('M', dot.Point)
			paths[k] = append(paths[k], "h0"...)
		}
	}
	for k := range sizes {
		sizes[k].Path = string(paths[k])
	}
	return sizes
}

// Cross returns the path data of an ✕ over the dot.
func (d Dot) Cross() string {
	var p path
	b := around(d.Point, d.Radius)
	p.to('M', pup.Point{X: b.left, Y: b.top})
	p.to('L', pup.Point{X: b.right, Y: b.bottom})
	p.to('M', pup.Point{X: b.right, Y: b.top})
	p.to('L', pup.Point{X: b.left, Y: b.bottom})
	return string(p)
}

// A path is SVG path data.
type path []byte

func (p *path) to(command byte, at pup.Point) {
	*p = strconv.AppendFloat(append(*p, command), math.Round(10*at.X)/10, 'f', -1, 64)
	*p = strconv.AppendFloat(append(*p, ' '), math.Round(10*at.Y)/10, 'f', -1, 64)
}
