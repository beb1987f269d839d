package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/interp"
)

// cautions covers the regimes where the model is not to be trusted.
var cautions = map[interp.Regime]string{
	interp.Weak:   "in the weak regime (Γ < 0.05·gamma_melt), where the model's u_ex can be 10 to 20% too high, and its correlations (u_corr, s_ex, cv_ex) far too small",
	interp.Frozen: "in the frozen regime (Γ > gamma_melt): the real system is a solid, and the values continue the fluid branch",
}

// A tally counts the states of a file by regime, to warn once for each.
type tally struct {
	counts       map[interp.Regime]int
	total        int
	firstOutside string
}

// add counts the state on a line of a file; outside is why it has no values, if so.
func (t *tally) add(regime interp.Regime, file string, line int, outside error) {
	t.total++
	t.counts[regime]++
	if outside != nil && t.firstOutside == "" {
		t.firstOutside = fmt.Sprintf("%s line %d: %v", file, line, outside)
	}
}

func (t *tally) warn(cmd *cobra.Command) {
	for _, regime := range []interp.Regime{interp.Weak, interp.Frozen} {
		if n := t.counts[regime]; n > 0 {
			note(cmd, "warning: %d of %d states %s", n, t.total, cautions[regime])
		}
	}
	if n := t.counts[interp.Outside]; n > 0 {
		note(cmd, "warning: %d of %d states marked outside, with no values; the first is %s", n, t.total, t.firstOutside)
	}
}
