package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

type infoCommand struct {
	tableFlag
	format string
}

func newInfo() *cobra.Command {
	c := infoCommand{format: "text"}
	cmd := &cobra.Command{
		Use:   "info [FILE]",
		Short: "Describe a table: its model, domain, grid, phases and errors",
		Long: `Describe the table in FILE, or an embedded one: its model, domain and grid,
and the largest error of each quantity against the model. For a model solved on a
radial mesh, "half step" is the error against solves with half the mesh's step.

A table with phases has errors for each phase. A phase is one or more patches,
which are splines on grids of their own, and it goes on a little past melting.`,
		Example: `  yukawa info
  yukawa info wide.arrow` + modelExample("info") + `
  yukawa info --model reference --format json`,
		Args: c.parseTableArg,
		RunE: markFailures(c.run),
	}
	c.addModelFlags(cmd)
	addChoice(cmd, &c.format, "format", "format of the description", "text", "json")
	return cmd
}

func (c *infoCommand) run(cmd *cobra.Command, _ []string) error {
	tab, err := c.loadTable()
	if err != nil {
		return err
	}
	branches := tab.Diagram().Branches
	if c.format == "json" {
		return writeInfoJSON(cmd.OutOrStdout(), c.tableName(), tab, branches)
	}
	sections := []string{describeTable(c.tableName(), tab), describeErrors(tab, branches)}
	if branches != nil {
		sections = slices.Insert(sections, 1, describePatches(branches))
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), strings.Join(sections, "\n"))
	return err
}

func describeTable(name string, tab *interp.Table) string {
	info := tab.Info()
	g := info.Grid
	kappas, gammas := g.Size()
	domain := [][]string{
		{"kappa", fmt.Sprintf("%s: %d nodes, %d cells per unit", rangeText(g.Kappa), kappas, g.CellsPerKappa)},
		{"gamma", fmt.Sprintf("%s: %d nodes, %d cells per octave", rangeText(g.Gamma), gammas, g.CellsPerOctave)},
	}
	if info.Phases != nil { // the grid gives only the domain
		domain = [][]string{{"phases", phasesText(info.Phases)}, {"kappa", rangeText(g.Kappa)}, {"gamma", rangeText(g.Gamma)}}
	}
	if _, top := tab.Clamp(g.Kappa.Min, math.Inf(1)); top < g.Gamma.Max {
		domain = append(domain, []string{"ceiling", fmt.Sprintf("gamma is under %.8g at kappa %g, and higher with kappa", top, g.Kappa.Min)})
	}
	if _, bottom := tab.Clamp(g.Kappa.Max, 0); bottom > g.Gamma.Min {
		domain = append(domain, []string{"floor", fmt.Sprintf("gamma is over %.8g at kappa %g, and lower at lower kappa", bottom, g.Kappa.Max)})
	}
	return report.Align(slices.Concat([][]string{{"table", name}, {"model", info.Model}}, domain, [][]string{
		{"tolerance", fmt.Sprint(info.Tolerance)},
		{"format version", fmt.Sprint(info.FormatVersion)},
		{"checksum", info.Checksum + " (verified)"},
		{"kernel", interp.Kernel() + " on this processor"},
	}))
}

func describePatches(branches []interp.Branch) string {
	lines := [][]string{{"phase", "states", "patch's kappa", "gamma", "size", "cells per unit", "per octave"}}
	for _, b := range branches {
		covered := fmt.Sprintf("over %.3g × gamma_melt", b.Limit)
		if b.Phase == interp.Fluid {
			covered = fmt.Sprintf("up to %.3g × gamma_melt", b.Limit)
		}
		for _, patch := range b.Patches {
			g := patch.Grid
			lines = append(lines, []string{
				b.Phase.String(), covered, rangeText(g.Kappa), fmt.Sprintf("%.4g to %.4g", g.Gamma.Min, g.Gamma.Max),
				nodesText(g), fmt.Sprint(g.CellsPerKappa), fmt.Sprint(g.CellsPerOctave),
			})
		}
	}
	return report.Align(lines)
}

func describeErrors(tab *interp.Table, branches []interp.Branch) string {
	info := tab.Info()
	headings, columns := []string{"quantity", "max error"}, []map[interp.Quantity]float64{info.Errors}
	if info.HalfStepErrors != nil {
		headings, columns = append(headings, "half step"), append(columns, info.HalfStepErrors)
	}
	for i := 0; i < len(branches) && len(branches) > 1; i++ {
		headings, columns = append(headings, branches[i].Phase.String()), append(columns, branches[i].Errors)
	}
	lines := [][]string{append(headings, "unit", "meaning")}
	for _, q := range tab.Quantities() {
		line := []string{q.String()}
		for _, sizes := range columns {
			line = append(line, errorText(sizes[q]))
		}
		lines = append(lines, append(line, q.Unit(), states.Meaning(q, branches != nil)))
	}
	return report.Align(lines)
}

func rangeText(r interp.Range) string { return fmt.Sprintf("%g to %g", r.Min, r.Max) }

func nodesText(g interp.Grid) string {
	kappas, gammas := g.Size()
	return fmt.Sprintf("%d × %d nodes", kappas, gammas)
}

type tableJSON struct {
	Table          string             `json:"table"`
	Model          string             `json:"model"`
	Grid           gridJSON           `json:"grid"`
	Tolerance      float64            `json:"tolerance"`
	FormatVersion  int                `json:"format_version"`
	Checksum       string             `json:"checksum"`
	Errors         map[string]float64 `json:"errors"`
	HalfStepErrors map[string]float64 `json:"half_step_errors,omitempty"`
	Phases         []phaseJSON        `json:"phases,omitempty"`
}

type phaseJSON struct {
	Phase   string             `json:"phase"`
	Grid    gridJSON           `json:"grid"`
	Limit   float64            `json:"limit"`
	Errors  map[string]float64 `json:"errors"`
	Patches []gridJSON         `json:"patches"`
}

type gridJSON struct {
	Kappa          [2]float64 `json:"kappa"`
	Gamma          [2]float64 `json:"gamma"`
	CellsPerKappa  int        `json:"cells_per_kappa"`
	CellsPerOctave int        `json:"cells_per_octave"`
}

// writeInfoJSON is the output of info --format json.
func writeInfoJSON(w io.Writer, name string, tab *interp.Table, branches []interp.Branch) error {
	info := tab.Info()
	described := tableJSON{
		Table: name, Model: info.Model, Grid: gridToJSON(info.Grid), Tolerance: info.Tolerance, FormatVersion: info.FormatVersion,
		Checksum: info.Checksum, Errors: errorsByName(info.Errors), HalfStepErrors: errorsByName(info.HalfStepErrors),
	}
	for _, b := range branches {
		phase := phaseJSON{Phase: b.Phase.String(), Grid: gridToJSON(b.Grid), Limit: b.Limit, Errors: errorsByName(b.Errors)}
		for _, patch := range b.Patches {
			phase.Patches = append(phase.Patches, gridToJSON(patch.Grid))
		}
		described.Phases = append(described.Phases, phase)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(described)
}

func gridToJSON(g interp.Grid) gridJSON {
	return gridJSON{[2]float64{g.Kappa.Min, g.Kappa.Max}, [2]float64{g.Gamma.Min, g.Gamma.Max}, g.CellsPerKappa, g.CellsPerOctave}
}

func errorsByName(sizes map[interp.Quantity]float64) map[string]float64 {
	named := map[string]float64{}
	for q, size := range sizes {
		named[q.String()] = size
	}
	return named
}
