// Package astropy reads the units of columns from the YAML that astropy puts at the head
// of an ECSV file, and in the metadata of a Parquet file.
package astropy

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// ParquetKey is the key of the YAML in a Parquet file's metadata.
const ParquetKey = "table_meta_yaml"

// maxHeader bounds the YAML, whose parser takes some hundred times its size in memory.
const maxHeader = 2 << 20

// SetUnits gives each column the unit that the YAML declares for it.
func SetUnits(columns []frame.Column, text string) error {
	if len(text) > maxHeader {
		return fmt.Errorf("its astropy header is over the limit of %d MiB; write the table again without its meta", maxHeader>>20)
	}
	var header struct {
		Datatype []struct{ Name, Unit string }
	}
	if err := yaml.Unmarshal([]byte(text), &header); err != nil {
		return fmt.Errorf("its astropy header, which gives the units, cannot be read: %w", err)
	}
	for _, declared := range header.Datatype {
		if k := slices.IndexFunc(columns, func(c frame.Column) bool { return c.Name == declared.Name }); k >= 0 {
			columns[k].Unit = declared.Unit
		} else if declared.Unit != "" && len(header.Datatype) == len(columns) {
			return fmt.Errorf("its astropy header gives a unit for %q, but no column has that name; give the header and the column the same name", declared.Name)
		}
	}
	return nil
}
