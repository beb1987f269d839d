package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pair is the instruction set of 128-bit vectors. In this file a number is the first element of one.
var pair = isa{"AVX2", 2}

// maxSteps is as in package interp.
const maxSteps = 8

// scalar returns a vector that has the float at m in both elements.
func scalar(m op) vector { return pair.apply(asm.VMOVDDUP, m) }

// bitsOf returns a new register that holds the bits of the first element.
func bitsOf(v op) reg.GPVirtual {
	bits := asm.GP64()
	asm.VMOVQ(v, bits)
	return bits
}

// linesPassed is valueBounds.passed. κ and the level fill vectors of float32.
func linesPassed(bounds operand.Mem, kappa, level op) reg.GPVirtual {
	lines := pair.copy(bounds)
	asm.VFMADD231PS(bounds.Offset(16), kappa, lines)
	return anySet(pair.apply(asm.VCMPPS, less, level, lines))
}

// zonePatch emits phaseInverse.passed for a κ on the grid, and returns the zone's patch.
func zonePatch(p reg.Register, kappaAt, valueAt operand.Mem) reg.GPVirtual {
	kappa := scalar(kappaAt)
	scale := pair.accumulate(scalar(field(p, "phaseInverse_c")), scalar(field(p, "phaseInverse_a")), pair.mul(kappa, kappa))
	singles := func(v op) op { return pair.apply(asm.VPERMILPS, operand.U8(0), pair.apply(asm.VCVTPD2PSX, v)) }
	level := singles(pair.mul(scale, scalar(valueAt)))

	bounds := valueRanges.address(load(kappaAt), field(p, "phaseInverse_valueBounds"))
	passed, band := linesPassed(bounds, singles(kappa), level), asm.GP64()
	asm.VCVTTSD2SIQ(product(kappa, float(bandsPerKappa)), band)
	asm.SHLQ(operand.U8(4), band)
	asm.ADDQ(field(p, "phaseInverse_zonePatches"), band)
	asm.MOVBQZX(operand.Mem{Base: band, Index: passed, Scale: 1}, band)
	return band
}

func inverseBound(p reg.Register) func(string) operand.Mem {
	return func(name string) operand.Mem { return field(p, "phaseInverse_phaseMap+phaseMap_bounds+locator_"+name) }
}

// zonePatchesKernel emits the assembly version of zonePatchesGo.
func zonePatchesKernel() {
	begin("zonePatchesAVX2", "func(p, patches, kappas, values *byte, n int)")
	s, p, patches, kappas, values, n := avx2, param("p"), param("patches"), param("kappas"), param("values"), param("n")
	kappaFloats, levels, bounds, bands := asm.AllocLocal(4*phaseBlock), asm.AllocLocal(4*phaseBlock), asm.AllocLocal(8*phaseBlock), asm.AllocLocal(4*phaseBlock)
	kappaMin, kappaMax := s.broadcast(inverseBound(p)("kappaMin")), s.broadcast(inverseBound(p)("kappaMax"))
	a, c, perKappa := s.broadcast(field(p, "phaseInverse_a")), s.broadcast(field(p, "phaseInverse_c")), s.broadcast(float(bandsPerKappa))
	least, base := s.broadcast(word(uint64(valueRanges.least)<<32)), s.broadcast(field(p, "phaseInverse_valueBounds"))
	countTo(n, 4, func(i reg.Register) {
		kappa := s.apply(asm.VMINPD, kappaMax, s.apply(asm.VMAXPD, kappaMin, s.copy(element(kappas, i)))) // NaN gives kappaMin
		level := s.mul(s.accumulate(s.copy(c), a, s.mul(kappa, kappa)), element(values, i))
		asm.VMOVUPS(pair.apply(asm.VCVTPD2PSY, kappa), kappaFloats.Idx(i, 4))
		asm.VMOVUPS(pair.apply(asm.VCVTPD2PSY, level), levels.Idx(i, 4))
		asm.VMOVUPS(pair.apply(asm.VPSLLD, operand.U8(4), pair.apply(asm.VCVTTPD2DQY, s.mul(kappa, perKappa))), bands.Idx(i, 4))
		index := s.apply(asm.VPSRLQ, operand.U8(32+valueRanges.shift), s.apply(asm.VPSUBQ, least, s.apply(asm.VMAXPD, least, kappa)))
		asm.VMOVUPS(s.apply(asm.VPADDQ, base, s.apply(asm.VPSLLQ, operand.U8(valueRanges.sizeShift), index)), bounds.Idx(i, 8))
	})
	all := load(field(p, "phaseInverse_zonePatches"))
	countTo(n, 4, func(i reg.Register) {
		for state := range 4 {
			at := func(array operand.Mem, size int) operand.Mem { return array.Idx(i, uint8(size)).Offset(size * state) }
			passed := linesPassed(operand.Mem{Base: load(at(bounds, 8))}, pair.apply(asm.VBROADCASTSS, at(kappaFloats, 4)), pair.apply(asm.VBROADCASTSS, at(levels, 4)))
			asm.ADDL(at(bands, 4), passed.As32())
			asm.MOVBLZX(operand.Mem{Base: all, Index: passed, Scale: 1}, passed.As32())
			asm.MOVB(passed.As8(), at(operand.Mem{Base: patches}, 1))
		}
	})
	asm.VZEROUPPER()
	asm.RET()
}

