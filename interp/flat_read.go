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
	"slices"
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
	if err := h.checkFields(); err != nil {
		return nil, err
	}
	info := h.info()
	info.FormatVersion = int(h.Version)
	if h.Version == flatPhasesVersion {
		// The stored CRC cannot identify this file. Each patch ends in its own CRC, so all patches of one size add the
		// same to it. A CRC with another polynomial has no such blind spot.
		info.Checksum = fmt.Sprintf("crc32c:%08x", crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
		return decodePhases(h, info, data)
	}
	info.Checksum = fmt.Sprintf("crc32:%08x", binary.LittleEndian.Uint32(data[len(data)-crc32.Size:]))
	return decodeSmooth(h, info, data, Fluid)
}

// decodeSmooth returns a table of one spline: a table without phases, or a patch of some phase.
func decodeSmooth(h flatHeader, info Info, data []byte, phase Phase) (*Table, error) {
	t := &Table{info: info}
	splines, strips, err := t.decodeEntries(h, data)
	if err != nil {
		return nil, err
	}
	if err := t.checkInfo(); err != nil {
		return nil, err
	}
	t.spline = newSpline(t.info.Grid, t.assignLanes())
	if !basesMatch(data, h.Bases, t.spline.gammaBases) {
		return nil, errors.New("its bases do not match its grid")
	}
	if err := t.decodeLanes(&splines, phase); err != nil {
		return nil, err
	}
	for q, stored := range strips {
		if stored != nil && !t.stripsMatch(Quantity(q), stored) {
			return nil, fmt.Errorf("the strips of %v do not match its spline", Quantity(q))
		}
	}
	return t, nil
}

// decodeLanes sets the spline's coefficients, and the limits of Γ that the NaN coefficients imply.
func (t *Table) decodeLanes(splines *[numQuantities][]byte, phase Phase) (err error) {
	width := t.spline.kappaStride
	corner := 2 // of the 3 × 3 coefficients of a node, the one that is nearest a ceiling
	if phase != Fluid {
		corner = 2 * width // or a floor
	}
	t.limits, err = findGammaLimits(t.info.Grid, phase, func(i, j int) bool { return !math.IsNaN(floatAt(splines[GammaMelt], i*width+j+corner)) })
	if err != nil {
		return err
	}
	lanes := make([][]byte, t.spline.lanes)
	for _, q := range t.Quantities() {
		if q != EinsteinFrequency { // it has the spline of UEx
			lanes[t.laneOf[q]] = splines[q]
		}
	}
	for node := range len(t.spline.coef) / t.spline.lanes {
		isUsed := t.limits.usesCoefficient(node/width, node%width)
		for lane, from := range lanes {
			c := math.NaN()
			if from != nil {
				if c = floatAt(from, node); math.IsInf(c, 0) || math.IsNaN(c) == isUsed {
					return fmt.Errorf("a coefficient of a spline is %g, at row %d, column %d", c, node/width, node%width)
				}
			}
			t.spline.coef[node*t.spline.lanes+lane] = c
		}
	}
	return nil
}

// floatAt returns the float64 at index i of a section.
func floatAt(section []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(section[8*i:]))
}

// stripsMatch reports whether a section equals the strips of q, to rounding. Go computes its strips from the
// spline but C uses the stored strips, so Go must refuse a file in which the two differ.
func (t *Table) stripsMatch(q Quantity, stored []byte) bool {
	const underflow = 1e-200 // more than a subnormal's rounding, times the cube of any cell's width
	kappas, gammas := t.info.Grid.Nodes()
	column := make([]strip, len(kappas)+3)
	for _, gamma := range gammas {
		t.spline.fillStrips(column, t.laneOf[q], gamma)
		width := 1 / t.spline.cellsPerGamma(gamma)
		for i := range column {
			var size, difference float64
			for p, power := range [...]float64{1, width, width * width, width * width * width} {
				if got, want := floatAt(stored, p), column[i][p]; !math.IsNaN(got) || !math.IsNaN(want) {
					size += math.Abs(want) * power
					difference += math.Abs(got-want) * power
				}
			}
			if stored = stored[stripSize:]; !(difference <= 1e-12*size+underflow) || math.IsInf(size, 0) {
				return false
			}
		}
	}
	return true
}

