package log

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/series"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// Thermo is the thermo output of a run, without its first row, which shows the state before the run.
type Thermo struct {
	Rows    int
	Columns map[string]*Column // by the keyword of thermo_style, such as "epair"; only the keywords in keywordOf
}

// A Column is one quantity of the thermo output.
type Column struct {
	series.Blocks
	Rounding float64 // half a unit in the last place, if the format has a fixed number of decimals
	last     float64
}

// A block is the thermo output of a run while it is read. It has one of three layouts:
//
//	Step Temp E_pair     keywords: ['Step', 'Temp', ]     ------ Step 10 ----- CPU = 0.1 (sec) ------
//	  10  1.2   10.4       - [10, 1.2, ]                  Temp = 1.2 PotEng = 10.4
type block struct {
	Run
	naming  naming
	header  string
	command int // the line of its run command

	isMulti    bool
	isFixed    bool     // numbers have a fixed number of decimals
	isIndented bool     // its rows begin with a space, unlike most lines of fix print
	keywords   []string // of each cell of a row, or "" for a cell of no use
	step       int      // the place of the step among them, or -1

	// A row is kept only when the next arrives or the run ends, since the last line of a log may be incomplete.
	pending, spare []string
	rowsSeen       int // since the header
	skipped        int // lines that begin with a number and are no rows

	hasEnded, isInterrupted, hasBlownUp           bool
	isMinimization, hasPrints, hasDangerousBuilds bool
	failure                                       string // LAMMPS's error message
}

func newBlock(header string, style thermoStyle) *block {
	b := &block{header: header, naming: style.naming(), isMulti: isMultiHeader(header), isFixed: style.isFixed}
	b.Columns = map[string]*Column{}
	if b.isMulti {
		b.isFixed = b.isFixed || !style.isFormatted
	} else {
		for _, keyword := range b.naming.keywords(header) {
			b.addKeyword(keyword)
		}
	}
	b.step = slices.Index(b.keywords, "step")
	b.resume(header)
	return b
}

func (b *block) addKeyword(keyword string) {
	if slices.Contains(b.keywords, keyword) {
		keyword = ""
	}
	b.keywords = append(b.keywords, keyword)
}

// resume readies the block for the rows under a header.
func (b *block) resume(header string) {
	b.hasEnded, b.rowsSeen = false, 0
	if b.isMulti {
		b.readMulti(header)
	}
}

func (b *block) isOpen() bool { return b != nil && !b.hasEnded && !b.isInterrupted }

// readRow takes in a line, also given without its margins, and reports whether it is one of numbers.
func (b *block) readRow(line, text string) bool {
	if b.isMulti {
		return b.readMulti(text)
	}
	cells := appendCells(b.spare[:0], text)
	if b.spare = cells; len(cells) == 0 || !isNumber(cells[0]) {
		return false
	}
	const minWidth = 8 // a first cell this wide may fill its column
	isIndented := line[0] <= ' '
	if len(cells) != len(b.keywords) || slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) }) ||
		b.step >= 0 && strings.Contains(cells[b.step], ".") || b.isIndented && !isIndented && len(cells[0]) < minWidth && line[0] != '-' {
		b.skipped++
		return true
	}
	// Where two lines have one step, the first is from fix print.
	if b.rowsSeen == 0 || b.step < 0 || cells[b.step] != b.pending[b.step] {
		b.keepPending()
		b.rowsSeen++
	}
	b.pending, b.spare, b.isIndented = cells, b.pending, b.isIndented || isIndented && b.rowsSeen == 1
	return true
}

// readMulti takes in a line of thermo_style multi. The first row sets the keywords.
func (b *block) readMulti(text string) bool {
	if isMultiHeader(text) {
		b.keepPending()
		b.pending = b.pending[:0]
		b.rowsSeen++
		return true
	}
	words := strings.Fields(strings.ReplaceAll(b.naming.join.Replace(text), "=", " = "))
	if len(words)%3 != 0 || words[1] != "=" {
		return false
	}
	for cell := range slices.Chunk(words, 3) {
		keyword := b.naming.keyword(cell[0])
		if b.Rows == 0 && b.rowsSeen == 1 && keyword != "" && !slices.Contains(b.keywords, keyword) {
			b.addKeyword(keyword)
		}
		if next := len(b.pending); next < len(b.keywords) && keyword == b.keywords[next] && isNumber(cell[2]) {
			b.pending = append(b.pending, cell[2])
		}
	}
	return true
}

