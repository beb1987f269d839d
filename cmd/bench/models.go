package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// phaseWorkloads returns states within one phase of a table, and states that mix its phases. The default table
// covers them all.
func phaseWorkloads(tab *interp.Table) []*workload {
	allOf := func(phase interp.Phase, leastKappa, greatestKappa float64) *workload {
		return &workload{name: "one phase: all of " + phase.String(), draw: func(_, x, y float64) (kappa, gamma float64) {
			kappa = leastKappa + (greatestKappa-leastKappa)*x
			stable, _ := tab.PhaseRange(phase, kappa)
			least, greatest := max(stable.Min, 0.1), min(stable.Max, 0x1p25)
			return kappa, least * math.Pow(greatest/least, y)
		}}
	}
	return []*workload{
		{name: "one phase: local fluid", draw: workloads[0].draw},
		{name: "one phase: local fcc", draw: func(_, x, y float64) (_, _ float64) { return 1.8 + 0.4*x, 2800 + 2400*y }},
		allOf(interp.Fluid, 0.3, 9.9),
		allOf(interp.BCC, 0.3, 4.4),
		allOf(interp.FCC, 1.1, 9.9),
		{name: "mixed: local", draw: func(_, x, y float64) (_, _ float64) { return 1.8 + 0.4*x, 300 + 1200*y }},
		{name: "mixed: at melting", draw: func(_, x, y float64) (kappa, gamma float64) {
			kappa = 1.8 + 0.4*x
			return kappa, tab.At(kappa, 1).GammaMelt * (0.98 + 0.04*y)
		}},
		{name: "mixed: scattered", draw: workloads[1].draw},
	}
}

// goPassesPerRound is how often each table is timed in a round, in Go. The tables alternate after every pass, so that
// they meet the same noise.
const goPassesPerRound = 3

// compareModels times the embedded table of each model in turn, on the same states, if it covers them.
func compareModels() error {
	var tables []*interp.Table
	var files []string // the names of their flat files
	for _, m := range gen.Models() {
		tab, err := assets.ByModel(m.Name)
		if err != nil {
			return err
		}
		tables, files = append(tables, tab), append(files, m.Name)
	}
	files[0] = "default"
	reference, tableErr := assets.Reference()
	dir, dirErr := os.MkdirTemp("", "yukawa-bench")
	if err := cmp.Or(tableErr, dirErr); err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only scratch

	lines := []string{"\nmethod\tstates\t" + tables[0].Info().Model + ", ns a point"}
	for _, tab := range tables[1:] {
		lines[0] += "\t" + tab.Info().Model + ", × that time"
	}
	var missing error
	for _, method := range [][2]string{
		{batchRow, "batch"}, {"C yukawa_batch", "batch"}, {"Surface.GradBatch", "gradbatch"}, {atRow, "at"},
		{"Bundle.Batch, 8 quantities", "bundle"}, {"Inverse.Batch, s_ex", "entropy-batch"},
	} {
		for _, w := range phaseWorkloads(reference) {
			time := func(k int, kappas, gammas []float64) (result, []float64, error) {
				return timeMethod(tables[k], method[1], warmTime, kappas, gammas)
			}
			passesEach, isC := goPassesPerRound**rounds, strings.HasPrefix(method[0], "C ")
			if isC {
				passesEach = *rounds
				time = func(k int, kappas, gammas []float64) (result, []float64, error) {
					return timeInC(dir, files[k], method[1], kappas, gammas)
				}
			}
			switch cells, err := timeTables(tables, w, passesEach, time); {
			case err == nil:
				lines = append(lines, method[0]+"\t"+w.name+cells)
			case isC:
				missing = err
			default:
				return fmt.Errorf("%s: %w", method[0], err)
			}
		}
	}
	if missing != nil {
		lines = append(lines, fmt.Sprintf("missing: C (%v)", missing))
	}
	return printTable(lines)
}

// timeTables returns the cells of one line: the first table's time on a workload, and the others' ratios to that time.
func timeTables(tables []*interp.Table, w *workload, passesEach int, time func(table int, kappas, gammas []float64) (result, []float64, error)) (cells string, _ error) {
	kappas, gammas := w.states()
	times := make([]sample, len(tables))
	for n := range passesEach * len(tables) {
		k := n % len(tables)
		want := make([]float64, points)
		if u, err := tables[k].Surface(interp.UEx); err != nil || u.Batch(want, kappas, gammas) > 0 {
			continue
		}
		r, got, err := time(k, kappas, gammas)
		if err != nil {
			return "", err
		}
		if size := largestError(got, want); size > maxError {
			return "", fmt.Errorf("its results are off by %.2g", size)
		}
		times[k] = append(times[k], r.Seconds*1e9/float64(points))
	}
	cells = "\t" + times[0].String()
	for _, other := range times[1:] {
		cells += strings.Replace(fmt.Sprintf("\t%.2f", other.median()/times[0].median()), "NaN", "-", 1)
	}
	return cells, nil
}

// timeInC is timeMethod for the C runtime and one of the flat tables. It exchanges the numbers through dir.
func timeInC(dir, table, method string, kappas, gammas []float64) (result, []float64, error) {
	if err := cmp.Or(writeFloats(dir, "kappa", kappas), writeFloats(dir, "gamma", gammas)); err != nil {
		return result{}, nil, err
	}
	results, err := spawn([]string{filepath.Join(*built, "runtime-"+widestKernel), method, filepath.Join(*built, "tables", table+".ykw"), dir}, "", 1)
	if err != nil {
		return result{}, nil, err
	}
	values, err := readFloats(dir, "result")
	return results[0], values, err
}
