// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write calls write, and gives path what it wrote only if all of it reached the
// disk. Until then, and after any error, path is as it was; so write may read
// from path, and of two writers one wins whole. An existing file keeps its
// permissions, and a symbolic link keeps pointing at it.
//
// A device or pipe, such as /dev/stdout, cannot be replaced and is written directly.
func Write(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, nil, write)
	case err != nil:
		return describe(path, err)
	case old.Mode().IsRegular() && !namesDescriptor(path):
		return replace(path, old, write)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return describe(path, err)
	}
	err = fill(path, f, write)
	return cmp.Or(err, describe(path, f.Close()))
}

// namesDescriptor reports whether path stands for a file that is already open.
// That may be a regular one, if the shell has redirected to it.
func namesDescriptor(path string) bool {
	path = filepath.Clean(path)
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// replace writes beside path, then renames. old describes the file there, if any.
func replace(path string, old fs.FileInfo, write func(io.Writer) error) error {
	target := followLinks(path)
	dir, _ := filepath.Split(target)
	f, err := os.OpenFile(dir+".yukawa-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return describe(path, err)
	}
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	s := &syncer{file: f}
	err = fill(path, s, write)
	if err = cmp.Or(err, describe(path, s.wait())); err == nil {
		err = describe(path, f.Sync())
	}
	if err = cmp.Or(err, describe(path, f.Close())); err == nil {
		err = describe(path, os.Rename(f.Name(), target))
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one to report
	}
	return err
}

// followLinks returns the file that path leads to, which need not exist. The
// caller's Stat has ruled out a loop.
func followLinks(path string) string {
	for {
		link, err := os.Readlink(path)
		if err != nil {
			return path
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(link) {
			link = dir + link // not cleaned: dir may itself be a link
		}
		path = link
	}
}

// fill runs write on f. The buffer remembers a failed write, even one that write ignored.
func fill(path string, f io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(f, 1<<16)
	err := write(buffered)
	return cmp.Or(describe(path, buffered.Flush()), err)
}

// describe names path in an error from the system, in place of the temporary file.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}
