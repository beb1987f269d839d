package datafile

import (
	"bufio"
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
func decompress(stream *bufio.Reader, start string) (io.Reader, error) {
	switch {
	case strings.HasPrefix(start, "\x1f\x8b"):
		z, err := gzip.NewReader(stream)
		d := decompressor{gzipMembers{z, stream}, "gzip"}
		return d, d.withFormat(err)
	case strings.HasPrefix(start, "\x28\xb5\x2f\xfd"), len(start) >= 4 && start[0]&0xf0 == 0x50 && start[1:4] == "\x2a\x4d\x18": // or a skippable frame
		z, err := zstd.NewReader(stream, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		return decompressor{z, "zstd"}, err
	}
	return nil, nil
}

// gzipMembers reads each member of a gzip file in turn, and skips the zeros that may pad it, as the gzip program does.
type gzipMembers struct {
	member *gzip.Reader
	stream *bufio.Reader
}

func (g gzipMembers) Read(p []byte) (int, error) {
	g.member.Multistream(false)
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for next := byte(0); next == 0; {
		if next, err = g.stream.ReadByte(); err != nil {
			return n, err
		}
	}
	_ = g.stream.UnreadByte() // which cannot fail after ReadByte
	return n, g.member.Reset(g.stream)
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
