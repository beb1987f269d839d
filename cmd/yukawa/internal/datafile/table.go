// Package datafile opens a user's files, folders and pipes as one table of rows, and tells each
// file's format from its content. The packages below it read and write those formats.
package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// Options says what to look for. Its encoding and its decimal mark matter only to text.
type Options = textin.Options

// Table is the frame.Reader of some files, one after another. Only one is open at a time.
type Table struct {
	Name string // of the first file, for messages

	ctx    context.Context
	opts   Options
	schema frame.Schema
	parts  []Part // the files still to open

	file    *file
	keys    []partitionKey // the file's
	order   []int          // for each column of the schema, its place among the file's columns and keys
	inputs  []int          // the columns that are converted to float64, since files may differ in their types
	numbers *textin.Numbers
	review  review
}

// Open opens the first of some parts. Reading from a pipe fails once ctx ends.
func Open(ctx context.Context, parts []Part, opts Options) (*Table, error) {
	t := &Table{ctx: ctx, opts: opts, parts: parts, review: review{warn: opts.Warn, hasOthers: len(parts) > 1, seen: map[uint64]string{}}}
	if err := t.openNext(); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

// openNext opens a part, and matches its columns with the table's.
func (t *Table) openNext() error {
	t.Close()
	part := t.parts[0]
	f, err := openFile(t.ctx, part.Path, part.withKeys(t.opts))
	if err != nil {
		return err
	}
	own, isFirst := part.addKeys(f.Schema()), t.Name == ""
	t.keys = part.keysBeside(f.Schema().Names())
	t.file, t.parts, t.numbers = f, t.parts[1:], textin.NewNumbers(0)
	if isFirst {
		t.Name, t.schema = f.name, own
	}
	if err := t.match(own); err != nil {
		return fmt.Errorf("%s cannot be read as one table with %s: %w; give the files one at a time", f.name, t.Name, err)
	}
	bound, err := t.opts.Bind(own)
	if err != nil {
		return f.withName(err)
	}
	t.review.begin(f, part, bound.InputColumns())
	if isFirst && len(t.parts) > 0 {
		t.inputs, t.schema.Columns = bound.InputColumns(), slices.Clone(own.Columns)
		for _, k := range t.inputs {
			t.schema.Columns[k].Type, t.schema.Columns[k].Declared = arrow.PrimitiveTypes.Float64, nil
		}
	}
	// A column that is chosen by number must be the same one in every file.
	for i, k := range t.inputs {
		if columns := bound.InputColumns(); len(columns) != len(t.inputs) || columns[i] != t.order[k] {
			return fmt.Errorf("%s has its columns in another order than %s; choose them by name", f.name, t.Name)
		}
	}
	return nil
}

// match sets the order of a file's columns, which must have the table's names, units and types.
func (t *Table) match(own frame.Schema) error {
	headings := own.Headings()
	t.order = t.order[:0]
	for k, heading := range t.schema.Headings() {
		at := k
		if k >= len(headings) || headings[k] != heading {
			at = slices.Index(headings, heading)
		}
		if at < 0 {
			return fmt.Errorf("it has no column %q; its columns are %.40q", heading, own.Headings()[:min(len(headings), 30)])
		}
		if want, got := t.schema.Columns[k].Type, own.Columns[at].Type; !arrow.TypeEqual(want, got) && !slices.Contains(t.inputs, k) {
			return fmt.Errorf("its column %q is of type %v, and not %v", heading, got, want)
		}
		t.order, headings[at] = append(t.order, at), "\x00" // taken
	}
	if extra := slices.IndexFunc(headings, func(heading string) bool { return heading != "\x00" }); extra >= 0 {
		return fmt.Errorf("it has the extra column %q", headings[extra])
	}
	return nil
}

// Schema describes the columns.
func (t *Table) Schema() frame.Schema { return t.schema }

// Next returns the next rows, of whichever file.
func (t *Table) Next() (frame.Batch, error) {
	b, err := t.file.Next()
	for errors.Is(err, io.EOF) {
		if t.review.end(); len(t.parts) == 0 {
			break
		}
		if err := t.openNext(); err != nil {
			return b, errors.New(err.Error()) // a file that is cut short must not pass for the end
		}
		b, err = t.file.Next()
	}
	if err != nil {
		return b, err
	}
	t.review.add(b)
	own := b.Arrays
	for _, k := range t.keys {
		text := frame.NewStrings(b.Len(), b.Len()*len(k.value))
		for range b.Len() {
			text.Append(k.value)
		}
		own = append(own, text.Array())
	}
	b.Arrays = make([]arrow.Array, len(t.order))
	for k, at := range t.order {
		b.Arrays[k] = own[at]
	}
	for _, k := range t.inputs {
		values, err := frame.Numbers(b.Arrays[k], t.numbers.Parse)
		if err != nil {
			return b, b.ErrorAt(len(values), fmt.Errorf("%s %w", t.schema.Columns[k].Name, err))
		}
		b.Arrays[k] = frame.Floats(values)
	}
	return b, nil
}

// Close frees the file that is open. It was only read, so nothing can be lost.
func (t *Table) Close() {
	if t.file != nil {
		t.file.close()
	}
}
