package main

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/yukawa-eos/yukawa/gen"
)

// A row is one method, and what has been measured of it.
type row struct {
	call         string
	model        string   // of the table, if it is not the default
	kernel       string   // the kernel to force, if it matters
	command      []string // takes the workloads' folders as its last arguments
	isPeer       bool
	mayBeMissing bool // it needs more than Go

	nanoseconds  [len(workloads)]sample // per point, in each round
	ranOn        string                 // the kernel that the command reported
	cpuFractions sample
	largestError float64
	roundTrip    float64 // the largest, if the method is an inverse
	missing      string  // why there is no measurement
}

func (r *row) name() string {
	return strings.TrimPrefix(r.model+": ", ": ") + r.call + strings.TrimSuffix(", "+r.kernel, ", ")
}

func (r *row) isGSL() bool     { return strings.HasPrefix(r.call, "GSL") }
func (r *row) isC() bool       { return strings.HasPrefix(r.call, "C ") }
func (r *row) isInverse() bool { return strings.Contains(strings.ToLower(r.call), "inver") }

// widestKernel is the kernel that a row gets by turning nothing off. So such a row reports the default kernel,
// whether or not the processor has this one.
const widestKernel = "avx512"

var godebugForKernel = map[string]string{"avx2": "cpu.avx512f=off", "go": "cpu.avx2=off"}

const (
	batchRow     = "Surface.Batch"
	atRow        = "Surface.At"
	bandwidthRow = "floor: read two arrays, write one"
	pythonRow    = "Python eval, 2²⁰ points a call"
	ufuncRow     = "Python ufunc, 2²⁰ a call"
	numbaRow     = "Python, a call from Numba"
)

func lookUpRows() []*row {
	var rows []*row
	const byDefault = ""
	vectorKernels := []string{widestKernel, "avx2"}

	inGo := func(call, measurement string, kernels ...string) {
		for _, kernel := range kernels {
			rows = append(rows, &row{call: call, kernel: kernel, command: childCommand(measurement)})
		}
	}
	inGo(batchRow, "batch", widestKernel, "avx2", "go")
	inGo("Surface.Batch, 16 a call", "sixteens", vectorKernels...)
	inGo("Surface.Batch, two goroutines", "pair", byDefault)
	inGo("Surface.GradBatch", "gradbatch", vectorKernels...)
	inGo(atRow, "at", byDefault)
	inGo("Surface.Grad", "grad", byDefault)
	inGo("Inverse.Batch, s_ex", "entropy-batch", vectorKernels...)
	inGo("Inverse.Batch, energy", "energy-batch", vectorKernels...)
	inGo("Inverse.Gamma, s_ex", "entropy", byDefault)
	inGo("Inverse.Gamma, energy", "energy", byDefault)
	inGo("Bundle.Batch, 8 quantities", "bundle", vectorKernels...)
	inGo("Table.At, every quantity", "table", byDefault)

	inC := func(call, measurement, table string, kernels ...string) {
		for _, kernel := range kernels {
			program := "runtime-" + cmp.Or(kernel, widestKernel)
			command := []string{filepath.Join(*built, program), measurement, filepath.Join(*built, "tables", table)}
			rows = append(rows, &row{call: "C " + call, kernel: kernel, command: command, mayBeMissing: true})
		}
	}
	inC("yukawa_batch", "batch", "default.ykw", widestKernel, "avx2", "c")
	inC("yukawa_batch, not fast", "batch", "compact.ykw", vectorKernels...)
	inC("yukawa_grad_batch", "gradbatch", "default.ykw", vectorKernels...)
	inC("yukawa_at", "at", "default.ykw", byDefault)
	inC("yukawa_at, not fast", "at", "compact.ykw", byDefault)
	inC("yukawa_grad", "grad", "default.ykw", byDefault)
	inC("yukawa_invert_batch, s_ex", "entropy-batch", "default.ykw", vectorKernels...)
	inC("yukawa_invert_batch, energy", "energy-batch", "default.ykw", vectorKernels...)
	inC("yukawa_invert, s_ex", "entropy", "default.ykw", byDefault)
	inC("yukawa_invert, energy", "energy", "default.ykw", byDefault)
	inC("yukawa_bundle_batch, 8 quantities", "bundle", "default.ykw", vectorKernels...)

	for _, method := range []struct{ measurement, inGo, inC string }{
		{"batch", batchRow, "yukawa_batch"},
		{"gradbatch", "Surface.GradBatch", "yukawa_grad_batch"},
		{"at", atRow, "yukawa_at"},
		{"entropy-batch", "Inverse.Batch, s_ex", "yukawa_invert_batch, s_ex"},
		{"energy-batch", "Inverse.Batch, energy", "yukawa_invert_batch, energy"},
		{"entropy", "Inverse.Gamma, s_ex", "yukawa_invert, s_ex"},
		{"energy", "Inverse.Gamma, energy", "yukawa_invert, energy"},
		{"bundle", "Bundle.Batch, 8 quantities", "yukawa_bundle_batch, 8 quantities"},
		{"table", "Table.At, every quantity", ""},
	} {
		rows = append(rows, &row{call: method.inGo, model: gen.Reference, command: childCommand("-model", gen.Reference, method.measurement)})
		if method.inC != "" {
			inC(method.inC, method.measurement, gen.Reference+".ykw", byDefault)
			rows[len(rows)-1].model = gen.Reference
		}
	}

	inPython := func(call, method, repeats string) {
		rows = append(rows, &row{call: call, command: []string{*python, *script, method, "plain", repeats}, mayBeMissing: true})
	}
	inPython(numbaRow, "yukawa-numba", "1")
	inPython(pythonRow, "yukawa-eval", "4")
	inPython(ufuncRow, "yukawa-ufunc", "4")
	inPython("Python state, 8 quantities, 2²⁰ a call", "yukawa-state", "4")

	peer := func(call string, command ...string) {
		rows = append(rows, &row{call: call, command: command, isPeer: true, mayBeMissing: true})
	}
	peer("SciPy RectBivariateSpline, 2²⁰ a call", *python, *script, "scipy", "plain", "4")
	gsl := filepath.Join(*built, "gsl")
	peer("GSL bicubic, Γ axis", gsl, "plain")
	peer("GSL bicubic, ln Γ axis", gsl, "log")
	peer("SciPy RectBivariateSpline, Γ axis", *python, *script, "scipy", "plain", "1")
	peer("SciPy RectBivariateSpline, ln Γ axis", *python, *script, "scipy", "log", "1")
	peer("interpn cubic, ln Γ axis", *python, *script, "interpn-cubic", "log", "1")
	peer("interpn B-spline, ln Γ axis", *python, *script, "interpn-bspline", "log", "1")
	inGo("gen.Solve, every quantity", "solve", byDefault)
	inGo(bandwidthRow, "floor", byDefault)
	return rows
}
