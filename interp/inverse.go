package interp

import (
	"fmt"
	"math"
	"slices"
)

// Inverse finds Γ from κ and the value of a quantity that is monotonic in Γ. It inverts the interpolant itself,
// so a look-up at the result returns the value to 10⁻¹⁰. Like a [Surface], it is immutable: no call depends on
// an earlier call.
//
// In a table with phases, a value within a jump, such as an energy within the latent heat, gives the boundary's Γ.
// The total energies, SEx and UCorr have one Γ for each value. Most other quantities reverse at freezing, so that
// two phases share some values; the result is then the lower Γ. For the higher Γ, invert [Table.OfPhase].
type Inverse struct {
	surface      *Surface
	name         string
	isEnergy     bool
	kappa, gamma Range
	ends         []rowEnds // one for each row of cells
	guessTable   guessTable

	phases *phaseInverse // if not nil, the inverse has no ends or guesses of its own
}

// A rowEnds describes the two ends of a row of cells. The assembly kernel reads its fields.
type rowEnds struct {
	first, last        [4]float64 // the spline at the least and the greatest Γ, as cubics in x
	minGamma, maxGamma float64    // that least and greatest Γ
	guesses            int64      // where the row's lower line begins in guessTable.gammas
}

// idealGasEnergy is the kinetic energy per particle, in kT.
const idealGasEnergy = 1.5

// Inverse returns the inverse of q along Γ: SEx gives isentropes, and Eta gives isomorphs. It is an error if
// the table lacks q, or if q is not monotonic, as AdiabaticIndex is not, nor CvEx in a table with a
// crystal; docs/physics.md lists them all. Building an inverse takes milliseconds, so keep it. It uses q's
// [Table.Surface], and up to 8 more bytes a node, or 16 if the table has a ceiling or phases.
func (t *Table) Inverse(q Quantity) (*Inverse, error) {
	trend := q.definition().trend
	if trend == notMonotonic {
		return nil, fmt.Errorf("%v does not rise or fall steadily with gamma, so it has no inverse", q)
	}
	if trend == monotonicInFluid && slices.ContainsFunc(t.info.Phases, func(p Phase) bool { return p != Fluid }) {
		return nil, fmt.Errorf("%v does not rise or fall steadily with gamma in a crystal, so only the fluid phase has its inverse", q)
	}
	return t.inverse(q, q.String(), false)
}

// EnergyInverse returns the inverse of the total energy per particle in Q²/a, which
// is (3/2 + u)/Γ. That unit does not depend on the temperature, so this is how a
// hydrodynamics code gets its temperature: kT = Q²/(a·Γ).
//
// u is UEx, or UCorr for the energy without its mean field 3/2κ². Only the energy from UCorr is finite at
// κ = 0, and it determines Γ more precisely where κ is small.
func (t *Table) EnergyInverse(u Quantity) (*Inverse, error) {
	name, ok := map[Quantity]string{UEx: "energy", UCorr: "energy_corr"}[u]
	if !ok {
		return nil, fmt.Errorf("the total energy is made from u_ex or u_corr, not from %v", u)
	}
	return t.inverse(u, name, true)
}

func (t *Table) inverse(q Quantity, name string, isEnergy bool) (*Inverse, error) {
	s, err := t.Surface(q)
	if err != nil {
		return nil, err
	}
	g := t.info.Grid
	inv := &Inverse{surface: s, name: name, isEnergy: isEnergy, kappa: g.Kappa, gamma: g.Gamma}
	if t.phases != nil {
		inv.phases = t.phases.newInverse(inv, q)
		return inv, nil
	}
	kappas, _ := g.Nodes()
	inX := func(kappa, gamma float64) [4]float64 {
		n, _, y := s.find(kappa, gamma)
		c := s.cell(n)
		return kappaBasis.polynomial(6*c[0].at(y), 6*c[1].at(y), 6*c[2].at(y), 6*c[3].at(y))
	}
	for row, kappa := range kappas {
		gamma := t.rowRange(row)
		inv.ends = append(inv.ends, rowEnds{first: inX(kappa, gamma.Min), last: inX(kappa, gamma.Max), minGamma: gamma.Min, maxGamma: gamma.Max})
	}
	inv.guessTable = newGuessTable(g, t.limits, inv.ends, func(kappa, gamma float64) float64 {
		_, x, _ := s.find(kappa, gamma)
		return inv.residualRatio(&inv.ends[s.row(kappa)], x, inv.equation(kappa, inv.forward(kappa, gamma)))
	})
	return inv, nil
}

