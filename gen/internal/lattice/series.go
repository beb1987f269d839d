package lattice

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/chebyshev"
)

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
	f, slope, curvature := chebyshev.Sum(s.coefficients, x)
	return Curve{f, slope * xSlope, curvature*xSlope*xSlope + slope*xCurvature}
}
