package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"yukawa": main}) }

// setup adds the files that a script, being text in UTF-8, cannot hold.
// $INPUTS is a folder of files as users bring them.
func setup(env *testscript.Env) error {
	inputs, err := filepath.Abs(filepath.Join("testdata", "inputs"))
	env.Setenv("INPUTS", inputs)
	return errors.Join(err,
		os.WriteFile(filepath.Join(env.WorkDir, "latin1.csv"), []byte("kappa,gamma,note\n2,100,caf\xe9\n"), 0o666),
		os.WriteFile(filepath.Join(env.WorkDir, "book.xlsx"), []byte("PK\x03\x04"), 0o666))
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: setup, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// status N ARGS... runs yukawa and requires that exit status.
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got := 0
			if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("yukawa", args[1:]...)); ok {
				got = exit.ExitCode()
			}
			if strconv.Itoa(got) != args[0] {
				ts.Fatalf("exit status %d, want %s", got, args[0])
			}
		},
		// alter FROM TO changes one node of a table, and saves it with a valid checksum.
		"alter": func(ts *testscript.TestScript, _ bool, args []string) {
			tab, err := table.Load(ts.MkAbs(args[0]))
			ts.Check(err)
			columns := tab.Columns()
			columns[interp.SEx][100] *= 1 + 1e-5
			tab, err = interp.NewTable(tab.Info(), columns)
			ts.Check(err)
			ts.Check(table.Save(ts.MkAbs(args[1]), tab))
		},
		"validjson": func(ts *testscript.TestScript, _ bool, args []string) {
			var rows []map[string]any
			ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &rows))
		},
	}})
}
