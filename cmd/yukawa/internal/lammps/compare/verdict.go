package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
)

// maxAllowance is the widest allowance, as a part of the prediction, that still makes agreement worth stating.
const maxAllowance = 0.03

// verdict says whether a run agrees with the first of its candidates, and why it may not.
func (c *Comparer) verdict(m measurement, candidates []candidate) []string {
	best := candidates[0]
	var figures []string
	isNoisy, isDrifting := true, false
	for _, d := range best.differences {
		figures = append(figures, fmt.Sprintf("%s differs by %s (%s allowed)", d.name, signedPercent(d.value/math.Abs(d.predicted)), percent(d.allowance()/d.predicted)))
		isNoisy = isNoisy && d.allowance() > maxAllowance*math.Abs(d.predicted)
		isDrifting = isDrifting || math.Abs(d.drift) > modelAllowance*math.Abs(d.predicted)
	}
	notes := sentences("Note that ", caveats(m, best))
	verb, remarks := "agrees with", slices.Concat(c.phaseNotes(m, candidates), notes)
	switch {
	case !best.agrees():
		verb, remarks = "disagrees with", sentences("Likely cause: ", c.causes(m, candidates))
	case isDrifting:
		verb, remarks = "is not in equilibrium, so it is no test of", notes
	case isNoisy:
		verb = "is too noisy to be a close test of"
	}
	rows := fmt.Sprintf("its last %d rows of %d", m.rowsUsed, m.Rows+1)
	if m.rowsUsed == 1 {
		rows = "its last row"
	}
	if m.bathNote != "" {
		remarks = append([]string{m.bathNote}, remarks...)
	}
	return append([]string{
		fmt.Sprintf("Run %d %s the %s at κ = %.4g, Γ = %.4g.", m.Number, verb, phaseName(best.phase), m.kappa, m.gamma),
		fmt.Sprintf("Over %s, %s.", rows, strings.Join(figures, " and ")),
	}, remarks...)
}

// sentences joins some clauses into one sentence, or none.
func sentences(opening string, parts clauses) []string {
	if len(parts) == 0 {
		return nil
	}
	return []string{opening + parts.String() + "."}
}

func percent(x float64) string {
	switch x = math.Abs(100 * x); {
	case x < 10:
		return fmt.Sprintf("%.2f%%", x)
	case x < 1e6:
		return fmt.Sprintf("%.0f%%", x)
	}
	return fmt.Sprintf("%.0e%%", x)
}

func signedPercent(x float64) string {
	if x < 0 {
		return "-" + percent(x)
	}
	return "+" + percent(x)
}

func phaseName(phase interp.Phase) string {
	if phase == interp.Fluid {
		return "fluid"
	}
	return phase.String() + " crystal"
}

// phaseNotes qualifies the phase of a run that agrees with the first of its candidates.
func (c *Comparer) phaseNotes(m measurement, candidates []candidate) (remarks []string) {
	best := candidates[0]
	switch stable := c.Model.Phase(m.kappa, m.gamma); {
	case c.Model.Phases == nil && m.gamma > best.state.GammaMelt:
		remarks = append(remarks, fmt.Sprintf("It is past melting, and the model %s has no crystal.", c.Model.Name))
	case stable != best.phase:
		remarks = append(remarks, fmt.Sprintf("That phase is metastable: the %s is stable here.", phaseName(stable)))
	}
	if others := strings.Join(indistinguishablePhases(candidates), " or "); others != "" && m.Lattice == best.phase.String() {
		remarks = append(remarks, fmt.Sprintf("The numbers cannot tell it from %s, but the run began as %s.", others, m.Lattice))
	} else if others != "" {
		remarks = append(remarks, fmt.Sprintf("The numbers cannot tell it from %s; --phase chooses.", others))
	}
	if best.phase != interp.Fluid && m.Lattice != "" && m.Lattice != best.phase.String() {
		remarks = append(remarks, fmt.Sprintf("It began as the lattice %.20q, and may still be that.", m.Lattice))
	}
	// Where the static energy is large, the allowance spans a good part of the latent heat.
	if d := best.differences[0]; d.name == "pe" && d.isResolved() {
		remarks = append(remarks, fmt.Sprintf("Yet pe is off by %+.2f kT an atom, so the run may be out of equilibrium, or have defects, another phase or too short a cutoff.", d.value/d.unit))
	}
	return remarks
}
