package sums

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Ewald's parameter is 1/a. The terms past these cutoffs are below rounding error. At large κ the
// long-range part falls as exp(−κ²/4), faster than M, so the sums turn into direct ones and keep
// their relative precision.
const (
	siteCutoff = 6.5
	waveCutoff = 15
)

// shortRange returns the short-range part φ of exp(−κr)/r, with φ′ and φ″.
func shortRange(kappa, r float64) (phi, slope, curvature float64) {
	falling := math.Exp(-kappa*r) * math.Erfc(r-kappa/2) / 2
	rising := math.Exp(kappa*r) * math.Erfc(r+kappa/2) / 2
	gaussian := 2 / math.SqrtPi * math.Exp(-r*r-kappa*kappa/4)
	phi = (falling + rising) / r
	slope = -(phi + kappa*(falling-rising) + gaussian) / r
	return phi, slope, kappa*kappa*phi + 2*gaussian - 2*slope/r
}

// longRange returns n times the Fourier transform of the long-range part, at wave vector k.
func longRange(kappa float64, k r3.Vec) float64 {
	q2 := r3.Norm2(k) + kappa*kappa
	return 3 * math.Exp(-q2/4) / q2
}

// Energy returns the lattice sum M = ½·Σ exp(−κR)/R, which is infinite at κ = 0.
func (l Lattice) Energy(kappa float64) float64 {
	return l.withoutUniformTerm(kappa) + longRange(kappa, r3.Vec{})/2
}

// Correlation returns M − 3/2κ².
func (l Lattice) Correlation(kappa float64) float64 {
	if kappa == 0 {
		return l.withoutUniformTerm(0) - 3.0/8
	}
	return l.withoutUniformTerm(kappa) + 1.5*math.Expm1(-kappa*kappa/4)/(kappa*kappa)
}

// withoutUniformTerm returns Ewald's sum for M, but for the term of zero wave vector.
func (l Lattice) withoutUniformTerm(kappa float64) float64 {
	sum := kappa*math.Erfc(kappa/2) - 2/math.SqrtPi*math.Exp(-kappa*kappa/4) // removes a site's action on itself
	for _, site := range l.sites {
		phi, _, _ := shortRange(kappa, r3.Norm(site))
		sum += phi
	}
	for _, wave := range l.waves {
		sum += longRange(kappa, wave)
	}
	return sum / 2
}

// symmetric is a symmetric 3×3 matrix.
type symmetric struct{ xx, yy, zz, xy, xz, yz float64 }

// add adds outer·v·vᵀ + diagonal·I.
func (m *symmetric) add(outer float64, v r3.Vec, diagonal float64) {
	m.xx += outer*v.X*v.X + diagonal
	m.yy += outer*v.Y*v.Y + diagonal
	m.zz += outer*v.Z*v.Z + diagonal
	m.xy += outer * v.X * v.Y
	m.xz += outer * v.X * v.Z
	m.yz += outer * v.Y * v.Z
}

// determinant uses Gaussian elimination. Cramer's rule would lose the two transverse phonons of
// a long wave in the rounding error of the longitudinal one, which stays finite at κ = 0.
func (m symmetric) determinant() float64 {
	yy, zz, yz := m.yy-m.xy*m.xy/m.xx, m.zz-m.xz*m.xz/m.xx, m.yz-m.xy*m.xz/m.xx
	return m.xx * (yy*zz - yz*yz)
}

// dynamicalMatrix returns the function of k whose eigenvalues are the phonons' ω², in units of Q²/(m·a³).
func (l Lattice) dynamicalMatrix(kappa float64) func(k r3.Vec) symmetric {
	// The force constants of a site R are ∇∇φ = outer·R·Rᵀ + diagonal·I.
	outer, diagonal := make([]float64, len(l.sites)), make([]float64, len(l.sites))
	for i, site := range l.sites {
		r := r3.Norm(site)
		_, slope, curvature := shortRange(kappa, r)
		outer[i], diagonal[i] = (curvature-slope/r)/(r*r), slope/r
	}
	var atRest symmetric
	for _, wave := range l.waves {
		atRest.add(-longRange(kappa, wave), wave, 0)
	}
	return func(k r3.Vec) symmetric {
		d := atRest
		for _, wave := range l.waves {
			d.add(longRange(kappa, r3.Add(k, wave)), r3.Add(k, wave), 0)
		}
		d.add(longRange(kappa, k), k, 0)
		for i, site := range l.sites {
			sine := math.Sin(r3.Dot(k, site) / 2)
			oneMinusCosine := 2 * sine * sine
			d.add(oneMinusCosine*outer[i], site, oneMinusCosine*diagonal[i])
		}
		return d
	}
}
