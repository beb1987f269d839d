package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A batch is the loop that the batch kernels share. It has two stages, a fixed
// number of states apart. The first locates a vector of states and prefetches
// their coefficients; the second evaluates them once those have arrived. What the
// first computes waits in rings on the stack. Since reading runs ahead of
// writing, a result may replace an input.
type batch struct {
	isa
	lead int // states between the stages, a power of two

	frame reg.Register // the stack frame, aligned to a cache line
	used  int          // bytes of it
	held  int          // constants in registers

	ahead, behind reg.GPVirtual // the first state of each stage's vector
	lastFull      reg.GPVirtual // the last state that can begin a whole vector
	slot          reg.GPVirtual // the running stage's place in the rings
	labels        int

	locator map[string]op
	offset  ring // of each state's coefficients, in bytes
	x, y    ring // each state's position in its cell
}

// A ring holds one number for each state in flight.
type ring int

// newBatch begins a kernel whose locator is the named field of the struct at base.
func newBatch(set isa, lead int, base reg.Register, locator string) *batch {
	b := &batch{isa: set, lead: lead, locator: map[string]op{}}
	frame := asm.GP64()
	asm.LEAQ(operand.NewStackAddr(63), frame)
	asm.ANDQ(operand.I8(-64), frame)
	b.frame = frame
	for _, name := range []string{
		"kappaMin", "kappaMax", "gammaMin", "gammaMax", "perKappa", "firstKappa",
		"perOctave", "shift", "fraction", "rowCells", "origin",
	} {
		b.locator[name] = b.constant(field(base, locator+"+locator_"+name))
	}
	b.offset, b.x, b.y = b.newRing(), b.newRing(), b.newRing()
	return b
}

func (b *batch) reserve(bytes int) int {
	b.used += bytes
	return b.used - bytes
}

// constant broadcasts m for use in the loop: to one of the sixteen registers that
// AVX-512 adds, while they last, and otherwise to the stack.
func (b *batch) constant(m op) op {
	v := b.broadcast(m)
	if b.isa == avx512 && b.held < 16 {
		b.held++
		return v
	}
	place := operand.Mem{Base: b.frame, Disp: b.reserve(8 * b.width)}
	asm.VMOVUPD(v, place)
	return place
}

// register returns a constant in a register, for reading only.
func (b *batch) register(c op) op {
	if operand.IsMem(c) {
		return b.copy(c)
	}
	return c
}

func (b *batch) newRing() ring { return ring(b.reserve(8 * b.lead)) }

// at addresses the running stage's given state in r.
func (b *batch) at(r ring, state int) operand.Mem {
	return element(b.frame, b.slot).Offset(int(r) + 8*state)
}

func (b *batch) put(r ring, v op) { asm.VMOVUPD(v, b.at(r, 0)) }

func (b *batch) label(name string) string {
	b.labels++
	return fmt.Sprint(name, b.labels)
}

func (b *batch) enter(state reg.Register) {
	b.slot = load(state)
	asm.ANDQ(operand.U32(b.lead-1), b.slot)
}

// partial returns the mask of the states from the given one to the end.
func (b *batch) partial(state reg.Register) op {
	n := param("to")
	asm.SUBQ(state, n)
	return b.first(n)
}

