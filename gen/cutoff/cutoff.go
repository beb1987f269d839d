// Package cutoff gives the part of the energy and the pressure that a simulation leaves out, when
// it cuts the potential off. docs/structure.md gives the method and its error.
//
// Molecular dynamics feels no impulse at the cutoff, so it samples the potential that is shifted to
// zero there, whether or not it reports the shifted energy. That potential has the full one's forces
// within the cutoff, and so nearly its g(r). The pressure therefore has no term for the step.
package cutoff

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// farRadius is the cutoff, in a, past which every phase is taken as uniform.
const farRadius = 40

// Tail is what a cutoff leaves out, for each particle.
type Tail struct {
	Energy, Pressure float64 // the parts of u_ex and p_ex from pairs beyond the cutoff
	Neighbours       float64 // the mean number of other particles within it
	Shift            float64 // what shifting the potential to zero at the cutoff takes off u_ex
}

// Beyond returns the tail of a phase at κ > 0, for a cutoff in units of a. Where the structure is not known,
// it takes g(r) = 1 beyond the cutoff. For the fluid it takes tens of milliseconds.
func Beyond(phase interp.Phase, kappa, gamma, radius float64) Tail {
	p := potential{kappa, gamma}
	var t Tail
	switch {
	case radius > farRadius:
		t = p.uniform(radius)
	case phase == interp.BCC || phase == interp.FCC:
		t = p.crystal(phase, radius)
	default:
		t = p.fluid(radius)
	}
	t.Shift = t.Neighbours / 2 * p.at(radius)
	return t
}

type potential struct{ kappa, gamma float64 }

// at returns φ/kT.
func (p potential) at(r float64) float64 { return p.gamma * math.Exp(-p.kappa*r) / r }

// uniform returns the tail for g(r) = 1 beyond the cutoff.
func (p potential) uniform(radius float64) Tail {
	x := p.kappa * radius
	scale := p.gamma * math.Exp(-x) / (2 * p.kappa * p.kappa)
	// The hole around a particle holds 1 − S(0) particles, and this S(0) is Debye and Hückel's.
	hole := 3 * p.gamma / (p.kappa*p.kappa + 3*p.gamma)
	return Tail{Energy: scale * 3 * (1 + x), Pressure: scale * (3 + 3*x + x*x), Neighbours: max(0, radius*radius*radius-hole)}
}

// add adds the pairs between two distances to a tail, given the neighbours per unit of distance.
func (p potential) add(t *Tail, from, to float64, neighbours func(r float64) float64) {
	t.Energy += integrate(from, to, func(r float64) float64 { return neighbours(r) * p.at(r) / 2 })
	t.Pressure += integrate(from, to, func(r float64) float64 { return neighbours(r) * p.at(r) * (1 + p.kappa*r) / 6 })
}

func (p potential) fluid(radius float64) Tail {
	t := p.uniform(radius)
	// Past melting the structure changes slowly, so the last one that mhnc surely has stands in.
	melting, _ := gen.Melting(p.kappa, gen.Best) // a κ that fails here fails in the solve too
	s, err := gen.SolveStructure(p.kappa, min(p.gamma, 1.3*melting))
	if err != nil {
		return t
	}
	p.add(&t, radius, radius+farRadius, func(r float64) float64 { return 3 * r * r * (s.PairDistribution(r) - 1) })
	t.Neighbours = integrate(0, radius, func(r float64) float64 { return 3 * r * r * s.PairDistribution(r) })
	return t
}

// The Gauss-Legendre rule on [0, 1], with enough points for a whole peak of g(r).
var nodes, weights = func() (nodes, weights [24]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// integrate applies that rule in steps of at most a. It returns 0 unless from < to.
func integrate(from, to float64, f func(r float64) float64) (sum float64) {
	steps := math.Ceil(to - from)
	step := (to - from) / steps
	for i := range int(steps) {
		for j, node := range nodes {
			sum += step * weights[j] * f(from+step*(float64(i)+node))
		}
	}
	return sum
}
