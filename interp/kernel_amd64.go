//go:build !noasm

package interp

import (
	"math"
	"math/bits"

	"golang.org/x/sys/cpu"
)

//go:generate go run -C _generate .

// Only tests change these, to run each kernel.
var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
)

func kernelName() string {
	switch {
	case useAVX512:
		return "avx512"
	case useAVX2:
		return "avx2"
	}
	return "go"
}

func valueBatch(s *Surface, dst, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return valueBatchGo(s, dst, kappas, gammas)
	}
	for from, n, inside := 0, 0, 0; from < len(dst); from += n {
		if useAVX512 {
			n, inside = valueBlockAVX512(s, &dst[0], &kappas[0], &gammas[0], from, len(dst))
		} else {
			n, inside = valueBlockAVX2(s, &dst[0], &kappas[0], &gammas[0], from, len(dst))
		}
		missed += n - inside
	}
	return missed
}

func gradBatch(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
	}
	for from, n, inside := 0, 0, 0; from < len(dst); from += n {
		if useAVX512 {
			n, inside = gradBlockAVX512(s, &dst[0], &dKappa[0], &dGamma[0], &kappas[0], &gammas[0], from, len(dst))
		} else {
			n, inside = gradBlockAVX2(s, &dst[0], &dKappa[0], &dGamma[0], &kappas[0], &gammas[0], from, len(dst))
		}
		missed += n - inside
	}
	s.weighting.takeGradRoots(dst, dKappa, dGamma)
	return missed
}

// takeGradRoots is takeRoots for a batch of gradients.
func (w *weighting) takeGradRoots(dst, dKappa, dGamma []float64) {
	if w.squared {
		for i := range dst {
			dst[i], dKappa[i], dGamma[i] = rootGrad(dst[i], dKappa[i], dGamma[i])
		}
	}
}

func inverseBatch(inv *Inverse, dst, kappas, values []float64) (missed int) {
	if !useAVX2 {
		return inverseBatchGo(inv, dst, kappas, values)
	}
	for from, n, unsolved := 0, 0, uint64(0); from < len(dst); from += n {
		n, unsolved = inverseBlockAVX2(inv, &dst[0], &kappas[0], &values[0], from, len(dst))
		for unsolved &= 1<<n - 1; unsolved != 0; unsolved &= unsolved - 1 {
			i := from + bits.TrailingZeros64(unsolved)
			if dst[i] = inv.solve(kappas[i], values[i]); math.IsNaN(dst[i]) {
				missed++
			}
		}
	}
	return missed
}

func bundleBatch(b *Bundle, dst [][]float64, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return bundleBatchGo(b, dst, kappas, gammas)
	}
	for from, n, inside := 0, 0, 0; from < len(kappas); from += n {
		prefetch := b.seemsScattered(kappas[from:], gammas[from:])
		if useAVX512 {
			n, inside = bundleBlockAVX512(b, &dst[0], &kappas[0], &gammas[0], from, len(kappas), prefetch)
		} else {
			n, inside = bundleBlockAVX2(b, &dst[0], &kappas[0], &gammas[0], from, len(kappas), prefetch)
		}
		missed += n - inside
	}
	return missed
}

// seemsScattered guesses, from two of the next states, whether their stencils are too many to stay in the cache.
// Prefetching them then saves a fifth of the time, and otherwise costs a tenth.
func (b *Bundle) seemsScattered(kappas, gammas []float64) bool {
	const near = 24 // cells
	l, other := &b.locator, min(len(kappas)-1, 32)
	columns := int(math.Float64bits(gammas[0])>>(l.shift&63)) - int(math.Float64bits(gammas[other])>>(l.shift&63))
	return columns < -near || columns > near || math.Abs(kappas[0]-kappas[other])*l.cellsPerKappa > near
}

func allLanes(s *spline, dst *[numQuantities]float64, kappa, gamma float64) {
	if !useAVX2 {
		allLanesGo(s, dst, kappa, gamma)
		return
	}
	allLanesAVX2(s, dst, kappa, gamma)
}

// atBits is atBitsGo, gradBits is gradBitsGo, and solveBits is solveBitsGo. They jump to those unless useAVX2 is set and
// the state is on the grid, or well within a patch. A choice made here in Go would keep Surface.At from being inlined.

//go:noescape
func solveBits(inv *Inverse, kappa, value float64) uint64

//go:noescape
func atBits(s *Surface, kappa, gamma float64) uint64

//go:noescape
func gradBits(s *Surface, kappa, gamma float64) (v, dKappa, dGamma uint64)

// Each block kernel computes what its pure Go version does, without square roots, for the first n of the states
// from ≤ i < to. It needs from < to. n is as many states as fit in its stack frame, and inside is how many of
// the n are in the domain.

//go:noescape
func valueBlockAVX2(s *Surface, dst, kappas, gammas *float64, from, to int) (n, inside int)

//go:noescape
func valueBlockAVX512(s *Surface, dst, kappas, gammas *float64, from, to int) (n, inside int)

//go:noescape
func gradBlockAVX2(s *Surface, dst, dKappa, dGamma, kappas, gammas *float64, from, to int) (n, inside int)

//go:noescape
func gradBlockAVX512(s *Surface, dst, dKappa, dGamma, kappas, gammas *float64, from, to int) (n, inside int)

// inverseBlockAVX2 is solveGo with exactly two steps, of the fourth order. Where they find no root, it leaves dst as it was, and sets
// that state's bit of unsolved.
//
//go:noescape
func inverseBlockAVX2(inv *Inverse, dst, kappas, values *float64, from, to int) (n int, unsolved uint64)

