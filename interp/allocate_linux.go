package interp

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks Linux to back an aligned array of zeros with huge pages. Scattered look-ups in a table
// of 4 KiB pages spend a third of their time on TLB misses. A refusal costs only speed.
func adviseHugePages(zeros []float64) {
	b := unsafe.Slice((*byte)(unsafe.Pointer(&zeros[0])), 8*len(zeros)/hugePage*hugePage)
	if len(b) > 0 && syscall.Madvise(b, syscall.MADV_HUGEPAGE) == nil {
		// Reused memory already has small pages. Free them, and the next access gets zeroed huge pages.
		_ = syscall.Madvise(b, syscall.MADV_DONTNEED)
	}
}
