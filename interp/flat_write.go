package interp

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// FlatOptions says what goes into a flat file.
type FlatOptions struct {
	// Quantities lists the quantities to write, or is nil for all that the table holds. Each takes 8 bytes a node.
	// GammaMelt is always written, because the regime needs it. UEx and EinsteinFrequency share a spline, so
	// asking for either writes both.
	Quantities []Quantity

	// Fast lists the quantities to write in the layout of a [Surface] as well, for the C runtime to use in place.
	// Each takes another 32 bytes a node, and is written even if it is not in Quantities. [Open] checks the
	// stored layout, but does not use it.
	Fast []Quantity
}

// WriteFlat writes the table in the flat format, which [Open] and the runtimes for
// C, Fortran and Python read. It writes nothing if the options ask for a quantity
// that the table lacks.
func (t *Table) WriteFlat(w io.Writer, opts FlatOptions) error {
	written, err := t.flatQuantities(opts)
	if err != nil {
		return err
	}
	if newFlatName(t.info.Model).String() != t.info.Model {
		return fmt.Errorf("the model's name %q does not fit in a flat file, which has %d bytes for it", t.info.Model, len(flatName{})-1)
	}
	return t.planFlat(written, opts.Fast).write(w)
}

// A flatPlan is the sections of a flat file. Every section gets its offset before any is made, so one pass
// writes the file with one section in memory.
type flatPlan struct {
	header   *flatHeader
	sections []func(io.Writer) error
}

// add appends a section, padded to flatAlign.
func (p *flatPlan) add(size uint64, write func(io.Writer) error) (offset uint64) {
	padding := -size % flatAlign
	p.sections = append(p.sections, write, func(w io.Writer) error { return binary.Write(w, binary.LittleEndian, make([]byte, padding)) })
	p.header.Size += size + padding
	return p.header.Size - size - padding
}

func (p *flatPlan) addData(size int, content func() any) (offset uint64) {
	return p.add(uint64(size), func(w io.Writer) error { return binary.Write(w, binary.LittleEndian, content()) })
}

func (t *Table) planFlat(written, fast []Quantity) *flatPlan {
	nk, ng := t.info.Grid.Size()
	plan := &flatPlan{header: &flatHeader{
		Magic: [len(flatMagic)]byte([]byte(flatMagic)), Model: newFlatName(t.info.Model), Tolerance: t.info.Tolerance,
		Grid: newFlatGrid(t.info.Grid), Kappas: uint32(nk), Gammas: uint32(ng),
	}}
	if t.phases != nil {
		t.phases.plan(plan, written, fast)
	} else {
		t.planSmooth(plan, written, fast)
	}
	plan.header.Size += flatTrailerSize
	return plan
}

// planSmooth adds the sections of a table of one spline.
func (t *Table) planSmooth(plan *flatPlan, written, fast []Quantity) {
	header, entries := plan.header, make([]flatEntry, len(written))
	nk, ng := t.info.Grid.Size()
	header.Version, header.Entries = flatVersion, uint32(len(entries))
	plan.addData(flatHeaderSize, func() any { return header })
	plan.addData(len(entries)*flatEntrySize, func() any { return entries })
	header.Bases = plan.addData(8*16*len(t.spline.gammaBases), func() any { return t.spline.gammaBases })
	strips := make([]uint64, len(written))
	if len(fast) > 0 {
		header.Fast = plan.addData(8*len(strips), func() any { return strips })
	}
	var laneOffsets [maxLanes]uint64
	for i, q := range written {
		lane := t.laneOf[q]
		if laneOffsets[lane] == 0 {
			laneOffsets[lane] = plan.addData(8*(nk+3)*(ng+3), func() any { return t.spline.copyLane(lane) })
		}
		entries[i] = newFlatEntry(q, t.info.Errors[q], t.info.HalfStepErrors[q])
		entries[i].Spline = laneOffsets[lane]
		if slices.Contains(fast, q) {
			strips[i] = plan.addData(8*t.info.Grid.surfaceSize(), func() any { return t.newSurface(q, allocate).coefficients() })
		}
	}
}

// flatQuantities returns the quantities to write, in order.
func (t *Table) flatQuantities(opts FlatOptions) ([]Quantity, error) {
	wanted := slices.Concat(opts.Quantities, opts.Fast, []Quantity{GammaMelt})
	var lanes [maxLanes]bool
	for _, q := range wanted {
		if err := t.checkHolds(q); err != nil {
			return nil, err
		}
		lanes[t.laneOf[q]] = true
	}
	return slices.DeleteFunc(t.Quantities(), func(q Quantity) bool { return opts.Quantities != nil && !lanes[t.laneOf[q]] }), nil
}

// write makes and writes each section in turn, and then the trailer.
func (p *flatPlan) write(w io.Writer) error {
	sum := crc32.NewIEEE()
	summed := io.MultiWriter(w, sum)
	for _, write := range p.sections {
		if err := write(summed); err != nil {
			return err
		}
	}
	trailer := make([]byte, flatTrailerSize-crc32.Size)
	sum.Write(trailer)
	_, err := w.Write(binary.LittleEndian.AppendUint32(trailer, sum.Sum32()))
	return err
}

// plan adds the sections of a table with phases.
func (m *phaseMap) plan(plan *flatPlan, written, fast []Quantity) {
	header := plan.header
	var entries []flatPatch
	header.Version, header.Entries = flatPhasesVersion, uint32(len(m.patches))
	plan.addData(flatHeaderSize, func() any { return header })
	plan.addData(len(m.patches)*flatPatchSize, func() any { return entries })
	offset := plan.addData(binary.Size(m.lines.nodes), func() any { return m.lines.nodes })
	header.setBoundaries(flatBoundaries{offset, uint32(m.lines.cellsPerKappa), uint32(len(m.lines.nodes))})
	for _, b := range m.branches {
		for _, patch := range b.patches {
			inner := patch.planFlat(written, fast)
			offset := plan.add(inner.header.Size, inner.write)
			entries = append(entries, flatPatch{newFlatName(b.phase.String()), b.limit, newFlatGrid(b.grid), offset, inner.header.Size})
		}
	}
}
