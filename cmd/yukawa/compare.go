package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/compare"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

type compareCommand struct {
	compare.Comparer
	modelName string
	phaseName phaseFlag
	output
}

func newCompare() *cobra.Command {
	c := compareCommand{modelName: gen.Reference}
	cmd := &cobra.Command{
		Use:   "compare LOG",
		Short: "Check the runs in a LAMMPS log against the model",
		Long: `Check the runs in a LAMMPS log against the model.

LOG, or standard input for -, is the log of a Yukawa potential with one component,
in a periodic box in three dimensions: molecular dynamics, Brownian dynamics or
Monte Carlo. It may be plain, gzip or zstd.

For each run, compare drops the approach to equilibrium and averages pe and press.
It prints them beside the model's values at the run's mean temperature and density,
with the run's cutoff, in the log's own units and normalisation. It then says
whether the run agrees, with which phase, and if not, the likely cause. With
--format or -o, those sentences go to standard error. The exit status is 0 even
if a run disagrees.

compare knows the commands and fixes that leave a run a plain Yukawa system in
equilibrium. It names any other, and gives no verdict if that could change the state.

The flags from --lammps-units on are for what the log does not hold, as after
read_restart. They are in the log's units, apply to every run, and override the log.
Where the log lacks commands, a verdict takes --lammps-a, --lammps-kappa and --cutoff.`,
		Example: `  yukawa compare log.lammps
  yukawa compare log.lammps --phase fcc -o runs.csv
  yukawa compare restarted.log --lammps-units metal --lammps-a 129.6 --lammps-kappa 2 --cutoff 7`,
		Args:    cobra.ExactArgs(1),
		PreRunE: c.check,
		RunE:    markFailures(c.run),
	}
	cmd.Flags().SortFlags = false
	addChoice(cmd, &c.modelName, "model", "the model, as described in yukawa eval --help", modelNames...)
	addChoice(cmd, (*string)(&c.phaseName), "phase", "the phase to compare with (default the one that fits)", phaseNames()...)
	c.addFlags(cmd)
	addChoice(cmd, &c.Overrides.Units, "lammps-units", "the style of the run's units", states.LAMMPSStyles...)
	for _, flag := range []struct {
		value       *float64
		name, usage string
	}{
		{&c.Overrides.A, "lammps-a", "the coefficient `A` of pair_coeff"},
		{&c.Overrides.Kappa, "lammps-kappa", "the kappa `K` of pair_style yukawa, which is 1/λ"},
		{&c.Overrides.Cutoff, "cutoff", "the cutoff `R`"},
		{&c.Overrides.Density, "density", "atoms per volume, `N`"},
		{&c.Overrides.Atoms, "atoms", "the number `N` of atoms"},
		{&c.Overrides.Mass, "mass", "the mass `M` of an atom, if only the column Density gives the density"},
		{&c.Overrides.Temperature, "temperature", "the temperature `T`, as the column Temp would give it"},
		{&c.Overrides.KT, "kt", "`kT`, in place of --temperature"},
	} {
		cmd.Flags().Var((*positiveFlag)(flag.value), flag.name, flag.usage)
	}
	addChoice(cmd, &c.Overrides.Shift, "shift", "whether the potential is shifted, as by pair_modify shift", "yes", "no")
	addChoice(cmd, &c.Overrides.Norm, "norm", "whether energies are per atom, as by thermo_modify norm", "yes", "no")
	return cmd
}

func (c *compareCommand) check(_ *cobra.Command, args []string) error {
	c.Model, c.Phase = models[c.modelName], interp.NoPhase
	if c.phaseName != "" {
		c.Phase = c.phaseName.phase()
	}
	switch {
	case args[0] == "":
		return errors.New("the name of the file is empty")
	case overwrites(c.path, args[0]):
		return fmt.Errorf("%s is the log being read; write to another file", args[0])
	case c.Overrides.Temperature != 0 && c.Overrides.KT != 0:
		return errors.New("give --temperature or --kt, not both")
	}
	return cmp.Or(c.phaseName.check(c.modelName), c.chooseFormat())
}

func (c *compareCommand) run(cmd *cobra.Command, args []string) error {
	log, err := datafile.OpenStream(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	defer log.Close() //nolint:errcheck // it was only read
	printVerdict := func(verdict []string) { note(cmd, "%s", strings.Join(verdict, " ")) }
	if c.format == "text" && c.isStdout() {
		printVerdict = func(verdict []string) { cmd.Println("\n" + strings.Join(verdict, "\n")) }
	}
	return c.write(cmd, &compare.Report{Comparer: c.Comparer, Log: log, Warn: warner(cmd), PrintVerdict: printVerdict})
}
