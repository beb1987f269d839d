package interp

import "math"

// yukawa.h has this method too. It searches in place of a guide, which would be memory
// that the processes of a machine do not share.

const (
	// converged is the relative residual at which a root is accepted.
	converged = 1e-12
	// edgeSlack is how far past the table's end a value still counts as on it. Rounding
	// puts one there, and so does the noise of a quantity that has levelled off.
	edgeSlack = 5e-11
	// maxSteps is far more than a smooth function needs.
	maxSteps = 8
)

// An equation is P(Γ) − α − β·Γ = 0, where P is the spline at one κ: a cubic in each
// cell. Every inverse comes to this, since a form's weight is linear in Γ.
type equation struct{ alpha, beta float64 }

// equation returns the one whose root is the Γ of a value.
func (inv *Inverse) equation(kappa, value float64) equation {
	f := &inv.surface.form
	w := f.a*(kappa*kappa) + f.c
	switch {
	case inv.isEnergy:
		return equation{-kinetic * w, value * w}
	case f.root:
		value *= math.Abs(value) // so that a negative one has no root
	}
	return equation{value * w, value * f.b}
}

// coefficient returns that of yʳ at x.
func (c *cell) coefficient(r int, x float64) float64 {
	return estrin(x, c[0][r], c[1][r], c[2][r], c[3][r])
}

// odds says how far along a row of cells the root is, by the residuals at the two ends.
// It rises from 0 to +Inf, and is negative if the root is past either end.
func (inv *Inverse) odds(row int, x float64, e equation) float64 {
	s, end := inv.surface, &inv.ends[row]
	first, last := s.cell(row*s.rowCells).coefficient(0, x), estrin(x, end.cubic[0], end.cubic[1], end.cubic[2], end.cubic[3])
	return (e.alpha + e.beta*inv.gamma.Min - first) / (last - (e.alpha + e.beta*end.gamma))
}

// solve returns the Γ of a value, or NaN. From the guide's guess, one step usually
// finishes. A root is accepted only on its residual; failing that, bisection decides.
func (inv *Inverse) solve(kappa, value float64) float64 {
	s := inv.surface
	if !s.contains(kappa, inv.gamma.Min) {
		return math.NaN()
	}
	e := inv.equation(kappa, value)
	start, x, _ := s.find(kappa, inv.gamma.Min)
	row := s.row(kappa)
	odds := inv.odds(row, x, e)
	gamma := inv.guide.guess(row, x, odds)
	for step := 0; step < maxSteps && odds > 0; step++ {
		bits := uint64(min(max(int64(math.Float64bits(gamma)), int64(s.gammaMin)), int64(math.Float64bits(inv.ends[row].gamma)-1)))
		edge := math.Float64frombits(bits & s.edge)
		c := s.cell(start + int((bits-s.gammaMin)>>(s.shift&63)))
		d0, d1 := c.coefficient(0, x)-(e.alpha+e.beta*edge), c.coefficient(1, x)-e.beta
		d2, d3 := c.coefficient(2, x), c.coefficient(3, x)

		y := improve(math.Float64frombits(bits)-edge, d0, d1, d2, d3)
		gamma = edge + y
		allowed := converged * (math.Abs(e.alpha) + math.Abs(e.beta)*edge)
		switch inCell := (math.Float64bits(gamma)^bits)&s.edge == 0; {
		case inCell && math.Abs(horner(y, d0, d1, d2, d3)) < allowed:
			return gamma
		case math.Abs(d0) < allowed:
			return edge // or rounding could pass a root on a node from cell to cell
		}
	}
	return inv.bisect(kappa, value)
}

// improve moves y toward a root of a cubic by three terms of the inverse series, which
// leaves an error of the fourth order.
func improve(y, d0, d1, d2, d3 float64) float64 {
	bend := 3*d3*y + d2
	r := 1 / ((bend+d2)*y + d1)
	t, a, b := -estrin(y, d0, d1, d2, d3)*r, bend*r, d3*r
	return (y + t) + t*t*(t*(2*a*a-b)-a)
}

// bisect is the sure way: it halves the floats between the table's ends.
func (inv *Inverse) bisect(kappa, value float64) float64 {
	first, last, top := inv.atEnds(kappa)
	if !(min(first, last) < value && value < max(first, last)) {
		switch {
		case math.Abs(value-first) < edgeSlack*math.Abs(first):
			return inv.gamma.Min
		case math.Abs(value-last) < edgeSlack*math.Abs(last):
			return top
		}
		return math.NaN()
	}
	lo, hi := inv.surface.gammaMin, math.Float64bits(top)
	for hi-lo > 1 {
		if mid := lo + (hi-lo)/2; (inv.forward(kappa, math.Float64frombits(mid)) < value) == (first < value) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return math.Float64frombits(hi)
}
