package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
)

// The file of a table with phases has the rows of each patch in turn, and the rest of its diagram in the metadata.

// phaseColumn is the place of the one column of text, which names each row's phase.
const phaseColumn = 2

type boundariesJSON struct {
	CellsPerKappa int       `json:"cells_per_kappa"`
	Melting       []float32 `json:"melting"`
	Transition    []float32 `json:"transition"`
}

type branchJSON struct {
	Phase   string     `json:"phase"`
	Grid    gridJSON   `json:"grid"`
	Limit   float64    `json:"limit"`
	Errors  errorsJSON `json:"errors"`
	Patches []gridJSON `json:"patches"`
}

// diagramMetadata returns the values of the keys that only a table with phases has.
func diagramMetadata(d interp.Diagram) map[string]any {
	var branches []branchJSON
	for _, b := range d.Branches {
		described := branchJSON{Phase: b.Phase.String(), Grid: gridJSON(b.Grid), Limit: b.Limit, Errors: b.Errors}
		for _, p := range b.Patches {
			described.Patches = append(described.Patches, gridJSON(p.Grid))
		}
		branches = append(branches, described)
	}
	return map[string]any{keyVersion: phasesVersion, keyPhases: branches, keyBoundaries: boundariesJSON(d.Boundaries)}
}

func diagramColumns(d interp.Diagram) (columns []column) {
	var phases []string
	for _, b := range d.Branches {
		for _, p := range b.Patches {
			patch := gridColumns(p.Grid, p.Columns)
			phases = append(phases, slices.Repeat([]string{b.Phase.String()}, len(patch[0].values))...)
			if columns == nil {
				columns = make([]column, len(patch))
			}
			for k, c := range patch {
				columns[k] = column{name: c.name, values: append(columns[k].values, c.values...)}
			}
		}
	}
	return slices.Insert(columns, phaseColumn, column{name: "phase", texts: phases})
}

// decodeDiagram returns the diagram that the metadata describes, without its columns, and its number of rows.
func decodeDiagram(metadata map[string]string) (d interp.Diagram, rows int, err error) {
	var branches []branchJSON
	if err := decodeKeys(metadata, map[string]any{keyPhases: &branches, keyBoundaries: (*boundariesJSON)(&d.Boundaries)}); err != nil {
		return d, 0, err
	}
	if len(branches) == 0 {
		return d, 0, damaged("%s lists none", keyPhases)
	}
	for _, described := range branches {
		b := interp.Branch{Grid: interp.Grid(described.Grid), Limit: described.Limit, Errors: described.Errors}
		for ; b.Phase.String() != described.Phase; b.Phase++ {
			if b.Phase == interp.NoPhase {
				return d, 0, damaged("%s has the unknown phase %q", keyPhases, described.Phase)
			}
		}
		for _, g := range described.Patches {
			b.Patches = append(b.Patches, interp.Patch{Grid: interp.Grid(g)})
			if rows += g.nodes(); rows > maxRows {
				return d, 0, damaged("its patches are over the limit of %d nodes", maxRows)
			}
		}
		d.Branches = append(d.Branches, b)
	}
	return d, rows, nil
}

// buildPhaseTable gives each patch its rows, and returns the table.
func buildPhaseTable(info interp.Info, d interp.Diagram, columns []column) (_ *interp.Table, err error) {
	if len(columns) <= phaseColumn || columns[phaseColumn].name != "phase" || columns[phaseColumn].texts == nil {
		return nil, errors.New("its third column is not the phase")
	}
	phases, numbers := columns[phaseColumn].texts, slices.Delete(slices.Clone(columns), phaseColumn, phaseColumn+1)
	from := 0
	for _, b := range d.Branches {
		for i := range b.Patches {
			p := &b.Patches[i]
			to := from + gridJSON(p.Grid).nodes()
			if slices.ContainsFunc(phases[from:to], func(name string) bool { return name != b.Phase.String() }) {
				return nil, fmt.Errorf("rows %d to %d are not all of the phase %v", from+1, to, b.Phase)
			}
			var rows []column
			for _, c := range numbers {
				rows = append(rows, column{name: c.name, values: c.values[from:to]})
			}
			if p.Columns, err = quantityColumns(p.Grid, rows); err != nil {
				return nil, err
			}
			from = to
		}
	}
	return interp.NewPhaseTable(info, d)
}
