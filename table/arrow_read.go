package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

// An arrowFile guards Arrow's reader, which trusts its input: it panics on a bad
// offset, and allocates whatever length it reads.
type arrowFile struct {
	metadata  map[string]string
	reader    *ipc.FileReader
	maxBuffer int64 // bytes
}

func openArrow(in *io.SectionReader) (_ *arrowFile, err error) {
	defer recoverAsDamage(&err)
	start := make([]byte, min(in.Size(), 64))
	if _, err := in.ReadAt(start, 0); err != nil && len(start) > 0 {
		return nil, err
	}
	switch begins := func(magic string) bool { return strings.HasPrefix(string(start), magic) }; {
	case len(start) == 0:
		return nil, errors.New("not a yukawa table: the file is empty")
	case begins("version https://git-lfs"):
		return nil, errors.New("a git-LFS pointer, not the table itself; run git lfs pull")
	case begins("PAR1"):
		return nil, errors.New("a Parquet file, not a yukawa table; " + howToMakeATable)
	case begins("\xff\xff\xff\xff"):
		return nil, errors.New("an Arrow stream, not a yukawa table; " + howToMakeATable)
	case !begins(string(ipc.Magic)):
		return nil, errors.New("not a yukawa table: it does not begin as an Arrow IPC file or a flat table does")
	case in.Size() > maxFileSize:
		return nil, notATable("it is over the limit of 2 GiB")
	}
	if err := checkFooter(in); err != nil {
		return nil, err
	}
	f := &arrowFile{maxBuffer: in.Size()}
	if f.reader, err = ipc.NewFileReader(in, ipc.WithAllocator(arrowguard.Allocator(f.checkBuffer))); err != nil {
		return nil, damaged("%w", err)
	}
	f.metadata = f.reader.Schema().Metadata().ToMap()
	return f, nil
}

// columns returns every column, which must be of the given length, and float64 unless it is the column of phases.
func (f *arrowFile) columns(rows int, hasPhases bool) (_ []column, err error) {
	defer recoverAsDamage(&err)
	f.maxBuffer += 8*int64(rows) + 64
	if n := f.reader.Schema().NumFields(); 8*int64(n)*int64(rows) > maxFileSize+1 {
		return nil, damaged("its %d columns of %d nodes are over the limit of 2 GiB", n, rows)
	}
	var columns []column
	for k, field := range f.reader.Schema().Fields() {
		if id := field.Type.ID(); hasPhases && k == phaseColumn {
			if id != arrow.STRING && id != arrow.LARGE_STRING {
				return nil, damaged("column %q is %v, not the strings of the phases", field.Name, field.Type)
			}
		} else if id != arrow.FLOAT64 {
			return nil, damaged("column %q is %v, not float64", field.Name, field.Type)
		}
		columns = append(columns, column{name: field.Name})
	}
	read := 0
	for i := range f.reader.NumRecords() {
		record, err := f.reader.RecordAt(i)
		if err != nil {
			return nil, damaged("%w", err)
		}
		if read += int(record.NumRows()); read > rows {
			return nil, damaged("it has more rows than the %d nodes of its grid", rows)
		}
		for k := range columns {
			values := record.Column(k)
			if values.NullN() != 0 || values.Len() != int(record.NumRows()) {
				return nil, damaged("column %q has missing values", columns[k].name)
			}
			if err := columns[k].appendBatch(values); err != nil {
				return nil, err
			}
		}
	}
	if read != rows {
		return nil, damaged("it has %d rows for the %d nodes of its grid", read, rows)
	}
	return columns, nil
}

// appendBatch appends the values of one record batch.
func (c *column) appendBatch(values arrow.Array) error {
	const maxText = 32 // bytes; damaged offsets could otherwise make every row as long as the file
	numbers, isNumbers := values.(*array.Float64)
	switch {
	case isNumbers && c.values == nil:
		c.values = slices.Clip(numbers.Float64Values()) // usually the only batch, so it is not copied
	case isNumbers:
		c.values = append(c.values, numbers.Float64Values()...)
	default:
		for i := range values.Len() {
			text := values.(interface{ Value(int) string }).Value(i)
			if c.texts = append(c.texts, text); len(text) > maxText {
				return damaged("column %q has a value of %d bytes", c.name, len(text))
			}
		}
	}
	return nil
}

func recoverAsDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("its Arrow encoding is invalid (%v)", cause)
	}
}

// checkBuffer panics rather than let Arrow make a buffer that no valid file needs.
func (f *arrowFile) checkBuffer(size int) {
	if size < 0 || int64(size) > f.maxBuffer {
		panic(fmt.Sprintf("a buffer of %d bytes", size))
	}
}

// Slots of the flatbuffer tables in Arrow's File.fbs and Schema.fbs.
const (
	footerSchema       = 1
	footerDictionaries = 2
	schemaFields       = 1
	schemaMetadata     = 2
	fieldChildren      = 5
	fieldMetadata      = 6
	pairKey            = 0
	pairValue          = 1
)

const (
	// maxEntries bounds the columns of a file, and each list of metadata.
	maxEntries = 256
	// maxFooter has room for some 40,000 record batches.
	maxFooter = 1 << 20
)

// checkFooter bounds the lists that Arrow sizes from the footer without using its
// allocator. It panics on an offset that is out of range.
func checkFooter(in *io.SectionReader) error {
	data, err := arrowguard.Footer(in, string(ipc.Magic), maxFooter)
	if err != nil {
		return damaged("%w", err)
	}
	footer := arrowguard.Root(data)
	schema := footer.Child(footerSchema)
	fields, metadata := schema.Tables(schemaFields, maxEntries), schema.Tables(schemaMetadata, maxEntries)
	isPlain := len(footer.Vector(footerDictionaries, 1)) == 0 && len(fields) <= maxEntries && len(metadata) <= maxEntries
	for _, field := range fields {
		isPlain = isPlain && len(field.Vector(fieldChildren, 1)) == 0 && len(field.Vector(fieldMetadata, 1)) <= maxEntries
	}
	if isPlain {
		return nil
	}
	var version string // which tells a damaged table from a data frame, or from a later format
	for _, pair := range metadata {
		if string(pair.Vector(pairKey, 1)) == keyVersion {
			version = string(pair.Vector(pairValue, 1))
		}
	}
	_, err = parseVersion(version)
	return cmp.Or(err, damaged("its schema is not a short list of plain columns"))
}
