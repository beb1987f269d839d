package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set. Its methods emit one vector operation each, into
// a new register unless they say otherwise.
type isa struct {
	name  string
	width int // float64s in a vector
}

var (
	avx2   = isa{"AVX2", 4}
	avx512 = isa{"AVX512", 8}
)

type (
	op     = operand.Op
	vector = reg.VecVirtual
)

func (s isa) vec() vector {
	if s == avx512 {
		return asm.ZMM()
	}
	if s == pair {
		return asm.XMM()
	}
	return asm.YMM()
}

// apply emits instruction with the given sources, in the Go assembler's order.
func (s isa) apply(instruction func(...op), sources ...op) vector {
	v := s.vec()
	instruction(append(sources, v)...)
	return v
}

func (s isa) copy(a op) vector      { return s.apply(asm.VMOVUPD, a) }
func (s isa) broadcast(m op) vector { return s.apply(asm.VBROADCASTSD, m) }
func (s isa) sub(a, b op) vector    { return s.apply(asm.VSUBPD, b, a) }
func (s isa) add(a, b op) vector    { return s.apply(asm.VADDPD, b, a) }
func (s isa) mul(a, b op) vector    { return s.apply(asm.VMULPD, b, a) }
func (s isa) div(a, b op) vector    { return s.apply(asm.VDIVPD, b, a) }
func (s isa) bitAnd(a, b op) vector { return s.apply(asm.VANDPD, b, a) }
func (s isa) bitOr(a, b op) vector  { return s.apply(asm.VORPD, b, a) }
func (s isa) abs(a op) vector       { return s.bitAnd(s.broadcast(word(math.MaxInt64)), a) }

// towardZero is the rounding mode that truncates.
const towardZero = operand.U8(0x0b)

func (s isa) truncate(a op) vector {
	v := s.vec()
	if s == avx512 {
		asm.VRNDSCALEPD(towardZero, a, v)
	} else {
		asm.VROUNDPD(towardZero, a, v)
	}
	return v
}

// accumulate adds a·b to sum, and returns the result. A nil sum counts as zero.
func (s isa) accumulate(sum, a, b op) op {
	if sum == nil {
		return s.mul(a, b)
	}
	asm.VFMADD231PD(b, a, sum)
	return sum
}

// horner returns the polynomial in x with the given coefficients, lowest power first. It overwrites c[3], which
// must be a register.
func horner(x op, c [4]op) op {
	for p := 2; p >= 0; p-- {
		asm.VFMADD213PD(c[p], x, c[3])
	}
	return c[3]
}

// estrin is horner by Estrin's scheme. It overwrites c[0] and c[2], which must be registers.
func (s isa) estrin(x op, c [4]op) op {
	return s.accumulate(s.accumulate(c[0], x, c[1]), s.accumulate(c[2], x, c[3]), s.mul(x, x))
}

// hornerSlope is horner with the derivative too. It overwrites all of c.
func (s isa) hornerSlope(x op, c [4]op) (value, slope op) {
	s.accumulate(c[1], s.accumulate(c[2], c[3], x), x)
	asm.VFMADD213PD(c[2], x, c[3])
	asm.VFMADD213PD(c[1], x, c[3])
	return s.accumulate(c[0], c[1], x), c[3]
}

// transpose takes four 256-bit vectors that each hold four numbers of a state, and returns four vectors that each
// hold one of the numbers for all the states.
func (s isa) transpose(in [4]op) (out [4]op) {
	for odd, unpack := range []func(...op){asm.VUNPCKLPD, asm.VUNPCKHPD} {
		a, b := s.apply(unpack, in[1], in[0]), s.apply(unpack, in[3], in[2])
		low, high := s.vec(), s.vec()
		asm.VINSERTF128(operand.U8(1), b.AsX(), a, low)
		asm.VPERM2F128(operand.U8(0x31), b, a, high)
		out[odd], out[odd+2] = low, high
	}
	return out
}

// Predicates of VCMPPD. Only unordered and notGreater are true for NaN.
const (
	unordered      = operand.U8(0x03)
	less           = operand.U8(0x11)
	notGreater     = operand.U8(0x1a)
	lessOrEqual    = operand.U8(0x12)
	greaterOrEqual = operand.U8(0x1d)
)

