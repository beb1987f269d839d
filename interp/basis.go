package interp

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
