// Command quantities holds the list of quantities, and writes every source that follows from it: in Go, C, Fortran
// and Python, and the table in the docs. It then joins yukawa.h from its parts. "make lists" runs it in the project's root.
package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"go/format"
	"io/fs"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

//go:embed sources.tmpl
var sources string

func main() {
	files, err := generate(os.DirFS("."), list)
	if err != nil {
		log.Fatal(err)
	}
	for path, content := range files {
		if err := os.WriteFile(path, content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

var (
	version        = regexp.MustCompile(`YUKAWA_VERSION (".*")`)
	generatedLines = regexp.MustCompile(`(?s)^(.*BEGIN GENERATED[^\n]*\n).*?([^\n]*END GENERATED.*)$`)
)

// generate returns the content of each generated source, by path.
func generate(root fs.FS, list []definition) (map[string][]byte, error) {
	rows, err := newRows(list)
	if err != nil {
		return nil, err
	}
	templates := template.Must(template.New("").Funcs(template.FuncMap{"upper": strings.ToUpper, "camel": camel, "version": func() (string, error) {
		api, err := fs.ReadFile(root, "interp/c/parts/00_api.h")
		return string(version.Expand(nil, []byte("$1"), api, version.FindSubmatchIndex(api))), err
	}}).Parse(sources))
	files := map[string][]byte{}
	for _, t := range templates.Templates() {
		if path := t.Name(); strings.Contains(path, "/") {
			if files[path], err = fillIn(root, t, rows); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
		}
	}
	parts, err := fs.Glob(root, "interp/c/parts/*.h")
	for _, path := range parts {
		part, ok := files[path]
		if !ok {
			if part, err = fs.ReadFile(root, path); err != nil {
				break
			}
		}
		files["interp/c/yukawa.h"] = append(files["interp/c/yukawa.h"], part...)
	}
	return files, err
}

// fillIn returns the file that a template is named for.
func fillIn(root fs.FS, t *template.Template, rows []row) ([]byte, error) {
	var text bytes.Buffer
	switch err := t.Execute(&text, rows); {
	case err == nil && strings.HasSuffix(t.Name(), ".go"):
		return format.Source(text.Bytes())
	case err != nil || strings.Contains(text.String(), "DO NOT EDIT"):
		return text.Bytes(), err
	}
	old, err := fs.ReadFile(root, t.Name())
	if around := generatedLines.FindSubmatch(old); around != nil {
		return slices.Concat(around[1], text.Bytes(), around[2]), nil
	}
	return nil, cmp.Or(err, errors.New("it lacks its lines BEGIN GENERATED and END GENERATED"))
}

// A row is a definition, with its formula in each language.
type row struct {
	definition
	InGo, InPython string
}

func newRows(list []definition) (rows []row, err error) {
	known := []string{"kappa", "gamma"}
	for _, d := range list {
		if d.Formula == "" {
			known = append(known, d.Name)
		}
	}
	for i, d := range list {
		if !regexp.MustCompile(`^[a-z](_?[a-z\d])*$`).MatchString(d.Name) || slices.ContainsFunc(list[:i], func(e definition) bool { return e.Name == d.Name }) {
			return nil, fmt.Errorf("the name %q must be new, and in lower case with underscores", d.Name)
		}
		inGo, inPython, err := translate(d.Formula, known)
		if err != nil {
			return nil, err
		}
		rows, known = append(rows, row{d, inGo, inPython}), append(known, d.Name)
	}
	return rows, nil
}

// camel turns u_ex into UEx.
func camel(name string) (joined string) {
	for word := range strings.SplitSeq(name, "_") {
		joined += strings.ToUpper(word[:1]) + word[1:]
	}
	return joined
}

var (
	formulaToken = regexp.MustCompile(`\*\*2|[a-z]\w*|[\d.]+(e-?\d+)?`)
	squaredTerm  = regexp.MustCompile(`([\w.]*\([^()]*\)|[\w.]+)\*\*2`)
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
	inGo = replace("math.Sqrt", ".0", func(name string) string { return "s." + camel(name) })
	inPython = replace("np.sqrt", "", func(name string) string { return `v["` + name + `"]` })
	return squaredTerm.ReplaceAllString(inGo, "($1*$1)"), inPython, err
}
