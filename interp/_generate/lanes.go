package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strides holds the distances between the coefficients of a spline, in bytes.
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

// eachNode visits the 4 × 4 nodes of the stencil that begins at p. It overwrites p.
func (st strides) eachNode(p reg.Register, visit func(i, j int, node operand.Mem)) {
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

// weightedSum returns the weighted sum of one group of lanes over the stencil at p. It sums along κ first, since those
// weights are ready sooner.
func (st strides) weightedSum(p reg.Register, kappaWeights, gammaWeights [4]op) op {
	var columns [4]op
	st.eachNode(p, func(i, j int, node operand.Mem) { columns[j] = avx2.accumulate(columns[j], kappaWeights[i], node) })
	two := func(j int) op {
		return avx2.accumulate(avx2.mul(columns[j], gammaWeights[j]), columns[j+1], gammaWeights[j+1])
	}
	return avx2.add(two(0), two(2))
}

// weightingsAt returns the addresses of the given lane in the arrays a, b and c of a spline.
func weightingsAt(spline, lane reg.Register) (a, b, c operand.Mem) {
	at := func(name string) operand.Mem { return field(spline, name).Idx(lane, 8) }
	return at("spline_a"), at("spline_b"), at("spline_c")
}

// basisAt is basis.at, times a sixth. It returns each weight broadcast to a vector.
func basisAt(basis reg.Register, x op) (weights [4]op) {
	power := func(p int) op { return operand.Mem{Base: basis, Disp: 32 * p} }
	sum := avx2.mul(avx2.estrin(x, [4]op{avx2.copy(power(0)), power(1), avx2.copy(power(2)), power(3)}), avx2.broadcast(sixth))
	for k := range weights {
		weights[k] = avx2.apply(asm.VPERMPD, operand.U8(0x55*k), sum)
	}
	return weights
}

// allLanesKernel emits the assembly version of allLanesGo.
func allLanesKernel() {
	begin("allLanesAVX2", "func(s, dst *byte, kappa, gamma float64)")
	s, spline, dst := avx2, param("s"), param("dst")
	locator := func(name string) operand.Mem { return field(spline, "spline_locator+locator_"+name) }
	kappa, gamma := s.broadcast(paramAddress("kappa")), s.broadcast(paramAddress("gamma"))
	scaled, node, j := s.mul(kappa, s.broadcast(locator("cellsPerKappa"))), asm.GP64(), load(paramAddress("gamma"))
	asm.VCVTTSD2SIQ(scaled.AsX(), node)
	asm.MOVQ(locator("shift"), reg.RCX)
	asm.SHRQ(reg.CL, j)
	asm.IMULQ(locator("kappaStride"), node)
	asm.SUBQ(locator("firstCell"), node)
	asm.ADDQ(j, node)
	st := newStrides(spline)
	asm.IMULQ(st.node, node)
	first := addressOf(operand.Mem{Base: load(field(spline, "spline_coef")), Index: node, Scale: 1})

	asm.ANDQ(plus(load(field(spline, "spline_gammaBases").Offset(8)), -1), j)
	asm.SHLQ(operand.U8(7), j) // the size of a basis
	asm.ADDQ(field(spline, "spline_gammaBases"), j)
	cellsPerGamma := s.apply(asm.VPSUBQ, s.bitAnd(gamma, s.broadcast(exponentMask)), s.broadcast(locator("invWidthBias")))
	var kappaWeights [4]op
	s.kappaWeights(s.newWeightConstants(), s.sub(scaled, s.truncate(scaled)), func(node int, w op) { kappaWeights[node] = w })
	gammaWeights := basisAt(j, s.mul(s.sub(gamma, s.bitAnd(gamma, s.broadcast(locator("edgeMask")))), cellsPerGamma))
	kappaSquared := s.mul(kappa, kappa)
	lane := load(operand.U32(0))

	asm.Label("group")
	sum := st.weightedSum(addressOf(element(first, lane)), kappaWeights, gammaWeights)
	a, b, c := weightingsAt(spline, lane)
	values := s.mul(sum, s.div(s.broadcast(one), weight(a, b, s.copy(c), kappaSquared, gamma)))
	for k, half := range []op{values.AsX(), upperHalf(values)} {
		quantity := field(spline, "spline_quantities").Idx(lane, 8).Offset(16 * k)
		asm.VMOVLPD(half, element(dst, load(quantity)))
		asm.VMOVHPD(half, element(dst, load(quantity.Offset(8))))
	}
	asm.ADDQ(operand.U8(4), lane)
	asm.CMPQ(lane, field(spline, "spline_lanes"))
	asm.JLT(operand.LabelRef("group"))
	asm.VZEROUPPER()
	asm.RET()
}
