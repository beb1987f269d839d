//go:build lammps

package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A simulation is 432 or 500 atoms that start on a lattice. Its cutoff is in units of a.
type simulation struct {
	units, lattice       string
	kappa, gamma, cutoff float64
	commands             string // after the settings, which define the variables T and tau
}

// thermostatThenNVE is a run under Nosé and Hoover's thermostat, and one under NVE. The first
// keeps its approach to equilibrium, and Langevin's thermostat prepares it.
const thermostatThenNVE = `
fix move all nve
fix heat all langevin $T $T ${tau} 1 zero yes
run 1500
unfix heat
unfix move
fix move all nvt temp $T $T ${tau}
run 2000
unfix move
fix move all nve
run 2000
`

func (s simulation) script() string {
	cells, perCell := 5, 4.0
	if s.lattice == "bcc" {
		cells, perCell = 6, 2
	}
	// The last is the unit of energy in mass·distance²/time². The constants are CODATA's, not the code's.
	a, mass, temperature, kT, energy := 1.3, 2.0, 0.7, 0.7, 1.0
	scale := 3 / (4 * math.Pi * a * a * a) // the lattice command takes a density in lj, and otherwise the side of a cell
	if s.units == "metal" {
		a, mass, temperature, kT, energy = 1.6, 26.98, 900, 900*8.617333e-5, 9648.5
		scale = a * math.Cbrt(4*math.Pi/3*perCell)
	}
	step := 0.012 * a * math.Sqrt(mass/(kT*energy))
	return fmt.Sprintf(`units %s
lattice %s %g
region box block 0 %d 0 %[4]d 0 %[4]d
create_box 1 box
create_atoms 1 box
mass 1 %g
variable a equal %g
variable T equal %g
pair_style yukawa $(%g/v_a) &
	$(%g*v_a)
pair_coeff * * %g
neighbor $(0.6*v_a) bin
neigh_modify delay 0
timestep %g
variable tau equal 100*dt
velocity all create $T 1
thermo 10
%s`, s.units, s.lattice, scale, cells, mass, a, temperature, s.kappa, s.cutoff, s.gamma*a*kT, step, s.commands)
}

var coefficient = regexp.MustCompile(`(?m)^(pair_coeff \* \* )(\S+)$`)

func TestCompareAgreesWithLAMMPS(t *testing.T) {
	for name, test := range map[string]struct {
		simulation
		phase        string
		isMetastable bool
	}{
		"fluid in lj":       {simulation{"lj", "fcc", 2, 100, 5, thermostatThenNVE}, "fluid", false},
		"fluid in metal":    {simulation{"metal", "bcc", 3, 300, 4.5, "thermo_style multi" + thermostatThenNVE}, "fluid", false},
		"crystal in lj":     {simulation{"lj", "fcc", 2, 800, 5.5, thermostatThenNVE}, "fcc", true},
		"crystal in metal":  {simulation{"metal", "bcc", 2, 700, 5.5, "thermo_style custom step temp pe press" + thermostatThenNVE}, "bcc", false},
		"short and shifted": {simulation{"lj", "fcc", 2, 50, 3.2, "pair_modify shift yes" + thermostatThenNVE}, "fluid", false},
		"Monte Carlo":       {simulation{"lj", "fcc", 2, 50, 4, "velocity all set 0 0 0\nfix move all gcmc 1 0 500 1 7 $T 0 $(0.3*v_a)\nthermo 2\nrun 400\n"}, "fluid", false},
		"barostat":          {simulation{"lj", "fcc", 2, 100, 5, "fix move all npt temp $T $T ${tau} iso 1.7 1.7 $(5*v_tau)\nrun 4000\n"}, "fluid", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			log := runLAMMPS(t, test.script())
			runs := strings.Count(log, "\nLoop time")
			rows, verdicts := csvOf(t, log, "compare", "-", "--format", "csv")
			if len(rows) != 2*runs || strings.Count(verdicts, " agrees with ") != runs || strings.Contains(verdicts, "warning") ||
				strings.Contains(verdicts, "metastable") != test.isMetastable {
				t.Errorf("got %d rows for %d runs, and the verdicts:\n%s", len(rows), runs, verdicts)
			}
			for _, row := range rows {
				value := func(name string) float64 { x, _ := strconv.ParseFloat(row[name], 64); return x }
				relative, errors := value("difference")/value("predicted"), value("difference")/value("measured_error")
				t.Logf("run %s: %s is off by %+.3f%%, or %+.1f standard errors", row["run"], row["quantity"], 100*relative, errors)
				if !(math.Abs(relative) < 0.003 || math.Abs(errors) < 3) || row["phase"] != test.phase {
					t.Errorf("want agreement with the phase %s, got %v", test.phase, row)
				}
			}
			for _, factor := range []float64{0.95, 1.05} {
				a, _ := strconv.ParseFloat(coefficient.FindStringSubmatch(log)[2], 64)
				edited := coefficient.ReplaceAllString(log, fmt.Sprint("${1}", a*factor))
				if _, verdicts := csvOf(t, edited, "compare", "-", "--format", "csv"); strings.Count(verdicts, " disagrees with ") != runs {
					t.Errorf("with %g times the coefficient, the verdicts are:\n%s", factor, verdicts)
				}
			}
		})
	}
}
