package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Diagram is the plane of two axes, which must have limits, divided into named regions.
type Diagram struct {
	Title string
	X, Y  Axis
	// Layers is the top edge of each region, from the lowest. Each spans the whole X axis, and gives its region's colour.
	Layers []Series
	Region func(x, y float64) string // names the region of a point
	Lines  []Series
	Points Series
	Notes  []Note
}

// Note is a marked point, with text above it and to its left.
type Note struct {
	X, Y float64
	Text string
}

// Figure returns the diagram with its legend.
func (d Diagram) Figure() (f Figure) {
	p := newPlot(d.Title)
	p.Add(plotterFunc(func(c draw.Canvas) {
		for _, layer := range slices.Backward(d.Layers) {
			outline := []vg.Point{{X: c.Max.X, Y: c.Min.Y}, c.Min}
			for i, x := range layer.X {
				outline = append(outline, place(c, p, x, layer.Y[i]))
			}
			c.FillPolygon(tint(layer.colour()), outline)
		}
	}))
	legend, shown := Map{X: d.X, Y: d.Y, Lines: d.Lines, Points: d.Points}.overlay(p, colourBands{}, false)
	p.Add(regionNames(d.X, d.Y, d.Region, 16, false), plotterFunc(func(c draw.Canvas) {
		for _, n := range d.Notes {
			at := place(c, p, n.X, n.Y)
			c.DrawGlyph(draw.GlyphStyle{Color: color.Black, Radius: 3, Shape: draw.CircleGlyph{}}, at)
			c.FillText(textStyle(9, draw.XRight, draw.YBottom), at.Add(vg.Point{X: -3, Y: 4}), n.Text)
		}
	}))
	d.X.apply(&p.X)
	d.Y.apply(&p.Y)
	f.Hidden = len(d.Points.X) - shown
	f.draw = func(c draw.Canvas) { drawInset(legend, drawPlot(*p, c)) }
	return f
}

func place(c draw.Canvas, p *plot.Plot, x, y float64) vg.Point {
	return vg.Point{X: c.X(p.X.Norm(x)), Y: c.Y(p.Y.Norm(y))}
}

// tint returns a colour mixed with white, for black text to stand on.
func tint(c color.Color) color.Color {
	r, g, b, _ := c.RGBA()
	pale := func(v uint32) uint8 { return uint8(255 - 0.45*float64(255-v>>8)) }
	return color.RGBA{R: pale(r), G: pale(g), B: pale(b), A: 255}
}

func textStyle(size vg.Length, x draw.XAlignment, y draw.YAlignment) draw.TextStyle {
	return draw.TextStyle{Color: color.Black, Font: sans(size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// regionNames writes each region's name where it has the most room, and perhaps on a white box.
func regionNames(x, y Axis, region func(x, y float64) string, size vg.Length, isBoxed bool) plotterFunc {
	return func(c draw.Canvas) {
		for _, pos := range labelPositions(c.Size(), func(at vg.Point) string {
			return region(x.at(float64(at.X/c.Size().X)), y.at(float64(at.Y/c.Size().Y)))
		}) {
			// A narrow region gets a smaller name, or none.
			style, at := textStyle(min(size, pos.clearance*1.1), draw.XCenter, draw.YCenter), c.Min.Add(pos.at)
			if style.Font.Size < 7 {
				continue
			}
			if half := (vg.Point{X: style.Width(pos.name)/2 + 2, Y: style.Height(pos.name) / 2}); isBoxed {
				c.SetColor(color.White)
				c.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
			}
			c.FillText(style, at, pos.name)
		}
	}
}

// A labelPosition is a point of a region, and its distance from the region's edge.
type labelPosition struct {
	name      string
	at        vg.Point
	clearance vg.Length
}

// labelPositions returns, for each region in a rectangle, the point that is furthest from its edge.
func labelPositions(size vg.Point, region func(vg.Point) string) (best []labelPosition) {
	const step = 6
	var samples []labelPosition
	for x := vg.Length(step / 2); x < size.X; x += step {
		for y := vg.Length(step / 2); y < size.Y; y += step {
			at := vg.Point{X: x, Y: y}
			samples = append(samples, labelPosition{region(at), at, min(x, y, size.X-x, size.Y-y)})
		}
	}
	for _, s := range samples {
		k := slices.IndexFunc(best, func(b labelPosition) bool { return b.name == s.name })
		if k < 0 {
			k, best = len(best), append(best, labelPosition{name: s.name})
		}
		for i := 0; i < len(samples) && s.clearance > best[k].clearance; i++ {
			if apart := samples[i].at.Sub(s.at); samples[i].name != s.name {
				s.clearance = min(s.clearance, vg.Length(math.Sqrt(float64(apart.Dot(apart)))))
			}
		}
		if s.clearance > best[k].clearance {
			best[k] = s
		}
	}
	return slices.DeleteFunc(best, func(s labelPosition) bool { return s.name == "" })
}
