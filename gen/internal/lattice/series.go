package lattice

import "math"

// series is a Chebyshev series for κ from 0 to maxKappa. Its variable runs from −1 to 1, and is
// linear in √(branchPoint − κ). That removes the branch point which L has where bcc turns
// unstable. A function with no branch point has one assigned far away, which does no harm.
type series struct {
	maxKappa, branchPoint float64
	coefficients          []float64
}

// at returns the function and its derivatives, or NaN outside the range.
func (s series) at(kappa float64) Curve {
	if !(kappa >= 0 && kappa <= s.maxKappa) {
		return Curve{math.NaN(), math.NaN(), math.NaN()}
	}
	first, last := math.Sqrt(s.branchPoint), math.Sqrt(s.branchPoint-s.maxKappa)
	root := math.Sqrt(s.branchPoint - kappa)
	x := 2*(first-root)/(first-last) - 1
	xSlope := 1 / (root * (first - last))
	xCurvature := xSlope / (2 * root * root)

	// Clenshaw's recurrence, differentiated twice in x.
	var b1, b2 Curve
	step := func(coefficient, factor float64) Curve {
		return Curve{
			coefficient + factor*x*b1.Value - b2.Value,
			factor*(b1.Value+x*b1.Slope) - b2.Slope,
			factor*(2*b1.Slope+x*b1.Curvature) - b2.Curvature,
		}
	}
	for i := len(s.coefficients) - 1; i > 0; i-- {
		b1, b2 = step(s.coefficients[i], 2), b1
	}
	f := step(s.coefficients[0], 1)
	return Curve{f.Value, f.Slope * xSlope, f.Curvature*xSlope*xSlope + f.Slope*xCurvature}
}