// Only 256-bit code compares, so a mask is a vector, except for the mask of an AVX-512 pass's last states.

// compare returns the mask of the elements where "a predicate b" holds, ANDed with within unless that is nil.
func (s isa) compare(within, a, predicate, b op) op {
	mask := s.apply(asm.VCMPPD, predicate, b, a)
	if within == nil {
		return mask
	}
	return s.bitAnd(mask, within)
}

// between is compare for least ≤ a ≤ greatest.
func (s isa) between(within, a, least, greatest op) op {
	return s.compare(s.compare(within, a, greaterOrEqual, least), a, lessOrEqual, greatest)
}

// anySet returns a register that is zero unless some element of a 256-bit mask is set.
func anySet(mask op) reg.GPVirtual {
	bits := asm.GP64()
	asm.VMOVMSKPS(mask, bits.As32())
	return bits
}

// overwrite copies a into v where the mask is set, and returns v.
func (s isa) overwrite(v, mask, a op) op {
	asm.VBLENDVPD(mask, a, v, v)
	return v
}

// count returns how many elements the mask has set.
func (s isa) count(mask op) reg.GPVirtual {
	n := asm.GP64()
	asm.VMOVMSKPD(mask, n.As32())
	asm.POPCNTL(n.As32(), n.As32())
	return n
}

// tailMask returns the mask of the first n elements, for 0 < n < width.
func (s isa) tailMask(n reg.Register) op {
	if s == avx512 {
		bits, k := asm.GP64(), asm.K()
		asm.XORL(bits.As32(), bits.As32())
		asm.BTSQ(n, bits)
		asm.DECQ(bits)
		asm.KMOVB(bits.As32(), k)
		return k
	}
	return s.apply(asm.VPCMPGTQ, indices, s.broadcast(toVector(n)))
}

// toVector moves an integer into a vector register, from which broadcast can read it.
func toVector(r reg.Register) vector {
	x := asm.XMM()
	asm.VMOVQ(r, x)
	return x
}

// loadMasked reads only the elements that the mask has set; the rest are zero. A nil mask sets all.
func (s isa) loadMasked(m, mask op) vector {
	if mask == nil {
		return s.copy(m)
	}
	v := s.vec()
	if s == avx512 {
		asm.VMOVUPD_Z(m, mask, v)
	} else {
		asm.VMASKMOVPD(m, mask, v)
	}
	return v
}

// storeMasked writes only the elements of a 256-bit v that the mask has set. A nil mask sets all.
func (s isa) storeMasked(v, mask, m op) {
	if mask == nil {
		asm.VMOVUPD(v, m)
	} else {
		asm.VMASKMOVPD(v, mask, m)
	}
}

// data declares read-only 64-bit words.
func data(name string, words ...uint64) operand.Mem {
	m := asm.StaticGlobal(name)
	asm.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, word := range words {
		asm.AppendDatum(operand.U64(word))
	}
	return m
}

var declared = map[uint64]operand.Mem{}

// word returns the address of a read-only 64-bit word.
func word(bits uint64) operand.Mem {
	if _, ok := declared[bits]; !ok {
		declared[bits] = data(fmt.Sprintf("word%x", bits), bits)
	}
	return declared[bits]
}

func float(v float64) operand.Mem { return word(math.Float64bits(v)) }

var (
	three         = float(3)
	leastWords    = word(0x8000_0000_8000_0000) // as pairs of signed 32-bit integers
	greatestWords = word(0x7fff_ffff_7fff_ffff)
	indices       = data("indices", 0, 1, 2, 3)
	one           = data("one", math.Float64bits(1))
	half          = data("half", math.Float64bits(0.5))
	sixth         = data("sixth", math.Float64bits(1.0/6))
	twoThirds     = data("twoThirds", math.Float64bits(2.0/3))
	notANumber    = data("notANumber", math.Float64bits(math.NaN()))
	infinity      = data("infinity", math.Float64bits(math.Inf(1)))
	minusInfinity = data("minusInfinity", math.Float64bits(math.Inf(-1)))
	exponentMask  = data("exponentMask", 0x7ff<<52)
)
