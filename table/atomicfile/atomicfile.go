// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write calls write, and replaces path with its output only if all of that reached the
// disk before ctx ended. Until then, and after any error, path is unchanged. So write
// may read from path, and two writers at once leave the whole file of one of them.
// An existing file keeps its permissions, and its owner if the process may change owners.
// A read-only file is not replaced. For a symbolic link, the target is replaced.
//
// If the process is killed, it leaves nothing behind on most Linux file systems.
// Elsewhere it may leave a file named .yukawa-*.tmp beside path.
//
// A device or pipe, such as /dev/stdout, cannot be replaced and is written directly.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return writeError(path, err)
	}
	target := followLinks(path)
	if stream := standardStream(target); stream != nil {
		return writeBuffered(path, stream, write) // opening it again would lose its place in a file
	}
	if old == nil {
		return replace(ctx, path, target, nil, write)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	switch isFile := old.Mode().IsRegular() && !namesDescriptor(target); {
	case err != nil:
		return writeError(path, err)
	case isFile:
		_ = f.Close() // it was opened only to check that it may be written
		return replace(ctx, path, target, old, write)
	}
	err = writeBuffered(path, f, write)
	return cmp.Or(err, writeError(path, f.Close()))
}

func standardStream(path string) *os.File {
	switch filepath.Clean(path) {
	case "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2":
		return os.Stderr
	}
	return nil
}

// namesDescriptor reports whether path stands for a file that is already open.
// That may be a regular one, if the shell has redirected to it.
func namesDescriptor(path string) bool {
	dir := filepath.ToSlash(filepath.Dir(path))
	return standardStream(path) != nil || dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && strings.HasSuffix(dir, "/fd")
}

// followLinks returns the file or descriptor that path leads to, which need not exist.
// The caller's Stat has ruled out a loop.
func followLinks(path string) string {
	for !namesDescriptor(path) {
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(link) {
			link = dir + link // not cleaned: dir may itself be a link
		}
		path = link
	}
	return path
}

// replace writes beside target, then renames. old describes the file there, if any.
func replace(ctx context.Context, path, target string, old fs.FileInfo, write func(io.Writer) error) error {
	dir, _ := filepath.Split(target)
	temporary := dir + ".yukawa-" + rand.Text() + ".tmp"
	f, giveName, err := create(temporary)
	if err != nil {
		return writeError(path, err)
	}
	if old != nil {
		keepOwner(f, old)
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	s := &syncer{file: f}
	err = writeBuffered(path, s, write)
	if err = cmp.Or(err, writeError(path, s.wait())); err == nil {
		err = writeError(path, f.Sync())
	}
	if err == nil {
		err = writeError(path, giveName())
	}
	if err = cmp.Or(err, writeError(path, f.Close()), ctx.Err()); err == nil {
		err = writeError(path, os.Rename(temporary, target))
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	} else if folder, err := os.Open(dir + "."); err == nil {
		_, _ = folder.Sync(), folder.Close() // for the new name to outlast a power cut; not every system can
	}
	return err
}

// createNamed is the fallback for a system that cannot create a file without a name (O_TMPFILE).
func createNamed(name string) (_ *os.File, giveName func() error, _ error) {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return f, func() error { return nil }, err
}

// writeBuffered runs write on f. The buffer remembers a failed write, even one that write ignored.
func writeBuffered(path string, f io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(f, 1<<16)
	err := write(buffered)
	return cmp.Or(writeError(path, buffered.Flush()), err)
}

// writeError names path in an error from the system, in place of the temporary file.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}

// syncEvery is how many bytes a syncer writes between syncs.
const syncEvery = 1 << 24

// A syncer sends a long file to the disk while it is still being written, so that little is
// left to wait for at the end.
type syncer struct {
	file     *os.File
	unsynced int
	running  chan error // nil if no sync is running
	err      error      // the system reports a failed sync only once
}

func (s *syncer) Write(p []byte) (int, error) {
	if s.unsynced += len(p); s.unsynced >= syncEvery && (s.running == nil || len(s.running) > 0) {
		if err := s.wait(); err != nil {
			return 0, err
		}
		s.unsynced, s.running = 0, make(chan error, 1)
		go func(done chan<- error) { done <- s.file.Sync() }(s.running)
	}
	return s.file.Write(p)
}

// wait returns the first error of any sync, once all have ended.
func (s *syncer) wait() error {
	if s.running != nil {
		s.err, s.running = cmp.Or(s.err, <-s.running), nil
	}
	return s.err
}
