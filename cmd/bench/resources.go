package main

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// strips is how many parts the solver's range is cut into along κ, to compare
// small tables with a large one. The cost of a node varies with the state, so both
// must cover the same states.
const strips = 10

// jobs returns the measurements of making and loading tables.
func jobs() map[string]func() (result, error) {
	all := map[string]func() (result, error){
		"one worker":  measureGenerate(1, gen.DefaultOptions()),
		"two workers": measureGenerate(2, gen.DefaultOptions()),
		"whole":       measureGenerate(1, strip(0, strips)),
		"load": func() (result, error) {
			return measureRetained(func() error { _, err := assets.Default(); return err })
		},
		"surface": func() (result, error) {
			tab, err := assets.Default()
			if err != nil {
				return result{}, err
			}
			return measureRetained(func() error { _, err := tab.Surface(interp.UEx); return err })
		},
	}
	for i := range strips {
		all[fmt.Sprint("strip ", i)] = measureGenerate(1, strip(i, i+1))
	}
	return all
}

func strip(from, to int) gen.Options {
	opts := gen.DefaultOptions()
	opts.Kappa = interp.Range{Min: 20 * float64(from) / strips, Max: 20 * float64(to) / strips}
	opts.Gamma = interp.Range{Min: 1e-6, Max: 1e15}
	return opts
}

// measureGenerate measures the generator's time and the heap's high-water mark.
func measureGenerate(workers int, opts gen.Options) func() (result, error) {
	opts.Workers = workers
	return func() (result, error) {
		start := time.Now()
		tab, err := gen.Generate(context.Background(), opts)
		if err != nil {
			return result{}, err
		}
		seconds := time.Since(start).Seconds()
		kappas, gammas := tab.Info().Grid.Size()
		return result{Seconds: seconds, Bytes: float64(heap().HeapSys), Nodes: float64(kappas * gammas)}, nil
	}
}

// measureRetained measures the time of run and the memory that it leaves in use.
func measureRetained(run func() error) (result, error) {
	before := heap().HeapAlloc
	start := time.Now()
	err := run()
	seconds := time.Since(start).Seconds()
	return result{Seconds: seconds, Bytes: float64(heap().HeapAlloc - before)}, err
}

func heap() (stats runtime.MemStats) {
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return stats
}

func compareResources() error {
	got := map[string]result{}
	for range *rounds {
		for name := range jobs() {
			r, err := spawn(self(name), "")
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			if before, ok := got[name]; !ok || r.Seconds < before.Seconds {
				got[name] = r
			}
		}
	}
	line := func(title string, r result, ratios string, args ...any) string {
		return fmt.Sprintf("%s\t%.0f\t%.1f\t", title, 1e3*r.Seconds, r.Bytes/1e6) + fmt.Sprintf(ratios, args...)
	}
	var small result
	for i := range strips {
		r := got[fmt.Sprint("strip ", i)]
		small = result{Seconds: small.Seconds + r.Seconds/strips, Bytes: small.Bytes + r.Bytes/strips, Nodes: small.Nodes + r.Nodes/strips}
	}
	large := got["whole"]
	return printTable([]string{
		"\ntask\tms\tMB\tratio",
		line("generate the default table, one worker", got["one worker"], ""),
		line("generate the default table, two workers", got["two workers"], "%.2f× as fast", got["one worker"].Seconds/got["two workers"].Seconds),
		line(fmt.Sprintf("generate %.0f nodes, mean of ten strips", small.Nodes), small, ""),
		line(fmt.Sprintf("generate %.0f nodes, the strips together", large.Nodes), large, "%.2f× the nodes, %.2f× the time, %.2f× the memory",
			large.Nodes/small.Nodes, large.Seconds/small.Seconds, large.Bytes/small.Bytes),
		line("load the default table", got["load"], "%.3f of measureGenerate it on two workers", got["load"].Seconds/got["two workers"].Seconds),
		line("build a Surface", got["surface"], ""),
	})
}
