package bench

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pupgen/pupgen/internal/figure"
)

var errNoRuns = errors.New("there are no runs to draw")

// DrawSolved draws the share of its instances that each method solves within a
// time, in the format "svg" or "png".
func (s *Summary) DrawSolved(w io.Writer, format string) error {
	if len(s.instances) == 0 {
		return errNoRuns
	}
	p := figure.New("Instances solved against time", "seconds", "instances solved (%)")
	end := s.timeAxis(&p.X)
	return s.drawCurves(w, p, format, end, func(c series) (logarithms []float64, runs int) {
		for _, r := range c.runs {
			if r.solved() {
				logarithms = append(logarithms, math.Log10(r.seconds()))
			}
		}
		return logarithms, len(c.runs)
	})
}

// DrawProfile draws the performance profile of Dolan and Moré, in the format "svg" or "png":
// the share of the instances that each method solves within a factor of the fastest method's time.
// It covers the instances that every method has run.
func (s *Summary) DrawProfile(w io.Writer, format string) error {
	if len(s.instances) == 0 {
		return errNoRuns
	}
	p := figure.New("Performance profile", "times as long as the fastest method", "instances solved (%)")
	most := 0.0
	for _, c := range s.series {
		logarithms, _ := s.logRatios(c)
		most = slices.Max(append(logarithms, most))
	}
	p.X.Min, p.X.Max = 0, max(1.05*most, 1)
	markPowers(&p.X)
	return s.drawCurves(w, p, format, p.X.Max, s.logRatios)
}

// logRatios returns, for each shared instance that the series solves, the logarithm of its time over the fastest.
func (s *Summary) logRatios(c series) (logarithms []float64, runs int) {
	shared := s.shared()
	for _, r := range c.on(shared) {
		fastest := r.seconds()
		for _, other := range s.series {
			if rival := other.runs[r.Instance.key()]; rival.solved() {
				fastest = min(fastest, rival.seconds())
			}
		}
		if r.solved() {
			logarithms = append(logarithms, math.Log10(r.seconds()/fastest))
		}
	}
	return logarithms, len(shared)
}

// drawCurves draws for each series a curve that ends at end, and steps up by one of its runs at each of the
// given places.
func (s *Summary) drawCurves(w io.Writer, p *plot.Plot, format string, end float64,
	steps func(series) ([]float64, int)) error {
	for k, c := range s.series {
		places, runs := steps(c)
		line, err := plotter.NewLine(stepCurve(places, runs, p.X.Min, end))
		if err != nil {
			return err
		}
		line.StepStyle, line.Color, line.Width = plotter.PostStep, figure.Color(k), 1.5
		if k != s.reference {
			line.Dashes = []vg.Length{vg.Length(2 + 2*k), 2} // to tell them apart in print too
		}
		p.Add(line)
		p.Legend.Add(c.label, line)
	}
	p.Y.Min, p.Y.Max = 0, 100
	var ticks plot.ConstantTicks
	for share := 0; share <= 100; share += 25 {
		ticks = append(ticks, plot.Tick{Value: float64(share), Label: strconv.Itoa(share)})
	}
	p.Y.Tick.Marker = ticks
	return writeFigure(w, p, format)
}

// writeFigure draws the plot with its legend in a margin of its own, clear of the data.
func writeFigure(w io.Writer, p *plot.Plot, format string) error {
	const plotWidth, mostShare = 380, 0.6 // in points, roughly; and of that for the legend
	legend := p.Legend.Rectangle(draw.Canvas{}).Size().X + p.Legend.ThumbnailWidth/2
	share := min(float64(legend)/plotWidth, mostShare)
	p.X.Max += (p.X.Max - p.X.Min) * share / (1 - share)
	p.Legend.Padding = 2
	return figure.Write(w, p, format)
}

func stepCurve(places []float64, runs int, from, to float64) plotter.XYs {
	slices.Sort(places)
	curve := plotter.XYs{{X: from}}
	for n, x := range places {
		curve = append(curve, plotter.XY{X: x, Y: 100 * float64(n+1) / float64(runs)})
	}
	return append(curve, plotter.XY{X: to, Y: curve[len(curve)-1].Y})
}

