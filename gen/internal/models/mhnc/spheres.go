package mhnc

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// seriesTerms is enough for full precision across a shell at η = 0.6.
	seriesTerms = 44
	// complexStep is h in the complex-step derivative, df/dη = Im f(η + ih)/h.
	complexStep = 1e-30
)

// A series is a function of x across one shell, in powers of the distance from the shell's inner radius.
type series [seriesTerms]complex128

// at returns the function and its derivatives in x and in η.
func (s *series) at(x float64) (v, dX, dEta float64) {
	for n := len(s) - 1; n >= 0; n-- {
		v, dX, dEta = v*x+real(s[n]), dX*x+v, dEta*x+imag(s[n])
	}
	return v, dX, dEta / complexStep
}

// spheres is the structure of Percus-Yevick hard spheres, as x·(y − 1) in each shell from
// x = m to m + 1. Here y = 1 + h − c, which is −c inside the core and g outside it.
type spheres struct {
	eta    float64
	shells []series // as far out as B is not negligible
}

// newSpheres solves shell after shell. The Laplace transform of x·g is tL/[12η·(L + S·eᵗ)],
// Eqs. (8) to (10) of Khrapak and Khrapak, where L = l0 + l1·t and S = s0 + s1·t + s2·t² + s3·t³.
// So with D = d/dx, χ = x·h obeys the delay equation S(D)·χ(x) = −L(D)·χ(x − 1) outside the core.
func newSpheres(eta float64) spheres {
	e := complex(eta, complexStep)
	a, b, oneMinusEta := 1+e/2, 1+2*e, 1-e
	s0, s1, s2, s3 := -12*e*b, 18*e*e, 6*e*oneMinusEta, oneMinusEta*oneMinusEta
	l0, l1 := 12*e*b, 12*e*a

	shells := append(make([]series, 0, minRadius), series{1: b*b/(s3*s3) - 1, 2: -6 * e * a * a / (s3 * s3), 4: e / 2 * b * b / (s3 * s3)})
	delayed := &series{1: -1} // h = −1 in the core
	for m := 1; m < minRadius; m++ {
		var next series
		for n, c := range &shells[m-1] { // y and two derivatives are continuous
			next[0], next[1], next[2] = next[0]+c, next[1]+scale(c, n), next[2]+scale(c, n*(n-1)/2)
		}
		if m == 2 { // except here, where the jump of g at contact makes the second one jump
			next[2] -= l1 * a / (2 * s3 * s3)
		}
		if math.Abs(real(next[0]))+math.Abs(real(next[1])) < 1e-7*eta {
			break
		}
		for n := range seriesTerms - 3 {
			sum := s0*next[n] + l0*delayed[n] + scale(s1*next[n+1]+l1*delayed[n+1], n+1) + scale(s2*next[n+2], (n+1)*(n+2))
			next[n+3] = -sum / scale(s3, (n+1)*(n+2)*(n+3))
		}
		shells = append(shells, next)
		delayed = &shells[m]
	}
	return spheres{eta, shells}
}

func scale(c complex128, n int) complex128 { return complex(float64(n)*real(c), float64(n)*imag(c)) }

// contactH returns h just outside the core.
func contactH(eta float64) float64 { return eta * (2.5 - eta) / ((1 - eta) * (1 - eta)) }

// bridge returns B = ln y − (y − 1) on a mesh, and ∂B/∂η at fixed distance and density.
func (s spheres) bridge(m *mesh) (b, dEta []float64) {
	b, dEta = m.newArray(), m.newArray()
	for i := range len(s.shells)*m.radialSteps - 1 {
		x := m.x(i)
		v, dVdX, dVdEta := s.shells[int(x)].at(x - math.Floor(x))
		excess := v / x // y − 1
		b[i] = math.Log1p(excess) - excess
		dEta[i] = -excess / (1 + excess) * (dVdEta/x - (dVdX-excess)/(3*s.eta))

		// The slope of ∂B/∂η jumps at x = 2. This Euler-Maclaurin correction keeps
		// a sum over the mesh good to the fourth order.
		if x == 2 {
			jump := 4 * (1 + contactH(s.eta)) * (1 + contactH(s.eta))
			dEta[i] -= excess / (1 + excess) * jump * m.dx / 12
		}
	}
	return b, dEta
}

// referenceFreeEnergy returns the part of the free energy that depends on η alone, and its derivative,
//
//	2η²/(1 − η)³ + (n/2)∫g_PY·∂B/∂η d³r.
//
// The first term is the slope of the Carnahan-Starling free energy minus the Percus-Yevick
// virial one. As g_PY·∂B/∂η = −h·∂h/∂η, the second is −6·d(η∫χ²dx)/dη − 2h(σ)².
func (s spheres) referenceFreeEnergy() (f, dEta float64) {
	var squares, dSquaresdEta float64
	for m := 1; m < len(s.shells); m++ {
		for i, x := range gaussNodes {
			v, _, dVdEta := s.shells[m].at(x)
			squares += gaussWeights[i] * v * v
			dSquaresdEta += gaussWeights[i] * 2 * v * dVdEta
		}
	}
	closedFormTerms := func(eta float64) float64 {
		oneMinusEta := 1 - eta
		return 2*eta*eta/(oneMinusEta*oneMinusEta*oneMinusEta) - 2*contactH(eta)*contactH(eta)
	}
	for i, x := range gaussNodes {
		f += gaussWeights[i] * s.eta * closedFormTerms(x*s.eta)
	}
	return f - 6*s.eta*squares, closedFormTerms(s.eta) - 6*(squares+s.eta*dSquaresdEta)
}

// The Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (nodes, weights [16]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()
