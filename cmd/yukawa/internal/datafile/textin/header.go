package textin

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A layout is how a file's rows are to be read.
type layout struct {
	names     []string
	numeric   []int // the columns that Options.Find wants
	separator separator
	skip      int  // how many lines come before the first row
	hasHeader bool // the last of the skipped lines is a header
	isComment bool // the header is a comment, as NumPy writes it
	isECSV    bool // only # begins a comment
	isAssumed bool // there is no header, and the names are Options.Unnamed
}

// findLayout looks for the header in the first lines of a file. A title may contain the
// names of the columns too, so a line is accepted as the header only once a row fits it.
func findLayout(head []string, opts Options) (layout, error) {
	if l, ok := ecsvLayout(head, opts); ok {
		return l, nil
	}
	var candidates []layout
	for i, line := range head {
		if n := len(candidates); n > 0 && candidates[n-1].skip == i && candidates[n-1].unitsRow(line) != nil {
			continue // a row of units is neither a header nor data
		}
		if _, isComment := comment(line); !isComment {
			if l, ok, err := headerForRow(candidates, line, opts); ok || err != nil {
				return l, err
			}
			if l, ok := byPosition(line, opts); ok {
				return l.startingAt(head[:i]), nil
			}
			if slices.ContainsFunc(candidates, func(l layout) bool { return l.startsRows(line) }) {
				break
			}
		}
		if l, ok := asHeader(line, opts); ok {
			l.skip = i + 1
			candidates = append(candidates, l)
		}
	}
	if candidates == nil {
		return withoutHeader(head, opts)
	}
	return candidates[len(candidates)-1], nil // there are no rows, or the first row is malformed
}

// ecsvLayout returns the layout of an ECSV file, which leaves nothing to guess: the header is the first line with no #.
func ecsvLayout(head []string, opts Options) (l layout, ok bool) {
	at := slices.IndexFunc(head, func(line string) bool { return !isBlank(line) && line[0] != '#' })
	if at < 0 || !strings.HasPrefix(head[0], ecsvMark) {
		return l, false
	}
	l = layout{separator: whitespace, skip: at + 1, hasHeader: true, isECSV: true}
	if slices.Contains(head[:at], "# delimiter: ','") {
		l.separator = ','
	}
	l.names = l.separator.cellsWithComments(head[at])
	var err error
	l.numeric, err = opts.Find(l.names)
	return l, err == nil
}

// separators returns the separators that a file may have. If the user says that the decimal mark
// is a comma, a comma separates cells only where a header shows that it does.
func (o Options) separators() []separator {
	return slices.DeleteFunc(slices.Clone(separators), func(s separator) bool { return byte(s) == o.Decimal })
}

var (
	// commentLabel matches the start of a comment such as "# columns: kappa gamma".
	commentLabel = regexp.MustCompile(`^\s*\w+:\s+`)
	// prose matches a word that makes a line between spaces a sentence rather than a header.
	prose = regexp.MustCompile(`(?i)\s(and|vs\.?|versus|against|of|for|with|the|over|from|scan|values)(\s|$)`)
)

// headerCells returns the names on a line, for a separator.
func headerCells(line string, s separator) (names []string, isComment bool) {
	text, isComment := comment(line)
	if isComment {
		text = commentLabel.ReplaceAllString(text, "")
	}
	// The comment character may be the name of a column, as # is, or begin a name such as %error.
	if isComment && s != whitespace && (strings.HasPrefix(s.trim(text), string(rune(s))) || line[0] == '%' && !mentionsState.MatchString(text[:s.index(text)])) {
		text, isComment = line, false
	}
	cells := s.cells(text)
	if s == whitespace {
		cells = splitOutsideBrackets(text)
	}
	for _, name := range cells {
		name = strings.TrimSpace(name)
		if s == whitespace && len(names) > 0 && strings.IndexAny(name, "([") == 0 {
			names[len(names)-1] += " " + name // a unit
		} else {
			names = append(names, name)
		}
	}
	return names, isComment
}

