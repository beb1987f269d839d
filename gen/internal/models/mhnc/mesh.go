package mhnc

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// minRadius is how many diameters a mesh spans at least. Even past melting, the fluid's
// correlations decay within that distance.
const minRadius = 64

// A mesh is evenly spaced distances and wavenumbers, without zero or the far end. A function f
// is held on it as x·f(x) or k·f(k), which a sine transform turns into one another.
type mesh struct {
	radialSteps    int
	radius, dx, dk float64
	sines          *fourier.DST
}

// radiusFor returns the radius of the mesh for a trial. At weak coupling σ is small, and
// correlations decay over the longer Debye-Hückel length.
func radiusFor(t trial) float64 {
	const decayLengths = 32
	needed := decayLengths / math.Sqrt(t.kappa*t.kappa+3*t.gamma) / t.diameter()
	return max(minRadius, math.Exp2(math.Ceil(math.Log2(needed))))
}

func newMesh(radialSteps int, radius float64) *mesh {
	return &mesh{radialSteps, radius, 1 / float64(radialSteps), math.Pi / radius, fourier.NewDST(radialSteps*int(radius) - 1)}
}

func (m *mesh) newArray() []float64 { return make([]float64, m.radialSteps*int(m.radius)-1) }

func (m *mesh) x(i int) float64 { return float64(i+1) * m.dx }
func (m *mesh) k(j int) float64 { return float64(j+1) * m.dk }

// transform is the unnormalised sine transform, which serves in both directions.
func (m *mesh) transform(dst, src []float64) { m.sines.Transform(dst, src) }

// The factors that normalise a transform to wavenumbers, and to distances.
func (m *mesh) toK() float64 { return 2 * math.Pi * m.dx }
func (m *mesh) toX() float64 { return m.dk / (4 * math.Pi * math.Pi) }
