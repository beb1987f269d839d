package compare

import (
	"cmp"
	"math"
)

// mvv2e converts mass·distance²/time² to energy, in the styles of units where the two differ. The name is LAMMPS's.
var mvv2e = map[string]float64{"real": 48.88821291 * 48.88821291, "metal": 1.0364269e-4, "electron": 1.06657236}

// stepsPerPeriod returns how many time steps an atom takes to vibrate once among its neighbours, or NaN if the log
// does not tell. Since ∇²φ = κ²φ, the Einstein frequency Ω follows from the energy: 3mΩ² = 2·Kappa²·u_ex·kT.
// At weak coupling an atom hardly vibrates, so the rate at which it crosses a screening length is added in quadrature.
func stepsPerPeriod(m measurement, cand candidate) float64 {
	if !(m.Mass > 0 && m.Timestep > 0) {
		return math.NaN()
	}
	mass := m.Mass * cmp.Or(mvv2e[m.Units], 1)
	frequency := m.Kappa * math.Sqrt((2*cand.state.UEx/3+1)*m.lammps.KT/mass)
	return 2 * math.Pi / (frequency * m.Timestep)
}

// periods returns the length of a run in periods of an atom's vibration, or NaN.
func periods(m measurement, cand candidate) float64 {
	if m.Steps == 0 {
		return math.NaN()
	}
	return m.Steps / stepsPerPeriod(m, cand)
}

// isShortRun reports whether a run may end before its structure has relaxed. After a
// start on a lattice, the energy swings for several periods, and a part of a swing can look steady.
func isShortRun(m measurement, cand candidate) bool { return periods(m, cand) < 10 }
