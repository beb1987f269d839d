package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

// A model is one that --model can name.
type model struct {
	embedded       func() (*interp.Table, error)
	options        func() gen.Options // that make that table
	solve          func(kappa, gamma float64) (interp.State, error)
	isSlow         bool // a solve takes milliseconds
	stopsAtMelting bool
	absent         []interp.Quantity
	ifWeak         string // the caution for the weak regime, if it needs one
}

var modelNames = []string{gen.Variational, gen.MHNC}

var models = map[string]model{
	gen.Variational: {
		embedded: assets.Default, options: gen.DefaultOptions, solve: gen.Solve,
		ifWeak: "in the weak regime (Γ < 0.05·gamma_melt), where the model's u_ex can be 10 to 20% too high, and its correlations (u_corr, s_ex, cv_ex) far too small; " +
			"use --model mhnc, which matches simulation there (κ up to 10, Γ from 0.0625)",
	},
	gen.MHNC: {
		embedded: assets.MHNC, options: gen.MHNCOptions, solve: gen.SolveMHNC, isSlow: true, stopsAtMelting: true,
		absent: []interp.Quantity{interp.SExEmpirical},
	},
}

// addModel adds --model, which takes the name of one, or of the extras.
func addModel(cmd *cobra.Command, name *string, extras ...string) {
	*name = gen.Variational
	addChoice(cmd, name, "model", "the model, of which mhnc is the closer to simulation", append(modelNames, extras...)...)
}

// A tableFlag chooses a table: a file, or else the embedded one of a model.
type tableFlag struct{ tablePath, modelName string }

// addTableFlags adds --table and --model.
func (t *tableFlag) addTableFlags(cmd *cobra.Command, extraModels ...string) {
	cmd.Flags().StringVar(&t.tablePath, "table", "", "use the table in `FILE`, not an embedded one")
	addModel(cmd, &t.modelName, extraModels...)
}

// checkTable also keeps the file to be written from replacing the table.
func (t *tableFlag) checkTable(cmd *cobra.Command, outputPath string) error {
	switch given := cmd.Flags().Changed; {
	case given("table") && t.tablePath == "":
		return errors.New("--table needs the name of a file")
	case given("table") && given("model"):
		return errors.New("--table cannot go with --model: a table brings its own model")
	case overwrites(outputPath, t.tablePath):
		return fmt.Errorf("%s is the table being read; write to another file", t.tablePath)
	}
	return nil
}

// takeTable is the Args of a command that takes the file of a table, or --model, or neither.
func (t *tableFlag) takeTable(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) != 1:
		return cobra.MaximumNArgs(1)(cmd, args)
	case args[0] == "":
		return errors.New("the name of the file is empty")
	case cmd.Flags().Changed("model"):
		return errors.New("a file cannot go with --model: a table brings its own model")
	}
	t.tablePath = args[0]
	return nil
}

func (t *tableFlag) loadTable() (*interp.Table, error) {
	if t.tablePath == "" {
		return models[t.modelName].embedded()
	}
	return table.Load(t.tablePath)
}

// tableName names the table for the user.
func (t *tableFlag) tableName() string {
	switch {
	case t.tablePath != "":
		return t.tablePath
	case t.modelName == gen.Variational:
		return "embedded default"
	}
	return "embedded " + t.modelName
}
