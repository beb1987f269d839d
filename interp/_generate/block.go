package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A block emits the code that all batch kernels share. A kernel makes several passes over a block of states.
// The first pass finds their cells, and a later pass prefetches the coefficients of some states while it
// evaluates earlier states. Intermediate results are kept in arrays on the stack. Short loops let the processor
// overlap many iterations, and short calls never delay the garbage collector.
//
// A state's inputs are always read before its results are written, so a result may
// replace an input.
type block struct {
	isa
	size int // the most states in a block

	frame reg.Register // the stack frame, aligned to a cache line
	used  int          // bytes of the frame in use

	n, i           reg.GPVirtual // the number of states, and the index of the first in the current vector
	mask           op            // which elements of that vector hold states, or nil if all do
	kappas, gammas reg.Register
	inside         reg.Register // the count of states in the domain

	offset scratch // where a state's coefficients begin, in bytes
	x, y   scratch // its position in the cell, as from locator.find; x is NaN outside
}

// A scratch is an array in the frame with one element for each state.
type scratch int

// newBlock begins a kernel, whose inputs are the arguments kappas and secondInput.
func newBlock(set isa, size int, secondInput string) *block {
	b := &block{isa: set, size: size, n: load(paramAddress("to"))}
	asm.SUBQ(paramAddress("from"), b.n)
	most := load(operand.U32(size))
	asm.CMPQ(b.n, most)
	asm.CMOVQGT(most, b.n)
	asm.Store(b.n, asm.Return("n"))
	b.inside = load(operand.U32(0))

	b.frame = addressOf(operand.NewStackAddr(63))
	asm.ANDQ(operand.I8(-64), b.frame)
	b.kappas, b.gammas = b.advance(param("kappas")), b.advance(param(secondInput))
	b.offset = b.newScratch()
	return b
}

// end returns the count of states in the domain.
func (b *block) end() {
	asm.Store(b.inside, asm.Return("inside"))
	b.finish()
}

// finish emits the function's return, and sets the size of its stack frame.
func (b *block) finish() {
	asm.VZEROUPPER()
	asm.RET()
	asm.AllocLocal(b.used + 64)
}

// advance moves a pointer from the start of a caller's array to the first state of this block.
func (b *block) advance(p reg.Register) reg.Register {
	asm.LEAQ(element(p, param("from")), p)
	return p
}

func (b *block) newScratch() scratch {
	b.used += 8 * b.size
	return scratch(b.used - 8*b.size)
}

// at returns the address of a state's element of s. States are counted from the start of the current vector.
func (b *block) at(s scratch, state int) operand.Mem {
	return element(b.frame, b.i).Offset(int(s) + 8*state)
}

func (b *block) store(s scratch, v op) { asm.VMOVUPD(v, b.at(s, 0)) }

// read returns the current vector of a caller's array, with zeros past its end.
func (b *block) read(array reg.Register) vector { return b.loadMasked(element(array, b.i), b.mask) }

// write stores the current vector of a caller's array.
func (b *block) write(array reg.Register, v op) { b.storeMasked(v, b.mask, element(array, b.i)) }

// pass emits body twice: in a loop over whole vectors, and then masked, for the remaining states.
func (b *block) pass(body func()) {
	whole, part, done := newLabel("whole"), newLabel("part"), newLabel("done")
	b.i, b.mask = load(operand.U32(0)), nil
	lastWhole := plus(b.n, -b.width)
	asm.CMPQ(b.i, lastWhole)
	asm.JGT(part)
	asm.Label(string(whole))
	body()
	asm.ADDQ(operand.U8(b.width), b.i)
	asm.CMPQ(b.i, lastWhole)
	asm.JLE(whole)

	asm.Label(string(part))
	left := load(b.n)
	asm.SUBQ(b.i, left)
	asm.JEQ(done)
	b.mask = b.tailMask(left)
	body()
	asm.Label(string(done))
}

// prefetchNextInputs prefetches the current vector's place in the next block.
func (b *block) prefetchNextInputs() {
	for _, input := range []reg.Register{b.kappas, b.gammas} {
		asm.PREFETCHT0(element(input, b.i).Offset(8 * b.size))
	}
}

// prefetchingPass is like pass, but also prefetches the vector that is distance states ahead of body.
func (b *block) prefetchingPass(distance int, prefetch func(state int), body func()) {
	vectorAt := func(first int, past operand.LabelRef) {
		asm.CMPQ(plus(b.i, first), b.n)
		asm.JGE(past)
		for state := range b.width {
			prefetch(first + state)
		}
	}
	prime, primed := newLabel("prime"), newLabel("primed")
	b.i = load(operand.U32(0))
	asm.Label(string(prime))
	vectorAt(0, primed)
	asm.ADDQ(operand.U8(b.width), b.i)
	asm.CMPQ(b.i, operand.U8(distance))
	asm.JLT(prime)
	asm.Label(string(primed))

	b.pass(func() {
		if b.mask == nil {
			fetched := newLabel("fetched")
			vectorAt(distance, fetched)
			asm.Label(string(fetched))
		}
		body()
	})
}

// weight returns a·κ² + b·Γ + c, as weighting.weight does. It overwrites c.
func weight(a, b, c, kappaSquared, gamma op) op {
	asm.VFMADD231PD(b, gamma, c)
	asm.VFMADD231PD(a, kappaSquared, c)
	return c
}
