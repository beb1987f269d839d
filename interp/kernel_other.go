//go:build !amd64 || noasm

package interp

func kernelName() string { return "go" }

func atBits(s *Surface, kappa, gamma float64) uint64 { return atBitsGo(s, kappa, gamma) }

func gradBits(s *Surface, kappa, gamma float64) (_, _, _ uint64) { return gradBitsGo(s, kappa, gamma) }

func valueBatch(s *Surface, dst, kappas, gammas []float64) int {
	return valueBatchGo(s, dst, kappas, gammas)
}

func gradBatch(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) int {
	return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
}

func inverseBatch(inv *Inverse, dst, kappas, values []float64) int {
	return inverseBatchGo(inv, dst, kappas, values)
}

func bundleBatch(b *Bundle, dst [][]float64, kappas, gammas []float64) int {
	return bundleBatchGo(b, dst, kappas, gammas)
}

func allLanes(s *spline, dst *float64, where *stencil, kappa, gamma float64) {
	allLanesGo(s, dst, where, kappa, gamma)
}

func boxOf(kappas, gammas []float64) box { return boxOfGo(kappas, gammas) }

func findSlots(m *phaseMap, slots *[phaseBlock]int64, kappas, gammas []float64, first int, _ bool) bool {
	return findSlotsGo(m, slots, kappas, gammas, first)
}

func mixedValues(s *Surface, block *locatedBlock, dst, kappas, gammas []float64) int {
	return mixedValuesGo(s.phases, block, dst, kappas, gammas)
}

func mixedGrads(s *Surface, _ *locatedBlock, dst, dKappa, dGamma, kappas, gammas []float64) int {
	return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
}
