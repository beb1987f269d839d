package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A surfaceBlock evaluates the polynomials of a Surface. Gather instructions are slow on many processors, so it
// loads each state's rows whole and sums them over the powers of x. That leaves a cubic in y for each state. It
// transposes their coefficients, and evaluates the cubics of a whole vector of states at once.
type surfaceBlock struct {
	*block
	surface, cells reg.Register
	upperHalf      op // for AVX-512, the mask of elements 4 to 7
}

var cellBytes = data("cellBytes", 128)

// newSurfaceBlock emits the first pass.
func newSurfaceBlock(set isa) *surfaceBlock {
	s := &surfaceBlock{block: newBlock(set, 256), surface: param("s")}
	s.findCells(s.surface, "Surface_locator", cellBytes)
	s.cells = load(field(s.surface, "Surface_cells"))
	if set == avx512 {
		bits := asm.GP32()
		s.upperHalf = asm.K()
		asm.MOVL(operand.U32(0xf0), bits)
		asm.KMOVB(bits, s.upperHalf)
	}
	return s
}

// evaluate emits the second pass and ends the function.
func (s *surfaceBlock) evaluate(body func()) {
	s.prefetchingPass(4*s.width, func(state int) {
		cell := s.cell(state)
		asm.PREFETCHT0(cell)
		asm.PREFETCHT0(cell.Offset(64))
	}, body)
	s.end()
}

// cell returns the address of a state's polynomial.
func (s *surfaceBlock) cell(state int) operand.Mem {
	return operand.Mem{Base: s.cells, Index: load(s.at(s.offset, state)), Scale: 1}
}

// A weighting holds the constants that scale needs, each broadcast to a vector.
type weighting struct{ a, b, c, one op }

func (s *surfaceBlock) weighting() weighting {
	constant := func(name string) op { return s.broadcast(field(s.surface, "Surface_weighting+weighting_"+name)) }
	return weighting{constant("a"), constant("b"), constant("c"), s.broadcast(one)}
}

// scale returns 1/weight for the current vector.
func (s *surfaceBlock) scale(w weighting, kappa op) op {
	return s.div(w.one, weight(w.a, w.b, s.copy(w.c), s.mul(kappa, kappa), s.read(s.gammas)))
}

// rows returns x and the rows of coefficients for input k of the transpose.
func (s *surfaceBlock) rows(k int) (x op, rows [4]op) {
	states := s.states(k)
	x = s.broadcast(s.at(s.x, states[0]))
	first := s.cell(states[0])
	if s.isa == avx2 {
		return x, rowsAt(first)
	}
	asm.VBROADCASTSD(s.at(s.x, states[1]), s.upperHalf, x)
	second := s.cell(states[1])
	for p := range rows {
		rows[p] = s.apply(asm.VINSERTF64X4, operand.U8(1), second.Offset(32*p), s.apply(asm.VBROADCASTF64X4, first.Offset(32*p)))
	}
	return x, rows
}

// rowsAt returns the rows of a [4][4]float64, for horner with AVX2.
func rowsAt(m operand.Mem) [4]op {
	return [4]op{m, m.Offset(32), m.Offset(64), avx2.copy(m.Offset(96))}
}

// valueBlockKernel emits the assembly version of valueBatchGo.
func valueBlockKernel(set isa) {
	begin("valueBlock"+set.name, "func(s, dst, kappas, gammas *byte, from, to int) (n, inside int)")
	s := newSurfaceBlock(set)
	dst, w := s.advance(param("dst")), s.weighting()
	s.evaluate(func() {
		scale := s.scale(w, s.read(s.kappas))
		var sums [4]op
		for k := range sums {
			sums[k] = horner(s.rows(k))
		}
		v := s.mul(horner(s.copy(s.at(s.y, 0)), s.transpose(sums)), scale)
		s.countInside(v)
		s.write(dst, v)
	})
}

// gradBlockKernel emits the assembly version of gradBatchGo.
func gradBlockKernel(set isa) {
	begin("gradBlock"+set.name, "func(s, dst, dKappa, dGamma, kappas, gammas *byte, from, to int) (n, inside int)")
	s := newSurfaceBlock(set)
	dst, dKappa, dGamma := s.advance(param("dst")), s.advance(param("dKappa")), s.advance(param("dGamma"))
	s.evaluate(func() {
		var sums, slopes [4]op
		for k := range sums {
			sums[k], slopes[k] = s.hornerSlope(s.rows(k))
		}
		p, py := s.hornerSlope(s.copy(s.at(s.y, 0)), s.transpose(sums))
		px := horner(s.copy(s.at(s.y, 0)), s.transpose(slopes))
		px = s.mul(px, s.broadcast(field(s.surface, "Surface_locator+locator_cellsPerKappa")))

		kappa, w := s.read(s.kappas), s.weighting() // loaded late, when registers are free
		scale := s.scale(w, kappa)
		v, half := s.mul(p, scale), s.mul(kappa, w.a)
		asm.VFNMADD231PD(s.apply(asm.VADDPD, half, half), v, px)
		asm.VFNMADD231PD(w.b, v, py)
		diverges := s.compare(nil, v, greaterOrEqual, s.broadcast(infinity))
		s.countInside(v)
		s.write(dst, v)
		s.write(dKappa, s.overwrite(s.mul(px, scale), diverges, s.broadcast(minusInfinity)))
		s.write(dGamma, s.overwrite(s.mul(py, scale), diverges, v))
	})
}