// DrawTimes draws a box plot of each method's times, for each delta, in the
// format "svg" or "png". An unsolved run counts at its time limit.
func (s *Summary) DrawTimes(w io.Writer, format string) error {
	if len(s.instances) == 0 {
		return errNoRuns
	}
	p := figure.New("Run times (an unsolved run counts at its limit)", "", "seconds")
	groups := s.byDelta()
	stride := len(s.series) + 1 // a box's room lies between the groups
	const allBoxes, widestBox = 200, 36
	width := min(widestBox, allBoxes/vg.Length(stride*len(groups)))
	var ticks plot.ConstantTicks
	for g, group := range groups {
		for k, c := range s.series {
			if err := addBox(p, c.on(group), float64(g*stride+k), width, figure.Color(k)); err != nil {
				return err
			}
		}
		if len(groups) > 1 || group[0].Delta != 0 {
			ticks = append(ticks, plot.Tick{Value: float64(g*stride) + float64(len(s.series)-1)/2, Label: fmt.Sprint("delta ", group[0].Delta)})
		}
	}
	for k, c := range s.series {
		p.Legend.Add(c.label, &plotter.Line{FillColor: pale(figure.Color(k))})
	}
	p.X.Min, p.X.Max, p.X.Tick.Marker = -1, float64(len(groups)*stride-1), ticks
	s.timeAxis(&p.Y)
	return writeFigure(w, p, format)
}

// byDelta groups the instances by rising delta.
func (s *Summary) byDelta() (groups [][]Instance) {
	sorted := slices.SortedStableFunc(slices.Values(s.instances), func(a, b Instance) int { return cmp.Compare(a.Delta, b.Delta) })
	for n, in := range sorted {
		if n == 0 || in.Delta != sorted[n-1].Delta {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], in)
	}
	return groups
}

// addBox draws the logarithms of the times, as the whiskers' reach must be
// measured on the scale that the reader sees.
func addBox(p *plot.Plot, runs []Record, at float64, width vg.Length, fill color.RGBA) error {
	if runs = slices.DeleteFunc(runs, func(r Record) bool { return !r.timed() }); len(runs) == 0 {
		return nil
	}
	var times plotter.Values
	for _, r := range runs {
		times = append(times, math.Log10(r.seconds()))
	}
	box, err := plotter.NewBoxPlot(width, at, times)
	if err != nil {
		return err
	}
	box.FillColor = pale(fill)
	box.MedianStyle.Color, box.MedianStyle.Width = fill, 2
	box.BoxStyle.Color, box.WhiskerStyle.Color, box.GlyphStyle.Color = fill, fill, fill
	p.Add(box)
	return nil
}

func pale(c color.RGBA) color.RGBA {
	return color.RGBA{R: c.R/2 + 0x80, G: c.G/2 + 0x80, B: c.B/2 + 0x80, A: c.A}
}

// timeAxis makes an axis for the logarithm of the seconds, which spans at least
// a power of ten, and returns a point just past the longest time.
func (s *Summary) timeAxis(axis *plot.Axis) (end float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, c := range s.series {
		for _, r := range c.runs {
			if r.timed() {
				least, most = min(least, r.seconds()), max(most, r.seconds())
			}
		}
	}
	if least > most { // no run has a time
		least, most = 1, 1
	}
	const room = 0.05
	axis.Min = math.Ceil(math.Log10(least)) - 1
	axis.Max = max(math.Log10(most)+room, axis.Min+1)
	markPowers(axis)
	return math.Log10(most) + room
}

// markPowers labels the powers of ten on an axis of logarithms, which starts at one of them.
func markPowers(axis *plot.Axis) {
	var ticks plot.ConstantTicks
	for power := axis.Min; power <= axis.Max; power++ {
		ticks = append(ticks, plot.Tick{Value: power, Label: strconv.FormatFloat(math.Pow10(int(power)), 'f', -1, 64)})
		for step := 2.0; step < 10 && power+math.Log10(step) <= axis.Max; step++ {
			ticks = append(ticks, plot.Tick{Value: power + math.Log10(step)})
		}
	}
	axis.Tick.Marker = ticks
}
