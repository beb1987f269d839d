package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
)

// Overrides is what the user's flags say of every run, in the log's units. A zero value leaves the log's setting.
type Overrides struct {
	Units, Norm, Shift     string // the last two are "yes" or "no"
	A, Kappa, Cutoff, Mass float64
	Atoms, Density         float64
	Temperature, KT        float64
}

// apply fills in a run's settings from the flags, and returns an error unless all are known and the models cover them.
func (o Overrides) apply(run *log.Run) error {
	const mixture = "it is a mixture, whose types of atom differ in pair_coeff or in charge, and the models are for one component"
	switch {
	case run.Unsupported != "":
		return errors.New(run.Unsupported)
	case run.IsMixture && run.IsTypeCountKnown:
		return errors.New(mixture)
	case run.IsMixture && o.A == 0:
		return errors.New(mixture + "; if its data or restart file has only one type, give --lammps-a and --cutoff")
	case run.Rows == 0:
		return errors.New("it has no thermo output after its first row")
	}
	override(run, "lammps-units", &run.Units, o.Units)
	override(run, "lammps-a", &run.A, o.A)
	override(run, "lammps-kappa", &run.Kappa, o.Kappa)
	override(run, "cutoff", &run.Cutoff, o.Cutoff)
	override(run, "mass", &run.Mass, o.Mass)
	override(run, "atoms", &run.Atoms, o.Atoms)
	override(run, "norm", &run.Norm, o.Norm)
	if o.Shift != "" {
		run.IsShifted = o.Shift == "yes"
	}

	var missing []string
	for flag, isKnown := range map[string]bool{
		"--lammps-a": run.A != 0, "--lammps-kappa": run.Kappa != 0, "--cutoff": run.Cutoff != 0,
		"--atoms": run.Atoms > 0, "--lammps-units": run.Units != "" || !run.HasPhysicalUnits,
	} {
		if !isKnown {
			missing = append(missing, flag)
		}
	}
	if density(run, o) == nil {
		missing = append(missing, "--density")
	}
	if slices.Sort(missing); missing != nil {
		reason := "the log does not hold all of its settings"
		if gaps := append(doubts(run, log.HidesSettings, log.HidesSettings), doubts(run, log.OmitsSettings, log.OmitsSettings)...); gaps != nil {
			reason = gaps.String()
		}
		return fmt.Errorf("%s; give %s", reason, strings.Join(missing, ", "))
	}
	if run.Units == "" {
		run.Units = "lj"
		run.Warnings = append(run.Warnings, "is taken to be in units lj, since the log does not say; for another style, give --lammps-units")
	}
	run.Norm = cmp.Or(run.Norm, map[bool]string{true: "yes", false: "no"}[run.Units == "lj"])
	return nil
}

// override replaces a setting by the value of a flag, if that is given.
func override[T comparable](run *log.Run, flag string, setting *T, given T) {
	var none T
	if given != none && *setting != none && given != *setting {
		run.Warnings = append(run.Warnings, fmt.Sprintf("has %v in the log, which --%s replaces by %v", *setting, flag, given))
	}
	*setting = cmp.Or(given, *setting)
}
