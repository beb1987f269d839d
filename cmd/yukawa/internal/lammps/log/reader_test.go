package log

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

// These are parts of a log, laid out as by LAMMPS of 2021.
const (
	setup = `LAMMPS (29 Sep 2021 - Update 2)
lattice fcc 0.5
create_box 2 box
Created orthogonal box = (-5 0 0) to (5 10 10.0)
create_atoms 1 box basis 2 2
Created 500 atoms
  using lattice units in orthogonal box = (-5 0 0) to (5 10 10.0)
  create_atoms CPU = 0.001 seconds
mass * 2
pair_style yukawa 2 6
pair_coeff * * 100
`
	memory = "Per MPI rank memory allocation (min/avg/max) = 3.098 | 3.098 | 3.098 Mbytes\n"
	rows   = "Step Temp PotEng \n       0    1    10 \n      10    2    20 \n      20    3    30 \n"
	loop   = "Loop time of 0.001 on 1 procs for 20 steps with 500 atoms\n"
	run    = "run 20\n" + memory + rows + loop
)

func read(t *testing.T, log string) (runs []*Run) {
	t.Helper()
	for r := NewReader(strings.NewReader(log)); ; {
		run, err := r.Next()
		if errors.Is(err, io.EOF) {
			return runs
		} else if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, run)
	}
}

