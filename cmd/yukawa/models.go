package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

// tabulatedNames is the models that have a table, with the default first, and modelNames is every model.
var tabulatedNames, modelNames = func() (tabulated, all []string) {
	for _, m := range gen.Models() {
		tabulated = append(tabulated, m.Name)
	}
	return tabulated, append(slices.Clip(tabulated), gen.Reference)
}()

// models is gen's registry by name.
var models = func() map[string]gen.Model {
	byName := map[string]gen.Model{}
	for _, name := range modelNames {
		byName[name], _ = gen.ModelNamed(name) // the names are gen's own
	}
	return byName
}()

// checkTabulated returns an error unless a model has a table.
func checkTabulated(name string) error {
	if !slices.Contains(tabulatedNames, name) {
		return fmt.Errorf("the %s model has no table; use yukawa eval --exact --model %[1]s, which takes microseconds a state", name)
	}
	return nil
}

// addModel adds --model, which takes the name of a model or one of the extra words.
func addModel(cmd *cobra.Command, name *string, extras ...string) {
	*name = modelNames[0]
	addChoice(cmd, name, "model", "the model, as described in yukawa eval --help; "+gen.Reference+" has no table, and serves only eval --exact", slices.Concat(modelNames, extras)...)
}

// modelsHelp is the section of a command's help that describes each model.
func modelsHelp() string {
	help := "Models:"
	for _, name := range modelNames {
		help += "\n  " + name + strings.ReplaceAll("\n"+models[name].Summary, "\n", "\n    ")
	}
	return help
}

// modelExample completes an example command with a model that is not the default.
func modelExample(command string) string {
	return "\n  yukawa " + command + " --model " + modelNames[1]
}

// embeddedName returns the name of a model's embedded table, and of its files when installed.
func embeddedName(model string) string {
	if model == modelNames[0] {
		return "default"
	}
	return model
}

// newModels returns the command from which the Makefile and the Python build learn the models.
func newModels() *cobra.Command {
	return &cobra.Command{Use: "models", Short: "Print MODEL:TABLE for each embedded table", Hidden: true, Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			for _, name := range tabulatedNames {
				cmd.Println(name + ":" + embeddedName(name))
			}
		}}
}

// A tableFlag chooses a table: a file, or else the embedded table of a model.
type tableFlag struct{ tablePath, modelName string }

// addTableFlags adds --table and --model.
func (t *tableFlag) addTableFlags(cmd *cobra.Command, extraModels ...string) {
	cmd.Flags().StringVar(&t.tablePath, "table", "", "use the table in `FILE`, not an embedded one")
	addModel(cmd, &t.modelName, extraModels...)
}

// checkTable checks --table and --model, and that the output would not replace the table.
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
	if t.tablePath != "" {
		return table.Load(t.tablePath)
	}
	if err := checkTabulated(t.modelName); err != nil {
		return nil, err
	}
	return assets.ByModel(t.modelName)
}

// tableName names the table for the user.
func (t *tableFlag) tableName() string {
	return cmp.Or(t.tablePath, "embedded "+embeddedName(t.modelName))
}
