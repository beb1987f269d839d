package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

type evalCommand struct {
	evaluator
	exact       bool
	lammpsUnits string
	spacing     string

	single states.Job // the state that the flags give, if there is no file
}

// stateFlags lists the flag for each input of a state, with its help.
var stateFlags = [][2]string{
	{"kappa", "screening parameter `K`, which is κ = a/λ"},
	{"gamma", "coupling parameter `G`, which is Γ = Q²/(a·kT)"},
	{"density", "number density `N`, in m^-3 or with a unit, as 1e22cm^-3; for LAMMPS, atoms per volume"},
	{"mass-density", "mass density `RHO`, with --mass and in place of --density: in kg/m^3 or with a unit, as 2.7g/cm^3"},
	{"volume-fraction", "volume fraction `PHI` of spheres, with --radius and in place of --density: as 0.2 or 20%"},
	{"radius", "radius `R` of charged spheres, in m or with a unit, as 50nm; the potential gets the DLVO factor"},
	{"temperature", "temperature `T`, in K or with a unit, as 10eV"},
	{"charge", "charge `Z`, in elementary charges; with --radius, the bare charge"},
	{"screening-length", "screening length `L`, in m or with a unit, as 0.3mm; or debye or thomas-fermi, to compute it"},
	{"mass", "mass `M` of a particle, in kg or with a unit, as 27u; for LAMMPS, as in its mass command"},
	{"permittivity", "relative permittivity `E` of the solvent, as 78.5 for water (default 1)"},
	{"salt", "concentration `C` of a 1:1 salt, which gives the screening length: in mol/L or with a unit, as 10uM"},
	{"electron-density", "density `N` of the screening electrons (default Z times --density)"},
	{"electron-temperature", "temperature `T` of the screening electrons (default --temperature)"},
	{"lammps-a", "the coefficient `A` of LAMMPS's pair_coeff"},
	{"lammps-kappa", "the kappa `K` of LAMMPS's pair_style yukawa, which is 1/λ"},
	{"kt", "LAMMPS's `kT`, in its unit of energy; or give --temperature"},
	{"cutoff", "the cutoff `R` of LAMMPS's pair_style yukawa"},
}

