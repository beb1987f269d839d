package interp

import "math"

// Each architecture provides the functions in kernel_other.go. This file has their pure Go versions, which define
// what the assembly computes. Callers have checked the lengths.

// Kernel names the code that batches run on: "avx512", "avx2" or "go". It is
// the best that the processor supports. To measure another, build with the tag
// noasm, or run with GODEBUG=cpu.avx512f=off or GODEBUG=cpu.avx2=off.
func Kernel() string { return kernelName() }

// atBitsGo, gradBitsGo and solveBitsGo return bit patterns because assembly returns its results through memory, and AMD's
// processors pass an integer that way far sooner than a float: a whole look-up takes 40% less time.

func atBitsGo(s *Surface, kappa, gamma float64) uint64 {
	return math.Float64bits(atGo(s, kappa, gamma))
}

func gradBitsGo(s *Surface, kappa, gamma float64) (_, _, _ uint64) {
	v, dKappa, dGamma := gradGo(s, kappa, gamma)
	return math.Float64bits(v), math.Float64bits(dKappa), math.Float64bits(dGamma)
}

func solveBitsGo(inv *Inverse, kappa, value float64) uint64 {
	return math.Float64bits(solveGo(inv, kappa, value))
}

func atGo(s *Surface, kappa, gamma float64) float64 {
	if !s.contains(kappa, gamma) {
		return s.phases.at(kappa, gamma)
	}
	n, x, y := s.find(kappa, gamma)
	c := s.cell(n)
	w0, w1, w2, w3 := kappaWeights(x)
	v := ((w0*c[0].at(y) + w1*c[1].at(y)) + (w2*c[2].at(y) + w3*c[3].at(y))) * (1 / s.weighting.weight(kappa, gamma))
	if s.weighting.squared {
		return math.Sqrt(v)
	}
	return v
}

func gradGo(s *Surface, kappa, gamma float64) (v, dKappa, dGamma float64) {
	if !s.contains(kappa, gamma) {
		return s.phases.grad(kappa, gamma)
	}
	n, x, y := s.find(kappa, gamma)
	c := s.cell(n)
	v0, slope0 := c[0].withSlope(y)
	v1, slope1 := c[1].withSlope(y)
	v2, slope2 := c[2].withSlope(y)
	v3, slope3 := c[3].withSlope(y)
	w0, w1, w2, w3 := kappaWeights(x)
	p, py := (w0*v0+w1*v1)+(w2*v2+w3*v3), (w0*slope0+w1*slope1)+(w2*slope2+w3*slope3)
	// The derivative of a cubic B-spline is the quadratic B-spline of the differences of its coefficients.
	z := 1 - x
	px := (z*z*(v1-v0) + (2*(x*z)+1)*(v2-v1) + x*x*(v3-v2)) * (3 * s.cellsPerKappa)

	r := 1 / s.weighting.weight(kappa, gamma)
	if v = p * r; v > math.MaxFloat64 {
		return v, -v, v // the mean field at κ = 0, where the next line would give NaN
	}
	dKappa, dGamma = (px-v*(2*s.weighting.a*kappa))*r, (py-v*s.weighting.b)*r
	if s.weighting.squared {
		return rootGrad(v, dKappa, dGamma)
	}
	return v, dKappa, dGamma
}

// Every batch kernel counts the states outside the domain by counting the NaN results.

// valueBatchGo is atGo for each state, without the final square root of a squared weighting. It runs one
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
	c00, c30    float64 // a coefficient from the first and the last strip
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
		p.c00, p.c30 = c[0][0], c[3][0]
	}
	for k := range block {
		p := &block[k]
		c, y := s.cell(p.cell), p.y
		w0, w1, w2, w3 := kappaWeights(p.x)
		v := p.scale * ((w0*horner(y, p.c00, c[0][1], c[0][2], c[0][3]) + w1*c[1].at(y)) +
			(w2*c[2].at(y) + w3*horner(y, p.c30, c[3][1], c[3][2], c[3][3])))
		if dst[k] = v; math.IsNaN(v) {
			missed++
		}
	}
	return missed
}

func gradBatchGo(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	for i, kappa := range kappas {
		if dst[i], dKappa[i], dGamma[i] = gradGo(s, kappa, gammas[i]); math.IsNaN(dst[i]) {
			missed++
		}
	}
	return missed
}

func inverseBatchGo(inv *Inverse, dst, kappas, values []float64) (missed int) {
	for i, kappa := range kappas {
		if dst[i] = inv.solve(kappa, values[i]); math.IsNaN(dst[i]) {
			missed++
		}
	}
	return missed
}

// bundleBatchGo is Bundle.Batch.
func bundleBatchGo(b *Bundle, dst [][]float64, kappas, gammas []float64) (missed int) {
	var where stencil
	for i, kappa := range kappas {
		gamma := gammas[i]
		if !b.locator.contains(kappa, gamma) {
			missed++
			for _, column := range dst {
				column[i] = math.NaN()
			}
			continue
		}
		b.locate(&where, kappa, gamma)
		for k := range b.groups {
			b.groups[k].evaluate(dst[k*groupLanes:], i, &where, kappa, gamma)
		}
		if math.IsNaN(dst[0][i]) {
			missed++
		}
	}
	return missed
}

// allLanesGo sets the quantity of each lane of a table's spline, divided by its weight, at a state on the grid.
func allLanesGo(s *spline, dst *[numQuantities]float64, kappa, gamma float64) {
	var where stencil
	s.locate(&where, kappa, gamma)
	for lane := range s.lanes {
		dst[s.quantities[lane]] = s.lane(lane, &where, kappa, gamma)
	}
}
