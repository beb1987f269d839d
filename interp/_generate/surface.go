package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A surfaceBlock evaluates the strips of a Surface. Its first pass finds the cells and the weights in κ, with
// the widest vectors that the processor has. Its second pass uses 256-bit vectors on every processor: a strip
// fills one, and joining two strips costs more than a wider vector saves.
type surfaceBlock struct {
	*stripBlock
	slopes    [3]scratch   // the quadratic B-splines in x, doubled; only a gradient has them
	irregular reg.Register // not zero if the block exceeds the surface's blockBounds

	isMixed       bool    // the block is from newMixedBlock
	cellsPerKappa scratch // only a mixed gradient has it
}

// newSurfaceBlock emits the first pass, which is locator.find for each state.
func newSurfaceBlock(set isa, withSlopes bool) *surfaceBlock {
	s := &surfaceBlock{stripBlock: newStripBlock(set, 256, param("s"), "gammas")}
	for k := 0; withSlopes && k < len(s.slopes); k++ {
		s.slopes[k] = s.newScratch()
	}
	cellsPerKappa, c, weights := s.locator("cellsPerKappa"), s.newCellConstants(), s.newWeightConstants()
	least, greatest := s.broadcast(greatestWords), s.broadcast(leastWords)
	s.pass(func() {
		kappa, gamma := s.read(s.kappas), s.read(s.gammas)
		highWords := s.apply(asm.VSHUFPS, operand.U8(0xdd), gamma, kappa)
		asm.VPMINSD(highWords, least, least)
		asm.VPMAXSD(highWords, greatest, greatest)
		row, x := s.splitKappa(kappa, cellsPerKappa)
		s.store(s.offset, s.cellOffset(c, s.rowOffset(c, row), gamma))
		s.storeWeights(weights, x, withSlopes)
	})
	s.isa = avx2
	if set == avx512 {
		least, greatest = halve(asm.VPMINSD, least), halve(asm.VPMAXSD, greatest)
	}
	s.checkBlockBounds(least, greatest)
	return s
}

func (s *surfaceBlock) storeWeights(c weightConstants, x op, withSlopes bool) {
	products := s.kappaWeights(c, x, s.storeWeight)
	if withSlopes {
		for k, v := range s.slopeWeights(c, products) {
			s.store(s.slopes[k], v)
		}
	}
}

// yFinder returns a function that gives y for the current vector.
func (s *surfaceBlock) yFinder() func(gamma op) op {
	if s.isMixed {
		return func(op) op { return s.copy(s.at(s.y, 0)) }
	}
	edgeMask := s.locator("edgeMask")
	return func(gamma op) op { return s.sub(gamma, s.bitAnd(gamma, edgeMask)) }
}

// halve combines the two halves of a 512-bit vector.
func halve(combine func(...op), v vector) vector {
	return avx2.apply(combine, avx2.apply(asm.VEXTRACTI64X4, operand.U8(1), v), v.AsY())
}

// checkBlockBounds tests the least and greatest high words of the block. If they fail, each state off the grid gets
// offset zero, so that no read is out of bounds, and a weight of NaN. A masked-off state past the end reads as
// Γ = 0, which is off every grid.
func (s *surfaceBlock) checkBlockBounds(least, greatest op) {
	bounds := func(name string) op {
		v := s.vec()
		asm.VBROADCASTI128(field(s.surface, "Surface_bounds+blockBounds_"+name), v)
		return v
	}
	s.spread = anySet(s.apply(asm.VPCMPGTD, bounds("spread"), s.apply(asm.VPSUBD, least, greatest)))
	s.irregular = anySet(s.bitOr(s.apply(asm.VPCMPGTD, least, bounds("least")), s.apply(asm.VPCMPGTD, bounds("greatest"), greatest)))
	onlyIf(s.irregular, func() {
		kappaMin, kappaMax, gammaMin, gammaMax := s.locator("kappaMin"), s.locator("kappaMax"), s.locator("gammaMin"), s.locator("gammaMax")
		s.pass(func() {
			inside := s.between(s.between(nil, s.read(s.kappas), kappaMin, kappaMax), s.read(s.gammas), gammaMin, gammaMax)
			s.store(s.offset, s.bitAnd(inside, s.at(s.offset, 0)))
			s.store(s.weights[0], s.overwrite(s.broadcast(notANumber), inside, s.at(s.weights[0], 0)))
		})
	})
}

