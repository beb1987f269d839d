package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/interp"
)

// An agreement sums up how close a model is to some runs.
type agreement struct {
	runs, data int
	chiSquare  float64
	// The largest relative error of u or p, and the largest error of u in kT: as they are,
	// and beyond two standard errors of the run.
	relative, absolute             float64
	relativeBeyond, absoluteBeyond float64
}

func (a *agreement) add(c *reference.Coefficients, r run) {
	compare := func(got, want, standardError float64) (off, beyond float64) {
		off = math.Abs(got - want)
		beyond = off - 2*standardError
		a.data, a.chiSquare = a.data+1, a.chiSquare+off*off/(standardError*standardError)
		a.relative, a.relativeBeyond = max(a.relative, off/math.Abs(want)), max(a.relativeBeyond, beyond/math.Abs(want))
		return off, beyond
	}
	u, p := r.predicted(c.State(r.phase, r.kappa, r.gamma))
	off, beyond := compare(u, r.u, r.uErr)
	a.runs, a.absolute, a.absoluteBeyond = a.runs+1, max(a.absolute, off), max(a.absoluteBeyond, beyond)
	if r.kappa > 0 {
		compare(p, r.p, r.pErr)
	}
}

func (a agreement) String() string {
	return fmt.Sprintf("%d | %.2f | %.3f%% | %.3f%% | %.4f | %.4f", a.runs, a.chiSquare/float64(a.data), 100*a.relative, 100*a.relativeBeyond, a.absolute, a.absoluteBeyond)
}

func agreementWith(c *reference.Coefficients, runs []run) (a agreement) {
	for _, r := range runs {
		a.add(c, r)
	}
	return a
}

// crossValidate compares each run of one phase with a fit to all the others.
func crossValidate(runs []run) (a agreement, err error) {
	for i, r := range runs {
		var c reference.Coefficients
		if c[r.phase], _, err = leastSquares(slices.Concat(runs[:i], runs[i+1:])); err != nil {
			return a, err
		}
		a.add(&c, r)
	}
	return a, nil
}

// melting returns Γ at melting, and its relative standard error from the covariances.
// An error in the difference of the free energies moves ln Γ by that over the latent heat.
func (f *fit) melting(kappa float64) (gamma, relativeError float64) {
	crystal := interp.FCC
	if kappa < f.TriplePoint() {
		crystal = interp.BCC
	}
	gamma = f.Freezing(crystal, kappa)
	latentHeat := f.State(interp.Fluid, kappa, gamma).UCorr - f.State(crystal, kappa, gamma).UCorr
	return gamma, math.Sqrt(f.variance(interp.Fluid, kappa, gamma)+f.variance(crystal, kappa, gamma)) / latentHeat
}

// triplePoint returns κ at the triple point, and its standard error.
func (f *fit) triplePoint() (kappa, standardError float64) {
	const step = 0.01
	kappa = f.TriplePoint()
	gamma, lower := f.Freezing(interp.FCC, kappa), f.Freezing(interp.FCC, kappa-step)
	slope := f.Difference(interp.FCC, interp.BCC, kappa-step, lower).Value / step
	return kappa, math.Sqrt(f.variance(interp.BCC, kappa, gamma)+f.variance(interp.FCC, kappa, gamma)) / slope
}

// report writes the figures of docs/reference.md and docs/internals/reference.md, as the rows of their tables.
func (f *fit) report(w io.Writer, runs []run) error {
	lines := []string{"| phase | runs | count | χ² a datum | largest error | beyond two standard errors | largest in `u_ex`, kT | beyond two |", "|---|---|---|---|---|---|---|---|"}
	for phase := range interp.NoPhase {
		fitted := selectRuns(runs, phase, false)
		leftOut, err := crossValidate(fitted)
		if err != nil {
			return err
		}
		lines = append(lines,
			fmt.Sprintf("| %v, %d coefficients | fitted | %v |", phase, len(f.Coefficients[phase]), agreementWith(&f.Coefficients, fitted)),
			fmt.Sprintf("| | each left out in turn | %v |", leftOut),
			fmt.Sprintf("| | set aside | %v |", agreementWith(&f.Coefficients, selectRuns(runs, phase, true))))
	}
	triple, standardError := f.triplePoint()
	lines = append(lines, "", "| κ | Γ at melting | standard error | Γ from bcc to fcc |", "|---|---|---|---|")
	for _, kappa := range []float64{0, 1, 2, 3, 4, 5, 7, 10} {
		gamma, relativeError := f.melting(kappa)
		transition := "none"
		if kappa < triple && f.Transition(kappa, gamma) < reference.Model.Gamma.Max {
			transition = fmt.Sprintf("%.0f", f.Transition(kappa, gamma))
		}
		lines = append(lines, fmt.Sprintf("| %g | %.4g | %.1f%% | %s |", kappa, gamma, 100*relativeError, transition))
	}
	lines = append(lines, "", fmt.Sprintf("The triple point is at κ = %.2f ± %.2f, where Γ is %.0f.", triple, standardError, f.Freezing(interp.FCC, triple)))
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}
