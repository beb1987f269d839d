package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func mustWrite(t *testing.T, path string, write func(io.Writer) error) {
	t.Helper()
	if err := Write(t.Context(), path, write); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %.20q, %v; want %q", path, got, err, want)
	}
}

func TestOldFileStaysUntilTheNewIsWhole(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	mustWrite(t, path, text("old"))

	broken := errors.New("broken")
	err := Write(t.Context(), path, func(w io.Writer) error {
		err := text(strings.Repeat("new", 1e5))(w)
		wantContent(t, path, "old")
		return errors.Join(err, broken)
	})
	if !errors.Is(err, broken) {
		t.Errorf("got error %v", err)
	}
	wantContent(t, path, "old")

	ctx, cancel := context.WithCancel(t.Context())
	if err := Write(ctx, path, func(w io.Writer) error { defer cancel(); return text("new")(w) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v after the context ended", err)
	}
	wantContent(t, path, "old")

	mustWrite(t, path, func(w io.Writer) error {
		mustWrite(t, path, text("a second writer"))
		return text("new")(w)
	})
	wantContent(t, path, "new")
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v, %v", entries, err)
	}
}

func TestErrorsNameThePath(t *testing.T) {
	for _, path := range []string{filepath.Join(t.TempDir(), "absent", "file"), t.TempDir()} {
		if err := Write(t.Context(), path, text("x")); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("got error %v", err)
		}
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither")
	}
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link"), filepath.Join(dir, "target")
	if err := os.Symlink("target", link); err != nil {
		t.Fatal(err)
	}
	mustWrite(t, link, text("old"))
	if err := os.Chmod(target, 0o600); err != nil {
		t.Fatal(err)
	}
	mustWrite(t, link, text("new"))
	wantContent(t, target, "new")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestDevices(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	mustWrite(t, "/dev/null", text("x"))
	wantContent(t, "/dev/null", "")
	err := Write(t.Context(), "/dev/full", func(w io.Writer) error {
		_ = text(strings.Repeat("x", 1e6))(w)
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "/dev/full: no space") {
		t.Errorf("got error %v from a write that ignored a full disk", err)
	}
}
