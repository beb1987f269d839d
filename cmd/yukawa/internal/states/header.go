package states

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// A header is the line that names the columns.
type header struct {
	line         int
	separator    rune
	names        []string
	kappa, gamma int // which columns they are
}

// headerWithin is how far down a header may be, under a title or comments.
const headerWithin = 100

// findHeader returns the first line that names both kappa and gamma, and the text
// after it. A comment can be that line, as NumPy writes its headers so; but if the
// next line is a header too, the comment was only prose.
func findHeader(text *bufio.Reader) (header, io.Reader, error) {
	var comment header
	for n := 1; n <= headerWithin; n++ {
		line, readErr := text.ReadString('\n')
		if readErr != nil && !errors.Is(readErr, io.EOF) {
			return header{}, nil, readErr
		}
		h, err := parseHeader(strings.TrimRight(line, "\r\n"))
		h.line = n
		switch {
		case err != nil:
			return header{}, nil, fmt.Errorf("line %d: %w", n, err)
		case h.names != nil && !strings.HasPrefix(line, "#"):
			return h, text, nil
		case h.names != nil:
			comment = h
		case comment.names != nil:
			return comment, io.MultiReader(strings.NewReader(line), text), nil
		case readErr != nil:
			return header{}, nil, errNoHeader
		}
	}
	return header{}, nil, errNoHeader
}

var errNoHeader = errors.New(`no header names both kappa and gamma; begin the file with a line such as "kappa,gamma", separated by commas, semicolons or tabs`)

// commentMark matches a leading # that is not the whole name of a column.
var commentMark = regexp.MustCompile(`^# *([^ ,;\t])`)

// parseHeader returns a header without names if the line is not one.
func parseHeader(line string) (header, error) {
	if strings.ContainsRune(line, 0) {
		return header{}, errors.New("not a text file; give a CSV in UTF-8, or in UTF-16 with a byte-order mark")
	}
	if strings.ContainsRune(line, '\r') {
		return header{}, errors.New("lines end in a bare carriage return; save the file with LF or CRLF line endings")
	}
	line = commentMark.ReplaceAllString(line, "$1")
	for _, separator := range ",;\t" {
		h := header{separator: separator}
		h.names, _ = newCSV(strings.NewReader(line), separator).Read() // a title need not be CSV
		kappas, gammas := h.find("kappa", "κ"), h.find("gamma", "Γ")
		if len(kappas) == 0 || len(gammas) == 0 {
			continue
		}
		if len(kappas)+len(gammas) > 2 {
			return header{}, errors.New("the header names kappa or gamma twice; rename one")
		}
		h.kappa, h.gamma = kappas[0], gammas[0]
		return h, nil
	}
	return header{}, nil
}

// find returns the columns that have either name, in any case.
func (h *header) find(word, letter string) (columns []int) {
	for i, name := range h.names {
		if name = strings.TrimSpace(name); strings.EqualFold(name, word) || strings.EqualFold(name, letter) {
			columns = append(columns, i)
		}
	}
	return columns
}

// rest appends the cells that are not kappa or gamma to dst.
func (h *header) rest(dst, cells []string) []string {
	for i, cell := range cells {
		if i != h.kappa && i != h.gamma {
			dst = append(dst, cell)
		}
	}
	return dst
}
