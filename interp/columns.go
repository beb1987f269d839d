package interp

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
)

// NewTable returns the table that interpolates the given values. Models and file readers call it.
//
// The table holds the quantities in info.Errors, which must include GammaMelt. A quantity with a
// [Quantity.Formula] is derived from the others. Every other quantity is independent, and needs a column: its
// value at every node, with Γ varying fastest. Values are rounded to 36 bits (a relative change under 10⁻¹¹),
// and the columns are not retained.
//
// To give the domain a ceiling, end the values at each κ with NaN, from the same node in every column. Each κ
// needs at least seven values, and no fewer than the previous κ; the last seven κ nodes need a value at every
// Γ. From one κ node to the next, the domain is then the states below the last Γ that has a value.
func NewTable(info Info, columns map[Quantity][]float64) (*Table, error) {
	if len(info.Phases) > 0 {
		return nil, errors.New("one spline would interpolate across the phase boundaries; use NewPhaseTable")
	}
	return newSmoothTable(info, columns, Fluid)
}

// newSmoothTable returns a table of one spline: a table without phases, or a patch of some phase.
func newSmoothTable(info Info, columns map[Quantity][]float64, phase Phase) (*Table, error) {
	t := &Table{info: info.clone()}
	err := t.checkColumns(columns)
	if err != nil {
		return nil, err
	}
	_, ng := info.Grid.Size()
	if t.limits, err = findGammaLimits(info.Grid, phase, func(i, j int) bool { return !math.IsNaN(columns[GammaMelt][i*ng+j]) }); err != nil {
		return nil, err
	}
	t.spline = newSpline(info.Grid, t.assignLanes())
	if err := t.setNodes(columns); err != nil {
		return nil, err
	}
	t.spline.interpolate(info.Grid, t.limits)
	return t, nil
}

func (t *Table) checkColumns(columns map[Quantity][]float64) error {
	if err := t.checkInfo(); err != nil {
		return err
	}
	for q := range columns {
		if !t.holds(q) || q.Formula() != "" {
			return fmt.Errorf("column %v is not one of the table's independent quantities", q)
		}
	}
	nk, ng := t.info.Grid.Size()
	for _, q := range t.Quantities() {
		if q.Formula() == "" && len(columns[q]) != nk*ng {
			return fmt.Errorf("column %v has %d values for a grid of %d × %d nodes", q, len(columns[q]), nk, ng)
		}
	}
	return nil
}

// setNodes stores the weighted values at the nodes in the spline, ready for the fit. Any padding is NaN throughout.
func (t *Table) setNodes(columns map[Quantity][]float64) error {
	given, held := slices.Sorted(maps.Keys(columns)), t.Quantities()
	held = slices.DeleteFunc(held, func(q Quantity) bool { return q == EinsteinFrequency })
	kappas, gammas := t.info.Grid.Nodes()
	row := slices.Repeat([]State{nanState(0, 0)}, len(gammas))
	for i, kappa := range kappas {
		for _, q := range given {
			for j, v := range columns[q][i*len(row):][:len(row)] {
				if row[j].values()[q] = roundMantissa(v); !t.limits.hasValue(i, j) && !math.IsNaN(v) {
					return fmt.Errorf("%v is %g at kappa %g, gamma %g, where gamma_melt has ended in NaN", q, v, kappa, gammas[j])
				}
			}
		}
		for j := t.limits.starts[i]; j < t.limits.ends[i]; j++ {
			gamma, st, node := gammas[j], &row[j], t.spline.node(i, j)
			st.Kappa, st.Gamma = kappa, gamma
			st.Derive()
			for lane := range node {
				node[lane] = math.NaN()
			}
			for _, q := range held {
				v := quantities[q].weighting.apply(st.values()[q], kappa, gamma)
				if !(math.Abs(v) <= math.MaxFloat64) {
					return fmt.Errorf("%v is %g at kappa %g, gamma %g", q, st.Value(q), kappa, gamma)
				}
				node[t.laneOf[q]] = v
			}
		}
	}
	return nil
}

