package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/series"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// clauses are the parts of a sentence.
type clauses []string

func (c clauses) String() string { return strings.Join(c, "; and ") }

func (c *clauses) add(applies bool, format string, args ...any) {
	if applies {
		*c = append(*c, fmt.Sprintf(format, args...))
	}
}

// causes returns what the log suggests as the reasons that a run disagrees with the first of its candidates.
// Few atoms, a short run or another phase is named only if it could make a difference of the size that the run shows.
func (c *Comparer) causes(m measurement, candidates []candidate) clauses {
	const (
		fewAtoms       = 250
		maxSizeEffect  = 20   // in kT for the whole box
		strongAtCutoff = 0.05 // the potential there, in kT
		fewSteps       = 20   // in a period of vibration
	)
	cand := candidates[0]
	if cause := hiddenSetting(m, cand); cause != "" {
		return append(clauses{cause}, doubts(m.Run, log.Slight, log.ChangesTheState)...)
	}
	causes, d := caveats(m, cand), cand.differences[0]
	r := m.cutoff()
	potential := m.gamma * math.Exp(-m.kappa*r) / r
	causes.add(potential > strongAtCutoff, "the cutoff is short: at %.3g a, the potential is still %.2g kT, so the structure differs", r, potential)
	causes.add(m.Atoms < fewAtoms && math.Abs(d.value) < maxSizeEffect*d.maxStructureEffect/m.Atoms+d.allowance(), "it has few atoms, only %.0f", m.Atoms)
	steps := stepsPerPeriod(m, cand)
	causes.add(steps < fewSteps, "the time step is long: an atom vibrates once in %.1f steps", steps)
	causes.add(c.Model.Name != gen.Reference, "the model %s is less accurate than %s", c.Model.Name, gen.Reference)
	causes.add(c.Phase != interp.NoPhase, "--phase may name the wrong phase")
	if cause := missingPhase(m, candidates); cause != "" && c.Phase == interp.NoPhase {
		causes = append(causes, cause)
	}
	isMarginal := !slices.ContainsFunc(cand.differences, func(d difference) bool { return math.Abs(d.value) > d.allowance()+d.standardError })
	causes.add(len(causes) == 0 && isMarginal, "chance, since it misses by under one standard error; a longer run would tell")

	// One change of A may explain both quantities. A small one explains nearly any difference, so it is the last resort.
	logA, last := d.value/d.perLogA, cand.differences[len(cand.differences)-1]
	if math.Abs(logA) < 0.5 && math.Abs(last.value-logA*last.perLogA) < last.allowance() && (len(causes) == 0 || math.Abs(logA) > 0.03) {
		place := len(causes)
		if len(cand.differences) > 1 { // explaining both is strong evidence
			place = 0
		}
		causes = slices.Insert(causes, place, fmt.Sprintf("the coefficient may not be the one that ran: A = %.3g in place of %.4g would fit", m.A*(1+logA), m.A))
	}
	causes.add(len(causes) == 0, "none shows in the log; check the units, the potential, the density and the time step")
	return causes
}

// missingPhase returns a phase that the run may be in and that the model lacks at its state, or "".
func missingPhase(m measurement, candidates []candidate) string {
	cand := candidates[0]
	d := cand.differences[0]
	lacksLattice := m.Lattice != "" && !slices.ContainsFunc(candidates, func(cand candidate) bool { return cand.phase.String() == m.Lattice })
	switch {
	case !d.explainedByStructure():
	case cand.phase == interp.Fluid && d.value < 0 && lacksLattice && m.gamma > cand.state.GammaMelt/2:
		return fmt.Sprintf("its lattice may not have melted, and the model has no %.20s crystal at this state", m.Lattice)
	case cand.phase == interp.Fluid:
	case lacksLattice && isModelledLattice(m.Lattice):
		return fmt.Sprintf("it began as %s, and may still be that or have turned into a crystal with defects; the model has neither at this state", m.Lattice)
	case d.value > 0 && (m.Lattice != cand.phase.String() || !isShortRun(m, cand)):
		return "it may be a supercooled fluid, a glass or a crystal with defects, which the model lacks"
	}
	return ""
}

// hiddenSetting returns a setting that the log may not show, if the other choice would explain the energy.
func hiddenSetting(m measurement, cand candidate) string {
	d := cand.differences[0]
	isNear := func(x, target float64) bool { return math.Abs(x-target) < 0.1*math.Abs(target) }
	switch {
	case d.name != "pe" || d.agrees():
	case isNear(d.mean, d.predicted*m.Atoms):
		return "pe seems to be the total; give --norm no"
	case isNear(d.mean, d.predicted/m.Atoms):
		return "pe seems to be per atom; give --norm yes"
	case !m.IsShifted && math.Abs(d.value+cand.tail.Shift*d.unit) < d.allowance() && len(cand.differences) > 1 && cand.differences[1].agrees():
		return "the potential seems to be shifted; give --shift yes"
	}
	return ""
}

// caveats describes what may keep a run from equilibrium, such as a drift in the part that was averaged.
func caveats(m measurement, cand candidate) (caveats clauses) {
	describe := func(t *timeSeries, least float64) {
		change := series.Drift(t.samples)
		caveats.add(math.Abs(change) > least*t.mean, "its %s drifts from %.4g to %.4g", t.name, t.mean-change/2, t.mean+change/2)
	}
	describe(m.temp, 0.02)
	describe(m.density, modelAllowance)
	d := cand.differences[0]
	caveats.add(math.Abs(d.drift) > min(modelAllowance*math.Abs(d.mean), 0.1*d.unit), "its %s drifts by %s", d.name, signedPercent(d.drift/d.mean))

	var rounded []string
	for _, t := range m.allSeries() {
		if t.rounding > modelAllowance*math.Abs(t.mean) {
			rounded = append(rounded, t.name)
		}
	}
	caveats.add(rounded != nil, "it prints too few digits (of %s), which thermo_modify format can mend", strings.Join(rounded, ", "))

	// A short run that agrees closely has most likely relaxed already, in the runs before it.
	isTooShort := isShortRun(m, cand) && (!cand.agrees() || d.isResolved())
	if d.explainedByStructure() {
		caveats.add(isTooShort, "it may not have reached equilibrium, since it lasts only %.1f periods of an atom's vibration", periods(m, cand))
		caveats.add(!isTooShort && m.Rows < minSamples, "it has too few rows to show that it reached equilibrium")
	}
	return append(caveats, doubts(m.Run, log.Slight, log.ChangesTheState)...)
}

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
