package interp

import (
	"strings"
	"unsafe"
)

// A flat file is a flatHeader, a flatEntry for each quantity, sections of float64s, and a trailer that ends
// with the CRC-32 of all the preceding bytes. It is little-endian. docs/internals/format.md specifies the format.

const (
	// As in PNG, the first byte is not ASCII, and the last four detect converted line endings.
	flatMagic = "\x89YKW\r\n\x1a\n"
	// WriteFlat writes flatVersion, unless the table has phases.
	flatVersion, flatPhasesVersion = 1, 2
	// flatAlign is the alignment of a section: two cache lines.
	flatAlign = 128
	// maxEntries leaves room for the quantities of later releases.
	maxEntries = 256

	flatHeaderSize  = int(unsafe.Sizeof(flatHeader{}))
	flatEntrySize   = int(unsafe.Sizeof(flatEntry{}))
	stripSize       = int(unsafe.Sizeof(strip{}))
	flatTrailerSize = 8 // four zeros and the checksum
)

type flatHeader struct {
	Magic            [len(flatMagic)]byte
	Version, Entries uint32
	Size             uint64 // of the whole file
	Model            flatName
	Tolerance        float64

	Grid           flatGrid
	Kappas, Gammas uint32 // nodes along each axis

	// Bases is the offset of the spline's gammaBases. Fast is the offset of a list with the offset of each entry's
	// strips; zero stands for no list and no strips. With phases, they hold a flatBoundaries instead.
	Bases, Fast uint64
}

// info returns what the header says of the table.
func (h *flatHeader) info() Info {
	return Info{Model: h.Model.String(), Grid: h.Grid.grid(), Tolerance: h.Tolerance, Errors: map[Quantity]float64{}}
}

type flatGrid struct {
	Kappa, Gamma                  Range
	CellsPerKappa, CellsPerOctave uint32
}

func newFlatGrid(g Grid) flatGrid {
	return flatGrid{g.Kappa, g.Gamma, uint32(g.CellsPerKappa), uint32(g.CellsPerOctave)}
}

func (g flatGrid) grid() Grid {
	return Grid{g.Kappa, g.Gamma, int(g.CellsPerKappa), int(g.CellsPerOctave)}
}

type flatEntry struct {
	Name  flatName
	Error float64

	A, B, C float64 // the quantity's weighting
	Root    uint64

	Spline uint64 // offset of its lane of the spline
	Cells  uint64 // offset of a polynomial for each cell, or zero; older files have them, and nothing reads them

	HalfStepError float64 // zero for a model in closed form
}

// A flatName is a string padded with at least one zero byte.
type flatName [32]byte

func newFlatName(text string) (name flatName) {
	copy(name[:len(name)-1], text)
	return name
}

func (n flatName) String() string {
	text, _, _ := strings.Cut(string(n[:]), "\x00")
	return text
}

// newFlatEntry returns the entry of q, without its offsets.
func newFlatEntry(q Quantity, largestError, halfStepError float64) flatEntry {
	w := quantities[q].weighting
	e := flatEntry{Name: newFlatName(q.String()), Error: largestError, HalfStepError: halfStepError, A: w.a, B: w.b, C: w.c}
	if w.squared {
		e.Root = 1
	}
	return e
}
