package compare

import (
	"cmp"
	"fmt"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
)

// doubts names the doubts about a run whose effects are in a range.
func doubts(run *log.Run, least, most log.Effect) (named clauses) {
	for _, doubt := range run.Doubts {
		named.add(least <= doubt.Effect && doubt.Effect <= most, "%s", doubt.Text)
	}
	return named
}

// withheldVerdict says why a run gets no verdict, or returns nil if it gets one. The flags
// settle a doubt about what they give, but none about whether the system is the model's.
func (o Overrides) withheldVerdict(run *log.Run) []string {
	var reasons, others clauses
	var flags string
	hasPE := run.Columns["pe"] != nil || run.Columns["epair"] != nil || run.Columns["etotal"] != nil || run.Columns["evdwl"] != nil || run.Columns["ecoul"] != nil
	for _, doubt := range run.Doubts {
		switch effect := doubt.Effect; {
		case effect == log.ChangesTheState, (effect == log.AltersPress || effect == log.AltersTemp) && !hasPE:
		case effect == log.HidesSettings && (o.A == 0 || o.Kappa == 0 || o.Cutoff == 0):
			flags = "--lammps-a, --lammps-kappa and --cutoff"
		case effect == log.AltersTemp && o.Temperature+o.KT == 0 && run.HeatBath == "":
			flags = cmp.Or(flags, "--temperature")
		default:
			others = append(others, doubt.Text)
			continue
		}
		reasons = append(reasons, doubt.Text)
	}
	verdict := sentences(fmt.Sprintf("Run %d gets no verdict: ", run.Number), reasons)
	if verdict == nil {
		return nil
	}
	if flags != "" && doubts(run, log.ChangesTheState, log.ChangesTheState) == nil {
		verdict = append(verdict, fmt.Sprintf("If it is a plain Yukawa system in equilibrium, give %s.", flags))
	}
	return append(verdict, sentences("Note that ", others)...)
}
