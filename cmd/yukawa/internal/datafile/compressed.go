package datafile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxWindow is the most memory that a zstd file may ask for. It is the zstd program's own limit.
const maxWindow = 1 << 27

// ErrCutShort is the cause of the error at the early end of compressed data.
var ErrCutShort = errors.New("cut short")

// decompress returns the content of a stream that begins with the signature of gzip or zstd, or else nil.
func decompress(stream io.Reader, start string) (io.Reader, error) {
	switch {
	case strings.HasPrefix(start, "\x1f\x8b"):
		z, err := gzip.NewReader(stream)
		d := decompressor{z, "gzip"}
		return d, d.withFormat(err)
	case strings.HasPrefix(start, "\x28\xb5\x2f\xfd"), strings.HasPrefix(start, "\x50\x2a\x4d\x18"): // pzstd begins with a frame to skip
		z, err := zstd.NewReader(stream, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		return decompressor{z, "zstd"}, err
	}
	return nil, nil
}

// A decompressor names its format in its errors.
type decompressor struct {
	io.Reader
	format string
}

func (d decompressor) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	if err == io.EOF {
		return n, err
	}
	return n, d.withFormat(err)
}

func (d decompressor) withFormat(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("its %s data is %w", d.format, ErrCutShort)
	case errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("its zstd window is over the limit of %d MiB; pipe it through zstdcat --long=31, and give - as the file", maxWindow>>20)
	}
	return fmt.Errorf("its %s data cannot be read: %w", d.format, err)
}
