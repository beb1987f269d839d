package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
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
	overFluid := func(x, y float64) (kappa, gamma float64) {
		kappa = 0.3 + 9.6*x
		return kappa, 0.1 * math.Pow(mhnc.At(kappa, 1).GammaMelt/0.1, y)
	}
	rows := [][2]string{{"Surface.Batch", "batch"}, {"Surface.GradBatch", "gradbatch"}, {atRow, "at"}, {"Bundle.Batch, 8 quantities", "bundle"}, {"Table.At", "table"}, {"Inverse.Gamma, s_ex", "entropy"}}
	lines := []string{"\n\tlocal, ns\t\t\tscattered over the fluid, ns", "method\tdefault\tmhnc\tratio\tdefault\tmhnc\tratio"}
	for _, row := range rows {
		line := row[0]
		for _, draw := range []func(x, y float64) (_, _ float64){workloads[0].draw, overFluid} {
			kappas, gammas, r := make([]float64, points), make([]float64, points), rand.New(rand.NewPCG(1, 1))
			for i := range points {
				kappas[i], gammas[i] = draw(r.Float64(), r.Float64())
			}
			least := [2]float64{math.Inf(1), math.Inf(1)}
			for turn := range 2 * *rounds {
				seconds, results, err := timeMethod([]*interp.Table{variational, mhnc}[turn%2], row[1], kappas, gammas)
				if err != nil {
					return err
				}
				if !(slices.Min(results) > 0) {
					return fmt.Errorf("%s left a state without its result", row[0])
				}
				least[turn%2] = min(least[turn%2], seconds*1e9/points)
			}
			line += fmt.Sprintf("\t%.2f\t%.2f\t%.2f", least[0], least[1], least[1]/least[0])
		}
		lines = append(lines, line)
	}
	return printTable(lines)
}
