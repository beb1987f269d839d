package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/yukawa-eos/yukawa/assets"
)

// A row is one method, and what has been measured of it.
type row struct {
	name         string
	command      []string // takes the workload's folder as a last argument
	kernel       string   // the kernel to force, if it matters
	isPeer       bool
	mayBeMissing bool // it needs more than Go

	nanoseconds  [2]float64 // per point, for each workload
	largestError float64
	missing      string // why there is no measurement
}

var godebugForKernel = map[string]string{"avx2": "cpu.avx512f=off", "go": "cpu.avx2=off"}

// maxError is the error above which a method is not interpolating u_ex at all.
const maxError = 1e-3

const (
	atRow     = "Surface.At"
	floorRow  = "floor: read two arrays, write one"
	pythonRow = "Python eval, 2²⁰ points a call"
)

func lookUpRows() []*row {
	var rows []*row
	add := func(name, measurement string, kernels ...string) {
		if kernels == nil {
			rows = append(rows, &row{name: name, command: self(measurement)})
		}
		for _, kernel := range kernels {
			rows = append(rows, &row{name: name + ", " + kernel, command: self(measurement), kernel: kernel})
		}
	}
	peer := func(name string, command ...string) {
		rows = append(rows, &row{name: name, command: command, isPeer: true, mayBeMissing: true})
	}
	add("Surface.Batch", "batch", "avx512", "avx2", "go")
	add("Surface.Batch, 16 points a call", "sixteens", "avx512", "avx2")
	add("Surface.Batch, two goroutines", "pair")
	add("Surface.GradBatch", "gradbatch", "avx512", "avx2")
	add(atRow, "at")
	add("Surface.Grad", "grad")
	add("Inverse.Gamma, s_ex", "entropy")
	add("Inverse.Gamma, total energy", "energy")
	add("Bundle.Batch, 8 quantities", "bundle")
	add("Table.At, every quantity", "table")
	c := func(name, measurement, table string, kernels ...string) {
		for _, kernel := range kernels {
			command := []string{filepath.Join(*built, "runtime-"+kernel), measurement, filepath.Join(*built, "tables", table)}
			rows = append(rows, &row{name: name + ", " + kernel, command: command, kernel: kernel, mayBeMissing: true})
		}
	}
	c("C yukawa_batch", "batch", "default.ykw", "avx512", "avx2", "c")
	c("C yukawa_batch, not fast", "batch", "compact.ykw", "avx2")
	c("C yukawa_grad_batch", "gradbatch", "default.ykw", "avx512", "avx2")
	c("C yukawa_at", "at", "default.ykw", "avx2")
	c("C yukawa_at, not fast", "at", "compact.ykw", "avx2")
	c("C yukawa_grad", "grad", "default.ykw", "avx2")
	c("C yukawa_invert, s_ex", "entropy", "default.ykw", "avx2")
	c("C yukawa_invert, total energy", "energy", "default.ykw", "avx2")
	rows = append(rows, &row{name: pythonRow, command: []string{*python, *script, "yukawa", "plain", "4"}, mayBeMissing: true})
	peer("SciPy RectBivariateSpline, 2²⁰ points a call", *python, *script, "scipy", "plain", "4")
	gsl := filepath.Join(*built, "gsl")
	peer("GSL bicubic, Γ axis", gsl, "plain")
	peer("GSL bicubic, ln Γ axis", gsl, "log")
	peer("SciPy RectBivariateSpline, Γ axis", *python, *script, "scipy", "plain", "1")
	peer("SciPy RectBivariateSpline, ln Γ axis", *python, *script, "scipy", "log", "1")
	peer("interpn cubic, ln Γ axis", *python, *script, "interpn-cubic", "log", "1")
	peer("interpn B-spline, ln Γ axis", *python, *script, "interpn-bspline", "log", "1")
	add("gen.Solve, every quantity", "solve")
	add(floorRow, "floor")
	return rows
}

