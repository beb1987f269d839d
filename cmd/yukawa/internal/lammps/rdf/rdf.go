// Package rdf reads the g(r) of LAMMPS's compute rdf, as fix ave/time writes it with mode vector:
//
//	# comments
//	timestep rows
//	1 r g coordination [g coordination of further pairs of types]
//	2 …
//
// and so on for each block. A title need not be a comment, and the file may be YAML, as it is if its name ends in .yaml.
package rdf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// ErrOtherFormat means that a file does not begin as the output of fix ave/time does.
var ErrOtherFormat = errors.New("not the output of compute rdf")

// Block is g(r) at one timestep, in the run's unit of distance.
type Block struct {
	Timestep     int64
	R, G         []float64
	coordination []float64 // the neighbours within each bin's outer edge; nil if the file has none
}

// WignerSeitzRadius returns the a that the coordination numbers imply, or 0 if they imply none.
// A bin holds g·(outer³ − inner³)/a³ neighbours, but for LAMMPS's factor (N − 1)/N.
func (b Block) WignerSeitzRadius() float64 {
	n := len(b.coordination)
	if n < 2 || !(b.coordination[n-1] > 0) {
		return 0
	}
	var volume float64
	halfBin := (b.R[n-1] - b.R[0]) / float64(n-1) / 2
	for i, r := range b.R {
		inner, outer := r-halfBin, r+halfBin
		volume += b.G[i] * (outer*outer*outer - inner*inner*inner)
	}
	return math.Cbrt(volume / b.coordination[n-1])
}

// ReadFile returns the last whole block of a file. A pipe can be read only once, so it is left
// for another reader, as is a file that cannot be opened.
func ReadFile(ctx context.Context, path string, warn func(string)) (Block, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Block{}, ErrOtherFormat
	}
	file, err := datafile.OpenStream(ctx, path)
	if err != nil {
		return Block{}, ErrOtherFormat
	}
	defer func() { _ = file.Close() }() // it is only read
	block, err := read(file, func(text string) { warn(path + " " + text) })
	if err != nil {
		return Block{}, fmt.Errorf("%s: %w", path, err)
	}
	return block, nil
}

func read(from io.Reader, warn func(string)) (Block, error) {
	var p parser
	lines := textin.NewScanner(from, nil)
	var err error
	for number := 1; lines.Scan(); number++ {
		text, _, _ := strings.Cut(strings.TrimPrefix(lines.Text(), "\ufeff"), "#")
		fields := p.fields(text)
		switch {
		case len(fields) == 0:
		case p.columns == 0 && number > maxTitleLines:
			return Block{}, ErrOtherFormat
		case err != nil: // only the last line may be bad, as it is while LAMMPS is writing
			return Block{}, err
		default:
			if err = p.add(fields); err != nil && p.columns == 0 {
				p, err = parser{}, nil // all so far was a title
				_ = p.add(fields)      // and so is this line, unless it begins a block
			} else if err != nil {
				err = fmt.Errorf("line %d: %w", number, err)
			}
		}
	}
	p.endUncounted()
	switch a := p.whole.WignerSeitzRadius(); {
	case p.columns == 0:
		return Block{}, ErrOtherFormat
	case lines.Err() != nil:
		return Block{}, lines.Err()
	case p.whole.R == nil:
		return Block{}, errors.New("it ends before its first block of g(r) does")
	case math.IsNaN(a) || math.IsInf(a, 0):
		return Block{}, fmt.Errorf("the numbers of timestep %d are too large to give a density; check that they are r, g and the coordination number", p.whole.Timestep)
	case err != nil || len(p.current.R) < p.rows:
		warn("is cut short, so its last whole block is drawn")
	}
	if p.columns > 4 {
		warn("has several pairs of types, and only the first is drawn; if that leaves out some atoms, give --a or --density")
	}
	return p.whole, nil
}

type parser struct {
	whole, current Block
	rows, columns  int // of the current block, and of every row
}

// maxTitleLines is how far the first block is looked for.
const maxTitleLines = 1000

// uncounted is the number of rows of the first block of YAML, which does not give it.
const uncounted = math.MaxInt

// fields splits a line. For YAML's "1000:" and "- [r, g, coordination, ]", it returns the fields of the plain format.
func (p *parser) fields(line string) []string {
	line = strings.TrimSpace(line)
	if row, ok := strings.CutPrefix(line, "- ["); ok {
		return strings.Fields(strconv.Itoa(len(p.current.R)+1) + " " + strings.ReplaceAll(strings.TrimSuffix(row, "]"), ",", " "))
	}
	if line != "" {
		p.endUncounted()
	}
	if timestep, ok := strings.CutSuffix(line, ":"); ok {
		return []string{timestep, strconv.Itoa(cmp.Or(len(p.whole.R), uncounted))}
	}
	return strings.Fields(line)
}

func (p *parser) endUncounted() {
	if p.rows == uncounted {
		p.whole, p.rows = p.current, len(p.current.R)
	}
}

// add takes a line, which is a title, begins a block, or is its next row.
func (p *parser) add(fields []string) error {
	if len(p.current.R) == p.rows {
		if strings.IndexAny(fields[0], "0123456789") != 0 {
			return nil
		}
		timestep, timestepErr := strconv.ParseInt(fields[0], 10, 64)
		rows, rowsErr := strconv.Atoi(fields[len(fields)-1])
		if len(fields) != 2 || timestepErr != nil || rowsErr != nil || rows < 1 {
			return errors.New("expected a timestep and a number of rows")
		}
		p.current, p.rows = Block{Timestep: timestep}, rows
		return nil
	}
	b := &p.current
	if row := strconv.Itoa(len(b.R) + 1); fields[0] != row || len(fields) < 3 || p.columns != 0 && len(fields) != p.columns {
		return fmt.Errorf("expected row %s of %d, with r, g and the coordination number", row, p.rows)
	}
	p.columns = len(fields)
	var values []float64
	for _, field := range fields[1:min(len(fields), 4)] {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil || !(v >= 0) || math.IsInf(v, 0) {
			return fmt.Errorf("%q is not a distance, a g or a coordination number", field)
		}
		values = append(values, v)
	}
	if n := len(b.R); n > 0 && (values[0] <= b.R[n-1] || len(values) > 2 && values[2] < b.coordination[n-1]) {
		return errors.New("r and the coordination number must rise from row to row; write every column of compute rdf, as in c_rdf[*]")
	}
	b.R, b.G, b.coordination = append(b.R, values[0]), append(b.G, values[1]), append(b.coordination, values[2:]...)
	if len(b.R) == p.rows {
		p.whole = *b
	}
	return nil
}
