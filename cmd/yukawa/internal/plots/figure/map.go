package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Map is a value over the plane of two axes, which must have limits.
type Map struct {
	Title       string
	X, Y, Value Axis
	// CoversMaximum makes the colours reach the largest value, however rare it is.
	CoversMaximum bool
	// Row sets dst to the values at the given states.
	Row func(dst, xs, ys []float64)
	// Columns and Rows are how many states to sample.
	Columns, Rows int

	Lines  []Series                  // dashed or not
	Region func(x, y float64) string // if not nil, names the region of a point
	// Points are white, or have the colours of PointValues.
	Points      Series
	PointValues []float64
}

// sample returns the values at the middle of each pixel, from the top row down.
func (m Map) sample() []float64 {
	values, xs, ys := make([]float64, m.Columns*m.Rows), make([]float64, m.Columns), make([]float64, m.Columns)
	for row := range m.Rows {
		y := m.Y.at(1 - (float64(row)+0.5)/float64(m.Rows))
		for i := range xs {
			xs[i], ys[i] = m.X.at((float64(i)+0.5)/float64(m.Columns)), y
		}
		m.Row(values[row*m.Columns:][:m.Columns], xs, ys)
	}
	return values
}

// Figure returns the map with its colour bar and legend.
func (m Map) Figure() (f Figure, _ error) {
	values := m.sample()
	b, err := newColourBands(values, m.Value, m.CoversMaximum)
	if err != nil {
		return f, err
	}
	pixels := image.NewRGBA(image.Rect(0, 0, m.Columns, m.Rows))
	for i, v := range values {
		pixels.Set(i%m.Columns, i/m.Columns, b.colourOf(v))
	}
	p := newPlot(m.Title)
	p.Add(plotterFunc(func(c draw.Canvas) { c.DrawImage(c.Rectangle, pixels) }))
	if m.Region != nil {
		p.Add(regionNames(m.X, m.Y, m.Region, 10, true))
	}
	legend, shown := m.overlay(p, b, true)
	m.X.apply(&p.X)
	m.Y.apply(&p.Y)
	f.Hidden = len(m.Points.X) - shown
	f.draw = func(c draw.Canvas) {
		const barRoom, gap = 66, 10
		inside := drawPlot(*p, draw.Crop(c, 0, -barRoom-gap, 0, 0))
		b.drawBar(draw.Crop(c, c.Size().X-barRoom, 0, inside.Min.Y-c.Min.Y, inside.Max.Y-c.Max.Y), m.Value.Label)
		drawInset(legend, inside)
	}
	return f, nil
}

// drawInset draws a legend on a white box, in the lower right corner.
func drawInset(legend plot.Legend, c draw.Canvas) {
	const inset = 8
	corner := draw.Crop(c, 0, -inset, inset, 0)
	if size := legend.Rectangle(corner).Size(); size.Y > 0 {
		box := vg.Rectangle{Min: vg.Point{X: corner.Max.X - size.X - 4, Y: corner.Min.Y - 3}, Max: vg.Point{X: corner.Max.X + 4, Y: corner.Min.Y + size.Y + 4}}
		c.SetColor(color.White)
		c.Fill(box.Path())
		legend.Draw(corner)
	}
}

// overlay adds the lines and points to p, and returns their legend and how many points are shown.
// A white rim makes a line stand out from dark colours.
func (m Map) overlay(p *plot.Plot, b colourBands, hasRims bool) (legend plot.Legend, shown int) {
	legend = p.Legend
	for _, s := range m.Lines {
		points := visible(s.X, s.Y, m.X, m.Y)
		if len(points) < 2 {
			continue
		}
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: color.Black, Width: 1.2}}
		if s.IsDashed {
			line.Dashes = []vg.Length{5, 3}
		}
		if hasRims {
			p.Add(&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: color.White, Width: 2.6, Dashes: line.Dashes}})
		}
		if p.Add(line); s.Name != "" {
			legend.Add(s.Name, line)
		}
	}
	dots := &plotter.Scatter{GlyphStyle: Disc.glyph(color.White)}
	var fills []color.Color
	for i, x := range m.Points.X {
		if y := m.Points.Y[i]; m.X.contains(x) && m.Y.contains(y) {
			dots.XYs, fills = append(dots.XYs, plotter.XY{X: x, Y: y}), append(fills, color.White)
			if m.PointValues != nil {
				fills[len(fills)-1] = b.colourOf(m.PointValues[i])
			}
		}
	}
	if dots.GlyphStyleFunc = func(i int) draw.GlyphStyle { return Disc.glyph(fills[i]) }; fills != nil {
		p.Add(dots)
		legend.Add(m.Points.Name, dots)
	}
	return legend, len(fills)
}

// A plotterFunc is a plot.Plotter that fills the whole plane.
type plotterFunc func(draw.Canvas)

func (f plotterFunc) Plot(c draw.Canvas, _ *plot.Plot) { f(c) }

// drawBar draws the colours upward, with their values and a title to the right.
func (b colourBands) drawBar(c draw.Canvas, title string) {
	const thickness = 12
	step := c.Size().Y / vg.Length(b.count())
	for band := range b.count() {
		bottom := c.Min.Y + vg.Length(band)*step
		c.SetColor(b.colour(band))
		c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: bottom}, Max: vg.Point{X: c.Min.X + thickness, Y: min(bottom+2*step, c.Max.Y)}}.Path())
	}
	style := textStyle(8, draw.XLeft, draw.YCenter)
	for i, text := range b.labels() {
		c.FillText(style, vg.Point{X: c.Min.X + thickness + 3, Y: c.Min.Y + vg.Length(i)*step}, text)
	}
	style.Font, style.Rotation, style.XAlign, style.YAlign = sans(11), math.Pi/2, draw.XCenter, draw.YBottom
	c.FillText(style, vg.Point{X: c.Max.X + 2, Y: c.Center().Y}, title)
}
