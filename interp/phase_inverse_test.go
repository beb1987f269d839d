package interp

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func mustInverse(t testing.TB, tab *Table, q Quantity) *Inverse {
	t.Helper()
	inv, err := tab.Inverse(q)
	if err != nil {
		t.Fatal(err)
	}
	return inv
}

// eachRoot calls check with the Γ of each value, from a single call and from a batch in place.
func eachRoot(t *testing.T, inv *Inverse, kappas, values []float64, check func(i int, gamma float64)) {
	t.Helper()
	gammas := slices.Clone(values)
	missed := inv.Batch(gammas, kappas, gammas)
	for i, gamma := range gammas {
		single, _ := inv.Gamma(kappas[i], values[i])
		check(i, single)
		check(i, gamma)
		missed -= int(oneIf(math.IsNaN(gamma)))
	}
	if missed != 0 {
		t.Errorf("the count of missed states is off by %d", missed)
	}
}

func TestInversesReturnToTheValueInEveryPhase(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range toyPhaseTables(t) {
			energy, _ := tab.EnergyInverse(UCorr)
			for _, inv := range []*Inverse{mustInverse(t, tab, UCorr), mustInverse(t, tab, FCorr), energy} {
				kappas, gammas := phaseStates(tab)
				values := make([]float64, len(kappas))
				for i := range values {
					values[i] = inv.forward(kappas[i], gammas[i])
				}
				eachRoot(t, inv, kappas, values, func(i int, gamma float64) {
					// Only u_corr drops back at a boundary, and then has a second, lower Γ.
					isRight := near(gamma, gammas[i], 1e-9, 0) || inv != energy && tab.Phase(kappas[i], gamma) < tab.Phase(kappas[i], gammas[i])
					if !near(inv.forward(kappas[i], gamma), values[i], 1e-10, 0) || !isRight && !math.IsNaN(values[i]) {
						t.Fatalf("%s at (%v, %v) in %v inverts to %v", inv.name, kappas[i], gammas[i], tab.info.Phases, gamma)
					}
				})
			}
		}
	})
}

func TestAValueWithinAJumpGivesTheBoundary(t *testing.T) {
	tab := toyPhaseTables(t)[0]
	energy, _ := tab.EnergyInverse(UCorr)
	eachKernel(t, func(t *testing.T) {
		for _, inv := range []*Inverse{mustInverse(t, tab, SEx), energy} {
			var kappas, values, want []float64
			for kappa := 0.0; kappa <= 3; kappa += 0.07 {
				spans, n := tab.phases.spans(kappa)
				for _, s := range spans[:n-1] {
					below, above := inv.forward(kappa, s.Max), inv.forward(kappa, nextUp(s.Max))
					for _, fraction := range []float64{1e-6, 0.5, 1 - 1e-6} {
						kappas, values, want = append(kappas, kappa), append(values, below+fraction*(above-below)), append(want, s.Max)
					}
				}
			}
			eachRoot(t, inv, kappas, values, func(i int, gamma float64) {
				if gamma != want[i] {
					t.Fatalf("%s %v at kappa %v inverts to %v, want %v", inv.name, values[i], kappas[i], gamma, want[i])
				}
			})
		}
	})
}

func TestAValueBeyondTheReachOfPhasesHasNoGamma(t *testing.T) {
	for _, tab := range toyPhaseTables(t) {
		inv := mustInverse(t, tab, SEx)
		reach := inv.Reach(1.3)
		values := []float64{reach.Min, reach.Max, reach.Min - 1e-6, reach.Max + 1e-6, math.Inf(1), math.Inf(-1), math.NaN()}
		eachRoot(t, inv, slices.Repeat([]float64{1.3}, len(values)), values, func(i int, gamma float64) {
			if math.IsNaN(gamma) != (i >= 2) {
				t.Errorf("%v gave %v in %v, whose reach is %v", values[i], gamma, tab.info.Phases, reach)
			}
		})
		if _, err := inv.Gamma(1.3, 5); err == nil || !strings.Contains(err.Error(), "where it runs from") {
			t.Errorf("got error %v", err)
		}
		if _, err := tab.Inverse(CvEx); (err == nil) != slices.Equal(tab.info.Phases, []Phase{Fluid}) {
			t.Errorf("the inverse of cv_ex in %v gave the error %v", tab.info.Phases, err)
		}
	}
}

