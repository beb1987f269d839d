// Package units turns physical conditions into a state (κ, Γ), and a state's
// thermodynamics back into physical units: SI for a [Plasma], and a run's own for [LAMMPS].
//
// The particles are the heavy species: ions, dust grains or colloids. Results are
// theirs alone, with no share of the electrons or other screening charges.
package units

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/interp"
)

// Common units in SI, from CODATA 2018. 10 eV is 10*ElectronVolt kelvins.
const (
	ElectronVolt = elementaryCharge / boltzmann // as a temperature, in K
	Dalton       = 1.66053906660e-27            // the atomic mass unit, in kg
	Molar        = 6.02214076e26                // 1 mol/L, in particles per m³
)

const (
	elementaryCharge = 1.602176634e-19  // C
	boltzmann        = 1.380649e-23     // J/K
	planck           = 6.62607015e-34   // J·s
	electronMass     = 9.1093837015e-31 // kg
	permittivity     = 8.8541878128e-12 // F/m

	coulomb = elementaryCharge * elementaryCharge / (4 * math.Pi * permittivity) // e²/4πε₀, in J·m
)

// Plasma is a fluid of screened point charges in a vacuum. For colloids, see [Plasma.InSuspension],
// or with a known screening length [Plasma.WithRadius] and [Plasma.InSolvent].
type Plasma struct {
	Density         float64 // particles per m³. See NumberDensity and SphereDensity
	Temperature     float64 // K
	Charge          float64 // in elementary charges, of either sign
	ScreeningLength float64 // m; +Inf for none. See DebyeLength, ThomasFermiLength and SaltLength
	Mass            float64 // kg; only the sound speed needs it, so it may be 0
}

// Properties is the thermodynamics of a [Plasma], in SI.
type Properties struct {
	Energy, ExcessEnergy     float64 // J per particle, with and without the kinetic 3kT/2
	Pressure, ExcessPressure float64 // Pa, with and without the ideal n·kT
	SoundSpeed               float64 // m/s, with the screening length held fixed; NaN without a mass
}

// InSolvent returns the plasma in a vacuum that has the same pair potential as p has in a solvent
// of a relative permittivity, such as 78.5 for water: its charge is divided by √permittivity.
// The screening length is left as it is, so it must already be the solvent's, as [SaltLength] is.
func (p Plasma) InSolvent(relativePermittivity float64) Plasma {
	p.Charge /= math.Sqrt(relativePermittivity)
	return p
}

// Reduce returns κ = a/λ and Γ = (Z·e)²/(4πε₀·a·kT). If a field is not physical,
// they are NaN, and the error names it.
func (p Plasma) Reduce() (kappa, gamma float64, err error) {
	switch {
	case !isPositive(p.Density):
		err = notPositive("density", p.Density)
	case !isPositive(p.Temperature):
		err = notPositive("temperature", p.Temperature)
	case !isPositive(math.Abs(p.Charge)):
		err = fmt.Errorf("the charge is %g, but must be a number other than 0", p.Charge)
	case !(p.ScreeningLength > 0):
		err = notPositive("screening length", p.ScreeningLength)
	case p.Mass != 0 && !isPositive(p.Mass):
		err = notPositive("mass", p.Mass)
	default:
		a := WignerSeitzRadius(p.Density)
		return a / p.ScreeningLength, p.Charge * p.Charge * coulomb / (a * boltzmann * p.Temperature), nil
	}
	return math.NaN(), math.NaN(), err
}

// Properties converts st, which must be the state at the κ and Γ of [Plasma.Reduce].
func (p Plasma) Properties(st interp.State) Properties {
	kT := boltzmann * p.Temperature
	speed := math.NaN()
	if p.Mass > 0 {
		speed = st.SoundSpeed * math.Sqrt(kT/p.Mass)
	}
	return Properties{
		Energy: (1.5 + st.UEx) * kT, ExcessEnergy: st.UEx * kT,
		Pressure: (1 + st.PEx) * p.Density * kT, ExcessPressure: st.PEx * p.Density * kT,
		SoundSpeed: speed,
	}
}

// WignerSeitzRadius returns a = (3/4πn)^⅓, in the length unit of the density. It is NaN
// for a negative density.
func WignerSeitzRadius(density float64) float64 {
	if math.Signbit(density) {
		return math.NaN()
	}
	return math.Cbrt(3 / (4 * math.Pi * density))
}

// NumberDensity returns the particles per m³ for a mass density in kg/m³ and the mass of
// one particle in kg. It is NaN unless both are positive.
func NumberDensity(massDensity, mass float64) float64 {
	if !isPositive(massDensity) || !isPositive(mass) {
		return math.NaN()
	}
	return massDensity / mass
}

// radiusPerSpacing is a/n^−⅓ = 0.62035.
var radiusPerSpacing = WignerSeitzRadius(1)

// FromCubic takes a κ and Γ that are defined with the spacing Δ = n^−⅓, as in much of the
// literature on dusty plasmas: κ = Δ/λ and Γ = Q²/(Δ·kT). It returns the κ and Γ of the
// tables, which are defined with the Wigner-Seitz radius a.
func FromCubic(cubicKappa, cubicGamma float64) (kappa, gamma float64) {
	return cubicKappa * radiusPerSpacing, cubicGamma / radiusPerSpacing
}

// ToCubic is the inverse of [FromCubic].
func ToCubic(kappa, gamma float64) (cubicKappa, cubicGamma float64) {
	return kappa / radiusPerSpacing, gamma * radiusPerSpacing
}

func isPositive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

func notPositive(name string, v float64) error {
	return fmt.Errorf("the %s is %g, but must be a positive number", name, v)
}