func TestCommandsSetTheSystem(t *testing.T) {
	const triple = `"""`
	barostat := func(headings, last string) string {
		return "fix 1 all nph iso 1 1 1\n" + memory + "Step " + headings + "\n0 " + last + "\n20 " + last + "\n" + loop + "unfix 1"
	}
	for commands, change := range map[string]func(*System){
		"": func(*System) {},
		"pair_style yukawa $k ${rc} # $x\npair_style yukawa 3 ${rc} \npair_style yukawa 3 7 ": func(s *System) { s.Kappa, s.Cutoff = 3, 7 },
		"pair_coeff * * $(2 * v_A)\npair_coeff * * 50":                                        func(s *System) { s.A = 50 },
		"pair_style\tyukawa/kk/device '3' \"7\"#comment":                                      func(s *System) { s.Kappa, s.Cutoff = 3, 7 },
		"pair_coeff * * 100 4":                                                         func(s *System) { s.Cutoff = 4 },
		"pair_coeff * * 100 4\npair_style yukawa/omp 2 5":                              func(s *System) { s.Cutoff = 5 },
		"pair_coeff 1 1 7\npair_coeff 2 1 7\npair_coeff 2* 2 7":                        func(s *System) { s.A = 7 },
		"pair_coeff 1 2 7":                                                             func(s *System) { s.A, s.IsMixture = 0, true },
		"pair_coeff 2 2 100 3":                                                         func(s *System) { s.A, s.IsMixture = 0, true },
		"pair_modify mix arithmetic shift on":                                          func(s *System) { s.IsShifted = true },
		"pair_modify shift yes\npair_style soft 1\npair_style yukawa 2 6":              func(s *System) { s.A = 0 },
		"thermo_modify lost warn norm no":                                              func(s *System) { s.Norm = "no" },
		"thermo_modify norm no\nthermo_style custom step temp pe":                      func(*System) {},
		"# pair_coeff * * 1\nif \"1 > 2\" then \"pair_coeff * * 1\"":                   func(*System) {},
		"print \"units ${x}\"\nunits of length":                                        func(*System) {},
		"print 'pair_coeff' screen no\npair_coeff * * 5":                               func(s *System) { s.A = 5 },
		"print " + triple + "\npair_coeff * * 1\n" + triple + "\n\npair_coeff * * 1\n": func(*System) {},
		"replicate 2 1 1\n  orthogonal box = (0 0 0) to (20 10 10)\n  1000 atoms":      func(s *System) { s.Volume = 2000 },
		"Created box = (0 0 0) to (5 10 10)":                                           func(s *System) { s.Volume, s.Box = 500, 12 },
		barostat("Volume", "2000"):                                                     func(s *System) { s.Volume = 2000 },
		barostat("Lx Ly Lz", "10 10 20"):                                               func(s *System) { s.Volume = 2000 },
		barostat("Density", "0.5"):                                                     func(s *System) { s.Volume = 2000 },
		"  triclinic box = (0 0 0) to (5 10 10) with tilt (1 2 3)":                     func(s *System) { s.Volume = 500 },
		"fix 1 all npt temp 2 2 0.1 iso 1 1 1":                                         func(s *System) { s.Volume, s.ThermostatTemp = 0, 2 },
		"fix 1 all deform 1 x scale 2\n" + run + "unfix 1":                             func(s *System) { s.Volume = 0 },
		"fix 1 all langevin 1 2 0.1 5":                                                 func(*System) {},
		"fix 1 all temp/rescale 10 3 3 0.1 1":                                          func(s *System) { s.ThermostatTemp = 3 },
		"create_atoms 1 random 5 1 NULL\nmass 2 1":                                     func(s *System) { s.Lattice, s.Mass = "", 0 },
		"set type 2 type 1\npair_coeff 2 2 7\nmass 2 5":                                func(*System) {},
		"set region r type 2\n  500 settings made for type\npair_coeff 1 1 7":          func(*System) {},
		"set region r type 2\n  499 settings made for type\npair_coeff 1 1 7":          func(s *System) { s.A, s.IsMixture = 0, true },
		"group g type 2\n0 atoms in group g\npair_coeff 2 2 7":                         func(*System) {},
		"group g type 2\n9 atoms in group g\ndelete_atoms group g\npair_coeff 2 2 7":   func(*System) {},
		"pair_style hybrid soft 1 yukawa/omp 3 7\npair_coeff * * yukawa 5":             func(s *System) { s.A, s.Kappa, s.Cutoff = 5, 3, 7 },
		"pair_style hybrid yukawa 2 6\npair_coeff * * yukawa 5\npair_coeff 1 2 none":   func(s *System) { s.A, s.IsMixture = 0, true },
		"pair_style hybrid/scaled 2 yukawa 2 6 0.5 yukawa 2 6 1 zero 9\npair_coeff * * yukawa 1 40\npair_coeff * * yukawa 2 40\npair_coeff * * zero": func(*System) {},
		"pair_style coul/debye 2 6\npair_coeff * *\nset type * charge -20\ndielectric 4\npair_modify shift yes":                                      func(s *System) { s.IsCoulomb = true },
		"pair_style lj/cut/coul/debye 2 1 6\npair_coeff * * 0 1\nset group all charge 10":                                                            func(s *System) { s.IsCoulomb = true },
		"pair_style coul/debye 2 6\npair_coeff * *\nset type 1 charge 1\nset type 2 charge -1":                                                       func(s *System) { s.A, s.IsMixture, s.IsCoulomb = 0, true, true },
		"pair_style coul/debye 2 6\npair_coeff * *\nset type 1 charge 10\nset type 2 type 1 charge 10":                                               func(s *System) { s.IsCoulomb = true },
		"set type 2 type 1\nset type 1 type/fraction 2 0.5 1\npair_coeff 2 2 7":                                                                      func(s *System) { s.A, s.IsMixture = 0, true },
		"variable T equal 3\nfix 1 all langevin v_T 1 1 1":                                                                                           func(s *System) { s.ThermostatTemp = 3 },
		"fix 1 all gcmc 1 0 9 1 7 3 0 0.1":                                         func(s *System) { s.ThermostatTemp, s.HeatBath, s.IsAtRest = 3, "fix gcmc", true },
		"fix 1 all gcmc 1 0 9 1 7 3 0 0.1\nfix 2 all nve":                          func(s *System) { s.ThermostatTemp = 3 },
		"fix 1 all brownian 3 7 gamma_t 1\ncompute_modify thermo_temp extra/dof 0": func(s *System) { s.ThermostatTemp, s.HeatBath, s.AddedFreedom = 3, "fix brownian", 3 },
		"clear": func(s *System) { *s = System{Atoms: 500} },
		"clear\nunits metal\npair_style yukawa 1 3\nread_data d\n  orthogonal box = (0 0 0) to (2 2 2)\n  read_data CPU = 1 seconds": func(s *System) {
			*s = System{Potential: Potential{Kappa: 1, Cutoff: 3}, Units: "metal", Atoms: 500, Volume: 8}
		},
	} {
		want := System{Potential: Potential{A: 100, Kappa: 2, Cutoff: 6, IsTypeCountKnown: true}, Units: "lj", Atoms: 500, Volume: 1000, Mass: 2, Lattice: "fcc", Box: 4}
		change(&want)
		if runs := read(t, setup+commands+"\n"+run); runs[len(runs)-1].System != want {
			t.Errorf("after %q\n got %+v\nwant %+v", commands, runs[len(runs)-1].System, want)
		}
	}
}

