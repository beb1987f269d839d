package interp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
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

// checkFields returns an error for what a header holds, but its Info cannot show.
func (h *flatHeader) checkFields() error {
	grid := h.Grid.grid()
	if err := grid.check(); err != nil {
		return err
	}
	switch nk, ng := grid.Size(); {
	case nk != int(h.Kappas) || ng != int(h.Gammas):
		return fmt.Errorf("its grid has %d × %d nodes, not %d × %d", nk, ng, h.Kappas, h.Gammas)
	case math.Signbit(grid.Kappa.Min):
		return errors.New("its least kappa is -0")
	case !h.Model.isTerminated():
		return errors.New("the name of its model does not end in a zero byte")
	}
	return nil
}

type flatGrid struct {
	Kappa, Gamma                  Range
	CellsPerKappa, CellsPerOctave uint32
}

func newFlatGrid(g Grid) flatGrid {
	g.Kappa.Min = math.Abs(g.Kappa.Min) // never −0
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

func (n flatName) isTerminated() bool { return n[len(n)-1] == 0 }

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

// sameBytes compares two entries as C does. Unlike ==, it tells −0 from 0.
func sameBytes(a, b flatEntry) bool {
	x, errX := binary.Append(nil, binary.LittleEndian, a)
	y, errY := binary.Append(nil, binary.LittleEndian, b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// A flat file of a table with phases is a flatHeader, a flatPatch for each patch, the boundaries, each patch as
// a whole flat file without phases, and a trailer.

type flatPatch struct {
	Phase flatName
	Limit float64
	Grid  flatGrid // of the phase

	Offset, Size uint64
}

// flatBoundaries is the last two words of the header.
type flatBoundaries struct {
	Offset               uint64
	CellsPerKappa, Nodes uint32
}

func (h *flatHeader) boundaries() flatBoundaries {
	return flatBoundaries{h.Bases, uint32(h.Fast), uint32(h.Fast >> 32)}
}

func (h *flatHeader) setBoundaries(b flatBoundaries) {
	h.Bases, h.Fast = b.Offset, uint64(b.Nodes)<<32|uint64(b.CellsPerKappa)
}

const flatPatchSize = int(unsafe.Sizeof(flatPatch{}))

// This file has the checks of a flat file that run before any memory is allocated for its table.

// maxFlatSize allows the largest grid with every quantity in the fast layout.
const maxFlatSize = min(32<<30, math.MaxInt-bytes.MinRead)

func damaged(format string, args ...any) error {
	return fmt.Errorf("the table is damaged: "+format, args...)
}

func decodeFlatHeader(data []byte) (h flatHeader, err error) {
	switch {
	case len(data) == 0:
		return h, fmt.Errorf("%w: the file is empty", ErrNotFlat)
	case bytes.HasPrefix(data, []byte("ARROW1")):
		return h, fmt.Errorf("%w but an Arrow file; use table.Load, or convert it with yukawa export", ErrNotFlat)
	case bytes.HasPrefix(data, []byte("PAR1")):
		return h, fmt.Errorf("%w but a Parquet file, which holds results and cannot be looked up", ErrNotFlat)
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		return h, fmt.Errorf("%w but a git-LFS pointer; run git lfs pull", ErrNotFlat)
	case !bytes.HasPrefix(data, []byte(flatMagic)):
		return h, ErrNotFlat
	}
	if _, err := binary.Decode(data, binary.LittleEndian, &h); err != nil {
		return h, damaged("it ends within its header")
	}
	if h.Version > flatPhasesVersion {
		return h, fmt.Errorf("flat format version %d is newer than the %d that this release reads; upgrade yukawa", h.Version, flatPhasesVersion)
	}
	return h, h.checkSize()
}

// checkSize returns an error if the header claims more bytes than its grid and quantities could need.
func (h *flatHeader) checkSize() error {
	if uint64(h.Kappas)*uint64(h.Gammas) > maxNodes || min(h.Kappas, h.Gammas) < endNodes || h.Entries > maxEntries {
		return damaged("it gives %d quantities on %d × %d nodes, where the limits are %d quantities and %d nodes", h.Entries, h.Kappas, h.Gammas, maxEntries, maxNodes)
	}
	if h.Version == flatPhasesVersion { // each patch has a header of its own to bound it
		if h.Size > maxFlatSize || h.Entries > uint32(NoPhase)*maxPatches {
			return damaged("it gives %d patches in %d bytes, where the limits are %d and %d", h.Entries, h.Size, NoPhase*maxPatches, maxFlatSize)
		}
		return nil
	}
	perQuantity := 8*17*(uint64(h.Kappas)+3)*(uint64(h.Gammas)+3) + 4*flatAlign // a spline, its strips or cells, an entry and their padding
	if limit := uint64(h.Entries)*perQuantity + 8*16*maxResolution + 4*flatAlign; h.Size > min(limit, maxFlatSize) {
		return damaged("it gives its size as %d bytes, which is more than its grid could need, or than the limit of %d", h.Size, maxFlatSize)
	}
	return nil
}

// checkIntegrity reads a file from its first byte to its last, and checks its size and its checksum.
func (h *flatHeader) checkIntegrity(file io.Reader) error {
	const crcResidue = 0x2144df1c // the CRC-32 of any bytes followed by their own CRC-32
	sum := crc32.NewIEEE()
	switch size, err := io.Copy(sum, file); {
	case err != nil:
		return err
	case uint64(size) < h.Size:
		return damaged("it is cut short, at %d of its %d bytes", size, h.Size)
	case uint64(size) > h.Size:
		return damaged("it is longer than the %d bytes that its header gives", h.Size)
	case sum.Sum32() != crcResidue:
		return damaged("its content does not match its checksum")
	}
	return nil
}
