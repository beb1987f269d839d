package mhnc

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	memory        = 40  // how many iterations a mixer draws on before it starts over
	damping       = 0.5 // the part that it adds of a residual that those do not explain
	maxIterations = 400 // over ten times the usual
)

var errDiverged = errors.New("the integral equation did not converge")

// A mixer finds the zero of a residual by Anderson's method: it steps to the combination of
// earlier iterates that would have the least residual, were that linear.
type mixer struct {
	changes [][]float64 // orthonormal combinations of the changes in the residual
	steps   [][]float64 // the same combinations of the changes in x + damping·residual
	used    int         // how many of each; the rest are spare memory
}

// solve moves x until its residual has a norm within the tolerance. The last call of residual
// is at that x. It may return false for an x that makes no sense.
func (m *mixer) solve(residual func(dst, x []float64) bool, x []float64, tolerance float64) error {
	if m.used = 0; len(m.changes) > 0 && len(m.changes[0]) != len(x) {
		*m = mixer{}
	}
	f, lastF, lastX := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	lastSize := math.Inf(1)
	for iteration := range maxIterations {
		size := math.Inf(1)
		if residual(f, x) {
			size = norm(f)
		}
		switch worse := !(size < 10*lastSize); {
		case size <= tolerance:
			return nil
		case worse && iteration == 0:
			return errDiverged
		case worse:
			for i := range x {
				x[i] = lastX[i] + (x[i]-lastX[i])/4
			}
			m.used = 0
			continue
		case iteration > 0:
			m.remember(x, f, lastX, lastF)
		}
		copy(lastX, x)
		copy(lastF, f)
		lastSize = size
		floats.AddScaled(x, damping, f)
		for k := range m.used {
			floats.AddScaled(x, -floats.Dot(m.changes[k], f), m.steps[k])
		}
	}
	return errDiverged
}

// remember adds an iteration, by Gram and Schmidt. One that adds nothing new starts the memory over.
func (m *mixer) remember(x, f, lastX, lastF []float64) {
	if m.used %= memory; m.used == len(m.changes) {
		m.changes, m.steps = append(m.changes, make([]float64, len(x))), append(m.steps, make([]float64, len(x)))
	}
	change, step := floats.SubTo(m.changes[m.used], f, lastF), floats.SubTo(m.steps[m.used], x, lastX)
	floats.AddScaled(step, damping, change)
	whole := norm(change)
	for k := range m.used {
		known := floats.Dot(m.changes[k], change)
		floats.AddScaled(change, -known, m.changes[k])
		floats.AddScaled(step, -known, m.steps[k])
	}
	left := norm(change)
	if !(left > 1e-3*whole) {
		m.used = 0
		return
	}
	floats.Scale(1/left, change)
	floats.Scale(1/left, step)
	m.used++
}

// norm is floats.Norm(v, 2) without the guard against overflow, which takes most of its time.
func norm(v []float64) float64 { return math.Sqrt(floats.Dot(v, v)) }
