package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	plots "github.com/pupgen/pupgen/internal/figure"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
)

// A reachChart shows the share of the demand that is served within each distance.
// Positions are in percent of the plot, from its top left corner.
type reachChart struct {
	Heading, Axis string
	Curves        []curve
	Ticks, Marks  []tick
	Table         *grid
}

type curve struct{ Class, Name, Points string }

type tick struct {
	At   float64
	Text string
}

// reachChart returns nil if there are no distances to show.
func (a *account) reachChart(names []string) *reachChart {
	// A few very long trips would squeeze all others to the left.
	const shown, samples, wantedTicks = 0.995, 400, 9
	summaries, far := a.summaries, 0.0
	for _, s := range summaries {
		reach := s.LongestDistance
		for k := 0; k < samples && s.Within(0.95*reach) >= shown*s.Served; k++ {
			reach *= 0.95
		}
		if isFinite(reach) {
			far = max(far, reach)
		}
	}
	if !(far > 0) {
		return nil
	}
	step := plots.RoundStep(far / wantedTicks)
	steps := math.Ceil(far / step)
	far = steps * step
	c := &reachChart{Heading: "Share of " + a.whole() + " served within each distance", Axis: "Distance" + unitNote(a.DistanceUnit)}
	var distances []float64
	for k := range int(steps) + 1 {
		d, _ := strconv.ParseFloat(readable.Cost(float64(k)*step), 64)
		c.Ticks, distances = append(c.Ticks, tick{100 * d / far, texttable.Round(1, []float64{step}).Grouped(d)}), append(distances, d)
	}
	for _, d := range a.Within {
		if d <= far {
			c.Marks = append(c.Marks, tick{At: 100 * d / far})
		}
	}
	for n, s := range summaries {
		points := []byte("0,100")
		for k := range samples + 1 {
			points = fmt.Appendf(points, " %.2f,%.2f", 100*float64(k)/samples, 100-100*s.Within(far*float64(k)/samples))
		}
		c.Curves = append(c.Curves, curve{map[bool]string{true: "today", false: "plan"}[s == a.today], names[n], string(points)})
	}
	rows := [][]string{slices.Concat([]string{"within"}, names)}
	for _, d := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(distances[1:], a.Within)))) {
		rows = append(rows, slices.Concat([]string{withUnit(readable.Cost(d), a.DistanceUnit)}, a.within(d).texts(grouped)))
	}
	c.Table = newGrid(1, rows)
	return c
}
