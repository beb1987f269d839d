package interp

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// A batcher is any of the batch calls, with the scalar call that it must match.
type batcher struct {
	name    string
	outputs int
	batch   func(dst [][]float64, kappas, gammas []float64) int
	// scalar also returns, for each output, the size of the terms that it sums.
	scalar func(kappa, gamma float64) (want, scale []float64)
}

func valueBatcher(s *Surface) batcher {
	return batcher{"Batch", 1,
		func(dst [][]float64, kappas, gammas []float64) int { return s.Batch(dst[0], kappas, gammas) },
		func(kappa, gamma float64) (_, _ []float64) { return []float64{s.At(kappa, gamma)}, []float64{0} }}
}

func gradBatcher(s *Surface) batcher {
	return batcher{"GradBatch", 3,
		func(dst [][]float64, kappas, gammas []float64) int {
			return s.GradBatch(dst[0], dst[1], dst[2], kappas, gammas)
		},
		func(kappa, gamma float64) (_, _ []float64) {
			v, dKappa, dGamma := s.Grad(kappa, gamma)
			return []float64{v, dKappa, dGamma}, []float64{0, math.Abs(v) * s.cellsPerKappa, math.Abs(v) * s.cellsPerGamma(gamma)}
		}}
}

func bundleBatcher(b *Bundle) batcher {
	n := b.count
	return batcher{"Bundle.Batch", n, b.Batch, func(kappa, gamma float64) (want, scale []float64) {
		want = make([]float64, n)
		dst := make([][]float64, n)
		for k := range dst {
			dst[k] = want[k : k+1]
		}
		bundleBatchGo(b, dst, []float64{kappa}, []float64{gamma})
		return want, make([]float64, n)
	}}
}

// batchers covers every weighting, and bundles that end at each position in a lane group.
func batchers(t *testing.T, tab *Table) (all []batcher) {
	eachWeighting := []Quantity{UEx, SEx, AdiabaticIndex, SoundSpeed, EinsteinFrequency}
	for i, q := range eachWeighting {
		s := mustSurface(t, tab, q)
		for _, b := range []batcher{valueBatcher(s), gradBatcher(s), bundleBatcher(mustBundle(t, tab, eachWeighting[:i+1]...))} {
			b.name += fmt.Sprint(" ", q)
			all = append(all, b)
		}
	}
	for _, count := range []int{groupLanes, groupLanes + 3, numQuantities} { // with a second group that is narrow, and a third
		all = append(all, bundleBatcher(mustBundle(t, tab, Quantities()[numQuantities-count:]...)))
	}
	return all
}

// check compares a finished batch with the scalar calls.
func (b batcher) check(t *testing.T, tab *Table, dst [][]float64, kappas, gammas []float64, missed int) {
	t.Helper()
	for i := range kappas {
		if !tab.Contains(kappas[i], gammas[i]) {
			missed--
		}
		want, scale := b.scalar(kappas[i], gammas[i])
		for k := range want {
			if !near(dst[k][i], want[k], 2e-14, scale[k]) {
				t.Fatalf("%s: output %d, state %d of %d (%v, %v) is %v, want %v", b.name, k, i, len(kappas), kappas[i], gammas[i], dst[k][i], want[k])
			}
		}
	}
	if missed != 0 {
		t.Fatalf("%s: the count of missed states among %d is off by %d", b.name, len(kappas), missed)
	}
}

// run checks a batch, and that it writes nothing around its results.
func (b batcher) run(t *testing.T, tab *Table, kappas, gammas []float64) [][]float64 {
	t.Helper()
	const margin, sentinel = 9, -12345.0
	n := len(kappas)
	dst, padded := make([][]float64, b.outputs), make([][]float64, b.outputs)
	for k := range dst {
		padded[k] = slices.Repeat([]float64{sentinel}, n+2*margin)
		dst[k] = padded[k][margin : margin+n]
	}
	b.check(t, tab, dst, kappas, gammas, b.batch(dst, kappas, gammas))
	for _, p := range padded {
		if slices.ContainsFunc(slices.Concat(p[:margin], p[margin+n:]), func(v float64) bool { return v != sentinel }) {
			t.Fatalf("%s of %d states wrote outside its results", b.name, n)
		}
	}
	return dst
}

