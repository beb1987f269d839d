package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// compareModels times the embedded table of each model in turn, on the same states. The scattered
// states are spread over the fluid, since some tables stop at melting.
func compareModels() error {
	var tables []*interp.Table
	for _, m := range gen.Models() {
		tab, err := assets.ByModel(m.Name)
		if err != nil {
			return err
		}
		tables = append(tables, tab)
	}
	overFluid := &workload{name: "scattered over the fluid", draw: func(_, x, y float64) (kappa, gamma float64) {
		kappa = 0.3 + 9.6*x
		return kappa, 0.1 * math.Pow(tables[0].At(kappa, 1).GammaMelt/0.1, y)
	}}
	lines := []string{"\nmethod\tstates\tmodel\tns a point\t× the default's time"}
	for _, method := range [][2]string{{"Surface.Batch", "batch"}, {"Surface.GradBatch", "gradbatch"}, {atRow, "at"}, {"Bundle.Batch, 8 quantities", "bundle"}, {"Table.At", "table"}, {"Inverse.Gamma, s_ex", "entropy"}} {
		for _, w := range []*workload{workloads[0], overFluid} {
			kappas, gammas := w.states()
			times := make([]sample, len(tables))
			for n := range *rounds * len(tables) {
				k := n % len(tables)
				r, results, err := timeMethod(tables[k], method[1], kappas, gammas)
				if err != nil || !(slices.Min(results) > 0) {
					return errors.Join(fmt.Errorf("%s left a state without its result", method[0]), err)
				}
				times[k] = append(times[k], r.Seconds*1e9/points)
			}
			for k, tab := range tables {
				lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%v\t%.2f", method[0], w.name, tab.Info().Model, times[k], times[k].median()/times[0].median()))
			}
		}
	}
	return printTable(lines)
}
