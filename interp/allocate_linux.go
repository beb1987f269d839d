package interp

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks for huge pages under zeros, which begin on one if they are
// long enough to matter. Scattered look-ups in a table of 4 KiB pages spend a third
// of their time on TLB misses. It is only advice: a refusal costs speed alone.
func adviseHugePages(zeros []float64) {
	b := unsafe.Slice((*byte)(unsafe.Pointer(&zeros[0])), 8*len(zeros)/hugePage*hugePage)
	if len(b) > 0 && syscall.Madvise(b, syscall.MADV_HUGEPAGE) == nil {
		// Reused memory already has small pages. Dropped, they return huge and still zero.
		_ = syscall.Madvise(b, syscall.MADV_DONTNEED)
	}
}
