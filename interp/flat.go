package interp

import (
	"strings"
	"unsafe"
)

// A flat file is a flatHeader, a flatEntry for each quantity, sections of float64s,
// and a trailer that ends with the CRC-32 of all before it. It is little-endian.
// docs/format.md describes it for other readers.

const (
	// The first byte is not text, and the rest catch a change of line endings.
	flatMagic = "\x89YKW\r\n\x1a\n"
	// flatVersion is the version that WriteFlat writes, and the newest that Open reads.
	flatVersion = 1
	// flatAlign is the alignment of a section: a pair of cache lines, which is a cell.
	flatAlign = 128
	// maxEntries leaves room for the quantities of later releases.
	maxEntries = 256

	flatHeaderSize  = int(unsafe.Sizeof(flatHeader{}))
	flatEntrySize   = int(unsafe.Sizeof(flatEntry{}))
	flatTrailerSize = 8 // four zeros and the checksum
)

type flatHeader struct {
	Magic            [len(flatMagic)]byte
	Version, Entries uint32
	Size             uint64 // of the whole file
	Model            flatName
	Tolerance        float64

	Kappa, Gamma                  Range
	CellsPerKappa, CellsPerOctave uint32
	Kappas, Gammas                uint32 // nodes along each axis

	Bases uint64 // offset of the spline's gammaBases
	_     [8]byte
}

type flatEntry struct {
	Name  flatName
	Error float64

	A, B, C float64 // the quantity's form
	Root    uint64

	Spline uint64 // offset of its lane of the spline
	Cells  uint64 // offset of its Surface's cells, or zero

	HalfStepError float64 // or zero
}

// A flatName is text, and then at least one zero.
type flatName [32]byte

func newFlatName(text string) (name flatName) {
	copy(name[:len(name)-1], text)
	return name
}

func (n flatName) String() string {
	text, _, _ := strings.Cut(string(n[:]), "\x00")
	return text
}

// newFlatEntry returns the entry of q, but for its offsets.
func newFlatEntry(q Quantity, largestError, halfStepError float64) flatEntry {
	f := quantities[q].form
	e := flatEntry{Name: newFlatName(q.String()), Error: largestError, HalfStepError: halfStepError, A: f.a, B: f.b, C: f.c}
	if f.root {
		e.Root = 1
	}
	return e
}
