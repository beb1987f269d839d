package interp

import "math"

// laneGroup is how many lanes a kernel handles at once. A spline is padded to whole groups.
const laneGroup = 4

// This fails to compile once a bundle of every quantity would not fit in the kernel's stack frame.
// Then raise maxLanes in _generate/bundle.go, and run "make kernels".
const _ uint = maxLanes - numQuantities

// A spline is several bicubic B-splines on one grid, its lanes. Their
// coefficients are interleaved, so that one look-up serves them all. The
// kernels read its fields.
type spline struct {
	locator
	lanes      int       // a multiple of laneGroup
	rowLen     int       // coefficients from one κ to the next
	coef       []float64 // indexed [κ][Γ][lane]; cell (i, j) uses 4 × 4 from [i][j]
	gammaBases []basis   // of the cells of any one octave

	a, b, c [maxLanes]float64 // each lane's weight, as in form
}

// newSpline returns a spline that is zero, with a lane for each quantity and then any padding.
func newSpline(g Grid, qs []Quantity) spline {
	nk, ng := g.Size()
	// The fit gives n+2 coefficients, and the cell of the last node reads one more.
	s := spline{locator: newLocator(g, ng+3), lanes: (len(qs) + laneGroup - 1) / laneGroup * laneGroup}
	s.rowLen = (ng + 3) * s.lanes
	s.coef = allocate((nk + 3) * s.rowLen)
	one := int(math.Float64bits(1) >> s.shift) // the number of the node Γ = 1
	for j := range g.CellsPerOctave {
		s.gammaBases = append(s.gammaBases, newBasis(g.gammaNode, one+j))
	}
	for lane, q := range qs {
		f := quantities[q].form
		s.a[lane], s.b[lane], s.c[lane] = f.a, f.b, f.c
	}
	return s
}

// node returns where the values at node (i, j) go before interpolate.
func (s *spline) node(i, j int) []float64 {
	return s.coef[(i+1)*s.rowLen+(j+1)*s.lanes:][:s.lanes]
}

// interpolate replaces the values at an outline's nodes with coefficients. It fits each row
// along Γ, and then each column of the results along κ, from the first row that has it.
func (s *spline) interpolate(g Grid, o outline) {
	first, _ := g.gammaSpan()
	var alongGamma *fit
	for i, n := range o {
		if i == 0 || n != o[i-1] {
			alongGamma = newFit(g.gammaNode, first, first+n-1)
		}
		alongGamma.solve(s.coef[(i+1)*s.rowLen:], s.lanes, s.lanes)
	}
	done := 0 // columns
	for i, n := range o {
		if n+2 > done {
			newFit(evenNode, i, len(o)-1).solve(s.coef[i*s.rowLen+done*s.lanes:], s.rowLen, (n+2-done)*s.lanes)
			done = n + 2
		}
		if !o.uses(i, done) {
			for k := done * s.lanes; k < s.rowLen; k++ {
				s.coef[i*s.rowLen+k] = math.NaN()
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
	s.gammaBasis(gamma).at(&st.gamma, y*s.perGamma(gamma))
	st.offset = cell * s.lanes
}

// lane returns one lane's value over its weight, at the state of st.
func (s *spline) lane(lane int, st *stencil, kappa, gamma float64) float64 {
	var sum float64
	for i, w := range &st.kappa {
		c := s.coef[st.offset+i*s.rowLen+lane:]
		sum += w * (st.gamma[0]*c[0] + st.gamma[1]*c[s.lanes] + st.gamma[2]*c[2*s.lanes] + st.gamma[3]*c[3*s.lanes])
	}
	f := form{a: s.a[lane], b: s.b[lane], c: s.c[lane]}
	return sum * (1 / f.weight(kappa, gamma))
}
