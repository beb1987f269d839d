package datafile

import (
	"context"
	"io"
)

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
