package interp

import "math"

// A form says which smooth function stands in for a quantity q. The spline
// interpolates w·q, or w·q² if root is set, with the weight w = a·κ² + b·Γ + c.
// Weights come from the mean field, which every model shares. A weight without a
// term in Γ is either 1 or κ²; a kernel relies on that.
//
// Forms are part of both file formats. python/src/yukawa/_arrow.py has them too,
// with State.Derive, and _spline.py has the fit; tests hold them to these.
type form struct {
	a, b, c     float64
	root        bool
	isMeanField bool    // w is κ², and there is no root
	limit       float64 // the smooth function is limit·Γ where w is zero
}

var (
	plain = form{c: 1}

	// 1 + dpdn_ex is close to (κ² + 3Γ)/κ² at weak coupling, so these two turn
	// over at κ ≈ √(3Γ), far inside the first cell, unless that factor is removed.
	adiabaticForm = form{a: 1, b: 3}
	soundForm     = form{a: 1, root: true, limit: 3}

	// This one's smooth function is κ²·u_ex, so it needs no spline of its own.
	einsteinForm = form{b: 4.5, root: true}
)

// meanField is the form of a quantity that diverges as limit·Γ/κ².
func meanField(limit float64) form { return form{a: 1, isMeanField: true, limit: limit} }

func (f *form) weight(kappa, gamma float64) float64 {
	return f.a*(kappa*kappa) + (f.b*gamma + f.c)
}

// smooth turns a quantity's value into that of the smooth function.
func (f *form) smooth(v, kappa, gamma float64) float64 {
	if f.root {
		v *= v
	}
	w := f.weight(kappa, gamma)
	if w == 0 && math.IsInf(v, 1) {
		return f.limit * gamma
	}
	return w * v
}

// takeRoots turns a batch of q² into q, if the spline holds the square.
func (f *form) takeRoots(vs []float64) {
	if f.root {
		for i, v := range vs {
			vs[i] = math.Sqrt(v)
		}
	}
}

// rootGrad turns the value and gradient of q² into those of q.
func rootGrad(square, dKappa, dGamma float64) (_, _, _ float64) {
	v := math.Sqrt(square)
	if math.IsInf(v, 1) {
		return v, dKappa, dGamma
	}
	half := 0.5 / v
	return v, dKappa * half, dGamma * half
}
