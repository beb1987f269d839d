package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A laneBlock evaluates the lanes of a spline. Loads bound it, so it serves
// processors with AVX-512 too.
type laneBlock struct {
	*block
	spline reg.Register
	strides

	kappaWeights                      [4]scratch // by weight, each a vector of states
	gammaWeights                      [4]scratch // by state, each a vector of weights
	basis                             scratch    // byte offset into gammaBases
	kappaSquared, gamma               scratch
	ones, perKappaSquared, otherScale scratch
	results                           [maxLanes]scratch // by group and state, and once transposed, by lane
}

// maxLanes is the most lanes that the stack frame has room for. Package interp gets it in kernel_limit.go.
const maxLanes = 6 * 4 // whole groups of four

// laneBlockKernel is laneBatchGo.
func laneBlockKernel() {
	begin("laneBlockAVX2", "func(s, dst *byte, count int, kappas, gammas *byte, from, to int) (n, inside int)")
	b := &laneBlock{block: newBlock(avx2, 64), spline: param("s")}
	for k := range 4 {
		b.kappaWeights[k], b.gammaWeights[k] = b.newScratch(), b.newScratch()
	}
	b.basis, b.kappaSquared, b.gamma = b.newScratch(), b.newScratch(), b.newScratch()
	b.ones, b.perKappaSquared, b.otherScale = b.newScratch(), b.newScratch(), b.newScratch()
	for k := range b.results {
		b.results[k] = b.newScratch()
	}
	b.strides = newStrides(b.spline)

	b.findCells(b.spline, "spline_locator", toVector(b.node))
	b.weighKappa()
	b.weighGamma()
	b.pass(b.evaluate)
	b.deliver()
	b.end()
}

// weighKappa is a pass for the weights in κ, and what later passes need of the inputs.
func (b *laneBlock) weighKappa() {
	locator := func(name string) op { return b.broadcast(field(b.spline, "spline_locator+locator_"+name)) }
	shift, perWidth := locator("shift"), locator("perWidth")
	bases := load(field(b.spline, "spline_gammaBases").Offset(8)) // the slice's length
	octave, exponent := b.broadcast(toVector(plus(bases, -1))), b.broadcast(exponentMask)
	ones, halves, sixths, twoThirdses := b.broadcast(one), b.broadcast(half), b.broadcast(sixth), b.broadcast(twoThirds)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		kappaSquared := b.mul(kappa, kappa)
		b.put(b.kappaSquared, kappaSquared)
		b.put(b.perKappaSquared, b.div(ones, kappaSquared))
		b.put(b.ones, ones)
		b.put(b.gamma, gamma)
		j := b.apply(asm.VPSRLVQ, shift, gamma)
		b.put(b.basis, b.apply(asm.VPSLLQ, operand.U8(7), b.bitAnd(j, octave)))
		b.put(b.y, b.mul(b.apply(asm.VPSUBQ, b.bitAnd(gamma, exponent), perWidth), b.at(b.y, 0)))

		// kappaBasis is symmetric: x³/6 and 2/3 − x² + x³/2, and the same in 1 − x.
		side := func(x op, outer, inner int) {
			square := b.mul(x, x)
			cube := b.mul(square, x)
			b.put(b.kappaWeights[outer], b.mul(cube, sixths))
			b.put(b.kappaWeights[inner], accumulate(b.sub(twoThirdses, square), cube, halves))
		}
		x := b.copy(b.at(b.x, 0))
		side(x, 3, 1)
		side(b.sub(ones, x), 0, 2)
	})
}

// weighGamma is a pass for basis.at.
func (b *laneBlock) weighGamma() {
	bases := load(field(b.spline, "spline_gammaBases"))
	b.pass(func() {
		for state := range b.width {
			rows := rowsAt(operand.Mem{Base: bases, Index: load(b.at(b.basis, state)), Scale: 1})
			b.put(b.gammaWeights[state], horner(b.broadcast(b.at(b.y, state)), rows))
		}
	})
}

// stencil returns the address of a state's first coefficient.
func (b *laneBlock) stencil(state int) reg.Register {
	p := load(b.at(b.offset, state))
	asm.ADDQ(field(b.spline, "spline_coef"), p)
	return p
}