func TestWhatIsUnsupportedIsNamed(t *testing.T) {
	for log, want := range map[string]string{
		setup + "dimension 2\n" + run:                                                                                           "two dimensions",
		"      stencil: half/bin/2d\n" + run:                                                                                    "two dimensions",
		setup + "pair_style yukawa/colloid/omp 2 6\n" + run:                                                                     `"yukawa/colloid"`,
		setup + "pair_style hybrid/overlay yukawa 2 6 soft 1\n" + run:                                                           `"soft"`,
		"  (1) pair lj/cut, perpetual\n" + run:                                                                                  `"lj/cut"`,
		"  restoring pair style coul/long from restart\n" + run:                                                                 `"coul/long"`,
		setup + "pair_style lj/cut/coul/debye 2 6\npair_coeff * * 1 1\n" + run:                                                  `"lj/cut/coul/debye"`,
		setup + "pair_style hybrid/scaled v_s yukawa 2 6\npair_coeff * * yukawa 1\n" + run:                                      "by a variable",
		setup + "pair_style hybrid/overlay yukawa 2 6 yukawa 3 6\npair_coeff * * yukawa 1 1\npair_coeff * * yukawa 2 1\n" + run: "differ in kappa",
		setup + "change_box all boundary p p f\n" + run:                                                                         `"p p f"`,
		setup + "pair_style yukawa 0.0 6\n" + run:                                                                               "kappa is 0",
		setup + "rerun dump.atom dump x y z\n" + memory + rows + loop:                                                           "rerun",
	} {
		if got := read(t, log)[0].Unsupported; !strings.Contains(got, want) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

// layouts holds the same run in each layout. After its first row, Temp is 2 and 3, and PotEng 20 and 30.
var layouts = map[string]string{
	"plain":         run,
	"2010":          "Memory usage per processor = 2.19355 Mbytes\n" + rows + "Loop time of 1.2 on 4 procs (2 MPI x 2 OpenMP) for 20 steps with 500 atoms\n",
	"2025":          memory + "   Step          Temp          PotEng    \n         0   1              10   \n        10   2              2e+01   \n        20   3              30   \n" + loop,
	"pre no":        "run 20 pre no post no\n" + rows + loop,
	"pasted":        strings.NewReplacer(" ", "\u00a0", "30", "\x1b[1m30\x1b[0m").Replace(run),
	"after a title": "fix p all print 5 x title 'Step Temp'\nStep Temp\n" + run,
	"Windows":       "\ufeff" + strings.ReplaceAll(run, "\n", "\r\n"),
	"yaml":          memory + "---\nkeywords: ['Step', 'Temp', 'c_x[1]', 'PotEng', ]\ndata:\n  - [0, 1, 5, 10, ]\n  - [10, 2, -nan, 20, ]\n  - [20, 3, 5, 30]\n...\n" + loop,
	"multi": memory + "---------------- Step 0 ----- CPU = 0.0000 (sec) ----------------\nE_bond   = 0.0 Temp     = 1.0000 \nPotEng   = 10.0000\n" +
		"------------ Step 10 ----- CPU = 0.1 (sec) -------------\nE_bond   = 0.0 Temp     = 2.0000 \nPotEng   = 20.0000\nWARNING: x = 1\nTemp = 99\n" +
		"------------ Step 20 ----- CPU = 0.2 (sec) -------------\nE_bond   = 0.0 Temp     = 3.0000 \nPotEng   = 30.0000\n" + loop,
	"renamed": "thermo_style custom step temp pe ke\nthermo_modify colname 2 t colname pe Temp colname -1 k\n" + memory +
		"Step t Temp\n 0 1 10\n 10 2 20\n 20 3 30\n" + loop,
	"renamed alike":   "thermo_style custom step temp pe\nthermo_modify colname pe Temp\n" + memory + "Step Temp Temp\n 0 1 10\n 10 2 20\n 20 3 30\n" + loop,
	"renamed in yaml": "thermo_modify colname pe 'E, pot'\n" + memory + "---\nkeywords: ['Step', 'Temp', 'E, pot', ]\ndata:\n  - [0, 1, 10, ]\n  - [10, 2, 20, ]\n  - [20, 3, 30, ]\n...\n" + loop,
	"interrupted rows": "fix p all print 5 '$(step) $(pe) $(temp)'\n" + memory +
		"Step Temp PotEng\n       0 1 10\n5 15 1.5\nWARNING: Step Temp 3 4 (src/x.cpp:1)\n10 20 2\n      10 2 20\nStep 15 Temp 2.5\n\n      20 3 30\n" + loop,
	"in parts":         "run 20 every 10 NULL\n" + memory + "Step Temp PotEng\n 0 1 10\n 10 2 20\n" + loop + "Step Temp PotEng\n 10 2 20\n 20 3 30\n" + loop,
	"after minimizing": "minimize 0 0 9 9\n" + memory + rows + loop + memory + rows + loop + "Minimization stats:\n" + run,
}

func TestLayoutsReadAlike(t *testing.T) {
	for name, log := range layouts {
		runs := read(t, log)
		if len(runs) != 1 {
			t.Errorf("%s has %d runs", name, len(runs))
			continue
		}
		r, got := runs[0], map[string][]float64{}
		for keyword, column := range r.Columns {
			got[keyword] = column.Means
		}
		delete(got, "step")
		if !maps.EqualFunc(got, map[string][]float64{"temp": {2, 3}, "pe": {20, 30}}, slices.Equal) || r.Number != 1 || r.Atoms != 500 || r.Warnings != nil {
			t.Errorf("%s reads as %v, in %+v", name, got, r)
		}
	}
}

func TestALogCutAnywhereGivesOnlyWholeRows(t *testing.T) {
	for name, log := range layouts {
		for size := range strings.LastIndex(log, " atoms") {
			for _, r := range read(t, log[:size]) {
				if pe := r.Columns["pe"]; pe != nil && !slices.Equal(pe.Means, []float64{20, 30}[:r.Rows]) {
					t.Errorf("%s cut at %d has the energies %v", name, size, pe.Means)
				}
				if !strings.Contains(log[:size], " atoms") && !strings.Contains(fmt.Sprint(r.Warnings), "cut short") {
					t.Errorf("%s cut at %d has the warnings %q", name, size, r.Warnings)
				}
			}
		}
	}
}

func TestARunThatNeverBeganIsCutShort(t *testing.T) {
	if runs := read(t, setup+run+"run 20 every 5 NULL\nNeighbor li"); len(runs) != 2 || !strings.Contains(fmt.Sprint(runs[1].Warnings), "cut short") {
		t.Errorf("got %d runs, the last %+v", len(runs), runs[len(runs)-1])
	}
}

func TestTroubleIsTold(t *testing.T) {
	for ending, want := range map[string]string{
		"ERROR: Lost atoms: original 500 current 3\n": "Lost atoms",
		"      30 -nan inf\n      40 4 40\n" + loop:   "not finite",
		"      30 4,5 40,5\n" + loop:                  "do not fit its header",
		"      30 4 4" + setup + run:                  "cut short",
		strings.Replace(loop, "500", "499", 1):        "went from 500 to 499",
		loop + "Dangerous builds = 10\n":              "dangerous builds",
	} {
		r := read(t, setup+memory+rows+ending)[0]
		if told := fmt.Sprint(r.Warnings, r.Doubts); !strings.Contains(told, want) || !(slices.Max(r.Columns["pe"].Means) <= 30) {
			t.Errorf("after %q, got %s and the energies %v", ending, told, r.Columns["pe"].Means)
		}
	}
}

func TestTheLengthOfARun(t *testing.T) {
	for log, want := range map[string][2]float64{
		setup + run: {20, 0.005},
		strings.Replace(setup, "lattice", "timestep 3\nunits metal\nlattice", 1) + run: {20, 0.001},
		setup + "timestep $t\ntimestep 0.02\n" + layouts["in parts"]:                   {40, 0.02},
		setup + "fix t all dt/reset 1 NULL NULL 0.1\n" + run:                           {20, 0},
		"LAMMPS (2 Aug 2023)\nunits metal\nread_restart r\n" + layouts["2010"]:         {20, 0},
		setup + memory + rows + "      30 4 40\n      4":                               {10, 0.005},
	} {
		if r := read(t, log)[0]; [2]float64{r.Steps, r.Timestep} != want {
			t.Errorf("got %v steps of %v, want %v, in:\n%s", r.Steps, r.Timestep, want, log)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, log := range layouts {
		f.Add(setup + log)
	}
	f.Add("print \"\"\"\nx\n\"\"\"\npair_coeff 1*3 Ar 1 2\nfix 1 all nvt temp 1 1 1\nthermo_modify format float %.3f\n" + run)
	for commands := range doubtful {
		f.Add(moving + commands + "\n" + run)
	}
	f.Add(setup + "pair_style hybrid/scaled 1 coul/debye 2 6 2 yukawa 2 6\npair_coeff * * yukawa 1\nset type 1 charge 1 type 2\n" + run)
	f.Fuzz(func(t *testing.T, log string) {
		for i, r := range read(t, log) {
			if r.Number != i+1 {
				t.Errorf("run %d has the number %d", i+1, r.Number)
			}
			for keyword, column := range r.Columns {
				if r.Rows < 1000 && (len(column.Means) != r.Rows || slices.ContainsFunc(column.Means, math.IsNaN)) {
					t.Errorf("%d rows of %s are %v", r.Rows, keyword, column.Means)
				}
			}
		}
	})
}
