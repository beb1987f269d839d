package interp

import (
	"bytes"
	"flag"
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/template"
)

// This file writes every source that follows from the list of quantities, through the templates in lists.tmpl. It
// is a test so that it can read the list, which is not exported, and so that a stale source fails.

var update = flag.Bool("update", false, "rewrite the generated sources")

// A row is a quantity as the templates see it.
type row struct {
	Name, Unit, Meaning, Formula string
	GoName, CName                string
	InGo, InPython               string // the formula
	Weighting                    string // as Python's arguments
	IsSquared                    bool
	Trend                        string
}

func goName(name string) (joined string) {
	for word := range strings.SplitSeq(name, "_") {
		joined += strings.ToUpper(word[:1]) + word[1:]
	}
	return joined
}

var (
	formulaToken = regexp.MustCompile(`\*\*2|[a-z]\w*|[\d.]+(e-?\d+)?`)
	squaredTerm  = regexp.MustCompile(`(\([^()]*\)|[\w.]+)\*\*2`)
)

// translate returns a formula in Go and in Python. It may use the names that are known.
func translate(formula string, known []string) (inGo, inPython string, err error) {
	replace := func(sqrt, wholeNumber string, variable func(string) string) string {
		return formulaToken.ReplaceAllStringFunc(formula, func(token string) string {
			switch {
			case token == "sqrt":
				return sqrt
			case strings.Trim(token, "0123456789") == "":
				return token + wholeNumber
			case token[0] < 'a':
				return token
			case !slices.Contains(known, token):
				err = fmt.Errorf("the formula %q uses %s, which is neither independent nor earlier in the list", formula, token)
			}
			return variable(token)
		})
	}
	inGo = replace("math.Sqrt", ".0", func(name string) string { return "s." + goName(name) })
	inPython = replace("np.sqrt", "", func(name string) string { return `v["` + name + `"]` })
	return squaredTerm.ReplaceAllString(inGo, "($1*$1)"), inPython, err
}

func newRows(list []definition) (rows []row, err error) {
	known := []string{"kappa", "gamma"}
	for _, d := range list {
		if d.formula == "" {
			known = append(known, d.name)
		}
	}
	for i, d := range list {
		if !regexp.MustCompile(`^[a-z]+(_?[a-z\d]+)*$`).MatchString(d.name) || slices.ContainsFunc(list[:i], func(e definition) bool { return e.name == d.name }) {
			return nil, fmt.Errorf("the name %q must be new, and in lower case with underscores", d.name)
		}
		w := d.weighting
		r := row{
			Name: d.name, Unit: d.unit, Meaning: d.meaning, Formula: d.formula, GoName: goName(d.name), CName: strings.ToUpper(d.name),
			Weighting: fmt.Sprintf("%v, %v, %v, %s, %v", w.a, w.b, w.c, goName(fmt.Sprint(w.squared)), w.limit), IsSquared: w.squared,
			Trend: [...]string{monotonic: "monotonic", monotonicInFluid: "monotonic_in_fluid", notMonotonic: "not_monotonic"}[d.trend],
		}
		if r.InGo, r.InPython, err = translate(d.formula, known); err != nil {
			return nil, err
		}
		rows, known = append(rows, r), append(known, d.name)
	}
	return rows, nil
}

var generatedLines = regexp.MustCompile(`(?s)^(.*BEGIN GENERATED[^\n]*\n).*?([^\n]*END GENERATED.*)$`)

// generate returns the content of each generated source, by path. A template is named for its path. It gives the
// lines between the file's markers, or a whole file of Go.
func generate(t *testing.T, list []definition) map[string][]byte {
	check := func(content []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	rows, err := newRows(list)
	check(nil, err)
	version := regexp.MustCompile(`YUKAWA_VERSION (".*")`).FindSubmatch(check(os.ReadFile("c/parts/00_api.h")))[1]
	templates := template.Must(template.New("").Funcs(template.FuncMap{"upper": strings.ToUpper, "version": func() string { return string(version) }}).Parse(string(check(os.ReadFile("lists.tmpl")))))
	files := map[string][]byte{}
	for _, each := range templates.Templates() {
		var text bytes.Buffer
		check(nil, each.Execute(&text, rows))
		if path := each.Name(); strings.HasSuffix(path, ".go") {
			files[path] = check(format.Source(text.Bytes()))
		} else if path != "" {
			around := generatedLines.FindSubmatch(check(os.ReadFile(path)))
			if around == nil {
				t.Fatalf("%s lacks its lines BEGIN GENERATED and END GENERATED", path)
			}
			files[path] = slices.Concat(around[1], text.Bytes(), around[2])
		}
	}
	parts, err := filepath.Glob("c/parts/*.h")
	check(nil, err)
	for _, path := range parts {
		part, ok := files[filepath.ToSlash(path)]
		if !ok {
			part = check(os.ReadFile(path))
		}
		files["c/yukawa.h"] = append(files["c/yukawa.h"], part...)
	}
	return files
}

func TestGeneratedFilesAreCurrent(t *testing.T) {
	for path, want := range generate(t, quantities[:]) {
		if got, _ := os.ReadFile(path); bytes.Equal(got, want) {
			continue
		}
		if !*update {
			t.Errorf(`%s is stale, or was edited; change its source, and run "make lists"`, path)
		} else if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Error(err)
		}
	}
}

func TestOneRowReachesEveryLanguage(t *testing.T) {
	files := generate(t, append(quantities[:], definition{"made_up", "kT", "a made-up ratio", "(1 + u_ex)**2/2", meanField(3), monotonicInFluid}))
	for path, wanted := range map[string][]string{
		"quantity_generated.go":             {"\tMadeUp\n", "s.MadeUp = ((1.0 + s.UEx) * (1.0 + s.UEx)) / 2.0\n"},
		"c/yukawa.h":                        {"YUKAWA_MADE_UP,\n", `{"made_up", YKW_MONOTONIC_IN_FLUID},`},
		"fortran/yukawa.f90":                {fmt.Sprint("YUKAWA_MADE_UP = ", len(quantities)), fmt.Sprint("YUKAWA_QUANTITY_COUNT = ", len(quantities)+1)},
		"python/src/yukawa/_definitions.py": {`"made_up": Definition("kT", "a made-up ratio", Weighting(1, 0, 0, False, 3), "monotonic_in_fluid")`, `v["made_up"] = (1 + v["u_ex"])**2/2`},
		"../docs/physics.md":                {"| `made_up` | kT | a made-up ratio |"},
	} {
		for _, want := range wanted {
			if !bytes.Contains(files[path], []byte(want)) {
				t.Errorf("%s lacks %q", path, want)
			}
		}
	}
}

func TestABadRowIsRefused(t *testing.T) {
	for want, d := range map[string]definition{
		"must be new":      {name: "u_ex"},
		"in lower case":    {name: "Made up"},
		"uses made_up, wh": {name: "made_up", formula: "1 + made_up"},
	} {
		if _, err := newRows(append(quantities[:], d)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
