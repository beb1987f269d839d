package states

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func readAll(text string) (string, error) {
	r, err := NewReader(strings.NewReader(text), "f.csv")
	if err != nil {
		return "", err
	}
	got := fmt.Sprint(r.Others)
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return got, nil
		}
		if err != nil {
			return "", err
		}
		got += fmt.Sprint(row.Kappa, row.Gamma, row.Others)
	}
}

func TestVariantsReadAlike(t *testing.T) {
	const clean = "kappa,gamma,note\n2,100,é\n0.5,1e3,b\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		clean, utf16, "\ufeff" + clean, "# " + clean, "Run \"7\n\n" + clean, strings.TrimSpace(clean),
		"# A scan over T, kappa, gamma\n" + clean,
		strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\n,,\n\n"),
		strings.ReplaceAll(clean, ",", ";"),
		strings.ReplaceAll(clean, ",", "\t"),
		strings.ReplaceAll(clean, ",", ", "),
		"note,Γ ,\"KAPPA\"\né,\"100\",2\nb,1000 ,.5\n",
	} {
		if got, err := readAll(text); err != nil || got != "[note]2 100 [é]0.5 1000 [b]" {
			t.Errorf("%q reads as %q, %v", text, got, err)
		}
	}
}

func TestAColumnMayBeNamedWithAHash(t *testing.T) {
	if got, err := readAll("#,kappa,gamma\n1,2,100\n"); err != nil || got != "[#]2 100 [1]" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "f.csv: no header",
		"2,100\n":                        "f.csv: no header",
		"kappa,gamma,Γ\n":                "line 1: the header names kappa or gamma twice",
		"kappa,gamma,id\r2,100,a\r":      "bare carriage return",
		"ARROW1\x00\x00":                 "not a text file",
		"title\nkappa,gamma\n\n2,5,10\n": "f.csv line 4: the header has 2 cells and this row has 3",
		"# kappa,gamma\nx,1\n":           `f.csv line 2: kappa "x"`,
		"kappa;gamma\n2,5;10\n":          `f.csv line 2: kappa "2,5" is not a number`,
		"kappa,gamma\n1,1\n1,\"2\n":      "f.csv line 3: extraneous or missing \"",
	} {
		if _, err := readAll(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", text, err, want)
		}
	}
}
