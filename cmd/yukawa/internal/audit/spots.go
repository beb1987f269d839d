package audit

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// spots is how many states of a slow model are solved directly.
const spots = 96

// spotCheck sets Direct and HalfStep, from random states. Some are drawn outside the domain
// and clamped, since errors are largest on its edges.
func (r *Report) spotCheck(ctx context.Context, tab *interp.Table, solvers gen.Solvers, advance func()) error {
	g, random := tab.Info().Grid, rand.New(rand.NewPCG(2, 3))
	found := make([][2]interp.State, spots)
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range found {
		kappa, top := tab.Clamp(g.Kappa.Min+(1.2*random.Float64()-0.1)*(g.Kappa.Max-g.Kappa.Min), math.Inf(1))
		_, gamma := tab.Clamp(kappa, g.Gamma.Min*math.Pow(top/g.Gamma.Min, 1.3*random.Float64()-0.1))
		group.Go(func() (err error) {
			if err := running.Err(); err != nil {
				return err
			}
			defer advance()
			if found[i][0], err = solvers.Direct(kappa, gamma); err == nil {
				found[i][1], err = solvers.HalfStep(kappa, gamma)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	r.Spots, r.Direct, r.HalfStep = spots, make([]Finding, len(r.Quantities)), make([]Finding, len(r.Quantities))
	for _, want := range found {
		got := tab.At(want[0].Kappa, want[0].Gamma)
		for k, q := range r.Quantities {
			r.Direct[k].note(interp.RelativeError(q, &got, &want[0]), got.Kappa, got.Gamma)
			r.HalfStep[k].note(interp.RelativeError(q, &got, &want[1]), got.Kappa, got.Gamma)
		}
	}
	return nil
}
