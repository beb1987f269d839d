package interp

import "math"

// A strip is the spline at one B-spline node in κ and across one cell in Γ: a cubic whose coefficient p
// multiplies yᵖ, where y is Γ minus the cell's lower edge. Strips hold a sixth of the spline, because the
// weights from kappaWeights are six times the B-splines.
type strip [4]float64

// A cell is the four consecutive strips that a look-up reads. Neighbouring cells in κ share three of them, so a
// surface takes a quarter of the memory that a polynomial for each cell would, and stays in the cache.
type cell [4]strip

func (s *strip) at(y float64) float64 { return horner(y, s[0], s[1], s[2], s[3]) }

// withSlope returns the cubic at y, and its derivative.
func (s *strip) withSlope(y float64) (v, slope float64) {
	cubic := s[3] * y
	square := cubic + s[2]
	linear := square*y + s[1]
	return linear*y + s[0], (cubic+square)*y + linear
}

// kappaWeights returns six times the four uniform cubic B-splines at x, which runs from 0 to 1 across a cell.
func kappaWeights(x float64) (w0, w1, w2, w3 float64) {
	z := 1 - x
	t := 3*(x*z) + 3
	return z * z * z, z*t + 1, x*t + 1, x * x * x
}

// horner returns c0 + c1·x + c2·x² + c3·x³ by Horner's rule, which takes the fewest operations.
func horner(x, c0, c1, c2, c3 float64) float64 { return ((c3*x+c2)*x+c1)*x + c0 }

// estrin returns the same cubic by Estrin's scheme, which has the shortest chain of dependent operations.
func estrin(x, c0, c1, c2, c3 float64) float64 { return (c3*x+c2)*(x*x) + (c1*x + c0) }

// fillStrips sets column to the strips of one lane at every κ node, for the cell that begins at gamma.
func (s *spline) fillStrips(column []strip, lane int, gamma float64) {
	j := int((math.Float64bits(gamma) - s.gammaMin) >> s.shift)
	b, k := s.gammaBasis(gamma), s.cellsPerGamma(gamma) // k is a power of two, so scaling by it is exact
	for i := range column {
		c := s.coef[i*s.rowLen+j*s.lanes+lane:]
		p := b.polynomial(c[0]/6, c[s.lanes]/6, c[2*s.lanes]/6, c[3*s.lanes]/6)
		column[i] = strip{p[0], p[1] * k, p[2] * k * k, p[3] * k * k * k}
	}
}
