package textin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/astropy"
)

// This file deals with free text, the lines that are not rows: titles, comments, and headers that come again.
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
	}
	units, err := r.readUnitsRow()
	if err != nil {
		return err
	}
	r.inspectRows()
	r.setSchema(units)
	isECSV := len(above) > 0 && strings.HasPrefix(above[0], ecsvMark)
	if isECSV {
		r.schema.Metadata = map[string]string{astropy.ParquetKey: ecsvHeader(above[1:])}
		if err := astropy.Apply(r.schema); err != nil {
			return err
		}
	}
	if r.bound, err = r.opts.Bind(r.schema); err != nil {
		return err
	}
	names, _ := comment(r.header)
	if err := r.checkTrailingComment(names, len(whitespace.cells(names))); err != nil {
		return atLine(r.skip, err)
	}
	for i, line := range above {
		if isECSV && strings.HasPrefix(line, "# ") {
			err = r.checkSafeToSkip(line)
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
	ahead := r.lines.peek()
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
	if _, isComment := comment(r.unitsLine); isComment {
		return units, nil
	}
	// Dashes could as well be missing values, and "100 um" a value with its unit.
	isUncertain := !slices.ContainsFunc(r.numeric, func(k int) bool { return strings.Trim(units[k], "-–—") != "" })
	isLast := !slices.ContainsFunc(r.lines.peek(), func(line string) bool { return !isBlank(line) })
	for _, k := range r.numeric {
		m := valueWithUnit.FindStringSubmatch(units[k])
		if m != nil && (isLast || strings.Trim(m[1], "0.") != "1") {
			return nil, atLine(r.lines.number, fmt.Errorf("%s %q is not a number; put the unit in the heading, and only numbers in the rows", r.names[k], units[k]))
		}
		isUncertain = isUncertain || m != nil
	}
	if isUncertain {
		r.opts.Warn(fmt.Sprintf("line %d is taken as a row of units and scale factors, and not of values", r.lines.number))
	}
	return units, nil
}

// valueWithUnit matches a plain number and a unit. Its group is the digits before any exponent.
var valueWithUnit = regexp.MustCompile(`^([\d.]+)(?:[eE][-+]?\d+)? *[^\d.^*x×/⁻⁰¹²³⁴⁵⁶⁷⁸⁹ -]`)

// skipTitle skips a line above the header.
func (r *reader) skipTitle(line string, number int) error {
	if _, isComment := comment(line); isComment {
		return r.skipComment(line, number)
	}
	cells := r.separator.cells(line)
	isFilled := hasWidth(cells, r.names) && allOf(cells, r.numeric, func(cell string) bool { return !isBlank(cell) })
	isRow := isFilled && allOf(cells, r.numeric, isNumberOrMissing)
	mayBeRow := isFilled && len(cells) > 1 && !slices.Equal(cells, r.names)
	for _, s := range r.opts.separators() {
		filled := slices.DeleteFunc(s.cells(line), isBlank)
		numbers := len(slices.DeleteFunc(slices.Clone(filled), func(cell string) bool { return !isNumber(cell) }))
		isRow = isRow || len(filled) > 1 && allNumbers(filled) || s == r.separator && s != whitespace && 2*numbers > max(len(filled), 2)
		mayBeRow = mayBeRow || s == r.separator && numbers > 0 && 2*numbers >= len(filled)
	}
	switch {
	case isRow:
		return fmt.Errorf("it is a row of numbers, but the header is below it, on line %d; move the header to the top, or begin this line with #", r.skip)
	case mayBeRow:
		r.warnOnce("title", fmt.Sprintf("line %d was skipped as a title, as is all above line %d; if it is the header or a row, mend the lines between", number, r.skip))
	}
	return r.checkFreeText(line, number)
}

// skipComment skips a comment, and counts it if it is a row that has been commented out.
func (r *reader) skipComment(line string, number int) error {
	text, _ := comment(line)
	isRow := func(cells []string) bool {
		return len(cells) == len(r.names) && allOf(cells, r.numeric, isNumber) && slices.ContainsFunc(cells, isNumber)
	}
	switch {
	case isRow(r.separator.cells(text)) || r.separator == whitespace && isRow(whitespace.cellsWithComments(line)):
		r.commented++
	case number <= r.skip:
		return r.checkFreeText(line, number)
	case strings.HasPrefix(line, ecsvMark):
		return errors.New("a second ECSV header begins, which may have other units; give the parts as separate files")
	case line == r.header:
		return r.skipRepeatedHeader()
	case !r.skipped[line] && line != r.unitsLine:
		if line := withoutUUIDs(line); r.needsCheck(r.comments, line) {
			return r.checkFreeText(line, number)
		}
	}
	return r.checkSafeToSkip(line)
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

// warnOnce gives only the first warning of each kind.
func (r *reader) warnOnce(kind, text string) {
	if !slices.Contains(r.warned, kind) {
		r.warned = append(r.warned, kind)
		r.opts.Warn(text)
	}
}

// checkFreeText returns an error if a line that is not a row changes what the numbers mean.
func (r *reader) checkFreeText(line string, number int) error {
	isLater, cells := number > r.skip, r.asSecondHeader(line)
	if text, _ := comment(line); isLater && len(strings.TrimSpace(text)) > 1 && r.unitsRow(line) != nil {
		return errors.New("it gives units in the middle of the rows; put them right under the header, and give parts with different units one at a time")
	}
	notice, err := r.bound.CheckFreeText(line, cells, isLater)
	if notice != "" {
		r.warnOnce(notice, fmt.Sprintf("line %d %s", number, notice))
	}
	if err == nil && isLater && cells != nil {
		err = r.checkRenaming(cells, number)
	}
	return cmp.Or(err, r.checkSafeToSkip(line))
}

// checkRenaming refuses a second header that keeps some of the names, and changes an input's name.
func (r *reader) checkRenaming(cells []string, number int) error {
	kept, change := 0, ""
	for i, k := range r.kept {
		if strings.EqualFold(cells[i], r.names[k]) {
			kept++
		} else if slices.Contains(r.numeric, k) {
			change = fmt.Sprintf("%q to %q", r.names[k], cells[i])
		}
	}
	switch {
	case change == "" || kept == 0:
	case kept > 1:
		return fmt.Errorf("a second header changes %s; give the two parts one at a time", change)
	default: // a short comment may have one of the names by chance
		r.warnOnce("header", fmt.Sprintf("line %d was skipped as a comment; if it is a second header, which changes %s, give the two parts one at a time", number, change))
	}
	return nil
}

// asSecondHeader returns a line's text for each column of the schema, or nil if the line could not be a header.
func (r *reader) asSecondHeader(line string) (kept []string) {
	for _, s := range slices.Concat([]separator{r.separator}, separators) {
		if _, isComment := comment(line); s == whitespace && isComment && prose.MatchString(line) {
			continue
		}
		names, _ := headerCells(line, s)
		if s == whitespace {
			names = joinUnits(names, len(r.names))
		}
		if len(names) <= r.kept[len(r.kept)-1] || !hasWidth(names, r.names) || slices.ContainsFunc(names, isNumber) {
			continue
		}
		for _, k := range r.kept {
			kept = append(kept, names[k])
		}
		break
	}
	return kept
}

// checkSafeToSkip returns an error if skipping a line would lose it, because the results replace the file.
func (r *reader) checkSafeToSkip(line string) error {
	if r.opts.IsOverwritten && strings.Trim(line, " \t,;|") != "" {
		return errors.New("the results would replace this file, and would not keep this title or comment; write them to another")
	}
	return nil
}

// checkTrailingComment checks any comment that follows so many cells of a line between spaces.
func (r *reader) checkTrailingComment(line string, cells int) error {
	if r.separator != whitespace || !strings.Contains(line, "#") && !strings.Contains(line, "!") && !strings.Contains(line, "%") {
		return nil
	}
	all := whitespace.cellsWithComments(line)
	text := strings.Join(all[min(cells, len(all)):], " ")
	if text == "" || !r.needsCheck(r.trailingComments, text) {
		return nil
	}
	_, err := r.bound.CheckFreeText(text, nil, true)
	return cmp.Or(err, r.checkSafeToSkip(line))
}

// cellsWithComments is cells, with a comment's words counted as cells too.
func (s separator) cellsWithComments(line string) []string {
	cells, err := s.split(nil, line, math.MaxInt, false, noMoreLines)
	if err != nil {
		return strings.Fields(line)
	}
	return cells
}