// keepPending adds the pending row to the columns.
func (b *block) keepPending() {
	if b.rowsSeen < 2 || b.hasBlownUp {
		return
	}
	if len(b.pending) != len(b.keywords) {
		b.skipped++
		return
	}
	values := make([]float64, 0, 32)
	for i, cell := range b.pending {
		if b.keywords[i] == "" {
			cell = "0"
		}
		values = append(values, number(cell))
	}
	if b.hasBlownUp = slices.ContainsFunc(values, math.IsNaN); b.hasBlownUp {
		return
	}
	b.Rows++
	for i, keyword := range b.keywords {
		if keyword == "" {
			continue
		}
		c := b.Columns[keyword]
		if c == nil {
			c = &Column{}
			b.Columns[keyword] = c
			if _, decimals, ok := strings.Cut(b.pending[i], "."); ok && b.isFixed && !strings.ContainsAny(decimals, "eE") {
				c.Rounding = math.Pow10(-len(decimals)) / 2
			}
		}
		c.last = values[i]
		c.Add(values[i])
	}
}

// end closes the block of a run that finished after so many steps, with so many atoms.
func (b *block) end(steps, atoms float64) {
	b.keepPending()
	if b.Atoms > 0 && atoms != b.Atoms {
		b.Doubts = append(b.Doubts, Doubt{Slight, fmt.Sprintf("its number of atoms went from %.0f to %.0f", b.Atoms, atoms)})
	}
	b.hasEnded, b.Atoms, b.Steps = true, atoms, b.Steps+steps
}

// lastVolume returns the volume in the last row, or 0 if no columns give it to six digits.
func (b *block) lastVolume() float64 {
	last := func(keyword string) float64 {
		if c := b.Columns[keyword]; c != nil && c.Rounding < 1e-6*c.last {
			return c.last
		}
		return 0
	}
	volume := cmp.Or(last("vol"), last("lx")*last("ly")*last("lz"))
	if volume == 0 && last("density") > 0 && b.Mass > 0 && b.Units != "" {
		volume = b.Atoms / units.LAMMPS{Units: b.Units}.WithMassDensity(last("density"), b.Mass).Density
	}
	return volume
}

// interrupt closes the block, if it is open, of a run that did not finish.
func (b *block) interrupt(failure string) {
	if b.isOpen() {
		b.isInterrupted, b.failure = true, failure
	}
}

// run returns the block's run, with what went wrong in it.
func (b *block) run() *Run {
	if atoms := b.Columns["atoms"]; atoms != nil && !b.hasEnded {
		b.Atoms = atoms.last
	}
	if step := b.Columns["step"]; step != nil && !b.hasEnded {
		b.Steps = max(0, step.last-step.Means[0]) // less the steps before its second row
	}
	if b.hasDangerousBuilds {
		b.Doubts = append(b.Doubts, Doubt{Slight, "LAMMPS reports dangerous builds of its neighbor lists, so it may have missed pairs, or the time step is too long"})
	}
	switch {
	case b.failure != "":
		b.Warnings = append(b.Warnings, fmt.Sprintf("is cut short by %.200q", b.failure))
	case !b.hasEnded:
		b.Warnings = append(b.Warnings, "is cut short; its last row may be incomplete, and is left out")
	}
	if b.hasBlownUp {
		b.Warnings = append(b.Warnings, "reaches values that are not finite; the rows from there on are left out")
	}
	if b.skipped > 0 && !b.hasPrints && (b.hasEnded || b.skipped > 1) {
		b.Warnings = append(b.Warnings, fmt.Sprintf("has lines of numbers that do not fit its header, and are left out: %d", b.skipped))
	}
	return &b.Run
}
