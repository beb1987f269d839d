package lattice

import (
	"math"
	"testing"

	"github.com/yukawa-eos/yukawa/gen/internal/lattice/sums"
)

func near(t *testing.T, name string, l Lattice, kappa, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s of %v at κ = %v is %.12g, want %.12g ± %.1g", name, l, kappa, got, want, tolerance)
	}
}

// These are the usual constants of the one-component plasma.
func TestCoulombCrystals(t *testing.T) {
	near(t, "Madelung's constant", BCC, 0, BCC.Correlation(0).Value, -0.895929255682, 1e-12)
	near(t, "Madelung's constant", FCC, 0, FCC.Correlation(0).Value, -0.895873615195, 1e-12)
	near(t, "L", BCC, 0, BCC.Phonons(0).Value, -0.831298, 5e-6)
	near(t, "L", FCC, 0, FCC.Phonons(0).Value, -0.817908, 5e-6)
}

// These values come from a separate program, which took L on uniform meshes and extrapolated.
func TestScreenedCrystals(t *testing.T) {
	for _, c := range []struct {
		l                           Lattice
		kappa, correlation, m, mean float64
	}{
		{BCC, 2, -0.26902594115, 0.1059740589, -1.3914},
		{BCC, 4, -0.0912833890454, 0.002466610955, -2.5609},
		{FCC, 5, -0.0596056767493, 0.0003943232507, -3.1875},
		{FCC, 10, 4.598111712e-8 - 0.015, 4.598111712e-8, -6.9986},
	} {
		near(t, "M − 3/2κ²", c.l, c.kappa, c.l.Correlation(c.kappa).Value, c.correlation, 1e-11)
		near(t, "M", c.l, c.kappa, c.l.Energy(c.kappa).Value, c.m, 1e-9*c.m)
		near(t, "L", c.l, c.kappa, c.l.Phonons(c.kappa).Value, c.mean, 1e-4)
	}
}

// If this fails after a change to package sums, run go generate.
func TestSeriesAreCurrent(t *testing.T) {
	for l, exact := range map[Lattice]sums.Lattice{BCC: sums.BCC(), FCC: sums.FCC()} {
		for kappa := 0.001; kappa < FCC.MaxKappa(); kappa += 0.173 {
			near(t, "M − 3/2κ²", l, kappa, l.Correlation(kappa).Value, exact.Correlation(kappa), 1e-13)
			near(t, "M", l, kappa, l.Energy(kappa).Value, exact.Energy(kappa), 1e-12*exact.Energy(kappa))
		}
		// The quadrature's order differs from the series', so the slow test shows its convergence too.
		order, tolerance := 42, 2e-8
		if testing.Short() {
			order, tolerance = 18, 1e-5
		}
		for _, fraction := range []float64{0, 0.01, 0.4, 0.98, 1} {
			kappa := fraction * l.MaxKappa()
			near(t, "L", l, kappa, l.Phonons(kappa).Value, exact.Phonons(kappa, order), tolerance)
		}
	}
	near(t, "the instability", BCC, BCCInstability(), BCCInstability(), sums.BCCInstability(), 1e-6)
}

func TestDerivatives(t *testing.T) {
	for _, l := range []Lattice{BCC, FCC} {
		for name, f := range map[string]func(float64) Curve{"M": l.Energy, "M − 3/2κ²": l.Correlation, "L": l.Phonons} {
			for kappa := 0.05; kappa < l.MaxKappa(); kappa += 0.1 {
				const h = 1e-5
				below, at, above := f(kappa-h), f(kappa), f(kappa+h)
				near(t, "the slope of "+name, l, kappa, at.Slope, (above.Value-below.Value)/(2*h), 1e-6*math.Abs(at.Slope))
				near(t, "the curvature of "+name, l, kappa, at.Curvature, (above.Slope-below.Slope)/(2*h), 1e-5*math.Abs(at.Curvature))
			}
		}
	}
}

// Weak screening adds κ/2 to M − 3/2κ², and no linear term to L. The longest longitudinal waves,
// with ω² = ω_p²·k²/(k² + κ²), give L its first odd term, κ³/27.
func TestWeakScreening(t *testing.T) {
	for _, l := range []Lattice{BCC, FCC} {
		near(t, "the slope of M − 3/2κ²", l, 0, l.Correlation(0).Slope, 0.5, 1e-11)
		near(t, "the slope of L", l, 0, l.Phonons(0).Slope, 0, 1e-8)
		const h = 1e-3
		near(t, "the κ³ term of L", l, 0, (l.Phonons(h).Curvature-l.Phonons(0).Curvature)/(6*h), 1.0/27, 2e-4)
	}
}

func TestOutsideTheRange(t *testing.T) {
	for _, l := range []Lattice{BCC, FCC} {
		for _, kappa := range []float64{-1e-9, l.MaxKappa() + 1e-9, math.NaN()} {
			if got := l.Phonons(kappa).Value; !math.IsNaN(got) {
				t.Errorf("L of %v at κ = %v is %v, want NaN", l, kappa, got)
			}
		}
		if got := l.Energy(0).Value; !math.IsInf(got, 1) {
			t.Errorf("M of %v at κ = 0 is %v, want +Inf", l, got)
		}
	}
}

func BenchmarkPhonons(b *testing.B) {
	for b.Loop() {
		FCC.Phonons(3)
	}
}
