package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A bundleBlock evaluates a bundle. It finds the states' stencils once, and then evaluates each group in turn.
//
// Summing a stencil puts the group's lanes in a vector. That is most of the work, and the only step that uses
// AVX-512. The other steps put four states in a vector, since wider shuffles and stores gain nothing on a Zen 4.
type bundleBlock struct {
	*block
	sums isa // for a group of eight lanes

	group, dst  reg.Register // the current group, and the slice of its first lane
	coef, row   reg.Register // the group's coefficients, and the bytes from one κ to the next
	prefetchEnd reg.Register // the states before this one prefetch a later state's stencil

	kappaWeights        map[int]scratch // of the rows 0, 2 and 3
	gammaWeights        scratch         // four for each state
	basis               scratch         // byte offset into gammaBases
	kappaSquared, gamma scratch
	scales              scratch // an array of 1/weight for each of the group's weights

	// These have an element for each lane: the address of its results, and of its array in scales.
	resultsOf, scalesOf scratch
	sumsOf              scratch // the lanes of each state in a tile
	discarded           scratch // the results of the lanes that are padding
}

const (
	groupLanes   = 8
	narrowNode   = 4 * 8 // bytes in a node of a group of four lanes
	stencilAhead = 4     // how many states ahead stencils are prefetched

	// A tile is the states whose results are written together: a cache line of each lane. Long slices tend to
	// have the same alignment, and so the same cache sets. Lines written in parts would evict one another.
	tile = 8
)

// bundleBlockKernel emits the assembly version of bundleBatchGo.
func bundleBlockKernel(set isa) {
	begin("bundleBlock"+set.name, "func(b, dst, kappas, gammas *byte, from, to int, prefetch bool) (n, inside int)")
	b := &bundleBlock{block: newBlock(avx2, 64, "gammas"), sums: set}
	b.kappaWeights = map[int]scratch{0: b.newScratch(), 2: b.newScratch(), 3: b.newScratch()}
	b.gammaWeights, b.scales = b.newScratches(4), b.newScratches(1+groupLanes)
	for _, s := range []*scratch{&b.basis, &b.kappaSquared, &b.gamma, &b.resultsOf, &b.scalesOf, &b.sumsOf, &b.discarded} {
		*s = b.newScratch()
	}
	bundle := param("b")
	b.findCells(bundle, "Bundle_locator", toVector(load(operand.U32(narrowNode))))
	b.kappaWeightsPass(bundle)
	b.gammaWeightsPass(bundle)

	b.prefetchEnd = plus(b.n, -stencilAhead)
	asm.CMPB(paramAddress("prefetch"), operand.U8(0))
	asm.CMOVQEQ(load(operand.U32(0)), b.prefetchEnd)
	b.group, b.dst = load(field(bundle, "Bundle_groups")), param("dst")
	next, narrow, summed := newLabel("group"), newLabel("narrow"), newLabel("summed")
	asm.Label(string(next))
	b.pointAtLanes()
	b.scalesPasses()
	asm.CMPQ(field(b.group, "quantityGroup_lanes"), operand.U8(groupLanes))
	asm.JNE(narrow)
	b.evaluate(b.sums, groupLanes)
	asm.JMP(summed)
	asm.Label(string(narrow))
	b.evaluate(avx2, groupLanes/2)
	asm.Label(string(summed))
	b.takeRoots()

	const sliceBytes = 24
	asm.ADDQ(operand.U32(groupLanes*sliceBytes), b.dst)
	asm.LEAQ(field(b.group, "quantityGroup__size"), b.group)
	asm.CMPQ(b.group, endOf(field(param("b"), "Bundle_groups"), "quantityGroup__size"))
	asm.JCS(next)
	b.end()
}

// newScratches returns the first of count adjacent arrays.
func (b *bundleBlock) newScratches(count int) scratch {
	first := b.newScratch()
	for range count - 1 {
		b.newScratch()
	}
	return first
}

// item returns the address of element k of s, whatever the current vector.
func (b *bundleBlock) item(s scratch, k int) operand.Mem {
	return operand.Mem{Base: b.frame, Disp: int(s) + 8*k}
}

// endOf returns the address after the last element of a slice. size is the name of an element's size in go_asm.h.
func endOf(slice operand.Mem, size string) reg.Register {
	end := addressOf(field(load(operand.U32(0)), size))
	asm.IMULQ(slice.Offset(8), end)
	asm.ADDQ(slice, end)
	return end
}

// countUp emits a loop that increments counter from its present value, for as long as it is below end.
func countUp(counter reg.Register, end op, body func()) {
	again, done := newLabel("again"), newLabel("done")
	asm.CMPQ(counter, end)
	asm.JGE(done)
	asm.Label(string(again))
	body()
	asm.INCQ(counter)
	asm.CMPQ(counter, end)
	asm.JLT(again)
	asm.Label(string(done))
}

