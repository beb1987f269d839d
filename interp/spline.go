package interp

import "math"

// vectorLanes is how many lanes a kernel handles at once. A spline is padded to whole vectors.
const vectorLanes = 4

// paddedLanes rounds a number of lanes up to whole vectors.
func paddedLanes(n int) int { return (n + vectorLanes - 1) / vectorLanes * vectorLanes }

// A spline is several bicubic B-splines on one grid, one for each quantity. Their coefficients are interleaved,
// so that each B-spline fills one lane of a vector register and one look-up evaluates them all. "Lane k" means
// B-spline k. The assembly kernels read the fields.
type spline struct {
	locator
	lanes      int       // a multiple of vectorLanes
	rowLen     int       // coefficients from one κ to the next
	coef       []float64 // indexed [κ][Γ][lane]; cell (i, j) uses 4 × 4 from [i][j]
	gammaBases []basis   // one for each cell of an octave; all octaves are alike

	a, b, c [maxLanes]float64 // each lane's weight, as in weighting

	// Each lane's quantity. Padding has EinsteinFrequency, which a look-up computes afterwards.
	quantities [maxLanes]Quantity
}

// newSpline returns a spline that is zero, with a lane for each quantity and then any padding.
func newSpline(g Grid, qs []Quantity) spline {
	nk, ng := g.Size()
	// The fit gives n+2 coefficients, and the cell of the last node reads one more.
	s := spline{locator: newLocator(g, ng+3, 1), lanes: paddedLanes(len(qs))}
	s.rowLen = (ng + 3) * s.lanes
	s.coef = allocate((nk + 3) * s.rowLen)
	one := int(math.Float64bits(1) >> s.shift) // the index of the node Γ = 1
	for j := range g.CellsPerOctave {
		s.gammaBases = append(s.gammaBases, newBasis(g.gammaNode, one+j))
	}
	for lane := range s.quantities {
		s.quantities[lane] = EinsteinFrequency
	}
	copy(s.quantities[:], qs)
	for lane, q := range qs {
		w := quantities[q].weighting
		s.a[lane], s.b[lane], s.c[lane] = w.a, w.b, w.c
	}
	return s
}

// node returns the slice that holds each lane's value at node (i, j), until interpolate is called.
func (s *spline) node(i, j int) []float64 {
	return s.coef[(i+1)*s.rowLen+(j+1)*s.lanes:][:s.lanes]
}

// interpolate replaces the values at the nodes with B-spline coefficients. It fits each row along Γ, and then
// each column of the results along κ, over the rows that reach the column.
func (s *spline) interpolate(g Grid, limits gammaLimits) {
	first, _ := g.gammaSpan()
	var alongGamma *axisFit
	for i, start := range limits.starts {
		if i == 0 || start != limits.starts[i-1] || limits.ends[i] != limits.ends[i-1] {
			alongGamma = newAxisFit(g.gammaNode, s.gammaBases, first+start, first+limits.ends[i]-1)
		}
		alongGamma.solve(s.coef[(i+1)*s.rowLen+start*s.lanes:], s.lanes, s.lanes)
	}
	width := s.kappaStride
	for from, to := 0, 1; to < width; to++ { // columns that have the same rows are fitted together
		firstRow, lastRow := limits.rowsFitted(from)
		if nextFirst, nextLast := limits.rowsFitted(to); nextFirst != firstRow || nextLast != lastRow {
			newAxisFit(evenNode, []basis{kappaBasis}, firstRow, lastRow).solve(s.coef[firstRow*s.rowLen+from*s.lanes:], s.rowLen, (to-from)*s.lanes)
			from = to
		}
	}
	for node := range len(s.coef) / s.lanes {
		if !limits.usesCoefficient(node/width, node%width) {
			for lane := range s.lanes {
				s.coef[node*s.lanes+lane] = math.NaN()
			}
		}
	}
}

// copyLane returns the coefficients of one lane, indexed [κ][Γ].
func (s *spline) copyLane(lane int) []float64 {
	coef := make([]float64, len(s.coef)/s.lanes)
	for node := range coef {
		coef[node] = s.coef[node*s.lanes+lane]
	}
	return coef
}

func (s *spline) gammaBasis(gamma float64) *basis {
	return &s.gammaBases[int(math.Float64bits(gamma)>>(s.shift&63))&(len(s.gammaBases)-1)]
}

// A stencil is the 4 × 4 coefficients around a state, and their weights.
type stencil struct {
	kappa, gamma [4]float64
	offset       int // of the first coefficient
}

// locate sets st for a state on the grid.
func (s *spline) locate(st *stencil, kappa, gamma float64) {
	cell, x, y := s.find(kappa, gamma)
	kappaBasis.at(&st.kappa, x)
	s.gammaBasis(gamma).at(&st.gamma, y*s.cellsPerGamma(gamma))
	st.offset = cell * s.lanes
}

// lane returns the value of one lane at the state of st, divided by its weight.
func (s *spline) lane(lane int, st *stencil, kappa, gamma float64) float64 {
	var sum float64
	for i, w := range &st.kappa {
		c := s.coef[st.offset+i*s.rowLen+lane:]
		sum += w * (st.gamma[0]*c[0] + st.gamma[1]*c[s.lanes] + st.gamma[2]*c[2*s.lanes] + st.gamma[3]*c[3*s.lanes])
	}
	w := weighting{a: s.a[lane], b: s.b[lane], c: s.c[lane]}
	return sum * (1 / w.weight(kappa, gamma))
}

// A basis holds the four cubic B-splines that are not zero on a cell:
// b[p][k] multiplies xᵖ in spline k, for x from 0 to 1 across the cell.
type basis [4][4]float64

