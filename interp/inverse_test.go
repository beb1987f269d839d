package interp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

type invertible struct {
	name    string
	inverse *interp.Inverse
	forward func(kappa, gamma float64) float64
}

func invertibles(tab *interp.Table) (all []invertible) {
	for _, q := range tab.Quantities() {
		if inv, err := tab.Inverse(q); err == nil {
			all = append(all, invertible{q.String(), inv, func(kappa, gamma float64) float64 { return tab.At(kappa, gamma).Value(q) }})
		}
	}
	for _, u := range []interp.Quantity{interp.UEx, interp.UCorr} {
		all = append(all, invertible{"energy from " + u.String(), must(tab.EnergyInverse(u)), func(kappa, gamma float64) float64 {
			return (1.5 + tab.At(kappa, gamma).Value(u)) / gamma
		}})
	}
	return all
}

// coordinate draws a node, an edge, a float beside either, or a point between nodes.
func coordinate(r *rand.Rand, nodes []float64) float64 {
	i := r.IntN(len(nodes) - 1)
	if r.IntN(4) == 0 {
		i = r.IntN(2) * (len(nodes) - 2)
	}
	lo, hi := nodes[i], nodes[i+1]
	tiny := math.Pow(10, -12*r.Float64()) * (hi - lo)
	choices := []float64{lo, hi, math.Nextafter(lo, hi), math.Nextafter(hi, lo), lo + tiny, hi - tiny, lo + r.Float64()*(hi-lo)}
	return choices[min(r.IntN(12), len(choices)-1)]
}

func TestForwardReturnsTheValue(t *testing.T) {
	coarse := gen.Options{Kappa: interp.Range{Min: 0, Max: 20}, Gamma: interp.Range{Min: 1e-6, Max: 1e12}, Tolerance: 1e-2}
	narrow := gen.Options{Kappa: interp.Range{Min: 6.2, Max: 6.3}, Gamma: interp.Range{Min: 700, Max: 701}, Tolerance: 1e-5}
	for _, tab := range []*interp.Table{must(assets.Default()), must(assets.MHNC()), must(gen.Generate(t.Context(), coarse)), must(gen.Generate(t.Context(), narrow))} {
		kappas, gammas := tab.Info().Grid.Nodes()
		all, r := invertibles(tab), rand.New(rand.NewPCG(5, 6))
		if len(all) != len(tab.Quantities()) {
			t.Fatalf("there are %d inverses", len(all))
		}
		for _, f := range all {
			var sampled, values []float64
			for range 10_000 {
				kappa, gamma := tab.Clamp(coordinate(r, kappas), coordinate(r, gammas))
				if kappa >= 1e-3 || tab.Info().Tolerance != coarse.Tolerance { // below, its error swamps how the energy varies with Γ
					sampled, values = append(sampled, kappa), append(values, f.forward(kappa, gamma))
				}
			}
			inBatch := make([]float64, len(values))
			f.inverse.Batch(inBatch, sampled, values)
			for i, want := range values {
				alone, err := f.inverse.Gamma(sampled[i], want)
				for _, found := range []float64{alone, inBatch[i]} {
					size := math.Abs(want)
					if f.name == "energy from u_corr" {
						size += 1 / found // it crosses zero
					}
					got, isInfinite := f.forward(sampled[i], found), math.IsInf(want, 1)
					if (err != nil) != isInfinite || math.IsNaN(found) != isInfinite || !isInfinite && !(math.Abs(got-want) <= 1e-10*size) {
						t.Fatalf("%s is %v at kappa %v, but %v at its inverse %v (%v)", f.name, want, sampled[i], got, found, err)
					}
				}
			}
		}
	}
}

// An inverse is unique only if its quantity is monotonic.
func TestWhatHasAnInverseIsMonotonic(t *testing.T) {
	wantMonotonic(t, must(assets.Default()))
	wantMonotonic(t, must(assets.MHNC()))
}

func wantMonotonic(t *testing.T, tab *interp.Table) {
	kappas, gammas := tab.Info().Grid.Nodes()
	for _, f := range invertibles(tab) {
		for _, kappa := range kappas[1:] {
			values := make([]float64, len(gammas))
			for j, gamma := range gammas {
				values[j] = f.forward(tab.Clamp(kappa, gamma))
			}
			if values[0] > values[1] {
				slices.Reverse(values)
			}
			if !slices.IsSorted(values) {
				t.Errorf("%s of %s is not monotonic at kappa %v", f.name, tab.Info().Model, kappa)
				break
			}
		}
	}
}

func TestJustWhatIsWithinReachHasAnInverse(t *testing.T) {
	for _, f := range slices.Concat(invertibles(must(assets.Default())), invertibles(must(assets.MHNC()))) {
		reach := f.inverse.Reach(3)
		below, above := reach.Min-1e-9*math.Abs(reach.Min), reach.Max+1e-9*math.Abs(reach.Max)
		values := []float64{reach.Min, reach.Max, below, above, -1e300, 1e300, math.Inf(1), math.NaN()}
		kappas := slices.Repeat([]float64{3}, len(values))
		if missed := f.inverse.Batch(values, kappas, values); missed != 6 || !(values[0]*values[1] > 0) {
			t.Errorf("%s gives %v, with %d missed", f.name, values, missed)
		}
	}
}

func TestInverseErrorsNameTheCause(t *testing.T) {
	tab := must(assets.Default())
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"s_ex 1 cannot be reached at kappa 2, where it runs from -": failure(must(tab.Inverse(interp.SEx)).Gamma(2, 1)),
		"sound_speed -3 cannot be reached":                          failure(must(tab.Inverse(interp.SoundSpeed)).Gamma(2, -3)),
		"kappa 11 is outside the table (0 to 10)":                   failure(must(tab.Inverse(interp.Eta)).Gamma(11, 0.3)),
		"energy is infinite at kappa 0":                             failure(must(tab.EnergyInverse(interp.UEx)).Gamma(0, 1)),
		"gamma_melt does not rise or fall":                          failure(tab.Inverse(interp.GammaMelt)),
		"has no Quantity(99)":                                       failure(tab.Inverse(99)),
		"not from p_ex":                                             failure(tab.EnergyInverse(interp.PEx)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestAnInverseDoesNotAllocate(t *testing.T) {
	inv, dst := must(must(assets.Default()).Inverse(interp.SEx)), make([]float64, 2)
	if n := testing.AllocsPerRun(10, func() { must(inv.Gamma(2, -3)); inv.Batch(dst, []float64{2, 2}, []float64{-3, 1}) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
