package parquetio

import (
	"encoding/binary"
	"math/bits"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
)

// writeWithoutNulls writes a column of frame.Number or frame.Category, a page for each array.
// With no nulls, such a page is little more than the array's own bytes, so Arrow's encoders
// are not needed; its encoder of categories alone would cost as much as all of pqarrow (see writer).
// The pages are not compressed, since numbers that all differ gain little.
func (w *writer) writeWithoutNulls(chunk *metadata.ColumnChunkMetaDataBuilder, batches []leaf) error {
	pages, err := file.NewPageWriter(w.sink, compress.Codecs.Uncompressed, 0, chunk, 0, 0, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	first, isCategory := batches[0].values.(*array.Dictionary)
	if isCategory {
		names := first.Dictionary()
		if _, err := pages.WriteDictionaryPage(file.NewDictionaryPage(memory.NewBufferBytes(plainStrings(names)), int32(names.Len()), parquet.Encodings.Plain)); err != nil {
			return err
		}
	}
	for _, batch := range batches {
		a := batch.values
		var data []byte
		encoding := parquet.Encodings.Plain
		if isCategory {
			data, encoding = packCodes(a.(*array.Dictionary)), parquet.Encodings.RLEDict
		} else {
			data = arrow.Float64Traits.CastToBytes(a.(*array.Float64).Float64Values())
		}
		page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(a.Len()), encoding, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(data)))
		if _, err := pages.WriteDataPage(page); err != nil {
			return err
		}
	}
	return pages.Close(isCategory, false)
}

// plainStrings returns strings in Parquet's PLAIN encoding: each after its length.
func plainStrings(a arrow.Array) (data []byte) {
	for i := range a.Len() {
		data = append(binary.LittleEndian.AppendUint32(data, uint32(len(a.ValueStr(i)))), a.ValueStr(i)...)
	}
	return data
}

// packCodes returns a dictionary's indices as one bit-packed run, in groups of eight.
func packCodes(a *array.Dictionary) []byte {
	codes, width := a.Indices().(*array.Int8).Int8Values(), bits.Len(uint(a.Dictionary().Len()-1))
	groups := (len(codes) + 7) / 8
	data := binary.AppendUvarint(append(make([]byte, 0, groups*width+20), byte(width)), uint64(groups)<<1|1)
	for ; len(codes) > 0; codes = codes[min(8, len(codes)):] {
		var group uint64
		for i, code := range codes[:min(8, len(codes))] {
			group |= uint64(code) << (i * width & 63)
		}
		data = binary.LittleEndian.AppendUint64(data, group)[:len(data)+width]
	}
	return data
}
