package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// phaseResolution is the model's error in u_ex, in kT, and so the least gap between phases that the model resolves.
	phaseResolution = 0.005
	// decisiveChiSquared is the χ² by which a phase must fit worse than another to be ruled out.
	decisiveChiSquared = 9
)

// rankPhases compares a run with each phase that the model has at its state, the likeliest first.
func (c *Comparer) rankPhases(m measurement) (candidates []candidate, err error) {
	phases := c.Model.Phases
	if c.Phase != interp.NoPhase || phases == nil {
		phases = []interp.Phase{c.Phase}
	}
	for _, phase := range phases {
		st, solveErr := c.solve(phase, m.kappa, m.gamma)
		if solveErr != nil {
			err = cmp.Or(err, solveErr)
			continue
		}
		candidates = append(candidates, newCandidate(m, st, c.tails.Beyond(st.Phase, st.Kappa, st.Gamma, m.cutoff())))
	}
	if candidates == nil && len(phases) > 1 {
		_, err = c.Model.Solve(m.kappa, m.gamma) // its error gives the range of the whole model
	}
	if candidates == nil {
		return nil, err
	}
	stable, unsorted := c.Model.Phase(m.kappa, m.gamma), slices.Clone(candidates)
	cost := func(cand candidate) float64 {
		return chiSquared(cand, unsorted) + priorPenalty(cand.phase, stable, m.Lattice)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(cost(a), cost(b)) })
	return candidates, nil
}

func (c *Comparer) solve(phase interp.Phase, kappa, gamma float64) (interp.State, error) {
	if c.Model.Phases == nil {
		return c.Model.Solve(kappa, gamma)
	}
	model, err := c.Model.OfPhase(phase)
	if err != nil {
		return interp.State{}, err
	}
	return model.Solve(kappa, gamma)
}

// chiSquared measures how badly one of some phases fits, by the energy if the run has it. If even the nearest phase
// is far off, the run has an error of that size, and then the numbers say little about its phase.
func chiSquared(cand candidate, all []candidate) float64 {
	nearest := math.Inf(1)
	for _, other := range all {
		nearest = min(nearest, math.Abs(other.differences[0].value))
	}
	d := cand.differences[0]
	return math.Pow(d.value/max(resolution(d), nearest), 2)
}

// resolution is the uncertainty of a difference, for telling phases apart.
func resolution(d difference) float64 {
	return math.Hypot(d.standardError, phaseResolution*d.unit+d.finiteSize/2)
}

// priorPenalty is added to the χ² of a phase for what is known before any number is seen. A periodic box that
// was filled with one lattice seldom lets it turn into another.
func priorPenalty(phase, stable interp.Phase, lattice string) float64 {
	switch {
	case phase != interp.Fluid && isModelledLattice(lattice) && lattice != phase.String():
		return decisiveChiSquared
	case phase == stable:
		return 0
	case lattice == phase.String():
		return 1
	}
	return 2
}

func isModelledLattice(lattice string) bool {
	return lattice == interp.BCC.String() || lattice == interp.FCC.String()
}

// hasMelted reports whether a run is clearly a fluid. Near melting a short
// run is no proof, since the energy of a new lattice swings as high as the fluid's.
func hasMelted(m measurement, candidates []candidate) bool {
	cand := candidates[0]
	if cand.phase != interp.Fluid || len(indistinguishablePhases(candidates)) > 0 {
		return false
	}
	if m.gamma < cand.state.GammaMelt/2 { // no lattice lasts long here
		return cand.agrees() || !isShortRun(m, cand)
	}
	return cand.agrees() && !isShortRun(m, cand)
}

// indistinguishablePhases returns the phases that the numbers cannot tell from the first.
func indistinguishablePhases(candidates []candidate) (names []string) {
	for _, cand := range candidates[1:] {
		if chiSquared(cand, candidates) < chiSquared(candidates[0], candidates)+decisiveChiSquared {
			names = append(names, cand.phase.String())
		}
	}
	return names
}
