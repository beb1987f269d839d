package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file emits what a table with phases needs, all with 256-bit vectors.

// These are as in package interp.
const (
	phaseBlock    = 256
	bandsPerKappa = 4
	undecided     = 31
	layoutShift   = 5 // the base-2 logarithm of the size of a stripLayout
)

// kappaRanges is the type of that name, with the base-2 logarithm of the size of what each range has.
type kappaRanges struct{ least, shift, sizeShift int }

var (
	boundsRanges = kappaRanges{(1023-2)<<20 - 1<<11, 11, 4}
	valueRanges  = kappaRanges{(1023-7)<<20 - 1<<13, 13, 5}
)

// address returns the address of a range's element in the slice at array. It overwrites kappaBits, which are on the grid.
func (r kappaRanges) address(kappaBits reg.GPVirtual, array operand.Mem) operand.Mem {
	least := word(uint64(r.least) << 32)
	asm.CMPQ(kappaBits, least)
	asm.CMOVQLT(least, kappaBits)
	return r.addressFromLeast(kappaBits, array)
}

// addressFromLeast is address for a κ whose high word is no less than least.
func (r kappaRanges) addressFromLeast(kappaBits reg.GPVirtual, array operand.Mem) operand.Mem {
	asm.SHRQ(operand.U8(32+r.shift), kappaBits)
	asm.SHLQ(operand.U8(r.sizeShift), kappaBits)
	asm.ADDQ(array, kappaBits)
	return operand.Mem{Base: kappaBits, Disp: -(r.least >> r.shift << r.sizeShift)}
}

// boundedPatch emits boundaryBounds.patch, for the bounds at m and the bits of Γ.
func boundedPatch(m operand.Mem, gammaBits reg.Register) reg.GPVirtual {
	gamma := load(gammaBits)
	asm.SHRQ(operand.U8(32), gamma)
	var words [4]reg.GPVirtual
	for k := range words {
		words[k] = asm.GP64()
		asm.MOVL(m.Offset(4*k), words[k].As32())
	}
	found := words[0]
	for k, next := range [...]int{2, 1, 2, 3} {
		asm.CMPL(gamma.As32(), words[k].As32())
		asm.CMOVLGT(words[next].As32(), found.As32())
	}
	asm.MOVBLZX(found.As8(), found.As32())
	return found
}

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

// boundedPatchesKernel emits boundaryBounds.patch for eight states at a time. Its vectors hold 32-bit words of the
// states, in the order 0, 1, 4, 5, 2, 3, 6, 7.
func boundedPatchesKernel() {
	begin("boundedPatchesAVX2", "func(m, patches, kappas, gammas *byte, n int, undecided *byte, isOffGrid bool)")
	s, m, patches, kappas, gammas, n := avx2, param("m"), param("patches"), param("kappas"), param("gammas"), param("n")
	offsets := asm.AllocLocal(4 * phaseBlock)
	words := func(array, i reg.Register) op {
		return s.apply(asm.VSHUFPS, operand.U8(0xdd), element(array, i).Offset(32), s.copy(element(array, i)))
	}
	everyWord := func(m op) op { return s.apply(asm.VPBROADCASTD, m) }

	least, last := everyWord(word(uint64(boundsRanges.least))), everyWord(toVector(plus(load(field(m, "phaseMap_boundaryBounds").Offset(8)), -1)))
	countTo(n, 8, func(i reg.Register) {
		index := s.apply(asm.VPSRLD, operand.U8(boundsRanges.shift), s.apply(asm.VPSUBD, least, s.apply(asm.VPMAXSD, least, words(kappas, i))))
		asm.VMOVDQU(s.apply(asm.VPSLLD, operand.U8(boundsRanges.sizeShift), s.apply(asm.VPMINUD, last, index)), offsets.Idx(i, 4))
	})

	allBounds := load(field(m, "phaseMap_boundaryBounds"))
	var inner [2][2]op
	for axis := range inner {
		for k, name := range []string{"least", "greatest"} {
			inner[axis][k] = everyWord(field(m, "phaseMap_innerWords+box_"+name).Offset(4 * axis))
		}
	}
	masks, unsure := param("undecided"), pair.apply(asm.VPBROADCASTB, word(undecided))
	const none = 0x8080_8080_8080_8080
	lowBytes := data("lowBytes", 0x8080_0c08_8080_0400, none, 0x0c08_8080_0400_8080, none)
	countTo(n, 8, func(i reg.Register) {
		var rows [4]op
		for k := range rows {
			at := func(place int) operand.Mem {
				offset := asm.GP64()
				asm.MOVL(offsets.Idx(i, 4).Offset(4*place), offset.As32())
				return operand.Mem{Base: allBounds, Index: offset, Scale: 1}
			}
			row := s.vec()
			asm.VMOVDQU(at(k), row.AsX())
			asm.VINSERTI128(operand.U8(1), at(k+4), row, row)
			rows[k] = row
		}
		var bounds [4]op
		for edge, unpack := range []func(...op){asm.VPUNPCKLDQ, asm.VPUNPCKHDQ} {
			a, b := s.apply(unpack, rows[1], rows[0]), s.apply(unpack, rows[3], rows[2])
			bounds[2*edge], bounds[2*edge+1] = s.apply(asm.VPUNPCKLQDQ, b, a), s.apply(asm.VPUNPCKHQDQ, b, a)
		}
		gamma, found := words(gammas, i), s.copy(bounds[0])
		for k, next := range [...]int{2, 1, 2, 3} {
			asm.VBLENDVPS(s.apply(asm.VPCMPGTD, bounds[k], gamma), bounds[next], found, found)
		}
		onlyIfTrue(paramAddress("isOffGrid"), func() {
			for axis, v := range []op{words(kappas, i), gamma} {
				isOutside := s.bitOr(s.apply(asm.VPCMPGTD, v, inner[axis][0]), s.apply(asm.VPCMPGTD, inner[axis][1], v))
				asm.VBLENDVPS(isOutside, bounds[2], found, found)
			}
		})
		bytes := s.apply(asm.VPSHUFB, lowBytes, found)
		inOrder, mask := pair.bitOr(upperHalf(bytes), bytes.AsX()), asm.GP32()
		asm.VMOVQ(inOrder, operand.Mem{Base: patches, Index: i, Scale: 1})
		asm.VPMOVMSKB(pair.apply(asm.VPCMPEQB, unsure, inOrder), mask)
		asm.MOVB(mask.As8(), operand.Mem{Base: masks})
		asm.INCQ(masks)
	})
	asm.VZEROUPPER()
	asm.RET()
}

