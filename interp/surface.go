package interp

import (
	"math"
	"unsafe"
)

// Surface is one quantity of a table, laid out for speed: a look-up reads one
// polynomial from two adjacent cache lines. It takes 128 bytes a node.
type Surface struct {
	locator
	form   form
	rowLen int    // cells from one κ to the next
	cells  []cell // indexed [κ][Γ]
}

// A cell is a bicubic polynomial: c[p][r] multiplies xᵖ·yʳ, where x and y run
// from 0 to 1 across the cell in κ and Γ.
type cell [4][4]float64

// Surface returns the surface of q, or an error if the table lacks q. The first
// call for a quantity builds it, which takes milliseconds; the table keeps it.
func (t *Table) Surface(q Quantity) (*Surface, error) {
	if err := t.checkHolds(q); err != nil {
		return nil, err
	}
	cached := &t.surfaces[q]
	cached.once.Do(func() { cached.surface = t.newSurface(q) })
	return cached.surface, nil
}

func (t *Table) newSurface(q Quantity) *Surface {
	nk, ng := t.info.Grid.Size()
	memory := allocate(nk * ng * 16)
	s := &Surface{
		locator: newLocator(t.info.Grid, ng),
		form:    quantities[q].form,
		rowLen:  ng,
		cells:   unsafe.Slice((*cell)(unsafe.Pointer(&memory[0])), nk*ng),
	}
	down, across := t.spline.rowLen, t.spline.lanes
	inX := make([][4]float64, ng+3) // a row of cells, polynomial in κ but still B-spline in Γ
	for i := range nk {
		for j := range inX {
			c := t.spline.coef[i*down+j*across+laneOf(q):]
			inX[j] = kappaBasis.polynomial(c[0], c[down], c[2*down], c[3*down])
		}
		for j := range ng {
			for p := range 4 {
				s.cells[i*ng+j][p] = t.spline.gammaBasis(j).polynomial(inX[j][p], inX[j+1][p], inX[j+2][p], inX[j+3][p])
			}
		}
	}
	return s
}

// At returns the quantity at one state, or NaN outside the domain.
func (s *Surface) At(kappa, gamma float64) float64 {
	if !s.contains(kappa, gamma) {
		return math.NaN()
	}
	i, x := s.kappaCell(kappa)
	j, y := s.gammaCell(gamma)
	c := &s.cells[i*s.rowLen+j]
	v := cubic(x, c.row(0, y), c.row(1, y), c.row(2, y), c.row(3, y)) * (1 / s.form.weight(kappa, gamma))
	if s.form.root {
		return math.Sqrt(v)
	}
	return v
}

// Grad returns the quantity and its partial derivatives at one state, or NaN
// outside the domain. They are the derivatives of the interpolant itself, and
// continuous across cells. Where the value is +Inf, they are −Inf and +Inf.
func (s *Surface) Grad(kappa, gamma float64) (v, dKappa, dGamma float64) {
	if !s.contains(kappa, gamma) {
		return math.NaN(), math.NaN(), math.NaN()
	}
	i, x := s.kappaCell(kappa)
	j, y := s.gammaCell(gamma)
	c := &s.cells[i*s.rowLen+j]
	v0, d0 := cubicSlope(y, c[0][0], c[0][1], c[0][2], c[0][3])
	v1, d1 := cubicSlope(y, c[1][0], c[1][1], c[1][2], c[1][3])
	v2, d2 := cubicSlope(y, c[2][0], c[2][1], c[2][2], c[2][3])
	v3, d3 := cubicSlope(y, c[3][0], c[3][1], c[3][2], c[3][3])
	p, px := cubicSlope(x, v0, v1, v2, v3)
	py := cubic(x, d0, d1, d2, d3)

	r := 1 / s.form.weight(kappa, gamma)
	logKappa, logGamma := s.form.logGrad(kappa, r)
	v, dKappa, dGamma = p*r, (px*s.perKappa-p*logKappa)*r, (py*s.perGamma(gamma)-p*logGamma)*r
	if s.form.root {
		return rootGrad(v, dKappa, dGamma)
	}
	return v, dKappa, dGamma
}

// Batch sets dst[i] to At(kappas[i], gammas[i]), to rounding, and returns how
// many states were outside the domain. A result does not depend on its place in
// the batch. dst may be kappas or gammas itself, but must not overlap them
// otherwise.
//
// Batch panics if the slices differ in length.
func (s *Surface) Batch(dst, kappas, gammas []float64) (missed int) {
	checkLengths(len(kappas), gammas, dst)
	return valueBatch(s, dst, kappas, gammas)
}

// GradBatch is [Surface.Batch] for [Surface.Grad]: it fills dst, dKappa and dGamma.
//
// GradBatch panics if the slices differ in length.
func (s *Surface) GradBatch(dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	checkLengths(len(kappas), gammas, dst, dKappa, dGamma)
	return gradBatch(s, dst, dKappa, dGamma, kappas, gammas)
}

func checkLengths(n int, slices ...[]float64) {
	for _, s := range slices {
		if len(s) != n {
			panic("interp: the slices of a batch differ in length")
		}
	}
}

// row returns the coefficient of xᵖ at y.
func (c *cell) row(p int, y float64) float64 { return cubic(y, c[p][0], c[p][1], c[p][2], c[p][3]) }

// cubic returns c0 + c1·x + c2·x² + c3·x³.
func cubic(x, c0, c1, c2, c3 float64) float64 { return ((c3*x+c2)*x+c1)*x + c0 }

// cubicSlope returns cubic and its derivative.
func cubicSlope(x, c0, c1, c2, c3 float64) (v, slope float64) {
	a := c3 * x
	b := a + c2
	c := b*x + c1
	return c*x + c0, (a+b)*x + c
}