func randomStates(g Grid, n int) (kappas, gammas []float64) {
	r := newRand()
	kappas, gammas = make([]float64, n), make([]float64, n)
	for i := range n {
		kappas[i], gammas[i] = randomState(r, g)
	}
	return kappas, gammas
}

// awkward returns each edge and an inner node with the floats on either side, and
// the values that no axis expects.
func awkward(nodes []float64) []float64 {
	vs := []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), -1, -nodes[3],
		5e-324, -5e-324, 1e-310, 1e-160, 1e-153, 1e-30, math.MaxFloat64, 0x1p32, 0x1p63}
	for _, v := range []float64{nodes[0], nodes[3], nodes[len(nodes)-1]} {
		vs = append(vs, math.Nextafter(v, math.Inf(-1)), v, math.Nextafter(v, math.Inf(1)))
	}
	return vs
}

// awkwardStates returns every pair of awkward values.
func awkwardStates(g Grid) (kappas, gammas []float64) {
	kappaNodes, gammaNodes := g.Nodes()
	for _, kappa := range awkward(kappaNodes) {
		for _, gamma := range awkward(gammaNodes) {
			kappas, gammas = append(kappas, kappa), append(gammas, gamma)
		}
	}
	return kappas, gammas
}

// kernelTables returns the toy tables, and one with a ceiling.
func kernelTables(t *testing.T) []*Table {
	return append(slices.Clone(toyTables(t)), stairTable(t, Quantities(), toy))
}

// eachBatcher runs test for every kernel, table and batch call.
func eachBatcher(t *testing.T, test func(t *testing.T, tab *Table, b batcher)) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range kernelTables(t) {
			for _, b := range batchers(t, tab) {
				test(t, tab, b)
			}
		}
	})
}

func TestKernelsAtEveryLength(t *testing.T) {
	eachBatcher(t, func(t *testing.T, tab *Table, b batcher) {
		kappas, gammas := randomStates(tab.info.Grid, 70)
		gammas[5], kappas[38] = -1, math.NaN()
		for n := range 71 {
			b.run(t, tab, kappas[:n], gammas[:n])
		}
	})
}

func TestKernelsWithAwkwardStatesInEveryLane(t *testing.T) {
	eachBatcher(t, func(t *testing.T, tab *Table, b batcher) {
		oddKappas, oddGammas := awkwardStates(tab.info.Grid)
		// Each is followed by two ordinary states, which it must not disturb.
		kappas, gammas := randomStates(tab.info.Grid, 8+3*len(oddKappas))
		for i := range oddKappas {
			kappas[8+3*i], gammas[8+3*i] = oddKappas[i], oddGammas[i]
		}
		first := b.run(t, tab, kappas, gammas)
		for shift := 1; shift < 8; shift++ {
			dst := make([][]float64, b.outputs)
			for k := range dst {
				dst[k] = make([]float64, len(kappas)-shift)
			}
			b.batch(dst, kappas[shift:], gammas[shift:])
			for k := range dst {
				if !slices.EqualFunc(dst[k], first[k][shift:], func(a, b float64) bool { return near(a, b, 0, 0) }) {
					t.Fatalf("%s: results change when the states move by %d lanes", b.name, shift)
				}
			}
		}
	})
}

// A block's range is checked as a whole, so one awkward state must be enough to have it tested state by state.
func TestKernelsFindOneAwkwardState(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range kernelTables(t) {
			oddKappas, oddGammas := awkwardStates(tab.info.Grid)
			for _, b := range batchers(t, tab)[:2] {
				for i := range oddKappas {
					kappas, gammas := randomStates(tab.info.Grid, 16)
					kappas[i%16], gammas[i%16] = oddKappas[i], oddGammas[i]
					b.run(t, tab, kappas, gammas)
				}
			}
		}
	})
}

// Surface.At and Surface.Grad, which the other tests take as the truth, have kernels too.
func TestSingleKernelsAgreeWithGo(t *testing.T) {
	for _, tab := range kernelTables(t) {
		kappas, gammas := awkwardStates(tab.info.Grid)
		plainKappas, plainGammas := randomStates(tab.info.Grid, 100)
		kappas, gammas = append(kappas, plainKappas...), append(gammas, plainGammas...)
		for _, q := range Quantities() {
			s := mustSurface(t, tab, q)
			b := gradBatcher(s)
			for i, kappa := range kappas {
				got, scale := b.scalar(kappa, gammas[i])
				v, dKappa, dGamma := gradBitsGo(s, kappa, gammas[i])
				got, scale = append(got, s.At(kappa, gammas[i])), append(scale, 0)
				for k, want := range []uint64{v, dKappa, dGamma, atBitsGo(s, kappa, gammas[i])} {
					if !near(got[k], math.Float64frombits(want), 2e-14, scale[k]) {
						t.Fatalf("%v at (%v, %v): result %d is %v, want %v", q, kappa, gammas[i], k, got[k], math.Float64frombits(want))
					}
				}
			}
		}
	}
}

