package interp

import (
	"iter"
	"math"
	"unsafe"
)

// Surface is one quantity of a table, laid out for speed: a look-up reads one
// polynomial from two adjacent cache lines. It takes 128 bytes a node.
type Surface struct {
	locator
	weighting weighting
	cells     []cell // indexed [κ][Γ]
}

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
		locator:   newLocator(t.info.Grid, ng),
		weighting: quantities[q].weighting,
		cells:     unsafe.Slice((*cell)(unsafe.Pointer(&memory[0])), nk*ng),
	}
	for i, row := range t.cellRows(q) {
		copy(s.cells[i*ng:], row)
	}
	return s
}

// cellRows yields the row of cells of q at each κ node in turn. It reuses the slice.
func (t *Table) cellRows(q Quantity) iter.Seq2[int, []cell] {
	return func(yield func(int, []cell) bool) {
		kappas, gammas := t.info.Grid.Nodes()
		kappaStride, gammaStride := t.spline.rowLen, t.spline.lanes
		inX := make([][4]float64, len(gammas)+3) // polynomial in κ but still B-spline in Γ
		row := make([]cell, len(gammas))
		for i := range kappas {
			for j := range inX {
				c := t.spline.coef[i*kappaStride+j*gammaStride+laneOf(q):]
				inX[j] = kappaBasis.polynomial(c[0], c[kappaStride], c[2*kappaStride], c[3*kappaStride])
			}
			for j, gamma := range gammas {
				k := t.spline.cellsPerGamma(gamma) // a power of two, so scaling by it is exact
				for p := range 4 {
					c := t.spline.gammaBasis(gamma).polynomial(inX[j][p], inX[j+1][p], inX[j+2][p], inX[j+3][p])
					row[j][p] = [4]float64{c[0], c[1] * k, c[2] * k * k, c[3] * k * k * k}
				}
			}
			if !yield(i, row) {
				return
			}
		}
	}
}

// At returns the quantity at one state, or NaN outside the domain.
func (s *Surface) At(kappa, gamma float64) float64 {
	if !s.contains(kappa, gamma) {
		return math.NaN()
	}
	n, x, y := s.find(kappa, gamma)
	c := s.cell(n)
	v := estrin(x, c.row(0, y), c.row(1, y), c.row(2, y), c.row(3, y)) * (1 / s.weighting.weight(kappa, gamma))
	if s.weighting.squared {
		return math.Sqrt(v)
	}
	return v
}

// Grad returns the quantity and its partial derivatives at one state, or NaN outside the domain. They are the
// derivatives of the interpolant itself, and continuous across cells. Where the value is +Inf, dKappa is −Inf
// and dGamma is +Inf.
func (s *Surface) Grad(kappa, gamma float64) (v, dKappa, dGamma float64) {
	if !s.contains(kappa, gamma) {
		return math.NaN(), math.NaN(), math.NaN()
	}
	n, x, y := s.find(kappa, gamma)
	c := s.cell(n)
	// Horner's rule in x, for the polynomial p and its two derivatives.
	p, py := c.rowSlope(3, y)
	px := p
	row, slope := c.rowSlope(2, y)
	p, py = p*x+row, py*x+slope
	px = px*x + p
	row, slope = c.rowSlope(1, y)
	p, py = p*x+row, py*x+slope
	px = px*x + p
	row, slope = c.rowSlope(0, y)
	p, py = p*x+row, py*x+slope

	// A shortcut for the weight κ², since simulations take forces from the gradient of f_ex. The bound keeps 1/κ³
	// from overflowing, and is compared as an integer because that is faster.
	if s.weighting.isMeanField && int64(math.Float64bits(kappa)) > int64(math.Float64bits(1e-100)) {
		r := 1 / (kappa * kappa)
		v = p * r
		return v, (px*s.cellsPerKappa - v*(2*kappa)) * r, py * r
	}
	r := 1 / s.weighting.weight(kappa, gamma)
	if v = p * r; v > math.MaxFloat64 {
		return v, -v, v // the mean field at κ = 0, where the next line would give NaN
	}
	dKappa, dGamma = (px*s.cellsPerKappa-v*(2*s.weighting.a*kappa))*r, (py-v*s.weighting.b)*r
	if s.weighting.squared {
		return rootGrad(v, dKappa, dGamma)
	}
	return v, dKappa, dGamma
}

// Batch sets dst[i] to At(kappas[i], gammas[i]), to rounding, and returns how
// many states were outside the domain. A result does not depend on its position in
// the batch. dst may be kappas or gammas itself, but must not overlap them
// otherwise.
//
// Batch panics if the slices differ in length.
func (s *Surface) Batch(dst, kappas, gammas []float64) (missed int) {
	checkLengths(len(kappas), gammas, dst)
	missed = valueBatch(s, dst, kappas, gammas)
	s.weighting.takeRoots(dst)
	return missed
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

// cell returns s.cells[n] without the bounds check, which would slow a look-up measurably.
func (s *Surface) cell(n int) *cell {
	return (*cell)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s.cells)), n*int(unsafe.Sizeof(cell{}))))
}

// coefficients returns the cells as one array.
func (s *Surface) coefficients() []float64 { return unsafe.Slice(&s.cells[0][0][0], 16*len(s.cells)) }
