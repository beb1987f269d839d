package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
)

var root = os.DirFS("../../..")

func mustGenerate(t *testing.T, list []definition) map[string][]byte {
	t.Helper()
	files, err := generate(root, list)
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestGeneratedFilesAreCurrent(t *testing.T) {
	for path, want := range mustGenerate(t, list) {
		if got, _ := fs.ReadFile(root, path); !bytes.Equal(got, want) {
			t.Errorf(`%s is stale, or was edited; change its source, and run "make lists"`, path)
		}
	}
}

func TestOneRowReachesEveryLanguage(t *testing.T) {
	files := mustGenerate(t, append(list, definition{"made_up", "kT", "a made-up ratio", "(1 + u_ex)**2/2", meanField(3), monotonicInFluid}))
	for path, wanted := range map[string][]string{
		"interp/quantity_generated.go":             {"\tMadeUp\n", "s.MadeUp = ((1.0 + s.UEx) * (1.0 + s.UEx)) / 2.0\n"},
		"interp/c/yukawa.h":                        {"YUKAWA_MADE_UP,\n", `{"made_up", YKW_MONOTONIC_IN_FLUID,`},
		"interp/fortran/yukawa.f90":                {fmt.Sprint("YUKAWA_MADE_UP = ", len(list)), fmt.Sprint("YUKAWA_QUANTITY_COUNT = ", len(list)+1)},
		"interp/python/src/yukawa/_definitions.py": {`"made_up": Definition("kT", "a made-up ratio", Weighting(1, 0, 0, False, 3), "monotonic_in_fluid")`, `v["made_up"] = (1 + v["u_ex"])**2/2`},
		"docs/physics.md":                          {"| `made_up` | kT | a made-up ratio |"},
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
		"must be new":      {Name: "u_ex"},
		"in lower case":    {Name: "Made up"},
		"uses made_up, wh": {Name: "made_up", Formula: "1 + made_up"},
	} {
		if _, err := newRows(append(list, d)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestASquareTakesTheWholeCall(t *testing.T) {
	const want = "(math.Sqrt(s.UEx)*math.Sqrt(s.UEx))"
	if got, _, err := translate("sqrt(u_ex)**2", []string{"u_ex"}); got != want || err != nil {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}
