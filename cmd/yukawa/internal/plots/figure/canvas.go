package figure

import (
	"image"
	"io"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A textAsPaths canvas draws text as shapes. gonum's PDF has no Greek letters, and its SVG
// depends on the reader's fonts.
type textAsPaths struct{ vg.Canvas }

// The font lacks most superscripts, so they are drawn as ordinary characters, small and raised.
const superscripts, plain = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789−"

func (c textAsPaths) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	for _, r := range text {
		scale, origin := face.Font.Size/vg.Length(em), at
		if i := strings.IndexRune(superscripts, r); i >= 0 {
			r = []rune(plain)[len([]rune(superscripts[:i]))]
			scale, origin.Y = 0.7*scale, at.Y+0.4*face.Font.Size
		}
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // one that is missing is drawn as a box
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var pen vg.Point
		for _, s := range segments {
			var p [3]vg.Point
			for k := range p {
				p[k] = vg.Point{X: origin.X + scale*vg.Length(s.Args[k].X), Y: origin.Y - scale*vg.Length(s.Args[k].Y)}
			}
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
			case sfnt.SegmentOpQuadTo: // as a cubic, which every format has
				path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
			}
			pen = p[max(int(s.Op)-1, 0)]
		}
		advance, _ := face.Face.GlyphAdvance(&buffer, glyph, em, 0)
		at.X += scale * vg.Length(advance)
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

// An uprightPDF canvas corrects gonum's PDF, which draws an image upside down.
type uprightPDF struct{ *vgpdf.Canvas }

func (c uprightPDF) DrawImage(r vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: r.Min.Y + r.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(r, img)
}

// A stretchedSVG canvas corrects gonum's SVG, which calls a PNG image a JPEG and keeps it from filling its place.
type stretchedSVG struct{ *vgsvg.Canvas }

func (c stretchedSVG) WriteTo(w io.Writer) (int64, error) {
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	n, err := strings.NewReplacer("data:image/jpg", "data:image/png", "<image ", `<image preserveAspectRatio="none" `).WriteString(w, svg.String())
	return int64(n), err
}
