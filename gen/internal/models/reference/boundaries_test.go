package reference

import (
	"math"
	"testing"

	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/interp"
)

func TestFreeEnergiesAreEqualOnABoundary(t *testing.T) {
	met := map[[2]interp.Phase]bool{}
	for i := range 1001 {
		kappa := float64(i) / 100
		for _, gamma := range []float64{Melting(kappa), bccToFCC(kappa)} {
			if gamma > maxGamma {
				continue
			}
			on, _ := phases.Solve(kappa, gamma)
			above, _ := phases.Solve(kappa, math.Nextafter(gamma, maxGamma))
			met[[2]interp.Phase{on.Phase, above.Phase}] = true
			step := Fitted().Difference(on.Phase, above.Phase, kappa, gamma)
			if on.Phase >= above.Phase || !(math.Abs(step.Value) < 1e-6 && step.B > 0) {
				t.Errorf("at kappa %v, gamma %v: %v less %v has f_ex %v and u_ex %v", kappa, gamma, on.Phase, above.Phase, step.Value, step.B)
			}
			for _, st := range []interp.State{on, above} {
				if (st.Phase == interp.Fluid) == (st.Regime == interp.Frozen) || st.GammaMelt != Melting(kappa) {
					t.Errorf("the phase and the regime disagree in %+v", st)
				}
			}
		}
	}
	if len(met) != 3 {
		t.Errorf("the boundaries are between %v", met)
	}
}

func TestTheStablePhaseHasTheLeastFreeEnergy(t *testing.T) {
	eachState(120, 1, func(p model.Phase, kappa, gamma float64) {
		stable := phases.Stable(kappa, gamma)
		if err := stable.CheckState(kappa, min(gamma, maxGamma)); err != nil {
			t.Fatal(err)
		}
		if excess := Fitted().Difference(p.Phase, stable.Phase, kappa, gamma).Value; !(excess > -1e-6) {
			t.Fatalf("at kappa %v, gamma %v: f_ex of %v is %v below that of %v", kappa, gamma, p.Phase, -excess, stable.Phase)
		}
	})
}

func TestTheMeltingLineRisesWithoutAStep(t *testing.T) {
	triple := boundaries().transition.Max
	if below, above := Melting(math.Nextafter(triple, 0)), Melting(triple); !near(below, above, 1e-6) || !(triple <= phases[interp.BCC].Kappa.Max-0.01) {
		t.Errorf("at the triple point, kappa %v, melting steps from %v to %v", triple, below, above)
	}
	for kappa := 0.01; kappa <= maxKappa; kappa += 0.01 {
		if !(Melting(kappa) > Melting(kappa-0.01) && bccToFCC(kappa)/Melting(kappa) <= bccToFCC(kappa-0.01)/Melting(kappa-0.01)) {
			t.Errorf("a boundary turns back at kappa %v", kappa)
		}
	}
}