// resultsOf returns the address of the results of the group that begins at lane.
func (b *laneBlock) resultsOf(lane reg.Register) reg.Register {
	p := asm.GP64()
	asm.IMUL3Q(operand.U32(8*b.size), lane, p)
	asm.LEAQ(operand.Mem{Base: b.frame, Index: p, Scale: 1, Disp: int(b.results[0])}, p)
	return p
}

// evaluate blends every lane of each state. It prefetches for a later state at each
// one, since a burst for several would outrun the processor's miss buffers.
func (b *laneBlock) evaluate() {
	const lead = 4
	for state := range b.width {
		fetched, group := newLabel("fetched"), newLabel("group")
		asm.CMPQ(plus(b.i, state+lead), b.n)
		asm.JGE(fetched)
		b.each(b.stencil(state+lead), func(_, _ int, node operand.Mem) { asm.PREFETCHT0(node) })
		asm.Label(string(fetched))

		var kappaWeights, gammaWeights [4]op
		for k := range 4 {
			kappaWeights[k] = b.broadcast(b.at(b.kappaWeights[k], state))
			gammaWeights[k] = b.broadcast(b.at(b.gammaWeights[state], k))
		}
		first, out, end := b.stencil(state), asm.GP64(), asm.GP64()
		asm.LEAQ(b.at(b.results[state], 0), out)
		asm.LEAQ(operand.Mem{Base: first, Index: b.node, Scale: 1}, end)
		asm.Label(string(group))
		asm.VMOVUPD(b.blend(load(first), kappaWeights, gammaWeights), operand.Mem{Base: out})
		asm.ADDQ(operand.U32(4*8*b.size), out)
		asm.ADDQ(operand.U8(32), first)
		asm.CMPQ(first, end)
		asm.JCS(group)
	}
}

// deliver transposes each group's results, divides by the weights, and writes them
// out. Long slices tend to share their alignment, and so their cache sets; written
// all side by side, they would evict one another.
func (b *laneBlock) deliver() {
	lane := load(operand.U32(0))
	asm.Label("deliver")
	results := b.resultsOf(lane)
	at := func(k int) op { return element(results, b.i).Offset(8 * b.size * k) }
	asm.XORQ(b.inside, b.inside) // every group gives the same count
	b.pass(func() {
		lanes := b.transpose([4]op{b.copy(at(0)), at(1), b.copy(at(2)), at(3)})
		for k, v := range lanes {
			asm.VMOVUPD(v, at(k))
		}
		b.countInside(lanes[0])
	})
	asm.Label("deliverLane")
	results = b.resultsOf(lane)
	scales := b.scales(lane)
	column := asm.GP64() // dst[lane], where a slice is 24 bytes
	asm.IMUL3Q(operand.U8(24), lane, column)
	asm.ADDQ(paramAddress("dst"), column)
	dst := b.array(load(operand.Mem{Base: column}))
	b.pass(func() {
		asm.PREFETCHT0(element(dst, b.i).Offset(8 * b.size))
		b.write(dst, b.mul(b.copy(at(0)), element(scales, b.i)))
	})
	asm.INCQ(lane)
	asm.CMPQ(lane, paramAddress("count"))
	asm.JGE(operand.LabelRef("delivered"))
	asm.TESTQ(operand.U32(3), lane)
	asm.JNE(operand.LabelRef("deliverLane"))
	asm.JMP(operand.LabelRef("deliver"))
	asm.Label("delivered")
}

// scales returns the address of 1/weight for a lane. Division is slow, and the
// weights without a term in Γ are all 1 or κ², so those two are ready.
func (b *laneBlock) scales(lane reg.Register) reg.Register {
	fa, fb, fc := formsAt(b.spline, lane)
	p, ready := asm.GP64(), newLabel("scaled")
	point := func(s scratch) { asm.LEAQ(operand.Mem{Base: b.frame, Disp: int(s)}, p) }
	point(b.ones)
	terms := load(fa)
	asm.ORQ(fb, terms)
	asm.JEQ(ready)
	point(b.perKappaSquared)
	asm.CMPQ(fb, operand.U8(0))
	asm.JEQ(ready)
	point(b.otherScale)
	a, wb, c, ones := b.broadcast(fa), b.broadcast(fb), b.broadcast(fc), b.broadcast(one)
	b.pass(func() {
		b.put(b.otherScale, b.div(ones, weight(a, wb, b.copy(c), b.copy(b.at(b.kappaSquared, 0)), b.copy(b.at(b.gamma, 0)))))
	})
	asm.Label(string(ready))
	return p
}
