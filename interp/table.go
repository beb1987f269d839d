package interp

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
)

// Info describes a table.
type Info struct {
	Model     string // name of the model that the table was solved from
	Grid      Grid
	Tolerance float64 // the bound on every error that the table was made to meet

	// Errors has an entry for each quantity that the table holds: its largest
	// measured error against the model. An error is |got − want|/|want|, or
	// for FCorr, UCorr and PCorr, |got − want|/(|want| + |UTh|).
	Errors map[Quantity]float64

	// The file that the table was read from had this format version and checksum.
	// Both are zero for a table fresh from a generator.
	FormatVersion int
	Checksum      string
}

// Table interpolates the quantities of one model over a grid.
type Table struct {
	info     Info
	spline   spline
	surfaces [numQuantities]struct {
		once    sync.Once
		surface *Surface
	}
}

// A table has a lane for each quantity but EinsteinFrequency, which shares that
// of UEx. That leaves a whole number of lane groups.
const tableLanes = numQuantities - 1

func laneOf(q Quantity) int {
	switch q {
	case EinsteinFrequency:
		return int(UEx)
	case GammaMelt:
		return int(EinsteinFrequency)
	}
	return int(q)
}

// NewTable returns the table through the given values. It is for models and
// file formats.
//
// The table holds the quantities in info.Errors, which must include GammaMelt.
// Each independent one needs a column: its value at every node, with Γ varying
// fastest. Those with a [Quantity.Formula] are derived. Values are rounded to 36
// bits (a relative change under 10⁻¹¹), and the columns are not retained.
func NewTable(info Info, columns map[Quantity][]float64) (*Table, error) {
	info.Errors = maps.Clone(info.Errors)
	t := &Table{info: info}
	if err := t.checkColumns(columns); err != nil {
		return nil, err
	}
	var forms [tableLanes]form
	for _, q := range Quantities() {
		if q != EinsteinFrequency {
			forms[laneOf(q)] = quantities[q].form
		}
	}
	t.spline = newSpline(info.Grid, forms[:])
	if err := t.setNodes(columns); err != nil {
		return nil, err
	}
	t.spline.interpolate(info.Grid)
	return t, nil
}

func (t *Table) checkColumns(columns map[Quantity][]float64) error {
	if err := t.info.Grid.check(); err != nil {
		return err
	}
	if !t.holds(GammaMelt) {
		return errors.New("a table needs gamma_melt to tell the regime")
	}
	if t.holds(EinsteinFrequency) != t.holds(UEx) {
		return errors.New("a table holds both u_ex and einstein_frequency, or neither")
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
	var given [numQuantities][]float64
	var held [numQuantities]bool
	for q := range t.info.Errors {
		given[q], held[q] = columns[q], true
	}
	kappas, gammas := t.info.Grid.Nodes()
	st := unknown(0, 0)
	values := st.values()
	for i, kappa := range kappas {
		for j, gamma := range gammas {
			st.Kappa, st.Gamma = kappa, gamma
			for q := range given {
				if given[q] != nil {
					values[q] = round(given[q][i*len(gammas)+j])
				}
			}
			st.Derive()
			node := t.spline.node(i, j)
			for q := range Quantity(numQuantities) {
				if q == EinsteinFrequency {
					continue
				}
				v := quantities[q].form.smooth(values[q], kappa, gamma)
				if !held[q] {
					v = math.NaN()
				} else if !(math.Abs(v) <= math.MaxFloat64) {
					return fmt.Errorf("%v is %g at kappa %g, gamma %g", q, values[q], kappa, gamma)
				}
				node[laneOf(q)] = v
			}
		}
	}
	return nil
}

// round keeps 36 bits of the mantissa. The zeros compress away in a file, and
// they leave room for the rounding errors of the fit, so that Column recovers
// the values exactly without the table keeping a copy.
func round(v float64) float64 {
	const dropped = 1<<(mantissaBits-36) - 1
	if math.IsNaN(v) {
		return v
	}
	return math.Float64frombits((math.Float64bits(v) + dropped/2) &^ dropped)
}

// Info describes the table.
func (t *Table) Info() Info {
	info := t.info
	info.Errors = maps.Clone(info.Errors)
	return info
}

// Quantities returns the quantities that the table holds, in order.
func (t *Table) Quantities() []Quantity { return slices.Sorted(maps.Keys(t.info.Errors)) }

func (t *Table) holds(q Quantity) bool {
	_, ok := t.info.Errors[q]
	return ok
}

func (t *Table) checkHolds(q Quantity) error {
	if !t.holds(q) {
		return fmt.Errorf("this %s table has no %v; it holds %s", t.info.Model, q, joinNames(t.Quantities()))
	}
	return nil
}

// Column returns q at every node, in the order and precision of [NewTable].
func (t *Table) Column(q Quantity) ([]float64, error) {
	if err := t.checkHolds(q); err != nil {
		return nil, err
	}
	kappas, gammas := t.info.Grid.Nodes()
	column := make([]float64, 0, len(kappas)*len(gammas))
	for _, kappa := range kappas {
		for _, gamma := range gammas {
			st := t.At(kappa, gamma)
			column = append(column, round(st.values()[q]))
		}
	}
	return column, nil
}

// Contains reports whether a state is in the table's domain, edges included.
func (t *Table) Contains(kappa, gamma float64) bool { return t.spline.contains(kappa, gamma) }

// Clamp returns the nearest state in the table's domain. NaN stays NaN.
func (t *Table) Clamp(kappa, gamma float64) (clampedKappa, clampedGamma float64) {
	g := &t.info.Grid
	return min(max(kappa, g.Kappa.Min), g.Kappa.Max), min(max(gamma, g.Gamma.Min), g.Gamma.Max)
}

// At returns every quantity at one state. Outside the domain they are NaN and
// the regime is Outside.
func (t *Table) At(kappa, gamma float64) (st State) {
	s := &t.spline
	if !s.contains(kappa, gamma) {
		return unknown(kappa, gamma)
	}
	var where stencil
	s.locate(&where, kappa, gamma)
	values := st.values()
	allLanes(s, values[:tableLanes], &where, kappa, gamma)

	st.Kappa, st.Gamma = kappa, gamma
	st.GammaMelt = values[laneOf(GammaMelt)]
	st.SoundSpeed = math.Sqrt(st.SoundSpeed)
	st.EinsteinFrequency = einsteinFrequency(kappa, gamma, st.UEx)
	st.Regime = regimeOf(gamma, st.GammaMelt)
	return st
}
