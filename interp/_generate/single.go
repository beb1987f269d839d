package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A single emits the look-up of one state in a Surface. A vector holds one strip, so the kernel takes under half
// the instructions of the Go version, and the processor can overlap the cache misses of more calls.
type single struct {
	isa
	surface, layout reg.Register
	cell            operand.Mem
	kappa, y        vector // each broadcast
	scale           vector // 1/weight, in the first element
	constants       weightConstants
	weights         [4]op
	products        [3]op // as from kappaWeights
}

const start, inGo operand.LabelRef = "start", "inGo"

// checkAxis emits half of locator.contains, as a jump to Go if the bits of a κ or a Γ are outside.
func checkAxis(bits reg.Register, axis string, bound func(name string) operand.Mem) {
	asm.CMPQ(bits, bound(axis+"Min"))
	asm.JCS(inGo)
	asm.CMPQ(bits, bound(axis+"Max"))
	asm.JHI(inGo)
}

// newSingle emits locator.contains and locator.find.
func newSingle(name, results string) *single {
	begin(name, "func(s *byte, kappa, gamma float64) "+results)
	asm.Attributes(attr.NOSPLIT)
	s := &single{isa: avx2, surface: param("s"), layout: asm.GP64()}
	asm.CMPB(goSymbol("useAVX2"), operand.U8(0))
	asm.JEQ(inGo)
	kappaBits, j := load(paramAddress("kappa")), load(paramAddress("gamma"))
	s.enterPatch(kappaBits, j)
	bound := func(name string) operand.Mem { return locatorField(s.surface, name) }
	checkAxis(j, "gamma", bound)
	checkAxis(kappaBits, "kappa", bound)

	asm.LEAQ(field(s.surface, "Surface_layout"), s.layout)

	asm.Label(string(start))
	s.kappa = s.broadcast(paramAddress("kappa"))
	scaled, i := s.mul(s.kappa, s.broadcast(s.inLayout("cellsPerKappa"))), asm.GP64()
	asm.VCVTTSD2SIQ(scaled.AsX(), i)
	asm.MOVQ(s.inLayout("shift"), reg.RCX)
	asm.SHRQ(reg.CL, j)
	asm.IMULQ(s.inLayout("columnSize"), j)
	asm.ADDQ(s.inLayout("origin"), j)
	asm.SHLQ(operand.U8(5), i) // stripSize
	s.cell = operand.Mem{Base: j, Index: i, Scale: 1}

	gamma, shift := s.broadcast(paramAddress("gamma")), s.inLayout("shift")
	s.y = s.sub(gamma, s.apply(asm.VPSLLQ, shift, s.apply(asm.VPSRLQ, shift, gamma)))
	s.constants = s.newWeightConstants()
	s.products = s.kappaWeights(s.constants, s.sub(scaled, s.truncate(scaled)), func(node int, w op) { s.weights[node] = w })

	w := product(s.kappa.AsX(), s.kappa.AsX())
	linear := asm.XMM()
	asm.VMOVSD(s.weighting("c"), linear)
	asm.VFMADD231SD(s.weighting("b"), gamma.AsX(), linear)
	asm.VFMADD132SD(s.weighting("a"), linear, w)
	s.scale = asm.XMM()
	asm.VDIVSD(w, s.constants.one.AsX(), s.scale)
	return s
}

func (s *single) inLayout(name string) operand.Mem { return field(s.layout, "stripLayout_"+name) }

func (s *single) weighting(name string) operand.Mem {
	return field(s.surface, "Surface_weighting+weighting_"+name)
}

// goSymbol returns the address of a variable or function of package interp.
func goSymbol(name string) operand.Mem {
	return operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 0)
}

// product multiplies the first elements of a and b.
func product(a, b op) vector {
	v := asm.XMM()
	asm.VMULSD(b, a, v)
	return v
}

func upperHalf(v op) vector {
	half := asm.XMM()
	asm.VEXTRACTF128(operand.U8(1), v, half)
	return half
}

