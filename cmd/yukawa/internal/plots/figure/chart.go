package figure

import (
	"errors"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Series is a curve, or some points.
type Series struct {
	Name         string // for the legend; may be empty
	X, Y         []float64
	Colour       int // from 1, in the palette; 0 is black
	IsDashed     bool
	IsPoints     bool
	IsCurveMarks bool  // white points that mark places on curves; none counts as hidden
	Shape        Shape // of the points
}

// palette is Okabe and Ito's, which is safe for the colour-blind, without its pale yellow.
var palette = []color.Color{rgb(0x0072b2), rgb(0xe69f00), rgb(0x009e73), rgb(0xd55e00), rgb(0xcc79a7), rgb(0x56b4e9)}

// MaxColours is how many curves can be told apart, by colour and then by dots.
const MaxColours = 12

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func (s Series) colour() color.Color {
	if s.Colour == 0 {
		return color.Black
	}
	return palette[(s.Colour-1)%len(palette)]
}

// A legendEntry is drawn in a plot and in its legend.
type legendEntry interface {
	plot.Plotter
	plot.Thumbnailer
}

// Chart returns a figure of curves and points, with their legend beside it.
func Chart(title string, x, y Axis, series []Series) (f Figure, _ error) {
	p, drawn := newPlot(title), 0
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rgb(0xe4e4e4), rgb(0xe4e4e4)
	p.Add(grid)
	legend := p.Legend // drawn apart from the plot, so that it hides nothing
	for _, s := range series {
		points := visible(s.X, s.Y, x, y)
		if s.IsPoints {
			f.Hidden += len(s.X) - len(points)
		}
		if drawn += len(points); len(points) == 0 {
			continue
		}
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: s.colour(), Width: 1.5}}
		switch {
		case s.IsDashed && s.Colour > len(palette):
			line.Dashes = []vg.Length{1.5, 4.5}
		case s.IsDashed:
			line.Dashes = []vg.Length{5, 3}
		case s.Colour > len(palette):
			line.Dashes = []vg.Length{1.5, 1.5}
		}
		var mark legendEntry = line
		if s.IsPoints {
			mark = &plotter.Scatter{XYs: points, GlyphStyle: s.Shape.glyph(s.colour())}
		} else if s.IsCurveMarks {
			mark = &plotter.Scatter{XYs: points, GlyphStyle: s.Shape.glyph(color.White)}
		}
		if p.Add(mark); s.Name != "" {
			legend.Add(s.Name, mark)
		}
	}
	if drawn == 0 {
		return f, errors.New("there is nothing to draw: no value is finite and within the axes")
	}
	x.apply(&p.X)
	y.apply(&p.Y)
	f.draw = func(c draw.Canvas) {
		const gap = 8
		legend.Top, legend.Left = true, true
		room := min(legend.Rectangle(c).Size().X, width/3)
		inside := drawPlot(*p, draw.Crop(c, 0, -room-gap, 0, 0))
		legend.Draw(draw.Crop(c, c.Size().X-room, 0, 0, inside.Max.Y-c.Max.Y))
	}
	return f, nil
}

// Shape is the shape of a point.
type Shape int

// The shapes.
const (
	Disc Shape = iota
	Square
	Triangle
)

// DrawGlyph draws the shape with a black and white rim, to stand out from any colour.
func (s Shape) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	filled := [...]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}[s]
	outline := [...]draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}[s]
	style.Radius *= [...]vg.Length{1, 1.05, 1.3}[s] // for about equal areas
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: style.Radius + 0.8, Shape: filled}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: style.Color, Radius: style.Radius, Shape: filled}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.Black, Radius: style.Radius, Shape: outline}, at)
}

func (s Shape) glyph(fill color.Color) draw.GlyphStyle {
	return draw.GlyphStyle{Color: fill, Radius: 2.6, Shape: s}
}
