//go:build !noasm

package interp

import (
	"flag"
	"testing"
)

var needAVX512 = flag.Bool("avx512", false, "fail if the processor cannot run the AVX-512 kernels")

// eachKernel runs test once on each kernel that the processor supports.
func eachKernel(t *testing.T, test func(t *testing.T)) {
	hasAVX2, hasAVX512 := useAVX2, useAVX512
	defer func() { useAVX2, useAVX512 = hasAVX2, hasAVX512 }()
	if *needAVX512 && !hasAVX512 {
		t.Fatal("this processor has no AVX-512")
	}
	ran := map[string]bool{}
	for _, allowed := range [][2]bool{{true, true}, {true, false}, {false, false}} {
		useAVX2, useAVX512 = hasAVX2 && allowed[0], hasAVX512 && allowed[1]
		if !ran[Kernel()] {
			ran[Kernel()] = true
			t.Run(Kernel(), test)
		}
	}
}
