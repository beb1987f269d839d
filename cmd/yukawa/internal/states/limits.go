package states

import (
	"fmt"
	"math"
	"strconv"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// This file has the limits of classical point particles, and of the formulas for λ. Each
// threshold is where the first correction reaches about 2%. docs/units.md lists them.

// Constants in SI, from CODATA 2018.
const (
	boltzmann    = 1.380649e-23
	hbar         = 6.62607015e-34 / (2 * math.Pi)
	electronMass = 9.1093837015e-31
	restEnergy   = electronMass * 299792458 * 299792458 // of an electron
)

// twoDigits rounds a figure for a message.
func twoDigits(v float64) float64 {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", v), 64)
	return rounded
}

// degeneracy returns n·Λ³, with the thermal wavelength Λ = √(2πħ²/m·kT).
func degeneracy(density, temperature, mass float64) float64 {
	squared := 2 * math.Pi * hbar * hbar / (mass * boltzmann * temperature)
	return density * squared * math.Sqrt(squared)
}

// plasmonEnergy returns ħω_p/kT of the particles, where ω_p² = 4πn·Q²/m = 4πn·a·Γ·kT/m.
func plasmonEnergy(row []float64, st *interp.State) float64 {
	n := densityOf(row)
	return hbar * math.Sqrt(4*math.Pi*n*units.WignerSeitzRadius(n)*st.Gamma/(row[atMass]*boltzmann*row[atTemperature]))
}

// einsteinEnergy returns ħω_E/kT. The Einstein frequency is ω_p/√3 with no screening, and falls with it.
func einsteinEnergy(row []float64, st *interp.State) float64 {
	squared := 1.0 / 3
	if !math.IsInf(st.UEx, 1) {
		squared = 2 * st.Kappa * st.Kappa * st.UEx / (9 * st.Gamma)
	}
	return plasmonEnergy(row, st) * math.Sqrt(squared)
}

// Wigner and Kirkwood's first correction takes (ħω_E/kT)²/4 from a heat capacity of about 3 k.
// Exchange changes the pressure of a gas by up to n·Λ³/2^(5/2).
const (
	maxEinsteinEnergy = 0.5
	maxDegeneracy     = 0.1
)

var quantumIons = caveat{
	text: "past the classical limit: the ions are quantum, which changes the heat capacity and the entropy most",
	applies: func(row []float64, st *interp.State) bool {
		return row[atMass] > 0 &&
			(einsteinEnergy(row, st) > maxEinsteinEnergy || degeneracy(densityOf(row), row[atTemperature], row[atMass]) > maxDegeneracy)
	},
	figure: func(row []float64, st *interp.State) string {
		if st.Gamma > 1 && einsteinEnergy(row, st) > maxEinsteinEnergy {
			return fmt.Sprintf("ħω_p = %g kT", twoDigits(plasmonEnergy(row, st)))
		}
		return fmt.Sprintf("the degeneracy n·Λ³ = %g", twoDigits(degeneracy(densityOf(row), row[atTemperature], row[atMass])))
	},
}

// fermiEnergy returns E_F = p_F²/2m of nonrelativistic electrons, where p_F = ħ·(3π²n)^⅓.
func fermiEnergy(density float64) float64 {
	momentum := hbar * math.Cbrt(3*math.Pi*math.Pi*density)
	return momentum * momentum / (2 * electronMass)
}

// Relativity divides the λ of degenerate electrons by (1 + (p_F/mc)²)^¼. It leaves the λ of hot
// electrons alone until pairs appear: at kT = 0.05 mc², equilibrium has 6·10²⁵ of them per m³.
const (
	maxFermiMomentum = 0.3  // in mc
	maxThermalEnergy = 0.05 // in mc²
)

// electronEnergies returns p_F/mc and kT/mc² of a row's electrons.
func electronEnergies(row []float64) (fermiMomentum, thermalEnergy float64) {
	density, temperature := electronsOf(row)
	return math.Sqrt(2 * fermiEnergy(density) / restEnergy), boltzmann * temperature / restEnergy
}

// isInVacuum reports whether electrons may be what screens. In a solvent it is ions, which are classical.
func isInVacuum(row []float64) bool { return valueOr(row[atPermittivity], 1) == 1 }

var relativisticElectrons = caveat{
	text: "past the limit of the formula for λ: the electrons are relativistic",
	applies: func(row []float64, _ *interp.State) bool {
		momentum, thermal := electronEnergies(row)
		return isInVacuum(row) && (momentum > maxFermiMomentum || thermal > maxThermalEnergy)
	},
	figure: func(row []float64, _ *interp.State) string {
		momentum, thermal := electronEnergies(row)
		if momentum > maxFermiMomentum {
			return fmt.Sprintf("their Fermi momentum is %g mc", twoDigits(momentum))
		}
		return fmt.Sprintf("their kT is %g mc²", twoDigits(thermal))
	},
}

// Degeneracy lengthens λ by the share n·Λ³/2^(7/2) of Debye's.
const maxElectronDegeneracy = 0.23

var degenerateElectrons = caveat{
	text: "past the limit of Debye's formula: the electrons are degenerate, so give --screening-length thomas-fermi",
	applies: func(row []float64, _ *interp.State) bool {
		density, temperature := electronsOf(row)
		return isInVacuum(row) && degeneracy(density, temperature, electronMass) > maxElectronDegeneracy
	},
	figure: func(row []float64, _ *interp.State) string {
		density, temperature := electronsOf(row)
		return fmt.Sprintf("their kT is %g E_F", twoDigits(boltzmann*temperature/fermiEnergy(density)))
	},
}

// pairPotential returns the potential in kT, at a distance in a.
func pairPotential(st *interp.State, r float64) float64 { return st.Gamma * math.Exp(-st.Kappa*r) / r }

// contactPressure estimates the pressure of the collisions between the cores, in n·kT. It is the excess
// pressure of uncharged spheres, by Carnahan and Starling, times the Boltzmann factor of reaching contact.
// That takes the work of moving a sphere along the line between two neighbours until it touches one:
// the potential at contact if the neighbours are far, and nothing if they touch already.
func contactPressure(volumeFraction float64, st *interp.State) float64 {
	const neighbour = 1.67 // in a: the first peak of a dense fluid's g(r), and the near side of a crystal's
	contact := min(2*math.Cbrt(volumeFraction), neighbour)
	work := pairPotential(st, contact) + pairPotential(st, 2*neighbour-contact) - 2*pairPotential(st, neighbour)
	empty := 1 - volumeFraction
	return volumeFraction * (4 - 2*volumeFraction) / (empty * empty * empty) * math.Exp(-work)
}

// At this threshold, mhnc's g(r) has 0.003 to 0.02 overlaps for each particle, which is what the cores
// would add to the free energy, in kT. That was measured for κ from 0.5 to 8, up to melting.
const maxContactPressure = 0.02

var touchingCores = caveat{
	text: "past the limit of point particles: the hard cores matter, and the model leaves them out",
	applies: func(row []float64, st *interp.State) bool {
		return row[atRadius] > 0 && contactPressure(volumeFractionOf(row), st) > maxContactPressure
	},
	figure: func(row []float64, st *interp.State) string {
		fraction := volumeFractionOf(row)
		return fmt.Sprintf("two spheres touch at %g kT, and the volume fraction is %.2g", twoDigits(pairPotential(st, 2*math.Cbrt(fraction))), fraction)
	},
}

// Since 1/λ² adds, the counterions shorten λ by 5% where they are 1/0.95² − 1 = 0.108 of the salt's ions.
var uncountedCounterions = caveat{
	text: "screened by the salt alone, though the counterions would shorten λ by over 5%; to count them, add --screening-length debye",
	applies: func(row []float64, _ *interp.State) bool {
		return row[atSalt] != absent && math.Abs(row[atCharge])*densityOf(row) > 0.108*2*row[atSalt]*units.Molar
	},
}
