package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strides steps through the coefficients of a spline, in bytes.
type strides struct {
	node, threeNodes, row reg.GPVirtual
}

func newStrides(spline reg.Register) strides {
	st := strides{load(field(spline, "spline_lanes")), asm.GP64(), load(field(spline, "spline_rowLen"))}
	asm.SHLQ(operand.U8(3), st.node)
	asm.SHLQ(operand.U8(3), st.row)
	asm.LEAQ(operand.Mem{Base: st.node, Index: st.node, Scale: 2}, st.threeNodes)
	return st
}

// each visits the 4 × 4 nodes of the stencil that begins at p, which it overwrites.
func (st strides) each(p reg.Register, visit func(i, j int, node operand.Mem)) {
	for i := range 4 {
		if i > 0 {
			asm.ADDQ(st.row, p)
		}
		visit(i, 0, operand.Mem{Base: p})
		visit(i, 1, operand.Mem{Base: p, Index: st.node, Scale: 1})
		visit(i, 2, operand.Mem{Base: p, Index: st.node, Scale: 2})
		visit(i, 3, operand.Mem{Base: p, Index: st.threeNodes, Scale: 1})
	}
}

// blend returns the weighted sum of one group of lanes over the stencil at p.
func (st strides) blend(p reg.Register, kappaWeight func(i int) op, gammaWeights [4]op) (sum op) {
	var row op
	st.each(p, func(i, j int, node operand.Mem) {
		row = accumulate(row, gammaWeights[j], node)
		if j == 3 {
			sum, row = accumulate(sum, row, kappaWeight(i)), nil
		}
	})
	return sum
}

// accumulate adds a·b to sum, which is nil for zero.
func accumulate(sum, a, b op) op {
	if sum == nil {
		return avx2.mul(a, b)
	}
	asm.VFMADD231PD(b, a, sum)
	return sum
}

// formsAt addresses the arrays a, b and c of a spline from the given lane.
func formsAt(spline, lane reg.Register) (a, b, c operand.Mem) {
	at := func(name string) operand.Mem { return field(spline, name).Idx(lane, 8) }
	return at("spline_a"), at("spline_b"), at("spline_c")
}

// allLanesKernel is allLanesGo.
func allLanesKernel() {
	begin("allLanesAVX2", "func(s, dst, where *byte, kappa, gamma float64)")
	s := avx2
	spline, dst, where := param("s"), param("dst"), param("where")
	st := newStrides(spline)
	var kappaWeights, gammaWeights [4]op
	for k := range 4 {
		kappaWeights[k] = s.broadcast(field(where, "stencil_kappa").Offset(8 * k))
		gammaWeights[k] = s.broadcast(field(where, "stencil_gamma").Offset(8 * k))
	}
	kappa := s.broadcast(asm.Load(asm.Param("kappa"), asm.XMM()))
	gamma := s.broadcast(asm.Load(asm.Param("gamma"), asm.XMM()))
	kappaSquared, ones := s.mul(kappa, kappa), s.broadcast(one)
	first := asm.GP64()
	asm.LEAQ(element(load(field(spline, "spline_coef")), load(field(where, "stencil_offset"))), first)
	lane := load(operand.U32(0))

	asm.Label("group")
	p := asm.GP64()
	asm.LEAQ(element(first, lane), p)
	sum := st.blend(p, func(i int) op { return kappaWeights[i] }, gammaWeights)
	a, b, c := formsAt(spline, lane)
	asm.VMOVUPD(s.mul(sum, s.div(ones, weight(a, b, s.copy(c), kappaSquared, gamma))), element(dst, lane))
	asm.ADDQ(operand.U8(4), lane)
	asm.CMPQ(lane, field(spline, "spline_lanes"))
	asm.JLT(operand.LabelRef("group"))
	asm.VZEROUPPER()
	asm.RET()
}

// A laneBatch evaluates the lanes of a spline at many states.
type laneBatch struct {
	*batch
	spline reg.Register
	strides

	one, nan, half, sixth, twoThirds, firstGamma, octaveMask op

	kappaWeights        [4]ring // by weight, each a vector of states
	gammaWeights        [4]ring // by state, each a vector of weights
	basis               ring    // byte offset into gammaBases
	kappaSquared, gamma ring
	valid               ring // 1, or NaN outside the domain
}

