package textin

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/astropy"
)

// This file deals with the lines that are not rows: titles, comments, and headers that come again.
// None is skipped if it holds a row, or changes what the numbers mean.

// ecsvMark begins a file in astropy's format ECSV.
const ecsvMark = "# %ECSV"

// readHead reads the lines before the rows, and sets the schema.
func (r *reader) readHead() error {
	var above []string
	for range r.skip {
		line, _ := r.lines.next() // it has been peeked at
		above = append(above, line)
	}
	if r.hasHeader {
		r.header, above = above[len(above)-1], above[:len(above)-1]
		names, _ := comment(r.header)
		if err := r.checkTrailingComment(names, len(whitespace.cells(names))); err != nil {
			return err
		}
	}
	units, err := r.readUnitsRow()
	if err != nil {
		return err
	}
	r.inspectRows()
	r.setSchema(units)
	isECSV := len(above) > 0 && strings.HasPrefix(above[0], ecsvMark)
	if isECSV {
		if err := astropy.SetUnits(r.schema.Columns, ecsvHeader(above[1:])); err != nil {
			return err
		}
	}
	if r.bound, err = r.opts.Bind(r.schema); err != nil {
		return err
	}
	for i, line := range above {
		if isECSV && strings.HasPrefix(line, "# ") {
			err = r.checkLoss(line)
		} else {
			r.skipped[line], err = true, r.skipTitle(line, i+1)
		}
		if err != nil {
			return atLine(i+1, err)
		}
	}
	return nil
}

// ecsvHeader returns the YAML in the comments of an ECSV file.
func ecsvHeader(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		if rest, ok := strings.CutPrefix(line, "# "); ok {
			text.WriteString(rest + "\n")
		}
	}
	return text.String()
}

// readUnitsRow reads the first line under the header that is not blank, if it is a row of units.
func (r *reader) readUnitsRow() ([]string, error) {
	ahead := r.lines.peek(headLines)
	at := slices.IndexFunc(ahead, func(line string) bool { return !isBlank(line) })
	if !r.hasHeader || at < 0 {
		return nil, nil
	}
	units := r.unitsRow(ahead[at])
	if units == nil {
		return nil, nil
	}
	for range at + 1 {
		r.unitsLine, _ = r.lines.next()
	}
	// Dashes alone could as well be a row of missing values.
	if !slices.ContainsFunc(r.numeric, func(k int) bool { return strings.Trim(units[k], "-–—") != "" }) {
		r.opts.Warn(fmt.Sprintf("line %d is taken as a row of units, and not of missing values", r.lines.number))
	}
	return units, nil
}

// skipTitle skips a line above the header.
func (r *reader) skipTitle(line string, number int) error {
	if _, isComment := comment(line); isComment {
		return r.skipComment(line, false)
	}
	cells := r.separator.cells(line)
	hasNumber := hasWidth(cells, r.names) && slices.ContainsFunc(r.numeric, func(k int) bool { return k < len(cells) && !isBlank(cells[k]) && isNumberOrMissing(cells[k]) })
	isRow := hasNumber && allOf(cells, r.numeric, isNumberOrMissing)
	for _, s := range r.opts.separators() {
		cells := slices.DeleteFunc(s.cells(line), isBlank)
		isRow = isRow || len(cells) > 1 && allNumbers(cells)
	}
	switch {
	case isRow:
		return fmt.Errorf("it is a row of numbers, but the header is below it, on line %d; move the header to the top, or begin this line with #", r.skip)
	case hasNumber:
		r.opts.Warn(fmt.Sprintf("line %d is above the header, and was skipped as a title", number))
	}
	return r.checkRemark(line, false)
}

// skipComment skips a comment, and counts it if it is a row that has been commented out.
func (r *reader) skipComment(line string, isLater bool) error {
	text, _ := comment(line)
	isRow := func(cells []string) bool { return len(cells) == len(r.names) && allOf(cells, r.numeric, isNumber) }
	switch {
	case isRow(r.separator.cells(text)) || isRow(whitespace.cellsWithComments(line)) && r.separator == whitespace:
		r.commented++
	case !isLater:
		return r.checkRemark(line, false)
	case strings.HasPrefix(line, ecsvMark):
		return errors.New("a second ECSV header begins, which may have other units; give the parts as separate files")
	case line == r.header:
		return r.skipRepeatedHeader()
	case !r.skipped[line] && line != r.unitsLine:
		return r.checkRemark(line, true)
	}
	return r.checkLoss(line)
}

// skipRepeatedHeader skips what goes with a header that comes again, as it does where files were joined.
func (r *reader) skipRepeatedHeader() error {
	if r.unitsLine == "" {
		return nil
	}
	if line, _ := r.lines.next(); strings.TrimSpace(line) != strings.TrimSpace(r.unitsLine) {
		return errors.New("a second header does not have the first one's row of units; give the two parts one at a time")
	}
	return nil
}

// checkRemark returns an error if a line that is not a row changes what the numbers mean.
func (r *reader) checkRemark(line string, isLater bool) error {
	if isLater && r.unitsRow(line) != nil {
		return errors.New("it gives units in the middle of the rows; put them right under the header, and give parts with different units one at a time")
	}
	if err := r.bound.CheckRemark(line, r.asSecondHeader(line), isLater); err != nil {
		return err
	}
	return r.checkLoss(line)
}

// asSecondHeader returns a line's text for each column of the schema, or nil if the line could not be a header.
func (r *reader) asSecondHeader(line string) (kept []string) {
	for _, s := range slices.Concat([]separator{r.separator}, separators) {
		names, isComment := headerCells(line, s)
		if s == whitespace {
			names = joinUnits(names, len(r.names))
		}
		if len(names) <= r.kept[len(r.kept)-1] || !hasWidth(names, r.names) || slices.ContainsFunc(names, isNumber) || s == whitespace && isComment && prose.MatchString(line) {
			continue
		}
		for _, k := range r.kept {
			kept = append(kept, names[k])
		}
		break
	}
	return kept
}

// checkLoss returns an error if skipping a line would lose it, because the results replace the file.
func (r *reader) checkLoss(line string) error {
	if r.opts.IsReplaced && strings.Trim(line, " \t,;|") != "" {
		return errors.New("the results would replace this file, and would not keep this title or comment; write them to another")
	}
	return nil
}

// checkTrailingComment is checkLoss for any comment that follows so many cells of the current line.
func (r *reader) checkTrailingComment(line string, cells int) error {
	if !r.opts.IsReplaced || r.separator != whitespace || len(whitespace.cellsWithComments(line)) <= cells {
		return nil
	}
	return atLine(r.lines.number, r.checkLoss(line))
}

// cellsWithComments is cells, with a comment's words counted as cells too.
func (s separator) cellsWithComments(line string) []string {
	cells, err := s.split(nil, line, math.MaxInt, false, noMore)
	if err != nil {
		return strings.Fields(line)
	}
	return cells
}
