package textin

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A layout is how a file's rows are to be read.
type layout struct {
	names     []string
	numeric   []int // the columns that Options.Find wants
	separator separator
	skip      int  // lines before the rows
	hasHeader bool // as the last of those lines
	isComment bool // the header is one, as NumPy writes it
	isAssumed bool // there is no header, and the names are Options.Unnamed
}

// findLayout looks for the header in the first lines of a file. A title may name the
// same things, so a header counts only once a row fits it.
func findLayout(head []string, opts Options) (layout, error) {
	var candidates []layout
	for i, line := range head {
		if _, isComment := comment(line); !isComment {
			if l, ok, err := chooseFitting(candidates, line); ok || err != nil {
				return l, err
			}
			if l, ok := byPosition(line, opts); ok {
				l.skip = i
				return l, nil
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
	return candidates[len(candidates)-1], nil // there are no rows, or the first is wrong
}

// label matches the start of a header such as "# columns: kappa gamma".
var label = regexp.MustCompile(`^\s*\w+:\s+`)

// headerCells returns the names on a line, for a separator.
func headerCells(line string, s separator) (names []string, isComment bool) {
	text, isComment := comment(line)
	if rest := s.trim(text); s != whitespace && strings.HasPrefix(rest, string(rune(s))) {
		text, isComment = line, false // the mark is the whole name of a column
	}
	for _, name := range s.cells(label.ReplaceAllString(text, "")) {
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
	for _, s := range separators {
		names, isComment := headerCells(line, s)
		if numeric, err := opts.Find(names); err == nil && !allOf(names, numeric, isNumber) {
			return layout{names: names, numeric: numeric, separator: s, hasHeader: true, isComment: isComment}, true
		}
	}
	return layout{}, false
}

// chooseFitting returns the header that a row fits. A comment yields to a plain line.
func chooseFitting(candidates []layout, row string) (chosen layout, found bool, err error) {
	for _, l := range slices.Backward(candidates) {
		switch {
		case !l.fit(row):
		case !found || chosen.isComment && !l.isComment:
			chosen, found = l, true
		case l.isComment == chosen.isComment && !slices.Equal(l.numeric, chosen.numeric):
			return l, false, fmt.Errorf("lines %d and %d could each be the header, and they disagree; remove one", l.skip, chosen.skip)
		}
	}
	return chosen, found, nil
}

// fit reports whether a row has the header's cells, and sets its separator. That need
// not be the header's own, since NumPy's header is free text.
func (l *layout) fit(row string) bool {
	spaced := func(s separator) bool { return s == '\t' || s == whitespace }
	for _, s := range slices.Concat([]separator{l.separator}, separators) {
		if s != l.separator && !l.isComment && len(l.names) > 1 && (!spaced(s) || !spaced(l.separator)) {
			continue
		}
		names, numeric := l.names, l.numeric
		if s == whitespace {
			names, numeric = withoutBlanks(names, numeric) // tabs that only align
		}
		cells := s.cells(row)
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

// hasWidth reports whether a row has a cell for each name, but for blanks at the end of either.
func hasWidth(cells, names []string) bool {
	n := min(len(cells), len(names))
	notBlank := func(cell string) bool { return !isBlank(cell) }
	return !slices.ContainsFunc(cells[n:], notBlank) && !slices.ContainsFunc(names[n:], notBlank)
}

// startsRows reports whether a line is meant as a row under the header, though it does not fit.
func (l *layout) startsRows(line string) bool {
	cells := l.separator.cells(line)
	return allOf(cells, l.numeric, isNumber) || len(cells) == len(l.names) && slices.ContainsFunc(l.numeric, func(k int) bool { return isNumber(cells[k]) })
}

// byPosition returns the layout that begins at a row, if the user gave the columns by number.
func byPosition(row string, opts Options) (layout, bool) {
	for _, s := range separators {
		cells := s.cells(row)
		if len(cells) < 2 && s != whitespace {
			continue
		}
		names := make([]string, len(cells))
		for i := range names {
			names[i] = fmt.Sprint("column_", i+1)
		}
		numeric, err := opts.Find(names)
		if err == nil && allOf(cells, numeric, isNumberOrMissing) && slices.ContainsFunc(numeric, func(k int) bool { return isNumber(cells[k]) }) {
			return layout{names: names, numeric: numeric, separator: s}, true
		}
	}
	return layout{}, false
}

// withoutHeader assumes the names of a file that holds only numbers, or else says what
// is missing from the line that is most like a header.
func withoutHeader(head []string, opts Options) (layout, error) {
	above, isBare := "", true
	for i, line := range head {
		_, isComment := comment(line)
		for _, s := range separators {
			cells := s.cells(line)
			if isComment || len(cells) < 2 && s != whitespace || !slices.ContainsFunc(cells, isNumber) {
				continue
			}
			allNumbers := !slices.ContainsFunc(cells, func(cell string) bool { return !isNumberOrMissing(cell) })
			if names, _ := headerCells(above, s); len(names) == len(cells) {
				_, err := opts.Find(names)
				return layout{}, fmt.Errorf("%w; the header seems to be %q", err, shorten(above))
			}
			if !allNumbers {
				continue
			}
			if numeric, err := opts.Find(opts.Unnamed); err == nil && isBare && len(cells) == len(opts.Unnamed) {
				return layout{names: opts.Unnamed, numeric: numeric, separator: s, skip: i, isAssumed: true}, nil
			}
			_, err := opts.Find(nil)
			return layout{}, fmt.Errorf("%w; the numbers begin on line %d, under no header that fits them", err, i+1)
		}
		if !isBlank(line) {
			above, isBare = line, isBare && isComment && !mentionsState.MatchString(line)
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
	_, err := opts.Find(widest)
	return layout{}, fmt.Errorf("%w; no line is a header that names them all", err)
}

// mentionsState matches a comment that may give the order of the columns.
var mentionsState = regexp.MustCompile(`(?i)kappa|gamma|κ|Γ`)

func isNumberOrMissing(cell string) bool { return isNumber(cell) || isMissing(strings.TrimSpace(cell)) }

// allOf reports whether the cells at the given indices all exist and pass a test.
func allOf(cells []string, indices []int, test func(string) bool) bool {
	return !slices.ContainsFunc(indices, func(k int) bool { return k >= len(cells) || !test(cells[k]) })
}
