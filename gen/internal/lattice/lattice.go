// Package lattice gives the static energy and the harmonic phonons of the bcc and fcc Yukawa
// crystals, as smooth functions of κ. The harmonic crystal's excess free energy is
//
//	f_ex = M(κ)·Γ + 3·L(κ) + (3/2)·ln(3Γ/2π) + 1 − ln(3/4π).
//
// Package sums computes M and L, which takes up to a tenth of a second for each κ. This package
// evaluates Chebyshev series of those results, which `go generate` writes.
package lattice

//go:generate go run ./generate coefficients.go

import "math"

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
