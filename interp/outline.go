package interp

import (
	"fmt"
	"math"
	"sort"
)

// An outline is how many nodes have values at each κ node, counted up from the least Γ. A model
// that stops near melting leaves the rest of the grid NaN, and its domain has a ceiling: a stair
// that rises with κ. From one κ node to the next, the domain is the states below the last node.
//
// A look-up needs no test for that. The coefficients that no cell of the domain uses are NaN, and
// since the stair never falls, every other cell uses one of them.
type outline []int

// readOutline returns the outline of a grid with values at the nodes for which has is true, which
// must come first at each κ. It is an error unless each line of the fit has endNodes.
func readOutline(g Grid, has func(i, j int) bool) (outline, error) {
	nk, ng := g.Size()
	first, _ := g.kappaSpan()
	o := make(outline, nk)
	for i := range o {
		o[i] = sort.Search(ng, func(j int) bool { return !has(i, j) })
		least := endNodes
		if i >= nk-endNodes {
			least = ng
		} else if i > 0 {
			least = o[i-1]
		}
		if o[i] < least {
			return nil, fmt.Errorf("gamma_melt is NaN at kappa %g after %d nodes, where it needs %d: each kappa has %d at least, none has fewer than the one before, and the last %[4]d have all",
				g.kappaNode(first+i), o[i], least, endNodes)
		}
	}
	return o, nil
}

// uses reports whether the domain has a use for coefficient [r][s] of a spline.
func (o outline) uses(r, s int) bool { return r >= len(o) || s < o[r]+2 || o[r] == o[len(o)-1] }

// top returns the greatest Γ of the domain in a row of cells, counted from the first.
func (t *Table) top(row int) float64 {
	s, n := &t.spline, t.outline[row]
	if n == t.outline[len(t.outline)-1] {
		return t.info.Grid.Gamma.Max
	}
	return math.Float64frombits(s.gammaMin + uint64(n-1)<<s.shift - 1)
}

// Contains reports whether a state is in the table's domain, edges included.
func (t *Table) Contains(kappa, gamma float64) bool {
	return t.spline.contains(kappa, gamma) && gamma <= t.top(t.spline.row(kappa))
}

// Clamp returns a state in the table's domain: the nearest κ, and the nearest Γ at that κ. NaN
// stays NaN. With a Γ of +Inf, it finds the ceiling of a table that has one.
func (t *Table) Clamp(kappa, gamma float64) (clampedKappa, clampedGamma float64) {
	g := &t.info.Grid
	kappa, gamma = min(max(kappa, g.Kappa.Min), g.Kappa.Max), min(max(gamma, g.Gamma.Min), g.Gamma.Max)
	if math.IsNaN(kappa) {
		return kappa, gamma
	}
	return kappa, min(gamma, t.top(t.spline.row(kappa)))
}