// secondElement returns a vector that begins with the second element of v.
func secondElement(v op) vector {
	second := asm.XMM()
	asm.VUNPCKHPD(v, v, second)
	return second
}

// end returns the bits of the results, and emits the jump to the Go version.
func (s *single) end(goVersion string, results ...vector) {
	for k, v := range results {
		bits := asm.GP64()
		asm.VMOVQ(v, bits)
		asm.Store(bits, asm.ReturnIndex(k))
	}
	asm.VZEROUPPER()
	asm.RET()
	asm.Label(string(inGo))
	jumpToGo(goVersion)
}

// jumpToGo passes the function's arguments on to a function of package interp.
func jumpToGo(name string) {
	asm.Instruction(&ir.Instruction{Opcode: "JMP", Operands: []op{goSymbol(name)}, IsTerminal: true})
}

// ifSquared emits body under the condition that the spline holds the square of its quantity.
func (s *single) ifSquared(body func()) { onlyIfTrue(s.weighting("squared"), body) }

// atKernel emits the assembly version of atGo.
func atKernel() {
	s := newSingle("atBits", "uint64")
	two := func(first, second int) op { // in the order that their weights are ready
		return s.accumulate(s.mul(s.weights[first], s.cell.Offset(stripSize*first)), s.weights[second], s.cell.Offset(stripSize*second))
	}
	sum := s.add(two(0, 1), two(3, 2))
	linear, ySquared := upperHalf(sum), s.mul(s.y, s.y)
	asm.VFMADD213PD(sum.AsX(), ySquared.AsX(), linear)
	asm.VFMADD231SD(secondElement(linear), s.y.AsX(), linear)
	v := product(linear, s.scale)
	s.ifSquared(func() { asm.VSQRTSD(v, v, v) })
	s.end("atBitsGo", v)
}

// gradKernel emits the assembly version of gradGo.
func gradKernel() {
	s := newSingle("gradBits", "(v, dKappa, dGamma uint64)")
	slopes := s.slopeWeights(s.constants, s.products)
	var sum, byX, previous op
	for node, w := range s.weights {
		strip := s.copy(s.cell.Offset(stripSize * node))
		if sum = s.accumulate(sum, w, strip); node > 0 {
			byX = s.accumulate(byX, slopes[node-1], s.sub(strip, previous))
		}
		previous = strip
	}
	// Both cubics at once: the first element of each half belongs to sum, and the second to byX.
	linear, odd := s.apply(asm.VUNPCKLPD, byX, sum), s.apply(asm.VUNPCKHPD, byX, sum)
	asm.VFMADD231PD(odd, s.y, linear)
	high, py, y := upperHalf(linear), upperHalf(odd), s.y.AsX()
	asm.VFMADD231PD(high, s.mul(s.y, s.y).AsX(), linear.AsX())
	asm.VADDSD(high, high, high)
	asm.VFMADD213SD(high, y, py)
	asm.VFMADD213SD(odd.AsX(), y, py)

	v, twoAKappa := product(linear.AsX(), s.scale), product(s.kappa.AsX(), s.weighting("a"))
	asm.VADDSD(twoAKappa, twoAKappa, twoAKappa)
	px := product(secondElement(linear.AsX()), product(s.constants.three.AsX(), s.inLayout("cellsPerKappa")))
	asm.VFNMADD231SD(twoAKappa, v, px)
	asm.VFNMADD231SD(s.weighting("b"), v, py)
	dKappa, dGamma := product(px, s.scale), product(py, s.scale)

	finite := newLabel("finite")
	asm.VUCOMISD(infinity, v)
	asm.JCS(finite)
	asm.VZEROUPPER()
	asm.JMP(inGo)
	asm.Label(string(finite))
	s.ifSquared(func() { // as in rootGrad
		factor := asm.XMM()
		asm.VSQRTSD(v, v, v)
		asm.VMOVSD(half, factor)
		asm.VDIVSD(v, factor, factor)
		asm.VMULSD(factor, dKappa, dKappa)
		asm.VMULSD(factor, dGamma, dGamma)
	})
	s.end("gradBitsGo", v, dKappa, dGamma)
}