// run emits the loop and ends the function. cellBytes is a constant: the stride
// of the coefficients. The rest of the first stage is in locate, which is given
// the states and the mask of those inside the domain.
func (b *batch) run(cellBytes op, locate func(kappa, gamma, inside op), evaluate func()) {
	b.ahead = load(param("from"))
	b.behind = load(b.ahead)
	b.lastFull = load(param("to"))
	missed := load(b.lastFull)
	asm.SUBQ(b.ahead, missed)
	asm.SUBQ(operand.U8(b.width), b.lastFull)
	kappa, gamma := b.vec(), b.vec()

	asm.Label("loop")
	asm.CMPQ(b.ahead, b.lastFull)
	asm.JGT(operand.LabelRef("nearEnd"))
	asm.VMOVUPD(element(param("kappas"), b.ahead), kappa)
	asm.VMOVUPD(element(param("gammas"), b.ahead), gamma)

	asm.Label("locate")
	b.enter(b.ahead)
	inside := b.findCells(kappa, gamma, cellBytes)
	asm.SUBQ(b.count(inside), missed)
	locate(kappa, gamma, inside)
	asm.ADDQ(operand.U8(b.width), b.ahead)
	asm.CMPQ(b.ahead, b.plus(b.behind, b.lead))
	asm.JLT(operand.LabelRef("loop"))

	asm.Label("evaluate")
	b.enter(b.behind)
	evaluate()
	asm.ADDQ(operand.U8(b.width), b.behind)
	asm.CMPQ(b.behind, b.plus(b.lastFull, b.width))
	asm.JLT(operand.LabelRef("loop"))
	asm.Store(missed, asm.Return("missed"))
	asm.VZEROUPPER()
	asm.RET()

	asm.Label("nearEnd")
	asm.CMPQ(b.ahead, b.plus(b.lastFull, b.width))
	asm.JGE(operand.LabelRef("evaluate"))
	asm.Comment("Past the end, Γ loads as zero, which is never inside.")
	mask := b.partial(b.ahead)
	b.loadMasked(element(param("kappas"), b.ahead), mask, kappa)
	b.loadMasked(element(param("gammas"), b.ahead), mask, gamma)
	asm.JMP(operand.LabelRef("locate"))

	asm.AllocLocal(b.used + 64)
}

func (b *batch) plus(r reg.Register, n int) reg.Register {
	sum := asm.GP64()
	asm.LEAQ(operand.Mem{Base: r, Disp: n}, sum)
	return sum
}

// findCells is the methods of locator. A state outside the domain gets offset
// zero, so that nothing reads out of bounds on its account.
func (b *batch) findCells(kappa, gamma, cellBytes op) (inside op) {
	l := b.locator
	inside = b.compare(nil, kappa, greaterOrEqual, l["kappaMin"])
	inside = b.compare(inside, kappa, lessOrEqual, l["kappaMax"])
	inside = b.compare(inside, gamma, greaterOrEqual, l["gammaMin"])
	inside = b.compare(inside, gamma, lessOrEqual, l["gammaMax"])

	scaled := b.sub(b.mul(kappa, l["perKappa"]), l["firstKappa"])
	i := b.truncate(scaled)
	b.put(b.x, b.sub(scaled, i))
	b.put(b.y, b.sub(b.bitOr(b.bitAnd(gamma, l["fraction"]), l["perOctave"]), l["perOctave"]))

	cell := b.copy(l["origin"])
	asm.VFMADD231PD(l["rowCells"], i, cell)
	asm.VPADDQ(b.apply(asm.VPSRLVQ, l["shift"], gamma), cell, cell)
	b.put(b.offset, b.keep(inside, b.apply(asm.VPMULUDQ, cellBytes, cell)))
	return inside
}

// write stores results for the second stage's states.
func (b *batch) write(results ...result) {
	partial, done := b.label("partial"), b.label("written")
	asm.CMPQ(b.behind, b.lastFull)
	asm.JGT(operand.LabelRef(partial))
	for _, r := range results {
		asm.VMOVUPD(r.values, element(r.array, b.behind))
	}
	asm.JMP(operand.LabelRef(done))
	asm.Label(partial)
	mask := b.partial(b.behind)
	for _, r := range results {
		b.storeMasked(r.values, mask, element(r.array, b.behind))
	}
	asm.Label(done)
}

// A result is a vector of values and the array that they belong in.
type result struct {
	values op
	array  reg.Register
}

// weight returns a·κ² + b·Γ + c, as form.weight does. It overwrites c.
func weight(a, b, c, kappaSquared, gamma op) op {
	asm.VFMADD231PD(b, gamma, c)
	asm.VFMADD231PD(a, kappaSquared, c)
	return c
}