func newEval() *cobra.Command {
	e := evalCommand{lammpsUnits: "lj", spacing: "wigner-seitz"}
	cmd := &cobra.Command{
		Use:   "eval [FILE... | -]",
		Short: "Print the thermodynamics of one state, or of each in a file",
		Long: `Print the thermodynamics of one state, or of each in a file.

Give a state in one of three forms, by flags or as columns of the same names:

  reduced    kappa, gamma
  physical   density, temperature, charge, screening_length, and perhaps mass
  LAMMPS     lammps_a, lammps_kappa, density, kt, cutoff

With a mass, mass_density may stand for density. For colloids, give permittivity,
and salt may stand for screening_length; with --screening-length debye, their
counterions screen too. With a radius the particles are spheres, charge is their
bare charge, and volume_fraction may stand for density. Beside a density, a column
named radius may be a position, so it is read only with --column radius=NAME.
Warnings tell of quantum ions (given the mass), of relativistic or degenerate
electrons, and of spheres that touch.

In LAMMPS's thermo output, Temp gives kt, and Atoms with Volume, or Density with
--mass, gives density. lammps_pe is per atom; by default only units lj prints pe
so, and the other styles print the total.
Beyond the cutoff, g(r) is taken as 1, which can be 1% off in a crystal. --exact
uses the structure of the phase, which takes 50 ms for each distinct fluid state.

FILE, or standard input for -, is CSV, TSV, ECSV or columns between spaces (plain,
gzip or zstd), Parquet, Arrow or a .npy array. Several files, or a folder, are one
table. A flag beside them applies to every row. A column's name may give its unit
and a scale factor, as "temperature (eV)", temperature_eV and "density/10^5 cm^-3"
do; so may a row under the header. Other columns are carried through.
A state outside the table keeps its row, with NaN and the regime "outside".

Text has six digits; the other formats have all of them. At κ = 0, whatever
contains the mean field 3Γ/2κ² is infinite: use the _corr quantities there.

` + modelsHelp() + `

Quantities:
` + quantitiesHelp(),
		Example: `  yukawa eval --kappa 2 --gamma 100` + modelExample("eval --kappa 2 --gamma 4") + `
  yukawa eval --kappa 15 --gamma 1e10 --exact --quantities u_ex,p_ex --format json
  yukawa eval --kappa 2 --gamma 1000 --model reference
  yukawa eval --kappa 2 --gamma 1000 --model reference --phase fcc
  yukawa eval states.csv --model reference -o results.parquet
  yukawa eval run.dat --column kappa=2 --column gamma=coupling
  yukawa eval --model reference --density 6e22cm^-3 --temperature 0.5eV --charge 3 --mass 27u --screening-length thomas-fermi
  yukawa eval --model reference shots.csv --column 'temperature=T [eV]' --charge 1 --screening-length debye
  yukawa eval --model reference --radius 50nm --volume-fraction 0.2 --charge 300 --temperature 25°C \
      --permittivity 78.5 --salt 10uM --screening-length debye
  yukawa eval --model reference --kappa 3 --gamma 60 --spacing cubic
  yukawa eval --model reference --lammps-a 100 --lammps-kappa 2 --density 0.24 --kt 1 --cutoff 6
  yukawa eval --model reference thermo.txt --lammps-units metal --lammps-a 129.6 --lammps-kappa 2 --cutoff 7 --mass 26.98`,
		Args:    cobra.ArbitraryArgs,
		PreRunE: e.check,
		RunE:    markFailures(e.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, flag := range stateFlags {
		flags.String(flag[0], "", flag[1])
	}
	addChoice(cmd, &e.lammpsUnits, "lammps-units", "the style of the LAMMPS run's units", states.LAMMPSStyles...)
	addChoice(cmd, &e.spacing, "spacing", "the length that defines your κ and Γ, a or n^−⅓", "wigner-seitz", "cubic")
	flags.BoolVar(&e.exact, "exact", false, "solve the model and use no table (see Models for its range and speed)")
	e.addEvaluatorFlags(cmd, "all")
	return cmd
}

// readState turns the flags that give a state into a request.
func (e *evalCommand) readState(cmd *cobra.Command) error {
	values := map[string]string{}
	for _, flag := range stateFlags {
		if f := cmd.Flags().Lookup(flag[0]); f.Changed {
			values[strings.ReplaceAll(f.Name, "-", "_")] = f.Value.String()
		}
	}
	if number, isPercentage := strings.CutSuffix(values["volume_fraction"], "%"); isPercentage {
		if v, err := strconv.ParseFloat(strings.TrimSpace(number), 64); err == nil {
			values["volume_fraction"] = fmt.Sprint(v / 100)
		}
	}
	length := values[states.ScreeningLength.Name]
	screening := states.Screenings[strings.ReplaceAll(strings.ToLower(length), "_", "-")]
	style := ""
	if cmd.Flags().Changed("lammps-units") {
		style = e.lammpsUnits
	}
	e.request = states.Request{Forms: []states.Form{states.Reduced(), states.Physical(nil), states.LAMMPS(style, e.exact)}, Values: values}
	switch _, err := states.ScreeningLength.Parse(length); {
	case screening != nil:
		e.request.Forms = []states.Form{states.Physical(screening)}
		delete(values, states.ScreeningLength.Name)
	case err != nil && length != "":
		return fmt.Errorf("--screening-length: %w; or give debye or thomas-fermi", err)
	case values["electron_density"]+values["electron_temperature"] != "":
		return errors.New("the electrons matter only to --screening-length debye or thomas-fermi")
	case style != "":
		e.request.Forms = e.request.Forms[2:]
	}
	if e.spacing == "cubic" {
		for i, f := range e.request.Forms {
			e.request.Forms[i] = f.Cubic()
		}
	}
	return nil
}

func (e *evalCommand) check(cmd *cobra.Command, args []string) error {
	if cmd.Flags().Changed("table") && e.exact {
		return errors.New("--table cannot go with --exact, which uses no table")
	}
	if err := e.readState(cmd); err != nil {
		return err
	}
	if err := e.checkEvaluatorFlags(cmd, args); err != nil {
		return err
	}
	row, binding, err := e.request.RowFromFlags()
	switch {
	case len(args) == 0 && err != nil:
		return err
	case len(args) == 0:
		e.single = states.Job{Rows: row, Binding: binding, IsStrict: true}
		for _, notice := range binding.Notices {
			note(cmd, "a flag %s", notice)
		}
	case err == nil:
		return fmt.Errorf("the flags give a whole state, which leaves nothing to read from %q", args[0])
	}
	e.text.Unnamed = []string{states.Kappa.Name, states.Gamma.Name}
	return nil
}

func (e *evalCommand) run(cmd *cobra.Command, args []string) error {
	src, err := e.loadSource()
	if err != nil {
		return err
	}
	if err := e.evaluateRows(cmd, args, src, e.single); err != nil {
		return err
	}
	noteRoughQuantities(cmd, src.model, e.names...)
	return nil
}

func (e *evalCommand) loadSource() (src source, err error) {
	if !e.exact {
		tab, err := e.loadTable()
		if err != nil {
			return src, err
		}
		return sourceOf(tab), nil
	}
	if src.model = models[e.modelName]; e.phaseName != "" {
		src.model, err = src.model.OfPhase(e.phaseName.phase())
	}
	return src, err
}
