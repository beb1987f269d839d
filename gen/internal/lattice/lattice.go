// Package lattice gives the static energy and the harmonic phonons of the bcc and fcc Yukawa
// crystals, as smooth functions of κ. The harmonic crystal's excess free energy is
//
//	f_ex = M(κ)·Γ + 3·L(κ) + (3/2)·ln(3Γ/2π) + 1 − ln(3/4π).
//
// Package sums computes M and L, which takes up to a tenth of a second for each κ. This package
// evaluates Chebyshev series of those results, which `go generate` writes.
package lattice

//go:generate go run ./generate coefficients.go

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/chebyshev"
)

// Lattice is a cubic Bravais lattice.
type Lattice int

// The lattices in which a Yukawa system crystallizes.
const (
	BCC Lattice = iota
	FCC
)

func (l Lattice) String() string { return [...]string{BCC: "bcc", FCC: "fcc"}[l] }

// Curve is a function's value at some κ, with its first and second derivatives in κ.
type Curve struct{ Value, Slope, Curvature float64 }

// Energy returns the lattice sum M = ½·Σ exp(−κR)/R, which is infinite at κ = 0. It is NaN
// outside the range of κ from 0 to FCC.MaxKappa().
func (l Lattice) Energy(kappa float64) Curve {
	if kappa == 0 {
		return Curve{math.Inf(1), math.Inf(-1), math.Inf(1)}
	}
	ratio := crystals[l].logRatio.at(kappa)
	m := 1.5 * math.Exp(ratio.Value) / (kappa * kappa)
	logSlope := ratio.Slope - 2/kappa
	return Curve{m, m * logSlope, m * (logSlope*logSlope + ratio.Curvature + 2/(kappa*kappa))}
}

// Correlation returns M − 3/2κ², which is Madelung's constant at κ = 0. Its range is Energy's.
func (l Lattice) Correlation(kappa float64) Curve { return crystals[l].correlation.at(kappa) }

// Phonons returns L, the mean of ln(ω/ω_p) over the Brillouin zone and the three branches, where
// ω_p² = 3Q²/(m·a³). It is NaN outside the range of κ from 0 to MaxKappa.
func (l Lattice) Phonons(kappa float64) Curve { return crystals[l].phonons.at(kappa) }

// MaxKappa returns the largest κ that Phonons accepts. For bcc it is just short of BCCInstability.
func (l Lattice) MaxKappa() float64 { return crystals[l].phonons.maxKappa }

// BCCInstability returns the κ above which the harmonic bcc crystal is unstable to shear.
func BCCInstability() float64 { return crystals[BCC].phonons.branchPoint }

// crystal holds the series of one lattice. Both forms of M have a series of their own, since
// either would lose digits, at one end of the range, if it were derived from the other.
type crystal struct {
	correlation series // M − 3/2κ²
	logRatio    series // ln(M / (3/2κ²))
	phonons     series // L
}

// series is a Chebyshev series for κ from 0 to maxKappa. Its variable runs from −1 to 1, and is
// linear in √(branchPoint − κ). That removes the branch point which L has where bcc turns
// unstable. A function with no branch point has one assigned far away, which does no harm.
type series struct {
	maxKappa, branchPoint float64
	coefficients          []float64
}

// at returns the function and its derivatives, or NaN outside the range.
func (s series) at(kappa float64) Curve {
	if !(kappa >= 0 && kappa <= s.maxKappa) {
		return Curve{math.NaN(), math.NaN(), math.NaN()}
	}
	first, last := math.Sqrt(s.branchPoint), math.Sqrt(s.branchPoint-s.maxKappa)
	root := math.Sqrt(s.branchPoint - kappa)
	x := 2*(first-root)/(first-last) - 1
	xSlope := 1 / (root * (first - last))
	xCurvature := xSlope / (2 * root * root)
	f, slope, curvature := chebyshev.Sum(s.coefficients, x)
	return Curve{f, slope * xSlope, curvature*xSlope*xSlope + slope*xCurvature}
}
