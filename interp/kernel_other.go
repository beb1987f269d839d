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

func solveBits(inv *Inverse, kappa, value float64) uint64 { return solveBitsGo(inv, kappa, value) }

func allLanes(s *spline, dst *[numQuantities]float64, kappa, gamma float64) {
	allLanesGo(s, dst, kappa, gamma)
}

func boxOf(kappas, gammas []float64) box { return boxOfGo(kappas, gammas) }

func findPatches(m *phaseMap, patches []uint8, kappas, gammas []float64, _ bool) {
	findPatchesGo(m, patches, kappas, gammas)
}

func zonePatches(p *phaseInverse, patches []uint8, kappas, values []float64) {
	zonePatchesGo(p, patches, kappas, values)
}

func mixedValues(s *Surface, block *locatedBlock, dst, kappas, gammas []float64) int {
	return mixedValuesGo(s.phases, block, dst, kappas, gammas)
}

func mixedGrads(s *Surface, _ *locatedBlock, dst, dKappa, dGamma, kappas, gammas []float64) int {
	return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
}
