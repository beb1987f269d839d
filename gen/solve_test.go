package gen

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/interp"
)

// eachRandomState visits seeded states, even in κ and in ln Γ.
func eachRandomState(n int, kappa, gamma interp.Range, visit func(kappa, gamma float64)) {
	r := rand.New(rand.NewPCG(3, 4))
	for range n {
		visit(kappa.Min+r.Float64()*(kappa.Max-kappa.Min), gamma.Min*math.Pow(gamma.Max/gamma.Min, r.Float64()))
	}
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func TestSolveConvergesToPhysicalStates(t *testing.T) {
	eachRandomState(50_000, registry[0].Kappa, registry[0].Gamma, func(kappa, gamma float64) {
		st := mustSolve(t, kappa, gamma)
		if least := min(st.Eta, 1-st.Eta, st.UTh, -st.SEx, st.CvEx, st.DpdtEx, st.DpdnEx, st.ShearEx, -st.FCorr); !(least > 0) {
			t.Fatalf("a sign is wrong in %+v", st)
		}
	})
}

func TestTinyKappaIsTheOneComponentPlasma(t *testing.T) {
	want := mustSolve(t, 0, 50)
	for _, kappa := range []float64{math.Copysign(0, -1), 5e-324, 1e-200, 1e-150, 1e-20} {
		got := mustSolve(t, kappa, 50)
		for _, q := range quantities {
			if w := want.Value(q); !near(got.Value(q), w, 1e-9) && !math.IsInf(w, 1) || math.IsInf(w, 1) && !(got.Value(q) > 1e20) {
				t.Errorf("%v at kappa %v is %v, and %v at 0", q, kappa, got.Value(q), w)
			}
		}
	}
}

func TestMadelung(t *testing.T) {
	for _, kappa := range []float64{0.3, 1, 4, 20} {
		want := 7 * kappa * (kappa + 1) / (kappa + 1 + (kappa-1)*math.Exp(2*kappa))
		if got, err := Madelung(kappa, 7); err != nil || !near(got, want, 1e-13) {
			t.Errorf("at kappa %v: got %v, %v, want %v", kappa, got, err, want)
		}
	}
	if got, err := Madelung(0, 7); err != nil || !math.IsInf(got, 1) {
		t.Errorf("at kappa 0: got %v, %v", got, err)
	}
}

func TestSolveRefuses(t *testing.T) {
	for want, state := range map[string][2]float64{
		"kappa -1 is outside": {-1, 1}, "kappa 20.1 is outside": {20.1, 1}, "kappa NaN": {math.NaN(), 1},
		"gamma 0 is outside": {1, 0}, "gamma +Inf is outside": {1, math.Inf(1)},
	} {
		_, solveErr := Solve(state[0], state[1])
		_, madelungErr := Madelung(state[0], state[1])
		for _, err := range []error{solveErr, madelungErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want %q", err, want)
			}
		}
	}
}

func TestThermodynamicIdentitiesThroughGrad(t *testing.T) {
	tab := defaultTable(t)
	// grad returns Γ·∂q/∂Γ, and n·∂q/∂n at fixed temperature and screening length.
	grad := func(q interp.Quantity, kappa, gamma float64) (byGamma, byDensity float64) {
		s, err := tab.Surface(q)
		if err != nil {
			t.Fatal(err)
		}
		_, dKappa, dGamma := s.Grad(kappa, gamma)
		return gamma * dGamma, (gamma*dGamma - kappa*dKappa) / 3
	}
	eachRandomState(20_000, tab.Info().Grid.Kappa, tab.Info().Grid.Gamma, func(kappa, gamma float64) {
		st := tab.At(kappa, gamma)
		u, p := grad(interp.FEx, kappa, gamma)
		sByGamma, sByDensity := grad(interp.SEx, kappa, gamma)
		_, pByDensity := grad(interp.PEx, kappa, gamma)
		// A spline's derivative is one order less accurate than its value.
		for name, pair := range map[string][2]float64{
			"u_ex": {u, st.UEx}, "p_ex": {p, st.PEx}, "cv_ex": {-sByGamma, st.CvEx},
			"dpdt_ex": {-sByDensity, st.DpdtEx}, "dpdn_ex": {st.PEx + pByDensity, st.DpdnEx},
		} {
			if !near(pair[0], pair[1], 5e-5) {
				t.Fatalf("%s at (%v, %v) is %v from Grad, and %v in the table", name, kappa, gamma, pair[0], pair[1])
			}
		}
	})
}

func TestWeakCouplingPressureIsTheMeanField(t *testing.T) {
	for _, kappa := range []float64{0.01, 1, 3, 10} {
		for _, gamma := range []float64{1e-1, 1e-2, 1e-3} {
			limit := 3 * gamma / (2 * kappa * kappa)
			for _, st := range []interp.State{mustSolve(t, kappa, gamma), defaultTable(t).At(kappa, gamma)} {
				// The first correction is −Γ³/4.
				if !near(st.PEx, limit, gamma*gamma*kappa*kappa/5+1e-9) {
					t.Errorf("p_ex at (%v, %v) is %v, too far from %v", kappa, gamma, st.PEx, limit)
				}
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		if _, err := Solve(2.1, 100); err != nil {
			b.Fatal(err)
		}
	}
}
