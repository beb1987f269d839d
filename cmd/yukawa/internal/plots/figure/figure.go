// Package figure draws the pictures of the plot command.
package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a picture, ready to write.
type Figure struct {
	Hidden int // how many points are missing or outside the axes
	draw   func(draw.Canvas)
}

// Formats are the file formats that Write takes.
var Formats = []string{"png", "svg", "pdf"}

const width, height = 16 * vg.Centimeter, 11 * vg.Centimeter

// Write draws the figure in one of the Formats.
func (f Figure) Write(w io.Writer, format string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum/plot panics on a range that it cannot scale
			err = fmt.Errorf("cannot draw these values: %v", cause)
		}
	}()
	var c vg.CanvasWriterTo
	switch format {
	case "png":
		c = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	case "svg":
		c = stretchedSVG{vgsvg.New(width, height)}
	default:
		c = uprightPDF{vgpdf.New(width, height)}
	}
	page := draw.NewCanvas(textAsPaths{c}, width, height)
	page.SetColor(color.White)
	page.Fill(page.Path())
	const margin = 3 * vg.Millimeter
	f.draw(draw.Crop(page, margin, -margin, margin, -margin))
	_, err = c.WriteTo(w)
	return err
}

// Axis is one direction of a plot.
type Axis struct {
	Label    string
	Min, Max float64 // both zero to fit what is drawn
	IsLog    bool
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(11), 6
	p.Legend.TextStyle.Font, p.Legend.ThumbnailWidth, p.Legend.Padding = sans(9), 24, 1
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font, a.Tick.Label.Font, a.Label.Padding, a.Padding = sans(11), sans(9), 4, 0
	}
	return p
}

// drawPlot draws a plot, and returns the area within its axes. It writes the vertical axis's label itself, because
// gonum takes that label for being near the top of a logarithmic axis, and leaves a gap above the plot for it.
func drawPlot(p plot.Plot, c draw.Canvas) (inside draw.Canvas) {
	label, style := p.Y.Label.Text, p.Y.Label.TextStyle
	p.Y.Label.Text = " "
	p.Draw(c)
	inside = p.DataCanvas(c)
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	c.FillText(style, vg.Point{X: c.Min.X, Y: inside.Center().Y}, label)
	return inside
}

// apply sets an axis up, after all has been added to its plot.
func (a Axis) apply(to *plot.Axis) {
	to.Label.Text = a.Label
	if a.Min != 0 || a.Max != 0 {
		to.Min, to.Max = a.Min, a.Max
	} else if spread := 0.03 * max(to.Max-to.Min, 1e-6*math.Abs(to.Max)); a.IsLog {
		ratio := math.Pow(max(to.Max/to.Min, 1.1), 0.03)
		to.Min, to.Max = to.Min/ratio, to.Max*ratio
	} else {
		to.Min, to.Max = to.Min-spread, to.Max+spread
	}
	if to.Tick.Marker = plot.TickerFunc(evenTicks); a.IsLog {
		to.Scale, to.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// at returns the coordinate at a fraction of the axis.
func (a Axis) at(t float64) float64 {
	if a.IsLog {
		return a.Min * math.Pow(a.Max/a.Min, t)
	}
	return a.Min + t*(a.Max-a.Min)
}

// Steps returns n even steps from one limit of the axis to the other.
func (a Axis) Steps(n int) []float64 {
	steps := make([]float64, n)
	for i := range steps {
		steps[i] = min(a.at(float64(i)/float64(n-1)), a.Max)
	}
	return steps
}

// contains reports whether a value can be drawn on the axis.
func (a Axis) contains(v float64) bool {
	return math.Abs(v) <= math.MaxFloat64 && (v > 0 || !a.IsLog) && (a.Min == 0 && a.Max == 0 || v >= a.Min && v <= a.Max)
}

// visible returns the points that both axes contain.
func visible(xs, ys []float64, x, y Axis) (points plotter.XYs) {
	for i := range xs {
		if x.contains(xs[i]) && y.contains(ys[i]) {
			points = append(points, plotter.XY{X: xs[i], Y: ys[i]})
		}
	}
	return points
}

// Stack returns one figure above another. The upper one, which has the title, gets more room.
func Stack(upper, lower Figure) Figure {
	return Figure{Hidden: upper.Hidden + lower.Hidden, draw: func(c draw.Canvas) {
		height := c.Size().Y
		upper.draw(draw.Crop(c, 0, 0, 0.44*height, 0))
		lower.draw(draw.Crop(c, 0, 0, 0, -0.58*height))
	}}
}
