package units

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
)

// LAMMPS is a run of pair_style yukawa, whose potential is A·exp(−Kappa·r)/r up to
// the cutoff. The numbers are in the run's own units.
type LAMMPS struct {
	A       float64 // the pair coefficient, Q², in energy × distance
	Kappa   float64 // LAMMPS's kappa, which is 1/λ and not a/λ
	Density float64 // atoms per distance³: Atoms/Volume, and not the thermo column Density
	KT      float64 // in energy; only with units lj is that the thermo column Temp
	Cutoff  float64
	Units   string // the style of the units command, such as "metal"; "" is lj
}

// Prediction is the average thermo output of a [LAMMPS] run of many atoms, without
// pair_modify shift.
type Prediction struct {
	// LAMMPS prints these as pe and press; it has no tail correction for this pair style.
	// PE is per atom. Only units lj prints pe so by default: the other styles print the
	// total, unless the run has thermo_modify norm yes.
	PE, Press float64
	// These are for an infinite cutoff.
	PEWithTail, PressWithTail float64
}

// A lammpsStyle holds the conversion factors of one style of units, as LAMMPS's
// update.cpp has them. They differ from CODATA's in the sixth digit.
type lammpsStyle struct {
	boltzmann   float64 // from temperature to energy: boltz
	massDensity float64 // from mass/distance³ to density: mv2d
	pressure    float64 // from energy/distance³ to pressure: nktv2p
}

var lammpsStyles = map[string]lammpsStyle{
	"lj":       {1, 1, 1},
	"real":     {0.0019872067, 1 / 0.602214129, 68568.415},
	"metal":    {8.617343e-5, 1 / 0.602214129, 1.6021765e6},
	"si":       {1.3806504e-23, 1, 1},
	"cgs":      {1.3806504e-16, 1, 1},
	"electron": {3.16681534e-6, 1, 2.94210108e13},
	"micro":    {1.3806504e-8, 1, 1},
	"nano":     {0.013806504, 1, 1},
}

// style returns zeros if the units are unknown.
func (l LAMMPS) style() lammpsStyle { return lammpsStyles[cmp.Or(l.Units, "lj")] }

// WithTemp returns the run with the KT of a value of LAMMPS's thermo column Temp, which
// is in kelvins in every style but lj. Set Units first.
func (l LAMMPS) WithTemp(temp float64) LAMMPS {
	l.KT = temp * l.style().boltzmann
	return l
}

// WithMassDensity returns the run with the Density of a value of LAMMPS's thermo column
// Density, which is a mass density: g/cm³ in real and metal, and mass/distance³ in the
// other styles. The mass of an atom is as the mass command gives it. Set Units first.
func (l LAMMPS) WithMassDensity(massDensity, mass float64) LAMMPS {
	l.Density = NumberDensity(massDensity, mass) / l.style().massDensity
	return l
}

// Reduce returns κ = a·Kappa and Γ = A/(a·KT). If a field is not physical, they are NaN,
// and the error names it.
func (l LAMMPS) Reduce() (kappa, gamma float64, err error) {
	if l.style() == (lammpsStyle{}) {
		styles := strings.Join(slices.Sorted(maps.Keys(lammpsStyles)), ", ")
		return math.NaN(), math.NaN(), fmt.Errorf("unknown LAMMPS units %q; use %s", l.Units, styles)
	}
	for i, v := range []float64{l.A, l.Kappa, l.Density, l.KT, l.Cutoff} {
		if !isPositive(v) {
			return math.NaN(), math.NaN(), notPositive([]string{"coefficient A", "LAMMPS kappa", "density", "kT", "cutoff"}[i], v)
		}
	}
	a := WignerSeitzRadius(l.Density)
	return a * l.Kappa, l.A / (a * l.KT), nil
}

// Predict converts st, which must be the state at the κ and Γ of [LAMMPS.Reduce].
//
// The tail takes g(r) = 1 beyond the cutoff. With x = Kappa·Cutoff, it is
// (3Γ/2κ²)·e⁻ˣ·(1 + x) of u_ex and (Γ/2κ²)·e⁻ˣ·(3 + 3x + x²) of p_ex. That holds if the
// cutoff is a few times a, and the potential there is well below kT. In a crystal, whose
// g(r) does not settle to 1, it needs the potential there to be below about 0.001 kT.
// Package gen/cutoff gives the tail from the structure itself, far more slowly.
func (l LAMMPS) Predict(st interp.State) Prediction {
	x := l.Kappa * l.Cutoff
	tail := st.Gamma * math.Exp(-x) / (2 * st.Kappa * st.Kappa)
	ideal := l.Density * l.KT * l.style().pressure
	return Prediction{
		PE: (st.UEx - tail*3*(1+x)) * l.KT, Press: (1 + st.PEx - tail*(3+3*x+x*x)) * ideal,
		PEWithTail: st.UEx * l.KT, PressWithTail: (1 + st.PEx) * ideal,
	}
}
