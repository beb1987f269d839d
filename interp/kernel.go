package interp

import "math"

// Each architecture provides the functions kernelName, valueBatch, gradBatch, laneBatch and allLanes. This file
// has the pure Go versions, which define what the assembly computes. Callers have checked the lengths.

// Kernel names the code that batches run on: "avx512", "avx2" or "go". It is
// the best that the processor supports. To measure another, build with the tag
// noasm, or run with GODEBUG=cpu.avx512f=off or GODEBUG=cpu.avx2=off.
func Kernel() string { return kernelName() }

// Every kernel counts the states outside the domain by counting the NaN results.

// valueBatchGo is Surface.At for each state, without the final square root of a squared weighting. It runs one
// stage at a time over short blocks, so that the processor can overlap the work on many states.
func valueBatchGo(s *Surface, dst, kappas, gammas []float64) (missed int) {
	var block [32]locatedState
	for len(dst) > 0 {
		n := min(len(dst), len(block))
		s.locateBlock(block[:n], kappas, gammas)
		missed += s.evaluateBlock(dst[:n], block[:n])
		dst, kappas, gammas = dst[n:], kappas[n:], gammas[n:]
	}
	return missed
}

// A locatedState holds a state between the stages of valueBatchGo.
type locatedState struct {
	cell        int
	x, y, scale float64 // x is NaN off the grid
	c00, c20    float64 // a coefficient from each cache line of the cell
}

func (s *Surface) locateBlock(block []locatedState, kappas, gammas []float64) {
	kappas, gammas = kappas[:len(block)], gammas[:len(block)]
	for k := range block {
		p, kappa, gamma := &block[k], kappas[k], gammas[k]
		if !s.contains(kappa, gamma) {
			p.x = math.NaN()
			continue
		}
		p.cell, p.x, p.y = s.find(kappa, gamma)
		p.scale = 1 / s.weighting.weight(kappa, gamma)
	}
}

func (s *Surface) evaluateBlock(dst []float64, block []locatedState) (missed int) {
	block = block[:len(dst)]
	// Go has no prefetch instruction, but these loads start all the cache misses at once.
	for k := range block {
		p := &block[k]
		c := s.cell(p.cell)
		p.c00, p.c20 = c[0][0], c[2][0]
	}
	for k := range block {
		p := &block[k]
		c, y := s.cell(p.cell), p.y
		v := p.scale * estrin(p.x,
			horner(y, p.c00, c[0][1], c[0][2], c[0][3]), c.row(1, y),
			horner(y, p.c20, c[2][1], c[2][2], c[2][3]), c.row(3, y))
		if dst[k] = v; math.IsNaN(v) {
			missed++
		}
	}
	return missed
}

func gradBatchGo(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	for i, kappa := range kappas {
		if dst[i], dKappa[i], dGamma[i] = s.Grad(kappa, gammas[i]); math.IsNaN(dst[i]) {
			missed++
		}
	}
	return missed
}

// laneBatchGo sets dst[k][i] to lane k at state i, divided by its weight.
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
		if math.IsNaN(dst[0][i]) {
			missed++
		}
	}
	return missed
}

// allLanesGo sets dst to each lane of a table's spline, divided by its weight.
func allLanesGo(s *spline, dst *[tableLanes]float64, where *stencil, kappa, gamma float64) {
	for lane := range dst {
		dst[lane] = s.lane(lane, where, kappa, gamma)
	}
}
