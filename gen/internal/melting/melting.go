// Package melting gives Γ at melting as a function of κ, by each criterion of gen.Criterion.
package melting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
)

// The paper's two lines, both from its Eq. (12): where η is 0.492, at which hard spheres
// freeze, and where the empirical entropy of Eq. (16) is −4.
var (
	Packing = variational.Isomorph(0.492)
	Entropy = variational.Isomorph(variational.EtaOfEmpiricalEntropy(-4))
)

// Vaulina is the fit of Vaulina et al., 172·exp(κ*)/(1 + κ* + κ*²/2), where κ* = (4π/3)^⅓·κ.
func Vaulina(kappa float64) float64 {
	k := math.Cbrt(4*math.Pi/3) * kappa
	return 172 * math.Exp(k) / (1 + k + k*k/2)
}

// Melting in molecular dynamics: Hamaguchi, Farouki and Dubin, Phys. Rev. E 56,
// 4671 (1997), Table X.
var (
	simulatedKappas = []float64{0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 2, 2.6, 3, 3.6, 4, 4.6, 5}
	simulatedGammas = []float64{171.8, 173.5, 178.6, 187.1, 199.6, 217.4, 243.3, 268.8, 440.1, 758.9, 1185, 2378, 3837, 8609, 15060}
)

// Best is Packing, plus a spline that takes the line through every simulated point and fades
// to zero at κ = 6, with two continuous derivatives throughout. A table follows this spline
// closely, the scatter of the simulations included, because each knot is a node of the table.
func Best(kappa float64) float64 {
	if i, ok := slices.BinarySearch(simulatedKappas, kappa); ok {
		return simulatedGammas[i]
	}
	basis := splineBasis(kappa)
	return Packing(kappa) + floats.Dot(basis[:], splineWeights)
}

// The spline's knots are the simulated points and two more for the fade. There is none below
// 0.4, since a table takes its slope at κ = 0 from the nodes there.
var (
	knots         = [...]float64{0.4, 0.6, 0.8, 1, 1.2, 1.4, 2, 2.6, 3, 3.6, 4, 4.6, 5, 5.6, 6}
	splineWeights = fitSpline()
)

// splineBasis returns the truncated powers: (knot − κ)³ for each knot above κ and 0 for the
// rest, and then one fourth power, which frees the slope at κ = 0.
func splineBasis(kappa float64) (basis [len(knots) + 1]float64) {
	for j, knot := range knots {
		if d := knot - kappa; d > 0 {
			basis[j] = d * d * d
		}
	}
	basis[len(knots)] = basis[0] * (knots[0] - kappa)
	return basis
}

// fitSpline returns the weights of the basis. There is a condition for each simulated point,
// and one for zero slope at κ = 0, since the melting line is even in κ.
func fitSpline() []float64 {
	n := len(simulatedKappas)
	system, excess := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for i, kappa := range simulatedKappas {
		basis := splineBasis(kappa)
		system.SetRow(i, basis[:])
		excess.SetVec(i, simulatedGammas[i]-Packing(kappa))
	}
	const nearZero = 1e-4
	above, below := splineBasis(nearZero), splineBasis(-nearZero)
	floats.SubTo(system.RawRowView(n), above[:], below[:])
	excess.SetVec(n, Packing(-nearZero)-Packing(nearZero))

	var weights mat.VecDense
	if err := weights.SolveVec(system, excess); err != nil {
		panic(err) // the data are constant
	}
	return weights.RawVector().Data
}
