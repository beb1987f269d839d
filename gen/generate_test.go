package gen

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/interp"
)

var quantities = Models()[0].Quantities

func options(kappaMin, kappaMax, gammaMin, gammaMax, tolerance float64) Options {
	return Options{Kappa: interp.Range{Min: kappaMin, Max: kappaMax}, Gamma: interp.Range{Min: gammaMin, Max: gammaMax}, Tolerance: tolerance}
}

func TestTablesKeepTheirClaims(t *testing.T) {
	tables := []*interp.Table{defaultTable(t)}
	for _, opts := range []Options{
		options(0, 20, 1e-6, 1e15, 1e-3),
		options(0, 0.3, 1e-6, 1e-4, 1e-8),
		options(1.1, 1.3, 0.2, 2, 1e-6),
		options(1.9, 2.1, 90, 110, 1e-10),
		options(19, 20, 1e14, 1e15, 1e-8),
		options(0, 1.87, 295, 69300, 2.93e-4), // its errors peak off centre, in a corner cell
		options(4.37, 5.41, 138000, 6.78e6, 4.56e-4),
		options(3, 3.0001, 7, 7.0001, 0.1),
	} {
		tab, err := Generate(t.Context(), opts)
		if err != nil {
			t.Fatal(err)
		}
		if !tab.Contains(opts.Kappa.Min, opts.Gamma.Min) || !tab.Contains(opts.Kappa.Max, opts.Gamma.Max) || tab.Info().Tolerance != opts.Tolerance {
			t.Errorf("%+v does not answer %+v", tab.Info(), opts)
		}
		tables = append(tables, tab)
	}
	for _, tab := range tables {
		info := tab.Info()
		largest := make([]float64, len(quantities))
		eachRandomState(30_000, info.Grid.Kappa, info.Grid.Gamma, func(kappa, gamma float64) {
			want, err := registry[0].Solve(kappa, gamma)
			if err != nil {
				t.Fatal(err)
			}
			got := tab.At(kappa, gamma)
			for _, q := range quantities {
				largest[q] = max(largest[q], interp.RelativeError(q, &got, &want))
			}
		})
		for _, q := range quantities {
			// Below noise, the errors are those of rounding the nodes, and have no peaks to find.
			const noise = 2e-11
			if claim := info.Errors[q]; !(claim <= info.Tolerance && largest[q] <= claim+noise && claim <= 3*largest[q]+noise) {
				t.Errorf("%+v: %v claims %v, and random states show %v", info.Grid, q, claim, largest[q])
			}
		}
	}
}

func TestAnEdgeAmongTheMeltingPointsCostsAtMostTwice(t *testing.T) {
	tab, err := Generate(t.Context(), options(1, 3, 10, 100, 1e-6))
	if err != nil {
		t.Fatal(err)
	}
	if got, most := tab.Info().Grid.CellsPerKappa, 2*defaultTable(t).Info().Grid.CellsPerKappa; got > most {
		t.Errorf("%d cells per unit of kappa, want at most %d", got, most)
	}
}

func TestGenerateSaysWhereItFailed(t *testing.T) {
	spoil := func(change func(*interp.State) error) model.Solver {
		return func(kappa, gamma float64) (interp.State, error) {
			st, _ := registry[0].Solve(kappa, gamma)
			if kappa >= 2 && gamma >= 16 {
				return st, change(&st)
			}
			return st, nil
		}
	}
	for want, solve := range map[string]model.Solver{
		"at kappa 2, gamma 16: stuck":        spoil(func(*interp.State) error { return errors.New("stuck") }),
		"cv_ex is NaN at kappa 2, gamma 16":  spoil(func(st *interp.State) error { st.CvEx = math.NaN(); return nil }),
		"z is NaN in the model":              spoil(func(st *interp.State) error { st.Z = math.NaN(); return nil }),
		"1e-10 is out of reach: eta is off ": spoil(func(st *interp.State) error { st.Eta *= 1e-6; return nil }),
	} {
		spoilt, opts := *registry[0], options(1, 3, 1, 100, 1e-10)
		spoilt.Name, spoilt.Solve, opts.Model, opts.Workers = want, solve, want, 8
		register(t, &spoilt)
		if _, err := Generate(t.Context(), opts); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "at kappa") {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestGenerateRefuses(t *testing.T) {
	negativeWorkers := DefaultOptions()
	negativeWorkers.Workers = -1
	for want, opts := range map[string]Options{
		"kappa range 3:1":                 options(3, 1, 1, 2, 1e-6),
		"gamma range 2:2":                 options(1, 3, 2, 2, 1e-6),
		"kappa 21 is outside":             options(1, 21, 1, 2, 1e-6),
		"gamma NaN":                       options(1, 2, math.NaN(), 2, 1e-6),
		"gamma 0 is outside":              options(1, 2, 0, 2, 1e-6),
		"tolerance 1e-16":                 options(1, 2, 1, 2, 1e-16),
		"tolerance NaN":                   options(1, 2, 1, 2, math.NaN()),
		"tolerance 1e-10 is out of reach": options(0, 20, 1e-3, 1e8, 1e-10),
		"workers -1":                      negativeWorkers,
	} {
		if _, err := Generate(t.Context(), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestGenerateStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opts, calls := DefaultOptions(), 0
	opts.Workers = 3
	opts.Progress = func(interp.Grid, int, int) { calls++; cancel() }
	if _, err := Generate(ctx, opts); !errors.Is(err, context.Canceled) || calls > opts.Workers {
		t.Errorf("got error %v after %d rows", err, calls)
	}
}

func TestProgressRunsToTheTotalOnEachGrid(t *testing.T) {
	opts := options(6, 8, 1, 100, 1e-6)
	opts.Workers = 8
	remaining := map[interp.Grid]int{}
	opts.Progress = func(grid interp.Grid, done, total int) {
		if before, ok := remaining[grid]; ok && total-done >= before {
			t.Errorf("progress stalled at %d of %d", done, total)
		}
		remaining[grid] = total - done
	}
	tab, err := Generate(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	if left, ok := remaining[tab.Info().Grid]; !ok || left != 0 || len(remaining) < 2 {
		t.Errorf("work remaining by grid: %v", remaining)
	}
}
