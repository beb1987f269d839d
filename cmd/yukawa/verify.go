package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/audit"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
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

For mhnc it takes up to a minute or two. It solves a smooth grid afresh, checks
every cell against that, and then solves some states directly, at two radial steps.

These are errors of interpolation, and "yukawa plot error" maps them. The model's
own, against simulation, are far larger: see docs/accuracy.md.`,
		Example: `  yukawa verify
  yukawa verify --model mhnc
  yukawa verify wide.arrow`,
		Args: v.takeTable,
		RunE: work(v.run),
	}
	addModel(cmd, &v.modelName)
	return cmd
}

func (v *verifyCommand) run(cmd *cobra.Command, _ []string) error {
	tab, err := v.loadTable()
	if err != nil {
		return err
	}
	name, info := v.tableName(), tab.Info()
	bar := newProgressBar(os.Stderr, info.Model)
	found, err := audit.Run(cmd.Context(), tab, bar.update)
	if bar.clear(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	misses := found.Misses(info)
	if _, err := fmt.Fprint(cmd.OutOrStdout(), describeAudit(name, info, found, misses == nil)); err != nil || misses == nil {
		return err
	}
	return fmt.Errorf("%s is worse than it claims:\n  %s", name, strings.Join(misses, "\n  "))
}

func describeAudit(name string, info interp.Info, r audit.Report, passes bool) string {
	sizes := func(f audit.Finding) []string {
		return []string{fmt.Sprintf("%.2e", f.Largest), fmt.Sprintf("%.2e", f.Median), fmt.Sprintf("%.6g", f.Kappa), fmt.Sprintf("%.6g", f.Gamma)}
	}
	errs := [][]string{{"quantity", "claimed", "largest error", "median", "at kappa", "gamma"}}
	for k, q := range r.Quantities {
		f := r.Between[k]
		if node := r.AtNodes[k]; node.Largest > f.Largest {
			f.Largest, f.Kappa, f.Gamma = node.Largest, node.Kappa, node.Gamma
		}
		errs = append(errs, slices.Concat([]string{q.String(), fmt.Sprintf("%.2e", info.Errors[q])}, sizes(f)))
	}
	residuals := [][]string{{"identity", "largest residual", "median", "at kappa", "gamma"}}
	for k, identity := range r.Identities {
		residuals = append(residuals, append([]string{identity.Formula}, sizes(r.Residuals[k])...))
	}
	verdict := fmt.Sprintf("ok: every error is within its claim, and the tolerance of %g\n", info.Tolerance)
	if !passes {
		verdict = "FAILED\n"
	}
	summary := [][]string{{"table", name}, {"model", info.Model}, {"checksum", info.Checksum + " (verified)"}, {"states solved", fmt.Sprint(r.Solved)}}
	sections := []string{report.Align(errs), report.Align(residuals), verdict}
	if r.Spots > 0 {
		summary[3][1] += fmt.Sprintf(" through a fresh smooth grid, and %d directly", r.Spots)
		sections = slices.Insert(sections, 1, describeSpots(info, r))
	}
	return report.Align(summary) + "\n" + strings.Join(sections, "\n")
}

func describeSpots(info interp.Info, r audit.Report) string {
	rows := [][]string{{"against direct solves", "largest error", "at half the step", "claimed there"}}
	for k, q := range r.Quantities {
		rows = append(rows, []string{q.String(), fmt.Sprintf("%.2e", r.Direct[k].Largest), fmt.Sprintf("%.2e", r.HalfStep[k].Largest), fmt.Sprintf("%.2e", info.HalfStepErrors[q])})
	}
	return report.Align(rows)
}
