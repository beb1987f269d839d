package textin

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// A separator divides a line into cells.
type separator byte

// whitespace stands for any run of spaces and tabs.
const whitespace separator = ' '

// separators lists the separators in the order to try them. The comma comes late, since it may be a decimal mark.
var separators = []separator{'\t', ';', '|', ',', whitespace}

func noMoreLines() (string, error) { return "", io.EOF }

// cells returns the cells of one line, or nil if a quote is left open.
func (s separator) cells(line string) []string {
	cells, _ := s.split(nil, line, 0, false, noMoreLines)
	return cells
}

// split appends the cells of a row to dst. A quoted cell may continue on the lines that more returns.
// Spaces around a quoted cell are dropped, and so are spaces around every cell if isPadded is set.
// In a file separated by spaces, a comment may follow the first width cells. If width is 0, only a
// comment that begins with # is recognised, after any cell.
func (s separator) split(dst []string, line string, width int, isPadded bool, more func() (string, error)) (_ []string, err error) {
	if s == whitespace {
		line = strings.ReplaceAll(line, "\u00a0", " ")
	}
	for {
		if rest := s.trim(line); s == whitespace || strings.HasPrefix(rest, `"`) {
			line = rest
		}
		if s == whitespace {
			_, isComment := comment(line)
			if line == "" || isComment && len(dst) >= max(width, 1) && (width > 0 || line[0] == '#' && !errorCell.MatchString(line)) {
				return dst, nil
			}
		}
		var cell string
		quoted := strings.HasPrefix(line, `"`)
		if quoted {
			if cell, line, err = unquote(line[1:], more); err != nil {
				return nil, err
			}
		}
		end := s.index(line)
		switch {
		case !quoted && isPadded:
			cell = strings.TrimSpace(line[:end])
		case !quoted:
			cell = line[:end]
		case s.trim(line[:end]) != "":
			return nil, fmt.Errorf(`%q follows a closing quote; inside quotes, write a quote as ""`, shorten(line[:end]))
		}
		if dst = append(dst, cell); end == len(line) {
			return dst, nil
		}
		line = line[end+1:]
	}
}

func (s separator) trim(text string) string {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && s != '\t') {
		text = text[1:]
	}
	return text
}

// index returns where the cell at the start of a line ends.
func (s separator) index(line string) int {
	if s != whitespace {
		if i := strings.IndexByte(line, byte(s)); i >= 0 {
			return i
		}
		return len(line)
	}
	for i := range len(line) {
		if line[i] == ' ' || line[i] == '\t' {
			return i
		}
	}
	return len(line)
}

var errOpenQuote = errors.New(`a quote opens here and never closes; inside quotes, write a quote as ""`)

// unquote returns the text up to the closing quote, and the rest of that line.
func unquote(line string, more func() (string, error)) (cell, rest string, err error) {
	var text strings.Builder
	for text.Len() < maxRow {
		before, after, found := strings.Cut(line, `"`)
		text.WriteString(before)
		switch {
		case !found:
			if line, err = more(); errors.Is(err, io.EOF) {
				return "", "", errOpenQuote
			} else if err != nil {
				return "", "", err
			}
			text.WriteByte('\n')
		case strings.HasPrefix(after, `"`):
			text.WriteByte('"')
			line = after[1:]
		default:
			return text.String(), after, nil
		}
	}
	return "", "", errOpenQuote
}

// errorCell matches the start of what a spreadsheet shows in place of a value: #N/A, #DIV/0! or ####.
var errorCell = regexp.MustCompile(`^#(#{2,}|[\p{Lu}/0_]{2,}[!?]?)($|[\s,;|])`)

func isBlank(cell string) bool { return strings.TrimSpace(cell) == "" }

// comment returns the text of a comment, which begins with # (NumPy), ! (Fortran) or % (MATLAB). Any other line is returned whole.
func comment(line string) (text string, ok bool) {
	trimmed := whitespace.trim(line)
	if trimmed != "" && (trimmed[0] == '#' || trimmed[0] == '!' || trimmed[0] == '%') {
		return strings.TrimLeft(trimmed, "#!%"), true
	}
	return line, false
}

// shorten keeps a cell that is quoted in a message to a readable length.
func shorten(text string) string {
	if len(text) > 60 {
		return strings.ToValidUTF8(text[:60], "") + "…"
	}
	return text
}
