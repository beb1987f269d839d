package gen

import (
	"cmp"
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// The models, by the names that [interp.Info] gives them.
const (
	// Variational is the Bogoliubov bound over hard spheres, of Khrapak and Khrapak.
	Variational = "variational"
	// MHNC is Rosenfeld's variational modified hypernetted chain.
	MHNC = "mhnc"
)

// Options say which table to generate. Start from [DefaultOptions] or [MHNCOptions].
type Options struct {
	// Model is [MHNC] or [Variational], which empty means too.
	Model string

	// Kappa and Gamma are the ranges to cover, within κ 0–20 and Γ 10⁻⁶–10¹⁵.
	// The table's domain is these, widened to the nearest nodes.
	//
	// For MHNC, κ ends at 10 and Γ begins at 1/16. The domain has a ceiling, a few
	// nodes past 1.05·GammaMelt, and begins at half of its first GammaMelt or lower.
	Kappa, Gamma interp.Range

	// Tolerance is the largest error allowed in any quantity, from 10⁻¹⁰ to 0.1, or
	// for MHNC from 10⁻⁵. [interp.RelativeError] defines the error.
	Tolerance float64

	// Workers is how many goroutines solve; 0 means one for each processor. It
	// has no effect on the result.
	Workers int

	// Progress, if not nil, is called as the work on a grid advances: done runs up
	// to total, and starts over for each stage or finer grid. Calls never overlap.
	Progress func(grid interp.Grid, done, total int)
}

// limits has those of each model's options. Below the least tolerance, the 36 bits that a table
// keeps begin to show, or else the error of the radial step.
var limits = map[string]struct{ kappa, tolerance interp.Range }{
	Variational: {kappaLimits, interp.Range{Min: 1e-10, Max: 0.1}},
	MHNC:        {mhncKappas, interp.Range{Min: 1e-5, Max: 0.1}},
}

// DefaultOptions returns the options of the default table.
func DefaultOptions() Options {
	return Options{
		Model:     Variational,
		Kappa:     interp.Range{Min: 0, Max: 10},
		Gamma:     interp.Range{Min: 1e-3, Max: 3.3e7},
		Tolerance: 1e-6,
	}
}

// MHNCOptions returns the options of the embedded table of [MHNC], which has all its states.
func MHNCOptions() Options {
	return Options{Model: MHNC, Kappa: mhncKappas, Gamma: interp.Range{Min: mhncLeastGamma, Max: 2.5e7}, Tolerance: 1e-4}
}

// Validate returns an error that names the first option that is out of range.
func (o Options) Validate() error {
	l, ok := limits[cmp.Or(o.Model, Variational)]
	if !ok {
		return fmt.Errorf("unknown model %q; use %s or %s", o.Model, Variational, MHNC)
	}
	if !l.tolerance.Contains(o.Tolerance) {
		return fmt.Errorf("tolerance %g is out of reach; use %g to %g", o.Tolerance, l.tolerance.Min, l.tolerance.Max)
	}
	if o.Workers < 0 {
		return fmt.Errorf("workers %d is negative; use 0 for one per processor", o.Workers)
	}
	if err := cmp.Or(checkRange("kappa", o.Kappa, l.kappa), checkRange("gamma", o.Gamma, gammaLimits)); err != nil {
		return err
	}
	switch reach := mhncReach(o.Kappa.Max); {
	case o.Model != MHNC:
	case o.Gamma.Min < mhncLeastGamma:
		return fmt.Errorf("gamma %g is below %g, where %s begins", o.Gamma.Min, mhncLeastGamma, MHNC)
	case o.Gamma.Min > reach:
		return fmt.Errorf("gamma %g is past melting, where %s stops (%.6g at kappa %g); begin lower", o.Gamma.Min, MHNC, reach, o.Kappa.Max)
	}
	return nil
}

func checkRange(name string, r, limits interp.Range) error {
	if err := cmp.Or(checkLimits(name, r.Min, limits), checkLimits(name, r.Max, limits)); err != nil {
		return err
	}
	if r.Min >= r.Max {
		return fmt.Errorf("%s range %g:%g is empty or reversed; give the lower end first", name, r.Min, r.Max)
	}
	return nil
}
