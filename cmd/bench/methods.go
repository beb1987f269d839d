package main

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var bundledQuantities = []interp.Quantity{interp.UEx, interp.PEx, interp.SEx, interp.FEx, interp.MuEx, interp.CvEx, interp.DpdtEx, interp.DpdnEx}

// timeLookUp times the named method of a table on the workload in dir.
func timeLookUp(name, dir string) (result, error) {
	tab, tableErr := assets.ByModel(*model)
	kappas, kappaErr := readFloats(dir, "kappa")
	gammas, gammaErr := readFloats(dir, "gamma")
	if err := cmp.Or(tableErr, kappaErr, gammaErr); err != nil {
		return result{}, err
	}
	r, values, err := timeMethod(tab, name, kappas, gammas)
	return r, cmp.Or(err, writeFloats(dir, "result", values))
}

// timeMethod times one pass of the named method over the states, and returns the u_ex that it
// found. The result of an inverse is u_ex at the Γ found.
func timeMethod(tab *interp.Table, name string, kappas, gammas []float64) (r result, values []float64, err error) {
	u, err := tab.Surface(interp.UEx)
	var bundle *interp.Bundle
	if err == nil && name == "bundle" {
		bundle, err = tab.Bundle(bundledQuantities...)
	}
	if err != nil {
		return result{}, nil, err
	}
	out := make([][]float64, len(bundledQuantities))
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
	inverted, isBatch := strings.CutSuffix(name, "-batch")
	switch {
	case name == "pair":
		return result{Seconds: timePair(u, out, kappas, gammas)}, v, nil
	case inverted == "entropy" || inverted == "energy":
		r, err = timeInverse(tab, inverted == "energy", isBatch, out[1], kappas, gammas)
		u.Batch(v, kappas, out[1])
		return r, v, err
	case passes[name] == nil:
		return result{}, nil, fmt.Errorf("unknown measurement %q", name)
	}
	return result{Seconds: medianTime(passes[name])}, v, nil
}

// timeInverse times finding each Γ again from s_ex or the total energy, and measures the round trip.
func timeInverse(tab *interp.Table, isEnergy, isBatch bool, found, kappas, gammas []float64) (result, error) {
	q, invert := interp.SEx, tab.Inverse
	if isEnergy {
		q, invert = interp.UEx, tab.EnergyInverse
	}
	inverse, inverseErr := invert(q)
	surface, surfaceErr := tab.Surface(q)
	if err := cmp.Or(inverseErr, surfaceErr); err != nil {
		return result{}, err
	}
	forward := func(gammas []float64) []float64 {
		values := make([]float64, len(kappas))
		surface.Batch(values, kappas, gammas)
		for i := 0; isEnergy && i < len(values); i++ {
			values[i] = (1.5 + values[i]) / gammas[i]
		}
		return values
	}
	targets := forward(gammas)
	pass := func() {
		for i, kappa := range kappas {
			found[i], _ = inverse.Gamma(kappa, targets[i]) // a failure shows as a wrong result
		}
	}
	if isBatch {
		pass = func() { inverse.Batch(found, kappas, targets) }
	}
	return result{Seconds: medianTime(pass), RoundTrip: largestError(forward(found), targets)}, nil
}

// timePair returns the time per pass when two goroutines run Batch at once. Each makes
// several passes, so that the time to start it is negligible.
func timePair(u *interp.Surface, out [][]float64, kappas, gammas []float64) float64 {
	const each = 8
	return medianTime(func() {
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
