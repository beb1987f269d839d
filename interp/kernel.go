package interp

import "math"

// Each architecture provides the hooks kernelName, valueBatch, gradBatch,
// laneBatch and allLanes. This file has their pure Go twins, which define what
// they compute. Callers have checked the lengths.

// Kernel names the code that batches run on: "avx512", "avx2" or "go". It is
// the best that the processor supports. To measure another, build with the tag
// noasm, or run with GODEBUG=cpu.avx512f=off or GODEBUG=cpu.avx2=off.
func Kernel() string { return kernelName() }

func valueBatchGo(s *Surface, dst, kappas, gammas []float64) (missed int) {
	for i, kappa := range kappas {
		if !s.contains(kappa, gammas[i]) {
			missed++
		}
		dst[i] = s.At(kappa, gammas[i])
	}
	return missed
}

func gradBatchGo(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	for i, kappa := range kappas {
		if !s.contains(kappa, gammas[i]) {
			missed++
		}
		dst[i], dKappa[i], dGamma[i] = s.Grad(kappa, gammas[i])
	}
	return missed
}

// laneBatchGo sets dst[k][i] to lane k over its weight, at state i.
func laneBatchGo(s *spline, dst [][]float64, kappas, gammas []float64) (missed int) {
	var where stencil
	for i, kappa := range kappas {
		gamma := gammas[i]
		if !s.contains(kappa, gamma) {
			missed++
			for _, column := range dst {
				column[i] = math.NaN()
			}
			continue
		}
		s.locate(&where, kappa, gamma)
		for lane, column := range dst {
			column[i] = s.lane(lane, &where, kappa, gamma)
		}
	}
	return missed
}

// allLanesGo sets dst, of length s.lanes, to each lane over its weight.
func allLanesGo(s *spline, dst []float64, where *stencil, kappa, gamma float64) {
	for lane := range dst {
		dst[lane] = s.lane(lane, where, kappa, gamma)
	}
}
