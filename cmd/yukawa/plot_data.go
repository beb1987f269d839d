package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// maxPoints is more than a picture can show.
const maxPoints = 200_000

// loadTables returns the table to draw. For --model all, it returns the default table and the other models' tables;
// --phase then applies to the models that have phases.
func (p *plotCommand) loadTables() (first *interp.Table, others []*interp.Table, err error) {
	if p.modelName != allModels {
		first, err = p.loadTable()
		return first, nil, err
	}
	tables := make([]*interp.Table, len(modelNames))
	for k, name := range modelNames {
		chosen := tableFlag{modelName: name}
		if models[name].Phases != nil {
			chosen.phaseName = p.phaseName
		}
		if tables[k], err = chosen.loadTable(); err != nil {
			return nil, nil, err
		}
	}
	return tables[0], tables[1:], nil
}

// dataForms returns the columns that the user's points may have: κ, Γ and a value.
func (p *plotCommand) dataForms() []states.Form {
	input := func(q interp.Quantity) states.Input { return states.Target(states.QuantityColumn(q)) }
	with := func(value states.Input) states.Form { return states.ColumnsOnly(states.Kappa, states.Gamma, value) }
	switch p.kindName {
	case "map":
		return []states.Form{with(input(p.quantity).Optional())}
	case "error", "residual", "phases":
		return []states.Form{states.Reduced()}
	case "thermal":
		return []states.Form{with(input(interp.UTh)), with(input(interp.UEx))}
	case "entropy":
		return []states.Form{with(input(p.quantity)), with(input(interp.SEx))}
	case "melting":
		return []states.Form{states.ColumnsOnly(states.Kappa, input(interp.GammaMelt)), states.Reduced()}
	}
	return []states.Form{with(input(p.quantity))}
}

func (p *plotCommand) readData(cmd *cobra.Command, tab *interp.Table) (d plots.Data, err error) {
	file, binding, err := p.open(cmd, p.dataPath)
	if err != nil {
		return d, err
	}
	defer file.Close()
	d.Name = filepath.Base(file.Name)
	if slices.Contains(file.Schema().Names(), states.Phase.Name) && p.kindName == "deviation" && p.phaseName == "" && (p.modelName == allModels || len(tab.Info().Phases) > 1) {
		note(cmd, phaseColumnNotice)
	}
	columns, err := readPoints(file, binding)
	if err != nil {
		return d, err
	}
	d.Kappas, d.Gammas, d.Values = columns[0], columns[1], columns[2]
	if p.kindName == "thermal" && binding.Inputs[2].Name == interp.UEx.String() {
		for i, kappa := range d.Kappas {
			d.Values[i] -= madelung(tab, kappa, d.Gammas[i])
		}
	}
	return d, nil
}

// madelung returns the energy from which a table's u_th is measured, or NaN if there is none.
func madelung(tab *interp.Table, kappa, gamma float64) float64 {
	if st := tab.At(kappa, gamma); st.Phase == interp.BCC || st.Phase == interp.FCC {
		return st.UEx - st.UTh
	}
	if energy, err := gen.Madelung(kappa, gamma); err == nil {
		return energy
	}
	return math.NaN()
}

// readPoints returns the column of each input of a file's points, or nil for an input that it does not give.
func readPoints(file *datafile.Table, binding *states.Binding) (columns [4][]float64, _ error) {
	for batch, err := file.Next(); !errors.Is(err, io.EOF); batch, err = file.Next() {
		if err != nil {
			return columns, err
		}
		values, err := binding.Values(batch)
		if err != nil {
			return columns, err
		}
		if len(columns[0])+batch.Len() > maxPoints {
			return columns, fmt.Errorf("%s has over %d points, which is more than a picture can show; give a sample", file.Name, maxPoints)
		}
		for k, column := range values {
			columns[k] = append(columns[k], column...)
		}
	}
	return columns, nil
}
