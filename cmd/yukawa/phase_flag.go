package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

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
