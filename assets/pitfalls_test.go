package assets

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

// These are ways in which other table libraries have failed their users. Each test names
// the report. Files torn by two writers (CoolProp 2963) are tested with the command.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// everyWay returns u_ex by each kind of look-up.
func everyWay(tab *interp.Table, kappa, gamma float64) []float64 {
	u, kappas, gammas := must(tab.Surface(interp.UEx)), []float64{kappa}, []float64{gamma}
	got := []float64{tab.At(kappa, gamma).UEx, u.At(kappa, gamma), 0, 0, 0}
	got[2], _, _ = u.Grad(kappa, gamma)
	u.Batch(got[3:4], kappas, gammas)
	must(tab.Bundle(interp.UEx)).Batch([][]float64{got[4:]}, kappas, gammas)
	return got
}

func wantModel(t *testing.T, tab *interp.Table, kappa, gamma float64) {
	t.Helper()
	want := must(gen.Solve(kappa, gamma)).UEx
	if got := everyWay(tab, kappa, gamma); slices.ContainsFunc(got, func(v float64) bool { return !(math.Abs(v/want-1) <= tab.Info().Tolerance) }) {
		t.Errorf("at (%v, %v), got %v, want %v", kappa, gamma, got, want)
	}
}

func wantNothing(t *testing.T, kappa, gamma float64) {
	t.Helper()
	tab := must(Default())
	if got := everyWay(tab, kappa, gamma); slices.ContainsFunc(got, func(v float64) bool { return !math.IsNaN(v) }) || tab.At(kappa, gamma).Regime != interp.Outside {
		t.Errorf("at (%v, %v), got %v", kappa, gamma, got)
	}
}

// QMCPACK 4828 and 1369.
func TestTheUpperEdgeAndTheFloatBelowItAreRight(t *testing.T) {
	wantModel(t, must(Default()), math.Nextafter(10, 0), math.Nextafter(1<<25, 0))
	wantModel(t, must(Default()), 10, 1<<25)
}

// LAMMPS 3074.
func TestTheLowerEdgeIsChecked(t *testing.T) {
	wantNothing(t, 1, math.Nextafter(0x1p-10, 0))
	wantNothing(t, -math.SmallestNonzeroFloat64, 1)
	wantNothing(t, 1, -100)
}

// SciPy 17082 and MESA 995: the solver covers these states.
func TestNothingClampsOrFallsBackToAnotherModel(t *testing.T) {
	wantNothing(t, math.Nextafter(10, 11), 100)
	wantNothing(t, 1, 1e9)
}

// singularity-eos 540 and 566.
func TestAnInverseTakesNegativeTargetsInAnyOrder(t *testing.T) {
	tab := must(Default())
	inverse := must(tab.Inverse(interp.UCorr))
	first := must(inverse.Gamma(2, -50))
	must(inverse.Gamma(9, -1e-6))
	if again := must(inverse.Gamma(2, -50)); again != first || !(math.Abs(tab.At(2, first).UCorr+50) <= 1e-9) {
		t.Errorf("got %v, and then %v", first, again)
	}
}

// CoolProp 3240.
func TestOneFailedNodeMakesNoTable(t *testing.T) {
	tab := must(Default())
	columns := tab.Columns()
	columns[interp.CvEx][5000] = math.Inf(1)
	if _, err := interp.NewTable(tab.Info(), columns); err == nil {
		t.Error("it made a table")
	}
}

// CoolProp 2787. make test-race watches this.
func TestFirstUseIsSafeOnManyGoroutines(t *testing.T) {
	fresh := must(table.Load("default.arrow"))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			wantModel(t, fresh, 2, 100)
			wantModel(t, must(Default()), 2, 100)
		})
	}
	group.Wait()
}

// singularity-eos 621.
func TestTheSmallestGridWorks(t *testing.T) {
	tab := must(gen.Generate(t.Context(), gen.Options{Kappa: interp.Range{Min: 3, Max: 3 + 1e-9}, Gamma: interp.Range{Min: 7, Max: 7 + 1e-9}, Tolerance: 0.1}))
	g := tab.Info().Grid
	if kappas, gammas := g.Size(); kappas != 7 || gammas != 7 {
		t.Errorf("it has %d × %d nodes", kappas, gammas)
	}
	wantModel(t, tab, g.Kappa.Min, g.Gamma.Min)
	wantModel(t, tab, g.Kappa.Max, g.Gamma.Max)
	if gamma := must(must(tab.Inverse(interp.Eta)).Gamma(3, tab.At(3, 7).Eta)); !(math.Abs(gamma-7) <= 1e-9) {
		t.Errorf("the inverse is %v", gamma)
	}
}
