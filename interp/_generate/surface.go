package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A surfaceBatch evaluates the polynomials of a Surface. Gathers are slow on
// many processors, so it loads each state's rows whole, sums them over the powers
// of x, and transposes what is left to finish in y across states.
type surfaceBatch struct {
	*batch
	surface, cells reg.Register
	a, b, c        op // the form
	one, nan       op
	scale          ring // 1/weight, or NaN outside the domain
	upperHalf      op   // a mask, for AVX-512
}

var cellBytes = data("cellBytes", 128)

func newSurfaceBatch(set isa) *surfaceBatch {
	surface := param("s")
	s := &surfaceBatch{batch: newBatch(set, 32, surface, "Surface_locator"), surface: surface}
	s.cells = load(field(surface, "Surface_cells"))
	s.a = s.constant(field(surface, "Surface_form+form_a"))
	s.b = s.constant(field(surface, "Surface_form+form_b"))
	s.c = s.constant(field(surface, "Surface_form+form_c"))
	s.one, s.nan = s.broadcast(one), s.broadcast(notANumber)
	s.scale = s.newRing()
	if set == avx512 {
		bits := asm.GP32()
		s.upperHalf = asm.K()
		asm.MOVL(operand.U32(0xf0), bits)
		asm.KMOVB(bits, s.upperHalf)
	}
	return s
}

// cell addresses the polynomial of one state of the running stage.
func (s *surfaceBatch) cell(state int) operand.Mem {
	return operand.Mem{Base: s.cells, Index: load(s.at(s.offset, state)), Scale: 1}
}

// locate completes the first stage, and returns the scale.
func (s *surfaceBatch) locate(kappa, gamma, inside op) op {
	w := weight(s.a, s.b, s.copy(s.c), s.mul(kappa, kappa), gamma)
	scale := s.div(s.choose(inside, s.one, s.nan), w)
	s.put(s.scale, scale)
	for state := range s.width {
		cell := s.cell(state)
		asm.PREFETCHT0(cell)
		asm.PREFETCHT0(cell.Offset(64))
	}
	return scale
}

// rows returns x and the rows of coefficients for input k of the transpose.
func (s *surfaceBatch) rows(k int) (x op, rows [4]op) {
	states := s.states(k)
	x = s.broadcast(s.at(s.x, states[0]))
	first := s.cell(states[0])
	if s.isa == avx2 {
		return x, [4]op{first, first.Offset(32), first.Offset(64), s.copy(first.Offset(96))}
	}
	asm.VBROADCASTSD(s.at(s.x, states[1]), s.upperHalf, x)
	second := s.cell(states[1])
	for p := range rows {
		rows[p] = s.apply(asm.VINSERTF64X4, operand.U8(1), second.Offset(32*p), s.apply(asm.VBROADCASTF64X4, first.Offset(32*p)))
	}
	return x, rows
}

// valueKernel is Surface.At.
func valueKernel(set isa) {
	begin("value"+set.name, "func(s, dst, kappas, gammas *byte, from, to int) (missed int)")
	s := newSurfaceBatch(set)
	dst := param("dst")
	s.run(s.constant(cellBytes), func(kappa, gamma, inside op) { s.locate(kappa, gamma, inside) }, func() {
		var sums [4]op
		for k := range sums {
			sums[k] = s.horner(s.rows(k))
		}
		p := s.horner(s.copy(s.at(s.y, 0)), s.transpose(sums))
		s.write(result{s.mul(p, s.at(s.scale, 0)), dst})
	})
}

// gradKernel is Surface.Grad.
func gradKernel(set isa) {
	begin("grad"+set.name, "func(s, dst, dKappa, dGamma, kappas, gammas *byte, from, to int) (missed int)")
	s := newSurfaceBatch(set)
	dst, dKappa, dGamma := param("dst"), param("dKappa"), param("dGamma")
	perWidth := s.constant(field(s.surface, "Surface_locator+locator_perWidth"))
	exponent, tiny, huge := s.constant(exponentMask), s.constant(tinyKappa), s.constant(maxFloat)
	logKappa, logGamma, perGamma := s.newRing(), s.newRing(), s.newRing()

	s.run(s.constant(cellBytes), func(kappa, gamma, inside op) {
		r := s.apply(asm.VMINPD, huge, s.locate(kappa, gamma, inside))
		ak := s.mul(s.apply(asm.VMAXPD, tiny, kappa), s.a)
		s.put(logKappa, s.mul(s.apply(asm.VADDPD, ak, ak), r))
		s.put(logGamma, s.mul(r, s.b))
		s.put(perGamma, s.apply(asm.VPSUBQ, s.bitAnd(gamma, exponent), s.register(perWidth)))
	}, func() {
		var sums, slopes [4]op
		for k := range sums {
			sums[k], slopes[k] = s.hornerSlope(s.rows(k))
		}
		y := s.copy(s.at(s.y, 0))
		p, py := s.hornerSlope(y, s.transpose(sums))
		px := s.horner(y, s.transpose(slopes))

		scale := s.copy(s.at(s.scale, 0))
		derivative := func(slope, perCell op, log ring) op {
			d := s.mul(slope, perCell)
			asm.VFNMADD231PD(s.at(log, 0), p, d)
			return s.mul(d, scale)
		}
		s.write(
			result{s.mul(p, scale), dst},
			result{derivative(px, s.locator["perKappa"], logKappa), dKappa},
			result{derivative(py, s.at(perGamma, 0), logGamma), dGamma})
	})
}
