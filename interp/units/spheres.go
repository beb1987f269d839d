package units

import "math"

const (
	// closePacking is the volume fraction π/√18 of touching spheres in an fcc lattice, rounded up.
	closePacking = 0.7405
	// maxScreenedRadius bounds R/λ, so that the square of the DLVO factor cannot overflow. Since a
	// is over R, it lies far beyond the κ of any model.
	maxScreenedRadius = 100
)

// SphereDensity returns the particles per m³ for spheres of a radius in m that fill a fraction of
// the volume, such as 0.2. It is NaN unless both are positive, and the fraction is under
// close packing, 0.7405.
func SphereDensity(volumeFraction, radius float64) float64 {
	if !isPositive(volumeFraction) || volumeFraction >= closePacking || !isPositive(radius) {
		return math.NaN()
	}
	return volumeFraction / sphereVolume(radius)
}

func sphereVolume(radius float64) float64 { return 4 * math.Pi / 3 * radius * radius * radius }

// WithRadius takes p as spheres of a radius R in m and of the bare charge p.Charge. It returns the
// point particles that have the same pair potential in DLVO theory: their charge is multiplied by
// e^(R/λ)/(1 + R/λ). The hard cores are left out, so the spheres must seldom touch.
//
// The screening length must already be set, and any counterions in it counted by the bare
// charge. [Plasma.InSuspension] does both.
//
// The charge is NaN, which [Plasma.Reduce] refuses, if the radius is negative or over 100·λ,
// or if the spheres would be beyond close packing. A radius of 0 changes nothing.
func (p Plasma) WithRadius(radius float64) Plasma {
	if radius == 0 {
		return p
	}
	x := radius / p.ScreeningLength
	if isPositive(radius) && p.ScreeningLength > 0 && x <= maxScreenedRadius && p.Density*sphereVolume(radius) < closePacking {
		p.Charge *= math.Exp(x) / (1 + x)
	} else {
		p.Charge = math.NaN()
	}
	return p
}

// InSuspension takes p as spheres of the bare charge p.Charge in a solvent, screened by their own
// singly charged counterions and by a salt. It returns the point particles in a vacuum that have
// the same pair potential. The radius is in m, and the other arguments are those of [SaltLength].
// The radius and the concentration may be 0.
//
// It replaces the screening length by √(ε·ε₀·kT/(2c + |Z|·n)·e²), and then applies
// [Plasma.WithRadius] and [Plasma.InSolvent]. So call neither of them as well.
func (p Plasma) InSuspension(radius, concentration, relativePermittivity float64) Plasma {
	byCounterions := math.Sqrt(relativePermittivity) * DebyeLength(math.Abs(p.Charge)*p.Density, p.Temperature)
	p.ScreeningLength = CombinedLength(SaltLength(concentration, p.Temperature, relativePermittivity), byCounterions)
	return p.WithRadius(radius).InSolvent(relativePermittivity)
}
