package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// frozenWarning is for a fluid's table whose model this release does not know.
const frozenWarning = "in the frozen regime (Γ > gamma_melt): the real system is a solid, and the values continue the fluid branch; use --model reference"

const phaseColumnNotice = "the input's column phase did not choose the phases; only --phase does, for every row"

// printWarnings prints one warning for each kind of state whose results may mislead.
func printWarnings(cmd *cobra.Command, m gen.Model, t states.Counts) {
	count := func(n int, what string) {
		switch {
		case n == 0 || what == "":
		case t.Total == 1:
			note(cmd, "warning: this state is %s", what)
		default:
			note(cmd, "warning: %d of %d states %s", n, t.Total, what)
		}
	}
	if t.Renamed != nil {
		note(cmd, "input columns with the names of results are now %s", strings.Join(t.Renamed, ", "))
	}
	if m.Phases != nil && slices.Contains(t.Renamed, states.Phase.Name+"_input") {
		note(cmd, phaseColumnNotice)
	}
	count(t.Regimes[interp.Weak], m.Cautions[interp.Weak])
	count(t.Regimes[interp.Strong], m.Cautions[interp.Strong])
	frozen := m.Cautions[interp.Frozen]
	if m.Phases == nil {
		frozen = cmp.Or(frozen, frozenWarning)
	}
	count(t.Regimes[interp.Frozen], frozen)
	for _, c := range t.Caveats {
		switch {
		case c.Figure == "":
			count(c.Count, c.Text)
		case t.Total == 1:
			count(c.Count, fmt.Sprintf("%s (%s)", c.Text, c.Figure))
		default:
			count(c.Count, fmt.Sprintf("%s (in the first, %s)", c.Text, c.Figure))
		}
	}
	if n := t.Regimes[interp.Outside]; n > 0 {
		note(cmd, "warning: %d of %d states marked outside, with no values; the first is %v", n, t.Total, t.FirstOutside)
	}
	if t.Remark != "" && t.Regimes[interp.Outside] < t.Total {
		note(cmd, "%s", t.Remark)
	}
}

// noteRoughQuantities prints one notice if the user has named results that the model gives only roughly.
func noteRoughQuantities(cmd *cobra.Command, m gen.Model, names ...string) {
	var rough []string
	var worst float64
	for _, name := range names {
		if q, err := interp.ParseQuantity(strings.TrimSpace(name)); err == nil && m.Rough[q] > 0 && !slices.Contains(rough, q.String()) {
			rough, worst = append(rough, q.String()), max(worst, m.Rough[q])
		}
	}
	if rough != nil {
		note(cmd, "the %s model is rough in %s: up to %.0f%% off, even in the strong regime; for an entropy or a heat capacity, use --model %s",
			m.Name, strings.Join(rough, ", "), 100*worst, gen.Reference)
	}
}

// warner returns a function that prints a warning.
func warner(cmd *cobra.Command) func(string) {
	return func(text string) { note(cmd, "warning: %s", text) }
}