func asHeader(line string, opts Options) (layout, bool) {
	// A column that is chosen by number is found in any line, even an undivided one. So
	// the separators that divide the line go first, or "G,run" would be one heading.
	divides := func(s separator) bool { names, _ := headerCells(line, s); return len(names) > 1 }
	for _, s := range append(slices.DeleteFunc(slices.Clone(separators), func(s separator) bool { return !divides(s) }), '\t') {
		names, isComment := headerCells(line, s)
		numeric, err := opts.Find(names)
		if err != nil || s == whitespace && isComment && prose.MatchString(line) {
			continue
		}
		// If the columns are chosen by number, any line has them; so do not take a row of data for the header.
		if _, err := opts.Find(make([]string, len(names))); err == nil && (slices.ContainsFunc(names, isNumber) || len(numeric) > 0 && allOf(names, numeric, isNumberOrMissing)) {
			continue
		}
		return layout{names: names, numeric: numeric, separator: s, hasHeader: true, isComment: isComment}, true
	}
	return layout{}, false
}

// headerForRow returns the header that a row fits. A plain line is preferred to a comment.
func headerForRow(candidates []layout, row string, opts Options) (chosen layout, found bool, err error) {
	for _, l := range slices.Backward(candidates) {
		switch {
		case !l.matchRow(row, opts):
		case !found || chosen.isComment && !l.isComment:
			chosen, found = l, true
		case l.isComment == chosen.isComment && !slices.Equal(l.numeric, chosen.numeric):
			return l, false, fmt.Errorf("lines %d and %d could each be the header, and they disagree; remove one", l.skip, chosen.skip)
		}
	}
	return chosen, found, nil
}

// matchRow reports whether a row has the header's cells, and sets the separator of the rows.
// The header may have another separator, since the header of numpy.savetxt is free text.
func (l *layout) matchRow(row string, opts Options) bool {
	spaced := func(s separator) bool { return s == '\t' || s == whitespace }
	for _, s := range slices.Concat([]separator{l.separator}, opts.separators()) {
		if s != l.separator && !l.isComment && len(l.names) > 1 && (!spaced(s) || !spaced(l.separator)) {
			continue
		}
		names, numeric := l.names, l.numeric
		if s == whitespace {
			names, numeric = withoutBlanks(names, numeric) // extra tabs only align the names
		}
		cells := s.cells(row)
		if l.separator == whitespace && len(cells) < len(names) && slices.ContainsFunc(cells, isNumber) {
			var err error
			names = joinUnits(names, len(cells))
			if numeric, err = opts.Find(names); err != nil {
				continue
			}
		}
		if hasWidth(cells, names) && slices.ContainsFunc(cells, isNumber) && allOf(cells, numeric, isNumberOrMissing) {
			l.separator, l.names, l.numeric = s, names, numeric
			return true
		}
	}
	return false
}

func withoutBlanks(names []string, numeric []int) (kept []string, moved []int) {
	for _, k := range numeric {
		moved = append(moved, len(slices.DeleteFunc(slices.Clone(names[:k]), isBlank)))
	}
	return slices.DeleteFunc(slices.Clone(names), isBlank), moved
}

// hasWidth reports whether a row has a cell for each name, ignoring blanks at the end of the row or the header.
func hasWidth(cells, names []string) bool {
	n := min(len(cells), len(names))
	notBlank := func(cell string) bool { return !isBlank(cell) }
	return !slices.ContainsFunc(cells[n:], notBlank) && !slices.ContainsFunc(names[n:], notBlank)
}

// startsRows reports whether a line is meant as a row under the header, though it does not fit.
func (l *layout) startsRows(line string) bool {
	cells := l.separator.cells(line)
	if len(l.numeric) == 0 { // the names of folders give every input
		return !l.isComment && len(cells) == len(l.names)
	}
	return allOf(cells, l.numeric, isNumber) || len(cells) == len(l.names) && slices.ContainsFunc(l.numeric, func(k int) bool { return isNumber(cells[k]) })
}

