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

// weightedSum returns the weighted sum of one group of lanes over the stencil at p.
func (st strides) weightedSum(p reg.Register, kappaWeights, gammaWeights [4]op) (sum op) {
	var row op
	st.eachNode(p, func(i, j int, node operand.Mem) {
		row = avx2.accumulate(row, gammaWeights[j], node)
		if j == 3 {
			sum, row = avx2.accumulate(sum, row, kappaWeights[i]), nil
		}
	})
	return sum
}

// weightingsAt returns the addresses of the given lane in the arrays a, b and c of a spline.
func weightingsAt(spline, lane reg.Register) (a, b, c operand.Mem) {
	at := func(name string) operand.Mem { return field(spline, name).Idx(lane, 8) }
	return at("spline_a"), at("spline_b"), at("spline_c")
}

// allLanesKernel emits the assembly version of allLanesGo.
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
	kappa := s.broadcast(paramAddress("kappa"))
	gamma := s.broadcast(paramAddress("gamma"))
	kappaSquared, ones := s.mul(kappa, kappa), s.broadcast(one)
	first := addressOf(element(load(field(spline, "spline_coef")), load(field(where, "stencil_offset"))))
	lane := load(operand.U32(0))

	asm.Label("group")
	sum := st.weightedSum(addressOf(element(first, lane)), kappaWeights, gammaWeights)
	a, b, c := weightingsAt(spline, lane)
	asm.VMOVUPD(s.mul(sum, s.div(ones, weight(a, b, s.copy(c), kappaSquared, gamma))), element(dst, lane))
	asm.ADDQ(operand.U8(4), lane)
	asm.CMPQ(lane, field(spline, "spline_lanes"))
	asm.JLT(operand.LabelRef("group"))
	asm.VZEROUPPER()
	asm.RET()
}
