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

// separators is in the order to try them. A comma is late, since it may be decimal.
var separators = []separator{'\t', ';', '|', ',', whitespace}

func noMore() (string, error) { return "", io.EOF }

// cells returns those of one line, or nil if it has an open quote.
func (s separator) cells(line string) []string {
	cells, _ := s.split(nil, line, 0, false, noMore)
	return cells
}

// split appends the cells of a row to dst. A quoted cell may go on over more lines.
// Spaces around it mean nothing, nor do those around any cell if isPadded is set.
// Between spaces, a comment may follow the first width cells; with 0, only NumPy's may follow any.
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
	for i := range len(line) {
		if line[i] == byte(s) || line[i] == '\t' && s == whitespace {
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

// comment returns what follows the mark of a comment: NumPy's, Fortran's or MATLAB's. Any other line is returned whole.
func comment(line string) (text string, ok bool) {
	trimmed := whitespace.trim(line)
	if text = strings.TrimLeft(trimmed, "#!%"); len(text) < len(trimmed) {
		return text, true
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
