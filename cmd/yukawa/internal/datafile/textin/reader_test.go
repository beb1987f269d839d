package textin_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

// readAll returns each row as "κ Γ other|other|; ".
func readAll(in io.Reader, decimal byte, numbers ...string) (got string, err error) {
	request := states.Request{Forms: []states.Form{states.Reduced()}}
	if numbers != nil {
		request.Columns = map[string]string{"kappa": numbers[0], "gamma": numbers[1]}
	}
	bind := func(s frame.Schema) (textin.Binding, error) { return request.Bind(s) }
	r, err := textin.Open(in, textin.Options{Find: request.Find, Bind: bind, Unnamed: []string{"kappa", "gamma"}, Decimal: decimal, Warn: func(string) {}})
	if err != nil {
		return "", err
	}
	columns, err := request.Find(r.Schema().Names())
	var text strings.Builder
	for err == nil {
		var b frame.Batch
		b, err = r.Next()
		for i := range b.Lines {
			fmt.Fprintf(&text, "%s %s ", frame.AppendText(nil, b.Arrays[columns[0]], i), frame.AppendText(nil, b.Arrays[columns[1]], i))
			for k, a := range b.Arrays {
				if k != columns[0] && k != columns[1] {
					text.WriteString(a.ValueStr(i) + "|")
				}
			}
			text.WriteString("; ")
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return text.String(), err
}

func check(t *testing.T, want string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := readAll(iotest.OneByteReader(strings.NewReader(text)), 0); err != nil || got != want {
			t.Errorf("%q reads as %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestDelimitedVariantsReadAlike(t *testing.T) {
	const clean, want = "kappa,gamma,note\n2,100,é\n0.5,1e3,1.5\n", "2 100 é|; 0.5 1000 1.5|; "
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		text, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		check(t, want, text)
	}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	check(t, want,
		"# "+clean, "Run \"7\n\n"+clean, "sep=,\n"+clean, strings.TrimSpace(clean), clean+"\x1a", clean+"# the end\n",
		"# kappa (1, 2) gamma (100, 200)\n"+clean, "# A scan over T, kappa, gamma\n"+clean, "Scan of gamma and kappa\n2026\n"+clean, "gamma, kappa, and more, and so on\n"+clean,
		with("\n", "\r\n"), with("\n", "\r"), with("\n", "\r\r\n"), with("\n", "\n,,\n\n"), with("\n", ",,\n"),
		with("0.5", "kappa,gamma,note\n0.5"), with("0.5", "#3,7,out\n0.5"), with("0.5", "# run 2, n = 1e5, cold\n0.5"),
		with(",", ";"), with(",", ";", ".", ","), with(",", "\t"), with(",", "\t", ".", ","), with(",", " , "), with(",", "|"),
		",kappa,gamma,note\n,2,100,é\n,0.5,1e3,1.5\n",
		"kappa,gamma,note\n2,100,é\n\"0,5\",1000,\"1,5\"\n",
		"kappa;gamma;note\n2;100;é\n0,5;1.000,0;1,5\n",
		"note,Γ (1),\"KAPPA\"\né,\"100\",2\n1.5,1\u00a0000,.5\n",
	)
}

func TestWhitespaceVariantsReadAlike(t *testing.T) {
	check(t, "2 100 ; 0.5 1e-100 ; ",
		"2.000e+00 1.0e+02\n5.0e-01 1e-100\n",
		"# my first run\n   2.0000   1.0D+02\n\n   0.50000   0.1000-099  \n",
		"# kappa gamma\n2 100 # the first\n# more\n0.5\t1d-100\n",
		"#columns: Γ κ\n100 2\n1e-100 0.5\n",
		"! kappa, gamma\n2 100\n0.5 1e-100\n",
		"# kappa gamma\n2,100\n0.5,1e-100\n",
		"# gamma against kappa\n# kappa gamma\n2 100\n0.5 1e-100\n",
		"\tkappa\tgamma\n\t2\t100\n\t0.5\t1e-100\n",
		"\tkappa\tgamma\n2\t100\n0.5\t1e-100\n",
		"kappa\t\tgamma\n2.00000000\t100\n0.5\t\t1e-100\n",
		" kappa   gamma\n 2   100\n 0,5   1,0e-100\n",
	)
}

func TestRowsAreKept(t *testing.T) {
	check(t, "2 100 #1|; NaN 5 a \"b\"\nc|; NaN NaN  d |; ", "#,kappa,gamma\n#1,2,100\n\"a \"\"b\"\"\r\nc\",#N/A,5\n d ,,NA\n")
	check(t, "NaN NaN a|; 2.049 1.234 b|; ", "kappa,gamma,note\n,,a\n2.049,1.234,b\n", "kappa;gamma;note\n;;a\n2,049;1,2340;b\n")
	check(t, "1 50 ; NaN 100 ; ", "kappa gamma\n1 50 ! a comment\n#N/A 100\n####\n")
	check(t, "1 50 red|; 2 100 #ff0000|; ", "kappa gamma colour\n1 50 red\n2 100 #ff0000 # a \"comment\n")
	check(t, "2.5 100 ; 3.5 200.5 ; ", "2,5 100\n3,5 200,5\n")
	check(t, "2 100 0|; ", "\tkappa\tgamma\n0\t2\t100\n", "id\tkappa\tgamma\n\t-\t-\n0\t2\t100\n")
	check(t, "", "kappa,gamma", "title\n# kappa gamma\n")
}

func TestOnlyAHashBeginsACommentInECSV(t *testing.T) {
	const head = "# %ECSV 1.0\n# ---\n"
	check(t, "2 100 %a|; 3 200 !|; 4 300 % b|; ",
		head+"%name kappa gamma\n%a 2 100\n# a comment\n! 3 200\n\"% b\" 4 300\n",
		head+"# delimiter: ','\n!name,kappa,gamma\n%a,2,100\n!,3,200\n% b,4,300\n")
	check(t, "2 100 a|#1|; ", head+"name id kappa gamma\na #1 2 100\n")
}

// A countingBinding counts the lines of free text that are checked, which is the slow part of skipping them.
type countingBinding struct {
	textin.Binding
	checks *int
}

func (b countingBinding) CheckFreeText(line string, cells []string, isLater bool) (string, error) {
	*b.checks++
	return b.Binding.CheckFreeText(line, cells, isLater)
}

func TestCommentsThatDifferOnlyInCountersAreCheckedOnce(t *testing.T) {
	var text strings.Builder
	text.WriteString("kappa gamma/1000\n")
	for i := range 1000 {
		fmt.Fprintf(&text, "2 1 # row %d\n# restart run%[1]d\n# at step %[1]d, gamma/1000\n", i)
	}
	checks, request := 0, states.Request{Forms: []states.Form{states.Reduced()}}
	r, err := textin.Open(strings.NewReader(text.String()+"# at step 5, gamma/100\n"), textin.Options{Find: request.Find, Warn: func(string) {}, Bind: func(s frame.Schema) (textin.Binding, error) {
		b, err := request.Bind(s)
		return countingBinding{b, &checks}, err
	}})
	if err == nil {
		_, err = r.Next()
	}
	if err == nil || !strings.Contains(err.Error(), `line 3002: a second header changes "gamma/1000" to "gamma/100"`) || checks > 10 {
		t.Errorf("after %d checks, got the error %v", checks, err)
	}
}

func TestProseAmongTheRowsIsCheckedOnlySoFar(t *testing.T) {
	var text strings.Builder
	text.WriteString("kappa,gamma\n")
	words := strings.Fields("the probe drifted while our camera warmed and was reset twice before lunch today again")
	for i := range 3000 {
		fmt.Fprintf(&text, "2,1\n# %s %s, %s\n", words[i%15], words[i/15%15], words[i/225])
	}
	checks, warnings, request := 0, "", states.Request{Forms: []states.Form{states.Reduced()}}
	r, err := textin.Open(strings.NewReader(text.String()+"# Kappa, gamma/100\n"), textin.Options{Find: request.Find, Warn: func(w string) { warnings += w }, Bind: func(s frame.Schema) (textin.Binding, error) {
		b, err := request.Bind(s)
		return countingBinding{b, &checks}, err
	}})
	if err == nil {
		_, err = r.Next()
	}
	if err == nil || !strings.Contains(err.Error(), "line 6002: a second header changes") || checks != 1001 || !strings.Contains(warnings, "only those that name every input") {
		t.Errorf("after %d checks, got the warnings %q and the error %v", checks, warnings, err)
	}
}

func TestColumnsByNumber(t *testing.T) {
	for text, want := range map[string]string{
		"1 2,5 100,5\n":             "2.5 100.5 1|; ",
		"Run 7\nn k g\n1 2 100\n":   "2 100 1|; ",
		",k,g,x\n,2,100,7\n":        "2 100 |7|; ",
		"A title\n1 2 100\n":        "2 100 1|; ",
		"y,,\nw,NA,NA\nz,2,100\n":   "NaN NaN y|; NaN NaN w|; 2 100 z|; ",
		"1 2 1OO\n2 2 100\n":        `line 1: column_3 "1OO" is not a number`,
		"1 2.00********\n2 2 100\n": "line 1: the header has 3 cells and this row has 2",
	} {
		if got, err := readAll(strings.NewReader(text), 0, "2", "3"); got != want && (err == nil || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("%q reads as %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestAGivenMarkAllowsThousands(t *testing.T) {
	for mark, want := range map[byte]string{'.': "1.234 15060 ; ", ',': "1234 15.06 ; "} {
		if got, err := readAll(strings.NewReader("kappa;gamma\n1.234;15,060\n"), mark); err != nil || got != want {
			t.Errorf("with %q, got %q, %v", mark, got, err)
		}
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                                   "the file is empty",
		"1 2 3\n":                                            "no column for kappa and gamma",
		"# gamma comes first\n100 2\n":                       "under no header that fits",
		"G k\n100 2\n":                                       `the header seems to be "G k"`,
		"kappa,gamma,Γ\n1,2,3\n":                             "columns 2 and 3 could each be gamma",
		"kappa (1/m),gamma\n1,2\n":                           `takes no unit, but has "1/m"`,
		"# kappa gamma\n# gamma kappa\n1 2\n":                "lines 1 and 2 could each be the header",
		"a\x00\x00\x00\x01":                                  "line 1: it holds a zero byte",
		"title\nkappa,gamma\n\n2,5,10\n":                     "line 4: the header has 2 cells and this row has 3",
		"kappa,gamma,x\n2,100,a\n2,10":                       "line 3: the header has 3 cells and this row has 2",
		"# kappa,gamma\nx,1\n":                               `line 2: kappa "x" is not a number`,
		"kappa,gamma\n1,1\n1_0,1\n":                          `line 3: kappa "1_0" is not a number`,
		"kappa gamma\n1 1\n1 *****\n":                        `line 3: gamma "*****" is not a number`,
		"kappa,gamma\n1,1\n1,\"2\n":                          "line 3: a quote opens here and never closes",
		"kappa;gamma\n2;15,060\n":                            `line 2: gamma "15,060" could have a decimal mark or a separator of thousands`,
		"kappa;gamma\n2;15.060\n":                            `line 2: gamma "15.060" could have`,
		"kappa;gamma\n2,5;15.060\n":                          `line 2: gamma "15.060" could have`,
		"kappa,gamma\n2.5,\"15,060\"\n":                      `line 2: gamma "15,060" could have`,
		"kappa;gamma\n2,5;1\n2.5;1\n":                        `line 3: kappa "2.5" has the decimal mark '.'`,
		"kappa,gamma\n1,50\n#DIV/0!,100\n":                   `line 3: kappa "#DIV/0!" is not a number`,
		"id,kappa,gamma\n#1,2,100\n#2,3,2OO\n":               `line 3: gamma "2OO" is not a number`,
		"1,20\n2,40\nkappa,gamma\n3,90\n":                    "line 1: it is a row of numbers, but the header is below it, on line 3",
		"k g\n1 20\n# kappa gamma\n3 90\n":                   "line 2: it is a row of numbers",
		"a,1,NA\nid,kappa,gamma\nb,3,90\n":                   "line 1: it is a row of numbers",
		"1 20 7\nkappa,gamma\n3,90\n":                        "line 1: it is a row of numbers",
		"kappa,gamma\n1,50\ngamma,kappa\n5,2\n":              "line 3: a second header gives the columns in another order",
		"kappa,gamma\n1,50\n# gamma kappa\n5,2\n":            "line 3: a second header gives the columns in another order",
		"1 50\n2 60\n# kappa gamma/1000\n":                   "line 1: it is a row of numbers",
		"kappa gamma\n1 50\n# kappa gamma/1000\n1 2\n":       `line 3: a second header changes "gamma" to "gamma/1000"`,
		"# gamma in units of 1000\nkappa gamma\n1 2\n":       `line 1: it gives the unit or factor "1000"`,
		"kappa,gamma\n1,10^2\n1,50\n":                        `line 2: gamma "10^2" is not a number`,
		"a,2,100\nid,kappa,gamma,x\nb,2,1,c\n":               "line 1: it is a row of numbers",
		"kappa gamma # gamma/1000\n2 1\n":                    `line 1: it gives the unit or factor "1000"`,
		"kappa,gamma\n1,2\n# gamma in thousands from here\n": `line 3: it gives the unit or factor "thousands"`,
		"kappa,gamma (x1000)\n1,2\n":                         "it is not clear whether",
		"# gamma vs kappa\n2 100 7\n":                        "reads as a sentence",
		"# kappa gamma\n1 50\n# gamma kappa\n5 2\n":          "line 3: a second header gives the columns in another order",
		"kappa\tgamma\tx\n2\t1.000\t0,5\n":                   `line 2: gamma "1.000" could have`,
		"kappa,gamma\n2,1 000\n":                             `line 2: gamma "1 000" is not a number`,
		"\xea,\xc3\n2,100\n":                                 "may need --encoding",
		strings.Repeat("kappa,gamma ", 1<<21):                "line 1: it is longer than the limit",
	} {
		if _, err := readAll(strings.NewReader(text), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got error %v, want %q", text, err, want)
		}
	}
}

// A read that fails must not pass for the end of the file, with half a number.
func TestAFailedReadIsAnError(t *testing.T) {
	got, err := readAll(io.MultiReader(strings.NewReader("kappa,gamma\n2,10"), iotest.ErrReader(io.ErrClosedPipe)), 0)
	if got != "" || err == nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestUUIDInCommentIsNoScaleFactor(t *testing.T) {
	check(t, "2 100 ; 3 50 ; ", "kappa,gamma\n2,100\n# run c61e7c23-e1ec-e0fc-b95b-74a09730da38\n3,50\n")
	const scaled = "kappa,gamma\n2,100\n# c61e7c23-e1ec-e0fc-b95b-74a09730da38: gamma/1000\n3,50\n"
	if _, err := readAll(strings.NewReader(scaled), 0); err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Errorf("a scale factor beside a UUID gives %v", err)
	}
}
