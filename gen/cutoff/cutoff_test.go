package cutoff

import (
	"math"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestACutoffInTheCoreLeavesOutTheWholeFluid(t *testing.T) {
	want, err := gen.SolveMHNC(2, 100)
	if err != nil {
		t.Fatal(err)
	}
	got := Beyond(interp.Fluid, 2, 100, 0.5)
	near(t, "the energy", got.Energy, want.UEx, 1e-5)
	near(t, "the pressure", got.Pressure, want.PEx, 1e-5)
}

func TestAColdCrystalHasMadelungsEnergy(t *testing.T) {
	const kappa, gamma = 1e-3, 1e12
	for phase, madelung := range map[interp.Phase]float64{interp.BCC: -0.895929256, interp.FCC: -0.895873615} {
		energy := Beyond(phase, kappa, gamma, 1).Energy / gamma
		near(t, phase.String(), energy-1.5/(kappa*kappa)-kappa/2, madelung, 1e-5)
	}
}

func TestNeighboursAreCountedByShell(t *testing.T) {
	near(t, "two shells of bcc", Beyond(interp.BCC, 2, 1e6, 2.4).Neighbours, 14, 1e-6)
	near(t, "one shell of fcc", Beyond(interp.FCC, 2, 1e6, 2.2).Neighbours, 12, 1e-6)
	near(t, "a shell and a half of fcc", Beyond(interp.FCC, 2, 1e6, math.Cbrt(16*math.Pi/3)).Neighbours, 15, 1e-3)
}

func TestEveryStateHasATail(t *testing.T) {
	for _, phase := range []interp.Phase{interp.Fluid, interp.BCC, interp.FCC} {
		for _, c := range [][3]float64{{0.01, 1e-3, 0.5}, {10, 1e-3, 3}, {1, 1e9, 39}, {0.1, 10, 1000}, {15, 100, 2}} {
			got := Beyond(phase, c[0], c[1], c[2])
			if least := min(got.Energy, got.Pressure, got.Shift); !(least >= 0) || math.IsInf(got.Energy+got.Pressure+got.Shift, 0) {
				t.Errorf("%v at %v has the tail %+v", phase, c, got)
			}
		}
	}
}

// The sum over distant shells is in closed form, so it must equal the integrals that a longer cutoff would take.
func TestAWarmCrystalsTailIsContinuousInTheCutoff(t *testing.T) {
	p := potential{2, 900}
	for radius := 1.0; radius < 8; radius += 0.01 {
		inner, outer := Beyond(interp.BCC, p.kappa, p.gamma, radius), Beyond(interp.BCC, p.kappa, p.gamma, radius+0.01)
		between := outer.Neighbours - inner.Neighbours
		if !(math.Abs(inner.Energy-outer.Energy-between*p.energy(radius+0.005)) <= 2e-5*inner.Energy) ||
			!(math.Abs(inner.Pressure-outer.Pressure-between*p.pressure(radius+0.005)) <= 2e-5*inner.Pressure) {
			t.Errorf("from %g, the tail goes from %+v to %+v", radius, inner, outer)
		}
	}
}

func TestATailSaysWhenItIsUniform(t *testing.T) {
	for state, want := range map[[3]float64]bool{{2, 100, 3}: false, {2, 0.01, 3}: true, {11, 100, 3}: true, {2, 100, 41}: true} {
		if got := Beyond(interp.Fluid, state[0], state[1], state[2]); got.IsUniform != want {
			t.Errorf("%v has the tail %+v", state, got)
		}
	}
}

func TestAStateThatIsNotPhysicalHasNoTail(t *testing.T) {
	var cache Cache
	for _, beyond := range []func(interp.Phase, float64, float64, float64) Tail{Beyond, cache.Beyond} {
		tails := []Tail{beyond(interp.NoPhase, 2, 900, 3)}
		for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
			tails = append(tails, beyond(interp.BCC, bad, 900, 3), beyond(interp.BCC, 2, bad, 3), beyond(interp.Fluid, 2, 100, bad))
		}
		for i, tail := range tails {
			if !math.IsNaN(tail.Energy) || !math.IsNaN(tail.Pressure) || !math.IsNaN(tail.Shift) {
				t.Errorf("case %d has the tail %+v", i, tail)
			}
		}
	}
}

func TestTheCacheIsCloseToTheTail(t *testing.T) {
	var cache Cache
	for gamma := 900.0; gamma < 920; gamma++ {
		near(t, "the energy", cache.Beyond(interp.BCC, 2, gamma, 3.5).Energy, Beyond(interp.BCC, 2, gamma, 3.5).Energy, 1e-3)
	}
	if len(cache.tails) > 4 {
		t.Errorf("it solved %d states", len(cache.tails))
	}
}

func TestRowsOfVaryingDensityShareAStructure(t *testing.T) {
	var cache Cache
	for _, scale := range []float64{1, 1.001, 0.999} { // of a
		kappa, gamma, radius := 2*scale, 100.5/scale, 2.5/scale
		near(t, "the energy", cache.Beyond(interp.Fluid, kappa, gamma, radius).Energy, Beyond(interp.Fluid, kappa, gamma, radius).Energy, 1e-3)
	}
	if len(cache.structures) != 1 {
		t.Errorf("it solved %d structures", len(cache.structures))
	}
}
