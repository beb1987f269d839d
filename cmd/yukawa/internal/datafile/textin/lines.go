package textin

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// maxRow is the most bytes in a row, whether one line or several.
const maxRow = 1 << 24

// ParseEncoding returns the encoding with a name such as "windows-1251", "cp437" or "shift_jis".
func ParseEncoding(name string) (encoding.Encoding, error) {
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("unknown encoding %q; use a name such as utf-8, windows-1251, macintosh or shift_jis", name)
}

// lines reads lines of UTF-8 that end in LF, CRLF or CR, and can look ahead.
type lines struct {
	scanner *bufio.Scanner
	block   string // the lines that have been read and not yet scanned, which end in LF
	isClean bool   // the block is UTF-8, and has no zero byte
	ahead   []string
	number  int // of the line that next last returned
	scanned int
	err     error

	firstNonUTF8 int // the first line that was not UTF-8, and so was read as Windows-1252
}

func newLines(r io.Reader, given encoding.Encoding) *lines {
	scanner := NewScanner(r, given)
	scanner.Split(splitBlocks)
	return &lines{scanner: scanner}
}

// NewScanner returns a scanner of lines that end in LF, CRLF or CR. It decodes the encoding that
// the first bytes show, or else the given one, which may be nil.
func NewScanner(r io.Reader, given encoding.Encoding) *bufio.Scanner {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(4) // the next read repeats any error
	r = buffered
	if e := detectEncoding(start); e != nil {
		given = e
	}
	if given != nil && given != unicode.UTF8 {
		r = transform.NewReader(r, given.NewDecoder())
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 1<<16), maxRow+len("\r\n"))
	scanner.Split(splitLines)
	return scanner
}

// detectEncoding returns the encoding that the first bytes show, by a byte-order mark or by
// the zero bytes that ASCII has in UTF-16. It returns nil if they show none.
func detectEncoding(start []byte) encoding.Encoding {
	switch s := string(start); {
	case strings.HasPrefix(s, "\ufeff"):
		return unicode.UTF8
	case len(s) < 4:
	case s == "\xff\xfe\x00\x00" || s == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case s[:2] == "\xff\xfe" || s[2] != 0 && s[3] == 0 && s[1] <= 3: // κ and Γ have the high byte 3
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case s[:2] == "\xfe\xff" || s[3] != 0 && s[2] == 0 && s[0] <= 3:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c > '\r' || c != '\n' && c != '\r':
		case c == '\n' || i+1 < len(data) && data[i+1] != '\n':
			return i + 1, data[:i], nil
		case i+1 < len(data):
			return i + 2, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), bytes.TrimRight(data, "\r\x1a"), nil // DOS ended a file with Ctrl-Z
	}
	return 0, nil, nil
}

// splitBlocks is splitLines, but returns all the whole lines at once, with their ends.
func splitBlocks(data []byte, atEOF bool) (advance int, block []byte, err error) {
	// A last CR may be half of a CRLF.
	if end := bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n") + 1; end > 0 {
		return end, data[:end], nil
	}
	return splitLines(data, atEOF)
}

// readBlock reads more lines into l.block, or sets l.err. Copying and checking many lines at once is much faster than one by one.
func (l *lines) readBlock() {
	if !l.scanner.Scan() || l.scanner.Err() != nil { // a failed read leaves part of a line
		if l.err = l.scanner.Err(); l.err == nil {
			l.err = io.EOF
		} else if errors.Is(l.err, bufio.ErrTooLong) {
			l.err = atLine(l.scanned, fmt.Errorf("it is longer than the limit of %d MiB", maxRow>>20))
		}
		return
	}
	l.block = strings.ReplaceAll(strings.ReplaceAll(l.scanner.Text(), "\r\n", "\n"), "\r", "\n")
	l.isClean = strings.IndexByte(l.block, 0) < 0 && utf8.ValidString(l.block)
}

// scan returns the line after those in l.ahead. If it cannot, l.err says why.
func (l *lines) scan() (line string, ok bool) {
	if l.scanned++; l.block == "" && l.err == nil {
		l.readBlock()
	}
	if l.err != nil {
		return "", false
	}
	if end := strings.IndexByte(l.block, '\n'); end >= 0 {
		line, l.block = l.block[:end], l.block[end+1:]
	} else {
		line, l.block = l.block, ""
	}
	line = strings.TrimPrefix(line, "\ufeff") // concatenated files have a byte-order mark each
	switch {
	case l.isClean:
	case strings.IndexByte(line, 0) >= 0:
		l.err = atLine(l.scanned, errors.New("it holds a zero byte, so this is not text, or is damaged; give CSV, TSV, columns of numbers, Parquet or Arrow"))
		return "", false
	case !utf8.ValidString(line):
		line = fromWindows1252(line)
		l.firstNonUTF8 = cmp.Or(l.firstNonUTF8, l.scanned)
	}
	return line, true
}

// fromWindows1252 reads the bytes that are not UTF-8 as Windows-1252.
func fromWindows1252(line string) string {
	var text strings.Builder
	for i, c := range line {
		if c == utf8.RuneError && !strings.HasPrefix(line[i:], "\ufffd") {
			c = charmap.Windows1252.DecodeByte(line[i])
		}
		text.WriteRune(c)
	}
	return text.String()
}

// peek returns the next lines: headLines of them, unless the file ends or they are very long.
func (l *lines) peek() []string {
	for size := 0; len(l.ahead) < headLines && size < maxRow; {
		line, ok := l.scan()
		if !ok {
			break
		}
		l.ahead, size = append(l.ahead, line), size+len(line)
	}
	return l.ahead
}

// next returns a line, or io.EOF. The line shares the memory of its block, so clone any part that is kept for long.
func (l *lines) next() (line string, _ error) {
	if ok := len(l.ahead) > 0; ok {
		line, l.ahead = l.ahead[0], l.ahead[1:]
	} else if line, ok = l.scan(); !ok {
		return "", l.err
	}
	l.number++
	return line, nil
}

// skip passes over the first line of l.block, given its length with the LF, and returns its number. No line may be ahead.
func (l *lines) skip(length int) int {
	l.block, l.scanned, l.number = l.block[length:], l.scanned+1, l.number+1
	return l.number
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }
