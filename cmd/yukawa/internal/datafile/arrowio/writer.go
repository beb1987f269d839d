package arrowio

import (
	"bytes"
	"errors"
	"fmt"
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

// A record has the file's schema, though its arrays have lists in place of maps.
type record struct {
	arrow.Record
	schema *arrow.Schema
}

func (r record) Schema() *arrow.Schema { return r.schema }

func (w writer) Write(b frame.Batch) (err error) {
	defer frame.Recover(&err, "cannot write it as Arrow")
	fields := make([]arrow.Field, len(b.Arrays))
	for i, a := range b.Arrays {
		fields[i].Type = a.DataType()
	}
	err = w.file.Write(record{array.NewRecord(arrow.NewSchema(fields, nil), b.Arrays, int64(b.Len())), w.schema})
	switch message := fmt.Sprint(err); {
	case strings.Contains(message, "Dictionary replacement"):
		return errors.New("the categories of a column change along the input, which an Arrow file cannot hold; write Parquet")
	case strings.Contains(message, "max recursion depth"):
		return errors.New("a column has maps nested 32 deep, and Arrow's libraries take only 31; write Parquet")
	}
	return err
}

func (w writer) Close() error { return w.file.Close() }

// EncodeSchema is the reverse of DecodeFields.
func EncodeSchema(schema *arrow.Schema) ([]byte, error) {
	var stream bytes.Buffer
	err := ipc.NewWriter(&stream, ipc.WithSchema(schema)).Close()
	return stream.Bytes(), err
}
