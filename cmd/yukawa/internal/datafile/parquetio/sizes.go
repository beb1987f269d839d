package parquetio

import (
	"cmp"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A dictionary, or a run of equal values, lets a few bytes of a file stand for gigabytes, and Arrow
// finds that out only by building the array. So once a column has taken unmeasuredBytes in one
// batch, it is measured by a pass that copies no value. Ordinary columns never pay for that pass.
const unmeasuredBytes = 16 << 20

// checkDecodedSize panics with frame.ErrTooLarge if some leaves together are over the limit in any batch of rows.
func checkDecodedSize(f *file.Reader, leaves []int, batchRows int64) {
	budgets := map[int64]frame.Budget{} // by batch
	for _, leaf := range leaves {
		column := f.MetaData().Schema.Column(leaf)
		width := column.PhysicalType().ByteSize()
		switch column.PhysicalType() {
		case parquet.Types.ByteArray:
			width = 0
		case parquet.Types.FixedLenByteArray:
			width = column.TypeLength()
		}
		var rows int64
		var budget frame.Budget
		count := func(repetition int16, length int) {
			if repetition == 0 {
				if batch := rows / batchRows; rows%batchRows == 0 {
					budgets[batch-1], budget = budget, budgets[batch]
				}
				rows++
			}
			budget.Spend(1, int64(max(length, width, frame.MinValueSize)))
		}
		for g := range f.NumRowGroups() {
			if chunk, err := f.RowGroup(g).Column(leaf); err == nil { // the reader will report an error
				scanChunk(chunk, count)
			}
		}
		budgets[(rows-1)/batchRows] = budget
	}
}

// scanChunk calls visit with each value's repetition level, and its length if it is a byte array.
func scanChunk(chunk file.ColumnChunkReader, visit func(repetition int16, length int)) {
	var empty parquet.ByteArray
	switch chunk := chunk.(type) {
	case *file.ByteArrayColumnChunkReader:
		scan(chunk, func(repetition int16, v *parquet.ByteArray) { visit(repetition, len(*cmp.Or(v, &empty))) })
	case *file.FixedLenByteArrayColumnChunkReader:
		scan(chunk, levelsOnly[parquet.FixedLenByteArray](visit))
	case *file.BooleanColumnChunkReader:
		scan(chunk, levelsOnly[bool](visit))
	case *file.Int32ColumnChunkReader:
		scan(chunk, levelsOnly[int32](visit))
	case *file.Int64ColumnChunkReader:
		scan(chunk, levelsOnly[int64](visit))
	case *file.Int96ColumnChunkReader:
		scan(chunk, levelsOnly[parquet.Int96](visit))
	case *file.Float32ColumnChunkReader:
		scan(chunk, levelsOnly[float32](visit))
	case *file.Float64ColumnChunkReader:
		scan(chunk, levelsOnly[float64](visit))
	}
}

func levelsOnly[T any](visit func(repetition int16, length int)) func(int16, *T) {
	return func(repetition int16, _ *T) { visit(repetition, 0) }
}

type chunkReader[T any] interface {
	file.ColumnChunkReader
	ReadBatch(size int64, values []T, definition, repetition []int16) (levels int64, read int, err error)
}

// scan calls visit for each value of a column chunk, with nil for one that is missing.
// It stops quietly at a damaged page, which the reader will report.
func scan[T any](chunk chunkReader[T], visit func(repetition int16, value *T)) {
	const size = 4096
	values, definition, repetition := make([]T, size), make([]int16, size), make([]int16, size)
	present := chunk.Descriptor().MaxDefinitionLevel()
	for {
		levels, _, err := chunk.ReadBatch(size, values, definition, repetition)
		if levels == 0 || err != nil {
			return
		}
		rest := values
		for i := range levels {
			var v *T
			if definition[i] == present {
				v, rest = &rest[0], rest[1:]
			}
			visit(repetition[i], v)
		}
	}
}
