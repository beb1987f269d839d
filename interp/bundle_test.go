package interp

import (
	"slices"
	"testing"
)

// Every size of bundle, in any order, agrees with Table.At, and takes 8 bytes a node for each padded lane.
func TestBundlesOfEverySizeAgreeWithTheTable(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		r, qs := newRand(), Quantities()
		for _, tab := range kernelTables(t) {
			kappas, gammas := randomStates(tab.info.Grid, 77)
			for count := 1; count <= len(qs); count++ {
				r.Shuffle(len(qs), func(i, j int) { qs[i], qs[j] = qs[j], qs[i] })
				b := mustBundle(t, tab, qs[:count]...)
				for k, column := range bundleBatcher(b).run(t, tab, kappas, gammas) {
					for i, got := range column {
						if want := tab.At(kappas[i], gammas[i]).Value(qs[k]); !near(got, want, 1e-13, 0) {
							t.Fatalf("%v of %v at (%v, %v) is %v, want %v", qs[k], qs[:count], kappas[i], gammas[i], got, want)
						}
					}
				}
				if got, want := cap(b.groups[0].coef), len(tab.spline.coef)/tab.spline.lanes*((count+3)/4*4); got != want {
					t.Errorf("a bundle of %d holds %d coefficients, want %d", count, got, want)
				}
			}
		}
	})
}

// The results of an early group may replace the inputs that a later group needs, and the reverse.
func TestBundleKernelsInPlaceInAnyGroup(t *testing.T) {
	tab := toyTables(t)[0]
	b := bundleBatcher(mustBundle(t, tab, Quantities()...))
	kappas, gammas := randomStates(tab.info.Grid, 141)
	eachKernel(t, func(t *testing.T) {
		for _, shared := range [][2]Quantity{{PEx, GammaMelt}, {SoundSpeed, UCorr}} {
			dst := make([][]float64, b.outputs)
			for k := range dst {
				dst[k] = slices.Clone(kappas)
			}
			copy(dst[shared[1]], gammas)
			b.check(t, tab, dst, kappas, gammas, b.batch(dst, dst[shared[0]], dst[shared[1]]))
		}
	})
}
