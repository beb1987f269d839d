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
	surface      Surface // a copy, which saves the kernels a load
	name         string
	isEnergy     bool
	kappa, gamma Range
	ends         []rowEnds // one for each row of cells
	guessTable   guessTable

	phases *phaseInverse // if not nil, the inverse has no ends or guesses of its own
}

// A rowEnds describes the two ends of a row of cells. The assembly kernel reads its fields.
type rowEnds struct {
	cubics             [4][2]float64 // the spline at the least and the greatest Γ: [p] multiplies xᵖ
	minGamma, maxGamma float64       // that least and greatest Γ
	guesses            int64         // where the row's lower line begins in guessTable.gammas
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
	inv := &Inverse{surface: *s, name: name, isEnergy: isEnergy, kappa: g.Kappa, gamma: g.Gamma}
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
		ends, first, last := rowEnds{minGamma: gamma.Min, maxGamma: gamma.Max}, inX(kappa, gamma.Min), inX(kappa, gamma.Max)
		for p := range ends.cubics {
			ends.cubics[p] = [2]float64{first[p], last[p]}
		}
		inv.ends = append(inv.ends, ends)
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
