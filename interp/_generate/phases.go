package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file emits what a table with phases needs, all with 256-bit vectors.

// These are as in package interp.
const (
	phaseBlock     = 256
	boundarySteps  = 1 << 28
	regions        = 3
	boundsPerKappa = 512

	// The rest are base-2 logarithms.
	boundsPerBandShift = 7
	slotsPerBandShift  = 2
	boundsShift        = 4 // of the size of a boundaryBounds
	layoutShift        = 5 // of the size of a stripLayout
)

// boxKernel emits the assembly version of boxOfGo, for four states or more. The last vector may overlap the one
// before it.
func boxKernel() {
	begin("boxAVX2", "func(kappas, gammas *byte, n int) (least, greatest uint64)")
	s, kappas, gammas := avx2, param("kappas"), param("gammas")
	least, greatest := s.broadcast(greatestWords), s.broadcast(leastWords)
	include := func(i reg.Register) {
		highWords := s.apply(asm.VSHUFPS, operand.U8(0xdd), element(gammas, i), s.copy(element(kappas, i)))
		asm.VPMINSD(highWords, least, least)
		asm.VPMAXSD(highWords, greatest, greatest)
	}
	i, last, loop := load(operand.U32(0)), plus(param("n"), -s.width), newLabel("loop")
	asm.Label(string(loop))
	include(i)
	asm.ADDQ(operand.U8(s.width), i)
	asm.CMPQ(i, last)
	asm.JLT(loop)
	include(last)

	for k, extreme := range []struct {
		v       vector
		combine func(...op)
	}{{least, asm.VPMINSD}, {greatest, asm.VPMAXSD}} {
		words, other, bits := upperHalf(extreme.v), asm.XMM(), asm.GP64()
		extreme.combine(extreme.v.AsX(), words, words)
		asm.VPSHUFD(operand.U8(0x0d), words, other) // the second κ and the second Γ
		asm.VPSHUFD(operand.U8(0x08), words, words) // and the first
		extreme.combine(other, words, words)
		asm.VMOVQ(words, bits)
		asm.Store(bits, asm.ReturnIndex(k))
	}
	asm.VZEROUPPER()
	asm.RET()
}

