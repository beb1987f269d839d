package units

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/yukawa-eos/yukawa/interp"
)

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

// fermi returns the Fermi-Dirac integral of order j, by another rule than fermiHalf's.
func fermi(j, mu float64) (sum float64) {
	integrand := func(t float64) float64 { return 2 * math.Pow(t, 2*j+1) / (1 + math.Exp(t*t-mu)) }
	for t := 0.0; t*t < max(mu, 0)+50; t += 0.05 {
		sum += quad.Fixed(integrand, t, t+0.05, 20, nil, 0)
	}
	return sum / math.Gamma(j+1)
}

func TestResponseOfAFermiGas(t *testing.T) {
	for mu := -25.0; mu < 200; mu += 0.37 * max(1, mu/10) {
		if got, want := response(math.Log(fermi(0.5, mu))), fermi(-0.5, mu)/fermi(0.5, mu); !near(got, want, 1e-8) {
			t.Errorf("at μ/kT = %v the response is %v, want %v", mu, got, want)
		}
	}
}

func TestScreeningLimits(t *testing.T) {
	// λ_D = 7434·√(T[eV]/n) m, and λ_TF = 0.6397·√r_s Bohr radii when degenerate.
	const bohr = 5.29177210903e-11
	if got := DebyeLength(1e16, 4*ElectronVolt); !near(got, 7433.94*2e-8, 1e-6) || ThomasFermiLength(1e10, 1e6) != DebyeLength(1e10, 1e6) {
		t.Errorf("the Debye length is %v", got)
	}
	if got := ThomasFermiLength(3/(4*math.Pi*64*bohr*bohr*bohr), 1e-3); !near(got, 2*bohr*math.Cbrt(math.Pi/12), 1e-8) {
		t.Errorf("the degenerate length is %v", got)
	}
	if !math.IsNaN(ThomasFermiLength(-1, -1)) {
		t.Error("a negative density has a length")
	}
}

func TestPlasma(t *testing.T) {
	// e²/4πε₀ is 1.439964548 eV·nm, and here a is 1 nm.
	p := Plasma{Density: 3e27 / (4 * math.Pi), Temperature: 0.5 * ElectronVolt, Charge: -3, ScreeningLength: 0.4e-9, Mass: 2 * Dalton}
	kappa, gamma, err := p.Reduce()
	if err != nil || !near(kappa, 2.5, 1e-14) || !near(gamma, 18*1.439964548, 1e-9) {
		t.Errorf("got (%v, %v), %v", kappa, gamma, err)
	}
	got, kT := p.Properties(interp.State{UEx: 2.5, PEx: 4, SoundSpeed: 2}), 0.801088317e-19
	if !near(got.Energy, 4*kT, 1e-14) || !near(got.ExcessEnergy, 2.5*kT, 1e-14) || !near(got.Pressure, 5*p.Density*kT, 1e-14) ||
		!near(got.ExcessPressure, 4*p.Density*kT, 1e-14) || !near(got.SoundSpeed, 9822.695, 1e-7) {
		t.Errorf("got %+v", got)
	}
}

// The tail is the mean field of the pairs beyond the cutoff.
func TestLAMMPSTail(t *testing.T) {
	l := LAMMPS{A: 40, Kappa: 0.8, Density: 0.05, KT: 0.3, Cutoff: 5, Units: "metal"}
	kappa, gamma, err := l.Reduce()
	if err != nil {
		t.Fatal(err)
	}
	beyond := func(f func(r float64) float64) float64 {
		return quad.Fixed(func(r float64) float64 { return 2 * math.Pi * l.Density * l.A * r * math.Exp(-l.Kappa*r) * f(r) }, l.Cutoff, 80, 200, nil, 0)
	}
	energy, virial := beyond(func(float64) float64 { return 1 }), beyond(func(r float64) float64 { return (1 + l.Kappa*r) / 3 })
	got, bar := l.Predict(interp.State{Kappa: kappa, Gamma: gamma, UEx: 30, PEx: 40}), 1.6021765e6*l.Density
	if !near(got.PEWithTail, 9, 1e-14) || !near(got.PE, 9-energy, 1e-12) || !near(got.PressWithTail, 12.3*bar, 1e-14) || !near(got.Press, (12.3-virial)*bar, 1e-12) {
		t.Errorf("got %+v", got)
	}
}

func TestErrorsNameTheField(t *testing.T) {
	for want, reduce := range map[string]func() (float64, float64, error){
		"density is 0":           Plasma{}.Reduce,
		"temperature is NaN":     Plasma{Density: 1, Temperature: math.NaN()}.Reduce,
		"charge is 0":            Plasma{Density: 1, Temperature: 1}.Reduce,
		"screening length is -1": Plasma{1, 1, 1, -1, 0}.Reduce,
		"mass is -1":             Plasma{1, 1, 1, 1, -1}.Reduce,
		"mass is NaN":            Plasma{1, 1, 1, 1, math.NaN()}.Reduce,
		"mass is +Inf":           Plasma{1, 1, 1, 1, math.Inf(1)}.Reduce,
		"cutoff is 0":            LAMMPS{1, 1, 1, 1, 0, ""}.Reduce,
		`"imperial"; use cgs,`:   LAMMPS{1, 1, 1, 1, 1, "imperial"}.Reduce,
	} {
		if kappa, _, err := reduce(); err == nil || !strings.Contains(err.Error(), want) || !math.IsNaN(kappa) {
			t.Errorf("got %v and error %v, want %q", kappa, err, want)
		}
	}
}

func TestCubicSpacing(t *testing.T) {
	// With n = 1 m⁻³ the spacing is 1 m, so the cubic κ is 1/λ and the cubic Γ is Q²/kT.
	p := Plasma{Density: NumberDensity(6, 6), Temperature: 300, Charge: 1e4, ScreeningLength: 0.25}
	kappa, gamma, _ := p.Reduce()
	cubicGamma := 1e8 * coulomb / (boltzmann * 300)
	if k, g := FromCubic(4, cubicGamma); !near(k, kappa, 1e-14) || !near(g, gamma, 1e-14) {
		t.Errorf("FromCubic gives (%v, %v), want (%v, %v)", k, g, kappa, gamma)
	}
	if k, g := ToCubic(kappa, gamma); !near(k, 4, 1e-14) || !near(g, cubicGamma, 1e-14) {
		t.Errorf("ToCubic gives (%v, %v), want (4, %v)", k, g, cubicGamma)
	}
}

func TestUnphysicalArgumentsGiveNaN(t *testing.T) {
	for i, v := range []float64{
		NumberDensity(-1, -1), NumberDensity(1, 0), SaltLength(-1, 300, 80), SaltLength(0, 0, 80), SaltLength(1, 300, 0),
		WignerSeitzRadius(-1),
	} {
		if !math.IsNaN(v) {
			t.Errorf("case %d gives %v", i, v)
		}
	}
	if got := SaltLength(0, 300, 80); !math.IsInf(got, 1) {
		t.Errorf("with no salt the length is %v", got)
	}
}

func TestTheRadiusKeepsItsLimits(t *testing.T) {
	if empty, full := WignerSeitzRadius(0), WignerSeitzRadius(math.Inf(1)); !math.IsInf(empty, 1) || full != 0 {
		t.Errorf("the radius is %g at no density and %g at an infinite one", empty, full)
	}
}