// byPosition returns the layout of a row, if the user gave the columns by number. It
// prefers a separator that leaves only numbers, as a space does in "2,5 100,5".
func byPosition(row string, opts Options) (found layout, ok bool) {
	for _, s := range opts.separators() {
		cells := s.cells(row)
		if len(cells) < 2 && (s != whitespace || ok) {
			continue
		}
		names := make([]string, len(cells))
		for i := range names {
			names[i] = fmt.Sprint(frame.UnnamedPrefix, i+1)
		}
		numeric, err := opts.Find(names)
		// If the names of folders give every input, a line of numbers is a row.
		hasNumber := slices.ContainsFunc(numeric, func(k int) bool { return isNumber(cells[k]) }) || len(numeric) == 0 && slices.ContainsFunc(cells, isNumber) && allNumbers(cells)
		if err != nil || !allOf(cells, numeric, isNumberOrMissing) || !hasNumber {
			continue
		}
		if l := (layout{names: names, numeric: numeric, separator: s}); allNumbers(cells) {
			return l, true
		} else if !ok {
			found, ok = l, true
		}
	}
	return found, ok
}

// startingAt returns l with its rows beginning after the given lines, or at the first
// given line that looks like a row. Such a line is a malformed row, and must be reported rather than skipped as a title.
func (l layout) startingAt(before []string) layout {
	l.skip = slices.IndexFunc(before, func(line string) bool {
		_, isComment := comment(line)
		cells := l.separator.cells(line)
		return !isComment && (len(cells) == len(l.names) || len(cells) > 0 && isNumber(cells[0]))
	})
	if l.skip < 0 {
		l.skip = len(before)
	}
	return l
}

func allNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isNumberOrMissing(cell) })
}

// withoutHeader gives default names to the columns of a file that holds only numbers, or else says what
// is missing from the line that is most like a header.
func withoutHeader(head []string, opts Options) (layout, error) {
	above, isBare, isOfStates := "", true, slices.ContainsFunc(opts.Unnamed, mentionsState.MatchString)
	for i, line := range head {
		_, isComment := comment(line)
		for _, s := range opts.separators() {
			cells := s.cells(line)
			if isComment || len(cells) < 2 && s != whitespace || !slices.ContainsFunc(cells, isNumber) {
				continue
			}
			if names, _ := headerCells(above, s); len(names) == len(cells) {
				if _, err := opts.Find(names); err != nil {
					return layout{}, fmt.Errorf("%w; the header seems to be %q", err, shorten(above))
				}
				return layout{}, fmt.Errorf("%q reads as a sentence, and not as a header; name each column with one word", shorten(above))
			}
			if !allNumbers(cells) {
				continue
			}
			if numeric, err := opts.Find(opts.Unnamed); err == nil && isBare && len(cells) == len(opts.Unnamed) {
				return layout{names: opts.Unnamed, numeric: numeric, separator: s, skip: i, isAssumed: true}, nil
			}
			_, err := opts.Find(nil)
			return layout{}, fmt.Errorf("%w; the numbers begin on line %d, under no header that fits them", err, i+1)
		}
		if !isBlank(line) {
			above, isBare = line, isBare && isComment && (!isOfStates || !mentionsState.MatchString(line))
		}
	}
	if above == "" {
		return layout{}, errors.New("the file is empty")
	}
	var widest []string
	for _, s := range separators {
		if names, _ := headerCells(above, s); len(names) > len(widest) && (s != whitespace || len(widest) < 2) {
			widest = names
		}
	}
	if _, err := opts.Find(widest); err != nil {
		return layout{}, fmt.Errorf("%w; no line is a header that names them all", err)
	}
	return layout{}, errors.New("it has neither a header nor a row of numbers")
}

// mentionsState matches a comment that may give the order of the columns.
var mentionsState = regexp.MustCompile(`(?i)kappa|gamma|κ|Γ`)

func isNumberOrMissing(cell string) bool { return isNumber(cell) || isMissing(strings.TrimSpace(cell)) }

// allOf reports whether the cells at the given indices all exist and pass a test.
func allOf(cells []string, indices []int, test func(string) bool) bool {
	return !slices.ContainsFunc(indices, func(k int) bool { return k >= len(cells) || !test(cells[k]) })
}