// slotsKernel emits the assembly version of findSlotsGo.
func slotsKernel() {
	begin("slotsAVX2", "func(m, slots, kappas, gammas *byte, from, to, firstSlot int, isOffGrid bool) (n int, isOneRegion bool)")
	b, m := newBlock(avx2, phaseBlock, "gammas"), param("m")
	toInteger, rowsPerKappa := b.broadcast(float(0x1.8p52)), b.broadcast(float(boundsPerKappa))
	last := plus(load(field(m, "phaseMap_boundaryBounds").Offset(8)), -1)
	asm.SHLQ(operand.U8(boundsShift), last)
	lastOffset, rowSize := b.broadcast(toVector(last)), b.broadcast(float(1<<boundsShift))
	b.pass(func() {
		row := b.truncate(b.mul(rowsPerKappa, b.read(b.kappas)))
		asm.VFMADD213PD(toInteger, rowSize, row)
		b.store(b.offset, b.apply(asm.VPMINUD, lastOffset, row)) // so that any κ reads within the boundaryBounds
	})

	// Each bound that a state is past adds a weight. The two weights of an edge add up to the size of a layout, so
	// the sum is the offset of the region's layout, unless the state is between an edge's two bounds.
	const layoutSize = 1 << layoutShift
	const weightsOfAnEdge = 1 | (layoutSize-1)<<16
	allBounds, slots := load(field(m, "phaseMap_boundaryBounds")), param("slots")
	inMemory := func(name string, bits uint64) op { return data(name, bits, bits, bits, bits) } // since registers are short
	weights, remainder, zero := inMemory("boundsWeights", weightsOfAnEdge<<32|weightsOfAnEdge), inMemory("withinLayout", layoutSize-1), inMemory("zeros", 0)
	bandBits := b.broadcast(word(math.MaxUint32 &^ (1<<(boundsShift+boundsPerBandShift) - 1)))
	first, differences := b.broadcast(paramAddress("firstSlot")), b.broadcast(word(0))
	b.pass(func() {
		for _, input := range []reg.Register{b.kappas, b.gammas} { // for the next block's box, which would otherwise wait for them
			asm.PREFETCHT0(element(input, b.i).Offset(8 * phaseBlock))
		}
		rows, gamma := b.addresses(allBounds, b.offset), b.read(b.gammas)
		var isPast [2]op // for the even states, and the odd
		for odd, highWord := range []operand.U8{0x55, 0xff} {
			bounds := b.vec()
			asm.VMOVDQU(rows[odd], bounds.AsX())
			asm.VINSERTI128(operand.U8(1), rows[odd+2], bounds, bounds)
			isPast[odd] = b.apply(asm.VPCMPGTD, bounds, b.apply(asm.VPSHUFD, highWord, gamma))
		}
		inBand := b.bitAnd(b.apply(asm.VPACKSSDW, isPast[1], isPast[0]), weights)
		asm.VPSADBW(zero, inBand, inBand) // the sum of each state's bytes
		asm.VPTEST(remainder, inBand)
		unlessEqual(func() { asm.VPSLLQ(operand.U8(layoutShift), b.exactRegions(m), inBand) })
		asm.VORPD(b.apply(asm.VXORPD, first, inBand), differences, differences)
		band := b.bitAnd(bandBits, b.at(b.offset, 0))
		b.write(slots, b.apply(asm.VPADDQ, inBand, b.apply(asm.VPSRLQ, operand.U8(boundsShift+boundsPerBandShift-layoutShift-slotsPerBandShift), band)))
	})
	isOneRegion := asm.GP8()
	asm.VPTEST(b.broadcast(word(regions<<layoutShift)), differences)
	asm.SETEQ(isOneRegion)
	asm.Store(isOneRegion, asm.Return("isOneRegion"))

	onlyIfTrue(paramAddress("isOffGrid"), func() {
		bound := func(name string) op { return b.broadcast(field(m, "phaseMap_bounds+locator_"+name)) }
		kappaMin, kappaMax, gammaMin, gammaMax := bound("kappaMin"), bound("kappaMax"), bound("gammaMin"), bound("gammaMax")
		b.pass(func() {
			inside := b.between(b.between(nil, b.read(b.kappas), kappaMin, kappaMax), b.read(b.gammas), gammaMin, gammaMax)
			b.write(slots, b.overwrite(b.broadcast(word(regions<<layoutShift)), inside, b.read(slots)))
		})
	})
	b.finish()
}

// exactRegions returns the regions of the current vector from the edges themselves, as phaseMap.edges finds them.
func (b *block) exactRegions(m reg.Register) op {
	lines := func(name string) operand.Mem { return field(m, "phaseMap_lines+boundaryLines_"+name) }
	cells := b.newScratch()
	cell, x := b.splitKappa(b.read(b.kappas), b.broadcast(lines("cellsPerKappa")))
	lastCell := b.broadcast(toVector(plus(load(lines("nodes").Offset(8)), -2)))
	b.store(cells, b.apply(asm.VPMINUD, lastCell, b.add(cell, b.broadcast(float(0x1.8p52)))))
	var pairs [4]op
	nodes := load(lines("nodes"))
	for state := range pairs {
		from := b.address(nodes, cells, state)
		from.Scale = 8
		pairs[state] = b.apply(asm.VCVTPS2PD, from)
	}
	c, steps := b.transpose(pairs), b.broadcast(float(boundarySteps))
	weight := b.truncate(b.mul(x, steps))
	rest, region := b.sub(steps, weight), b.broadcast(word(0))
	for line := range 2 {
		reciprocal := b.apply(asm.VMAXPD, b.broadcast(float(0)), b.accumulate(b.mul(c[line], rest), c[2+line], weight))
		edge := b.div(b.broadcast(field(m, "phaseMap_numerators").Offset(8*line)), reciprocal)
		region = b.apply(asm.VPSUBQ, b.compare(nil, edge, less, b.read(b.gammas)), region)
	}
	return region
}

