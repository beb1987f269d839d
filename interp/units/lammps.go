package units

import (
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
	Density float64 // atoms per distance³
	KT      float64 // in energy; with units lj, the temperature
	Cutoff  float64
	Units   string // the style of the units command, for the unit of pressure; "" is lj
}

// Prediction is the average thermo output of a [LAMMPS] run of many atoms, without
// pair_modify shift.
type Prediction struct {
	// LAMMPS prints these, as pe per atom and press. It has no tail correction for this style.
	PE, Press float64
	// These are for an infinite cutoff.
	PEWithTail, PressWithTail float64
}

// pressureUnits is LAMMPS's factor from energy/distance³ to pressure, its nktv2p.
var pressureUnits = map[string]float64{
	"": 1, "lj": 1, "si": 1, "cgs": 1, "micro": 1, "nano": 1, "real": 68568.415, "metal": 1.6021765e6, "electron": 2.94210108e13,
}

// Reduce returns κ = a·Kappa and Γ = A/(a·KT). If a field is not physical, they are NaN,
// and the error names it.
func (l LAMMPS) Reduce() (kappa, gamma float64, err error) {
	for i, v := range []float64{l.A, l.Kappa, l.Density, l.KT, l.Cutoff} {
		if !isPositive(v) {
			return math.NaN(), math.NaN(), notPositive([]string{"coefficient A", "LAMMPS kappa", "density", "kT", "cutoff"}[i], v)
		}
	}
	if pressureUnits[l.Units] == 0 {
		styles := strings.Join(slices.Sorted(maps.Keys(pressureUnits))[1:], ", ")
		return math.NaN(), math.NaN(), fmt.Errorf("unknown LAMMPS units %q; use %s", l.Units, styles)
	}
	a := WignerSeitzRadius(l.Density)
	return a * l.Kappa, l.A / (a * l.KT), nil
}

// Predict converts st, which must be the state at the κ and Γ of [LAMMPS.Reduce].
//
// The tail takes g(r) = 1 beyond the cutoff. With x = Kappa·Cutoff, it is
// (3Γ/2κ²)·e⁻ˣ·(1 + x) of u_ex and (Γ/2κ²)·e⁻ˣ·(3 + 3x + x²) of p_ex. That holds if the
// cutoff is a few times a, and the potential there is well below kT.
func (l LAMMPS) Predict(st interp.State) Prediction {
	x := l.Kappa * l.Cutoff
	tail := st.Gamma * math.Exp(-x) / (2 * st.Kappa * st.Kappa)
	ideal := l.Density * l.KT * pressureUnits[l.Units]
	return Prediction{
		PE: (st.UEx - tail*3*(1+x)) * l.KT, Press: (1 + st.PEx - tail*(3+3*x+x*x)) * ideal,
		PEWithTail: st.UEx * l.KT, PressWithTail: (1 + st.PEx) * ideal,
	}
}
