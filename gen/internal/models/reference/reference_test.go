package reference

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/interp"
)

func solve(phase interp.Phase, kappa, gamma float64) interp.State {
	st, _ := phases[phase].Solve(kappa, gamma) // it never fails
	return st
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

// eachState visits a lattice of states from edge to edge of each phase's range, widened in Γ by a margin.
func eachState(steps int, margin float64, visit func(p model.Phase, kappa, gamma float64)) {
	for _, p := range phases {
		for i := range steps + 1 {
			kappa := min(p.Kappa.Max*math.Pow(float64(i)/float64(steps), 2), p.Kappa.Max)
			lo, hi := p.Gamma(kappa).Min/margin, p.Gamma(kappa).Max*margin
			for j := range steps + 1 {
				visit(p, kappa, lo*math.Pow(hi/lo, float64(j)/float64(steps)))
			}
		}
	}
}

func TestEveryQuantityIsADerivativeOfTheFreeEnergy(t *testing.T) {
	const step = 1e-4
	eachState(25, 1, func(p model.Phase, kappa, gamma float64) {
		kappa *= 1 - 2*step // to stay within the range
		// slope returns a derivative in ln Γ, while ln κ changes at the given rate.
		slope := func(q interp.Quantity, rate float64) float64 {
			at := func(h float64) float64 { return solve(p.Phase, kappa*math.Exp(rate*h), gamma*math.Exp(h)).Value(q) }
			return (8*(at(step/2)-at(-step/2)) - (at(step) - at(-step))) / (6 * step)
		}
		st := solve(p.Phase, kappa, gamma)
		check := func(name string, got, want, scale float64) {
			if !(math.Abs(got-want) <= 1e-7*math.Abs(scale)) {
				t.Errorf("%v at kappa %v, gamma %v: %s is %v, and %v by differences", p.Phase, kappa, gamma, name, got, want)
			}
		}
		check("u_corr", st.UCorr, slope(interp.FCorr, 0), st.UCorr)
		check("p_corr", st.PCorr, slope(interp.FCorr, -1)/3, st.UCorr)
		check("cv_ex", st.CvEx, -slope(interp.SEx, 0), st.UTh)
		check("cv_ex from u_th", st.CvEx, st.UTh-slope(interp.UTh, 0), st.UTh)
		check("dpdt_ex", st.DpdtEx, -slope(interp.SEx, -1)/3, st.UTh)
		if kappa > 0 {
			check("u_ex", st.UEx, slope(interp.FEx, 0), st.UEx)
			check("p_ex", st.PEx, slope(interp.FEx, -1)/3, st.PEx)
			check("dpdn_ex", st.DpdnEx, st.PEx+slope(interp.PEx, -1)/3, st.DpdnEx)
			check("the mean field", st.UEx-st.UCorr, 1.5*gamma/(kappa*kappa), 1.5*gamma/(kappa*kappa))
		}
	})
}

// The margin is for the nodes of a table, which lie a little past each range.
func TestEveryPhaseIsStableToHeatingAndCompression(t *testing.T) {
	eachState(150, 1.2, func(p model.Phase, kappa, gamma float64) {
		st := solve(p.Phase, kappa, gamma)
		if !(st.CvEx > 0 && st.DpdnEx > 0 && st.DpdtEx > 0 && st.UTh > 0 && st.SEx < 0 && st.AdiabaticIndex >= 1) {
			t.Fatalf("got %+v", st)
		}
		for _, q := range Model.Quantities {
			if v := st.Value(q); math.IsNaN(v) || kappa > 0 && math.IsInf(v, 0) {
				t.Fatalf("%v is %v in %+v", q, v, st)
			}
		}
	})
}

func TestAColdCrystalIsHarmonic(t *testing.T) {
	for phase, l := range map[interp.Phase]lattice.Lattice{interp.BCC: lattice.BCC, interp.FCC: lattice.FCC} {
		for kappa := 0.0; kappa <= phases[phase].Kappa.Max; kappa += 0.25 {
			st := solve(phase, kappa, maxGamma)
			if bound := 2 * st.GammaMelt / maxGamma; !(math.Abs(st.CvEx-1.5) < bound && math.Abs(st.UTh-1.5) < bound) {
				t.Errorf("%v at kappa %v has cv_ex %v and u_th %v", phase, kappa, st.CvEx, st.UTh)
			}
			if kappa > 0 && !near(st.UEx, maxGamma*l.Energy(kappa).Value+st.UTh, 1e-12) {
				t.Errorf("%v at kappa %v has u_ex %v and u_th %v", phase, kappa, st.UEx, st.UTh)
			}
		}
	}
}

// The second term is from Cohen and Murphy's expansion.
func TestTheOneComponentPlasmaHasTheDebyeHuckelLimit(t *testing.T) {
	for _, gamma := range []float64{1e-3, 3e-3, 1e-2} {
		st, limit := solve(interp.Fluid, 0, gamma), -math.Sqrt(3)/2*math.Pow(gamma, 1.5)
		next := -3 * gamma * gamma * gamma * (3.0/8*math.Log(3*gamma) + 0.5772156649/2 - 1.0/3)
		if !near(st.UCorr, limit, 5*math.Pow(gamma, 1.4)) || !near(st.UCorr-limit, next, 0.01) || !near(st.PCorr, st.UCorr/3, 1e-12) || !math.IsInf(st.UEx, 1) {
			t.Errorf("got %+v, want u_corr %v", st, limit+next)
		}
	}
}

func TestADiluteFluidHasTheSecondVirialCoefficient(t *testing.T) {
	for _, kappa := range []float64{4, 7, 10} {
		for _, gamma := range []float64{1e-3, 0.01, 0.03, 0.1} {
			// With g = e^−φ, u_ex is (3/2)∫r²·φ·g dr, and p_ex has (1 + κr)/3 times that integrand.
			virial := func(weight func(r float64) float64) float64 {
				return quad.Fixed(func(logR float64) float64 {
					r := math.Exp(logR)
					phi := gamma * math.Exp(-kappa*r) / r
					return 1.5 * r * r * r * phi * math.Exp(-phi) * weight(r)
				}, math.Log(gamma/100), math.Log(50/kappa), 400, nil, 0)
			}
			u, p := virial(func(float64) float64 { return 1 }), virial(func(r float64) float64 { return (1 + kappa*r) / 3 })
			// The third virial term is at most 3Γ²/8κ of the second.
			if st, bound := solve(interp.Fluid, kappa, gamma), gamma*gamma/(2*kappa); !near(st.UEx, u, bound) || !near(st.PEx, p, bound) {
				t.Errorf("at kappa %v, gamma %v: u_ex and p_ex are %v and %v, want %v and %v", kappa, gamma, st.UEx, st.PEx, u, p)
			}
		}
	}
}

func TestNothingStepsWhereMethodsJoin(t *testing.T) {
	check := func(a, b interp.State) {
		for _, q := range Model.Quantities {
			if !(interp.RelativeError(q, &a, &b) < 1e-10) {
				t.Errorf("%v steps from %+v to %+v", q, a, b)
			}
		}
	}
	const below, above = 1 - 1e-14, 1 + 1e-14
	for _, kappa := range []float64{0, 0.05, 0.3, 1, 3, 10} {
		for _, gamma := range []float64{seriesMinGamma, joinMaxGamma} {
			check(solve(interp.Fluid, kappa, gamma*below), solve(interp.Fluid, kappa, gamma*above))
		}
	}
	for phase := range interp.NoPhase {
		check(solve(phase, weakScreening*below, 210), solve(phase, weakScreening*above, 210))
	}
}

// This shows that mhnc.json is current, and that the join disturbs nothing.
func TestTheFluidsTheoryIsMHNC(t *testing.T) {
	states := [][2]float64{{10, 0.01}, {10, 0.025}, {6, 0.04}, {0, 0.3}, {0.3, 9}, {0, 184}, {2, 450}, {5, 70}, {10, 2.3e7}}
	if !testing.Short() {
		states = append(states, [][2]float64{{0, 0.025}, {0.3, 0.035}, {1, 0.05}, {0.1, 0.0625}, {0.7, 1}, {3.3, 1500}, {8, 3e4}}...)
	}
	for _, s := range states {
		want, err := mhnc.Model.Solve(s[0], s[1])
		if err != nil {
			t.Fatal(err)
		}
		got, tolerance := new(Coefficients).State(interp.Fluid, s[0], s[1]), 3e-5
		if s[1] < joinMaxGamma {
			tolerance = 5e-4
		}
		for _, q := range []interp.Quantity{interp.UEx, interp.PEx, interp.UCorr, interp.PCorr, interp.SEx, interp.CvEx, interp.DpdtEx, interp.DpdnEx} {
			if !near(got.Value(q), want.Value(q), tolerance) {
				t.Errorf("at %v, %v is %v, and mhnc gives %v; run make reference", s, q, got.Value(q), want.Value(q))
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, gamma := range []float64{100, 1000} {
		b.Run(phases.Stable(2, gamma).Phase.String(), func(b *testing.B) {
			for b.Loop() {
				_, _ = Model.Solve(2, gamma)
			}
		})
	}
}
