package rdf

import (
	"errors"
	"math"
	"strings"
	"testing"
)

// An ideal gas with a = 2, whose second block differs from its first.
const sample = `# Time-averaged data for fix rdf
# TimeStep Number-of-rows
# Row c_rdf[1] c_rdf[2] c_rdf[3]
0 2
1 1 0 0
2 3 0 0
100 2
1 1 1 1
2 3 1 8
`

const yamlBlock = `---
keywords: ['c_rdf[1]', 'c_rdf[2]', 'c_rdf[3]', ]
data:
  100:
  - [1, 1, 1, ]
  - [3, 1, 8, ]
`

func TestRead(t *testing.T) {
	for name, c := range map[string]struct {
		text, warning string
		radius        float64
	}{
		"plain":           {sample, "", 2},
		"from Windows":    {"\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"), "", 2},
		"cut at a line":   {sample + "200 2\n1 1 5 5\n", "cut short", 2},
		"cut in a line":   {sample + "200 2\n1 1 5 5\n2 3", "cut short", 2},
		"cut in a number": {sample + "200 2\n1 1 5 5\n2 3 5 4", "cut short", 2},
		"two pairs":       {"100 2\n1 1 1 1 7 7\n2 3 1 8 7 9\n", "several pairs", 2},
		"titled":          {"2024 3\nstep bins\n3 columns follow\n" + sample, "", 2},
		"titled twice":    {"my rdf\n0 1\n1 1 0 0\nmy rdf\n100 2\n1 1 1 1\n2 3 1 8\n", "", 2},
		"YAML":            {yamlBlock + "...\n", "", 2},
		"unfinished YAML": {yamlBlock + "  200:\n  - [1, 5, 5, ]\n", "cut short", 2},
		"only r and g":    {"100 2\n1 1 1\n2 3 1\n", "", 0},
	} {
		var warning string
		b, err := read(strings.NewReader(c.text), func(text string) { warning += text })
		if err != nil || b.Timestep != 100 || b.R[1] != 3 || b.G[1] != 1 || !(math.Abs(b.WignerSeitzRadius()-c.radius) < 1e-12) {
			t.Errorf("%s: got %+v with a = %v, and %v", name, b, b.WignerSeitzRadius(), err)
		}
		if !strings.Contains(warning, c.warning) || c.warning == "" && warning != "" {
			t.Errorf("%s: the warning is %q, want %q", name, warning, c.warning)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"r,g\n1,1\n":                                    ErrOtherFormat.Error(),
		"1 2\n2 1\n3 1\n":                               ErrOtherFormat.Error(),
		"0 2\n1 1e103 1 1\n2 3e103 1 8\n":               "too large",
		"0 3\n1 1 1 1\n":                                "before its first block",
		strings.Replace(sample, "2 3 0 0\n", "", 1):     "line 6: expected row 2 of 2",
		strings.Replace(sample, "2 3 0", "2 3 -nan", 1): `line 6: "-nan" is not`,
		strings.Replace(sample, "2 3 0", "2 1 0", 1):    "must rise",
	} {
		if _, err := read(strings.NewReader(text), func(string) {}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	if _, err := ReadFile(t.Context(), t.TempDir(), nil); !errors.Is(err, ErrOtherFormat) {
		t.Errorf("a folder gives %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		b, err := read(strings.NewReader(text), func(string) {})
		if a := b.WignerSeitzRadius(); err == nil && (len(b.R) == 0 || len(b.R) != len(b.G) || !(a >= 0 && a <= math.MaxFloat64)) {
			t.Errorf("got %+v", b)
		}
	})
}
