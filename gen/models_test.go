package gen

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

// register adds a model to the registry for one test.
func register(t *testing.T, m *model.Model) {
	before := registry
	registry = append(slices.Clip(registry), m)
	t.Cleanup(func() { registry = before })
}

func toyMelting(kappa float64) float64 { return 100 * math.Exp(kappa) }

// toy returns a model with f_ex = 3Γ/2κ² + √Γ·e^−κ, and few quantities.
func toy() *model.Model { return model.New(toyDescription()) }

// toyDescription's solver starts from zeros, and computes a quantity that it does not list.
func toyDescription() model.Model {
	return model.Model{
		Name:         "toy",
		Quantities:   []interp.Quantity{interp.UEx, interp.SEx, interp.FEx, interp.EinsteinFrequency, interp.GammaMelt},
		Kappa:        interp.Range{Min: 0, Max: 4},
		Gamma:        interp.Range{Min: 1, Max: 1e5},
		Defaults:     model.Request{Kappa: interp.Range{Min: 1, Max: 3}, Gamma: interp.Range{Min: 2, Max: 1e4}, Tolerance: 1e-5},
		MinTolerance: 1e-5,
		Solve: func(kappa, gamma float64) (interp.State, error) {
			half := math.Sqrt(gamma) * math.Exp(-kappa) / 2
			st := interp.State{Kappa: kappa, Gamma: gamma, UEx: 1.5*gamma/(kappa*kappa) + half, SEx: -half, Eta: 0.3}
			completeToy(&st)
			return st, nil
		},
	}
}

func completeToy(st *interp.State) { st.GammaMelt = toyMelting(st.Kappa) }

// slowToy is toy through a surrogate, with tables that stop at melting.
func slowToy() *model.Model {
	m := toyDescription()
	m.MeltingLine, m.MaxGamma, m.HalfStep = toyMelting, func(kappa float64) float64 { return 3 * toyMelting(kappa) }, m.Solve
	m.Surrogate = &surrogate.Plan{
		KappaEdges: []float64{0, 2, 4}, ScaledLogGammaEdges: []float64{0, 0.5, 1}, MinGamma: 1, MaxGamma: m.MaxGamma,
		Fields: func(st *interp.State) []surrogate.Field {
			return []surrogate.Field{{Value: &st.UEx, Weight: st.Kappa * st.Kappa}, {Value: &st.SEx, Weight: -1}}
		},
		Complete: completeToy,
	}
	return model.New(m)
}

func TestANewModelNeedsOnlyToBeRegistered(t *testing.T) {
	for name, m := range map[string]*model.Model{"fast": toy(), "slow": slowToy()} {
		t.Run(name, func(t *testing.T) {
			register(t, m)
			listed := Models()[len(Models())-1]
			if isSlow := name == "slow"; listed.Name != "toy" || listed.IsSlow != isSlow || listed.StopsAtMelting != isSlow {
				t.Fatalf("it is listed as %+v", listed)
			}
			path := filepath.Join(t.TempDir(), "toy.arrow")
			if err := table.Save(path, must(Generate(t.Context(), listed.Defaults))); err != nil {
				t.Fatal(err)
			}
			tab := must(table.Load(path))
			if tab.Info().Model != "toy" || !slices.Equal(tab.Quantities(), m.Quantities) || tab.Contains(1, 1000) == listed.StopsAtMelting {
				t.Errorf("its table is %+v", tab.Info())
			}
			want := 1.5*49/(2.1*2.1) + 7*math.Exp(-2.1)
			if got, solved := tab.At(2.1, 49).FEx, must(listed.Solve(2.1, 49)).FEx; !near(got, want, 1e-5) || !near(solved, want, 1e-14) {
				t.Errorf("f_ex is %v in the table and %v solved, want %v", got, solved, want)
			}
			solvers := must(SolversOf(t.Context(), tab, nil))
			for _, st := range []interp.State{tab.At(2, 49), must(listed.Solve(2, 49)), must(solvers.Dense(2, 49))} {
				wantJustTheListed(t, listed, st)
			}
			r := must(Verify(t.Context(), tab, nil))
			if r.Solved < 1000 || !(r.BetweenNodes[interp.UEx].Largest > 0) || (r.SolvedDirectly > 0) != listed.IsSlow {
				t.Errorf("got the report %+v", r)
			}

			// The same table is wrong for another model of that name.
			solve := m.Solve
			m.Solve = func(kappa, gamma float64) (interp.State, error) { return solve(kappa, 1.001*gamma) }
			if r, err := Verify(t.Context(), tab, nil); err == nil || r.Failures == nil {
				t.Errorf("got the error %v for a changed model", err)
			}
		})
	}
}