// This domain begins so near melting that only the crystal, after its drop, has the lowest values.
func TestAValueBelowTheFirstPhaseIsFoundInTheNext(t *testing.T) {
	info, d := toyDiagram(t, Quantities())
	info.Grid.Gamma.Min = 16
	tab, err := NewPhaseTable(info, d)
	if err != nil {
		t.Fatal(err)
	}
	inv, value := mustInverse(t, tab, UCorr), tab.At(0.2, 17).UCorr
	if tab.Phase(0.2, 16) != Fluid || !(value < tab.At(0.2, 16).UCorr) || !inv.Reach(0.2).Contains(value) {
		t.Fatalf("%v is not below the fluid's values, or is outside the reach %v", value, inv.Reach(0.2))
	}
	eachRoot(t, inv, []float64{0.2}, []float64{value}, func(_ int, gamma float64) {
		if !near(gamma, 17, 1e-9, 0) {
			t.Errorf("got gamma %v, want 17", gamma)
		}
	})
}

// eachPhaseInverse runs test for every kernel and toy table, with quantities that rise, fall, and drop back at a boundary.
func eachPhaseInverse(t *testing.T, test func(t *testing.T, tab *Table, inv *Inverse)) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range toyPhaseTables(t) {
			energy, _ := tab.EnergyInverse(UEx)
			for _, inv := range []*Inverse{mustInverse(t, tab, SEx), mustInverse(t, tab, UEx), mustInverse(t, tab, UCorr), energy} {
				test(t, tab, inv)
			}
		}
	})
}

func TestStoredBoundsGiveWhatTheSearchGives(t *testing.T) {
	eachPhaseInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		var kappas, values []float64
		for r := newRand(); len(kappas) < 6000; {
			kappa := tab.info.Grid.Kappa.clamp(0.05 + 3*r.Float64())
			spans, n := tab.phases.spans(kappa)
			for _, s := range spans[:n] {
				for _, end := range []float64{s.Min, s.Max} {
					kappas, values = append(kappas, kappa), append(values, inv.forward(kappa, end)*(1+r.NormFloat64()*math.Pow(10, -1-6*r.Float64())))
				}
			}
		}
		eachRoot(t, inv, kappas, values, func(i int, gamma float64) {
			if want := inv.phases.search(kappas[i], values[i]); !near(gamma, want, 1e-7, 0) {
				t.Fatalf("%s %v at kappa %v in %v inverts to %v, want %v", inv.name, values[i], kappas[i], tab.info.Phases, gamma, want)
			}
		})
	})
}

// The search mends whatever the bounds get wrong, so broken bounds would only be slow.
func TestStoredBoundsGiveMostValuesTheirPatch(t *testing.T) {
	eachPhaseInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		kappas, gammas := randomStates(tab.info.Grid, phaseBlock-1)
		values, patches, wrong := make([]float64, len(kappas)), make([]uint8, len(kappas)), 0
		for i, kappa := range kappas {
			values[i] = inv.forward(tab.Clamp(kappa, gammas[i]))
		}
		zonePatches(inv.phases, patches, kappas, values)
		for i, kappa := range kappas {
			root := inv.phases.search(kappa, values[i])
			wrong += int(oneIf(int(patches[i]) != tab.phases.find(kappa, root)))
		}
		if wrong > len(kappas)/50 {
			t.Errorf("%s in %v: %d of %d values get another patch", inv.name, tab.info.Phases, wrong, len(kappas))
		}
	})
}

func TestAPhaseInverseDoesNotDependOnItsPlaceInTheBatch(t *testing.T) {
	eachPhaseInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		kappas, values := inverseProblems(tab, inv)
		want := make([]float64, len(kappas))
		inv.Batch(want, kappas, values)
		for n := 1; 3*n < len(kappas); n += 1 + n/4 {
			got := make([]float64, n)
			inv.Batch(got, kappas[2*n:3*n], values[2*n:3*n])
			if !slices.EqualFunc(got, want[2*n:3*n], func(a, b float64) bool { return near(a, b, 0, 0) }) {
				t.Fatalf("%s in %v: %d results differ from those of the whole batch", inv.name, tab.info.Phases, n)
			}
		}
	})
}
