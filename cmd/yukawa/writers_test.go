//go:build linux

package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// writers is a command for each way of writing a file, but for its -o. Each writes over 1 KiB.
var writers = []string{
	"generate --kappa 0:2 --gamma 32:128 --tolerance 1e-3",
	"export --table v1.arrow --format flat",
	"export --table v1.arrow --format c",
	"export --table v1.arrow --format parquet",
	"export --table v1.arrow --format arrow",
	"export --table v1.arrow --format csv",
	"eval --table v1.arrow v1.arrow --format json",
	"invert --table v1.arrow v1.arrow --quantity eta",
	"plot curves --table v1.arrow --format svg",
}

// A folder has the fixture, and a file named out that holds "old".
type folder struct {
	*testing.T
	path string
}

func newFolder(t *testing.T) folder {
	f := folder{t, t.TempDir()}
	fixture, err := os.ReadFile("../../table/testdata/v1.arrow")
	if err := errors.Join(err, os.WriteFile(f.path+"/v1.arrow", fixture, 0o666), os.WriteFile(f.path+"/out", []byte("old"), 0o666)); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f folder) shell(script string) *exec.Cmd {
	cmd := exec.CommandContext(f.Context(), "sh", "-c", script)
	cmd.Dir = f.path
	return cmd
}

// read returns what out holds, and checks that nothing else was left.
func (f folder) read() string {
	f.Helper()
	left, _ := filepath.Glob(f.path + "/*")
	data, err := os.ReadFile(f.path + "/out")
	if err != nil || len(left) != 2 {
		f.Errorf("it left %v, %v", left, err)
	}
	return string(data)
}

func (f folder) fails(script, want string) {
	f.Helper()
	if said, err := f.shell(script).CombinedOutput(); err == nil || !bytes.Contains(said, []byte(want)) {
		f.Errorf("%s: ended with %v and said %q, want %q", script, err, said, want)
	}
}

func TestEveryWriter(t *testing.T) {
	for _, writer := range writers {
		t.Run(writer, func(t *testing.T) {
			t.Parallel()
			f, command := newFolder(t), "exec yukawa "+writer
			f.fails("ulimit -f 1; "+command+" -o out", "cannot write out: file too large")
			if got := f.read(); got != "old" {
				t.Errorf("a full disk left %.20q", got)
			}
			f.fails(command+" -o /dev/full", "cannot write /dev/full: no space")
			f.fails(command+" -o /dev/stdout >/dev/full", "no space")

			closed, pipe, err := os.Pipe()
			unread := f.shell(command + " -o /dev/stdout")
			if unread.Stdout = pipe; errors.Join(err, closed.Close()) != nil || unread.Run() == nil {
				t.Errorf("a closed pipe passed for success (%v)", err)
			}
			_ = pipe.Close()

			whole, err := f.shell(command + " -o /dev/stdout").Output()
			if err := errors.Join(err, f.shell(command+" -o /dev/null").Run()); err != nil {
				t.Fatal(err)
			}
			if null, err := os.Stat("/dev/null"); err != nil || null.Mode().IsRegular() {
				t.Fatal("/dev/null was replaced")
			}
			if err := f.shell("(echo a; (" + command + " -o /dev/stdout); echo z) >out").Run(); err != nil || f.read() != "a\n"+string(whole)+"z\n" {
				t.Errorf("it did not keep its place in a redirected file (%v)", err)
			}
			if err := f.shell(command + " -o out & (" + command + " -o out) && wait $!").Run(); err != nil || f.read() != string(whole) {
				t.Errorf("two writers tore the file (%v)", err)
			}
		})
	}
}

func TestALostWriteIsNoSuccess(t *testing.T) {
	for _, command := range []string{"info", "verify v1.arrow", "melting", "help", "--version", "completion bash", "eval --kappa 2 --gamma 100 --format parquet"} {
		newFolder(t).fails("yukawa "+command+" >/dev/full", "cannot write standard output: no space")
	}
}

func TestASignalLeavesTheOldFileAndEndsTheProcess(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		for _, format := range []string{"csv", "parquet"} {
			f := newFolder(t)
			cmd := f.shell("exec yukawa eval - --table v1.arrow --quantities u_ex -o out --format " + format)
			stdin, err := cmd.StdinPipe()
			if err := errors.Join(err, cmd.Start()); err != nil {
				t.Fatal(err)
			}
			// This is more than the pipes and buffers hold, so the command is writing once it is read.
			if _, err := io.WriteString(stdin, "kappa,gamma\n"+strings.Repeat("2,100\n", 500_000)); err != nil {
				t.Fatal(err)
			}
			err = errors.Join(cmd.Process.Signal(signal), cmd.Wait())
			if signal == syscall.SIGKILL {
				left, _ := filepath.Glob(f.path + "/.yukawa-*.tmp") // on a file system with no nameless files
				for _, path := range left {
					err = errors.Join(err, os.Remove(path))
				}
			}
			if cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal || f.read() != "old" {
				t.Errorf("on %v, the command ended with %v and left %.20q", signal, err, f.read())
			}
		}
	}
}

// A terminal signals every process of a pipeline.
func TestCtrlCIsNotTheEndOfAPipe(t *testing.T) {
	for range 10 {
		f := newFolder(t)
		cmd := f.shell("exec yukawa eval - --table v1.arrow -o out --format csv")
		stdin, err := cmd.StdinPipe()
		if err := errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		_, err = io.WriteString(stdin, "kappa,gamma\n"+strings.Repeat("2,100\n", 20_000)) // more than a pipe holds
		if err := errors.Join(err, cmd.Process.Signal(syscall.SIGINT), stdin.Close()); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); err == nil || f.read() != "old" {
			t.Fatalf("the command ended with %v and left %.20q", err, f.read())
		}
	}
}

func TestWritingOverTheInputLosesNothing(t *testing.T) {
	const clean = "kappa,gamma,note\n1.23456789,100,=A1\n"
	for script, want := range map[string]string{
		"yukawa eval out -o out":                                                "text would keep only six digits",
		"yukawa eval out --format csv >>out":                                    "standard output is the file being read",
		"yukawa eval - --format csv -o /dev/stdout <out >>out":                  "standard output is the file being read",
		"printf '1,2,\\203\\201\\n' >>out; yukawa eval out -o out --format csv": "line 3: the results would replace this file, and its letters",
		"yukawa export --table out --format csv -o - >>out":                     "out is the table being read",
		"yukawa eval v1.arrow -o v1.arrow":                                      "would not keep it a table",
		"yukawa plot map --data out -o out --format png":                        "is the data being read",
		"echo '# by hand' >>out; yukawa eval out -o out --format csv":           "line 3: the results would replace this file",
	} {
		f := newFolder(t)
		if f.fails("printf '"+clean+"' >out; "+script, want); !strings.HasPrefix(f.read(), clean) {
			t.Errorf("%s left %q", script, f.read())
		}
	}
	for _, text := range []string{"kappa gamma\n2 100 # doubtful\n", "# kappa gamma # doubtful\n2 100\n"} {
		f := newFolder(t)
		if f.fails("printf '"+text+"' >out; yukawa eval out -o out --format tsv", "would not keep this title or comment"); f.read() != text {
			t.Errorf("%q became %q", text, f.read())
		}
	}
	f := newFolder(t)
	err := f.shell("printf '" + clean + "' >out; yukawa eval - --quantities regime --format csv -o ./out <out").Run()
	if got := f.read(); err != nil || got != "kappa,gamma,note,regime\n1.23456789,100.0,=A1,strong\n" {
		t.Errorf("got %q, %v", got, err)
	}
}
