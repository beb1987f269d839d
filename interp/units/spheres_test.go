package units

import (
	"math"
	"testing"
)

// In DLVO theory two spheres touch at Z²·λ_B/(2R·(1 + R/λ)²) kT, where λ_B is the Bjerrum length.
func TestThePotentialAtContact(t *testing.T) {
	const radius, water, bjerrum = 50e-9, 78.5, 0.71432e-9
	for _, salt := range []float64{0, 1e-5 * Molar, 0.1 * Molar} {
		spheres := Plasma{Density: SphereDensity(0.3, radius), Temperature: 298, Charge: -300}
		length := 1 / math.Sqrt(4*math.Pi*bjerrum*(2*salt+300*spheres.Density))
		p := spheres.InSuspension(radius, salt, water)
		kappa, gamma, err := p.Reduce()
		contact := 2 * math.Cbrt(0.3) // in a
		shielding := 1 + radius/length
		got, want := gamma*math.Exp(-kappa*contact)/contact, 300*300*bjerrum/(2*radius*shielding*shielding)
		if err != nil || !near(p.ScreeningLength, length, 1e-5) || !near(got, want, 1e-4) {
			t.Errorf("with salt %g, λ is %v and contact is at %v kT, %v; want %v and %v", salt, p.ScreeningLength, got, err, length, want)
		}
	}
}

func TestPointsAndUnscreenedSpheresKeepTheirCharge(t *testing.T) {
	points, unscreened := Plasma{1e18, 300, 5, 1e-7, 0}, Plasma{1e18, 300, 5, math.Inf(1), 0}
	if points.WithRadius(0) != points || unscreened.WithRadius(1e-7) != unscreened {
		t.Errorf("got %v and %v", points.WithRadius(0), unscreened.WithRadius(1e-7))
	}
}

func TestImpossibleSpheresGiveNaN(t *testing.T) {
	p := Plasma{Density: 1e18, Temperature: 300, Charge: 5, ScreeningLength: 1e-7}
	for what, v := range map[string]float64{
		"a percentage":            SphereDensity(20, 1e-7),
		"beyond close packing":    SphereDensity(0.75, 1e-7),
		"no radius":               SphereDensity(0.2, 0),
		"a negative radius":       p.WithRadius(-1e-7).Charge,
		"overlapping spheres":     p.WithRadius(6e-7).Charge,
		"no screening length":     Plasma{Density: 1e18, Temperature: 300, Charge: 5}.WithRadius(1e-7).Charge,
		"a factor that overflows": p.InSuspension(5e-7, Molar, 78.5).Charge,
		"a negative salt":         p.InSuspension(1e-7, -1, 78.5).ScreeningLength,
		"a negative length":       CombinedLength(-1, 1),
	} {
		if !math.IsNaN(v) {
			t.Errorf("%s gives %v", what, v)
		}
	}
}

func TestCombinedLength(t *testing.T) {
	none := math.Inf(1)
	if !near(CombinedLength(15, 20), 12, 1e-15) || CombinedLength(none, 2) != 2 || CombinedLength(none, none) != none {
		t.Errorf("got %v, %v and %v", CombinedLength(15, 20), CombinedLength(none, 2), CombinedLength(none, none))
	}
}
