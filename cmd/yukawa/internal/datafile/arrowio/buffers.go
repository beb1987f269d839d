package arrowio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A buffer reads one of a batch's buffers from start to end. Its methods panic if it is too short.
type buffer struct {
	io.Reader
	left int64 // bytes that it claims still to hold

	partial byte // the last byte that bits read
	unused  int  // how many of its bits are still to come
}

// The compressions of a batch, as Message.fbs numbers them.
const (
	uncompressed = -1
	lz4Frame     = 0
	zstandard    = 1
)

// A buffer of up to smallBuffer bytes is decompressed at once, since it takes less memory than its decompressor.
const smallBuffer = 1 << 22

func newBuffer(raw *io.SectionReader, compression int) *buffer {
	b := &buffer{Reader: raw, left: raw.Size()}
	if compression == uncompressed || b.left == 0 {
		return b
	}
	size := int64(binary.LittleEndian.Uint64(b.take(8)))
	switch {
	case size == -1: // compression did not help
		return b
	case compression == lz4Frame:
		z := lz4.NewReader(raw)
		b.Reader = z
		if size <= smallBuffer {
			defer z.Reset(nil) // which returns its memory to a pool
		}
	case compression == zstandard:
		z, err := zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(1<<27))
		if err != nil {
			panic(err)
		}
		b.Reader = z
	default:
		panic("its compression is unknown")
	}
	if b.left = size; size <= smallBuffer {
		b.Reader, b.left = bytes.NewReader(b.take(size)), size
	}
	return b
}

// take returns the next n bytes. It allocates as they arrive, since a damaged file may claim any n.
func (b *buffer) take(n int64) []byte {
	switch {
	case n < 0 || n > b.left:
		panic("a buffer is shorter than its column")
	case n > frame.MaxBuffer:
		panic(frame.ErrTooLarge)
	}
	b.left -= n
	var data []byte
	for len(data) < int(n) {
		more := min(int(n)-len(data), max(len(data), smallBuffer))
		data = slices.Grow(data, more)
		if _, err := io.ReadFull(b, data[len(data):][:more]); err != nil {
			panic(fmt.Sprintf("a buffer is damaged (%v)", err))
		}
		data = data[:len(data)+more]
	}
	return data
}

// bits returns the next n bits, as a bitmap that starts on a byte.
func (b *buffer) bits(n int) []byte {
	source := append([]byte{b.partial}, b.take(bitutil.BytesForBits(int64(max(n-b.unused, 0))))...)
	bitmap := make([]byte, bitutil.BytesForBits(int64(n)))
	bitutil.CopyBitmap(source, 8-b.unused, n, bitmap, 0)
	b.partial, b.unused = source[len(source)-1], b.unused+8*(len(source)-1)-n
	return bitmap
}
