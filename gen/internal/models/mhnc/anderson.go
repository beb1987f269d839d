package mhnc

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	historyLength = 40  // how many iterations a mixer uses before it restarts
	mixing        = 0.5 // Anderson's mixing parameter β
	maxIterations = 400 // over ten times the usual number
)

var errDiverged = errors.New("the integral equation did not converge")

// A mixer finds the zero of a residual by Anderson's method: it steps to the combination of
// earlier iterates that would have the least residual if the residual were linear.
type mixer struct {
	changes [][]float64 // orthonormal combinations of the changes in the residual
	steps   [][]float64 // the same combinations of the changes in x + mixing·residual
	used    int         // how many of each are in use; the rest are kept for their storage
}

// solve moves x until its residual has a norm within the tolerance. The last call of residual
// is at that x. The residual function returns false for an x that is not physical.
func (m *mixer) solve(residual func(dst, x []float64) bool, x []float64, tolerance float64) error {
	if m.used = 0; len(m.changes) > 0 && len(m.changes[0]) != len(x) {
		*m = mixer{}
	}
	f, lastF, lastX := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	lastNorm := math.Inf(1)
	for iteration := range maxIterations {
		residualNorm := math.Inf(1)
		if residual(f, x) {
			residualNorm = norm(f)
		}
		switch worse := !(residualNorm < 10*lastNorm); {
		case residualNorm <= tolerance:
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
		lastNorm = residualNorm
		floats.AddScaled(x, mixing, f)
		for k := range m.used {
			floats.AddScaled(x, -floats.Dot(m.changes[k], f), m.steps[k])
		}
	}
	return errDiverged
}

// remember adds an iteration to the history by Gram-Schmidt, or restarts if it is linearly dependent.
func (m *mixer) remember(x, f, lastX, lastF []float64) {
	if m.used %= historyLength; m.used == len(m.changes) {
		m.changes, m.steps = append(m.changes, make([]float64, len(x))), append(m.steps, make([]float64, len(x)))
	}
	change, step := floats.SubTo(m.changes[m.used], f, lastF), floats.SubTo(m.steps[m.used], x, lastX)
	floats.AddScaled(step, mixing, change)
	normBefore := norm(change)
	for k := range m.used {
		projection := floats.Dot(m.changes[k], change)
		floats.AddScaled(change, -projection, m.changes[k])
		floats.AddScaled(step, -projection, m.steps[k])
	}
	normAfter := norm(change)
	if !(normAfter > 1e-3*normBefore) {
		m.used = 0
		return
	}
	floats.Scale(1/normAfter, change)
	floats.Scale(1/normAfter, step)
	m.used++
}

// norm is floats.Norm(v, 2) without the guard against overflow, which takes most of its time.
func norm(v []float64) float64 { return math.Sqrt(floats.Dot(v, v)) }
