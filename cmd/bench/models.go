package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp"
)

// compareModels times both embedded tables in turn, on the same states. The scattered ones
// are spread over the fluid, since one table stops there.
func compareModels() error {
	variational, variationalErr := assets.Default()
	mhnc, mhncErr := assets.MHNC()
	if err := cmp.Or(variationalErr, mhncErr); err != nil {
		return err
	}
	overFluid := &workload{draw: func(x, y float64) (kappa, gamma float64) {
		kappa = 0.3 + 9.6*x
		return kappa, 0.1 * math.Pow(mhnc.At(kappa, 1).GammaMelt/0.1, y)
	}}
	rows := [][2]string{{"Surface.Batch", "batch"}, {"Surface.GradBatch", "gradbatch"}, {atRow, "at"}, {"Bundle.Batch, 8 quantities", "bundle"}, {"Table.At", "table"}, {"Inverse.Gamma, s_ex", "entropy"}}
	cells := make([]string, len(rows))
	for _, w := range []*workload{workloads[0], overFluid} {
		kappas, gammas := w.states()
		for i, row := range rows {
			least, err := timeInTurn([2]*interp.Table{variational, mhnc}, row[1], kappas, gammas)
			if err != nil {
				return fmt.Errorf("%s: %w", row[0], err)
			}
			cells[i] += fmt.Sprintf("\t%.2f\t%.2f\t%.2f", least[0], least[1], least[1]/least[0])
		}
	}
	lines := []string{"\n\tlocal, ns\t\t\tscattered over the fluid, ns", "method\tdefault\tmhnc\tratio\tdefault\tmhnc\tratio"}
	for i, row := range rows {
		lines = append(lines, row[0]+cells[i])
	}
	return printTable(lines)
}

// timeInTurn returns the least nanoseconds a state of one method on each table.
func timeInTurn(tables [2]*interp.Table, method string, kappas, gammas []float64) (least [2]float64, _ error) {
	least = [2]float64{math.Inf(1), math.Inf(1)}
	for range *rounds {
		for k, tab := range tables {
			seconds, results, err := timeMethod(tab, method, kappas, gammas)
			if err != nil {
				return least, err
			}
			if !(slices.Min(results) > 0) {
				return least, errors.New("it left a state without its result")
			}
			least[k] = min(least[k], seconds*1e9/points)
		}
	}
	return least, nil
}
