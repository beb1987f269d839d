package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/report"
	"github.com/yukawa-eos/yukawa/interp"
)

var (
	kappaColumn  = report.Column{Name: "kappa", Meaning: "screening parameter κ = a/λ"}
	gammaColumn  = report.Column{Name: "gamma", Meaning: "coupling parameter Γ = Q²/(a·kT)"}
	regimeColumn = report.Column{Name: "regime", Meaning: "weak, strong, frozen or outside", IsText: true}
)

func columnOf(q interp.Quantity) report.Column {
	return report.Column{Name: q.String(), Unit: q.Unit(), Meaning: q.Meaning()}
}

// parseQuantities returns the quantities named, each once, or nil for all. The
// regime may be named too, though it is always printed.
func parseQuantities(names []string) ([]interp.Quantity, error) {
	if len(names) == 0 {
		return nil, errors.New("--quantities is empty; name some, or all")
	}
	chosen, all := []interp.Quantity{}, false
	for _, name := range names {
		switch name = strings.ToLower(strings.TrimSpace(name)); name {
		case "all":
			all = true
		case regimeColumn.Name:
		default:
			q, err := interp.ParseQuantity(name)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(chosen, q) {
				chosen = append(chosen, q)
			}
		}
	}
	if all {
		return nil, nil
	}
	return chosen, nil
}

// completeQuantities completes the last name of a list.
func completeQuantities(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	before := typed[:strings.LastIndex(typed, ",")+1]
	completions := []cobra.Completion{before + "all"}
	for _, q := range interp.Quantities() {
		completions = append(completions, cobra.CompletionWithDesc(before+q.String(), q.Meaning()))
	}
	return completions, cobra.ShellCompDirectiveNoFileComp
}

func quantitiesHelp() string {
	var lines [][]string
	for _, q := range interp.Quantities() {
		lines = append(lines, []string{"  " + q.String(), q.Unit(), q.Meaning()})
	}
	return report.Align(append(lines, []string{"  " + regimeColumn.Name, "", regimeColumn.Meaning + "; always printed"}))
}

// resultColumns returns the state, the user's other columns, the quantities and
// the regime. A column of the user's whose name is taken gets a suffix.
func resultColumns(cmd *cobra.Command, others []string, quantities []interp.Quantity) []report.Column {
	results := []report.Column{}
	for _, q := range quantities {
		results = append(results, columnOf(q))
	}
	results = append(results, regimeColumn)

	columns := []report.Column{kappaColumn, gammaColumn}
	taken := map[string]bool{}
	for _, c := range results {
		taken[c.Name] = true
	}
	var renamed []string
	for _, original := range others {
		name := original
		for taken[name] {
			name += "_input"
		}
		if taken[name] = true; name != original {
			renamed = append(renamed, name)
		}
		columns = append(columns, report.Column{Name: name, IsText: true})
	}
	if renamed != nil {
		note(cmd, "input columns whose names were taken are now %s", strings.Join(renamed, ", "))
	}
	return append(columns, results...)
}
