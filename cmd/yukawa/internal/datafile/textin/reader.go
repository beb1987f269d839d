// Package textin reads delimited text as people save it, as it streams. It detects the
// encoding, the separator and the decimal mark; where a file is ambiguous, it stops and says so.
package textin

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Options says what to look for.
type Options struct {
	// Find returns which of a header's columns are wanted as numbers, or says what the header lacks.
	Find func(names []string) ([]int, error)
	// Bind interprets the columns of a file, with their units, or says what is wrong with them.
	Bind func(frame.Schema) (Binding, error)
	// Unnamed holds the names to assume for a file with no header and exactly that many columns.
	Unnamed []string

	Encoding encoding.Encoding // nil for UTF-8; a byte-order mark overrides it
	Decimal  byte              // '.' or ',', or 0 to tell from the file
	Warn     func(string)      // is called with each guess that the reader makes

	// IsOverwritten is set if the results will overwrite the file. It is then an error to skip a title
	// or a comment, or to guess the encoding, since part of the file would be lost.
	IsOverwritten bool
}

// WarnUnnamed tells the user that a file's columns were given the names in Unnamed.
func (o Options) WarnUnnamed() {
	o.Warn("has no header, so its columns are taken as " + strings.Join(o.Unnamed, " and "))
}

// A Binding knows what the columns of one file mean.
type Binding interface {
	InputColumns() []int
	// CheckFreeText returns an error if a line that is neither the header nor a row changes that meaning. If the
	// line could be a header, cells has its text for each column. isLater is set for a line among the rows.
	CheckFreeText(line string, cells []string, isLater bool) (notice string, err error)
}

const (
	// headLines is how far a reader looks ahead, for the header and the decimal mark.
	headLines = 2000
	// A batch is short, so that results do not lag far behind a pipe.
	batchRows, batchBytes = 16384, 1 << 22
)

// A reader gives the wanted columns as float64, and the others as text.
type reader struct {
	layout
	opts     Options
	lines    *lines
	numbers  *Numbers
	kept     []int // the columns that have a name or some content
	isPadded bool  // the numbers have spaces around them, so spaces around text are padding too
	cells    []string
	values   []float64 // of a plain row

	schema    frame.Schema
	bound     Binding
	header    string          // the line, if there is one
	unitsLine string          // likewise
	warned    []string        // the kinds of warning that have been given
	skipped   map[string]bool // the lines above the header, which joined files repeat

	comments, trailingComments patterns // among the rows
	checkedComments            int

	empty     int // rows of empty cells
	commented int // rows that are commented out
}

// Open reads as far as the header. An error from Open or from the reader begins with
// the line number, where there is one.
func Open(in io.Reader, opts Options) (frame.Reader, error) {
	r := &reader{opts: opts, lines: newLines(in, opts.Encoding), numbers: NewNumbers(opts.Decimal), skipped: map[string]bool{}}
	r.comments, r.trailingComments = patterns{}, patterns{}
	var err error
	r.layout, err = findLayout(r.lines.peek(), opts)
	switch {
	case err != nil && r.lines.err != nil && !errors.Is(r.lines.err, io.EOF):
		return nil, r.lines.err
	case err != nil && r.lines.firstNonUTF8 > 0:
		return nil, fmt.Errorf("%w; line %d is not UTF-8, so it may need --encoding", err, r.lines.firstNonUTF8)
	case err != nil:
		return nil, err
	case len(r.names) > frame.MaxColumns:
		return nil, fmt.Errorf("its %d columns are over the limit of %d", len(r.names), frame.MaxColumns)
	case r.isAssumed:
		opts.WarnUnnamed()
	}
	if err := r.readHead(); err != nil {
		return nil, err
	}
	return r, nil
}

