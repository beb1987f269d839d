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
	// Quantities are those to write, or nil for all that the table holds. Each takes
	// 8 bytes a node. GammaMelt is always written, for the regime. UEx and
	// EinsteinFrequency share their numbers, so either brings the other.
	Quantities []Quantity

	// Fast are those to write in the layout of a [Surface] as well, for the C runtime
	// to use in place. Each takes 128 bytes a node more, and is written whether or not
	// it is among Quantities. [Open] only checks that layout.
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

	var plan flatPlan
	plan.add(flatHeaderSize, func() any { return &header })
	plan.add(len(entries)*flatEntrySize, func() any { return entries })
	header.Bases = plan.add(8*16*g.CellsPerOctave, func() any { return t.spline.gammaBases })
	var laneOffsets [tableLanes]uint64
	for i, q := range written {
		lane := laneOf(q)
		if laneOffsets[lane] == 0 {
			laneOffsets[lane] = plan.add(8*(nk+3)*(ng+3), func() any { return t.spline.copyLane(lane) })
		}
		entries[i] = newFlatEntry(q, t.info.Errors[q], t.info.HalfStepErrors[q])
		entries[i].Spline = laneOffsets[lane]
		if slices.Contains(opts.Fast, q) {
			entries[i].Cells = plan.add(8*16*nk*ng, func() any { return t.newSurface(q).coefficients() })
		}
	}
	header.Size = plan.size + flatTrailerSize
	return plan.write(w)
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

// A flatPlan gives the sections their offsets before it makes any of them, so that
// a file can be written in one pass with one section in memory.
type flatPlan struct {
	sections []flatSection
	size     uint64
}

type flatSection struct {
	content func() any // for binary.Write
	padding int
}

// add returns the offset of a new section.
func (p *flatPlan) add(size int, content func() any) uint64 {
	offset, padding := p.size, -size&(flatAlign-1)
	p.sections = append(p.sections, flatSection{content, padding})
	p.size += uint64(size + padding)
	return offset
}

func (p *flatPlan) write(w io.Writer) error {
	sum := crc32.NewIEEE()
	summed := io.MultiWriter(w, sum)
	for _, s := range p.sections {
		if err := binary.Write(summed, binary.LittleEndian, s.content()); err != nil {
			return err
		}
		if _, err := summed.Write(make([]byte, s.padding)); err != nil {
			return err
		}
	}
	trailer := make([]byte, flatTrailerSize-crc32.Size)
	sum.Write(trailer)
	_, err := w.Write(binary.LittleEndian.AppendUint32(trailer, sum.Sum32()))
	return err
}
