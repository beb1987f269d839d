package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

const ifFrozen = "in the frozen regime (Γ > gamma_melt): the real system is a solid, and the values continue the fluid branch"

// warnOf says once for each kind what was odd about the states.
func warnOf(cmd *cobra.Command, m model, t states.Tally) {
	count := func(n int, what string) {
		switch {
		case n > 0 && t.Total == 1:
			note(cmd, "warning: this state is %s", what)
		case n > 0:
			note(cmd, "warning: %d of %d states %s", n, t.Total, what)
		}
	}
	if t.Renamed != nil {
		note(cmd, "input columns whose names were taken are now %s", strings.Join(t.Renamed, ", "))
	}
	if m.ifWeak != "" {
		count(t.Regimes[interp.Weak], m.ifWeak)
	}
	count(t.Regimes[interp.Frozen], ifFrozen)
	for _, doubt := range slices.Sorted(maps.Keys(t.Doubts)) {
		count(t.Doubts[doubt], doubt)
	}
	if n := t.Regimes[interp.Outside]; n > 0 {
		note(cmd, "warning: %d of %d states marked outside, with no values; the first is %v", n, t.Total, t.FirstOutside)
	}
}

// warner returns a function that prints a warning.
func warner(cmd *cobra.Command) func(string) {
	return func(text string) { note(cmd, "warning: %s", text) }
}
