package compare

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/cutoff"
	"github.com/yukawa-eos/yukawa/interp"
)

// A tailCache spares a log of many similar runs from solving the structure for each.
type tailCache map[tailKey]cutoff.Tail

type tailKey struct {
	phase                interp.Phase
	kappa, gamma, radius float64
}

// at returns what a cutoff, in units of a, leaves out of a state. It takes the structure at a Γ within 0.5% of the state's.
func (c *tailCache) at(st interp.State, radius float64) cutoff.Tail {
	const step, maxEntries = 0.01, 10000
	key := tailKey{st.Phase, st.Kappa, math.Exp(step * math.Round(math.Log(st.Gamma)/step)), radius}
	t, ok := (*c)[key]
	if !ok {
		if *c == nil || len(*c) == maxEntries {
			*c = tailCache{}
		}
		t = cutoff.Beyond(key.phase, key.kappa, key.gamma, radius)
		(*c)[key] = t
	}
	scale := st.Gamma / key.gamma
	t.Energy, t.Pressure, t.Shift = scale*t.Energy, scale*t.Pressure, scale*t.Shift
	return t
}
