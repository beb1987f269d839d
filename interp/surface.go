package interp

import (
	"math"
	"unsafe"
)

// Surface is one quantity of a table, laid out for speed: a look-up reads 128 consecutive bytes. It takes
// 32 bytes a node.
type Surface struct {
	locator
	weighting weighting
	strips    []strip // indexed [Γ cell][κ node]
	layout    stripLayout
	bounds    blockBounds
	phases    *phaseSurface // if not nil, the surface has no strips of its own
}

// Surface returns the surface of q, or an error if the table lacks q. The first
// call for a quantity builds it, which takes milliseconds; the table keeps it.
func (t *Table) Surface(q Quantity) (*Surface, error) {
	if err := t.checkHolds(q); err != nil {
		return nil, err
	}
	return t.keptSurface(q, allocate), nil
}

// keptSurface returns the surface that the table keeps. To build it, it takes memory from allocate.
func (t *Table) keptSurface(q Quantity, allocate func(n int) []float64) *Surface {
	cached := &t.surfaces[q]
	cached.once.Do(func() { cached.surface = t.newSurface(q, allocate) })
	return cached.surface
}

// surfaceSize returns how many float64s the strips of a surface take.
func (g Grid) surfaceSize() int {
	nk, ng := g.Size()
	return ng * (nk + 3) * len(strip{})
}

func (t *Table) newSurface(q Quantity, allocate func(n int) []float64) *Surface {
	if t.phases != nil {
		return t.phases.newSurface(q)
	}
	nk, ng := t.info.Grid.Size()
	perGamma := nk + 3
	memory := allocate(t.info.Grid.surfaceSize())
	s := &Surface{
		locator:   newLocator(t.info.Grid, 1, perGamma),
		weighting: quantities[q].weighting,
	}
	s.setStrips(unsafe.Slice((*strip)(unsafe.Pointer(&memory[0])), ng*perGamma))
	s.bounds = newBlockBounds(&s.locator)
	_, gammas := t.info.Grid.Nodes()
	for j, gamma := range gammas {
		t.spline.fillStrips(s.strips[j*perGamma:][:perGamma], t.laneOf[q], gamma)
	}
	return s
}

// A stripLayout is what the kernels that may meet several patches need of a locator. A state's cell is at the address
// origin + i·stripSize + j·columnSize, where i and j are as in Grid.kappaNode and Grid.gammaNode.
type stripLayout struct {
	cellsPerKappa             float64
	origin, shift, columnSize uint64
}

func (s *Surface) setStrips(strips []strip) {
	origin := uint64(uintptr(unsafe.Pointer(&strips[0]))) - uint64(s.firstCell*stripSize)
	s.strips, s.layout = strips, stripLayout{s.cellsPerKappa, origin, s.shift, uint64(s.gammaStride * stripSize)}
}

// At returns the quantity at one state, or NaN outside the domain.
func (s *Surface) At(kappa, gamma float64) float64 {
	return math.Float64frombits(atBits(s, kappa, gamma))
}

// Grad returns the quantity and its partial derivatives at one state, or NaN outside the domain. They are the
// derivatives of the interpolant itself, and continuous across cells. With phases, they are those of the state's
// phase, and know nothing of the jump at a boundary. Where the value is +Inf, dKappa is −Inf
// and dGamma is +Inf.
func (s *Surface) Grad(kappa, gamma float64) (v, dKappa, dGamma float64) {
	a, b, c := gradBits(s, kappa, gamma)
	// These are math.Float64frombits, written out so that Grad is small enough to be inlined.
	return *(*float64)(unsafe.Pointer(&a)), *(*float64)(unsafe.Pointer(&b)), *(*float64)(unsafe.Pointer(&c))
}

// Batch sets dst[i] to At(kappas[i], gammas[i]), to rounding, and returns how
// many states were outside the domain. A result does not depend on its position in
// the batch. dst may be kappas or gammas itself, but must not overlap them
// otherwise.
//
// Batch panics if the slices differ in length.
func (s *Surface) Batch(dst, kappas, gammas []float64) (missed int) {
	checkLengths(len(kappas), gammas, dst)
	if s.phases != nil {
		missed = s.phases.batch(s, dst, kappas, gammas)
	} else {
		missed = valueBatch(s, dst, kappas, gammas)
	}
	s.weighting.takeRoots(dst)
	return missed
}

// GradBatch is [Surface.Batch] for [Surface.Grad]: it fills dst, dKappa and dGamma.
//
// GradBatch panics if the slices differ in length.
func (s *Surface) GradBatch(dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	checkLengths(len(kappas), gammas, dst, dKappa, dGamma)
	if s.phases != nil {
		return s.phases.gradBatch(s, dst, dKappa, dGamma, kappas, gammas)
	}
	return gradBatch(s, dst, dKappa, dGamma, kappas, gammas)
}

func checkLengths(n int, slices ...[]float64) {
	for _, s := range slices {
		if len(s) != n {
			panic("interp: the slices of a batch differ in length")
		}
	}
}

// cell returns the strips from n on, without the bounds check, which would slow a look-up measurably.
func (s *Surface) cell(n int) *cell {
	return (*cell)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s.strips)), n*int(unsafe.Sizeof(strip{}))))
}

// coefficients returns the strips as one array.
func (s *Surface) coefficients() []float64 {
	return unsafe.Slice(&s.strips[0][0], len(s.strips)*len(strip{}))
}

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

// blockBounds lets a vector kernel check the range of a whole block of states at once, from the least and the
// greatest high word (upper 32 bits) of its κ and its Γ. That takes a third of the instructions of testing each
// state. Only a block that exceeds these bounds has its states tested one by one.
//
// Each array holds two numbers for κ and then two for Γ, as the kernels' vectors do. High words are compared as
// signed integers, so negative floats and NaN fall outside any bounds.
type blockBounds struct {
	least, greatest [4]int32 // within these, a state is on the grid and its κ is not tiny

	// A block whose high words differ by more than this is spread over more strips than the cache holds. Only then
	// does prefetching repay its instructions.
	spread [4]int32
}

// tinyKappa is the least κ at which nothing can overflow. The gradient of a mean field grows as Γ/κ³.
const tinyKappa = 1e-70

// cachedBytes is how much of a surface a batch can expect to find in the processor's own (L2) cache.
const cachedBytes = 256 << 10

func newBlockBounds(l *locator) blockBounds {
	pairs := func(kappa, gamma uint64) [4]int32 {
		k, g := int32(min(kappa>>32, math.MaxInt32)), int32(min(gamma>>32, math.MaxInt32))
		return [4]int32{k, k, g, g}
	}
	kappaMin := max(l.kappaMin, math.Float64bits(tinyKappa))
	cachedCells := uint64(cachedBytes / (stripSize * l.gammaStride))
	return blockBounds{
		least:    pairs(kappaMin+math.MaxUint32, l.gammaMin),
		greatest: pairs(l.kappaMax-1<<32, l.gammaMax-1<<32),
		spread:   pairs(math.MaxUint64, cachedCells<<l.shift),
	}
}
