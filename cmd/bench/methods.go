package main

import (
	"cmp"
	"fmt"
	"math"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// A pass looks up every point once, and leaves u_ex in out[0].
type pass func(out [][]float64, kappas, gammas []float64)

var eight = []interp.Quantity{interp.UEx, interp.PEx, interp.SEx, interp.FEx, interp.MuEx, interp.CvEx, interp.DpdtEx, interp.DpdnEx}

func passes(tab *interp.Table, u *interp.Surface, bundle *interp.Bundle) map[string]pass {
	return map[string]pass{
		"batch": func(out [][]float64, kappas, gammas []float64) { u.Batch(out[0], kappas, gammas) },
		"sixteens": func(out [][]float64, kappas, gammas []float64) {
			for i := 0; i < len(kappas); i += 16 {
				u.Batch(out[0][i:i+16], kappas[i:i+16], gammas[i:i+16])
			}
		},
		"gradbatch": func(out [][]float64, kappas, gammas []float64) { u.GradBatch(out[0], out[1], out[2], kappas, gammas) },
		"bundle":    func(out [][]float64, kappas, gammas []float64) { bundle.Batch(out, kappas, gammas) },
		"at": func(out [][]float64, kappas, gammas []float64) {
			v := out[0]
			for i, kappa := range kappas {
				v[i] = u.At(kappa, gammas[i])
			}
		},
		"grad": func(out [][]float64, kappas, gammas []float64) {
			v, dKappa, dGamma := out[0], out[1], out[2]
			for i, kappa := range kappas {
				v[i], dKappa[i], dGamma[i] = u.Grad(kappa, gammas[i])
			}
		},
		"table": func(out [][]float64, kappas, gammas []float64) {
			for i, kappa := range kappas {
				out[0][i] = tab.At(kappa, gammas[i]).UEx
			}
		},
		"solve": func(out [][]float64, kappas, gammas []float64) {
			for i, kappa := range kappas {
				st, _ := gen.Solve(kappa, gammas[i]) // a failure shows as a wrong result
				out[0][i] = st.UEx
			}
		},
		"floor": func(out [][]float64, kappas, gammas []float64) { floats.AddTo(out[0], kappas, gammas) },
	}
}

// timeLookUp times the named method of the default table on the workload in dir.
func timeLookUp(name, dir string) (result, error) {
	tab, tableErr := assets.Default()
	kappas, kappaErr := readFloats(dir, "kappa")
	gammas, gammaErr := readFloats(dir, "gamma")
	if err := cmp.Or(tableErr, kappaErr, gammaErr); err != nil {
		return result{}, err
	}
	seconds, results, err := timeMethod(tab, name, kappas, gammas)
	return result{Seconds: seconds}, cmp.Or(err, writeFloats(dir, "result", results))
}

// timeMethod times the named pass, and returns its u_ex. The name "pair" is "batch" on
// two goroutines at once. The result of an inverse is u_ex at the Γ found.
func timeMethod(tab *interp.Table, name string, kappas, gammas []float64) (seconds float64, results []float64, _ error) {
	u, surfaceErr := tab.Surface(interp.UEx)
	bundle, bundleErr := tab.Bundle(eight...)
	if err := cmp.Or(surfaceErr, bundleErr); err != nil {
		return 0, nil, err
	}
	out := make([][]float64, len(eight))
	for k := range out {
		out[k] = make([]float64, len(kappas))
	}
	if name == "pair" {
		return timePair(u, out, kappas, gammas), out[0], nil
	}
	if name == "entropy" || name == "energy" {
		seconds, err := timeInverse(tab, name == "energy", out[1], kappas, gammas)
		u.Batch(out[0], kappas, out[1])
		return seconds, out[0], err
	}
	run, ok := passes(tab, u, bundle)[name]
	if !ok {
		return 0, nil, fmt.Errorf("unknown measurement %q", name)
	}
	return best(func() { run(out, kappas, gammas) }), out[0], nil
}

// timeInverse times finding each Γ again from s_ex or the total energy, a call at a time.
func timeInverse(tab *interp.Table, isEnergy bool, found, kappas, gammas []float64) (float64, error) {
	inverse, err := tab.Inverse(interp.SEx)
	if isEnergy {
		inverse, err = tab.EnergyInverse(interp.UEx)
	}
	if err != nil {
		return 0, err
	}
	values := make([]float64, len(kappas))
	for i, kappa := range kappas {
		st := tab.At(kappa, gammas[i])
		if values[i] = st.SEx; isEnergy {
			values[i] = (1.5 + st.UEx) / st.Gamma
		}
	}
	return best(func() {
		for i, kappa := range kappas {
			found[i], _ = inverse.Gamma(kappa, values[i]) // a failure shows as a wrong result
		}
	}), nil
}

// timePair returns the time a pass when two goroutines run at once. Each makes
// several passes, to outlast its own start.
func timePair(u *interp.Surface, out [][]float64, kappas, gammas []float64) float64 {
	const each = 8
	return best(func() {
		var group sync.WaitGroup
		for _, dst := range out[:2] {
			group.Go(func() {
				for range each {
					u.Batch(dst, kappas, gammas)
				}
			})
		}
		group.Wait()
	}) / (2 * each)
}

// best returns the least time of run, over 0.2 s and at least two calls. The
// peers do the same.
func best(run func()) float64 {
	least, begun := math.Inf(1), time.Now()
	for calls := 0; calls < 2 || time.Since(begun) < 200*time.Millisecond; calls++ {
		start := time.Now()
		run()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}
