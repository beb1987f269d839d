package textin_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

// A reader that gives one byte at a time makes blocks of one line, which never take the short cut.
func TestPlainRowsReadAsOthersDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for range 150 {
		separator, mark, end := pick(",", ",", ";", "\t", " "), pick(".", ".", ".", ","), pick("\n", "\n", "\r\n", "\r")
		if separator == "," {
			mark = "."
		}
		names := strings.Fields(pick("kappa gamma", "kappa gamma note", "note kappa gamma"))
		row := func(isOdd bool) string {
			var cells []string
			for _, name := range names {
				cell := strings.Replace(pick("2.5", "100", "-1.25e-3", "12345678.5", fmt.Sprint(random.ExpFloat64())), ".", mark, 1)
				switch isOdd := isOdd && random.IntN(2) == 0; {
				case isOdd && name == "note":
					cell = pick("", " a", "#1", "# a", "!", "\ufeffa", "é", `"a,b"`, `"a""b"`, "\"a\nb\"", ` "a"`, `a"b`, `""`, "1,5")
				case isOdd:
					cell = pick("", "nan", " 2", "2 ", `"2"`, "+2", "1d3", "1e1000", "123456789012345678901234567890")
				case name == "note":
					cell = pick("a", "run7", `"b"`)
				}
				cells = append(cells, cell)
			}
			return strings.Join(cells, separator) + end
		}
		header := strings.Join(names, separator) + end
		text := header + strings.Repeat(row(false), 2001) // as far as the reader looks ahead
		for range 30 {
			text += row(false) + pick(row(true), row(false), end, "# a remark"+end, header)
		}
		text += row(false) + pick("", "", "", "2"+end, "x"+row(false), "2"+separator+row(false), "\x00"+end, "\xe9"+end, "2"+separator+"1e"+end)
		got, err := readAll(strings.NewReader(text), 0)
		want, wantErr := readAll(iotest.OneByteReader(strings.NewReader(text)), 0)
		if got != want || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			tail := func(text string) string { return text[max(len(text)-2000, 0):] }
			t.Fatalf("%q ends as\n%q, %v; want\n%q, %v", tail(text), tail(got), err, tail(want), wantErr)
		}
	}
}
