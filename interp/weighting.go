package interp

import "math"

// A weighting turns a quantity q into a function that is smooth enough to interpolate. The spline holds w·q, or
// w·q² if squared is set, with the weight w = a·κ² + b·Γ + c. The weights cancel the mean field, which is the
// same in every model.
//
// A quantity's weighting is part of both file formats, so it may never change.
type weighting struct {
	a, b, c float64
	squared bool
	limit   float64 // the spline holds limit·Γ where w is zero and q is infinite
}

var (
	unweighted = weighting{c: 1}

	// At weak coupling 1 + dpdn_ex is close to (κ² + 3Γ)/κ². Unless that factor is removed, the adiabatic index
	// and the sound speed change sharply at κ ≈ √(3Γ), far inside the first cell.
	adiabaticWeighting = weighting{a: 1, b: 3}
	soundWeighting     = weighting{a: 1, squared: true, limit: 3}

	// The weighted Einstein frequency equals κ²·u_ex, so it shares the spline of u_ex.
	einsteinWeighting = weighting{b: 4.5, squared: true}
)

// meanField returns the weighting of a quantity that diverges as limit·Γ/κ² when κ → 0.
func meanField(limit float64) weighting { return weighting{a: 1, limit: limit} }

func (w *weighting) weight(kappa, gamma float64) float64 {
	return w.a*(kappa*kappa) + (w.b*gamma + w.c)
}

// apply returns the value that the spline holds where the quantity is v.
func (w *weighting) apply(v, kappa, gamma float64) float64 {
	if w.squared {
		v *= v
	}
	weight := w.weight(kappa, gamma)
	if weight == 0 && math.IsInf(v, 1) {
		return w.limit * gamma
	}
	return weight * v
}

// takeRoots turns a batch of q² into q, if the spline holds the square.
func (w *weighting) takeRoots(vs []float64) {
	if w.squared {
		for i, v := range vs {
			vs[i] = math.Sqrt(v)
		}
	}
}

// rootGrad takes the value and gradient of q², and returns the value and gradient of q.
func rootGrad(square, dKappa, dGamma float64) (_, _, _ float64) {
	v := math.Sqrt(square)
	if math.IsInf(v, 1) {
		return v, dKappa, dGamma
	}
	half := 0.5 / v
	return v, dKappa * half, dGamma * half
}
