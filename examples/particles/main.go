// Particles runs a simulation whose forces come from the table at every step, and
// shows that it conserves energy: the drift falls with the square of the time step.
//
// Each particle is a parcel of Yukawa fluid at a fixed temperature, as in smoothed
// particle hydrodynamics. Its density n is a smooth sum over its neighbours, and its
// energy, in kT, is the excess free energy f_ex(κ(n), Γ(n)).
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	boxSide  = 5 // the box is periodic, and the mean density is 1
	count    = boxSide * boxSide * boxSide
	cutoff   = 2.0 // the range of the smoothing kernel that gives the density
	kappa1   = 2.0 // κ and Γ at density 1
	gamma1   = 100.0
	duration = 1.0
)

type system struct {
	freeEnergy                *interp.Surface
	position, velocity, force [count]r3.Vec
	potential                 float64
}

// eachPair visits each pair within the cutoff. d points from j to i, w is the smoothing kernel, which the pair
// adds to the density of both particles, and the gradient of w is slope·d.
func (s *system) eachPair(visit func(i, j int, d r3.Vec, w, slope float64)) {
	nearest := func(x float64) float64 { return x - boxSide*math.Round(x/boxSide) }
	for i := range count {
		for j := range i {
			d := r3.Sub(s.position[i], s.position[j])
			d = r3.Vec{X: nearest(d.X), Y: nearest(d.Y), Z: nearest(d.Z)}
			if u := 1 - r3.Norm2(d)/(cutoff*cutoff); u > 0 {
				visit(i, j, d, selfWeight*u*u*u, -6*selfWeight*u*u/(cutoff*cutoff))
			}
		}
	}
}

// selfWeight normalizes the smoothing kernel, making selfWeight·(1 − r²/reach²)³ integrate to 1.
const selfWeight = 315 / (64 * math.Pi * cutoff * cutoff * cutoff)

func (s *system) computeForces() error {
	var density, kappa, gamma, f, dKappa, dGamma, dDensity [count]float64
	s.eachPair(func(i, j int, _ r3.Vec, w, _ float64) { density[i] += w; density[j] += w })
	for i := range count {
		density[i] += selfWeight
		kappa[i], gamma[i] = kappa1/math.Cbrt(density[i]), gamma1*math.Cbrt(density[i])
	}

	if missed := s.freeEnergy.GradBatch(f[:], dKappa[:], dGamma[:], kappa[:], gamma[:]); missed > 0 {
		return fmt.Errorf("%d particles are outside the table", missed)
	}

	s.potential, s.force = 0, [count]r3.Vec{}
	for i := range count {
		s.potential += f[i]
		dDensity[i] = (gamma[i]*dGamma[i] - kappa[i]*dKappa[i]) / (3 * density[i])
	}
	s.eachPair(func(i, j int, d r3.Vec, _, slope float64) {
		pairForce := r3.Scale(-(dDensity[i]+dDensity[j])*slope, d)
		s.force[i], s.force[j] = r3.Add(s.force[i], pairForce), r3.Sub(s.force[j], pairForce)
	})
	return nil
}

func (s *system) energy() float64 {
	total := s.potential
	for _, v := range s.velocity {
		total += r3.Norm2(v) / 2
	}
	return total
}

// advance adds dt·rate to each of x.
func advance(x, rate *[count]r3.Vec, dt float64) {
	for i := range x {
		x[i] = r3.Add(x[i], r3.Scale(dt, rate[i]))
	}
}

// drift runs velocity Verlet, and returns the largest relative change of the energy.
func drift(freeEnergy *interp.Surface, steps int) (float64, error) {
	s, random := system{freeEnergy: freeEnergy}, rand.New(rand.NewPCG(1, 2))
	for i := range count {
		s.position[i] = r3.Vec{X: float64(i % boxSide), Y: float64(i / boxSide % boxSide), Z: float64(i / boxSide / boxSide)}
		s.velocity[i] = r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
	}
	err := s.computeForces()
	dt, start, largest := duration/float64(steps), s.energy(), 0.0
	for step := 0; step < steps && err == nil; step++ {
		advance(&s.velocity, &s.force, dt/2)
		advance(&s.position, &s.velocity, dt)
		err = s.computeForces()
		advance(&s.velocity, &s.force, dt/2)
		largest = max(largest, math.Abs(s.energy()/start-1))
	}
	return largest, err
}

func main() {
	tab, err := assets.Default()
	if err != nil {
		log.Fatal(err)
	}
	freeEnergy, err := tab.Surface(interp.FEx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("time step  energy drift  drift/step²")
	for steps := 50; steps <= 800; steps *= 2 {
		d, err := drift(freeEnergy, steps)
		if err != nil {
			log.Fatal(err)
		}
		dt := duration / float64(steps)
		fmt.Printf("%9.5f  %12.3e  %11.4f\n", dt, d, d/(dt*dt))
	}
}