// enterPatch emits what a single look-up does with a state that is off its surface's grid. If the surface has phases
// and the boundaryBounds give the state's patch, it replaces the surface with the patch's, and jumps to start.
func (s *single) enterPatch() {
	phases := load(field(s.surface, "Surface_phases"))
	asm.TESTQ(phases, phases)
	asm.JEQ(inGo)
	m := load(field(phases, "phaseSurface_phaseMap"))
	checkBounds(func(name string) operand.Mem { return field(m, "phaseMap_bounds+locator_"+name) }, inGo)

	scaled, row, isPast, bits := asm.XMM(), asm.GP64(), asm.XMM(), asm.GP64()
	asm.VMOVSD(paramAddress("kappa"), scaled)
	asm.VCVTTSD2SIQ(product(scaled, float(boundsPerKappa)), row)
	bounds := load(row)
	asm.SHLQ(operand.U8(boundsShift), bounds)
	asm.ADDQ(field(m, "phaseMap_boundaryBounds"), bounds)
	asm.VMOVQ(load(paramAddress("gamma")), isPast)
	asm.VPSHUFD(operand.U8(0x55), isPast, isPast)
	asm.VPCMPGTD(operand.Mem{Base: bounds}, isPast, isPast)
	asm.VMOVMSKPS(isPast, bits.As32())
	asm.BTL(bits.As32(), load(operand.U32(1<<0b0000|1<<0b0011|1<<0b1111)).As32()) // past neither edge, one, or both
	asm.JCC(inGo)
	asm.POPCNTL(bits.As32(), bits.As32())
	asm.SHRQ(operand.U8(1), bits)
	asm.SHRQ(operand.U8(boundsPerBandShift), row)
	asm.LEAQ(operand.Mem{Base: bits, Index: row, Scale: 1 << slotsPerBandShift}, bits)
	asm.MOVQ(element(load(field(phases, "phaseSurface_bySlot")), bits), s.surface)
	asm.TESTQ(s.surface, s.surface)
	asm.JNE(start)
}

// newMixedBlock is newSurfaceBlock for states that each have a stripLayout of their own. Its offsets are whole
// addresses. Each operation on a float is the same as there, so a result does not depend on which kernel ran.
func newMixedBlock(withSlopes bool) *surfaceBlock {
	s := &surfaceBlock{stripBlock: newStripBlock(avx2, phaseBlock, param("s"), "gammas"), isMixed: true}
	s.strips, s.y = nil, s.newScratch()
	if withSlopes {
		s.cellsPerKappa, s.slopes = s.newScratch(), [3]scratch{s.newScratch(), s.newScratch(), s.newScratch()}
	}
	slots, layouts := param("slots"), load(field(load(field(s.surface, "Surface_phases")), "phaseSurface_layouts"))
	zero, size, toInteger, weights := s.broadcast(float(0)), s.broadcast(float(stripSize)), s.broadcast(float(0x1.8p52)), s.newWeightConstants()
	s.pass(func() {
		var from [4]operand.Mem
		for state := range from {
			offset := asm.GP64()
			asm.MOVL(element(slots, s.i).Offset(8*state), offset.As32())
			from[state] = operand.Mem{Base: layouts, Index: offset, Scale: 1}
		}
		layout, gamma := s.loadTransposed(from, 0), s.read(s.gammas)
		cellsPerKappa, origin, shift, columnSize := layout[0], layout[1], layout[2], layout[3]
		scaled := s.apply(asm.VMAXPD, zero, s.mul(s.read(s.kappas), cellsPerKappa)) // 0 for any state outside
		row, column := s.truncate(scaled), s.apply(asm.VPSRLVQ, shift, gamma)
		x := s.sub(scaled, row)
		asm.VFMADD213PD(toInteger, size, row)
		s.store(s.offset, s.apply(asm.VPADDQ, s.apply(asm.VPADDQ, origin, row), s.apply(asm.VPMULUDQ, columnSize, column)))
		s.store(s.y, s.sub(gamma, s.apply(asm.VPSLLVQ, shift, column)))
		if withSlopes {
			s.store(s.cellsPerKappa, cellsPerKappa)
		}
		s.storeWeights(weights, x, withSlopes)
	})
	s.spread = asm.GP64()
	asm.MOVBQZX(paramAddress("prefetch"), s.spread)
	s.irregular = load(operand.U32(1))
	return s
}