// decodeEntries sets the errors in t.info, and returns each quantity's sections, which are nil if absent.
func (t *Table) decodeEntries(h flatHeader, data []byte) (splines, strips [numQuantities][]byte, err error) {
	entries, ok := section(data, uint64(flatHeaderSize), uint64(h.Entries), uint64(flatEntrySize))
	if !ok {
		return splines, strips, fmt.Errorf("it has no room for its %d quantities", h.Entries)
	}
	fast, ok := section(data, h.Fast, uint64(h.Entries), 8)
	if h.Fast == 0 {
		fast = make([]byte, 8*h.Entries)
	} else if !ok {
		return splines, strips, errors.New("its list of fast quantities is out of place")
	}
	for i := range int(h.Entries) {
		var e flatEntry
		if _, err := binary.Decode(entries[i*flatEntrySize:], binary.LittleEndian, &e); err != nil {
			return splines, strips, err
		}
		if !e.Name.isTerminated() {
			return splines, strips, fmt.Errorf("the name of its entry %d does not end in a zero byte", i+1)
		}
		q, err := ParseQuantity(e.Name.String())
		if err != nil || len(e.Name.String()) != len(q.String()) { // only ASCII letters have another case, as in C
			continue // a later release may add quantities
		}
		want := newFlatEntry(q, e.Error, e.HalfStepError)
		want.Spline, want.Cells = e.Spline, e.Cells
		if !sameBytes(e, want) || math.IsNaN(e.Error) || math.IsNaN(e.HalfStepError) || t.holds(q) {
			return splines, strips, fmt.Errorf("its entry for %v is invalid", q)
		}
		kappas, gammas, stripsOffset := uint64(h.Kappas), uint64(h.Gammas), binary.LittleEndian.Uint64(fast[8*i:])
		coef, ok := section(data, e.Spline, kappas+3, 8*(gammas+3))
		if !ok {
			return splines, strips, fmt.Errorf("the spline of %v is out of place", q)
		}
		if _, ok = section(data, e.Cells, kappas, 8*16*gammas); !ok && e.Cells != 0 {
			return splines, strips, fmt.Errorf("the cells of %v are out of place", q)
		}
		if strips[q], ok = section(data, stripsOffset, kappas+3, uint64(stripSize)*gammas); !ok && stripsOffset != 0 {
			return splines, strips, fmt.Errorf("the strips of %v are out of place", q)
		}
		t.info.Errors[q], splines[q] = e.Error, coef
		if e.HalfStepError != 0 {
			if t.info.HalfStepErrors == nil {
				t.info.HalfStepErrors = map[Quantity]float64{}
			}
			t.info.HalfStepErrors[q] = e.HalfStepError
		}
	}
	return splines, strips, nil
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

// decodePhases returns the table in a file that has passed its checksum.
func decodePhases(h flatHeader, info Info, data []byte) (*Table, error) {
	lines, err := decodeBoundaries(h.boundaries(), data)
	if err != nil {
		return nil, err
	}
	entries := make([]flatPatch, h.Entries)
	if _, err := binary.Decode(data[flatHeaderSize:], binary.LittleEndian, entries); err != nil {
		return nil, fmt.Errorf("it has no room for its %d patches", h.Entries)
	}
	var branches []branch
	nodes := uint64(0)
	for i, e := range entries {
		phase := Phase(slices.Index(phaseNames[:], e.Phase.String()))
		if phase < 0 {
			return nil, fmt.Errorf("it has the unknown phase %q", e.Phase)
		}
		if math.Signbit(e.Grid.Kappa.Min) {
			return nil, fmt.Errorf("the least kappa of %v is %g", phase, e.Grid.Kappa.Min)
		}
		if i == 0 || e.Phase != entries[i-1].Phase {
			branches = append(branches, branch{phase: phase, grid: e.Grid.grid(), limit: e.Limit})
		} else if e.Limit != entries[i-1].Limit || e.Grid != entries[i-1].Grid {
			return nil, fmt.Errorf("the patches of %v differ in its limit or its grid", phase)
		}
		patch, err := decodePatch(e, phase, data, &nodes)
		if err != nil {
			return nil, fmt.Errorf("a patch of %v: %w", phase, err)
		}
		b := &branches[len(branches)-1]
		b.patches = append(b.patches, patch)
	}
	return joinBranches(info, lines, branches)
}

func decodeBoundaries(where flatBoundaries, data []byte) (*boundaryLines, error) {
	stored, ok := section(data, where.Offset, uint64(where.Nodes), 8)
	if !ok || where.Nodes > maxBoundaryNodes {
		return nil, errors.New("its boundaries are out of place")
	}
	b := Boundaries{CellsPerKappa: int(int32(where.CellsPerKappa))}
	for pair := range slices.Chunk(stored, 8) {
		b.Melting = append(b.Melting, math.Float32frombits(binary.LittleEndian.Uint32(pair)))
		b.Transition = append(b.Transition, math.Float32frombits(binary.LittleEndian.Uint32(pair[4:])))
	}
	return newBoundaryLines(b)
}

// decodePatch adds the patch's nodes to a count, and takes no memory for them if that is over the limit.
func decodePatch(e flatPatch, phase Phase, data []byte, nodes *uint64) (*Table, error) {
	data, ok := section(data, e.Offset, e.Size, 1)
	if !ok {
		return nil, errors.New("it is out of place")
	}
	h, err := decodeFlatHeader(data)
	if err != nil || h.Version != flatVersion || h.Size != e.Size {
		return nil, errors.New("its header is invalid")
	}
	if *nodes += uint64(h.Kappas) * uint64(h.Gammas); *nodes > maxNodes {
		return nil, fmt.Errorf("it takes the table over the limit of %d nodes", maxNodes)
	}
	if err := h.checkFields(); err != nil {
		return nil, err
	}
	return decodeSmooth(h, h.info(), data, phase)
}
