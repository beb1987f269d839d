package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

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
		case states.Regime.Name:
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
	return report.Align(append(lines, []string{"  " + states.Regime.Name, "", states.Regime.Meaning + "; always printed"}))
}

func quantityNames() (names []string) {
	for _, q := range interp.Quantities() {
		names = append(names, q.String())
	}
	return names
}