// findCells emits the first pass, which is locator.contains and locator.find. The locator is the named field of
// the struct at base, and cellBytes is the stride of the coefficients. A state off the grid gets offset zero,
// so that no read is out of bounds. A masked-off state past the end reads as Γ = 0, which is off every grid.
func (b *bundleBlock) findCells(base reg.Register, locator string, cellBytes op) {
	b.x, b.y = b.newScratch(), b.newScratch()
	l := map[string]op{}
	for _, name := range []string{"kappaMin", "kappaMax", "gammaMin", "gammaMax", "cellsPerKappa", "edgeMask", "shift", "kappaStrideFloat", "cellBias"} {
		l[name] = b.broadcast(field(base, locator+"+locator_"+name))
	}
	stride := b.broadcast(cellBytes)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		inside := b.between(b.between(nil, kappa, l["kappaMin"], l["kappaMax"]), gamma, l["gammaMin"], l["gammaMax"])

		scaled := b.mul(kappa, l["cellsPerKappa"])
		cell := b.truncate(scaled)
		b.store(b.x, b.overwrite(b.broadcast(notANumber), inside, b.sub(scaled, cell)))
		b.store(b.y, b.sub(gamma, b.bitAnd(gamma, l["edgeMask"])))
		asm.VFMADD213PD(l["cellBias"], l["kappaStrideFloat"], cell)
		asm.VPADDQ(b.apply(asm.VPSRLVQ, l["shift"], gamma), cell, cell)
		b.store(b.offset, b.bitAnd(inside, b.apply(asm.VPMULUDQ, stride, cell)))
	})
}

// countInside adds the number of values in v that are not NaN to b.inside. States past the end are NaN.
func (b *bundleBlock) countInside(v op) {
	asm.ADDQ(b.count(b.compare(nil, v, lessOrEqual, v)), b.inside)
}

// kappaWeightsPass computes the B-spline weights in κ, and the functions of the inputs that later passes need.
func (b *bundleBlock) kappaWeightsPass(bundle reg.Register) {
	locator := func(name string) op { return b.broadcast(field(bundle, "Bundle_locator+locator_"+name)) }
	shift, invWidthBias := locator("shift"), locator("invWidthBias")
	bases := load(field(bundle, "Bundle_gammaBases").Offset(8)) // the slice's length
	octave, exponent := b.broadcast(toVector(plus(bases, -1))), b.broadcast(exponentMask)
	ones, halves, sixths, twoThirdsVector := b.broadcast(one), b.broadcast(half), b.broadcast(sixth), b.broadcast(twoThirds)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		b.store(b.kappaSquared, b.mul(kappa, kappa))
		b.store(b.gamma, gamma)
		b.store(b.scales, ones)
		j := b.apply(asm.VPSRLVQ, shift, gamma)
		b.store(b.basis, b.apply(asm.VPSLLQ, operand.U8(7), b.bitAnd(j, octave)))
		b.store(b.y, b.mul(b.apply(asm.VPSUBQ, b.bitAnd(gamma, exponent), invWidthBias), b.at(b.y, 0)))

		// With z = 1 − x, the weights of kappaBasis are z³/6, one that is not needed, 2/3 − z² + z³/2 and x³/6.
		x := b.copy(b.at(b.x, 0))
		z := b.sub(ones, x)
		square := b.mul(z, z)
		cube := b.mul(square, z)
		b.store(b.kappaWeights[0], b.mul(cube, sixths))
		b.store(b.kappaWeights[2], b.accumulate(b.sub(twoThirdsVector, square), cube, halves))
		b.store(b.kappaWeights[3], b.mul(b.mul(x, x), b.mul(x, sixths)))
	})
}

// gammaWeightsPass computes the B-spline weights in Γ, as basis.at does. It also prefetches the next block's inputs.
func (b *bundleBlock) gammaWeightsPass(bundle reg.Register) {
	bases := load(field(bundle, "Bundle_gammaBases"))
	b.pass(func() {
		asm.PREFETCHT0(element(b.kappas, b.i).Offset(8 * b.size))
		asm.PREFETCHT0(element(b.gammas, b.i).Offset(8 * b.size))
		weights := b.gammaWeightsOf(b.i)
		for state := range b.width {
			basis := operand.Mem{Base: bases, Index: load(b.at(b.basis, state)), Scale: 1}
			rows := [4]op{basis, basis.Offset(32), basis.Offset(64), b.copy(basis.Offset(96))}
			asm.VMOVUPD(horner(b.broadcast(b.at(b.y, state)), rows), weights.Offset(32*state))
		}
	})
}

func (b *bundleBlock) gammaWeightsOf(state reg.Register) operand.Mem {
	index := load(state)
	asm.SHLQ(operand.U8(2), index)
	return element(b.frame, index).Offset(int(b.gammaWeights))
}
