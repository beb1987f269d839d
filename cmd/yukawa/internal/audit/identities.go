package audit

import (
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
)

// An Identity of thermodynamics gives one quantity from another and its slopes. A table
// interpolates each apart, so how well it holds is a check that needs no model.
type Identity struct {
	Quantity, From interp.Quantity
	Formula        string

	// Quantity is the sum of these times From, its Γ·∂/∂Γ and its κ·∂/∂κ.
	weights [3]float64
}

// With λ fixed, T·∂/∂T is −Γ·∂/∂Γ, and n·∂/∂n is (Γ·∂/∂Γ − κ·∂/∂κ)/3.
var identities = []Identity{
	{interp.UEx, interp.FEx, "u_ex = Γ·∂f_ex/∂Γ", [3]float64{0, 1, 0}},
	{interp.PEx, interp.FEx, "p_ex = (Γ·∂f_ex/∂Γ − κ·∂f_ex/∂κ)/3", [3]float64{0, 1.0 / 3, -1.0 / 3}},
	{interp.SEx, interp.FEx, "s_ex = Γ·∂f_ex/∂Γ − f_ex", [3]float64{-1, 1, 0}},
	{interp.CvEx, interp.UEx, "cv_ex = u_ex − Γ·∂u_ex/∂Γ", [3]float64{1, -1, 0}},
	{interp.DpdtEx, interp.PEx, "dpdt_ex = p_ex − Γ·∂p_ex/∂Γ", [3]float64{1, -1, 0}},
	{interp.DpdnEx, interp.PEx, "dpdn_ex = p_ex + (Γ·∂p_ex/∂Γ − κ·∂p_ex/∂κ)/3", [3]float64{1, 1.0 / 3, -1.0 / 3}},
}

// IdentitiesOf returns those whose quantities a table holds.
func IdentitiesOf(tab *interp.Table) []Identity {
	held := tab.Quantities()
	return slices.DeleteFunc(slices.Clone(identities), func(i Identity) bool {
		return !slices.Contains(held, i.Quantity) || !slices.Contains(held, i.From)
	})
}

// Slopes is a state and its neighbours along each axis.
type Slopes struct{ here, gammaBelow, gammaAbove, kappaBelow, kappaAbove interp.State }

// SlopesAt prepares central differences, which are good to about 10⁻¹⁰. They stand in for
// Surface.Grad, which would take 128 bytes a node for each quantity.
func SlopesAt(tab *interp.Table, kappa, gamma float64) Slopes {
	const step = 1e-6
	at := func(kappa, gamma float64) interp.State { return tab.At(tab.Clamp(kappa, gamma)) }
	return Slopes{at(kappa, gamma), at(kappa, gamma*(1-step)), at(kappa, gamma*(1+step)), at(kappa*(1-step), gamma), at(kappa*(1+step), gamma)}
}

// Residual returns the difference of the two sides, over the largest term of either.
func (i Identity) Residual(s *Slopes) float64 {
	sum := -s.here.Value(i.Quantity)
	largest := math.Abs(sum)
	for k, v := range [...]float64{
		s.here.Value(i.From),
		s.here.Gamma * (s.gammaAbove.Value(i.From) - s.gammaBelow.Value(i.From)) / (s.gammaAbove.Gamma - s.gammaBelow.Gamma),
		s.here.Kappa * (s.kappaAbove.Value(i.From) - s.kappaBelow.Value(i.From)) / (s.kappaAbove.Kappa - s.kappaBelow.Kappa),
	} {
		sum, largest = sum+i.weights[k]*v, max(largest, math.Abs(i.weights[k]*v))
	}
	return math.Abs(sum) / largest
}