// inspectRows finds the decimal mark from the rows ahead, and leaves out the columns that
// have no name and nothing in them, as a spreadsheet has around its table.
func (r *reader) inspectRows() {
	var rows [][]string
	var isAmbiguous bool
	for _, line := range r.lines.peek() {
		if cells := r.separator.cells(line); !r.isCommentRow(line) && len(cells) <= frame.MaxColumns {
			rows = append(rows, cells)
		}
	}
	for k, name := range r.names {
		isNumeric, isUsed := slices.Contains(r.numeric, k), !isBlank(name)
		for _, cells := range rows {
			if k < len(cells) && isNumeric {
				r.numbers.inferMark(cells[k])
				_, isUncertain := markOf(strings.TrimSpace(cells[k]))
				isAmbiguous = isAmbiguous || isUncertain
				r.isPadded = r.isPadded || !isBlank(cells[k]) && cells[k] != strings.TrimSpace(cells[k])
			}
			isUsed = isUsed || k < len(cells) && !isBlank(cells[k])
		}
		if isUsed || isNumeric {
			r.kept = append(r.kept, k)
		}
	}
	// Semicolons suggest decimal commas, so in such a file even a point is ambiguous, and the columns that are
	// not inputs may decide. In other files a comma in such columns could be a list, so they count only if the inputs are ambiguous.
	for _, cells := range rows {
		for i := 0; i < len(cells) && (r.separator == ';' || r.separator != ',' && isAmbiguous); i++ {
			r.numbers.inferMark(cells[i])
		}
	}
	// A column that is chosen by number fits under any title, which says nothing of how many columns there are.
	if _, err := r.opts.Find([]string{""}); err == nil && len(r.names) == 1 && r.numbers.mark == ',' && r.opts.Decimal == 0 {
		r.opts.Warn("seems to have one column, so its commas are taken as decimal marks; if they separate columns, add a header that names each")
	}
	if r.numbers.mark == 0 && r.separator != ';' {
		r.numbers.mark = '.'
	}
}

// isCommentRow reports whether a line among the rows is a comment. A row's first cell may
// begin with a comment character too, as the name "#12" and a spreadsheet's "#DIV/0!" do.
func (r *reader) isCommentRow(line string) bool {
	text, ok := comment(line)
	if !ok || r.isECSV && whitespace.trim(line)[0] != '#' {
		return false
	}
	cells := r.separator.cells(line)
	switch {
	case len(cells) == 0 || !hasWidth(cells, r.names):
		return true
	case errorCell.MatchString(whitespace.trim(line)):
		return len(cells) == 1 && strings.Trim(line, "# ") == ""
	case r.separator == whitespace:
		return true
	case slices.Contains(r.numeric, 0):
		return true // it cannot begin a number
	}
	return strings.HasPrefix(text, " ") && (len(r.numeric) == 0 || !allOf(cells, r.numeric, isNumber))
}

// setSchema describes the kept columns. Any units from a row under the header join their names.
func (r *reader) setSchema(units []string) {
	// Leaving out an empty column must not change which one a number such as --column kappa=2 means.
	var names []string
	for _, k := range r.kept {
		names = append(names, r.names[k])
	}
	if found, _ := r.opts.Find(names); !slices.EqualFunc(found, r.numeric, func(i, k int) bool { return r.kept[i] == k }) {
		for k := range slices.Max(append([]int{0}, r.numeric...)) {
			r.kept = append(r.kept, k)
		}
		slices.Sort(r.kept)
		r.kept = slices.Compact(r.kept)
	}
	for _, k := range r.kept {
		column := frame.Text(r.names[k])
		if slices.Contains(r.numeric, k) {
			column = frame.Number(r.names[k], "", "")
		}
		if units != nil && units[k] != "" {
			column.Name += " [" + units[k] + "]"
		}
		r.schema.Columns = append(r.schema.Columns, column)
	}
}

func (r *reader) Schema() frame.Schema { return r.schema }

func (r *reader) Next() (b frame.Batch, err error) {
	rows := min(batchRows, frame.BatchRows(len(r.kept)))
	floats, texts := make([][]float64, len(r.names)), make([]*frame.Strings, len(r.names))
	for _, k := range r.kept {
		if slices.Contains(r.numeric, k) {
			floats[k] = make([]float64, 0, rows)
		} else {
			texts[k] = frame.NewStrings(rows, 8*rows)
		}
	}
	b.Lines = make([]int, 0, rows)
	mayBePlain := r.mayHavePlainRows()
	for size := 0; len(b.Lines) < rows && size < batchBytes; {
		line, err := r.nextRow()
		if errors.Is(err, io.EOF) && len(b.Lines) > 0 {
			break
		}
		if err != nil {
			return frame.Batch{}, r.end(err)
		}
		if err := r.appendRow(floats, texts); err != nil {
			return frame.Batch{}, atLine(line, r.explainBadRow(err, line))
		}
		b.Lines = append(b.Lines, line)
		for _, cell := range r.cells {
			size += len(cell)
		}
		if mayBePlain {
			size = r.appendPlainRows(&b, size, floats, texts)
		}
	}
	for _, k := range r.kept {
		if texts[k] != nil {
			b.Arrays = append(b.Arrays, texts[k].Array())
		} else {
			b.Arrays = append(b.Arrays, frame.Floats(floats[k]))
		}
	}
	return b, nil
}

