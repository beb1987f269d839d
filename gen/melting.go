package gen

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Criterion names a way to place the melting line.
type Criterion string

// The melting criteria.
const (
	// Best is simulation up to κ = 5 and Packing from κ = 6, joined smoothly.
	// It is the line of gamma_melt.
	Best Criterion = "best"
	// Packing is where η reaches 0.492, at which hard spheres freeze. It is
	// meant for κ ≥ 5: at κ = 0 it gives 93, against 171.8 from simulation.
	Packing Criterion = "packing"
	// Entropy is where s_ex_empirical reaches −4, which is at η = 0.494. It too
	// is meant for κ ≥ 5.
	Entropy Criterion = "entropy"
	// Vaulina is the fit of Vaulina et al., which holds for κ ≤ 5.
	Vaulina Criterion = "vaulina"
)

// Melting returns Γ at melting, for κ from 0 to 20.
func Melting(kappa float64, criterion Criterion) (float64, error) {
	if err := checkLimits("kappa", kappa, kappaLimits); err != nil {
		return 0, err
	}
	switch criterion {
	case Best:
		return bestMelting(kappa), nil
	case Packing:
		return isomorph(kappa, freezingPacking), nil
	case Entropy:
		return isomorph(kappa, freezingEntropy), nil
	case Vaulina:
		return vaulinaMelting(kappa), nil
	}
	return 0, fmt.Errorf("unknown criterion %q; use %s, %s, %s or %s", criterion, Best, Packing, Entropy, Vaulina)
}

var (
	freezingPacking = spheresAt(0.492)
	freezingEntropy = spheresWithEmpiricalEntropy(-4)
)

// isomorph returns Γ(κ, η): the line along which the best spheres are s.
func isomorph(kappa float64, s spheres) float64 {
	v := newTrial(kappa, s)
	gamma, _, _ := v.coupling()
	return gamma
}

// spheresWithEmpiricalEntropy solves s_ex(η) + η = target by Newton's method,
// for a target near freezing.
func spheresWithEmpiricalEntropy(target float64) spheres {
	s := freezingPacking
	for range 6 {
		s = spheresAt(s.eta - (s.entropy()+s.eta-target)/(1-s.excessZ()/s.eta))
	}
	return s
}

// vaulinaMelting returns 172·exp(k)/(1 + k + k²/2), where k = (4π/3)^⅓·κ.
func vaulinaMelting(kappa float64) float64 {
	k := math.Cbrt(4*math.Pi/3) * kappa
	return 172 * math.Exp(k) / (1 + k + k*k/2)
}

// Melting in molecular dynamics: Hamaguchi, Farouki and Dubin, Phys. Rev. E 56,
// 4671 (1997), Table X.
var (
	simulatedKappas = []float64{0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 2, 2.6, 3, 3.6, 4, 4.6, 5}
	simulatedGammas = []float64{171.8, 173.5, 178.6, 187.1, 199.6, 217.4, 243.3, 268.8, 440.1, 758.9, 1185, 2378, 3837, 8609, 15060}
)

// bestMelting returns the Best line: the packing line, plus a spline that takes
// it through every simulated point and fades to zero at κ = 6, with two
// continuous derivatives throughout. A table's own spline follows that one
// closely, scatter and all, because each knot is a node.
func bestMelting(kappa float64) float64 {
	if i, ok := slices.BinarySearch(simulatedKappas, kappa); ok {
		return simulatedGammas[i]
	}
	terms := meltingTerms(kappa)
	return isomorph(kappa, freezingPacking) + floats.Dot(terms[:], meltingWeights)
}

// The spline's knots are the simulated points and two more for the fade. There
// is none below 0.4, where a table takes its slope at κ = 0 from.
var (
	meltingKnots   = [...]float64{0.4, 0.6, 0.8, 1, 1.2, 1.4, 2, 2.6, 3, 3.6, 4, 4.6, 5, 5.6, 6}
	meltingWeights = fitMelting()
)

// meltingTerms returns (knot − κ)³ for each knot above κ and 0 for the rest, and
// then one fourth power, which frees the slope at κ = 0.
func meltingTerms(kappa float64) (terms [len(meltingKnots) + 1]float64) {
	for j, knot := range meltingKnots {
		if d := knot - kappa; d > 0 {
			terms[j] = d * d * d
		}
	}
	terms[len(meltingKnots)] = terms[0] * (meltingKnots[0] - kappa)
	return terms
}

// fitMelting returns the weights of the terms. There is a condition for each
// simulated point, and one for a flat start, since the line is even in κ.
func fitMelting() []float64 {
	n := len(simulatedKappas)
	system, excess := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for i, kappa := range simulatedKappas {
		terms := meltingTerms(kappa)
		system.SetRow(i, terms[:])
		excess.SetVec(i, simulatedGammas[i]-isomorph(kappa, freezingPacking))
	}
	const nearZero = 1e-4
	above, below := meltingTerms(nearZero), meltingTerms(-nearZero)
	floats.SubTo(system.RawRowView(n), above[:], below[:])
	excess.SetVec(n, isomorph(-nearZero, freezingPacking)-isomorph(nearZero, freezingPacking))

	var weights mat.VecDense
	if err := weights.SolveVec(system, excess); err != nil {
		panic(err) // the data are constant
	}
	return weights.RawVector().Data
}
