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