func (r *row) isGSL() bool { return strings.HasPrefix(r.name, "GSL") }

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
	rows := slices.DeleteFunc(lookUpRows(), func(r *row) bool { return !r.isGSL() && !wanted.MatchString(r.name) })
	// Interleaving the methods spreads any period of noise over all of them.
	for range *rounds {
		for _, r := range rows {
			for i := 0; i < len(workloads) && r.missing == ""; i++ {
				if err := r.measure(i); err != nil {
					return fmt.Errorf("%s: %w", r.name, err)
				}
			}
		}
	}
	kappas, gammas := tab.Info().Grid.Size()
	fmt.Printf("u_ex at %d points, %d × %d nodes\n", points, kappas, gammas)
	return printRows(rows)
}

func (r *row) measure(workload int) error {
	w := workloads[workload]
	got, err := spawn(append(slices.Clone(r.command), w.dir), godebugForKernel[r.kernel])
	switch {
	case err != nil && r.mayBeMissing:
		r.missing = err.Error()
		return nil
	case err != nil:
		return err
	case r.kernel != "" && got.Kernel != r.kernel:
		r.missing = "this processor has no " + r.kernel
	}
	if ns := got.Seconds * 1e9 / points; r.nanoseconds[workload] == 0 || ns < r.nanoseconds[workload] {
		r.nanoseconds[workload] = ns
	}
	size, err := w.takeError()
	if r.largestError = max(r.largestError, size); err == nil && !(size < maxError) && r.name != floorRow {
		return fmt.Errorf("its results are off by %.2g on the %s workload", size, w.name)
	}
	return err
}

// fastest returns the least time of the rows that match, or NaN if all are missing.
func fastest(rows []*row, workload int, match func(*row) bool) float64 {
	least := math.NaN()
	for _, r := range rows {
		if match(r) && r.missing == "" && !(least < r.nanoseconds[workload]) {
			least = r.nanoseconds[workload]
		}
	}
	return least
}

func printRows(rows []*row) error {
	isOther := func(r *row) bool { return r.isPeer && !r.isGSL() }
	lines := []string{
		"\tns a point\t\t× GSL\t\t× best other\t\tlargest",
		"method\t" + strings.Repeat("local\tscattered\t", 3) + "error",
	}
	var missing []string
	for _, r := range rows {
		if r.missing != "" {
			missing = append(missing, fmt.Sprintf("missing: %s (%s)\n", r.name, strings.TrimSpace(r.missing)))
			continue
		}
		line := fmt.Sprintf("%s\t%.2f\t%.2f\t", r.name, r.nanoseconds[0], r.nanoseconds[1])
		for _, match := range []func(*row) bool{(*row).isGSL, isOther} {
			for i, ns := range r.nanoseconds {
				line += strings.Replace(fmt.Sprintf("%.1f\t", fastest(rows, i, match)/ns), "NaN", "-", 1)
			}
		}
		if r.name != floorRow {
			line += fmt.Sprintf("%.0e", r.largestError)
		}
		lines = append(lines, line)
	}
	if err := printTable(lines); err != nil {
		return err
	}
	overSciPy := func(workload int) float64 {
		return fastest(rows, workload, func(r *row) bool { return strings.HasPrefix(r.name, "SciPy") }) /
			fastest(rows, workload, func(r *row) bool { return r.name == pythonRow })
	}
	if !math.IsNaN(overSciPy(0)) {
		fmt.Printf("Python eval is %.1f× SciPy's best on local points, and %.1f× on scattered ones\n", overSciPy(0), overSciPy(1))
	}
	for _, r := range rows {
		inCalls := func(workload int) float64 {
			return r.nanoseconds[workload] / fastest(rows, workload, func(r *row) bool { return r.name == atRow })
		}
		if strings.Contains(strings.ToLower(r.name), "inver") && r.missing == "" && !math.IsNaN(inCalls(0)) {
			fmt.Printf("%s takes the time of %.1f %s calls on local points, and %.1f on scattered ones\n", r.name, inCalls(0), atRow, inCalls(1))
		}
	}
	_, err := fmt.Print(strings.Join(missing, ""))
	return err
}

// printTable aligns lines of tab-separated cells.
func printTable(lines []string) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprintln(w, strings.Join(lines, "\n")); err != nil {
		return err
	}
	return w.Flush()
}