// nextRow sets r.cells and returns the line that they begin on.
func (r *reader) nextRow() (int, error) {
	for {
		line, err := r.lines.next()
		if err != nil {
			return 0, err
		}
		number := r.lines.number
		if r.isCommentRow(line) {
			if err := r.skipComment(line, number); err != nil {
				return 0, atLine(number, err)
			}
			continue
		}
		if r.cells, err = r.separator.split(r.cells[:0], line, len(r.names), r.isPadded, r.lines.next); err != nil {
			return 0, atLine(number, err)
		}
		if err := r.checkTrailingComment(line, len(r.cells)); err != nil {
			return 0, atLine(number, err)
		}
		switch {
		case !slices.ContainsFunc(r.cells, func(cell string) bool { return !isBlank(cell) }):
			if len(r.names) == 1 && strings.TrimSpace(line) == `""` {
				return number, nil // pandas writes a missing value so, in a file of one column
			}
			if len(r.cells) > 1 {
				r.empty++
			}
		case slices.EqualFunc(r.cells, r.names, func(cell, name string) bool { return strings.TrimSpace(cell) == name }):
			if err := r.skipRepeatedHeader(); err != nil {
				return 0, atLine(number, err)
			}
		default:
			return number, nil
		}
	}
}

func (r *reader) appendRow(floats [][]float64, texts []*frame.Strings) error {
	if len(r.cells) != len(r.names) && !hasWidth(r.cells, r.names) || len(r.cells) <= r.kept[len(r.kept)-1] {
		advice := ""
		if r.separator == ',' && len(r.cells) > len(r.names) {
			advice = "; a cell that holds a comma needs quotes"
		}
		return fmt.Errorf("the header has %d cells and this row has %d%s", len(r.names), len(r.cells), advice)
	}
	for k, cell := range r.cells[:min(len(r.cells), len(r.names))] {
		switch {
		case texts[k] != nil:
			texts[k].Append(r.numbers.withDecimalPoint(cell))
		case floats[k] != nil:
			v, err := r.numbers.Parse(strings.TrimSpace(cell))
			if err != nil {
				return fmt.Errorf("%s %w", r.names[k], err)
			}
			floats[k] = append(floats[k], v)
		case !isBlank(cell):
			return fmt.Errorf("%q is in column %d, which has no name in the header", shorten(cell), k+1)
		}
	}
	return nil
}

// explainBadRow returns a better error for a bad row, if it is a second header.
func (r *reader) explainBadRow(err error, number int) error {
	line := strings.Join(r.cells, string(rune(r.separator)))
	isName := func(cell string) bool { return strings.IndexFunc(cell, unicode.IsLetter) == 0 }
	if !allOf(r.cells, r.numeric, isName) {
		return err
	}
	r.opts.IsOverwritten = false // the line will not be skipped, so it cannot be lost
	return cmp.Or(r.checkFreeText(line, number), err)
}

// end gives the warnings that are known only once the whole file has been read.
func (r *reader) end(err error) error {
	if !errors.Is(err, io.EOF) {
		return err
	}
	if r.lines.firstNonUTF8 > 0 && r.opts.IsOverwritten {
		return atLine(r.lines.firstNonUTF8, errors.New("the results would replace this file, and its letters could only be guessed; give --encoding, or write them to another"))
	}
	if r.empty > 0 {
		r.opts.Warn(fmt.Sprintf("has %d rows of only empty cells, which were skipped as blank", r.empty))
	}
	if r.commented > 0 {
		r.opts.Warn(fmt.Sprintf("has %d rows that begin with the mark of a comment, which were skipped", r.commented))
	}
	if r.lines.firstNonUTF8 > 0 {
		r.opts.Warn(fmt.Sprintf("line %d is not UTF-8, and was read as Windows-1252; if its letters are wrong, give --encoding", r.lines.firstNonUTF8))
	}
	return err
}
