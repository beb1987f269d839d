package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A laneBlock evaluates the lanes of a spline. Memory loads limit its speed, so processors with AVX-512 use
// this AVX2 kernel too.
type laneBlock struct {
	*block
	spline reg.Register
	strides

	kappaWeights                      [4]scratch // indexed by weight; a vector holds four states
	gammaWeights                      [4]scratch // indexed by state; a vector holds four weights
	basis                             scratch    // byte offset into gammaBases
	kappaSquared, gamma               scratch
	ones, invKappaSquared, otherScale scratch
	results                           [maxLanes]scratch // indexed by group and state, and after the transpose by lane
}

// maxLanes is the most lanes that the stack frame has room for. Package interp gets it in kernel_limit.go.
const maxLanes = 6 * 4 // whole groups of four

// laneBlockKernel emits the assembly version of laneBatchGo.
func laneBlockKernel() {
	begin("laneBlockAVX2", "func(s, dst *byte, count int, kappas, gammas *byte, from, to int) (n, inside int)")
	b := &laneBlock{block: newBlock(avx2, 64), spline: param("s")}
	for k := range 4 {
		b.kappaWeights[k], b.gammaWeights[k] = b.newScratch(), b.newScratch()
	}
	b.basis, b.kappaSquared, b.gamma = b.newScratch(), b.newScratch(), b.newScratch()
	b.ones, b.invKappaSquared, b.otherScale = b.newScratch(), b.newScratch(), b.newScratch()
	for k := range b.results {
		b.results[k] = b.newScratch()
	}
	b.strides = newStrides(b.spline)

	b.findCells(b.spline, "spline_locator", toVector(b.node))
	b.kappaWeightsPass()
	b.gammaWeightsPass()
	b.pass(b.evaluate)
	b.writeResults()
	b.end()
}

// kappaWeightsPass computes the B-spline weights in κ, and the functions of the inputs that later passes need.
func (b *laneBlock) kappaWeightsPass() {
	locator := func(name string) op { return b.broadcast(field(b.spline, "spline_locator+locator_"+name)) }
	shift, invWidthBias := locator("shift"), locator("invWidthBias")
	bases := load(field(b.spline, "spline_gammaBases").Offset(8)) // the slice's length
	octave, exponent := b.broadcast(toVector(plus(bases, -1))), b.broadcast(exponentMask)
	ones, halves, sixths, twoThirdsVector := b.broadcast(one), b.broadcast(half), b.broadcast(sixth), b.broadcast(twoThirds)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		kappaSquared := b.mul(kappa, kappa)
		b.store(b.kappaSquared, kappaSquared)
		b.store(b.invKappaSquared, b.div(ones, kappaSquared))
		b.store(b.ones, ones)
		b.store(b.gamma, gamma)
		j := b.apply(asm.VPSRLVQ, shift, gamma)
		b.store(b.basis, b.apply(asm.VPSLLQ, operand.U8(7), b.bitAnd(j, octave)))
		b.store(b.y, b.mul(b.apply(asm.VPSUBQ, b.bitAnd(gamma, exponent), invWidthBias), b.at(b.y, 0)))

		// kappaBasis is symmetric: x³/6 and 2/3 − x² + x³/2, and the same in 1 − x.
		side := func(x op, outer, inner int) {
			square := b.mul(x, x)
			cube := b.mul(square, x)
			b.store(b.kappaWeights[outer], b.mul(cube, sixths))
			b.store(b.kappaWeights[inner], accumulate(b.sub(twoThirdsVector, square), cube, halves))
		}
		x := b.copy(b.at(b.x, 0))
		side(x, 3, 1)
		side(b.sub(ones, x), 0, 2)
	})
}

// gammaWeightsPass computes the B-spline weights in Γ, as basis.at does.
func (b *laneBlock) gammaWeightsPass() {
	bases := load(field(b.spline, "spline_gammaBases"))
	b.pass(func() {
		for state := range b.width {
			rows := rowsAt(operand.Mem{Base: bases, Index: load(b.at(b.basis, state)), Scale: 1})
			b.store(b.gammaWeights[state], horner(b.broadcast(b.at(b.y, state)), rows))
		}
	})
}

// rowsAt returns the rows of a [4][4]float64, for horner with AVX2.
func rowsAt(m operand.Mem) [4]op {
	return [4]op{m, m.Offset(32), m.Offset(64), avx2.copy(m.Offset(96))}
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

// evaluate sums every lane over each state's stencil. It prefetches for one later state at a time, since
// prefetching for several at once would overflow the processor's cache-miss buffers.
func (b *laneBlock) evaluate() {
	const distance = 4
	for state := range b.width {
		fetched, group := newLabel("fetched"), newLabel("group")
		asm.CMPQ(plus(b.i, state+distance), b.n)
		asm.JGE(fetched)
		b.eachNode(b.stencil(state+distance), func(_, _ int, node operand.Mem) { asm.PREFETCHT0(node) })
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
		asm.VMOVUPD(b.weightedSum(load(first), kappaWeights, gammaWeights), operand.Mem{Base: out})
		asm.ADDQ(operand.U32(4*8*b.size), out)
		asm.ADDQ(operand.U8(32), first)
		asm.CMPQ(first, end)
		asm.JCS(group)
	}
}

// writeResults transposes each group's results, divides them by the weights, and writes them to dst, one lane
// at a time. Long slices tend to have the same alignment, and so the same cache sets: written together, they
// would evict one another.
func (b *laneBlock) writeResults() {
	lane := load(operand.U32(0))
	asm.Label("writeGroup")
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
	asm.Label("writeLane")
	results = b.resultsOf(lane)
	scales := b.scales(lane)
	column := asm.GP64() // dst[lane], where a slice is 24 bytes
	asm.IMUL3Q(operand.U8(24), lane, column)
	asm.ADDQ(paramAddress("dst"), column)
	dst := b.advance(load(operand.Mem{Base: column}))
	b.pass(func() {
		asm.PREFETCHT0(element(dst, b.i).Offset(8 * b.size))
		b.write(dst, b.mul(b.copy(at(0)), element(scales, b.i)))
	})
	asm.INCQ(lane)
	asm.CMPQ(lane, paramAddress("count"))
	asm.JGE(operand.LabelRef("written"))
	asm.TESTQ(operand.U32(3), lane)
	asm.JNE(operand.LabelRef("writeLane"))
	asm.JMP(operand.LabelRef("writeGroup"))
	asm.Label("written")
}

// scales returns the address of an array of 1/weight for a lane. Division is slow, so the arrays for the
// weights 1 and κ² are computed once. Every weight without a term in Γ is one of these two.
func (b *laneBlock) scales(lane reg.Register) reg.Register {
	fa, fb, fc := weightingsAt(b.spline, lane)
	p, ready := asm.GP64(), newLabel("scaled")
	point := func(s scratch) { asm.LEAQ(operand.Mem{Base: b.frame, Disp: int(s)}, p) }
	point(b.ones)
	terms := load(fa)
	asm.ORQ(fb, terms)
	asm.JEQ(ready)
	point(b.invKappaSquared)
	asm.CMPQ(fb, operand.U8(0))
	asm.JEQ(ready)
	point(b.otherScale)
	a, wb, c, ones := b.broadcast(fa), b.broadcast(fb), b.broadcast(fc), b.broadcast(one)
	b.pass(func() {
		b.store(b.otherScale, b.div(ones, weight(a, wb, b.copy(c), b.copy(b.at(b.kappaSquared, 0)), b.copy(b.at(b.gamma, 0)))))
	})
	asm.Label(string(ready))
	return p
}
