package states

import (
	"bufio"
	"errors"
	"fmt"
	"io"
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

// findHeader reads up to the first line that names both kappa and gamma.
func findHeader(text *bufio.Reader) (header, error) {
	for n := 1; n <= headerWithin; n++ {
		line, err := text.ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return header{}, err
		}
		if line = strings.TrimRight(line, "\r\n"); strings.ContainsRune(line, 0) {
			return header{}, errors.New("not a text file; give a CSV in UTF-8, or in UTF-16 with a byte-order mark")
		}
		if strings.ContainsRune(line, '\r') {
			return header{}, errors.New("its lines end in a bare carriage return; save it with LF or CRLF line endings")
		}
		for _, separator := range ",;\t" {
			h := header{line: n, separator: separator}
			h.names, _ = newCSV(strings.NewReader(strings.TrimLeft(line, "# ")), separator).Read() // a title need not be CSV
			kappas, gammas := h.find("kappa", "κ"), h.find("gamma", "Γ")
			if len(kappas) == 0 || len(gammas) == 0 {
				continue
			}
			if len(kappas)+len(gammas) > 2 {
				return header{}, fmt.Errorf("the header on line %d names kappa or gamma twice; rename one", n)
			}
			h.kappa, h.gamma = kappas[0], gammas[0]
			return h, nil
		}
		if err != nil {
			break
		}
	}
	return header{}, errors.New(`no header names both kappa and gamma; begin the file with a line such as "kappa,gamma", separated by commas, semicolons or tabs`)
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
