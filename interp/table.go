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
	laneOf   [numQuantities]int
	lacks    []Quantity
	limits   gammaLimits
	phases   *phaseMap // if not nil, the table has no spline or limits of its own
	surfaces [numQuantities]struct {
		once    sync.Once
		surface *Surface
	}
}

// Each quantity that a table holds has a lane of its spline, except EinsteinFrequency, which shares the lane of UEx.
const maxLanes = (numQuantities - 1 + vectorLanes - 1) / vectorLanes * vectorLanes

// assignLanes sets laneOf and lacks, and returns the quantity in each lane.
func (t *Table) assignLanes() []Quantity {
	qs := slices.DeleteFunc(t.Quantities(), func(q Quantity) bool { return q == EinsteinFrequency })
	for lane, q := range qs {
		t.laneOf[q] = lane
	}
	t.laneOf[EinsteinFrequency], t.lacks = t.laneOf[UEx], slices.DeleteFunc(Quantities(), t.holds)
	return qs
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
	patch, m := t, t.phases
	var melting float64
	if m != nil {
		i := m.find(kappa, gamma)
		if i == m.outside() {
			return nanState(kappa, gamma)
		}
		patch, st.Phase, melting = m.patches[i], m.phaseOf[i], m.lines.melting(kappa)
	} else if !t.spline.contains(kappa, gamma) {
		return nanState(kappa, gamma)
	}
	st.Kappa, st.Gamma = kappa, gamma
	values, factor := st.values(), einsteinFactor(kappa, gamma) // the divisions come first, and so overlap the look-up
	for _, q := range patch.lacks {
		values[q] = math.NaN()
	}
	allLanes(&patch.spline, values, kappa, gamma)
	st.takeRoots()
	st.EinsteinFrequency = einsteinRoot(factor, kappa, st.UEx)
	if m != nil {
		st.GammaMelt = melting
	}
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
