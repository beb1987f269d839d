package interp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
)

// ErrNotFlat is wrapped by the error from [Open], [Read] or [Decode] for a file of another kind.
var ErrNotFlat = errors.New("not a flat yukawa table")

// Open reads the flat table at path, and checks it as [Decode] does.
// "yukawa export --format flat" writes such a file.
func Open(path string) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	t, err := Read(f)
	if _, isNamed := errors.AsType[*fs.PathError](err); err != nil && !isNamed {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, err
}

// Read reads a flat table, and checks it as [Decode] does. It stops at a header that no
// table could have, and takes memory only as the bytes arrive.
func Read(r io.Reader) (*Table, error) {
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(r, int64(flatHeaderSize))); err != nil {
		return nil, err
	}
	h, err := decodeFlatHeader(data.Bytes())
	if err != nil {
		return nil, err
	}
	if f, ok := r.(fs.File); ok {
		if stat, err := f.Stat(); err == nil && uint64(stat.Size()) == h.Size {
			data.Grow(int(h.Size) + bytes.MinRead) // which spares the copies of growing
		}
	}
	if _, err := data.ReadFrom(io.LimitReader(r, int64(h.Size)-int64(flatHeaderSize)+1)); err != nil {
		return nil, err
	}
	return Decode(data.Bytes())
}

// Decode returns the table in the bytes of a flat file, such as an embedded one. It
// does not change or retain them. A file that fails its checksum is an error.
//
// This is how a program embeds a table without linking Arrow:
//
//	//go:embed eos.ykw
//	var eos []byte
func Decode(data []byte) (*Table, error) {
	h, err := decodeFlatHeader(data)
	if err != nil {
		return nil, err
	}
	t, err := decodeFlatBody(h, data)
	if err != nil {
		return nil, fmt.Errorf("the table is damaged: %w", err)
	}
	return t, nil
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
		return h, errors.New("the table is damaged: it ends within its header")
	}
	if h.Version > flatVersion {
		return h, fmt.Errorf("flat format version %d is newer than the %d that this release reads; upgrade yukawa", h.Version, flatVersion)
	}
	if err := h.checkSize(); err != nil {
		return h, fmt.Errorf("the table is damaged: %w", err)
	}
	return h, nil
}

// checkSize returns an error unless the header's size is one that its grid could need.
func (h *flatHeader) checkSize() error {
	if uint64(h.Kappas)*uint64(h.Gammas) > maxNodes || min(h.Kappas, h.Gammas) < endNodes || h.Entries > maxEntries {
		return fmt.Errorf("it gives %d quantities on %d × %d nodes, where the limits are %d quantities and %d nodes", h.Entries, h.Kappas, h.Gammas, maxEntries, maxNodes)
	}
	each := 8*17*(uint64(h.Kappas)+3)*(uint64(h.Gammas)+3) + 4*flatAlign // a spline, its cells, an entry and their padding
	if most := uint64(h.Entries)*each + 8*16*maxResolution + 4*flatAlign; h.Size > min(most, math.MaxInt-bytes.MinRead) {
		return fmt.Errorf("it gives its size as %d bytes, which is more than its grid could need or this machine hold", h.Size)
	}
	return nil
}

func decodeFlatBody(h flatHeader, data []byte) (*Table, error) {
	summed := len(data) - crc32.Size
	sum := binary.LittleEndian.Uint32(data[summed:])
	switch size := uint64(len(data)); {
	case size < h.Size:
		return nil, fmt.Errorf("it is cut short, at %d of its %d bytes", size, h.Size)
	case size > h.Size:
		return nil, fmt.Errorf("it is longer than the %d bytes that its header gives", h.Size)
	case sum != crc32.ChecksumIEEE(data[:summed]):
		return nil, errors.New("its content does not match its checksum")
	case h.Version == 0:
		return nil, errors.New("its format version is 0")
	}
	t := &Table{info: Info{
		Model: h.Model.String(), Tolerance: h.Tolerance, Errors: map[Quantity]float64{},
		Grid:          Grid{h.Kappa, h.Gamma, int(h.CellsPerKappa), int(h.CellsPerOctave)},
		FormatVersion: int(h.Version), Checksum: fmt.Sprintf("crc32:%08x", sum),
	}}
	lanes, cells, err := t.decodeEntries(h, data)
	if err != nil {
		return nil, err
	}
	if err := t.checkInfo(); err != nil {
		return nil, err
	}
	if nk, ng := t.info.Grid.Size(); nk != int(h.Kappas) || ng != int(h.Gammas) {
		return nil, fmt.Errorf("its grid has %d × %d nodes, not %d × %d", nk, ng, h.Kappas, h.Gammas)
	}
	t.spline = newTableSpline(t.info.Grid)
	if !hasBases(data, h.Bases, t.spline.gammaBases) {
		return nil, errors.New("its bases are not those of its grid")
	}
	for node := range len(t.spline.coef) / tableLanes {
		for lane, from := range &lanes {
			c := math.NaN()
			if from != nil {
				c = math.Float64frombits(binary.LittleEndian.Uint64(from[8*node:]))
			}
			t.spline.coef[node*tableLanes+lane] = c
		}
	}
	for q, stored := range cells {
		if stored != nil && !t.hasCells(Quantity(q), stored) {
			return nil, fmt.Errorf("the cells of %v are not those of its spline", Quantity(q))
		}
	}
	return t, nil
}

