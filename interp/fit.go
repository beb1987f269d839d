package interp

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

func newAxisFit(node func(int) float64, first, last int) *axisFit {
	n := last - first + 1
	f := &axisFit{lower: make([]float64, n+2), upper: make([]float64, n+2), pivot: make([]float64, n+2)}
	for i := range n {
		b := newBasis(node, first+i)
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