// Gamma returns the Γ at which the table has the given value at κ. If there is no such Γ, it returns NaN and an
// error that gives the range of values at that κ. Only the error allocates.
func (inv *Inverse) Gamma(kappa, value float64) (float64, error) {
	gamma := inv.solve(kappa, value)
	if math.IsNaN(gamma) {
		return gamma, unreachableError{inv, kappa, value}
	}
	return gamma, nil
}

// Batch sets dst[i] to the Γ for kappas[i] and values[i], or to NaN if there is none, and returns how many
// results are NaN. With AVX2 it is several times as fast as [Inverse.Gamma]. It returns to the value as closely,
// but the two may give different Γ: in the last digits, or widely where the value hardly depends on Γ. A result
// does not depend on its position in the batch. The slices may overlap as in [Surface.Batch].
//
// Batch panics if the slices differ in length.
func (inv *Inverse) Batch(dst, kappas, values []float64) (missed int) {
	checkLengths(len(kappas), values, dst)
	if inv.phases != nil {
		return inv.phases.batch(dst, kappas, values)
	}
	return inverseBatch(inv, dst, kappas, values)
}

// Reach returns the range of values that can be inverted at κ: it ends on the values at the least and the
// greatest Γ, or with phases at the ends of any phase. It is NaN for a κ outside the table, and +Inf at κ = 0 for a quantity with a mean field.
func (inv *Inverse) Reach(kappa float64) Range {
	if inv.phases != nil && inv.kappa.Contains(kappa) {
		return inv.phases.reach(kappa)
	}
	first, last := inv.valuesAtEnds(kappa, inv.gammaRange(kappa))
	return Range{min(first, last), max(first, last)}
}

// gammaRange returns the Γ of the domain at κ, or of the grid if κ is outside.
func (inv *Inverse) gammaRange(kappa float64) Range {
	switch {
	case !inv.kappa.Contains(kappa):
		return inv.gamma
	case inv.phases != nil:
		return inv.phases.gammaRange(kappa)
	}
	row := &inv.ends[inv.surface.row(kappa)]
	return Range{row.minGamma, row.maxGamma}
}

func (inv *Inverse) valuesAtEnds(kappa float64, gamma Range) (first, last float64) {
	return inv.forward(kappa, gamma.Min), inv.forward(kappa, gamma.Max)
}

// forward is the function that inv inverts.
func (inv *Inverse) forward(kappa, gamma float64) float64 {
	v := inv.surface.At(kappa, gamma)
	if inv.isEnergy {
		return (idealGasEnergy + v) / gamma
	}
	return v
}

// An unreachableError reports a value that has no Γ. Its message is formatted only when it is asked for.
type unreachableError struct {
	inv          *Inverse
	kappa, value float64
}

func (e unreachableError) Error() string {
	inv, reach := e.inv, e.inv.Reach(e.kappa)
	switch {
	case !inv.kappa.Contains(e.kappa):
		return fmt.Sprintf("kappa %g is outside the table (%g to %g)", e.kappa, inv.kappa.Min, inv.kappa.Max)
	case math.IsInf(reach.Min, 1):
		return fmt.Sprintf("%s is infinite at kappa %g, whatever gamma is; use one without the mean field, such as u_corr or energy_corr", inv.name, e.kappa)
	}
	gamma := inv.gammaRange(e.kappa)
	first, last := inv.valuesAtEnds(e.kappa, gamma)
	if first > last { // the message gives the reach in the order of Γ
		reach.Min, reach.Max = reach.Max, reach.Min
	}
	first, last = reach.Min, reach.Max
	digits := 6
	if min(math.Abs(e.value/first-1), math.Abs(e.value/last-1)) < 1e-5 {
		digits = 17 // with fewer, the value would seem to be inside the range
	}
	end := fmt.Sprint(gamma.Max)
	if gamma.Max < inv.gamma.Max && inv.phases == nil {
		end = fmt.Sprint("under ", nextUp(gamma.Max))
	}
	return fmt.Sprintf("%s %g cannot be reached at kappa %g, where it runs from %.*g to %.*g (gamma %g to %s)",
		inv.name, e.value, e.kappa, digits, first, digits, last, gamma.Min, end)
}

