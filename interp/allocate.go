package interp

import "unsafe"

// allocate returns n zeros that begin on a pair of cache lines, on huge pages if
// the system grants them.
func allocate(n int) []float64 {
	const align = 128 / 8
	memory := make([]float64, n+align)
	skip := -(uintptr(unsafe.Pointer(&memory[0])) / 8) % align
	memory = memory[skip:][:n:n]
	adviseHugePages(memory)
	return memory
}