// Columns returns the independent quantities at every node, with NaN above a ceiling. From the columns and
// [Table.Info], [NewTable] makes the same table again. The exception is a table from a flat file that holds a
// derived quantity without the quantities in its formula. A table with phases gives its values at the nodes of its
// grid, but it is [Table.Diagram] that makes it again.
func (t *Table) Columns() map[Quantity][]float64 {
	kappas, gammas := t.info.Grid.Nodes()
	columns := map[Quantity][]float64{}
	for q := range t.info.Errors {
		if q.Formula() == "" {
			columns[q] = make([]float64, len(kappas)*len(gammas))
		}
	}
	row := make([]State, len(gammas))
	for i, kappa := range kappas {
		for j, gamma := range gammas {
			switch held := t.gammaRange(kappa); {
			case t.phases != nil || !t.limits.hasValue(i, j):
				row[j] = t.At(kappa, gamma)
			case gamma < held.Min: // a floor steps up at this node, so the node is the corner of the previous row
				row[j] = t.At(kappa*(1-0x1p-48), gamma)
			default: // the domain ends one float below a ceiling's node
				row[j] = t.At(kappa, min(gamma, held.Max))
			}
		}
		for q, column := range columns {
			for j := range row {
				column[i*len(row)+j] = roundMantissa(row[j].values()[q])
			}
		}
	}
	return columns
}

// roundMantissa keeps 36 bits of the mantissa. The zeroed bits compress away in a file. The fit's rounding
// errors stay within them, so Columns recovers the node values exactly from the spline, and the table needs no
// copy.
func roundMantissa(v float64) float64 {
	const dropped = 1<<(mantissaBits-36) - 1
	if math.IsNaN(v) {
		return math.NaN() // so that a file's bytes do not depend on the processor
	}
	return math.Float64frombits((math.Float64bits(v) + dropped/2) &^ dropped)
}

// gammaLimits says which nodes of a grid have values: at κ node i, the Γ nodes j with starts[i] ≤ j < ends[i].
// The rest are NaN. A fluid that stops near melting has a ceiling, where ends rises with κ, and a crystal has a
// floor, where starts does.
//
// A look-up needs no test for either. Every coefficient that the domain's cells do not use is NaN. Since the
// limits never fall, each cell beyond them uses at least one such coefficient, and so gives NaN.
type gammaLimits struct{ starts, ends []int }

// findGammaLimits returns the limits of a phase on a grid in which node (i, j) has a value if has(i, j). It is
// an error unless every row and column has endNodes values.
func findGammaLimits(g Grid, phase Phase, has func(i, j int) bool) (gammaLimits, error) {
	nk, ng := g.Size()
	first, _ := g.kappaSpan()
	// The loop finds the fluid's greatest Γ at each κ. With both axes reversed, it finds a crystal's least Γ.
	row, isValue, relation := func(i int) int { return i }, has, "before, and the last"
	if phase != Fluid {
		row, relation = func(i int) int { return nk - 1 - i }, "after, and the first"
		isValue = func(i, j int) bool { return has(row(i), ng-1-j) }
	}
	s, needed := gammaLimits{make([]int, nk), slices.Repeat([]int{ng}, nk)}, endNodes
	for i := range nk {
		length := sort.Search(ng, func(j int) bool { return !isValue(i, j) })
		if i >= nk-endNodes {
			needed = ng
		}
		if length < needed {
			return s, fmt.Errorf("gamma_melt is NaN at kappa %g after %d nodes, where it needs %d: each kappa has %d at least, none has fewer than the one %s %[4]d have all",
				g.kappaNode(first+row(i)), length, needed, endNodes, relation)
		}
		if needed = length; phase == Fluid {
			s.ends[i] = length
		} else {
			s.starts[row(i)] = ng - length
		}
	}
	return s, nil
}

func (s gammaLimits) hasValue(i, j int) bool { return j >= s.starts[i] && j < s.ends[i] }

// rowsFitted returns the first and the last κ node whose fit along Γ gives a column of coefficients.
func (s gammaLimits) rowsFitted(column int) (first, last int) {
	return sort.SearchInts(s.ends, column-1), sort.SearchInts(s.starts, column+1) - 1
}

// usesCoefficient reports whether any cell of the domain uses coefficient [r][c] of a spline.
func (s gammaLimits) usesCoefficient(r, c int) bool {
	last := len(s.ends) - 1
	end := s.ends[min(r, last)]
	return c >= s.starts[min(max(r-2, 0), last)] && (c < end+2 || end == s.ends[last])
}

// rowSpan returns the first and the last Γ node that bound the domain in a row of cells. Row 0 begins at the
// grid's least κ.
func (s gammaLimits) rowSpan(row int) (first, last int) {
	return s.starts[min(row+1, len(s.starts)-1)], s.ends[row] - 1
}

// rowRange returns the Γ of the domain in a row of cells. A ceiling's node begins a cell that is outside, so
// the domain ends one float below it.
func (t *Table) rowRange(row int) Range {
	s := &t.spline
	first, last := t.limits.rowSpan(row)
	top := s.gammaMin + uint64(last)<<s.shift
	if top < s.gammaMax {
		top--
	}
	return Range{math.Float64frombits(s.gammaMin + uint64(first)<<s.shift), math.Float64frombits(top)}
}
