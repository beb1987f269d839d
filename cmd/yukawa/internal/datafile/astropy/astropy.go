// Package astropy reads the units of columns from the YAML that astropy puts at the head
// of an ECSV file, and in the metadata of a Parquet file. It also rewrites that YAML for the results.
package astropy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"go.yaml.in/yaml/v3"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// ParquetKey is the key of the YAML in a Parquet file's metadata.
const ParquetKey = "table_meta_yaml"

// maxHeader bounds the YAML, whose parser takes some hundred times its size in memory.
const maxHeader = 2 << 20

// Apply gives each column of a schema the unit that the YAML in its metadata declares. The YAML's
// descriptions and comments, which may speak of units too, become metadata.
func Apply(s frame.Schema) error {
	columns, text := s.Columns, s.Metadata[ParquetKey]
	if len(text) > maxHeader {
		return fmt.Errorf("its astropy header is over the limit of %d MiB; write the table again without its meta", maxHeader>>20)
	}
	var header struct {
		Datatype []struct {
			Name, Unit, Description string
			Meta                    yaml.Node
		}
		Meta yaml.Node
	}
	if err := yaml.Unmarshal([]byte(text), &header); err != nil {
		return fmt.Errorf("its astropy header, which gives the units, cannot be read: %w", err)
	}
	for _, declared := range header.Datatype {
		if k := slices.IndexFunc(columns, func(c frame.Column) bool { return c.Name == declared.Name }); k >= 0 {
			columns[k].Unit = declared.Unit
			if description := strings.TrimSpace(declared.Description + "\n" + flatten(&declared.Meta)); description != "" {
				metadata := columns[k].Metadata.ToMap()
				metadata["description"] = description
				columns[k].Metadata = arrow.MetadataFrom(metadata)
			}
		} else if declared.Unit != "" && len(header.Datatype) == len(columns) {
			return fmt.Errorf("its astropy header gives a unit for %q, but no column has that name; give the header and the column the same name", declared.Name)
		}
	}
	if meta := strings.TrimSpace(flatten(&header.Meta)); meta != "" {
		s.Metadata["astropy.meta"] = meta
	}
	return nil
}

// flatten returns YAML as lines of "key: value", less astropy's own record of the columns' classes.
func flatten(n *yaml.Node) string {
	if n.Kind == yaml.ScalarNode {
		return n.Value + "\n"
	}
	var text strings.Builder
	for i := 0; i < len(n.Content); i++ {
		if n.Kind == yaml.MappingNode {
			key := n.Content[i].Value
			if i++; key == classesKey {
				continue
			}
			text.WriteString(key + ": ")
		}
		text.WriteString(flatten(n.Content[i]))
	}
	return text.String()
}
