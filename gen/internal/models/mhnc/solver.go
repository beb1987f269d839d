package mhnc

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The residuals at which a trial counts as solved: on the way to a state, and at the state.
const (
	looseTolerance = 1e-4
	tightTolerance = 1e-12
)

// An iterate is a trial and an estimate of its unknown, x·γ(x).
type iterate struct {
	trial
	xIndirect []float64
}

// A solver holds what the trials of one state share.
type solver struct {
	radialSteps int
	// guessEta must rise with Γ, and be within a factor of two of the result. It has no other effect.
	guessEta func(kappa, gamma float64) float64
	mesh     *mesh
	mixer    mixer
}

// solve improves a guess in place, and returns its equations.
func (s *solver) solve(guess iterate, tolerance float64) (*equations, error) {
	e := newEquations(guess.trial, s.mesh)
	// In the core γ grows with Γ, and so does its rounding error.
	tolerance *= math.Sqrt(float64(s.radialSteps)) * max(1, floats.Norm(guess.xIndirect, math.Inf(1))/10)
	return e, s.mixer.solve(e.residual, guess.xIndirect, tolerance)
}

// extrapolate returns a guess for a trial on the current mesh, linear in η through two solved
// iterates. Either may be missing, and with neither the guess is γ = 0.
func (s *solver) extrapolate(t trial, last, earlier iterate) iterate {
	v := s.mesh.newArray()
	copy(v, last.xIndirect)
	if earlier.xIndirect != nil {
		slope, n := (t.eta-last.eta)/(last.eta-earlier.eta), min(len(v), len(earlier.xIndirect))
		floats.Scale(1+slope, v)
		floats.AddScaled(v[:n], -slope, earlier.xIndirect[:n])
	}
	return iterate{t, v}
}

// continueInGamma solves a state roughly, at the guessed η, by continuation from Γ = 1 or less.
// The step in ln Γ grows after each success, and is halved after a failure.
func (s *solver) continueInGamma(kappa, gamma float64) (iterate, error) {
	var last, earlier iterate
	for step := 1.0; last.gamma != gamma; {
		next := min(gamma, max(1, last.gamma*math.Exp(step)))
		t := trial{kappa, next, s.guessEta(kappa, next)}
		if radius := radiusFor(t); s.mesh == nil || s.mesh.radius != radius {
			s.mesh = newMesh(s.radialSteps, radius)
		}
		guess := s.extrapolate(t, last, earlier)
		if _, err := s.solve(guess, looseTolerance); err == nil {
			earlier, last, step = last, guess, step*1.2
		} else if step /= 2; step < 1e-3 {
			return iterate{}, err
		}
	}
	return last, nil
}

// solveEta finds the η at which Rosenfeld's condition holds, by the secant method in ln η.
// The smaller the step in η, the more tightly it solves the next trial.
func (s *solver) solveEta(current iterate) (iterate, *equations, error) {
	var previous iterate
	var previousResidual float64
	tolerance := 1e-6
	for range 30 {
		e, err := s.solve(current, tolerance)
		if err != nil {
			return iterate{}, nil, err
		}
		residual := e.rosenfeldResidual()
		step := -math.Copysign(2e-3, residual)
		if previous.xIndirect != nil {
			step = residual / (previousResidual - residual) * math.Log(current.eta/previous.eta)
			if math.Abs(step) < 1e-8 {
				if tolerance == tightTolerance {
					return current, e, nil
				}
				tolerance = tightTolerance
				continue
			}
			maxStep := 0.3 / (1 + 20*current.eta) // a dense fluid's structure changes faster
			step = min(max(step, -maxStep), maxStep)
			tolerance = max(tightTolerance, min(tolerance, 1e-3*step*step))
		}
		next := current.trial
		next.eta *= math.Exp(step)
		current, previous, previousResidual = s.extrapolate(next, current, previous), current, residual
	}
	return iterate{}, nil, errors.New("the search for eta did not converge")
}

// A response is the derivatives of a trial's results in the logarithm of one of its parameters.
type response struct{ energy, pressure, rosenfeldResidual float64 }

// differentiate returns the response to a parameter, by a central difference. The parameter
// points into the trial of at, and is restored.
func (s *solver) differentiate(at *iterate, parameter *float64, withMeanField bool) (r response, err error) {
	const step = 2e-4
	centre, guess := *parameter, slices.Clone(at.xIndirect)
	defer func() { *parameter = centre }()
	for _, signed := range [...]float64{step, -step} {
		*parameter = centre * math.Exp(signed)
		e, err := s.solve(iterate{at.trial, guess}, tightTolerance)
		if err != nil {
			return response{}, err
		}
		energy, pressure, _ := e.pairIntegrals(withMeanField)
		r.energy += energy / (2 * signed)
		r.pressure += pressure / (2 * signed)
		r.rosenfeldResidual += e.rosenfeldResidual() / (2 * signed)
		for i, v := range at.xIndirect { // the guess for the other side of the central difference is 2·centre − this side
			guess[i] = 2*v - guess[i]
		}
	}
	return r, nil
}

// withEtaRelaxed returns the total derivative, with η moving so that Rosenfeld's condition holds.
func (r response) withEtaRelaxed(toEta response) response {
	etaSlope := -r.rosenfeldResidual / toEta.rosenfeldResidual
	return response{energy: r.energy + etaSlope*toEta.energy, pressure: r.pressure + etaSlope*toEta.pressure}
}
