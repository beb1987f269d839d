package parquetio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/thrift/lib/go/thrift"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/frame"
)

// Arrow's reader allocates whatever sizes a file gives it. Running out of memory is
// fatal, where a panic is not, so these guards panic or fail first.

// checkSchema bounds the tree of columns in a footer.
func checkSchema(footer []byte) error {
	const schemaField, childrenField = 2, 5 // of FileMetaData and SchemaElement, in parquet.thrift
	ctx := context.Background()
	p := thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(footer)}, nil)
	var open []int32 // children still to come, at each depth
	element := func() error {
		for len(open) > 0 && open[len(open)-1] == 0 {
			open = open[:len(open)-1]
		}
		if len(open) > 0 {
			open[len(open)-1]--
		}
		return readField(ctx, p, childrenField, thrift.I32, func() error {
			children, err := p.ReadI32(ctx)
			if open = append(open, children); children < 0 || children > frame.MaxColumns || len(open) > 2*frame.MaxDepth {
				return errTooWide
			}
			return err
		})
	}
	return readField(ctx, p, schemaField, thrift.LIST, func() error {
		_, count, err := p.ReadListBegin(ctx)
		if count > frame.MaxColumns {
			return errTooWide
		}
		for i := 0; i < count && err == nil; i++ {
			err = element()
		}
		return err
	})
}

var errTooWide = fmt.Errorf("its schema is over the limit of %d columns, or of %d deep", frame.MaxColumns, frame.MaxDepth)

// readField reads a struct, calling read for one of its fields and skipping the rest.
func readField(ctx context.Context, p thrift.TProtocol, id int16, t thrift.TType, read func() error) error {
	_, err := p.ReadStructBegin(ctx)
	for err == nil {
		var gotType thrift.TType
		var gotID int16
		switch _, gotType, gotID, err = p.ReadFieldBegin(ctx); {
		case err != nil:
		case gotType == thrift.STOP:
			return p.ReadStructEnd(ctx)
		case gotID == id && gotType == t:
			err = read()
		default:
			err = p.Skip(ctx, gotType)
		}
	}
	return err
}

// A cappedAllocator panics rather than make a buffer over the limit.
type cappedAllocator struct{ memory.Allocator }

func capped(size int) int {
	if size < 0 || size > frame.MaxBuffer {
		panic(fmt.Sprintf("a page or a few rows need %d bytes, which is over the limit of %d MiB", size, frame.MaxBuffer>>20))
	}
	return size
}

func (a cappedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(capped(size)) }

func (a cappedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(capped(size), b)
}

// A boundedCodec decompresses a page into just the room that its header gave.
type boundedCodec struct {
	compress.Codec
	decode func(dst, src []byte) (int, error)
}

func (c boundedCodec) Decode(dst, src []byte) []byte {
	if len(dst) == 0 {
		return dst
	}
	n, err := c.decode(dst[:len(dst):len(dst)], src)
	if err == nil && n != len(dst) {
		err = errors.New("it is not of the size that its header gives")
	}
	if err != nil {
		panic(fmt.Sprintf("a page is damaged (%v)", err))
	}
	return dst
}

// lz4Raw is the codec that pyarrow, Polars and DuckDB call lz4. Arrow v17 lacks it.
const lz4Raw compress.Compression = 7

func init() {
	z, err := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		panic(err)
	}
	register := func(id compress.Compression, decode func(dst, src []byte) (int, error)) {
		codec, _ := compress.GetCodec(id) // nil is enough to read with
		compress.RegisterCodec(id, boundedCodec{codec, decode})
	}
	register(compress.Codecs.Uncompressed, func(dst, src []byte) (int, error) { copy(dst, src); return len(src), nil })
	register(lz4Raw, func(dst, src []byte) (int, error) { return lz4.UncompressBlock(src, dst) })
	register(compress.Codecs.Zstd, func(dst, src []byte) (int, error) {
		page, err := z.DecodeAll(src, dst[:0])
		return copy(dst, page), err
	})
	register(compress.Codecs.Snappy, func(dst, src []byte) (int, error) {
		if n, err := snappy.DecodedLen(src); err != nil || n != len(dst) {
			return n, err
		}
		page, err := snappy.Decode(dst, src)
		return len(page), err
	})
	for _, id := range []compress.Compression{compress.Codecs.Gzip, compress.Codecs.Brotli} {
		codec, _ := compress.GetCodec(id) // Arrow has both
		register(id, func(dst, src []byte) (int, error) { return io.ReadFull(codec.NewReader(bytes.NewReader(src)), dst) })
	}
}
