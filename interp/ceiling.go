package interp

import (
	"fmt"
	"math"
	"sort"
)

// rowLengths holds, for each κ node, how many Γ nodes have values, counted from the least Γ. A model that stops
// near melting leaves the rest of the grid NaN, so its domain has a ceiling: a staircase that rises with κ.
// From one κ node to the next, the domain is the states below the last Γ node that has a value.
//
// A look-up needs no test for the ceiling. Every coefficient that the domain's cells do not use is NaN. Since
// the staircase never falls, each cell above the ceiling uses at least one such coefficient, and so gives NaN.
type rowLengths []int

// findRowLengths returns the row lengths of a grid in which node (i, j) has a value if has(i, j). At each κ,
// the nodes with values must come first. It is an error unless every row and column has endNodes values.
func findRowLengths(g Grid, has func(i, j int) bool) (rowLengths, error) {
	nk, ng := g.Size()
	first, _ := g.kappaSpan()
	lengths := make(rowLengths, nk)
	for i := range lengths {
		lengths[i] = sort.Search(ng, func(j int) bool { return !has(i, j) })
		needed := endNodes
		if i >= nk-endNodes {
			needed = ng
		} else if i > 0 {
			needed = lengths[i-1]
		}
		if lengths[i] < needed {
			return nil, fmt.Errorf("gamma_melt is NaN at kappa %g after %d nodes, where it needs %d: each kappa has %d at least, none has fewer than the one before, and the last %[4]d have all",
				g.kappaNode(first+i), lengths[i], needed, endNodes)
		}
	}
	return lengths, nil
}

// usesCoefficient reports whether any cell of the domain uses coefficient [r][s] of a spline.
func (lengths rowLengths) usesCoefficient(r, s int) bool {
	return r >= len(lengths) || s < lengths[r]+2 || lengths[r] == lengths[len(lengths)-1]
}

// maxGamma returns the greatest Γ of the domain in a row of cells. Row 0 begins at the table's least κ.
func (t *Table) maxGamma(row int) float64 {
	s, n := &t.spline, t.rowLengths[row]
	if n == t.rowLengths[len(t.rowLengths)-1] {
		return t.info.Grid.Gamma.Max
	}
	return math.Float64frombits(s.gammaMin + uint64(n-1)<<s.shift - 1)
}

// Contains reports whether a state is in the table's domain, edges included.
func (t *Table) Contains(kappa, gamma float64) bool {
	return t.spline.contains(kappa, gamma) && gamma <= t.maxGamma(t.spline.row(kappa))
}

// Clamp returns a state in the table's domain: the nearest κ, and the nearest Γ at that κ. NaN stays NaN.
// Clamping Γ = +Inf gives the table's greatest Γ at that κ, which is its ceiling if it has one.
func (t *Table) Clamp(kappa, gamma float64) (clampedKappa, clampedGamma float64) {
	g := &t.info.Grid
	kappa, gamma = min(max(kappa, g.Kappa.Min), g.Kappa.Max), min(max(gamma, g.Gamma.Min), g.Gamma.Max)
	if math.IsNaN(kappa) {
		return kappa, gamma
	}
	return kappa, min(gamma, t.maxGamma(t.spline.row(kappa)))
}
