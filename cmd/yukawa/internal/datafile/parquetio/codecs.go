package parquetio

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// A boundedCodec decompresses a page into a buffer of the size that the page's header gives.
// Arrow's own codecs would grow the buffer to any size that the compressed data asks for.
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
