package sweep

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pupgen/pupgen/internal/figure"
	"github.com/pupgen/pupgen/solve"
)

const (
	markRadius = 3    // points
	maxTicks   = 16   // labels that fit along the P axis
	headroom   = 0.25 // of the curves' height, kept free for the legend
	flat       = 1e-9 // costs this close, relative to their size, would get equal labels
)

// A curve is one of the two costs as a function of P.
type curve struct {
	name           string
	dashes         []vg.Length // with the marks, they tell the curves apart in grey print
	proven, hollow draw.GlyphDrawer
	at             func(Point) (cost float64, status solve.Status)
}

var curves = []curve{
	{"optimum", nil, draw.CircleGlyph{}, draw.RingGlyph{},
		func(p Point) (float64, solve.Status) { return p.Best.Objective, p.Best.Status }},
	{"real cost of the plan that ignores preferences", []vg.Length{5, 3}, draw.BoxGlyph{}, draw.SquareGlyph{},
		func(p Point) (float64, solve.Status) { return p.IgnoringCost, p.Ignoring.Status }},
}

// Plot draws the optimum and the real cost of ignoring preferences against P,
// in the format "svg" or "png". A plan without a proof gets a hollow mark, and
// a P without a plan gets none. With opening costs, the cheapest P is ringed.
func Plot(w io.Writer, points []Point, format string) error {
	points = slices.SortedFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(a.P, b.P) })
	p := figure.New("Cost with and without regard for preferences", "open sites (P)", "total cost")
	noun := termsOf(points).Noun
	if noun != "cost" {
		p.Title.Text, p.Y.Label.Text = "The "+noun+" with and without regard for preferences", noun
	}
	for k, c := range slices.Backward(curves) { // the optimum ends up on top
		c.name = strings.Replace(c.name, "cost", noun, 1)
		if err := c.add(p, k, points); err != nil {
			return err
		}
	}
	if err := addMarks(p, points); err != nil {
		return err
	}
	if slices.ContainsFunc(points, func(p Point) bool { return p.Best.Plan != nil && !p.Settled() }) {
		p.Legend.Add("hollow: best plan found, not proven", &plotter.Scatter{})
	}
	p.Legend.Top, p.Legend.Padding = true, 2
	if len(points) > 0 {
		p.X.Min, p.X.Max = float64(points[0].P)-0.5, float64(points[len(points)-1].P)+0.5
	}
	if span := p.Y.Max - p.Y.Min; span >= 0 {
		if size := math.Abs(p.Y.Max); span <= flat*size {
			span = cmp.Or(size, 1)
		}
		room := headroom
		if cheapest(points) >= 0 || slices.ContainsFunc(points, func(p Point) bool { return p.IgnoringOverloads != nil }) {
			room *= 2 // the legend has up to five lines, and the curves rise toward it
		}
		p.Y.Min, p.Y.Max = p.Y.Min-span*headroom/5, p.Y.Max+span*room
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(wholeTicks), plot.TickerFunc(figure.RoundTicks)
	return figure.Write(w, p, format)
}

// add draws the curve in the k-th colour.
func (c curve) add(p *plot.Plot, k int, points []Point) error {
	var xys plotter.XYs
	var shapes []draw.GlyphDrawer
	for _, point := range points {
		cost, status := c.at(point)
		if math.IsInf(cost, 1) {
			continue
		}
		switch status {
		case solve.Optimal:
			shapes = append(shapes, c.proven)
		case solve.Feasible:
			shapes = append(shapes, c.hollow)
		default:
			continue
		}
		xys = append(xys, plotter.XY{X: float64(point.P), Y: cost})
	}
	if len(xys) == 0 && k > 0 {
		return nil // no entry in the legend either
	}
	line, marks, err := plotter.NewLinePoints(xys)
	if err != nil {
		return err
	}
	line.LineStyle = draw.LineStyle{Color: figure.Color(k), Width: 1.5, Dashes: c.dashes}
	marks.GlyphStyle = draw.GlyphStyle{Color: figure.Color(k), Radius: markRadius, Shape: c.proven}
	marks.GlyphStyleFunc = func(i int) draw.GlyphStyle {
		return draw.GlyphStyle{Color: figure.Color(k), Radius: markRadius, Shape: shapes[i]}
	}
	p.Add(line, marks)
	p.Legend.Add(c.name, line, marks)
	return nil
}

// addMarks rings the cheapest plan, and crosses the P at which the plan that
// ignores preferences overloads a site, at the cost that it promises.
func addMarks(p *plot.Plot, points []Point) error {
	add := func(name string, xys plotter.XYs, style draw.GlyphStyle) error {
		marks, err := plotter.NewScatter(xys)
		if err == nil && len(xys) > 0 {
			marks.GlyphStyle = style
			p.Add(marks)
			p.Legend.Add(name, marks)
		}
		return err
	}
	var overloaded plotter.XYs
	for _, point := range points {
		if point.IgnoringOverloads != nil {
			overloaded = append(overloaded, plotter.XY{X: float64(point.P), Y: point.Ignoring.Objective})
		}
	}
	err := add("ignoring preferences overloads a site (promised "+termsOf(points).Noun+")", overloaded,
		draw.GlyphStyle{Color: figure.Color(1), Radius: markRadius + 1, Shape: draw.CrossGlyph{}})
	k := cheapest(points)
	if err != nil || k < 0 {
		return err
	}
	best := points[k]
	return add(fmt.Sprintf("%s: P = %d", cheapestWords(points, best.Best.Objective), best.P), plotter.XYs{{X: float64(best.P), Y: best.Best.Objective}},
		draw.GlyphStyle{Color: color.Black, Radius: 2 * markRadius, Shape: draw.RingGlyph{}})
}

// wholeTicks labels whole numbers only.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	step := max(1, figure.RoundStep((high-low)/maxTicks))
	for x := math.Ceil(low/step) * step; x <= high; x += step {
		ticks = append(ticks, plot.Tick{Value: x, Label: strconv.Itoa(int(x))})
	}
	return ticks
}
