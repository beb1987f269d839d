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
	Model     string  // name of the model that the table was solved from
	Grid      Grid    // the rectangle around the domain; see [Table.Contains]
	Tolerance float64 // the bound on Errors that the table was made to meet

	// Errors has an entry for each quantity that the table holds: its largest
	// measured [RelativeError] against the model.
	Errors map[Quantity]float64

	// HalfStepErrors holds each quantity's largest error against solves with half the step of the model's own
	// mesh. It is nil for a model in closed form.
	HalfStepErrors map[Quantity]float64

	// Phases lists the phases that the table holds, or is nil for a table without phases. With phases, Errors
	// holds the largest of their errors, and the nodes of Grid are not those of the splines: see [Diagram].
	Phases []Phase

	// FormatVersion and Checksum describe the file that the table was read from, and are zero for a newly
	// generated table. They are for information only: NewTable does not check them, and saving ignores them.
	FormatVersion int
	Checksum      string
}

// Table interpolates the quantities of one model over a grid.
type Table struct {
	info     Info
	spline   spline
	limits   gammaLimits
	phases   *phaseMap // if not nil, the table has no spline or limits of its own
	surfaces [numQuantities]struct {
		once    sync.Once
		surface *Surface
	}
}

// Each quantity has a lane of a table's spline, except EinsteinFrequency, which shares the lane of UEx. A spline
// ends with the last lane that its table needs, so a quantity appended to the list costs other tables nothing.
const maxLanes = (numQuantities - 1 + vectorLanes - 1) / vectorLanes * vectorLanes

// laneQuantities returns the quantity in each lane of the table, without the padding.
func (t *Table) laneQuantities() []Quantity {
	return slices.DeleteFunc(Quantities()[:slices.Max(t.Quantities())+1], func(q Quantity) bool { return q == EinsteinFrequency })
}

// laneOf returns the lane of a table that q is computed from.
func laneOf(q Quantity) int {
	switch {
	case q == EinsteinFrequency:
		return int(UEx)
	case q > EinsteinFrequency:
		return int(q) - 1
	}
	return int(q)
}

// checkInfo returns an error unless a table can have this grid and these quantities.
func (t *Table) checkInfo() error {
	if !t.holds(GammaMelt) {
		return errors.New("a table needs gamma_melt to tell the regime")
	}
	if t.holds(EinsteinFrequency) != t.holds(UEx) {
		return errors.New("a table holds both u_ex and einstein_frequency, or neither")
	}
	for q := range t.info.HalfStepErrors {
		if !t.holds(q) {
			return fmt.Errorf("it has a half-step error for %v, which it does not hold", q)
		}
	}
	for q := range t.info.Errors {
		if !q.valid() {
			return fmt.Errorf("%v is not a quantity", q)
		}
	}
	return t.info.Grid.check()
}

// Info describes the table.
func (t *Table) Info() Info { return t.info.clone() }

func (info Info) clone() Info {
	info.Errors, info.HalfStepErrors = maps.Clone(info.Errors), maps.Clone(info.HalfStepErrors)
	info.Phases = slices.Clone(info.Phases)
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

// At returns every quantity at one state. Outside the domain they are NaN and
// the regime is Outside. If the table has phases, they are those of [Table.Phase].
func (t *Table) At(kappa, gamma float64) (st State) {
	s := &t.spline
	if !s.contains(kappa, gamma) {
		if t.phases != nil {
			return t.phases.at(kappa, gamma)
		}
		return nanState(kappa, gamma)
	}
	var where stencil
	s.locate(&where, kappa, gamma)
	values := st.values()
	if maxLanes <= numQuantities || s.lanes <= numQuantities { // the kernel can write straight into st, which is 7% faster
		allLanes(s, &values[0], &where, kappa, gamma)
	} else {
		var padded [maxLanes]float64
		allLanes(s, &padded[0], &where, kappa, gamma)
		copy(values[:], padded[:])
	}
	// The quantities after EinsteinFrequency are one lane lower. Every table has GammaMelt, but may lack the rest.
	for q := Quantity(numQuantities - 1); q > GammaMelt; q-- {
		if values[q] = math.NaN(); laneOf(q) < s.lanes {
			values[q] = values[laneOf(q)]
		}
	}
	st.Kappa, st.Gamma, st.GammaMelt = kappa, gamma, values[laneOf(GammaMelt)]
	st.takeRoots()
	st.EinsteinFrequency = einsteinFrequency(kappa, gamma, st.UEx)
	if st.Regime = RegimeOf(gamma, st.GammaMelt); st.Regime == Outside { // above a ceiling
		st.Phase = NoPhase
	}
	return st
}

// gammaRange returns the Γ of the domain at a κ within the grid.
func (t *Table) gammaRange(kappa float64) Range {
	if t.phases != nil {
		return t.phases.gammaRange(kappa)
	}
	return t.rowRange(t.spline.row(kappa))
}

// Contains reports whether a state is in the table's domain, edges included.
func (t *Table) Contains(kappa, gamma float64) bool {
	return t.info.Grid.Kappa.Contains(kappa) && t.gammaRange(kappa).Contains(gamma)
}

// Clamp returns a state in the table's domain: the nearest κ, and the nearest Γ at that κ. NaN stays NaN.
// Clamping Γ = +Inf gives the table's greatest Γ at that κ, which is its ceiling if it has one, and clamping
// Γ = 0 gives its least.
func (t *Table) Clamp(kappa, gamma float64) (clampedKappa, clampedGamma float64) {
	g := &t.info.Grid
	if kappa = g.Kappa.clamp(kappa); math.IsNaN(kappa) {
		return kappa, g.Gamma.clamp(gamma)
	}
	return kappa, t.gammaRange(kappa).clamp(gamma)
}

// Phase returns the phase whose values the table gives at a state, or NoPhase outside the domain. A table
// without phases describes the fluid throughout. A boundary belongs to the phase at lower Γ.
func (t *Table) Phase(kappa, gamma float64) Phase {
	switch {
	case t.phases != nil:
		return t.phases.phaseOf[t.phases.find(kappa, gamma)]
	case t.Contains(kappa, gamma):
		return Fluid
	}
	return NoPhase
}

// PhaseRange returns the range of Γ in which [Table.Phase] gives a phase at κ, or false if there is none.
func (t *Table) PhaseRange(phase Phase, kappa float64) (gamma Range, ok bool) {
	if !t.info.Grid.Kappa.Contains(kappa) {
		return Range{}, false
	}
	if t.phases == nil && phase == Fluid {
		return t.gammaRange(kappa), true
	}
	if t.phases != nil {
		spans, n := t.phases.spans(kappa)
		for _, s := range spans[:n] {
			if t.phases.phaseOf[s.patch] == phase {
				return s.Range, true
			}
		}
	}
	return Range{}, false
}
