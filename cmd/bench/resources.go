package main

import (
	"context"
	"fmt"
	"runtime"
	"strings"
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
	if *quick {
		opts.Tolerance = 0.1
	}
	return func() (result, error) {
		start := time.Now()
		tab, err := gen.Generate(context.Background(), opts)
		if err != nil {
			return result{}, err
		}
		seconds := time.Since(start).Seconds()
		kappas, gammas := tab.Info().Grid.Size()
		return result{Seconds: seconds, Bytes: float64(heapStats().HeapSys), Nodes: float64(kappas * gammas)}, nil
	}
}

// measureRetained measures the time of run and the memory that it leaves in use.
func measureRetained(run func() error) (result, error) {
	before := heapStats().HeapAlloc
	start := time.Now()
	err := run()
	seconds := time.Since(start).Seconds()
	return result{Seconds: seconds, Bytes: float64(heapStats().HeapAlloc - before)}, err
}

func heapStats() (stats runtime.MemStats) {
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return stats
}

// A usage is the time and memory of a job in each round.
type usage struct {
	milliseconds, megabytes sample
	nodes                   float64
}

func (u *usage) add(r result) {
	u.milliseconds, u.megabytes, u.nodes = append(u.milliseconds, 1e3*r.Seconds), append(u.megabytes, r.Bytes/1e6), r.Nodes
}

func (u *usage) timeOver(other *usage) float64 {
	return u.milliseconds.median() / other.milliseconds.median()
}

func compareResources() error {
	got, small := map[string]*usage{}, &usage{}
	for name := range jobs() {
		got[name] = &usage{}
	}
	for range slowTaskRounds() {
		var mean result // of the strips
		for name, u := range got {
			results, err := spawn(childCommand(name), "", 1)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			r := results[0]
			if u.add(r); strings.HasPrefix(name, "strip") {
				mean = result{Seconds: mean.Seconds + r.Seconds/strips, Bytes: mean.Bytes + r.Bytes/strips, Nodes: mean.Nodes + r.Nodes/strips}
			}
		}
		small.add(mean)
	}
	line := func(title string, u *usage, ratios string, args ...any) string {
		return fmt.Sprintf("%s\t%v\t%.1f\t", title, u.milliseconds, u.megabytes.median()) + fmt.Sprintf(ratios, args...)
	}
	large := got["whole"]
	return printTable([]string{
		"\ntask\tms\tMB\tratio",
		line("generate the default table, one worker", got["one worker"], ""),
		line("generate the default table, two workers", got["two workers"], "%.2f× as fast", got["one worker"].timeOver(got["two workers"])),
		line(fmt.Sprintf("generate %.0f nodes, mean of ten strips", small.nodes), small, ""),
		line(fmt.Sprintf("generate %.0f nodes, the strips together", large.nodes), large, "%.2f× the nodes, %.2f× the time, %.2f× the memory",
			large.nodes/small.nodes, large.timeOver(small), large.megabytes.median()/small.megabytes.median()),
		line("load the default table", got["load"], "%.3f of generating it on two workers", got["load"].timeOver(got["two workers"])),
		line("build a Surface", got["surface"], ""),
	})
}