// A solver emits the assembly version of solveGo. It leaves every failure to that function. Its time is mostly
// latency, so sums are arranged as trees, and every test is a branch that nothing waits for.
type solver struct {
	inverse     reg.Register
	row, ends   reg.GPVirtual // the index of κ's node, and the address of its rowEnds
	x           vector
	alpha, beta vector
}

func solveKernel() {
	begin("solveBits", "func(inv *byte, kappa, value float64) uint64")
	asm.Attributes(attr.NOSPLIT)
	s, solve, done := &solver{inverse: param("inv")}, newLabel("solve"), newLabel("done")
	asm.CMPB(goSymbol("useAVX2"), operand.U8(0))
	asm.JEQ(inGo)
	phases := load(field(s.inverse, "Inverse_phases"))
	onlyIf(phases, func() {
		checkAxis(load(paramAddress("kappa")), "kappa", inverseBound(phases))
		asm.MOVQ(field(phases, "phaseInverse_inverses").Idx(zonePatch(phases, paramAddress("kappa"), paramAddress("value")), 8), s.inverse)
		asm.TESTQ(s.inverse, s.inverse)
		asm.JNE(solve)
		asm.JMP(inGo)
	})
	checkAxis(load(paramAddress("kappa")), "kappa", func(name string) operand.Mem { return s.locator(name) })

	asm.Label(string(solve))
	s.setEquation()
	root := bitsOf(s.converge(s.guess()))

	asm.TESTQ(phases, phases)
	asm.JEQ(done)
	checkAxis(root, "gamma", inverseBound(phases))
	patch := boundedPatch(boundsRanges.address(load(paramAddress("kappa")), field(phases, "phaseInverse_phaseMap+phaseMap_boundaryBounds")), root)
	asm.CMPQ(s.inverse, field(phases, "phaseInverse_inverses").Idx(patch, 8))
	asm.JNE(inGo)
	asm.Label(string(done))
	asm.Store(root, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
	asm.Label(string(inGo))
	asm.VZEROUPPER()
	jumpToGo("solveBitsGo")
}

func (s *solver) locator(name string) operand.Mem {
	return field(s.inverse, "Inverse_surface+Surface_locator+locator_"+name)
}

func (s *solver) weighting(name string) operand.Mem {
	return field(s.inverse, "Inverse_surface+Surface_weighting+weighting_"+name)
}

func (s *solver) guessTable(name string) operand.Mem {
	return field(s.inverse, "Inverse_guessTable+guessTable_"+name)
}

// setEquation is Inverse.equation, and finds the row.
func (s *solver) setEquation() {
	kappa := avx2.broadcast(paramAddress("kappa"))
	scaled := avx2.mul(kappa, avx2.broadcast(s.locator("cellsPerKappa")))
	s.row, s.ends = asm.GP64(), asm.GP64()
	asm.VCVTTSD2SIQ(scaled.AsX(), s.row)
	asm.MOVQ(s.row, s.ends)
	asm.SUBQ(s.locator("firstKappa"), s.ends)
	asm.IMUL3Q(operand.U8(rowEndsSize), s.ends, s.ends)
	asm.ADDQ(field(s.inverse, "Inverse_ends"), s.ends)
	s.x = avx2.sub(scaled, avx2.truncate(scaled))

	w, value := pair.accumulate(scalar(s.weighting("c")), scalar(s.weighting("a")), pair.mul(kappa.AsX(), kappa.AsX())), scalar(paramAddress("value"))
	onlyIfTrue(s.weighting("squared"), func() { asm.VMULPD(pair.bitAnd(scalar(word(math.MaxInt64)), value), value, value) })
	s.alpha, s.beta = pair.mul(value, w), pair.mul(value, scalar(s.weighting("b")))
	onlyIfTrue(field(s.inverse, "Inverse_isEnergy"), func() {
		asm.VMOVAPD(s.alpha, s.beta)
		asm.VMULPD(scalar(float(-idealGasEnergy)), w, s.alpha)
	})
}

// guess is Inverse.residualRatio and guessTable.guess.
func (s *solver) guess() vector {
	cubics, x := field(s.ends, "rowEnds_cubics"), s.x.AsX()
	low, high := pair.accumulate(pair.copy(cubics), x, cubics.Offset(16)), pair.accumulate(pair.copy(cubics.Offset(32)), x, cubics.Offset(48))
	spline := pair.accumulate(low, high, pair.mul(x, x))
	line := pair.accumulate(pair.copy(s.alpha), s.beta, field(s.ends, "rowEnds_minGamma"))
	ratio := pair.apply(asm.VDIVSD, secondElement(pair.sub(spline, line)), pair.sub(line, spline))
	asm.VUCOMISD(float(0), ratio)
	asm.JLS(inGo)

	key := pair.apply(asm.VMINSD, s.guessTable("maxKey"), pair.apply(asm.VMAXSD, s.guessTable("minKey"), ratio))
	shift := scalar(s.guessTable("shift"))
	bin := bitsOf(pair.apply(asm.VPSRLVQ, shift, pair.apply(asm.VPSUBQ, scalar(s.guessTable("minKey")), key)))
	// The position in the bin becomes the mantissa of a float from 1 to 2.
	ones, otherBits := scalar(one), pair.apply(asm.VPSUBQ, shift, scalar(word(64)))
	inBin := pair.sub(pair.bitOr(pair.apply(asm.VPSRLQ, operand.U8(12), pair.apply(asm.VPSLLVQ, otherBits, key)), ones), ones)

	lower := addressOf(operand.Mem{Base: load(s.guessTable("gammas")), Index: load(field(s.ends, "rowEnds_guesses")), Scale: 4})
	upper := addressOf(operand.Mem{Base: lower, Index: load(s.guessTable("bins")), Scale: 4})
	corners := func(line reg.Register) op {
		return pair.apply(asm.VCVTPS2PD, operand.Mem{Base: line, Index: bin, Scale: 4})
	}
	edges := pair.lerp(corners(lower), corners(upper), x)
	return pair.lerp(edges, secondElement(edges), inBin).(vector)
}

// converge is the loop of solveGo. It returns the root.
func (s *solver) converge(gamma vector) op {
	minGamma, maxGamma := field(s.ends, "rowEnds_minGamma"), field(s.ends, "rowEnds_maxGamma")
	asm.SUBQ(s.locator("firstCell"), s.row)
	steps, loop, again, accepted := load(operand.U32(maxSteps)), newLabel("loop"), newLabel("again"), newLabel("accepted")
	asm.Label(string(loop))
	var weights [4]op
	avx2.kappaWeights(avx2.newWeightConstants(), avx2.copy(s.x), func(node int, w op) { weights[node] = w })
	belowMax := pair.apply(asm.VPADDQ, scalar(word(math.MaxUint64)), scalar(maxGamma))
	estimate := pair.apply(asm.VMINSD, belowMax, pair.apply(asm.VMAXSD, minGamma, gamma))
	cell := bitsOf(pair.apply(asm.VPSRLQ, s.locator("shift"), estimate))
	asm.IMULQ(s.locator("gammaStride"), cell)
	asm.ADDQ(s.row, cell)
	asm.SHLQ(operand.U8(5), cell) // stripSize
	asm.ADDQ(field(s.inverse, "Inverse_surface+Surface_strips"), cell)
	strip := func(node int) op { return operand.Mem{Base: cell, Disp: stripSize * node} }

	edge := pair.bitAnd(estimate, scalar(s.locator("edgeMask")))
	outer := avx2.vec() // an instruction on 128 bits clears the rest of the register
	asm.VUNPCKLPD(s.beta, pair.accumulate(pair.copy(s.alpha), s.beta, edge), outer.AsX())
	asm.VFMSUB231PD(strip(0), weights[0], outer)
	d := avx2.add(avx2.accumulate(outer, weights[3], strip(3)), avx2.accumulate(avx2.mul(weights[1], strip(1)), weights[2], strip(2)))
	d2 := upperHalf(d)
	cubic := [4]op{d.AsX(), secondElement(d.AsX()), d2, secondElement(d2)}
	residualAt := func(y op) op {
		return pair.estrin(y, [4]op{pair.copy(cubic[0]), cubic[1], pair.copy(cubic[2]), cubic[3]})
	}

	y := pair.sub(estimate, edge) // from here on, refineRoot
	threeY := product(y, three)
	slope := pair.accumulate(pair.accumulate(pair.copy(cubic[1]), pair.add(y, y), cubic[2]), pair.mul(threeY, y), cubic[3])
	r := pair.apply(asm.VDIVSD, slope, scalar(one))
	minusT, a, third := pair.mul(residualAt(y), r), pair.mul(pair.accumulate(pair.copy(cubic[2]), threeY, cubic[3]), r), pair.mul(cubic[3], r)
	asm.VFMSUB231PD(a, a, third)
	fourth, tSquared := pair.mul(third, product(a, float(5))), pair.mul(minusT, minusT)
	pair.accumulate(third, a, a)
	y = pair.sub(y, minusT)
	asm.VFNMADD231PD(pair.accumulate(pair.accumulate(a, third, minusT), fourth, tSquared), tSquared, y)
	asm.VADDPD(edge, y, gamma)

	abs := func(v op) op { return pair.bitAnd(scalar(word(math.MaxInt64)), v) }
	fromCentre := pair.apply(asm.VPSUBQ, pair.bitAnd(edge, scalar(exponentMask)), scalar(s.locator("invWidthBias")))
	asm.VFMSUB213SD(half, y, fromCentre)
	asm.VUCOMISD(abs(fromCentre), scalar(float(0.5+cellMargin)))
	asm.JLS(again)
	asm.VUCOMISD(abs(residualAt(y)), product(pair.accumulate(abs(s.alpha), abs(s.beta), edge), float(residualTolerance)))
	asm.JHI(accepted)
	asm.Label(string(again))
	asm.DECQ(steps)
	asm.JNE(loop)
	asm.JMP(inGo)
	asm.Label(string(accepted))
	return pair.apply(asm.VMINSD, maxGamma, pair.apply(asm.VMAXSD, minGamma, gamma))
}
