package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

type verifyCommand struct{ tableFlag }

func newVerify() *cobra.Command {
	var v verifyCommand
	cmd := &cobra.Command{
		Use:   "verify [FILE]",
		Short: "Check a table against fresh solves of its model",
		Long: `Check the table in FILE, or an embedded one: its checksum, every node, and
four states in every cell, against fresh solves of its model.

It prints each quantity's largest and median error, where the largest is, and how
well the identities of thermodynamics hold. The exit status is 1 if a node is not
the model's value, or an error is over the one that the table claims.

A table with phases is checked phase by phase, with the metastable states, and so
are its boundaries.

A slow model takes up to a minute or two. Every cell is checked against polynomials
through fresh solves, and then some states are solved directly, at two radial steps.

These are errors of interpolation, and "yukawa plot error" maps them. The model's
own, against simulation, are far larger: see docs/accuracy.md.`,
		Example: `  yukawa verify
  yukawa verify wide.arrow` + modelExample("verify"),
		Args: v.parseTableArg,
		RunE: markFailures(v.run),
	}
	v.addModelFlags(cmd)
	return cmd
}

func (v *verifyCommand) run(cmd *cobra.Command, _ []string) error {
	tab, err := v.loadTable()
	if err != nil {
		return err
	}
	name, bar := v.tableName(), newProgressBar(os.Stderr, tab.Info().Model)
	found, err := gen.Verify(cmd.Context(), tab, bar.update)
	if bar.clear(); err != nil && found.Failures == nil {
		return fmt.Errorf("%s: its checksum holds, but its values cannot be checked: %w", name, err)
	}
	if _, err := fmt.Fprint(cmd.OutOrStdout(), describeReport(name, tab, found)); err != nil || found.Failures == nil {
		return err
	}
	return fmt.Errorf("%s is worse than it claims:\n  %s", name, strings.Join(found.Failures, "\n  "))
}

func statsCells(s gen.ErrorStats) []string {
	return []string{errorText(s.Largest), errorText(s.Median), fmt.Sprintf("%.6g", s.Kappa), fmt.Sprintf("%.6g", s.Gamma)}
}

// describeMeasuredErrors lists each quantity's claimed error beside what was found.
func describeMeasuredErrors(heading string, tab *interp.Table, r gen.Report) string {
	lines, claims := [][]string{{heading, "claimed", "largest error", "median", "at kappa", "gamma"}}, tab.Info().Errors
	for _, q := range tab.Quantities() {
		s := r.BetweenNodes[q]
		if node := r.AtNodes[q]; node.Largest > s.Largest {
			s.Largest, s.Kappa, s.Gamma = node.Largest, node.Kappa, node.Gamma
		}
		lines = append(lines, append([]string{q.String(), errorText(claims[q])}, statsCells(s)...))
	}
	return report.Align(lines)
}

func describeReport(name string, tab *interp.Table, r gen.Report) string {
	info := tab.Info()
	var sections []string
	for i, phase := range info.Phases {
		alone, _ := tab.OfPhase(phase) // the phase is the table's own
		sections = append(sections, describeMeasuredErrors("in "+phase.String(), alone, r.Phases[i]))
	}
	if sections == nil {
		sections = []string{describeMeasuredErrors("quantity", tab, r)}
	}
	residuals := [][]string{{"identity", "largest residual", "median", "at kappa", "gamma"}}
	for _, identity := range gen.IdentitiesOf(tab) {
		residuals = append(residuals, append([]string{identity.Formula}, statsCells(r.Residuals[identity.Quantity])...))
	}
	verdict := fmt.Sprintf("ok: every error is within its claim, and the tolerance of %g\n", info.Tolerance)
	if r.Failures != nil {
		verdict = "FAILED\n"
	}
	solved := fmt.Sprint(r.Solved)
	if r.Direct != nil {
		direct := [][]string{{"against direct solves", "largest error", "at half the step", "claimed there"}}
		for _, q := range tab.Quantities() {
			direct = append(direct, []string{q.String(), errorText(r.Direct[q].Largest), errorText(r.HalfStep[q].Largest), errorText(info.HalfStepErrors[q])})
		}
		solved += fmt.Sprintf(" through a fresh smooth grid, and %d directly", r.SolvedDirectly)
		sections = append(sections, report.Align(direct))
	}
	summary := [][]string{{"table", name}, {"model", info.Model}, {"checksum", info.Checksum + " (verified)"}, {"states solved", solved}}
	return report.Align(summary) + "\n" + strings.Join(append(sections, report.Align(residuals), verdict), "\n")
}

func errorText(size float64) string { return fmt.Sprintf("%.2e", size) }
