package table

import (
	"cmp"
	"io"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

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
