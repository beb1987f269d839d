package interp

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// NewTable returns the table through the given values. It is for models and
// file formats.
//
// The table holds the quantities in info.Errors, which must include GammaMelt.
// Each independent one needs a column: its value at every node, with Γ varying
// fastest. Those with a [Quantity.Formula] are derived. Values are rounded to 36
// bits (a relative change under 10⁻¹¹), and the columns are not retained.
//
// To give the domain a ceiling, end each κ's values with NaN, at the same node in every
// column. Each κ needs seven values, and no fewer than the one before; the last seven
// need all of theirs. Up to the next κ node, the domain is then the states below the last value.
func NewTable(info Info, columns map[Quantity][]float64) (*Table, error) {
	t := &Table{info: info.clone()}
	err := t.checkColumns(columns)
	if err != nil {
		return nil, err
	}
	_, ng := info.Grid.Size()
	if t.outline, err = readOutline(info.Grid, func(i, j int) bool { return !math.IsNaN(columns[GammaMelt][i*ng+j]) }); err != nil {
		return nil, err
	}
	t.spline = newSpline(info.Grid, laneQuantities)
	if err := t.setNodes(columns); err != nil {
		return nil, err
	}
	t.spline.interpolate(info.Grid, t.outline)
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
		if !q.valid() {
			return fmt.Errorf("%v is not a quantity", q)
		}
		if q.Formula() == "" && len(columns[q]) != nk*ng {
			return fmt.Errorf("column %v has %d values for a grid of %d × %d nodes", q, len(columns[q]), nk, ng)
		}
	}
	return nil
}

// setNodes gives the spline its values at the nodes. The lane of a quantity
// that the table lacks is NaN throughout.
func (t *Table) setNodes(columns map[Quantity][]float64) error {
	given, held := slices.Sorted(maps.Keys(columns)), t.Quantities()
	held = slices.DeleteFunc(held, func(q Quantity) bool { return q == EinsteinFrequency })
	kappas, gammas := t.info.Grid.Nodes()
	blank := unknown(0, 0)
	row := slices.Repeat([]State{blank}, len(gammas))
	for i, kappa := range kappas {
		for _, q := range given {
			for j, v := range columns[q][i*len(row):][:len(row)] {
				if row[j].values()[q] = round(v); j >= t.outline[i] && !math.IsNaN(v) {
					return fmt.Errorf("%v is %g at kappa %g, gamma %g, where gamma_melt has ended in NaN", q, v, kappa, gammas[j])
				}
			}
		}
		for j, gamma := range gammas[:t.outline[i]] {
			st, node := &row[j], t.spline.node(i, j)
			st.Kappa, st.Gamma = kappa, gamma
			st.Derive()
			copy(node, blank.values()[:])
			for _, q := range held {
				v := quantities[q].form.smooth(st.values()[q], kappa, gamma)
				if !(math.Abs(v) <= math.MaxFloat64) {
					return fmt.Errorf("%v is %g at kappa %g, gamma %g", q, st.Value(q), kappa, gamma)
				}
				node[laneOf(q)] = v
			}
		}
	}
	return nil
}

// Columns returns the independent quantities at every node, with NaN above a ceiling. From these and
// [Table.Info], [NewTable] makes the same table again, unless this one is from a
// flat file that left out what its derived quantities need.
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
			if j < t.outline[i] {
				gamma = min(gamma, t.top(i)) // a ceiling is the float below its node
			}
			row[j] = t.At(kappa, gamma)
		}
		for q, column := range columns {
			for j := range row {
				column[i*len(row)+j] = round(row[j].values()[q])
			}
		}
	}
	return columns
}

// round keeps 36 bits of the mantissa. The zeros compress away in a file, and
// they leave room for the rounding errors of the fit, so that Columns recovers
// the values exactly without the table keeping a copy.
func round(v float64) float64 {
	const dropped = 1<<(mantissaBits-36) - 1
	if math.IsNaN(v) {
		return math.NaN() // so that a file's bytes do not depend on the processor
	}
	return math.Float64frombits((math.Float64bits(v) + dropped/2) &^ dropped)
}
