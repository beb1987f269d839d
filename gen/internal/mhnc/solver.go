package mhnc

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The residuals at which a trial counts as solved, on the way to a state and at it.
const (
	loose = 1e-4
	tight = 1e-12
)

// A solution is a trial and its x·γ.
type solution struct {
	trial
	xGamma []float64
}

// A solver holds what the trials of one state share.
type solver struct {
	perDiameter int
	mesh        *mesh
	mixer       mixer
}

// solve improves a guess in place, and returns its equations.
func (s *solver) solve(guess solution, tolerance float64) (*equations, error) {
	e := newEquations(guess.trial, s.mesh)
	// In the core γ grows with Γ, and its rounding with it.
	tolerance *= math.Sqrt(float64(s.perDiameter)) * max(1, floats.Norm(guess.xGamma, math.Inf(1))/10)
	return e, s.mixer.solve(e.residual, guess.xGamma, tolerance)
}

// predict returns a guess for a trial on the current mesh: the line in η through two
// solutions. Either may be missing, and with neither it is γ = 0.
func (s *solver) predict(t trial, last, earlier solution) solution {
	v := s.mesh.newArray()
	copy(v, last.xGamma)
	if earlier.xGamma != nil {
		slope, n := (t.eta-last.eta)/(last.eta-earlier.eta), min(len(v), len(earlier.xGamma))
		floats.Scale(1+slope, v)
		floats.AddScaled(v[:n], -slope, earlier.xGamma[:n])
	}
	return solution{t, v}
}

// approach solves a state roughly, at the guessed η, by raising Γ from 1 or less.
// It lengthens its stride while that works.
func (s *solver) approach(kappa, gamma float64, guessEta func(gamma float64) float64) (solution, error) {
	var last, earlier solution
	for stride := 1.0; last.gamma != gamma; {
		next := min(gamma, max(1, last.gamma*math.Exp(stride)))
		t := trial{kappa, next, guessEta(next)}
		if radius := radiusFor(t); s.mesh == nil || s.mesh.radius != radius {
			s.mesh = newMesh(s.perDiameter, radius)
		}
		guess := s.predict(t, last, earlier)
		if _, err := s.solve(guess, loose); err == nil {
			earlier, last, stride = last, guess, stride*1.2
		} else if stride /= 2; stride < 1e-3 {
			return solution{}, err
		}
	}
	return last, nil
}

// balance moves η until Rosenfeld's condition holds, by the secant method in ln η. It solves
// each trial only as well as the distance still to go warrants.
func (s *solver) balance(now solution) (solution, *equations, error) {
	var before solution
	var imbalanceBefore float64
	tolerance := 1e-6
	for range 30 {
		e, err := s.solve(now, tolerance)
		if err != nil {
			return solution{}, nil, err
		}
		imbalance := e.imbalance()
		step := -math.Copysign(2e-3, imbalance)
		if before.xGamma != nil {
			step = imbalance / (imbalanceBefore - imbalance) * math.Log(now.eta/before.eta)
			if math.Abs(step) < 1e-8 {
				if tolerance == tight {
					return now, e, nil
				}
				tolerance = tight
				continue
			}
			longest := 0.3 / (1 + 20*now.eta) // a dense fluid's structure changes faster
			step = min(max(step, -longest), longest)
			tolerance = max(tight, min(tolerance, 1e-3*step*step))
		}
		next := now.trial
		next.eta *= math.Exp(step)
		now, before, imbalanceBefore = s.predict(next, now, before), now, imbalance
	}
	return solution{}, nil, errors.New("the search for eta did not converge")
}

// A response is the derivatives of a trial's sums in the logarithm of one of its parameters.
type response struct{ energy, pressure, imbalance float64 }

// respond returns the response to a parameter, by a central difference.
func (s *solver) respond(at solution, withMeanField bool, parameter func(*trial) *float64) (r response, err error) {
	const step = 2e-4
	side := solution{xGamma: slices.Clone(at.xGamma)}
	for _, signed := range [...]float64{step, -step} {
		side.trial = at.trial
		*parameter(&side.trial) *= math.Exp(signed)
		e, err := s.solve(side, tight)
		if err != nil {
			return response{}, err
		}
		energy, pressure, _ := e.pairSums(withMeanField)
		r.energy += energy / (2 * signed)
		r.pressure += pressure / (2 * signed)
		r.imbalance += e.imbalance() / (2 * signed)
		for i, v := range at.xGamma { // the other side is nearly this one's mirror image
			side.xGamma[i] = 2*v - side.xGamma[i]
		}
	}
	return r, nil
}

// relaxed returns the response once η has moved to keep the condition.
func (r response) relaxed(byEta response) response {
	follows := -r.imbalance / byEta.imbalance
	return response{energy: r.energy + follows*byEta.energy, pressure: r.pressure + follows*byEta.pressure}
}