// kappaBasis is the basis of every cell in κ, since the nodes in κ are evenly spaced.
var kappaBasis = newBasis(evenNode, 0)

func evenNode(i int) float64 { return float64(i) }

// newBasis returns the basis of the cell that begins at node(cell), by the Cox-de Boor recurrence applied to
// polynomial coefficients.
func newBasis(node func(int) float64, cell int) basis {
	var knots [6]float64
	for i := range knots {
		knots[i] = (node(cell+i-2) - node(cell)) / (node(cell+1) - node(cell))
	}
	b := basis{{1}}
	for degree := 1; degree <= 3; degree++ {
		var next basis
		for k := range degree {
			// Spline k contributes to splines k and k+1 of the next degree, with the factors (hi − x)/(hi − lo) and
			// (x − lo)/(hi − lo).
			lo, hi := knots[3+k-degree], knots[3+k]
			for p := range degree {
				c := b[p][k] / (hi - lo)
				next[p][k] += hi * c
				next[p+1][k] -= c
				next[p][k+1] -= lo * c
				next[p+1][k+1] += c
			}
		}
		b = next
	}
	return b
}

// at sets w to the values of the four splines at x.
func (b *basis) at(w *[4]float64, x float64) {
	for k := range w {
		w[k] = horner(x, b[0][k], b[1][k], b[2][k], b[3][k])
	}
}

// polynomial returns the coefficients of the cubic that is the sum of the four
// splines with weights c0 to c3.
func (b *basis) polynomial(c0, c1, c2, c3 float64) (poly [4]float64) {
	for p := range poly {
		poly[p] = b[p][0]*c0 + b[p][1]*c1 + b[p][2]*c2 + b[p][3]*c3
	}
	return poly
}

// endNodes is how many nodes determine the slope at each end of an axis. The slope of the polynomial through
// seven nodes is accurate to sixth order, which makes the edge cells as accurate as the inner cells.
const endNodes = 7

// An axisFit turns values at the n nodes of an axis into the n+2 B-spline coefficients of the interpolating
// cubic spline. It is a tridiagonal system, factored once. The first and last rows set the slopes at the ends,
// and each row between them sets the value at one node.
type axisFit struct {
	lower, upper, pivot []float64         // LU factors; pivot is inverted
	start, end          [endNodes]float64 // each end row's right-hand side, as weights of the values from that end inward
}

// newAxisFit takes the bases of the cells from node 0, as far as they go before they repeat.
func newAxisFit(node func(int) float64, bases []basis, first, last int) *axisFit {
	n := last - first + 1
	f := &axisFit{lower: make([]float64, n+2), upper: make([]float64, n+2), pivot: make([]float64, n+2)}
	for i := range n {
		b := &bases[(first+i)%len(bases)]
		f.lower[i+1], f.pivot[i+1], f.upper[i+1] = b[0][0], b[0][1], b[0][2]
	}
	f.start, f.pivot[0], f.upper[0] = endRow(node, first, +1)
	f.end, f.pivot[n+1], f.lower[n+1] = endRow(node, last, -1)

	f.pivot[0] = 1 / f.pivot[0]
	for i := 1; i < n+2; i++ {
		f.lower[i] *= f.pivot[i-1]
		f.pivot[i] = 1 / (f.pivot[i] - f.lower[i]*f.upper[i-1])
	}
	return f
}

// endRow returns the equation outer·c₀ + inner·c₁ = Σ weights[k]·value[k] for the end at node(end), with
// coefficients and values counted inward from that end. It is the equation for the slope, minus the multiple of
// the equation for the value that eliminates c₂ and so keeps the system tridiagonal.
func endRow(node func(int) float64, end, inward int) (weights [endNodes]float64, outer, inner float64) {
	var xs [endNodes]float64
	for k := range xs {
		xs[k] = (node(end+k*inward) - node(end)) / (node(end+1) - node(end))
	}
	// The slopes at xs[0] = 0 of the Lagrange polynomials, which sum to zero.
	for k := 1; k < endNodes; k++ {
		weights[k] = 1 / xs[k]
		for m := 1; m < endNodes; m++ {
			if m != k {
				weights[k] *= xs[m] / (xs[m] - xs[k])
			}
		}
		weights[0] -= weights[k]
	}
	b := newBasis(node, end)
	value, slope := b[0], b[1]
	multiple := slope[1+inward] / value[1+inward]
	weights[0] -= multiple
	return weights, slope[1-inward] - multiple*value[1-inward], slope[1] - multiple*value[1]
}

// solve fits width functions at once, in place. Line i of data is
// data[i*stride:][:width]. Lines 1 to n hold the values on entry, and lines 0 to
// n+1 the coefficients on return.
func (f *axisFit) solve(data []float64, stride, width int) {
	line := func(i int) []float64 { return data[i*stride:][:width] }
	last := len(f.pivot) - 1
	clear(line(0))
	clear(line(last))
	for k := range endNodes {
		axpby(line(0), 1, line(1+k), f.start[k])
		axpby(line(last), 1, line(last-1-k), f.end[k])
	}
	for i := 1; i < last; i++ {
		axpby(line(i), 1, line(i-1), -f.lower[i])
	}
	axpby(line(last), f.pivot[last], line(last-1), -f.lower[last]*f.pivot[last])
	for i := last - 1; i >= 0; i-- {
		axpby(line(i), f.pivot[i], line(i+1), -f.upper[i]*f.pivot[i])
	}
}

// axpby sets x to a·x + b·y.
func axpby(x []float64, a float64, y []float64, b float64) {
	y = y[:len(x)]
	for i := range x {
		x[i] = a*x[i] + b*y[i]
	}
}
