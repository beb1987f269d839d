package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/interp"
)

// correlation is how correlated the fit takes a run's errors in u and p to be. They are often
// more so, but trusting that would give great weight to a small difference between the two,
// where a run's systematic errors would show.
const correlation = 0.9

// A fit is the coefficients of every phase, with the covariance of each phase's.
type fit struct {
	reference.Coefficients
	covariances [interp.NoPhase]*mat.Dense
}

// fitAll fits each phase to its runs, except for those that are set aside.
func fitAll(runs []run) (f fit, err error) {
	for phase := range interp.NoPhase {
		if f.Coefficients[phase], f.covariances[phase], err = leastSquares(selectRuns(runs, phase, false)); err != nil {
			return f, fmt.Errorf("fitting the %v phase: %w", phase, err)
		}
	}
	return f, nil
}

// equations returns the linear equations that a run gives for the coefficients, with the right
// side last in each. They are combined so that their errors are independent, and have variance 1.
func equations(r run) [][]float64 {
	var forU, forP []float64
	for _, term := range reference.Terms(r.phase, r.kappa, r.gamma) {
		forU, forP = append(forU, term.B/r.uErr), append(forP, term.N/r.pErr)
	}
	if forU == nil {
		return nil
	}
	u, p := r.predicted(new(reference.Coefficients).State(r.phase, r.kappa, r.gamma))
	forU, forP = append(forU, (r.u-u)/r.uErr), append(forP, (r.p-p)/r.pErr)
	if r.kappa == 0 { // p_corr is u_corr/3, and says nothing more
		return [][]float64{forU}
	}
	floats.AddScaled(forP, -correlation, forU)
	floats.Scale(1/math.Sqrt(1-correlation*correlation), forP)
	return [][]float64{forU, forP}
}

// leastSquares returns the coefficients that fit some runs of one phase best, and their covariance.
// If the runs scatter by more than their errors, the covariance grows to match.
func leastSquares(runs []run) (coefficients []float64, covariance *mat.Dense, err error) {
	var design, residuals []float64
	for _, r := range runs {
		for _, e := range equations(r) {
			design, residuals = append(design, e[:len(e)-1]...), append(residuals, e[len(e)-1])
		}
	}
	n := len(residuals)
	if n*n <= len(design) {
		return nil, nil, fmt.Errorf("%d data are too few for its coefficients", n)
	}
	a, b := mat.NewDense(n, len(design)/n, design), mat.NewVecDense(n, residuals)
	var pseudoinverse mat.Dense
	if err := pseudoinverse.Solve(a, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))); err != nil {
		return nil, nil, err
	}
	var solution, misfit mat.VecDense
	solution.MulVec(&pseudoinverse, b)
	misfit.MulVec(a, &solution)
	misfit.SubVec(&misfit, b)
	covariance = new(mat.Dense)
	covariance.Mul(&pseudoinverse, pseudoinverse.T())
	covariance.Scale(max(1, mat.Dot(&misfit, &misfit)/float64(n-solution.Len())), covariance)
	return solution.RawVector().Data, covariance, nil
}

// variance returns the variance of a phase's f_ex at one state.
func (f *fit) variance(phase interp.Phase, kappa, gamma float64) float64 {
	terms := reference.Terms(phase, kappa, gamma)
	values := mat.NewVecDense(len(terms), nil)
	for i, term := range terms {
		values.SetVec(i, term.Value)
	}
	return mat.Inner(values, f.covariances[phase], values)
}