// enterPatch emits what a single look-up does first. If the surface has phases and the boundaryBounds give the
// state's patch, it sets s.layout to the patch's, and jumps to start.
func (s *single) enterPatch(kappaBits, gammaBits reg.GPVirtual) {
	phases := load(field(s.surface, "Surface_phases"))
	onlyIf(phases, func() {
		inMap := func(name string) operand.Mem { return field(phases, "phaseSurface_phaseMap+phaseMap_"+name) }
		bound := func(name string) operand.Mem { return inMap("bounds+locator_" + name) }
		checkAxis(gammaBits, "gamma", bound)
		small, found := newLabel("small"), newLabel("found")
		asm.CMPQ(kappaBits, bound("kappaMax"))
		asm.JHI(inGo)
		asm.CMPQ(kappaBits, field(phases, "phaseSurface_leastUnclamped"))
		asm.JCS(small)
		asm.Label(string(found))
		patch := boundedPatch(boundsRanges.addressFromLeast(kappaBits, inMap("boundaryBounds")), gammaBits)
		asm.CMPQ(patch, field(phases, "phaseSurface_surfaces").Offset(8))
		asm.JCC(inGo)
		asm.SHLQ(operand.U8(layoutShift), patch)
		asm.LEAQ(field(phases, "phaseSurface_layouts").Idx(patch, 1), s.layout)
		asm.JMP(start)

		asm.Label(string(small))
		asm.CMPQ(kappaBits, bound("kappaMin"))
		asm.JCS(inGo)
		asm.MOVQ(word(uint64(boundsRanges.least)<<32), kappaBits)
		asm.JMP(found)
	})
}

// newMixedBlock is newSurfaceBlock for states that each have a stripLayout of their own. Its offsets are whole
// addresses. Each operation on a float is the same as there, so a result does not depend on which kernel ran.
func newMixedBlock(withSlopes bool) *surfaceBlock {
	s := &surfaceBlock{stripBlock: newStripBlock(avx2, phaseBlock, param("s"), "gammas"), isMixed: true}
	s.strips, s.y = nil, s.newScratch()
	if withSlopes {
		s.cellsPerKappa, s.slopes = s.newScratch(), [3]scratch{s.newScratch(), s.newScratch(), s.newScratch()}
	}
	patches, layouts := param("patches"), addressOf(field(load(field(s.surface, "Surface_phases")), "phaseSurface_layouts"))
	zero, size, toInteger, weights := s.broadcast(float(0)), s.broadcast(word(stripSize)), s.broadcast(float(0x1.8p52)), s.newWeightConstants()
	dst := param("dst")
	s.pass(func() {
		s.prefetchNextInputs()
		asm.PREFETCHT0(element(dst, s.i))
		var from [4]operand.Mem
		for state := range from {
			offset := asm.GP64()
			asm.MOVBLZX(operand.Mem{Base: patches, Index: s.i, Scale: 1, Disp: state}, offset.As32())
			asm.SHLL(operand.U8(layoutShift), offset.As32())
			from[state] = operand.Mem{Base: layouts, Index: offset, Scale: 1}
		}
		layout, gamma := s.loadTransposed(from, 0), s.read(s.gammas)
		cellsPerKappa, origin, shift, columnSize := layout[0], layout[1], layout[2], layout[3]
		scaled := s.apply(asm.VMAXPD, zero, s.mul(s.read(s.kappas), cellsPerKappa)) // 0 for any state outside
		row, column := s.truncate(scaled), s.apply(asm.VPSRLVQ, shift, gamma)
		x := s.sub(scaled, row)
		rowOffset := s.apply(asm.VPMULUDQ, size, s.add(row, toInteger))
		s.store(s.offset, s.apply(asm.VPADDQ, s.apply(asm.VPADDQ, origin, rowOffset), s.apply(asm.VPMULUDQ, columnSize, column)))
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
