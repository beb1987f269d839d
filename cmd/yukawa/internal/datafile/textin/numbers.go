package textin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
)

// Numbers parses the numbers of one file, which has one decimal mark throughout.
type Numbers struct {
	mark         byte // '.' or ',', once it is known
	isGiven      bool // by the user
	hasThousands bool // thousands may be separated, by the other mark, a special space or an apostrophe
}

// NewNumbers returns a parser for a decimal mark of '.' or ','. With 0, the first
// unambiguous number decides the mark.
func NewNumbers(mark byte) *Numbers {
	return &Numbers{mark: mark, isGiven: mark != 0, hasThousands: mark != 0}
}

var (
	// Fortran drops the letter of an exponent that has three digits.
	bareExponent  = regexp.MustCompile(`^([-+]?\d*[.,]\d+)([-+]\d{3})$`)
	withThousands = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,']\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.']\d{3})+(,\d*)?$`),
	}
	// Spreadsheets group digits with special spaces. A plain space could as well separate two numbers.
	typography = strings.NewReplacer("−", "-", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "’", "'")
	spellings  = strings.NewReplacer(",", ".", "D", "e", "d", "e", "Q", "e", "q", "e")
)

// isMissing reports whether a trimmed cell is one of the ways to write no value.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing":
		return true
	}
	return false
}

// parseFloat parses a number that has no separators of thousands, with either mark. A number
// that is out of range becomes infinite, and so outside any table.
func parseFloat(cell string) (float64, bool) {
	if strings.ContainsAny(cell, "_xX") {
		return 0, false // only Go writes numbers so
	}
	v, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		cell = typography.Replace(cell)
		if n := len(cell); n > 5 && (cell[n-4] == '+' || cell[n-4] == '-') {
			cell = bareExponent.ReplaceAllString(cell, "${1}e$2")
		}
		v, err = strconv.ParseFloat(spellings.Replace(cell), 64)
	}
	return v, !errors.Is(err, strconv.ErrSyntax)
}

// isNumber reports whether a cell is a number in some convention.
func isNumber(cell string) bool {
	if cell = strings.TrimSpace(cell); cell == "" || cell[0] >= 'A' && cell[0] <= 'z' && cell[0]|0x20 != 'i' || cell[0] == '#' {
		return false // a word, and not inf; this spares the work below for each comment
	}
	cell = typography.Replace(cell)
	_, ok := parseFloat(cell)
	return ok && !isMissing(cell) || withThousands['.'].MatchString(cell) || withThousands[','].MatchString(cell)
}

// markOf returns a cell's point or comma, or 0. isAmbiguous is set for a cell like
// 1,234 or 1.234, where the mark could be decimal or could separate thousands.
func markOf(cell string) (mark byte, isAmbiguous bool) {
	i := strings.IndexByte(cell, '.')
	if i < 0 {
		if i = strings.IndexByte(cell, ','); i < 0 {
			return 0, false
		}
	}
	return cell[i], len(cell)-i == 4 && withThousands[thousandsMark(cell[i])].MatchString(cell)
}

// thousandsMark returns the mark that separates thousands where the given mark is decimal.
func thousandsMark(mark byte) byte { return '.' + ',' - mark }

// inferMark takes the decimal mark from a cell that is unambiguous, such as 2,5 or 1,234.5.
func (n *Numbers) inferMark(cell string) {
	cell = typography.Replace(strings.TrimSpace(cell))
	if _, ok := parseFloat(cell); ok {
		if mark, isAmbiguous := markOf(cell); n.mark == 0 && !isAmbiguous {
			n.mark = mark
		}
		return
	}
	for mark, pattern := range withThousands {
		if pattern.MatchString(cell) && n.mark != thousandsMark(mark) {
			if n.hasThousands = true; !withThousands[thousandsMark(mark)].MatchString(cell) {
				n.mark = mark
			}
		}
	}
}

// Parse returns the number in a trimmed cell, or NaN if it is empty. An error continues
// a sentence that begins with the name of the column.
func (n *Numbers) Parse(cell string) (float64, error) {
	if v, ok := decimal.Parse(cell, n.mark); ok && n.mark != 0 {
		return v, nil
	}
	if n.hasThousands {
		// Until the mark is known, only apostrophes can be removed.
		if plain, mark := typography.Replace(cell), cmp.Or(n.mark, '.'); withThousands[mark].MatchString(plain) {
			cell = strings.Map(func(c rune) rune {
				if c == '\'' || n.mark != 0 && c == rune(thousandsMark(mark)) {
					return -1
				}
				return c
			}, plain)
		}
	}
	v, ok := parseFloat(cell)
	mark, isAmbiguous := markOf(cell)
	switch {
	case ok && (mark == 0 || mark == n.mark):
		return v, nil
	case ok && n.mark == 0 && !isAmbiguous:
		n.mark = mark
		return v, nil
	case isMissing(cell):
		return math.NaN(), nil
	case n.isGiven && isNumber(cell):
		return 0, fmt.Errorf("%q is not a number with the decimal mark %q", shorten(cell), n.mark)
	case isAmbiguous && ok:
		return 0, fmt.Errorf("%q could have a decimal mark or a separator of thousands; give --decimal point or --decimal comma", cell)
	case ok:
		return 0, fmt.Errorf("%q has the decimal mark %q, but this file's numbers have %q; use one throughout, or give --decimal", shorten(cell), mark, n.mark)
	case isNumber(cell):
		return 0, fmt.Errorf("%q has a separator of thousands; give --decimal point or --decimal comma", shorten(cell))
	}
	return 0, fmt.Errorf("%q is not a number; write it like 1234.5 or 1.2e3", shorten(cell))
}

// withDecimalPoint returns a cell of a column that is only copied to the results. Results have decimal points, so in a file of
// decimal commas, a number gets one too.
func (n *Numbers) withDecimalPoint(cell string) string {
	if n.mark != ',' || !strings.Contains(cell, ",") {
		return cell
	}
	if _, ok := parseFloat(strings.TrimSpace(cell)); !ok {
		return cell
	}
	return strings.Replace(cell, ",", ".", 1)
}
