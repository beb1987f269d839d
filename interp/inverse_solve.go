package interp

import "math"

// yukawa.h uses the same method for a fast quantity, and otherwise finds the cell by binary search.

const (
	// residualTolerance is the relative residual at which a root is accepted.
	residualTolerance = 1e-12
	// edgeTolerance is how far, relatively, a value may lie beyond the value at the table's edge and still count
	// as on the edge. It allows for rounding, and for noise in a quantity that has levelled off.
	edgeTolerance = 5e-11
	// cellMargin is how far outside its cell a root may lie, in cell widths. Neighbouring cubics differ only in
	// the third order, so there they agree to rounding. Without it, a root on a node could bounce between two cells.
	cellMargin = 1e-5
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

// residualRatio returns −r₀/r₁, where r₀ and r₁ are the equation's residuals at the least and the greatest Γ of
// a row of cells. It rises from 0 to +Inf as the root moves along the row, and is negative beyond either end.
func (inv *Inverse) residualRatio(row *rowEnds, x float64, e equation) float64 {
	c := &row.cubics
	first, last := estrin(x, c[0][0], c[1][0], c[2][0], c[3][0]), estrin(x, c[0][1], c[1][1], c[2][1], c[3][1])
	return (e.alpha + e.beta*row.minGamma - first) / (last - (e.alpha + e.beta*row.maxGamma))
}

// solve returns the Γ of a value, or NaN.
func (inv *Inverse) solve(kappa, value float64) float64 {
	return math.Float64frombits(solveBits(inv, kappa, value))
}

// solveGo is solve. One step from the first guess usually converges. A root is accepted only if its residual is
// small; otherwise it falls back to bisection.
func solveGo(inv *Inverse, kappa, value float64) float64 {
	s := &inv.surface
	if !s.contains(kappa, inv.gamma.Min) {
		if inv.phases != nil {
			return inv.phases.solve(kappa, value)
		}
		return math.NaN()
	}
	e := inv.equation(kappa, value)
	start, x, _ := s.find(kappa, inv.gamma.Min)
	row := &inv.ends[s.row(kappa)]
	ratio := inv.residualRatio(row, x, e)
	gamma := inv.guessTable.guess(row, x, ratio)
	w0, w1, w2, w3 := kappaWeights(x)
	for step := 0; step < maxSteps && ratio > 0; step++ {
		bits := uint64(min(max(int64(math.Float64bits(gamma)), int64(math.Float64bits(row.minGamma))), int64(math.Float64bits(row.maxGamma)-1)))
		edge := math.Float64frombits(bits & s.edgeMask)
		c := s.cell(start + int((bits-s.gammaMin)>>(s.shift&63))*s.gammaStride)
		coefficient := func(p int) float64 { return (w0*c[0][p] + w1*c[1][p]) + (w2*c[2][p] + w3*c[3][p]) }
		d0, d1, d2, d3 := coefficient(0)-(e.alpha+e.beta*edge), coefficient(1)-e.beta, coefficient(2), coefficient(3)

		y := refineRoot(math.Float64frombits(bits)-edge, d0, d1, d2, d3)
		gamma = edge + y
		inCell := math.Abs(y*s.cellsPerGamma(edge)-0.5) < 0.5+cellMargin
		if inCell && math.Abs(estrin(y, d0, d1, d2, d3)) < residualTolerance*(math.Abs(e.alpha)+math.Abs(e.beta)*edge) {
			return min(max(gamma, row.minGamma), row.maxGamma)
		}
	}
	return inv.bisect(kappa, value, Range{row.minGamma, row.maxGamma})
}

// refineRoot moves y toward a root of the cubic d0 + d1·y + d2·y² + d3·y³. It adds the next three terms of the
// series reversion to Newton's step, which leaves an error of the fifth order.
func refineRoot(y, d0, d1, d2, d3 float64) float64 {
	halfCurvature := 3*d3*y + d2
	r := 1 / ((halfCurvature+d2)*y + d1)
	t, a, b := -estrin(y, d0, d1, d2, d3)*r, halfCurvature*r, d3*r
	return (y + t) + t*t*((t*(2*a*a-b)-a)-t*t*5*a*(a*a-b))
}

// bisect is the slow fallback that always converges. It bisects the bit patterns of Γ over a range.
func (inv *Inverse) bisect(kappa, value float64, gamma Range) float64 {
	first, last := inv.valuesAtEnds(kappa, gamma)
	if !(min(first, last) < value && value < max(first, last)) {
		switch {
		case math.Abs(value-first) < edgeTolerance*math.Abs(first):
			return gamma.Min
		case math.Abs(value-last) < edgeTolerance*math.Abs(last):
			return gamma.Max
		}
		return math.NaN()
	}
	lo, hi := math.Float64bits(gamma.Min), math.Float64bits(gamma.Max)
	for hi-lo > 1 {
		if mid := lo + (hi-lo)/2; (inv.forward(kappa, math.Float64frombits(mid)) < value) == (first < value) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return math.Float64frombits(hi)
}

// A guessTable gives a first guess at a root, good to about 10⁻³, so that no search is needed. It tabulates Γ
// against κ and the ratio from Inverse.residualRatio. The logarithm of that ratio is close to linear in ln Γ,
// whether the quantity follows a power law, changes sign or levels off. The ratio's bit pattern, called its
// key, serves as a cheap logarithm, and is divided into equal bins.
type guessTable struct {
	gammas         []float32 // indexed [line][bin]; a row of cells lies between two consecutive lines
	bins           int
	minKey, maxKey int64   // the range of keys that the bins span
	shift          uint64  // how many low bits of a key are its position in a bin
	binsPerKey     float64 // 2^−shift
}

// newGuessTable tabulates the inverse of ratio, which must rise with Γ, along lines of constant κ. The ratio
// depends on the ends of a row of cells, so neighbouring rows share a line only if those are
// equal. It sets the field guesses of each row's ends.
func newGuessTable(g Grid, limits gammaLimits, ends []rowEnds, ratio func(kappa, gamma float64) float64) guessTable {
	kappas, gammas := g.Nodes()
	gt := guessTable{minKey: math.MaxInt64}
	var keys [][]int64
	var keyGammas [][]float64
	addLine := func(row int, kappa float64) {
		first, last := limits.rowSpan(row)
		inner := gammas[first+1 : last]
		line := make([]int64, len(inner))
		for j, gamma := range inner {
			if v := ratio(kappa, gamma); v > 0 && v < math.MaxFloat64 {
				line[j] = int64(math.Float64bits(v))
				gt.minKey, gt.maxKey = min(gt.minKey, line[j]), max(gt.maxKey, line[j])
			}
		}
		keys, keyGammas = append(keys, line), append(keyGammas, inner)
	}
	for row, kappa := range kappas {
		if row > 0 && (ends[row].minGamma != ends[row-1].minGamma || ends[row].maxGamma != ends[row-1].maxGamma) {
			addLine(row-1, kappa*(1-1e-9))
		}
		ends[row].guesses = int64(len(keys))
		addLine(row, max(kappa, kappas[1]/4)) // not at κ = 0, where a mean field is infinite
	}
	// The kernel clamps the two halves of a key apart, so the bounds must differ only in their high halves.
	gt.minKey, gt.maxKey, gt.shift = min(gt.minKey, gt.maxKey), gt.maxKey|math.MaxUint32, 32
	for (gt.maxKey-gt.minKey)>>gt.shift >= 2*int64(len(gammas))-2 {
		gt.shift++
	}
	gt.minKey &^= 1<<gt.shift - 1
	gt.bins, gt.binsPerKey = int((gt.maxKey-gt.minKey)>>gt.shift)+2, math.Ldexp(1, -int(gt.shift))
	gt.gammas = make([]float32, (len(keys)+1)*gt.bins) // the last node begins a cell too
	for i, row := range keys {
		gt.fill(gt.gammas[i*gt.bins:][:gt.bins], row, keyGammas[i])
	}
	for row := range ends {
		ends[row].guesses *= int64(gt.bins)
	}
	return gt
}

// fill sets row to the Γ at the start of each bin. It interpolates three nodes by a ratio of linear functions, which
// follows the key's pole at the end of the row as well as its steady rise elsewhere.
func (gt *guessTable) fill(row []float32, keys []int64, gammas []float64) {
	j := 1
	for bin := range row {
		key := gt.minKey + int64(bin)<<gt.shift
		for j < len(keys)-1 && keys[j] < key {
			j++
		}
		ratioAt := func(node int) float64 { return math.Float64frombits(uint64(keys[node])) }
		slopeTo := func(node int) float64 { return (ratioAt(node) - ratioAt(j)) / (gammas[node] - gammas[j]) }
		ratio, third := math.Float64frombits(uint64(key)), max(j-2, 2*(2-j))
		slope := slopeTo(j-1) + (ratio-ratioAt(j-1))*(slopeTo(third)-slopeTo(j-1))/(ratioAt(third)-ratioAt(j-1))
		gamma := gammas[j] + (ratio-ratioAt(j))/slope
		if !(gamma > gammas[j-1]) {
			gamma = gammas[j-1]
		}
		if ratio >= ratioAt(j) || gamma > gammas[j] {
			gamma = gammas[j]
		}
		row[bin] = float32(gamma)
	}
}

// guess interpolates Γ in a row of cells, at x across the row. Any ratio is safe, even NaN.
func (gt *guessTable) guess(row *rowEnds, x, ratio float64) float64 {
	key := min(max(int64(math.Float64bits(ratio)), gt.minKey), gt.maxKey) - gt.minKey
	at := int(row.guesses) + int(key>>(gt.shift&63))
	y := float64(key&(1<<(gt.shift&63)-1)) * gt.binsPerKey
	low, high := gt.gammas[at:at+2], gt.gammas[at+gt.bins:][:2]
	g0 := float64(low[0])*(1-x) + float64(high[0])*x
	g1 := float64(low[1])*(1-x) + float64(high[1])*x
	return g0*(1-y) + g1*y
}
