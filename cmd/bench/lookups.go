package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
)

const (
	maxError     = 1e-3  // above this error, a method is not interpolating u_ex at all
	maxRoundTrip = 1e-10 // an inverse's documented tolerance
)

func compareLookUps(wanted *regexp.Regexp) error {
	tab, err := assets.Default()
	if err != nil {
		return err
	}
	files, err := peerGrids(tab.Info().Grid)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "yukawa-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only scratch
	for _, w := range workloads {
		if err := w.write(dir, files); err != nil {
			return err
		}
	}
	rows := slices.DeleteFunc(lookUpRows(), func(r *row) bool { return !r.isGSL() && !wanted.MatchString(r.name()) })
	// Interleaving the methods spreads any period of noise over all of them.
	for range *rounds {
		for _, r := range rows {
			if r.missing != "" {
				continue
			}
			if err := r.measure(); err != nil {
				return fmt.Errorf("%s: %w", r.name(), err)
			}
		}
	}
	kappas, gammas := tab.Info().Grid.Size()
	fmt.Printf("u_ex at %d points, %d × %d nodes: the median of %d rounds, ± half their interquartile range\n", points, kappas, gammas, *rounds)
	return printRows(rows)
}

// measure adds one round to the row, on every workload.
func (r *row) measure() error {
	command := slices.Clone(r.command)
	for _, w := range workloads {
		command = append(command, w.dir)
	}
	results, err := spawn(command, godebugForKernel[r.kernel], len(workloads))
	switch {
	case err != nil && r.mayBeMissing:
		r.missing = err.Error()
		return nil
	case err != nil:
		return err
	}
	for i, w := range workloads {
		size, err := w.errorOfResultFile(cmp.Or(r.model, gen.Variational))
		if err == nil {
			err = r.record(i, results[i], size)
		}
		if err != nil {
			return fmt.Errorf("on the %s workload, %w", w.name, err)
		}
	}
	return nil
}

// record adds a result for one workload to the row, unless its values were wrong.
func (r *row) record(workload int, got result, largestError float64) error {
	switch {
	case !(largestError < maxError) && r.call != bandwidthRow:
		return fmt.Errorf("its results are off by %.2g", largestError)
	case !(got.RoundTrip <= maxRoundTrip):
		return fmt.Errorf("a look-up at the Γ found misses the target by %.2g", got.RoundTrip)
	}
	if r.ranOn = got.Kernel; r.kernel != "" && r.ranOn != r.kernel {
		r.missing = "this processor has no " + r.kernel
		return nil
	}
	r.nanoseconds[workload] = append(r.nanoseconds[workload], got.Seconds*1e9/float64(points))
	r.cpuFractions = append(r.cpuFractions, got.cpuFraction)
	r.largestError, r.roundTrip = max(r.largestError, largestError), max(r.roundTrip, got.RoundTrip)
	return nil
}
