//go:build !noasm

package interp

import (
	"flag"
	"math/bits"
	"slices"
	"testing"
)

var needAVX512 = flag.Bool("avx512", false, "test only the AVX-512 kernels, and fail if the processor cannot run them")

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
		if !ran[Kernel()] && (useAVX512 || !*needAVX512) {
			ran[Kernel()] = true
			t.Run(Kernel(), test)
		}
	}
}

// Inverse.solve mends whatever the kernel leaves, so a broken kernel would only be slow.
func TestInverseKernelsSolveNearlyEveryState(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor has no AVX2")
	}
	for _, tab := range slices.Delete(kernelTables(t), 2, 3) { // the smallest has too few nodes for a good guess
		for _, inv := range eachEquation(t, tab) {
			kappas, gammas := randomStates(tab.info.Grid, 64)
			values := make([]float64, len(kappas))
			for i := range kappas {
				if kappas[i], gammas[i] = tab.Clamp(kappas[i], gammas[i]); gammas[i] == tab.gammaRange(kappas[i]).Max {
					gammas[i] *= 0.9
				}
				values[i] = inv.forward(kappas[i], gammas[i])
			}
			if _, unsolved := inverseBlockAVX2(inv, &gammas[0], &kappas[0], &values[0], 0, len(kappas)); bits.OnesCount64(unsolved) > 3 {
				t.Errorf("%s on %+v leaves the states %064b", inv.name, tab.info.Grid, unsolved)
			}
		}
	}
}
