//go:build !noasm

package interp

import (
	"golang.org/x/sys/cpu"
)

//go:generate go run -C _generate .

// Only tests change these, to run each kernel.
var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
)

// chunk is the most states in one call to assembly, which the garbage collector
// cannot interrupt.
const chunk = 1 << 14

func kernelName() string {
	switch {
	case useAVX512:
		return "avx512"
	case useAVX2:
		return "avx2"
	}
	return "go"
}

func valueBatch(s *Surface, dst, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return valueBatchGo(s, dst, kappas, gammas)
	}
	for from := 0; from < len(dst); from += chunk {
		to := min(from+chunk, len(dst))
		if useAVX512 {
			missed += valueAVX512(s, &dst[0], &kappas[0], &gammas[0], from, to)
		} else {
			missed += valueAVX2(s, &dst[0], &kappas[0], &gammas[0], from, to)
		}
	}
	if s.form.root {
		takeRoots(dst)
	}
	return missed
}

func gradBatch(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
	}
	for from := 0; from < len(dst); from += chunk {
		to := min(from+chunk, len(dst))
		if useAVX512 {
			missed += gradAVX512(s, &dst[0], &dKappa[0], &dGamma[0], &kappas[0], &gammas[0], from, to)
		} else {
			missed += gradAVX2(s, &dst[0], &dKappa[0], &dGamma[0], &kappas[0], &gammas[0], from, to)
		}
	}
	if s.form.root {
		for i := range dst {
			dst[i], dKappa[i], dGamma[i] = rootGrad(dst[i], dKappa[i], dGamma[i])
		}
	}
	return missed
}

func laneBatch(s *spline, dst [][]float64, kappas, gammas []float64) (missed int) {
	if !useAVX2 {
		return laneBatchGo(s, dst, kappas, gammas)
	}
	for from := 0; from < len(kappas); from += chunk {
		missed += lanesAVX2(s, &dst[0], len(dst), &kappas[0], &gammas[0], from, min(from+chunk, len(kappas)))
	}
	return missed
}

func allLanes(s *spline, dst []float64, where *stencil, kappa, gamma float64) {
	if !useAVX2 {
		allLanesGo(s, dst, where, kappa, gamma)
		return
	}
	allLanesAVX2(s, &dst[0], where, kappa, gamma)
}

// Each kernel below is its pure Go twin on the states from ≤ i < to, but takes no
// roots. It needs from < to, and from a multiple of 8.

//go:noescape
func valueAVX2(s *Surface, dst, kappas, gammas *float64, from, to int) (missed int)

//go:noescape
func valueAVX512(s *Surface, dst, kappas, gammas *float64, from, to int) (missed int)

//go:noescape
func gradAVX2(s *Surface, dst, dKappa, dGamma, kappas, gammas *float64, from, to int) (missed int)

//go:noescape
func gradAVX512(s *Surface, dst, dKappa, dGamma, kappas, gammas *float64, from, to int) (missed int)

//go:noescape
func lanesAVX2(s *spline, dst *[]float64, count int, kappas, gammas *float64, from, to int) (missed int)

// allLanesAVX2 is allLanesGo.
//
//go:noescape
func allLanesAVX2(s *spline, dst *float64, where *stencil, kappa, gamma float64)
