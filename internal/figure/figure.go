// Package figure gives pupgen's plots one look, and writes them as SVG or PNG.
package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pupgen/pupgen/internal/files/safefile"
)

// A figure fills the width of a printed page's text.
const (
	width  = 16 * vg.Centimeter
	height = 10 * vg.Centimeter
	margin = 3 * vg.Millimeter
	dpi    = 192
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff},
	{0xd5, 0x5e, 0x00, 0xff},
	{0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff},
	{0x56, 0xb4, 0xe9, 0xff},
	{0x33, 0x33, 0x33, 0xff},
	{0x99, 0x99, 0x99, 0xff}, // in place of their yellow, which is too pale for a line
}

// Color returns the colour of the k-th series.
func Color(k int) color.RGBA { return palette[k%len(palette)] }

// New returns an empty plot with its labels and light horizontal rules.
func New(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.Padding = margin
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.Legend.TextStyle.Font,
		&p.X.Label.TextStyle.Font, &p.X.Tick.Label.Font,
		&p.Y.Label.TextStyle.Font, &p.Y.Tick.Label.Font,
	} {
		f.Variant, f.Size = "Sans", 10
	}
	p.Title.TextStyle.Font.Size = 12
	rules := plotter.NewGrid()
	rules.Vertical.Color, rules.Horizontal.Color = nil, color.Gray{Y: 0xe0}
	p.Add(rules)
	return p
}

// FormatOf returns "svg" or "png", as the file's name ends.
func FormatOf(path string) (string, error) {
	switch safefile.Ext(path) {
	case ".svg":
		return "svg", nil
	case ".png":
		return "png", nil
	}
	return "", fmt.Errorf("%s: expected a name that ends in .svg or .png", path)
}

// Write draws the plot in the format "svg" or "png".
func Write(w io.Writer, p *plot.Plot, format string) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	default:
		return fmt.Errorf("unknown picture format %q; expected svg or png", format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	p.Draw(draw.Crop(page, margin, -margin, margin, -margin))
	_, err := canvas.WriteTo(w)
	return err
}

// RoundStep rounds x up to 1, 2 or 5 times a power of ten.
func RoundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

// RoundTicks labels round numbers, in full where that is short.
func RoundTicks(low, high float64) (ticks []plot.Tick) {
	const wanted = 8
	step := RoundStep((high - low) / wanted)
	for k := range wanted + 1 {
		if y := (math.Ceil(low/step) + float64(k)) * step; y <= high {
			ticks = append(ticks, plot.Tick{Value: y, Label: strconv.FormatFloat(y, 'g', 12, 64)})
		}
	}
	return ticks
}
