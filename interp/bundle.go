package interp

import (
	"errors"
	"fmt"
	"slices"
)

// Bundle is several quantities of a table, stored together so that one pass over the states looks them all up.
// It takes 8 bytes a node for each quantity, with their number rounded up to a multiple of four. It is faster
// than separate [Surface] look-ups from about three quantities if the states are scattered over the table, and
// from about eight if they are close together.
type Bundle struct {
	spline     spline
	quantities []Quantity
}

// Bundle returns a new bundle of the given quantities. It is an error to give no quantity, the same quantity
// twice, or a quantity that the table lacks.
func (t *Table) Bundle(qs ...Quantity) (*Bundle, error) {
	if len(qs) == 0 {
		return nil, errors.New("a bundle needs at least one quantity")
	}
	for i, q := range qs {
		if err := t.checkHolds(q); err != nil {
			return nil, err
		}
		if slices.Contains(qs[:i], q) {
			return nil, fmt.Errorf("%v is in the bundle twice", q)
		}
	}
	b := &Bundle{spline: newSpline(t.info.Grid, qs), quantities: slices.Clone(qs)}
	for node := range len(t.spline.coef) / tableLanes {
		for lane, q := range qs {
			b.spline.coef[node*b.spline.lanes+lane] = t.spline.coef[node*tableLanes+laneOf(q)]
		}
	}
	return b, nil
}

// Batch sets dst[k][i] to the bundle's quantity k at (kappas[i], gammas[i]), and returns how many states were
// outside the domain, where the results are NaN. The slices may overlap as in [Surface.Batch].
//
// Batch panics unless dst has a slice for each quantity and all slices have the same length.
func (b *Bundle) Batch(dst [][]float64, kappas, gammas []float64) (missed int) {
	if len(dst) != len(b.quantities) {
		panic("interp: a bundle's batch needs one result slice for each quantity")
	}
	checkLengths(len(kappas), gammas)
	checkLengths(len(kappas), dst...)
	missed = laneBatch(&b.spline, dst, kappas, gammas)
	for k, q := range b.quantities {
		quantities[q].weighting.takeRoots(dst[k])
	}
	return missed
}
