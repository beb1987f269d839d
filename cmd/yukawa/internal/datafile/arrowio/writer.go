package arrowio

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

type writer struct {
	schema *arrow.Schema
	file   *ipc.FileWriter
}

// NewWriter begins an IPC file. It is not compressed, so that readers can map it.
func NewWriter(w io.Writer, s frame.Schema) (frame.Writer, error) {
	schema := s.Arrow(func(c frame.Column) arrow.DataType { return c.Type })
	file, err := ipc.NewFileWriter(&frame.Sink{Writer: w}, ipc.WithSchema(schema))
	return writer{schema, file}, err
}

func (w writer) Write(b frame.Batch) (err error) {
	defer frame.Recover(&err, "cannot write it as Arrow")
	err = w.file.Write(array.NewRecord(w.schema, b.Arrays, int64(b.Len())))
	if err != nil && strings.Contains(err.Error(), "Dictionary replacement") {
		return errors.New("the categories of a column change along the input, which an Arrow file cannot hold; write Parquet")
	}
	return err
}

func (w writer) Close() error { return w.file.Close() }

// EncodeSchema is the reverse of DecodeSchema.
func EncodeSchema(schema *arrow.Schema) ([]byte, error) {
	var stream bytes.Buffer
	err := ipc.NewWriter(&stream, ipc.WithSchema(schema)).Close()
	return stream.Bytes(), err
}