// The bundle kernels do take square roots. If prefetch is set, they prefetch the states' stencils.

//go:noescape
func bundleBlockAVX2(b *Bundle, dst *[]float64, kappas, gammas *float64, from, to int, prefetch bool) (n, inside int)

//go:noescape
func bundleBlockAVX512(b *Bundle, dst *[]float64, kappas, gammas *float64, from, to int, prefetch bool) (n, inside int)

// allLanesAVX2 is allLanesGo.
//
//go:noescape
func allLanesAVX2(s *spline, dst *[numQuantities]float64, kappa, gamma float64)

func boxOf(kappas, gammas []float64) box {
	if !useAVX2 || len(kappas) < 4 {
		return boxOfGo(kappas, gammas)
	}
	least, greatest := boxAVX2(&kappas[0], &gammas[0], len(kappas))
	return box{[2]int32{int32(least), int32(least >> 32)}, [2]int32{int32(greatest), int32(greatest >> 32)}}
}

func findPatches(m *phaseMap, patches []uint8, kappas, gammas []float64, isOnGrid bool) {
	n := len(patches) &^ 7
	if !useAVX2 || n == 0 {
		findPatchesGo(m, patches, kappas, gammas)
		return
	}
	var undecided [phaseBlock / 64]uint64
	boundedPatchesAVX2(m, &patches[0], &kappas[0], &gammas[0], n, &undecided, !isOnGrid)
	var list [phaseBlock + 1]uint8
	count := 0
	for k, states := range undecided { // the first two of each word without a branch
		for range 2 {
			list[count] = uint8(64*k + bits.TrailingZeros64(states))
			count += int(oneIf(states != 0))
			states &= states - 1
		}
		for ; states != 0; states &= states - 1 {
			list[count] = uint8(64*k + bits.TrailingZeros64(states))
			count++
		}
	}
	for _, i := range list[:count] {
		patches[i] = uint8(m.findExactly(kappas[i], gammas[i]))
	}
	findPatchesGo(m, patches[n:], kappas[n:], gammas[n:])
}

func zonePatches(p *phaseInverse, patches []uint8, kappas, values []float64) {
	if !useAVX2 {
		zonePatchesGo(p, patches, kappas, values)
		return
	}
	n := len(patches) &^ 3
	if n > 0 {
		zonePatchesAVX2(p, &patches[0], &kappas[0], &values[0], n)
	}
	for i := n; i < len(patches); i++ { // so that every value is rounded alike
		var four [4]uint8
		padded := [2][4]float64{{kappas[i]}, {values[i]}}
		zonePatchesAVX2(p, &four[0], &padded[0][0], &padded[1][0], len(four))
		patches[i] = four[0]
	}
}

// pad puts the states past the first n outside, as far as the kernels read whole vectors of patches.
func (b *locatedBlock) pad(m *phaseMap, n int) *[phaseBlock]uint8 {
	for ; n%4 != 0; n++ {
		b.patches[n] = uint8(m.outside())
	}
	return &b.patches
}

func mixedValues(s *Surface, block *locatedBlock, dst, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return mixedValuesGo(s.phases, block, dst, kappas, gammas)
	}
	n, inside := valueMixedAVX2(s, &dst[0], &kappas[0], &gammas[0], 0, len(dst), block.pad(&s.phases.phaseMap, len(dst)), block.box.isSpread())
	return n - inside
}

func mixedGrads(s *Surface, block *locatedBlock, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
	}
	n, inside := gradMixedAVX2(s, &dst[0], &dKappa[0], &dGamma[0], &kappas[0], &gammas[0], 0, len(dst), block.pad(&s.phases.phaseMap, len(dst)), block.box.isSpread())
	s.weighting.takeGradRoots(dst, dKappa, dGamma)
	return n - inside
}

// isSpread guesses whether the strips of a box are too many to stay in the cache, and so are worth prefetching.
func (b box) isSpread() bool {
	const octave = 1 << (mantissaBits - 32)
	return int64(b.greatest[1])-int64(b.least[1]) > 4*octave
}

// boxAVX2 is boxOfGo for n ≥ 4 states. The low half of each result is for κ.
//
//go:noescape
func boxAVX2(kappas, gammas *float64, n int) (least, greatest uint64)

// boundedPatchesAVX2 is boundaryBounds.patch for a multiple of eight states, and sets the bit of each that is undecided.
// If isOffGrid is set, so is any state at the ends of the grid or beyond. Otherwise there must be none.
//
//go:noescape
func boundedPatchesAVX2(m *phaseMap, patches *uint8, kappas, gammas *float64, n int, undecided *[phaseBlock / 64]uint64, isOffGrid bool)

// zonePatchesAVX2 is zonePatchesGo for a multiple of four values. A κ off the grid gets any patch.
//
//go:noescape
func zonePatchesAVX2(p *phaseInverse, patches *uint8, kappas, values *float64, n int)

// valueMixedAVX2 and gradMixedAVX2 are block kernels for one whole block: from is 0. They look up each state in its own patch.

//go:noescape
func valueMixedAVX2(s *Surface, dst, kappas, gammas *float64, from, to int, patches *[phaseBlock]uint8, prefetch bool) (n, inside int)

//go:noescape
func gradMixedAVX2(s *Surface, dst, dKappa, dGamma, kappas, gammas *float64, from, to int, patches *[phaseBlock]uint8, prefetch bool) (n, inside int)
