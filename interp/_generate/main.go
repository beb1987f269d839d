// This program writes the amd64 kernels of package interp. It is a module of its
// own, so that users of the package never download avo.
package main

import (
	"fmt"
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
		valueBlockKernel(set)
		gradBlockKernel(set)
	}
	laneBlockKernel()
	allLanesKernel()

	if err := write("../kernel_amd64.s"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func write(path string) error {
	file, err := asm.Result()
	if err != nil {
		return err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	if err := checkAVX2(file); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "interp/_generate"}).Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}

// checkAVX2 fails if an AVX2 kernel was given a register that only AVX-512 has,
// as avo does without a word when the first sixteen run out.
func checkAVX2(file *ir.File) error {
	for _, fn := range file.Functions() {
		if strings.HasSuffix(fn.Name, avx512.name) {
			continue
		}
		for _, instruction := range fn.Instructions() {
			for _, r := range instruction.Registers() {
				if r.Kind() == reg.KindVector && reg.ToPhysical(r).PhysicalIndex() > 15 {
					return fmt.Errorf("%s needs more than 16 vector registers", fn.Name)
				}
			}
		}
	}
	return nil
}

// begin starts a function. The signature only lays out the arguments, so any
// pointer is a *byte; go vet checks it against the declaration.
func begin(name, signature string) {
	asm.Function(name)
	asm.SignatureExpr(signature)
}

// param loads an integer or pointer argument.
func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// paramAddress addresses an argument, to spare a register.
func paramAddress(name string) operand.Mem {
	basic, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// field addresses a struct's field by the names of go_asm.h, such as
// "Surface_form+form_a", so that the compiler supplies the offsets.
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
	sum := asm.GP64()
	asm.LEAQ(operand.Mem{Base: r, Disp: n}, sum)
	return sum
}

var labels int

// newLabel returns a label that no other has.
func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// element addresses the float64 at index of the array at base.
func element(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8}
}
