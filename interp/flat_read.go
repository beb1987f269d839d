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

// Read reads a flat table, and checks it as [Decode] does. It reads no further than an invalid header. If r can
// seek, Read allocates memory only after the checksum has passed, and otherwise only as the bytes arrive.
func Read(r io.Reader) (*Table, error) {
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(r, int64(flatHeaderSize))); err != nil {
		return nil, err
	}
	h, err := decodeFlatHeader(data.Bytes())
	if err != nil {
		return nil, err
	}
	rest := int64(h.Size) - int64(flatHeaderSize) + 1 // one byte more shows a file that is too long
	if f, ok := r.(io.Seeker); ok {
		if body, err := f.Seek(0, io.SeekCurrent); err == nil { // a pipe cannot seek
			if err := h.checkIntegrity(io.MultiReader(bytes.NewReader(data.Bytes()), io.LimitReader(r, rest))); err != nil {
				return nil, err
			}
			if _, err := f.Seek(body, io.SeekStart); err != nil {
				return nil, err
			}
			data.Grow(int(h.Size) + bytes.MinRead) // so that the buffer is never copied to grow
		}
	}
	if _, err := data.ReadFrom(io.LimitReader(r, rest)); err != nil {
		return nil, err
	}
	return Decode(data.Bytes())
}

// Decode returns the table in the bytes of a flat file, such as an embedded file. It does not change or retain
// data. A file that fails its checksum is an error.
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
	if err := h.checkIntegrity(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	t, err := decodeFlatBody(h, data)
	if err != nil {
		return nil, damaged("%w", err)
	}
	return t, nil
}

func decodeFlatBody(h flatHeader, data []byte) (*Table, error) {
	if h.Version == 0 {
		return nil, errors.New("its format version is 0")
	}
	sum := binary.LittleEndian.Uint32(data[len(data)-crc32.Size:])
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
	t.spline = newSpline(t.info.Grid, laneQuantities)
	if !basesMatch(data, h.Bases, t.spline.gammaBases) {
		return nil, errors.New("its bases do not match its grid")
	}
	if err := t.decodeLanes(&lanes); err != nil {
		return nil, err
	}
	for q, stored := range cells {
		if stored != nil && !t.cellsMatch(Quantity(q), stored) {
			return nil, fmt.Errorf("the cells of %v do not match its spline", Quantity(q))
		}
	}
	return t, nil
}

// decodeLanes sets the spline's coefficients, and the row lengths that the NaN coefficients imply.
func (t *Table) decodeLanes(lanes *[tableLanes][]byte) (err error) {
	width := t.spline.rowCells
	t.rowLengths, err = findRowLengths(t.info.Grid, func(i, j int) bool { return !math.IsNaN(floatAt(lanes[laneOf(GammaMelt)], i*width+j+2)) })
	if err != nil {
		return err
	}
	for node := range len(t.spline.coef) / tableLanes {
		isUsed := t.rowLengths.usesCoefficient(node/width, node%width)
		for lane, from := range lanes {
			c := math.NaN()
			if from != nil {
				if c = floatAt(from, node); math.IsInf(c, 0) || math.IsNaN(c) == isUsed {
					return fmt.Errorf("a coefficient of a spline is %g, at row %d, column %d", c, node/width, node%width)
				}
			}
			t.spline.coef[node*tableLanes+lane] = c
		}
	}
	return nil
}

// floatAt returns the float64 at index i of a section.
func floatAt(section []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(section[8*i:]))
}

// cellsMatch reports whether a section equals the cells of q, to rounding. Go computes its cells from the
// spline but C uses the stored cells, so Go must refuse a file in which the two differ.
func (t *Table) cellsMatch(q Quantity, stored []byte) bool {
	_, gammas := t.info.Grid.Nodes()
	for _, row := range t.cellRows(q) {
		for j := range row {
			c, width := &row[j], 1/t.spline.cellsPerGamma(gammas[j])
			powers := [4]float64{1, width, width * width, width * width * width}
			var size, difference float64
			for k := range 16 {
				if got, want := floatAt(stored, k), c[k/4][k%4]; !math.IsNaN(got) || !math.IsNaN(want) {
					size += math.Abs(want) * powers[k%4]
					difference += math.Abs(got-want) * powers[k%4]
				}
			}
			if stored = stored[8*16:]; !(difference <= 1e-12*size) {
				return false
			}
		}
	}
	return true
}

// decodeEntries sets the errors in t.info, and returns each quantity's sections, which are nil if absent.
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
		want := newFlatEntry(q, e.Error, e.HalfStepError)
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
		if e.HalfStepError != 0 {
			if t.info.HalfStepErrors == nil {
				t.info.HalfStepErrors = map[Quantity]float64{}
			}
			t.info.HalfStepErrors[q] = e.HalfStepError
		}
	}
	return lanes, cells, nil
}

// basesMatch reports whether the section at an offset equals want, to rounding. Go computes its bases from the
// grid but C uses the stored bases, so Go must refuse a file in which the two differ.
func basesMatch(data []byte, offset uint64, want []basis) bool {
	stored, ok := section(data, offset, uint64(len(want)), 8*16)
	for i := 0; ok && i < 16*len(want); i++ {
		ok = math.Abs(floatAt(stored, i)-want[i/16][i/4%4][i%4]) < 1e-14
	}
	return ok
}

// section returns the bytes of count items from an offset, if the offset is aligned and all are in the file.
func section(data []byte, offset, count, itemSize uint64) (_ []byte, ok bool) {
	size := uint64(len(data))
	if offset == 0 || offset%flatAlign != 0 || offset > size || count > (size-offset)/itemSize {
		return nil, false
	}
	return data[offset:][:count*itemSize], true
}
