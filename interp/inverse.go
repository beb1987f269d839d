package interp

import (
	"fmt"
	"math"
)

// Inverse finds Γ from κ and a value that rises or falls with Γ. It solves the
// interpolant itself, so a look-up at the result returns the value to 10⁻¹⁰.
// Like a [Surface], it is immutable: no call depends on an earlier one.
type Inverse struct {
	surface      *Surface
	name         string
	isEnergy     bool
	kappa, gamma Range
	ends         []rowEnd // of each row of cells
	guide        guide
}

// A rowEnd is the greatest Γ in a row of cells, and the spline there as a cubic in x.
type rowEnd struct {
	gamma float64
	cubic [4]float64
}

// kinetic is the energy of an ideal gas per particle, in kT.
const kinetic = 1.5

// Inverse returns the inverse of q along Γ: SEx gives isentropes, and Eta isomorphs.
// It is an error if the table lacks q, or if q is AdiabaticIndex or GammaMelt, which
// are not monotonic. Making one takes milliseconds, so keep it. It uses q's
// [Table.Surface], and up to 8 bytes a node more, or 16 if the table has a ceiling.
func (t *Table) Inverse(q Quantity) (*Inverse, error) {
	if q == AdiabaticIndex || q == GammaMelt {
		return nil, fmt.Errorf("%v does not rise or fall steadily with gamma, so it has no inverse", q)
	}
	return t.inverse(q, q.String(), false)
}

// EnergyInverse returns the inverse of the total energy per particle in Q²/a, which
// is (3/2 + u)/Γ. That unit does not depend on the temperature, so this is how a
// hydrodynamics code gets its temperature: kT = Q²/(a·Γ).
//
// u is UEx, or UCorr for the energy without its mean field 3/2κ². Only the second
// is finite at κ = 0, and it keeps more digits of Γ where κ is small.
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
	kappas, _ := g.Nodes()
	for row, kappa := range kappas {
		n, _, y := s.find(kappa, t.top(row))
		c := s.cell(n)
		inv.ends = append(inv.ends, rowEnd{t.top(row), [4]float64{c.row(0, y), c.row(1, y), c.row(2, y), c.row(3, y)}})
	}
	inv.guide = newGuide(g, t.outline, func(kappa, gamma float64) float64 {
		_, x, _ := s.find(kappa, gamma)
		return inv.odds(s.row(kappa), x, inv.equation(kappa, inv.forward(kappa, gamma)))
	})
	return inv, nil
}

// Gamma returns the Γ at which the table has the given value at κ. If there is
// none, it returns NaN and an error that says what can be reached. Only the error
// allocates.
func (inv *Inverse) Gamma(kappa, value float64) (float64, error) {
	gamma := inv.solve(kappa, value)
	if math.IsNaN(gamma) {
		return gamma, unreachable{inv, kappa, value}
	}
	return gamma, nil
}

// Batch sets dst[i] to the Γ of kappas[i] and values[i], and returns how many have
// none; those give NaN. The rules on overlap are those of [Surface.Batch].
//
// Batch panics if the slices differ in length.
func (inv *Inverse) Batch(dst, kappas, values []float64) (missed int) {
	checkLengths(len(kappas), values, dst)
	for i, kappa := range kappas {
		if dst[i] = inv.solve(kappa, values[i]); math.IsNaN(dst[i]) {
			missed++
		}
	}
	return missed
}

// Reach returns the range of values that have a Γ at κ: those at the table's two
// ends. It is NaN for a κ outside the table, and +Inf for a mean field at κ = 0.
func (inv *Inverse) Reach(kappa float64) Range {
	first, last, _ := inv.atEnds(kappa)
	return Range{min(first, last), max(first, last)}
}

// atEnds returns the values at the least and the greatest Γ of a κ, and the greatest.
func (inv *Inverse) atEnds(kappa float64) (first, last, top float64) {
	if top = inv.gamma.Max; inv.kappa.Contains(kappa) {
		top = inv.ends[inv.surface.row(kappa)].gamma
	}
	return inv.forward(kappa, inv.gamma.Min), inv.forward(kappa, top), top
}

// forward is the function that inv inverts.
func (inv *Inverse) forward(kappa, gamma float64) float64 {
	v := inv.surface.At(kappa, gamma)
	if inv.isEnergy {
		return (kinetic + v) / gamma
	}
	return v
}

// An unreachable is the error for a value that has no Γ. Wording it waits until it is printed.
type unreachable struct {
	inv          *Inverse
	kappa, value float64
}

func (e unreachable) Error() string {
	inv, reach := e.inv, e.inv.Reach(e.kappa)
	switch {
	case !inv.kappa.Contains(e.kappa):
		return fmt.Sprintf("kappa %g is outside the table (%g to %g)", e.kappa, inv.kappa.Min, inv.kappa.Max)
	case math.IsInf(reach.Min, 1):
		return fmt.Sprintf("%s is infinite at kappa %g, whatever gamma is; use one without the mean field, such as u_corr or energy_corr", inv.name, e.kappa)
	}
	first, last, top := inv.atEnds(e.kappa)
	digits := 6
	if min(math.Abs(e.value/first-1), math.Abs(e.value/last-1)) < 1e-5 {
		digits = 17 // or the value would seem to be in the range
	}
	end := fmt.Sprint(top)
	if top < inv.gamma.Max {
		end = fmt.Sprint("under ", math.Nextafter(top, math.Inf(1)))
	}
	return fmt.Sprintf("%s %g cannot be reached at kappa %g, where it runs from %.*g to %.*g (gamma %g to %s)",
		inv.name, e.value, e.kappa, digits, first, digits, last, inv.gamma.Min, end)
}
