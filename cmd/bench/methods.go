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

var eight = []interp.Quantity{interp.UEx, interp.PEx, interp.SEx, interp.FEx, interp.MuEx, interp.CvEx, interp.DpdtEx, interp.DpdnEx}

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

// timeMethod times one pass of the named method over the states, and returns the u_ex that it
// found. The result of an inverse is u_ex at the Γ found.
func timeMethod(tab *interp.Table, name string, kappas, gammas []float64) (seconds float64, results []float64, err error) {
	u, surfaceErr := tab.Surface(interp.UEx)
	bundle, bundleErr := tab.Bundle(eight...)
	if err := cmp.Or(surfaceErr, bundleErr); err != nil {
		return 0, nil, err
	}
	out := make([][]float64, len(eight))
	for k := range out {
		out[k] = make([]float64, len(kappas))
	}
	v, dKappa, dGamma := out[0], out[1], out[2]
	passes := map[string]func(){
		"batch": func() { u.Batch(v, kappas, gammas) },
		"sixteens": func() {
			for i := 0; i < len(kappas); i += 16 {
				u.Batch(v[i:i+16], kappas[i:i+16], gammas[i:i+16])
			}
		},
		"gradbatch": func() { u.GradBatch(v, dKappa, dGamma, kappas, gammas) },
		"bundle":    func() { bundle.Batch(out, kappas, gammas) },
		"at": func() {
			for i, kappa := range kappas {
				v[i] = u.At(kappa, gammas[i])
			}
		},
		"grad": func() {
			for i, kappa := range kappas {
				v[i], dKappa[i], dGamma[i] = u.Grad(kappa, gammas[i])
			}
		},
		"table": func() {
			for i, kappa := range kappas {
				v[i] = tab.At(kappa, gammas[i]).UEx
			}
		},
		"solve": func() {
			for i, kappa := range kappas {
				st, _ := gen.Solve(kappa, gammas[i]) // a failure shows as a wrong result
				v[i] = st.UEx
			}
		},
		"floor": func() { floats.AddTo(v, kappas, gammas) },
	}
	switch {
	case name == "pair":
		return timePair(u, out, kappas, gammas), v, nil
	case name == "entropy" || name == "energy":
		seconds, err = timeInverse(tab, name == "energy", out[1], kappas, gammas)
		u.Batch(v, kappas, out[1])
		return seconds, v, err
	case passes[name] == nil:
		return 0, nil, fmt.Errorf("unknown measurement %q", name)
	}
	return best(passes[name]), v, nil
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

// timePair returns the time per pass when two goroutines run Batch at once. Each makes
// several passes, so that the time to start it is negligible.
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
