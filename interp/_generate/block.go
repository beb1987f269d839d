package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A block is what the batch kernels share. A kernel makes passes over a block of
// states: the first finds their cells, and a later one prefetches the coefficients of
// some states while it evaluates earlier ones. Between passes the numbers wait in
// arrays on the stack. Short loops let the processor overlap many iterations, and
// short calls never hold up the garbage collector.
//
// A state's inputs are always read before its results are written, so a result may
// replace an input.
type block struct {
	isa
	size int // the most states in a block

	frame reg.Register // the stack frame, aligned to a cache line
	used  int          // bytes of it

	n, i           reg.GPVirtual // the number of states, and the first of the current vector
	mask           op            // the states of that vector that exist, or nil for all
	kappas, gammas reg.Register
	inside         reg.Register // the count of states in the domain

	offset scratch // of a state's coefficients, in bytes
	x, y   scratch // its position in the cell, as locator gives it; x is NaN outside
}

// A scratch is an array in the frame with a number for each state.
type scratch int

func newBlock(set isa, size int) *block {
	b := &block{isa: set, size: size, n: load(paramAddress("to"))}
	asm.SUBQ(paramAddress("from"), b.n)
	most := load(operand.U32(size))
	asm.CMPQ(b.n, most)
	asm.CMOVQGT(most, b.n)
	asm.Store(b.n, asm.Return("n"))
	b.inside = load(operand.U32(0))

	b.frame = asm.GP64()
	asm.LEAQ(operand.NewStackAddr(63), b.frame)
	asm.ANDQ(operand.I8(-64), b.frame)
	b.kappas, b.gammas = b.array(param("kappas")), b.array(param("gammas"))
	b.offset, b.x, b.y = b.newScratch(), b.newScratch(), b.newScratch()
	return b
}

// end ends the function.
func (b *block) end() {
	asm.Store(b.inside, asm.Return("inside"))
	asm.VZEROUPPER()
	asm.RET()
	asm.AllocLocal(b.used + 64)
}

// array moves a pointer to the caller's array on to this block.
func (b *block) array(p reg.Register) reg.Register {
	asm.LEAQ(element(p, param("from")), p)
	return p
}

func (b *block) newScratch() scratch {
	b.used += 8 * b.size
	return scratch(b.used - 8*b.size)
}

// at addresses a state in s, counted from the start of the current vector.
func (b *block) at(s scratch, state int) operand.Mem {
	return element(b.frame, b.i).Offset(int(s) + 8*state)
}

func (b *block) put(s scratch, v op) { asm.VMOVUPD(v, b.at(s, 0)) }

// read returns the current vector of a caller's array, with zeros past its end.
func (b *block) read(array reg.Register) vector { return b.loadMasked(element(array, b.i), b.mask) }

// write stores the current vector of a caller's array.
func (b *block) write(array reg.Register, v op) { b.storeMasked(v, b.mask, element(array, b.i)) }

// pass emits body twice: in a loop over whole vectors, and for a part of one.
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
	b.mask = b.first(left)
	body()
	asm.Label(string(done))
}

// prefetchingPass is pass, with prefetch run on each vector lead states before body.
func (b *block) prefetchingPass(lead int, prefetch func(state int), body func()) {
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
	asm.CMPQ(b.i, operand.U8(lead))
	asm.JLT(prime)
	asm.Label(string(primed))

	b.pass(func() {
		if b.mask == nil {
			fetched := newLabel("fetched")
			vectorAt(lead, fetched)
			asm.Label(string(fetched))
		}
		body()
	})
}

// findCells is the first pass: the methods of the locator that is the named field
// of the struct at base. cellBytes is the stride of the coefficients. A state
// off the grid gets offset zero, so that nothing reads out of bounds for it;
// one past the end reads as Γ = 0, which is never inside.
func (b *block) findCells(base reg.Register, locator string, cellBytes op) {
	l := map[string]op{}
	for _, name := range []string{"kappaMin", "kappaMax", "gammaMin", "gammaMax", "perKappa", "edge", "shift", "rowCellsFloat", "origin"} {
		l[name] = b.broadcast(field(base, locator+"+locator_"+name))
	}
	stride := b.broadcast(cellBytes)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		inside := b.compare(nil, kappa, greaterOrEqual, l["kappaMin"])
		inside = b.compare(inside, kappa, lessOrEqual, l["kappaMax"])
		inside = b.compare(inside, gamma, greaterOrEqual, l["gammaMin"])
		inside = b.compare(inside, gamma, lessOrEqual, l["gammaMax"])

		scaled := b.mul(kappa, l["perKappa"])
		cell := b.truncate(scaled)
		b.put(b.x, b.overwrite(b.broadcast(notANumber), inside, b.sub(scaled, cell)))
		b.put(b.y, b.sub(gamma, b.bitAnd(gamma, l["edge"])))
		asm.VFMADD213PD(l["origin"], l["rowCellsFloat"], cell)
		asm.VPADDQ(b.apply(asm.VPSRLVQ, l["shift"], gamma), cell, cell)
		b.put(b.offset, b.keep(inside, b.apply(asm.VPMULUDQ, stride, cell)))
	})
}

// countInside adds to the count how many of a vector's values are not NaN.
// Those past the end are.
func (b *block) countInside(v op) {
	asm.ADDQ(b.count(b.compare(nil, v, lessOrEqual, v)), b.inside)
}

// weight returns a·κ² + b·Γ + c, as form.weight does. It overwrites c.
func weight(a, b, c, kappaSquared, gamma op) op {
	asm.VFMADD231PD(b, gamma, c)
	asm.VFMADD231PD(a, kappaSquared, c)
	return c
}
