package interp

import "math"

// yukawa.h uses the same method, but finds the cell by binary search. A guessTable would take memory in every
// process, whereas the mapped table is shared.

const (
	// residualTolerance is the relative residual at which a root is accepted.
	residualTolerance = 1e-12
	// edgeTolerance is how far, relatively, a value may lie beyond the value at the table's edge and still count
	// as on the edge. It allows for rounding, and for noise in a quantity that has levelled off.
	edgeTolerance = 5e-11
	// maxSteps is far more than a smooth function needs.
	maxSteps = 8
)

// An equation is P(Γ) − α − β·Γ = 0, where P is the spline at one κ, a cubic in each cell. Every inverse
// reduces to such an equation, since the weight is linear in Γ.
type equation struct{ alpha, beta float64 }

// equation returns the equation whose root is the Γ at which the quantity has the given value.
func (inv *Inverse) equation(kappa, value float64) equation {
	weighting := &inv.surface.weighting
	w := weighting.a*(kappa*kappa) + weighting.c
	switch {
	case inv.isEnergy:
		return equation{-idealGasEnergy * w, value * w}
	case weighting.squared:
		value *= math.Abs(value) // squared with its sign, so that a negative value has no root
	}
	return equation{value * w, value * weighting.b}
}

// coefficient returns the coefficient of yʳ at x.
func (c *cell) coefficient(r int, x float64) float64 {
	return estrin(x, c[0][r], c[1][r], c[2][r], c[3][r])
}

// residualRatio returns −r₀/r₁, where r₀ and r₁ are the equation's residuals at the least and the greatest Γ of
// a row of cells. It rises from 0 to +Inf as the root moves along the row, and is negative beyond either end.
func (inv *Inverse) residualRatio(row int, x float64, e equation) float64 {
	s, end := inv.surface, &inv.ends[row]
	first, last := s.cell(row*s.rowCells).coefficient(0, x), estrin(x, end.cubic[0], end.cubic[1], end.cubic[2], end.cubic[3])
	return (e.alpha + e.beta*inv.gamma.Min - first) / (last - (e.alpha + e.beta*end.gamma))
}

// solve returns the Γ of a value, or NaN. One step from the first guess usually converges. A root is accepted
// only if its residual is small; otherwise solve falls back to bisection.
func (inv *Inverse) solve(kappa, value float64) float64 {
	s := inv.surface
	if !s.contains(kappa, inv.gamma.Min) {
		return math.NaN()
	}
	e := inv.equation(kappa, value)
	start, x, _ := s.find(kappa, inv.gamma.Min)
	row := s.row(kappa)
	ratio := inv.residualRatio(row, x, e)
	gamma := inv.guessTable.guess(row, x, ratio)
	for step := 0; step < maxSteps && ratio > 0; step++ {
		bits := uint64(min(max(int64(math.Float64bits(gamma)), int64(s.gammaMin)), int64(math.Float64bits(inv.ends[row].gamma)-1)))
		edge := math.Float64frombits(bits & s.edgeMask)
		c := s.cell(start + int((bits-s.gammaMin)>>(s.shift&63)))
		d0, d1 := c.coefficient(0, x)-(e.alpha+e.beta*edge), c.coefficient(1, x)-e.beta
		d2, d3 := c.coefficient(2, x), c.coefficient(3, x)

		y := refineRoot(math.Float64frombits(bits)-edge, d0, d1, d2, d3)
		gamma = edge + y
		allowed := residualTolerance * (math.Abs(e.alpha) + math.Abs(e.beta)*edge)
		switch inCell := (math.Float64bits(gamma)^bits)&s.edgeMask == 0; {
		case inCell && math.Abs(horner(y, d0, d1, d2, d3)) < allowed:
			return gamma
		case math.Abs(d0) < allowed:
			return edge // a root on a node, which rounding could bounce between two cells
		}
	}
	return inv.bisect(kappa, value)
}

// refineRoot moves y toward a root of the cubic d0 + d1·y + d2·y² + d3·y³. It adds the next two terms of the
// series reversion to Newton's step, which leaves an error of the fourth order.
func refineRoot(y, d0, d1, d2, d3 float64) float64 {
	halfCurvature := 3*d3*y + d2
	r := 1 / ((halfCurvature+d2)*y + d1)
	t, a, b := -estrin(y, d0, d1, d2, d3)*r, halfCurvature*r, d3*r
	return (y + t) + t*t*(t*(2*a*a-b)-a)
}

// bisect is the slow fallback that always converges. It bisects the bit patterns of Γ over the whole row.
func (inv *Inverse) bisect(kappa, value float64) float64 {
	first, last, maxGamma := inv.valuesAtEnds(kappa)
	if !(min(first, last) < value && value < max(first, last)) {
		switch {
		case math.Abs(value-first) < edgeTolerance*math.Abs(first):
			return inv.gamma.Min
		case math.Abs(value-last) < edgeTolerance*math.Abs(last):
			return maxGamma
		}
		return math.NaN()
	}
	lo, hi := inv.surface.gammaMin, math.Float64bits(maxGamma)
	for hi-lo > 1 {
		if mid := lo + (hi-lo)/2; (inv.forward(kappa, math.Float64frombits(mid)) < value) == (first < value) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return math.Float64frombits(hi)
}
