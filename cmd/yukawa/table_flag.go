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

// A tableFlag chooses a table: a file, or else the embedded table of a model; and perhaps one of its phases.
type tableFlag struct {
	tablePath, modelName string
	phaseName            phaseFlag
}

// addTableFlags adds --table, --model and --phase.
func (t *tableFlag) addTableFlags(cmd *cobra.Command, extraModels ...string) {
	cmd.Flags().StringVar(&t.tablePath, "table", "", "use the table in `FILE`, not an embedded one")
	t.addModelFlags(cmd, extraModels...)
}

// addModelFlags adds --model and --phase.
func (t *tableFlag) addModelFlags(cmd *cobra.Command, extraModels ...string) {
	addModel(cmd, &t.modelName, extraModels...)
	t.phaseName.add(cmd, "use one phase, even where it is metastable, and not the stable one")
}

// checkTable checks --table, --model and --phase, and that the output would not replace the table.
func (t *tableFlag) checkTable(cmd *cobra.Command, outputPath string) error {
	switch given := cmd.Flags().Changed; {
	case !given("table"):
		return t.phaseName.check(t.modelName)
	case t.tablePath == "":
		return errors.New("--table needs the name of a file")
	case given("model"):
		return errors.New("--table cannot go with --model: a table brings its own model")
	case overwrites(outputPath, t.tablePath):
		return fmt.Errorf("%s is the table being read; write to another file", t.tablePath)
	}
	return nil
}

// parseTableArg is the Args of a command that takes the file of a table, or --model, or neither.
func (t *tableFlag) parseTableArg(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) != 1:
		return cmp.Or(cobra.MaximumNArgs(1)(cmd, args), t.phaseName.check(t.modelName))
	case args[0] == "":
		return errors.New("the name of the file is empty")
	case cmd.Flags().Changed("model"):
		return errors.New("a file cannot go with --model: a table brings its own model")
	}
	t.tablePath = args[0]
	return nil
}

func (t *tableFlag) loadTable() (tab *interp.Table, err error) {
	if t.tablePath != "" {
		tab, err = table.Load(t.tablePath)
	} else {
		tab, err = assets.ByModel(t.modelName)
	}
	if err != nil {
		return nil, err
	}
	if tab, err = t.phaseName.selectFrom(tab); err != nil {
		return nil, fmt.Errorf("%s: %w", t.tableName(), err)
	}
	return tab, nil
}

// tableName names the table for the user.
func (t *tableFlag) tableName() string {
	return cmp.Or(t.tablePath, "embedded "+embeddedName(t.modelName))
}

// A phaseFlag is --phase: the name of a phase, or empty.
type phaseFlag string

func (p *phaseFlag) add(cmd *cobra.Command, usage string) {
	addChoice(cmd, (*string)(p), "phase", "for --model "+gen.Reference+", "+usage, phaseNames()...)
}

func (p phaseFlag) phase() interp.Phase { return interp.Phase(slices.Index(phaseNames(), string(p))) }

// check returns an error if a phase is named for a model that has none.
func (p phaseFlag) check(model string) error {
	if p != "" && model != allModels && models[model].Phases == nil {
		return fmt.Errorf("--phase needs a model that has phases; use --model %s", gen.Reference)
	}
	return nil
}

// selectFrom returns the table of the phase that is named, or else the whole table.
func (p phaseFlag) selectFrom(tab *interp.Table) (*interp.Table, error) {
	if p == "" {
		return tab, nil
	}
	return tab.OfPhase(p.phase())
}

// phaseNames returns the name of each phase, indexed by interp.Phase.
func phaseNames() (names []string) {
	for phase := range interp.NoPhase {
		names = append(names, phase.String())
	}
	return names
}

// phasesText lists some phases for the user.
func phasesText(phases []interp.Phase) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(phases), "[]"), " ", ", ")
}

// onlyPhase returns the phase of a single-phase table. For any other table it returns Fluid and false.
func onlyPhase(tab *interp.Table) (interp.Phase, bool) {
	if phases := tab.Info().Phases; len(phases) == 1 {
		return phases[0], true
	}
	return interp.Fluid, false
}
