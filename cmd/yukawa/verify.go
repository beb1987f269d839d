package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/audit"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/report"
	"github.com/yukawa-eos/yukawa/interp"
)

func newVerify() *cobra.Command {
	return &cobra.Command{
		Use:   "verify [FILE]",
		Short: "Check a table against fresh solves of its model",
		Long: `Check the table in FILE, or the embedded one: its checksum, every node, and
four states in every cell, against fresh solves of its model.

It prints each quantity's largest and median error, where the largest is, and how
well the identities of thermodynamics hold. The exit status is 1 if a node is not
the model's value, or an error is over the one that the table claims.

These are errors of interpolation, and "yukawa plot error" maps them. The model's
own, against simulation, are far larger: see docs/accuracy.md.`,
		Example: `  yukawa verify
  yukawa verify wide.arrow`,
		Args: optionalTable,
		RunE: work(runVerify),
	}
}

func runVerify(cmd *cobra.Command, args []string) error {
	path := cmp.Or(args...)
	name := cmp.Or(path, "the embedded table")
	tab, err := loadTable(path)
	if err != nil {
		return err
	}
	info, bar := tab.Info(), newProgressBar(os.Stderr)
	found, err := audit.Run(cmd.Context(), tab, func(done, total int) { bar.update(info.Grid, done, total) })
	if bar.clear(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	misses := found.Misses(info)
	if _, err := fmt.Fprint(cmd.OutOrStdout(), describeAudit(path, info, found, misses == nil)); err != nil || misses == nil {
		return err
	}
	return fmt.Errorf("%s is worse than it claims:\n  %s", name, strings.Join(misses, "\n  "))
}

func describeAudit(path string, info interp.Info, r audit.Report, passes bool) string {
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
	summary := [][]string{{"table", cmp.Or(path, "embedded default")}, {"model", info.Model}, {"checksum", info.Checksum + " (verified)"}, {"states solved", fmt.Sprint(r.Solved)}}
	return strings.Join([]string{report.Align(summary), report.Align(errs), report.Align(residuals), verdict}, "\n")
}