// lanesKernel is laneBatchGo.
func lanesKernel() {
	begin("lanesAVX2", "func(s, dst *byte, count int, kappas, gammas *byte, from, to int) (missed int)")
	spline := param("s")
	b := &laneBatch{batch: newBatch(avx2, 8, spline, "spline_locator"), spline: spline, strides: newStrides(spline)}
	b.one, b.nan = b.constant(one), b.constant(notANumber)
	b.half, b.sixth, b.twoThirds = b.constant(half), b.constant(sixth), b.constant(twoThirds)
	b.firstGamma = b.constant(field(spline, "spline_locator+locator_firstGamma"))
	bases := load(field(spline, "spline_gammaBases").Offset(8)) // the slice's length
	asm.DECQ(bases)
	b.octaveMask = b.integer(bases)
	for k := range b.kappaWeights {
		b.kappaWeights[k], b.gammaWeights[k] = b.newRing(), b.newRing()
	}
	b.basis, b.kappaSquared, b.gamma, b.valid = b.newRing(), b.newRing(), b.newRing(), b.newRing()
	b.run(b.integer(b.node), b.locate, b.evaluate)
}

// integer makes a constant of r.
func (b *laneBatch) integer(r reg.Register) op {
	x := asm.XMM()
	asm.VMOVQ(r, x)
	return b.constant(x)
}

// locate is the rest of spline.locate.
func (b *laneBatch) locate(kappa, gamma, inside op) {
	b.put(b.kappaSquared, b.mul(kappa, kappa))
	b.put(b.gamma, gamma)
	b.put(b.valid, b.choose(inside, b.one, b.copy(b.nan)))
	j := b.apply(asm.VPSUBQ, b.firstGamma, b.apply(asm.VPSRLVQ, b.locator["shift"], gamma))
	b.put(b.basis, b.apply(asm.VPSLLQ, operand.U8(7), b.bitAnd(j, b.octaveMask)))

	// kappaBasis is symmetric: x³/6 and 2/3 − x² + x³/2, and the same in 1 − x.
	x := b.copy(b.at(b.x, 0))
	for _, side := range []struct {
		x            op
		outer, inner int
	}{{x, 3, 1}, {b.sub(b.copy(b.one), x), 0, 2}} {
		square := b.mul(side.x, side.x)
		cube := b.mul(square, side.x)
		b.put(b.kappaWeights[side.outer], b.mul(cube, b.sixth))
		b.put(b.kappaWeights[side.inner], accumulate(b.sub(b.copy(b.twoThirds), square), cube, b.half))
	}

	for state := range b.width {
		p := load(b.at(b.basis, state))
		asm.ADDQ(field(b.spline, "spline_gammaBases"), p)
		row := operand.Mem{Base: p}
		rows := [4]op{row, row.Offset(32), row.Offset(64), b.copy(row.Offset(96))}
		b.put(b.gammaWeights[state], b.horner(b.broadcast(b.at(b.y, state)), rows))
	}
}

// stencil returns the address of a state's first coefficient in the given lane.
func (b *laneBatch) stencil(state int, lane reg.Register) reg.Register {
	p := load(b.at(b.offset, state))
	asm.ADDQ(field(b.spline, "spline_coef"), p)
	asm.LEAQ(element(p, lane), p)
	return p
}

// evaluate takes a group of lanes at a time, and transposes it to write each lane
// as a vector of states.
func (b *laneBatch) evaluate() {
	lane := load(operand.U32(0))
	asm.Label("group")
	var sums [4]op
	for state := range sums {
		var gammaWeights [4]op
		for j := range gammaWeights {
			gammaWeights[j] = b.broadcast(b.at(b.gammaWeights[state], j))
		}
		kappaWeight := func(i int) op { return b.broadcast(b.at(b.kappaWeights[i], state)) }
		sums[state] = b.blend(b.stencil(state, lane), kappaWeight, gammaWeights)
	}
	kappaSquared, gamma, valid := b.copy(b.at(b.kappaSquared, 0)), b.copy(b.at(b.gamma, 0)), b.copy(b.at(b.valid, 0))
	count := paramAddress("count")
	for _, sum := range b.transpose(sums) {
		fa, fb, fc := formsAt(b.spline, lane)
		w := weight(b.broadcast(fa), b.broadcast(fb), b.broadcast(fc), kappaSquared, gamma)
		column := asm.GP64() // dst[lane], where a slice is 24 bytes
		asm.IMUL3Q(operand.U8(24), lane, column)
		asm.ADDQ(paramAddress("dst"), column)
		asm.MOVQ(operand.Mem{Base: column}, column)
		b.write(result{b.mul(sum, b.div(valid, w)), column})
		asm.INCQ(lane)
		asm.CMPQ(lane, count)
		asm.JGE(operand.LabelRef("evaluated"))
	}
	asm.JMP(operand.LabelRef("group"))
	asm.Label("evaluated")
}