// A weighting holds the constants that scale needs, each broadcast to a vector.
type weighting struct{ a, b, c, one op }

func (s *stripBlock) weighting(name string) op {
	return s.broadcast(field(s.surface, "Surface_weighting+weighting_"+name))
}

// scale returns 1/weight for the current vector.
func (s *surfaceBlock) scale(w weighting, kappa, gamma op) op {
	return s.div(w.one, weight(w.a, w.b, s.copy(w.c), s.mul(kappa, kappa), gamma))
}

// end counts the values in dst that are NaN, and ends the function. Few blocks have any, so it looks only if the
// total of the values is NaN.
func (s *surfaceBlock) end(dst reg.Register, total op) {
	asm.MOVQ(s.n, s.inside)
	onlyIf(anySet(s.compare(nil, total, unordered, total)), func() {
		s.pass(func() {
			v := s.read(dst)
			asm.SUBQ(s.count(s.compare(nil, v, unordered, v)), s.inside)
		})
	})
	s.block.end()
}

// values emits the rest of the assembly version of valueBatchGo.
func (s *surfaceBlock) values() {
	dst, findY := s.advance(param("dst")), s.yFinder()
	w := weighting{s.weighting("a"), s.weighting("b"), s.weighting("c"), s.broadcast(one)}
	total := s.broadcast(float(0))
	s.stripPass(func() {
		gamma := s.read(s.gammas)
		y, scale := findY(gamma), s.scale(w, s.read(s.kappas), gamma)
		if !s.isMixed { // which has done so while the memory was idle
			s.prefetchNextInputs()
		}
		v := s.mul(s.estrin(y, s.cubics()), scale)
		asm.VADDPD(v, total, total)
		s.write(dst, v)
	})
	s.end(dst, total)
}

// gradients emits the rest of the assembly version of gradBatchGo. It transposes each strip before it evaluates
// it, since the value and both derivatives then share that work.
func (s *surfaceBlock) gradients() {
	// The sums replace the weights.
	p, px, py := s.weights[0], s.weights[1], s.weights[2]
	findY := s.yFinder()
	s.stripPass(func() {
		gamma, cells := s.read(s.gammas), s.cells()
		y := findY(gamma)
		var sum, byX, byY, previous op
		for node, w := range s.weights {
			v, slope := s.hornerSlope(y, s.loadTransposed(cells, stripSize*node))
			sum, byY = s.accumulate(sum, v, s.at(w, 0)), s.accumulate(byY, slope, s.at(w, 0))
			if node > 0 {
				byX = s.accumulate(byX, s.sub(v, previous), s.at(s.slopes[node-1], 0))
			}
			previous = v
		}
		s.store(p, sum)
		s.store(px, byX)
		s.store(py, byY)
	})

	dst, dKappa, dGamma := s.advance(param("dst")), s.advance(param("dKappa")), s.advance(param("dGamma"))
	w := weighting{s.weighting("a"), s.weighting("b"), s.weighting("c"), s.broadcast(one)}
	twoA, slopeFactor := s.add(w.a, w.a), s.mul(s.locator("cellsPerKappa"), s.broadcast(three))
	total := s.broadcast(float(0))
	s.pass(func() {
		kappa := s.read(s.kappas)
		if s.isMixed {
			slopeFactor = s.mul(s.broadcast(three), s.at(s.cellsPerKappa, 0))
		}
		scale := s.scale(w, kappa, s.read(s.gammas))
		v, byKappa, byGamma := s.mul(scale, s.at(p, 0)), s.mul(slopeFactor, s.at(px, 0)), s.copy(s.at(py, 0))
		asm.VFNMADD231PD(s.mul(kappa, twoA), v, byKappa)
		asm.VFNMADD231PD(w.b, v, byGamma)
		byKappa, byGamma = s.mul(byKappa, scale), s.mul(byGamma, scale)
		onlyIf(s.irregular, func() {
			diverges := s.compare(nil, v, greaterOrEqual, s.broadcast(infinity))
			s.overwrite(byKappa, diverges, s.broadcast(minusInfinity))
			s.overwrite(byGamma, diverges, v)
		})
		asm.VADDPD(v, total, total)
		s.write(dst, v)
		s.write(dKappa, byKappa)
		s.write(dGamma, byGamma)
	})
	s.end(dst, total)
}
