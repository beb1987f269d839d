package frame

import (
	"errors"
	"io"
)

// A Sink stands between a library's writer and a file or a pipe. It remembers a failed write,
// whose error the library may drop. It also tracks its position, the only reason that Arrow seeks.
type Sink struct {
	io.Writer
	Err      error
	position int64
}

func (s *Sink) Write(p []byte) (n int, _ error) {
	if s.Err == nil {
		n, s.Err = s.Writer.Write(p)
		s.position += int64(n)
	}
	return n, s.Err
}

// Tell returns how many bytes have been written.
func (s *Sink) Tell() int64 { return s.position }

// Seek only reports the position.
func (s *Sink) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return s.position, nil
}
