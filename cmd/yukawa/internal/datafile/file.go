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
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/astropy"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/npy"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/parquetio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// A file is one open file or pipe of rows.
type file struct {
	frame.Reader
	name   string // for messages
	advice string // names the unsupported format that the first bytes suggest, if any
	rows   int    // read so far

	closers []func() error
}

// openPath opens path, or standard input for "-". The file has no Reader yet.
func openPath(path string) (*file, *os.File, error) {
	if path == "-" {
		return &file{name: "standard input"}, os.Stdin, nil
	}
	in, err := os.Open(path)
	return &file{name: path, closers: []func() error{in.Close}}, in, err
}

// openFile opens a path and reads as far as its schema. Reading from a pipe fails once ctx ends.
func openFile(ctx context.Context, path string, opts Options) (*file, error) {
	f, in, err := openPath(path)
	if err != nil {
		return nil, err
	}
	warn := opts.Warn
	opts.Warn = func(guess string) { warn(f.name + " " + guess) }
	if err := f.open(ctx, in, opts); err != nil {
		f.close()
		return nil, f.withName(err)
	}
	return f, nil
}

func (f *file) open(ctx context.Context, in *os.File, opts Options) error {
	var whole *io.SectionReader
	var stream io.Reader
	stat, err := in.Stat()
	switch start, seekErr := in.Seek(0, io.SeekCurrent); {
	case err != nil:
		return err
	case stat.Mode().IsRegular() && seekErr == nil:
		whole = io.NewSectionReader(in, start, stat.Size()-start)
		stream = io.NewSectionReader(whole, 0, whole.Size())
	default:
		stream = interruptible(ctx, in)
	}
	return f.sniff(stream, whole, opts)
}

// peek returns a buffered stream and its first bytes: at least signatureBytes, unless it is shorter.
func peek(stream io.Reader) (*bufio.Reader, string, error) {
	buffered := bufio.NewReaderSize(stream, 1<<16)
	_, err := buffered.Peek(signatureBytes)
	if err == io.EOF { // a short file
		err = nil
	}
	start, _ := buffered.Peek(buffered.Buffered())
	return buffered, string(start), err
}

// peekContent is peek for a stream that may be compressed.
func peekContent(stream io.Reader) (buffered *bufio.Reader, start string, isCompressed bool, err error) {
	if buffered, start, err = peek(stream); err != nil {
		return nil, "", false, err
	}
	content, err := decompress(buffered, start)
	if err == nil && content != nil {
		buffered, start, err = peek(content)
	}
	return buffered, start, content != nil, err
}

// sniff sets the reader for a stream's format. whole is the same bytes, or nil for a pipe.
func (f *file) sniff(stream io.Reader, whole *io.SectionReader, opts Options) error {
	buffered, start, isCompressed, err := peekContent(stream)
	if err != nil {
		return err
	} else if isCompressed {
		whole = nil
	}
	// rest returns the bytes that are still unread, for a format that is not read in order.
	rest := func() (*io.SectionReader, error) {
		seeker, ok := stream.(io.Seeker)
		if whole == nil || !ok {
			return f.spool(buffered)
		}
		at, err := seeker.Seek(-int64(buffered.Buffered()), io.SeekCurrent)
		return io.NewSectionReader(whole, at, whole.Size()-at), err
	}
	// Text may begin with the same letters, but not go on with a control character.
	isParquet := strings.HasPrefix(start, "PAR1") && strings.ContainsFunc(start[:min(len(start), 32)], func(c rune) bool { return c < '\t' || c == 0x15 })
	isStream := strings.HasPrefix(start, "\xff\xff\xff\xff")
	switch {
	case strings.HasPrefix(start, npy.Magic):
		return f.openArray(buffered, rest, opts)
	case !isParquet && !isStream && !strings.HasPrefix(start, "ARROW1\x00"):
		f.advice = adviceFor(start)
		if f.Reader, err = textin.Open(buffered, opts); err != nil && f.advice != "" {
			return errors.New(f.advice)
		}
		return err
	}
	if whole, err = rest(); err != nil {
		return err
	}
	if isParquet {
		f.Reader, err = parquetio.Open(whole)
	} else {
		f.Reader, err = arrowio.Open(whole, isStream, opts.Warn)
	}
	// Our own results give their units in their fields, and the astropy header of those from older releases is out of date.
	if err != nil || f.Schema().Metadata["yukawa.model"] != "" {
		return err
	}
	return astropy.Apply(f.Schema())
}

// openArray reads a NumPy array, whose columns have no names, by the rules of text that has no header.
func (f *file) openArray(stream io.Reader, rest func() (*io.SectionReader, error), opts Options) error {
	array, err := npy.Open(stream, rest)
	if err != nil {
		return err
	}
	f.Reader = array
	columns := array.Schema().Columns
	if _, err := opts.Find(array.Schema().Names()); err != nil && len(columns) == len(opts.Unnamed) {
		for k, name := range opts.Unnamed {
			columns[k].Name = name
		}
		opts.WarnUnnamed()
	}
	if array.Rows > 1 && array.Rows < int64(len(columns)) {
		opts.Warn(fmt.Sprintf("has %d rows of %d columns, and each row is taken as a state; if each row is a quantity, save array.T", array.Rows, len(columns)))
	}
	return nil
}

// spool copies a pipe to a temporary file, since Parquet and Arrow are not read in order.
func (f *file) spool(r io.Reader) (*io.SectionReader, error) {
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

// Next is Reader.Next, with the name of the file in its batches and its errors.
func (f *file) Next() (frame.Batch, error) {
	b, err := f.Reader.Next()
	switch {
	case err == nil:
		b.File, b.RowsBefore = f.name, f.rows
		f.rows += b.Len()
		return b, nil
	case err == io.EOF: //nolint:errorlint // a wrapped io.EOF is not the end
		return b, err
	case errors.Is(err, io.EOF):
		err = errors.New(err.Error()) // a file that is cut short must not pass for one that has ended
	}
	if f.advice != "" {
		err = fmt.Errorf("%w; %s", err, f.advice)
	}
	return b, f.withName(err)
}

func (f *file) withName(err error) error {
	if strings.HasPrefix(err.Error(), "line ") {
		return fmt.Errorf("%s %w", f.name, err)
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// close frees the file. It was only read, so nothing can be lost.
func (f *file) close() {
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

// A Stream is the bytes of a file that is no table, such as a log.
type Stream struct {
	io.Reader
	io.Closer
	Name   string // for messages
	Advice string // names the format that the first bytes suggest, if that is not plain text, and a remedy
}

// OpenStream opens path, or standard input for "-", and undoes gzip or zstd. Reading fails once ctx ends.
func OpenStream(ctx context.Context, path string) (*Stream, error) {
	f, in, err := openPath(path)
	if err != nil {
		return nil, err
	}
	buffered, start, _, err := peekContent(interruptible(ctx, in))
	if err != nil {
		_ = in.Close() // it was only read
		return nil, f.withName(err)
	}
	s := &Stream{Reader: buffered, Closer: in, Name: f.name}
	if advice := adviceFor(start); advice != logAdvice {
		s.Advice = advice
	}
	return s, nil
}