// A phaseInverse is an [Inverse] of a table with phases. It gives the least Γ at which the table has a value, or
// else the boundary whose jump holds the value.
type phaseInverse struct {
	*phaseMap
	whole     *Inverse
	inverses  []*Inverse // of each patch
	direction float64    // 1 if the quantity rises with Γ within a phase, and −1 if it falls
}

func (m *phaseMap) newInverse(whole *Inverse, q Quantity) *phaseInverse {
	p := &phaseInverse{phaseMap: m, whole: whole}
	for _, patch := range m.patches {
		inv, _ := patch.inverse(q, whole.name, whole.isEnergy) // every patch holds the table's quantities
		p.inverses = append(p.inverses, inv)
	}
	first := p.inverses[0]
	gamma := first.gammaRange(first.kappa.Max)
	p.direction = math.Copysign(1, first.forward(first.kappa.Max, gamma.Max)-first.forward(first.kappa.Max, gamma.Min))
	return p
}

// chooseSpan returns the first span that ends at or past a value, or else the last span. The κ must be on the grid.
func (p *phaseInverse) chooseSpan(kappa, value float64) (s span) {
	lower, upper := p.edges(kappa)
	from := p.gamma.Min
	for region, edge := range [regions]float64{lower, upper, math.Inf(1)} {
		if edge < from {
			continue
		}
		if patch := int(p.slots[slotsPerBand*bandOf(kappa)+region]); patch != p.outside() {
			if edge >= p.gamma.Max {
				return span{Range{from, p.gamma.Max}, patch}
			}
			// The margin keeps the value at a boundary in its own phase, however that value was rounded.
			if s = (span{Range{from, edge}, patch}); p.direction*(value-p.inverses[patch].forward(kappa, edge)) <= residualTolerance*math.Abs(value) {
				break
			}
		}
		if from = nextUp(edge); from > p.gamma.Max {
			break
		}
	}
	return s
}

// solve implements Inverse.solve.
func (p *phaseInverse) solve(kappa, value float64) float64 {
	if !p.whole.kappa.Contains(kappa) {
		return math.NaN()
	}
	s := p.chooseSpan(kappa, value)
	return p.stableRoot(s.Range, kappa, value, p.inverses[s.patch].solve(kappa, value))
}

// stableRoot returns the Γ of a value, given the chosen span and the root in that span's patch. If the root is a
// metastable state or NaN, it searches every span, and then every jump.
func (p *phaseInverse) stableRoot(chosen Range, kappa, value, root float64) float64 {
	if chosen.Contains(root) {
		return root
	}
	spans, n := p.spans(kappa)
	for _, s := range spans[:n] {
		if root = p.inverses[s.patch].bisect(kappa, value, s.Range); !math.IsNaN(root) {
			return root
		}
	}
	for _, s := range spans[:max(n-1, 0)] {
		if below, above := p.whole.forward(kappa, s.Max), p.whole.forward(kappa, nextUp(s.Max)); (value > below) != (value > above) {
			return s.Max
		}
	}
	return math.NaN()
}

// batch implements Inverse.Batch.
func (p *phaseInverse) batch(dst, kappas, values []float64) (missed int) {
	var sorted sortedBlock
	var spans [phaseBlock]span
	var roots [phaseBlock]float64
	for len(dst) > 0 {
		n := min(len(dst), phaseBlock)
		for i, kappa := range kappas[:n] {
			if spans[i].patch = p.outside(); p.whole.kappa.Contains(kappa) {
				spans[i] = p.chooseSpan(kappa, values[i])
			}
			sorted.patch[i] = uint8(spans[i].patch)
		}
		sorted.sort(kappas[:n], values[:n])
		for patch, inv := range p.inverses {
			from, to := sorted.of(patch)
			inverseBatch(inv, roots[from:to], sorted.kappas[from:to], sorted.values[from:to])
		}
		for i, s := range spans[:n] {
			gamma := math.NaN()
			if s.patch != p.outside() {
				gamma = p.stableRoot(s.Range, kappas[i], values[i], roots[sorted.place[i]])
			}
			if dst[i] = gamma; math.IsNaN(gamma) {
				missed++
			}
		}
		dst, kappas, values = dst[n:], kappas[n:], values[n:]
	}
	return missed
}

// reach implements Inverse.Reach, at a κ on the grid.
func (p *phaseInverse) reach(kappa float64) Range {
	spans, n := p.spans(kappa)
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, s := range spans[:n] {
		first, last := p.whole.valuesAtEnds(kappa, s.Range)
		r = Range{min(r.Min, first, last), max(r.Max, first, last)}
	}
	return r
}
