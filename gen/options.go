package gen

import (
	"cmp"
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// Options say which table to generate. Start from [DefaultOptions].
type Options struct {
	// Kappa and Gamma are the ranges to cover, within κ 0–20 and Γ 10⁻⁶–10¹⁵.
	// The table's domain is these, widened to the nearest nodes.
	Kappa, Gamma interp.Range

	// Tolerance is the largest error allowed in any quantity, from 10⁻¹⁰ to 0.1.
	// [interp.RelativeError] defines the error.
	Tolerance float64

	// Workers is how many goroutines solve; 0 means one for each processor. It
	// has no effect on the result.
	Workers int

	// Progress, if not nil, is called as the work on a grid advances: done runs up
	// to total, and starts over if a finer grid is needed. Calls never overlap.
	Progress func(grid interp.Grid, done, total int)
}

// Below the least tolerance, the 36 bits that a table keeps begin to show.
var toleranceLimits = interp.Range{Min: 1e-10, Max: 0.1}

// DefaultOptions returns the options of the default table.
func DefaultOptions() Options {
	return Options{
		Kappa:     interp.Range{Min: 0, Max: 10},
		Gamma:     interp.Range{Min: 1e-3, Max: 3.3e7},
		Tolerance: 1e-6,
	}
}

// Validate returns an error that names the first option that is out of range.
func (o Options) Validate() error {
	if !toleranceLimits.Contains(o.Tolerance) {
		return fmt.Errorf("tolerance %g is out of reach; use %g to %g", o.Tolerance, toleranceLimits.Min, toleranceLimits.Max)
	}
	if o.Workers < 0 {
		return fmt.Errorf("workers %d is negative; use 0 for one per processor", o.Workers)
	}
	return cmp.Or(checkRange("kappa", o.Kappa, kappaLimits), checkRange("gamma", o.Gamma, gammaLimits))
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
