package tabulate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/yukawa-eos/yukawa/gen/internal/errorstats"
	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/interp"
)

func TestErrorFallsWithTheFourthPowerOfTheGrid(t *testing.T) {
	m := variational.Model(melting.Best)
	var coarser errorstats.Stats
	for i, scale := range []int{1, 2, 4} {
		grid, err := interp.NewGrid(interp.Range{Min: 6, Max: 8}, interp.Range{Min: 8, Max: 128}, 5*scale, 8*scale)
		if err != nil {
			t.Fatal(err)
		}
		found, err := newAttempt(job{layout: wholeTable{model: m}, model: m, workers: pool.New(t.Context(), 2, nil), solve: m.Solve, measured: m.Quantities}, grid).run()
		if err != nil {
			t.Fatal(err)
		}
		for _, q := range m.Quantities {
			if i == 0 {
				break
			}
			if order := math.Log2(coarser[q].Largest / found.Stats[q].Largest); !(order > 3.6 && order < 5) {
				t.Errorf("halving %d: %v converges at order %.2f", i, q, order)
			}
		}
		coarser = found.Stats
	}
}

// No state is solved: this is the shape that the nodes would have.
func TestAnyMHNCGridIsWithinTheSolverAndReachesPastMelting(t *testing.T) {
	r, m := rand.New(rand.NewPCG(5, 6)), *mhnc.Model
	m.Quantities = []interp.Quantity{interp.GammaMelt}
	for range 400 {
		var want model.Request
		want.Kappa.Min = max(0, 11*r.Float64()-1.001)
		want.Kappa.Max = min(10, want.Kappa.Min+10*math.Pow(r.Float64(), 4)+1e-9)
		want.Gamma.Min = max(1.0/16, 1e-2*math.Pow(100*melting.Best(want.Kappa.Max), r.Float64()))
		want.Gamma.Max = want.Gamma.Min * (1 + math.Pow(10, 12*r.Float64()-3))
		j := job{layout: wholeTable{&m, want}, model: &m}
		grid, err := j.newGrid(15+5*r.IntN(3), 8<<r.IntN(2))
		if err != nil {
			t.Fatal(err)
		}
		a := newAttempt(j, grid)
		for i, n := range a.ends {
			clear(a.columns[interp.GammaMelt][i*len(a.gammas):][:n])
		}
		tab, err := interp.NewTable(a.info(errorstats.New()), a.columns)
		if err != nil || m.CheckTable(tab) != nil {
			t.Fatalf("%+v gives %+v, which the solver does not cover: %v", want, grid, err)
		}
		for i := range 101 {
			kappa := min(want.Kappa.Max, want.Kappa.Min+(want.Kappa.Max-want.Kappa.Min)*float64(i)/100)
			top := m.TableMaxGamma(kappa)
			if !tab.Contains(kappa, min(want.Gamma.Min, top)) || !tab.Contains(kappa, min(want.Gamma.Max, top)) {
				t.Fatalf("%+v gives %+v, which falls short at kappa %v", want, grid, kappa)
			}
		}
	}
}
