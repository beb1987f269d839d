// Package datafile opens a user's file or pipe, and tells its format from its content.
package datafile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/parquetio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// File is an open file of rows.
type File struct {
	frame.Reader
	Name string // for messages

	closers []func() error
}

// foreign says what to do with a file that begins in a known way and cannot be read.
var foreign = map[string]string{
	"PK\x03\x04":              "it is a spreadsheet or a zip archive; save the sheet as CSV",
	"\xd0\xcf\x11\xe0":        "it is an Excel workbook; save the sheet as CSV",
	"\x1f\x8b":                "it is compressed with gzip; pipe it through zcat, and give - as the file",
	"\x28\xb5\x2f\xfd":        "it is compressed with zstd; pipe it through zstdcat, and give - as the file",
	"\xfd7zXZ":                "it is compressed with xz; pipe it through xzcat, and give - as the file",
	"\x93NUMPY":               "it is a NumPy array; write it with numpy.savetxt",
	"\x89HDF":                 "it is HDF5; write the columns as Parquet or CSV",
	"FEA1":                    "it is Feather version 1; write it as version 2, which is Arrow",
	"PARE":                    "it is encrypted Parquet, which is not supported",
	"\x89YKW":                 "it is a flat table, not a list of states; give it with --table",
	"version https://git-lfs": "it is a git-LFS pointer, not the data itself; run git lfs pull",
}

// Open opens path, or standard input for "-". Only text uses opts, but for its Warn.
// Reading from a pipe fails once ctx ends.
func Open(ctx context.Context, path string, opts textin.Options) (*File, error) {
	f, in := &File{Name: "standard input"}, os.Stdin
	if path != "-" {
		var err error
		if in, err = os.Open(path); err != nil {
			return nil, err
		}
		f.Name, f.closers = path, append(f.closers, in.Close)
	}
	warn := opts.Warn
	opts.Warn = func(guess string) { warn(f.Name + " " + guess) }
	if err := f.open(ctx, in, opts); err != nil {
		f.Close()
		return nil, f.describe(err)
	}
	return f, nil
}

func (f *File) open(ctx context.Context, in *os.File, opts textin.Options) error {
	var whole *io.SectionReader
	var stream io.Reader = in
	stat, err := in.Stat()
	switch start, seekErr := in.Seek(0, io.SeekCurrent); {
	case err != nil:
		return err
	case stat.IsDir():
		return errors.New("it is a folder; give one file")
	case stat.Mode().IsRegular() && seekErr == nil:
		whole = io.NewSectionReader(in, start, stat.Size()-start)
	default:
		stream = interruptible(ctx, in)
	}
	return f.sniff(stream, whole, opts)
}

// sniff sets the reader for a stream's format. whole is the same bytes, or nil for a pipe.
func (f *File) sniff(stream io.Reader, whole *io.SectionReader, opts textin.Options) (err error) {
	buffered := bufio.NewReaderSize(stream, 1<<16)
	start, _ := buffered.Peek(32) // an error will come again
	begins := func(magic string) bool { return strings.HasPrefix(string(start), magic) }
	for magic, advice := range foreign {
		if begins(magic) {
			return errors.New(advice)
		}
	}
	// Text may begin with the same letters, but not go on with a control character.
	isParquet := begins("PAR1") && strings.ContainsFunc(string(start), func(c rune) bool { return c < '\t' || c == 0x15 })
	isStream := begins("\xff\xff\xff\xff")
	if !isParquet && !isStream && !begins("ARROW1\x00") {
		f.Reader, err = textin.Open(buffered, opts)
		return err
	}
	if whole == nil {
		if whole, err = f.spool(buffered); err != nil {
			return err
		}
	}
	if isParquet {
		f.Reader, err = parquetio.Open(whole)
	} else {
		f.Reader, err = arrowio.Open(whole, isStream, opts.Warn)
	}
	return err
}

// spool copies a pipe to a temporary file, since Parquet and Arrow are not read in order.
func (f *File) spool(r io.Reader) (*io.SectionReader, error) {
	const failed = "cannot keep it in a temporary file; set TMPDIR to a folder with room, or give the file by name: %w"
	temp, err := os.CreateTemp("", "yukawa-")
	if err != nil {
		return nil, fmt.Errorf(failed, err)
	}
	f.closers = append(f.closers, temp.Close)
	if os.Remove(temp.Name()) != nil { // Windows cannot while it is open
		f.closers = append(f.closers, func() error { return os.Remove(temp.Name()) })
	}
	size, err := io.Copy(temp, r)
	if err != nil {
		return nil, fmt.Errorf(failed, err)
	}
	return io.NewSectionReader(temp, 0, size), nil
}

// Next is the Reader's, with the name of the file in its errors.
func (f *File) Next() (frame.Batch, error) {
	b, err := f.Reader.Next()
	switch {
	case err == nil || err == io.EOF: //nolint:errorlint // only that very one is the end
		return b, err
	case errors.Is(err, io.EOF):
		err = errors.New(err.Error()) // a file that is cut short must not pass for one that has ended
	}
	return b, f.describe(err)
}

func (f *File) describe(err error) error {
	if strings.HasPrefix(err.Error(), "line ") {
		return fmt.Errorf("%s %w", f.Name, err)
	}
	return fmt.Errorf("%s: %w", f.Name, err)
}

// Close frees the file. It was only read, so nothing can be lost.
func (f *File) Close() {
	for _, closer := range f.closers {
		_ = closer()
	}
}

// interruptible returns a reader that fails once ctx ends, even while r blocks.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		// Ctrl-C ends the writer of a pipe too. That end must not outrun our own signal, and pass for the end of the data.
		time.Sleep(20 * time.Millisecond)
		in.CloseWithError(err)
	}()
	return out
}
