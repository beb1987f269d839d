package reference

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/jet"
)

// abe returns f_corr at weak coupling, from the first two terms of Abe's expansion. Both are
// in the Debye-Hückel potential w = Γ·e^−qr/r, where q² = κ² + 3Γ:
//
//	f_corr = −(q³ − κ³ − 9κΓ/2)/9 − (n/2)∫(e^−w − 1 + w − w²/2)d³r.
//
// The first term sums the ring diagrams, and the second completes the second virial coefficient.
func abe(kappa, gamma jet.Number) jet.Number {
	q := kappa.Mul(kappa).Add(gamma.Scale(3)).Sqrt()
	// The ring sum, in an equal form in which nothing cancels when Γ is far below κ².
	ratio := gamma.Div(q.Add(kappa))
	rings := ratio.Mul(ratio).Mul(q.Add(kappa.Scale(0.5))).Scale(-1)
	return rings.Sub(virialIntegral(gamma.Mul(q)).Div(q.Mul(q).Mul(q)).Scale(1.5))
}

// virialIntegral returns ∫x²·(e^−w − 1 + w − w²/2)dx, where w = ε·e^−x/x. The poles of its
// Mellin transform give a series that converges for every ε, and quickly below 2:
//
//	Σ εᵐ·m^(m−3)/[m!·(m − 3)!] · [ln(mε) + 1 − 3/m − ψ(m + 1) − ψ(m − 2)],  m ≥ 3.
func virialIntegral(epsilon jet.Number) jet.Number {
	const eulerGamma = 0.57721566490153286
	logEpsilon := epsilon.Log()
	var sum, first, second float64 // the derivatives are in ln ε
	factor, digammas := epsilon.Value*epsilon.Value*epsilon.Value/6, 11.0/6-2*eulerGamma
	for m := 3.0; factor > 1e-18*math.Abs(sum); m++ {
		bracket := logEpsilon.Value + math.Log(m) + 1 - 3/m - digammas
		sum, first, second = sum+factor*bracket, first+factor*(m*bracket+1), second+factor*m*(m*bracket+2)
		factor *= epsilon.Value * math.Pow(1+1/m, m-3) / (m - 2)
		digammas += 1/(m+1) + 1/(m-2)
	}
	return logEpsilon.Apply(sum, first, second)
}
