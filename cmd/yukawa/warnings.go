package main

import (
	"cmp"
	"maps"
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
		note(cmd, "input columns whose names were taken are now %s", strings.Join(t.Renamed, ", "))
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
	for _, caveat := range slices.Sorted(maps.Keys(t.Caveats)) {
		count(t.Caveats[caveat], caveat)
	}
	if n := t.Regimes[interp.Outside]; n > 0 {
		note(cmd, "warning: %d of %d states marked outside, with no values; the first is %v", n, t.Total, t.FirstOutside)
	}
}

// warner returns a function that prints a warning.
func warner(cmd *cobra.Command) func(string) {
	return func(text string) { note(cmd, "warning: %s", text) }
}
