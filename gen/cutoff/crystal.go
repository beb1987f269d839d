package cutoff

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice/sums"
	"github.com/yukawa-eos/yukawa/gen/internal/melting"
)

// lindemann is a particle's root-mean-square displacement at melting, in a: 0.155 of the distance
// between neighbours, as in the harmonic Coulomb crystal. Its square goes as the temperature.
const lindemann = 0.27

var geometries = [...]sums.Lattice{lattice.BCC: sums.BCC(), lattice.FCC: sums.FCC()}

// crystal sums over the shells of a lattice, each spread into a Gaussian by thermal motion. It integrates the
// shells that reach within the cutoff, and takes the rest from the whole lattice sum.
func (p potential) crystal(l lattice.Lattice, radius float64) (t Tail) {
	// Two particles move, each with a third of its mean square along the line between them.
	width := lindemann * math.Sqrt(2.0/3*min(melting.Best(p.kappa)/p.gamma, 2))
	reach, sum := 6*width, l.Energy(p.kappa)
	energy, pressure := p.gamma*sum.Value, p.gamma*(sum.Value-p.kappa*sum.Slope)/3 // of the shells at rest
	spacing, counts := geometries[l].Shells(radius + reach)
	for n, count := range counts {
		if count == 0 {
			continue
		}
		shell := spacing * math.Sqrt(float64(n))
		neighbours := func(r float64) float64 {
			z := (r - shell) / width
			return count * r / shell * math.Exp(-z*z/2) / (width * math.Sqrt(2*math.Pi))
		}
		t.Neighbours += integrate(max(0, shell-reach), min(shell+reach, radius), neighbours)
		p.add(&t, max(shell-reach, radius), shell+reach, neighbours)
		energy, pressure = energy-count*p.energy(shell), pressure-count*p.pressure(shell)
	}
	// Spreading a distant shell multiplies its energy by exp(κ²w²/2), where w is the width. The pressure is
	// (1 − κ·∂/∂κ)/3 of the energy. What is left of the lattice sum may be rounding error, of either sign.
	spread := p.kappa * p.kappa * width * width
	t.Energy += math.Exp(spread/2) * max(energy, 0)
	t.Pressure += math.Exp(spread/2) * max(pressure-spread*energy/3, 0)
	return t
}