// hasCells reports whether a section is the cells of q, to rounding. Go makes its own
// cells, but must not pass a file from which C would get other values.
func (t *Table) hasCells(q Quantity, stored []byte) bool {
	_, gammas := t.info.Grid.Nodes()
	for _, row := range t.cellRows(q) {
		for j := range row {
			c, width := &row[j], 1/t.spline.perGamma(gammas[j])
			powers := [4]float64{1, width, width * width, width * width * width}
			var size, difference float64
			for k := range 16 {
				size += math.Abs(c[k/4][k%4]) * powers[k%4]
				difference += math.Abs(math.Float64frombits(binary.LittleEndian.Uint64(stored[8*k:]))-c[k/4][k%4]) * powers[k%4]
			}
			if stored = stored[8*16:]; !(difference <= 1e-12*size) {
				return false
			}
		}
	}
	return true
}

// decodeEntries sets t.info.Errors, and returns the sections that the file has.
func (t *Table) decodeEntries(h flatHeader, data []byte) (lanes [tableLanes][]byte, cells [numQuantities][]byte, err error) {
	entries, ok := section(data, uint64(flatHeaderSize), uint64(h.Entries), uint64(flatEntrySize))
	if !ok {
		return lanes, cells, fmt.Errorf("it has no room for its %d quantities", h.Entries)
	}
	for ; len(entries) > 0; entries = entries[flatEntrySize:] {
		var e flatEntry
		if _, err := binary.Decode(entries, binary.LittleEndian, &e); err != nil {
			return lanes, cells, err
		}
		q, err := ParseQuantity(e.Name.String())
		if err != nil {
			continue // a later release may add quantities
		}
		want := newFlatEntry(q, e.Error)
		if want.Spline, want.Cells = e.Spline, e.Cells; e != want || t.holds(q) {
			return lanes, cells, fmt.Errorf("its entry for %v is invalid", q)
		}
		coef, ok := section(data, e.Spline, uint64(h.Kappas)+3, 8*(uint64(h.Gammas)+3))
		if !ok {
			return lanes, cells, fmt.Errorf("the spline of %v is out of place", q)
		}
		if cells[q], ok = section(data, e.Cells, uint64(h.Kappas), 8*16*uint64(h.Gammas)); !ok && e.Cells != 0 {
			return lanes, cells, fmt.Errorf("the cells of %v are out of place", q)
		}
		t.info.Errors[q], lanes[laneOf(q)] = e.Error, coef
	}
	return lanes, cells, nil
}

// hasBases reports whether the section at an offset is want, to rounding. Go makes its
// own bases, but must not pass a file that C would misread.
func hasBases(data []byte, offset uint64, want []basis) bool {
	stored, ok := section(data, offset, uint64(len(want)), 8*16)
	for i := 0; ok && i < 16*len(want); i++ {
		ok = math.Abs(math.Float64frombits(binary.LittleEndian.Uint64(stored[8*i:]))-want[i/16][i/4%4][i%4]) < 1e-14
	}
	return ok
}

// section returns count items from an offset, if that is aligned and they are all in the file.
func section(data []byte, offset, count, itemSize uint64) (_ []byte, ok bool) {
	size := uint64(len(data))
	if offset == 0 || offset%flatAlign != 0 || offset > size || count > (size-offset)/itemSize {
		return nil, false
	}
	return data[offset:][:count*itemSize], true
}