func TestAModelsLimitsAreItsOwn(t *testing.T) {
	register(t, toy())
	for want, opts := range map[string]Options{
		"kappa 5 is outside":                     options(1, 5, 2, 4, 1e-3),
		"gamma 0.5 is below 1, where toy begins": options(1, 2, 0.5, 4, 1e-3),
		"gamma 1e+06 is outside":                 options(1, 2, 2, 1e6, 1e-3),
		"use 1e-05 to 0.1":                       options(1, 2, 2, 4, 1e-6),
	} {
		opts.Model = "toy"
		if err := opts.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestAnUnknownModelIsAnErrorEverywhere(t *testing.T) {
	tab := small(t)
	opts, info := DefaultOptions(), tab.Info()
	opts.Model, info.Model = "toy", "toy"
	tab = must(interp.NewTable(info, tab.Columns()))
	_, generateErr := Generate(t.Context(), opts)
	_, solveErr := Model{Name: "toy"}.Solve(1, 10)
	_, solversErr := SolversOf(t.Context(), tab, nil)
	_, verifyErr := Verify(t.Context(), tab, nil)
	for i, err := range []error{opts.Validate(), generateErr, solveErr, solversErr, verifyErr} {
		if err == nil || !strings.Contains(err.Error(), `model "toy"`) {
			t.Errorf("call %d gives the error %v", i, err)
		}
	}
}

// wantJustTheListed checks that a state has a value for each quantity that its model lists, and NaN for the rest.
func wantJustTheListed(t *testing.T, m Model, st interp.State) {
	t.Helper()
	for _, q := range interp.Quantities() {
		if v := st.Value(q); v == 0 || math.IsNaN(v) == slices.Contains(m.Quantities, q) {
			t.Errorf("%s gives %v for %v, and lists %v", m.Name, v, q, m.Quantities)
		}
	}
}

func TestAListedQuantityThatIsNotComputedMakesNoTable(t *testing.T) {
	m := toyDescription()
	m.Quantities = append(m.Quantities, interp.CvEx)
	m.Solve = func(kappa, gamma float64) (interp.State, error) {
		st := model.NewState(kappa, gamma)
		st.UEx, st.SEx, st.GammaMelt = gamma, -gamma, 100
		return st, nil
	}
	register(t, model.New(m))
	if _, err := Generate(t.Context(), must(ModelNamed("toy")).Defaults); err == nil || !strings.Contains(err.Error(), "cv_ex is NaN") {
		t.Errorf("got the error %v", err)
	}
}

// So a quantity that is added for one model is absent from the others, and from their tables.
func TestEveryModelGivesJustTheQuantitiesThatItLists(t *testing.T) {
	wantJustTheListed(t, must(ModelNamed(MHNC)), must(SolveStructure(2, 100)).State())
	for _, stated := range registry {
		m, tab := must(ModelNamed(stated.Name)), must(assets.ByModel(stated.Name))
		wantJustTheListed(t, m, must(m.Solve(2, 100)))
		wantJustTheListed(t, m, tab.At(2, 100))
		for _, phase := range m.Phases {
			wantJustTheListed(t, m, must(must(m.OfPhase(phase)).Solve(2, 440)))
		}
		for _, q := range interp.Quantities() {
			_, isClaimed := tab.Info().Errors[q]
			if _, err := tab.Surface(q); isClaimed != slices.Contains(m.Quantities, q) || isClaimed != (err == nil) {
				t.Errorf("the table of %s claims an error for %v: %v; and gives %v", m.Name, q, isClaimed, err)
			}
		}
		if err := m.Defaults.Validate(); err != nil || m.Summary == "" || m.IsSlow != (stated.HalfStep != nil) {
			t.Errorf("%+v is incomplete: %v", m, err)
		}
	}
}

func TestSolveBatchIsSolveOrNaN(t *testing.T) {
	dst := [][]float64{make([]float64, 2), make([]float64, 2)}
	Models()[0].SolveBatch(dst, []interp.Quantity{interp.PEx, interp.Eta}, []float64{21, 2}, []float64{1, 100})
	if want := mustSolve(t, 2, 100); !math.IsNaN(dst[0][0]) || !math.IsNaN(dst[1][0]) || dst[0][1] != want.PEx || dst[1][1] != want.Eta {
		t.Errorf("got %v", dst)
	}
}
