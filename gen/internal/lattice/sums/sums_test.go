package sums

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestEnergyAgainstDirectSum(t *testing.T) {
	for _, c := range []struct {
		lattice Lattice
		chosen  func(i, j, k int) bool
	}{{BCC(), bodyCentered}, {FCC(), faceCentered}} {
		sites := points(c.lattice.side/2, 22, c.chosen)
		for _, kappa := range []float64{1.7, 4, 8, 12} {
			var want float64
			for _, site := range sites {
				want += math.Exp(-kappa*r3.Norm(site)) / r3.Norm(site) / 2
			}
			if got := c.lattice.Energy(kappa); !(math.Abs(got/want-1) < 1e-12) {
				t.Errorf("M at κ = %v is %v, but the direct sum is %v", kappa, got, want)
			}
		}
	}
}

// Kohn's sum rule: in a Coulomb crystal, the three ω² of any wave vector add up to ω_p².
func TestKohnSumRule(t *testing.T) {
	for _, l := range []Lattice{BCC(), FCC()} {
		for _, k := range []r3.Vec{{X: 1e-3}, {X: 0.9, Y: 0.4, Z: 0.1}, {X: 1.5, Y: 1.5}} {
			if d := l.dynamicalMatrix(0)(k); !(math.Abs(d.xx+d.yy+d.zz-3) < 1e-12) {
				t.Errorf("the trace at k = %v is %v, want 3", k, d.xx+d.yy+d.zz)
			}
		}
	}
}

// The value is from a separate sum over the phonons, in NumPy.
func TestBCCInstability(t *testing.T) {
	if got := BCCInstability(); !(math.Abs(got-4.7604) < 1e-4) {
		t.Errorf("bcc turns unstable at kappa %v, want 4.7604", got)
	}
}
