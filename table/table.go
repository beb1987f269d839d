package table

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

// A column is one named array of a file.
type column struct {
	name   string
	values []float64
	texts  []string // instead of values, in the column of phases
}

// Save writes t to path, atomically: after any failure the old file is intact.
// The same table always gives the same bytes.
func Save(path string, t *interp.Table) error {
	info, diagram := t.Info(), t.Diagram()
	metadata, err := encodeInfo(info, diagram)
	if err != nil {
		return err
	}
	var columns []column
	if info.Phases != nil {
		columns = diagramColumns(diagram)
	} else {
		columns = gridColumns(info.Grid, t.Columns())
	}
	if len(info.Errors) < len(interp.Quantities()) {
		// A flat file may hold a derived quantity without the quantities that it is derived from.
		if _, err := buildTable(info, diagram, columns); err != nil {
			return fmt.Errorf("an Arrow file stores only independent quantities, and this table lacks some that it would need: %w", err)
		}
	}
	metadata[keyChecksum] = checksum(metadata, columns)
	return atomicfile.Write(context.Background(), path, func(w io.Writer) error { return writeArrow(w, metadata, columns, columnDescriptions(info)) })
}

// gridColumns returns the coordinates of a grid's nodes, and then the quantities in order.
func gridColumns(g interp.Grid, byQuantity map[interp.Quantity][]float64) []column {
	columns := coordinates(g)
	for _, q := range slices.Sorted(maps.Keys(byQuantity)) {
		columns = append(columns, column{name: q.String(), values: byQuantity[q]})
	}
	return columns
}

func decodeArrow(in *io.SectionReader) (*interp.Table, error) {
	file, err := openArrow(in)
	if err != nil {
		return nil, err
	}
	info, err := decodeInfo(file.metadata)
	if err != nil {
		return nil, err
	}
	var diagram interp.Diagram
	rows, hasPhases := gridJSON(info.Grid).nodes(), info.FormatVersion == phasesVersion
	if hasPhases {
		if diagram, rows, err = decodeDiagram(file.metadata); err != nil {
			return nil, err
		}
	}
	columns, err := file.columns(rows, hasPhases)
	if err != nil {
		return nil, err
	}
	sum := make(chan string, 1)
	go func() { sum <- checksum(file.metadata, columns) }() // a fifth of the time of loading
	t, err := buildTable(info, diagram, columns)
	if <-sum != info.Checksum {
		return nil, damaged("its content does not match its checksum")
	}
	if err != nil {
		return nil, damaged("%w", err)
	}
	return t, nil
}

// buildTable returns the table of some columns. The diagram is empty for a table without phases.
func buildTable(info interp.Info, d interp.Diagram, columns []column) (*interp.Table, error) {
	if d.Branches != nil {
		return buildPhaseTable(info, d, columns)
	}
	byQuantity, err := quantityColumns(info.Grid, columns)
	if err != nil {
		return nil, err
	}
	return interp.NewTable(info, byQuantity)
}

// quantityColumns is the inverse of gridColumns.
func quantityColumns(g interp.Grid, columns []column) (map[interp.Quantity][]float64, error) {
	if len(columns) < 2 || !slices.EqualFunc(columns[:2], coordinates(g), sameColumn) {
		return nil, errors.New("its first two columns are not the kappa and gamma of its grid")
	}
	named := map[string][]float64{}
	for _, c := range columns {
		if named[c.name] != nil {
			return nil, fmt.Errorf("it has two columns of %s", c.name)
		}
		named[c.name] = c.values
	}
	return knownQuantities(named)
}

// coordinates returns the kappa and gamma of each node, with gamma varying fastest.
func coordinates(g interp.Grid) []column {
	kappas, gammas := g.Nodes()
	repeated := make([]float64, len(kappas)*len(gammas))
	for i, kappa := range kappas {
		for j := range gammas {
			repeated[i*len(gammas)+j] = kappa
		}
	}
	return []column{{name: "kappa", values: repeated}, {name: "gamma", values: slices.Repeat(gammas, len(kappas))}}
}

func sameColumn(a, b column) bool { return a.name == b.name && slices.Equal(a.values, b.values) }

// checksum covers the content and not its encoding, so a table survives being
// rewritten by another Arrow library.
func checksum(metadata map[string]string, columns []column) string {
	hash := sha256.New()
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		if strings.HasPrefix(key, keyPrefix) && key != keyChecksum {
			hash.Write([]byte(key + "\n" + metadata[key] + "\n"))
		}
	}
	buffer := make([]byte, 0, 1<<15)
	for _, c := range columns {
		hash.Write([]byte(c.name + "\n"))
		if c.texts != nil {
			hash.Write([]byte(strings.Join(c.texts, "\n") + "\n"))
		}
		for part := range slices.Chunk(c.values, cap(buffer)/8) {
			buffer, _ = binary.Append(buffer[:0], binary.LittleEndian, part) // floats cannot fail
			hash.Write(buffer)
		}
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil))
}
