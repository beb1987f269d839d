package interp

import (
	"math"
	"slices"
	"testing"
)

// eachInverse runs test for every kernel, table and kind of equation.
func eachInverse(t *testing.T, test func(t *testing.T, tab *Table, inv *Inverse)) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range kernelTables(t) {
			for _, inv := range eachEquation(t, tab) {
				test(t, tab, inv)
			}
		}
	})
}

func eachEquation(t *testing.T, tab *Table) (all []*Inverse) {
	for k, q := range []Quantity{UEx, UEx, SEx, SoundSpeed, EinsteinFrequency} {
		inv, err := tab.inverse(q, q.String(), k == 0)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, inv)
	}
	return all
}

// inverseProblems returns the values at ordinary and at awkward states, and then awkward numbers as values.
func inverseProblems(tab *Table, inv *Inverse) (kappas, values []float64) {
	kappas, gammas := randomStates(tab.info.Grid, 150)
	oddKappas, oddGammas := awkwardStates(tab.info.Grid)
	kappas, gammas = append(kappas, oddKappas...), append(gammas, oddGammas...)
	for i, kappa := range kappas {
		values = append(values, inv.forward(kappa, gammas[i]))
	}
	return append(kappas, oddKappas...), append(values, oddGammas...)
}

// checkRoots requires a root just where Inverse.Gamma finds one.
func checkRoots(t *testing.T, inv *Inverse, gammas, kappas, values []float64, missed int) {
	t.Helper()
	for i, kappa := range kappas {
		want := values[i]
		if _, err := inv.Gamma(kappa, want); err != nil {
			want, missed = math.NaN(), missed-1
		}
		if got := inv.forward(kappa, gammas[i]); !near(got, want, 1e-10, 0) || math.IsNaN(want) != math.IsNaN(gammas[i]) {
			t.Fatalf("%s %v at kappa %v gives gamma %v, where it is %v", inv.name, values[i], kappa, gammas[i], got)
		}
	}
	if missed != 0 {
		t.Fatalf("%s: the count of missed states is off by %d", inv.name, missed)
	}
}

func TestInverseKernelsAtEveryPlaceAndLength(t *testing.T) {
	eachInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		kappas, values := inverseProblems(tab, inv)
		want := make([]float64, len(kappas))
		checkRoots(t, inv, want, kappas, values, inv.Batch(want, kappas, values))
		for n := range 71 {
			from := 7 * n
			// The result replaces each input in turn, and the elements after it must stay.
			inputs := [][]float64{slices.Clone(kappas[from:][:n+8]), slices.Clone(values[from:][:n+8])}
			dst := inputs[n%2]
			expected := slices.Concat(want[from:][:n], dst[n:])
			inv.Batch(dst[:n], inputs[0][:n], inputs[1][:n])
			if !slices.EqualFunc(dst, expected, func(a, b float64) bool { return near(a, b, 0, 0) }) {
				t.Fatalf("%s: the %d results from state %d differ from those of the whole batch", inv.name, n, from)
			}
		}
	})
}

// More steps mend a poor guess, so it would only be slow. The last cells before a ceiling are the hardest.
func TestFirstGuessesAreClose(t *testing.T) {
	for _, tab := range kernelTables(t) {
		inv, poor := mustInverse(t, tab, SEx), 0
		kappas, _ := randomStates(tab.info.Grid, 500)
		for _, kappa := range kappas {
			gamma := 0.7 * tab.gammaRange(kappa).Max
			_, x, _ := inv.surface.find(kappa, gamma)
			row := &inv.ends[inv.surface.row(kappa)]
			guess := inv.guessTable.guess(row, x, inv.residualRatio(row, x, inv.equation(kappa, inv.forward(kappa, gamma))))
			poor += int(oneIf(!near(guess, gamma, 0.01, 0)))
		}
		if poor > len(kappas)/20 {
			t.Errorf("%d of %d guesses on the grid %+v are over 1%% off", poor, len(kappas), tab.info.Grid)
		}
	}
}

func TestSingleInverseKernelsAgreeWithGo(t *testing.T) {
	eachInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		kappas, values := inverseProblems(tab, inv)
		for i, kappa := range kappas {
			got, want := inv.solve(kappa, values[i]), math.Float64frombits(solveBitsGo(inv, kappa, values[i]))
			if !near(got, want, 1e-12, 0) && !near(inv.forward(kappa, got), inv.forward(kappa, want), 1e-11, 0) {
				t.Fatalf("%s %v at kappa %v gives gamma %v, want %v", inv.name, values[i], kappa, got, want)
			}
		}
	})
}
