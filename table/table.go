package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

// A column is one named array of a file.
type column struct {
	name   string
	values []float64
}

// Save writes t to path, atomically: after any failure the old file is intact.
// The same table always gives the same bytes.
func Save(path string, t *interp.Table) error {
	info := t.Info()
	metadata, err := encodeInfo(info)
	if err != nil {
		return err
	}
	columns, byQuantity := coordinates(info.Grid), t.Columns()
	if len(info.Errors) < len(interp.Quantities()) {
		// A flat file may hold a derived quantity without the quantities that it is derived from.
		if _, err := interp.NewTable(info, byQuantity); err != nil {
			return fmt.Errorf("an Arrow file stores only independent quantities, and this table lacks some that it would need: %w", err)
		}
	}
	for _, q := range slices.Sorted(maps.Keys(byQuantity)) {
		columns = append(columns, column{q.String(), byQuantity[q]})
	}
	metadata[keyChecksum] = checksum(metadata, columns)
	return atomicfile.Write(context.Background(), path, func(w io.Writer) error { return writeArrow(w, metadata, columns, describe(info)) })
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
	kappas, gammas := info.Grid.Size()
	columns, err := file.columns(kappas * gammas)
	if err != nil {
		return nil, err
	}
	sum := make(chan string, 1)
	go func() { sum <- checksum(file.metadata, columns) }() // a fifth of the time of loading
	t, err := assemble(info, columns)
	if <-sum != info.Checksum {
		return nil, damaged("its content does not match its checksum")
	}
	if err != nil {
		return nil, damaged("%w", err)
	}
	return t, nil
}

func assemble(info interp.Info, columns []column) (*interp.Table, error) {
	if len(columns) < 2 || !slices.EqualFunc(columns[:2], coordinates(info.Grid), sameColumn) {
		return nil, errors.New("its first two columns are not the kappa and gamma of its grid")
	}
	named := map[string][]float64{}
	for _, c := range columns {
		if named[c.name] != nil {
			return nil, fmt.Errorf("it has two columns of %s", c.name)
		}
		named[c.name] = c.values
	}
	byQuantity, err := knownQuantities(named)
	if err != nil {
		return nil, err
	}
	return interp.NewTable(info, byQuantity)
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
	return []column{{"kappa", repeated}, {"gamma", slices.Repeat(gammas, len(kappas))}}
}

func sameColumn(a, b column) bool { return a.name == b.name && slices.Equal(a.values, b.values) }
