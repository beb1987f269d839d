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
	g := t.info.Grid
	nk, ng := g.Size()
	header := flatHeader{
		Magic: [len(flatMagic)]byte([]byte(flatMagic)), Version: flatVersion, Entries: uint32(len(written)),
		Model: newFlatName(t.info.Model), Tolerance: t.info.Tolerance,
		Kappa: g.Kappa, Gamma: g.Gamma, CellsPerKappa: uint32(g.CellsPerKappa), CellsPerOctave: uint32(g.CellsPerOctave),
		Kappas: uint32(nk), Gammas: uint32(ng),
	}
	entries := make([]flatEntry, len(written))

	// Every section gets its offset before any is made, so one pass writes the file with one section in memory.
	var sections []func() any
	add := func(size int, content func() any) (offset uint64) {
		offset, sections = header.Size, append(sections, content)
		header.Size += uint64(size+flatAlign-1) / flatAlign * flatAlign
		return offset
	}
	add(flatHeaderSize, func() any { return &header })
	add(len(entries)*flatEntrySize, func() any { return entries })
	header.Bases = add(8*16*g.CellsPerOctave, func() any { return t.spline.gammaBases })
	strips := make([]uint64, len(written))
	if len(opts.Fast) > 0 {
		header.Fast = add(8*len(strips), func() any { return strips })
	}
	var laneOffsets [tableLanes]uint64
	for i, q := range written {
		lane := laneOf(q)
		if laneOffsets[lane] == 0 {
			laneOffsets[lane] = add(8*(nk+3)*(ng+3), func() any { return t.spline.copyLane(lane) })
		}
		entries[i] = newFlatEntry(q, t.info.Errors[q], t.info.HalfStepErrors[q])
		entries[i].Spline = laneOffsets[lane]
		if slices.Contains(opts.Fast, q) {
			strips[i] = add(stripSize*(nk+3)*ng, func() any { return t.newSurface(q).coefficients() })
		}
	}
	header.Size += flatTrailerSize
	return writeSections(w, sections)
}

// flatQuantities returns the quantities to write, in order.
func (t *Table) flatQuantities(opts FlatOptions) ([]Quantity, error) {
	wanted := slices.Concat(opts.Quantities, opts.Fast, []Quantity{GammaMelt})
	var lanes [tableLanes]bool
	for _, q := range wanted {
		if err := t.checkHolds(q); err != nil {
			return nil, err
		}
		lanes[laneOf(q)] = true
	}
	return slices.DeleteFunc(t.Quantities(), func(q Quantity) bool { return opts.Quantities != nil && !lanes[laneOf(q)] }), nil
}

// writeSections makes and writes each section in turn, padded to flatAlign, and then the trailer.
func writeSections(w io.Writer, sections []func() any) error {
	sum := crc32.NewIEEE()
	summed := io.MultiWriter(w, sum)
	for _, section := range sections {
		content := section()
		if err := binary.Write(summed, binary.LittleEndian, content); err != nil {
			return err
		}
		if _, err := summed.Write(make([]byte, -binary.Size(content)&(flatAlign-1))); err != nil {
			return err
		}
	}
	trailer := make([]byte, flatTrailerSize-crc32.Size)
	sum.Write(trailer)
	_, err := w.Write(binary.LittleEndian.AppendUint32(trailer, sum.Sum32()))
	return err
}
