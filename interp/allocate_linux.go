package interp

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks for huge pages under the whole 2 MiB blocks of zeros.
// Scattered look-ups in a table of 4 KiB pages spend much of their time on TLB
// misses. It is only advice: a refusal costs speed and nothing else.
func adviseHugePages(zeros []float64) {
	const hugePage = 2 << 20
	b := unsafe.Slice((*byte)(unsafe.Pointer(&zeros[0])), 8*len(zeros))
	skip := int(-uintptr(unsafe.Pointer(&b[0])) % hugePage)
	if len(b) < skip+hugePage {
		return
	}
	b = b[skip:][:(len(b)-skip)/hugePage*hugePage]
	if syscall.Madvise(b, syscall.MADV_HUGEPAGE) == nil {
		// Reused memory already has small pages. Dropped, they return huge and still zero.
		_ = syscall.Madvise(b, syscall.MADV_DONTNEED)
	}
}
