// This program writes the amd64 kernels of package interp. It is a module of its
// own, so that users of the package never download avo.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// asm is the file being written.
var asm = build.NewContext()

func main() {
	asm.ConstraintExpr("!noasm")
	for _, set := range []isa{avx2, avx512} {
		begin("valueBlock"+set.name, "func(s, dst, kappas, gammas *byte, from, to int) (n, inside int)")
		newSurfaceBlock(set, false).values()
		begin("gradBlock"+set.name, "func(s, dst, dKappa, dGamma, kappas, gammas *byte, from, to int) (n, inside int)")
		newSurfaceBlock(set, true).gradients()
	}
	begin("valueMixedAVX2", "func(s, dst, kappas, gammas *byte, from, to int, patches *byte, prefetch bool) (n, inside int)")
	newMixedBlock(false).values()
	begin("gradMixedAVX2", "func(s, dst, dKappa, dGamma, kappas, gammas *byte, from, to int, patches *byte, prefetch bool) (n, inside int)")
	newMixedBlock(true).gradients()
	boxKernel()
	boundedPatchesKernel()
	zonePatchesKernel()
	solveKernel()
	inverseBlockKernel()
	atKernel()
	gradKernel()
	bundleBlockKernel(avx2)
	bundleBlockKernel(avx512)
	allLanesKernel()

	if err := write(); err != nil {
		log.Fatal(err)
	}
}

func write() error {
	file, err := asm.Result()
	if err != nil {
		return err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Concat(pass.Compile, pass.FunctionPass(checkAVX2)).Execute(file); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "interp/_generate"}).Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile("../kernel_amd64.s", text, 0o644)
}

// checkAVX2 fails if an AVX2 kernel was given a register that only AVX-512 has.
// avo does that silently when the first sixteen run out.
func checkAVX2(fn *ir.Function) error {
	for _, instruction := range fn.Instructions() {
		for _, r := range instruction.Registers() {
			if r.Kind() == reg.KindVector && reg.ToPhysical(r).PhysicalIndex() > 15 && !strings.HasSuffix(fn.Name, avx512.name) {
				return fmt.Errorf("%s needs more than 16 vector registers", fn.Name)
			}
		}
	}
	return nil
}

// begin starts a function. The signature only lays out the arguments, so every pointer is a *byte. go vet
// checks the layout against the Go declaration.
func begin(name, signature string) {
	asm.Function(name)
	asm.SignatureExpr(signature)
}

// param loads an integer or pointer argument.
func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// paramAddress returns the address of an argument, which saves loading it into a register.
func paramAddress(name string) operand.Mem {
	basic, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// field returns the address of a struct's field from its names in go_asm.h, such as
// "Surface_weighting+weighting_a", so that the Go compiler supplies the offsets.
func field(base reg.Register, names string) operand.Mem {
	return operand.Mem{Base: base, Symbol: operand.Symbol{Name: "0+" + names}}
}

// load returns a new register that holds the integer or pointer at m.
func load(m operand.Op) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVQ(m, r)
	return r
}

// plus returns a new register that holds r + n.
func plus(r reg.Register, n int) reg.GPVirtual {
	return addressOf(operand.Mem{Base: r, Disp: n})
}

var labels int

// newLabel returns a unique label.
func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// countTo emits a loop of i from 0 to n, a positive multiple of step.
func countTo(n reg.Register, step int, body func(i reg.Register)) {
	i, loop := load(operand.U32(0)), newLabel("loop")
	asm.Label(string(loop))
	body(i)
	asm.ADDQ(operand.U8(step), i)
	asm.CMPQ(i, n)
	asm.JLT(loop)
}

// onlyIf emits body under the condition that flag is not zero.
func onlyIf(flag reg.Register, body func()) {
	asm.TESTQ(flag, flag)
	unlessEqual(body)
}

// onlyIfTrue emits body under the condition that the bool at m is true.
func onlyIfTrue(m operand.Mem, body func()) {
	asm.CMPB(m, operand.U8(0))
	unlessEqual(body)
}

func unlessEqual(body func()) {
	skip := newLabel("skip")
	asm.JEQ(skip)
	body()
	asm.Label(string(skip))
}

// element returns the address of the float64 at index in the array at base.
func element(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8}
}

// addressOf returns a new register that holds the address m.
func addressOf(m operand.Mem) reg.GPVirtual {
	p := asm.GP64()
	asm.LEAQ(m, p)
	return p
}
