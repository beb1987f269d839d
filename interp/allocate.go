package interp

import "unsafe"

const hugePage = 2 << 20

// allocate returns n zeros, aligned to 128 bytes (two cache lines). An array of a huge page or more is aligned
// to a huge page, and is backed by huge pages if the system grants them.
func allocate(n int) []float64 {
	align, padded := 128/8, n
	if 8*n >= hugePage {
		align = hugePage / 8
		padded = max(n, (n+align/2)/align*align) // a last page that is over half full is a huge one too
	}
	memory := make([]float64, padded+align)
	skip := int(-(uintptr(unsafe.Pointer(&memory[0])) / 8) % uintptr(align))
	adviseHugePages(memory[skip:])
	return memory[skip:][:n:n]
}
