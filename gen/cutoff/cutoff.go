// Package cutoff gives the part of the energy and the pressure that a simulation leaves out, when
// it cuts the potential off. docs/structure.md gives the method and its error.
//
// Molecular dynamics feels no impulse at the cutoff, so it samples the potential that is shifted to
// zero there, whether or not it reports the shifted energy. That potential has the full one's forces
// within the cutoff, and so nearly its g(r). The pressure therefore has no term for the step.
package cutoff

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice/sums"
	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/interp"
)

// farRadius is the cutoff, in a, past which every phase is taken as uniform.
const farRadius = 40

// Tail is what a cutoff leaves out, for each particle. Subtract it from a model's values to predict what the
// simulation measures.
type Tail struct {
	Energy, Pressure float64 // the parts of u_ex and p_ex from pairs beyond the cutoff
	Neighbours       float64 // the mean number of other particles within the cutoff
	Shift            float64 // what shifting the potential to zero at the cutoff takes off u_ex

	// IsUniform is set if the tail takes g(r) = 1: for a cutoff over 40a, for a fluid at κ over 10 or Γ under 1/16,
	// and for a crystal at κ over 12.
	IsUniform bool
}

// Beyond returns the tail of a phase, for a cutoff radius in units of a. The fluid's g(r) comes from
// [gen.SolveStructure], which takes tens of milliseconds. The tail is NaN for [interp.NoPhase], and unless κ, Γ and
// the radius are positive and finite.
func Beyond(phase interp.Phase, kappa, gamma, radius float64) Tail {
	return new(Cache).solve(phase, kappa, gamma, radius)
}

func (c *Cache) solve(phase interp.Phase, kappa, gamma, radius float64) (t Tail) {
	switch p := (potential{kappa, gamma}); {
	case phase < interp.Fluid || phase > interp.FCC || !(min(kappa, gamma, radius) > 0) || math.IsInf(max(kappa, gamma, radius), 1):
		return Tail{Energy: math.NaN(), Pressure: math.NaN(), Neighbours: math.NaN(), Shift: math.NaN()}
	case radius > farRadius || kappa > lattice.FCC.MaxKappa():
		t = p.uniform(radius)
	case phase == interp.BCC:
		t = p.crystal(lattice.BCC, radius)
	case phase == interp.FCC:
		t = p.crystal(lattice.FCC, radius)
	default:
		t = p.fluid(c.structure(kappa, gamma), radius)
	}
	t.Shift = t.Neighbours * potential{kappa, gamma}.energy(radius)
	return t
}

// A Cache gives the tails of many similar states, such as the rows of one run, without solving the structure
// for each. Its zero value is ready to use. It is not safe for concurrent use.
type Cache struct {
	tails      map[cacheKey]Tail
	structures map[[2]float64]*gen.Structure // by κ in hundredths, and Γ
}

type cacheKey struct {
	phase                interp.Phase
	kappa, gamma, radius float64
}

// Beyond is [Beyond], with the structure taken at a Γ within 0.5% of the state's. A fluid's structure may also be
// an earlier call's, at a κ within 0.01.
func (c *Cache) Beyond(phase interp.Phase, kappa, gamma, radius float64) Tail {
	const step, maxEntries = 0.01, 10000
	key := cacheKey{phase, kappa, math.Exp(step * math.Round(math.Log(gamma)/step)), radius}
	t, ok := c.tails[key]
	if !ok {
		if c.tails == nil || len(c.tails) == maxEntries {
			c.tails = map[cacheKey]Tail{}
		}
		t = c.solve(phase, kappa, key.gamma, radius)
		c.tails[key] = t
	}
	scale := gamma / key.gamma
	t.Energy, t.Pressure, t.Shift = scale*t.Energy, scale*t.Pressure, scale*t.Shift
	return t
}

// structure returns the fluid's structure, or nil if there is no solution.
func (c *Cache) structure(kappa, gamma float64) *gen.Structure {
	const maxEntries = 64 // of about 0.2 MB each, and a few MB at the weakest coupling
	key := [2]float64{math.Round(100 * kappa), gamma}
	if c.structures[key] == nil {
		if c.structures == nil || len(c.structures) == maxEntries {
			c.structures = map[[2]float64]*gen.Structure{}
		}
		// Past melting the structure changes slowly, so the last one that mhnc surely has stands in.
		c.structures[key], _ = gen.SolveStructure(kappa, min(gamma, 1.3*melting.Best(kappa)))
	}
	return c.structures[key]
}

type potential struct{ kappa, gamma float64 }

// energy and pressure return what one neighbour at a distance adds to u_ex and to p_ex.
func (p potential) energy(r float64) float64   { return p.gamma * math.Exp(-p.kappa*r) / (2 * r) }
func (p potential) pressure(r float64) float64 { return p.energy(r) * (1 + p.kappa*r) / 3 }

// uniform returns the tail for g(r) = 1 beyond the cutoff.
func (p potential) uniform(radius float64) Tail {
	x := p.kappa * radius
	scale := p.gamma * math.Exp(-x) / (2 * p.kappa * p.kappa)
	// The hole around a particle holds 1 − S(0) particles, and this S(0) is Debye and Hückel's.
	hole := 3 * p.gamma / (p.kappa*p.kappa + 3*p.gamma)
	return Tail{Energy: scale * 3 * (1 + x), Pressure: scale * (3 + 3*x + x*x), Neighbours: max(0, radius*radius*radius-hole), IsUniform: true}
}

// add adds the pairs between two distances to a tail, given the neighbours per unit of distance.
func (p potential) add(t *Tail, from, to float64, neighbours func(r float64) float64) {
	t.Energy += integrate(from, to, func(r float64) float64 { return neighbours(r) * p.energy(r) })
	t.Pressure += integrate(from, to, func(r float64) float64 { return neighbours(r) * p.pressure(r) })
}

func (p potential) fluid(s *gen.Structure, radius float64) Tail {
	t := p.uniform(radius)
	if s == nil {
		return t
	}
	const correlated = 40 // how far g(r) differs from 1, in a
	t.IsUniform = false
	p.add(&t, radius, radius+correlated, func(r float64) float64 { return 3 * r * r * (s.PairDistribution(r) - 1) })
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

// lindemann is a particle's root-mean-square displacement at melting, in a: 0.155 of the distance
// between neighbours, as in the harmonic Coulomb crystal. Its square goes as the temperature.
const lindemann = 0.27

var geometries = [...]func() sums.Lattice{lattice.BCC: sync.OnceValue(sums.BCC), lattice.FCC: sync.OnceValue(sums.FCC)}

// crystal sums over the shells of a lattice, each spread into a Gaussian by thermal motion. It integrates the
// shells that reach within the cutoff, and takes the rest from the whole lattice sum.
func (p potential) crystal(l lattice.Lattice, radius float64) (t Tail) {
	// Two particles move, each with a third of its mean square along the line between them.
	width := lindemann * math.Sqrt(2.0/3*min(melting.Best(p.kappa)/p.gamma, 2))
	reach, sum := 6*width, l.Energy(p.kappa)
	energy, pressure := p.gamma*sum.Value, p.gamma*(sum.Value-p.kappa*sum.Slope)/3 // of the shells at rest
	spacing, counts := geometries[l]().Shells(radius + reach)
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