func TestKernelsInPlace(t *testing.T) {
	eachBatcher(t, func(t *testing.T, tab *Table, b batcher) {
		kappas, gammas := randomStates(tab.info.Grid, 101)
		dst := make([][]float64, b.outputs+1)
		for k := range dst {
			dst[k] = make([]float64, len(kappas))
		}
		copy(dst[0], kappas)
		copy(dst[1], gammas)
		b.check(t, tab, dst, kappas, gammas, b.batch(dst[:b.outputs], dst[0], dst[1]))
	})
}

func TestKernelsOnLongBatches(t *testing.T) {
	tab := toyTables(t)[0]
	kappas, gammas := randomStates(tab.info.Grid, 2051)
	kappas[7], kappas[len(kappas)-2] = -1, -1
	eachKernel(t, func(t *testing.T) {
		for _, b := range batchers(t, tab)[:3] {
			b.run(t, tab, kappas, gammas)
		}
	})
}

func TestTableSurfaceAndBundleAgree(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range kernelTables(t) {
			kappas, gammas := randomStates(tab.info.Grid, 100)
			oddKappas, oddGammas := awkwardStates(tab.info.Grid)
			kappas, gammas = append(kappas, oddKappas...), append(gammas, oddGammas...)
			bundled := bundleBatcher(mustBundle(t, tab, Quantities()...)).run(t, tab, kappas, gammas)
			for i, kappa := range kappas {
				st := tab.At(kappa, gammas[i])
				for _, q := range Quantities() {
					surface := mustSurface(t, tab, q)
					want := surface.At(kappa, gammas[i])
					fromGrad, _, _ := surface.Grad(kappa, gammas[i])
					for _, got := range []float64{st.Value(q), bundled[q][i], fromGrad} {
						if !near(got, want, 1e-13, 0) {
							t.Fatalf("%v at (%v, %v): Table.At %v, Bundle %v, Grad %v, Surface.At %v", q, kappa, gammas[i], st.Value(q), bundled[q][i], fromGrad, want)
						}
					}
				}
			}
		}
	})
}

func TestLookUpsDoNotAllocate(t *testing.T) {
	tab := toyTables(t)[0]
	s, b := mustSurface(t, tab, SoundSpeed), mustBundle(t, tab, UEx, PEx)
	eachKernel(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(10, func() {
			var kappas, gammas, u, v, w [13]float64 // on the stack, unless a call lets them escape
			kappas[0], gammas[0] = tab.Clamp(1, 1e9)
			u[0] = tab.At(1, 2).Value(UEx) + tab.At(-1, 2).UEx + s.At(1, 2)
			u[0], v[0], w[0] = s.Grad(1, 2)
			s.Batch(u[:], kappas[:], gammas[:])
			s.GradBatch(u[:], v[:], w[:], kappas[:], gammas[:])
			b.Batch([][]float64{u[:], v[:]}, kappas[:], gammas[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations, want none", allocations)
		}
	})
}

func TestBatchesRefuseUnequalLengths(t *testing.T) {
	tab := toyTables(t)[0]
	s, b := mustSurface(t, tab, UEx), mustBundle(t, tab, UEx, PEx)
	long, short := make([]float64, 9), make([]float64, 8)
	wantPanic(t, "a short dst", func() { s.Batch(short, long, long) })
	wantPanic(t, "short gammas", func() { s.Batch(long, long, short) })
	wantPanic(t, "a short dGamma", func() { s.GradBatch(long, long, short, long, long) })
	wantPanic(t, "a short result", func() { b.Batch([][]float64{long, short}, long, long) })
	wantPanic(t, "a bundle's short gammas", func() { b.Batch([][]float64{long, long}, long, short) })
	wantPanic(t, "a missing result", func() { b.Batch([][]float64{long}, long, long) })
}
