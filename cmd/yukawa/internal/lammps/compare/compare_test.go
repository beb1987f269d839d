package compare

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	lammpslog "github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var reference, _ = gen.ModelNamed(gen.Reference)

// realLog returns a log that LAMMPS wrote, with some replacements.
func realLog(t testing.TB, name string, oldAndNew ...string) string {
	log, err := os.ReadFile("../../../testdata/inputs/" + name + ".log")
	if errors.Is(err, os.ErrNotExist) {
		log, err = os.ReadFile("../../../testdata/logs/" + name + ".log")
	}
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReplacer(oldAndNew...).Replace(string(log))
}

// compareFirst compares the first run of a log, with only some of its columns, or with all.
func compareFirst(t *testing.T, log string, keywords ...string) Result {
	t.Helper()
	run, err := lammpslog.NewReader(strings.NewReader(log)).Next()
	if err != nil {
		t.Fatal(err)
	}
	maps.DeleteFunc(run.Columns, func(keyword string, _ *lammpslog.Column) bool {
		return keywords != nil && !slices.Contains(keywords, keyword)
	})
	result, err := (&Comparer{Model: reference, Phase: interp.NoPhase}).Compare(run)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEachChoiceOfColumnsGivesTheSame(t *testing.T) {
	log := realLog(t, "fluid", "fix 1 all nve", "fix 1 all nph iso 1 1 1") // so that the columns must give the density
	want := compareFirst(t, realLog(t, "fluid"), "temp", "pe", "press")
	for _, keywords := range []string{"temp epair press vol", "ke etotal pxx pyy pzz density", "temp etotal press lx ly lz", "etotal pe press vol"} {
		got := compareFirst(t, log, strings.Fields(keywords)...)
		for _, ratio := range []float64{
			got.Kappa / want.Kappa, got.Gamma / want.Gamma, got.Rows[0].Measured / want.Rows[0].Measured,
			got.Rows[0].Predicted / want.Rows[0].Predicted, got.Rows[1].Measured / want.Rows[1].Measured,
		} {
			if !(math.Abs(ratio-1) < 1e-5) {
				t.Errorf("%s give %+v, want %+v", keywords, got, want)
			}
		}
	}
}

// madeUpLog returns a log of 401 rows at κ = 2 with a long cutoff, given the temperature and energy of each.
func madeUpLog(lattice string, atoms int, gamma float64, row func(time float64) (temp, pe float64)) string {
	side := math.Cbrt(4 * math.Pi / 3 * float64(atoms))
	log := fmt.Sprintf("units lj\nlattice %s 1\ncreate_box 1 box\nCreated orthogonal box = (0 0 0) to (%v %[2]v %[2]v)\ncreate_atoms 1 box\nfix 1 all nve\n"+
		"pair_style yukawa 2 12\npair_coeff * * %v\nStep Temp PotEng\n", lattice, side, gamma)
	for i := range 401 {
		temp, pe := row(float64(i) / 400)
		log += fmt.Sprintln(i, temp, pe)
	}
	return log + fmt.Sprintf("Loop time of 1 on 1 procs for 400 steps with %d atoms\n", atoms)
}

func stateOf(t *testing.T, phase interp.Phase, gamma float64) interp.State {
	st, err := (&Comparer{Model: reference}).solve(phase, 2, gamma)
	if err != nil {
		t.Fatal(err)
	}
	return st
}

// Under NVE, a temperature that is high by δ comes with an energy that is low by 1.5δ, while the prediction is high by cv_ex·δ.
func TestTheErrorAllowsForTheTemperature(t *testing.T) {
	st, random := stateOf(t, interp.Fluid, 100), rand.New(rand.NewPCG(1, 2))
	got := compareFirst(t, madeUpLog("fcc", 4000, 100, func(float64) (float64, float64) {
		delta := 0.01 * random.NormFloat64()
		return 1 + delta, st.UEx - 1.5*delta
	})).Rows[0].Error
	if want := (1.5 + st.CvEx) * 0.01 / math.Sqrt(400); !(math.Abs(got/want-1) <= 0.2) {
		t.Errorf("the error is %v, want %v", got, want)
	}
}

// brief is a time step at which a made-up log lasts only a few periods of vibration.
const brief = 0.002

func withTimestep(step float64, log string) string {
	return strings.Replace(log, "pair_style", fmt.Sprintf("mass 1 1\ntimestep %v\npair_style", step), 1)
}

// A text after ! must be absent from the verdict.
func TestVerdicts(t *testing.T) {
	// madeUp is a run whose energy is a phase's, plus some kT, plus a drift.
	madeUp := func(lattice string, atoms int, phase interp.Phase, gamma, offset, drift float64) string {
		u, random := stateOf(t, phase, gamma).UEx, rand.New(rand.NewPCG(3, 4))
		return madeUpLog(lattice, atoms, gamma, func(time float64) (float64, float64) {
			return 1, u + offset + drift*(time-0.75) + 0.01*random.NormFloat64()
		})
	}
	for _, c := range []struct{ log, want string }{
		{realLog(t, "fluid"), "Run 1 agrees with the fluid"},
		{realLog(t, "fluid", "1 1 12.4", "1 1 13.02"), "disagrees with the fluid|A = 12.4 in place of 13.02"},
		{realLog(t, "fluid", "pair_modify shift yes", ""), "disagrees|give --shift yes"},
		{realLog(t, "fluid", "thermo 100", "thermo_modify norm yes"), "disagrees|give --norm no"},
		{realLog(t, "fluid", "yukawa 1.25 7", "yukawa 1.25 4"), "disagrees|the cutoff is short"},
		{realLog(t, "fluid", "yukawa 1.25 7", "yukawa 12.5 7"), "is outside the model"},
		{realLog(t, "crystal"), "agrees with the fcc crystal|metastable: the bcc crystal is stable"},
		{realLog(t, "crystal", "* * 800", "* * 760"), "disagrees with the fcc crystal"},
		{realLog(t, "crystal", "thermo 50", "fix g all gravity 1 chute 0"), "gets no verdict|fix gravity|!agrees"},
		{realLog(t, "fluid", "thermo 100", "fix_modify 1 energy yes", "pair_modify shift yes", ""), "give --shift yes|fix_modify energy"},
		{realLog(t, "fluid", "thermo 100", "fix_modify 1 energy yes", "yukawa 1.25", "yukawa 12.5"), "is outside the model|fix_modify energy"},
		{madeUp("fcc", 4000, interp.FCC, 430, 0, 0), "agrees with the fcc crystal|metastable: the fluid is stable"},
		{madeUp("fcc", 4000, interp.Fluid, 460, 0, 0), "agrees with the fluid|metastable: the bcc crystal is stable"},
		{realLog(t, "crystal", "create_atoms 1 box", ""), "agrees|cannot tell it from|--phase chooses"},
		{madeUp("fcc", 4000, interp.BCC, 5e4, 0, 0), "agrees with the bcc crystal|It began as the lattice \"fcc\""},
		{madeUp("sc", 4000, interp.BCC, 800, 0.9, 0), "disagrees|supercooled fluid"},
		{madeUp("bcc", 4000, interp.BCC, 800, 0.2, 0), "agrees|Yet pe is off by +0.20 kT"},
		{madeUp("fcc", 4000, interp.Fluid, 350, -0.7, 0), "disagrees|may not have melted"},
		{madeUp("fcc", 32, interp.Fluid, 100, 0.2, 0), "disagrees|few atoms"},
		{madeUp("fcc", 4000, interp.Fluid, 100, 0, 0.5), "is not in equilibrium|its pe drifts by +2."},
		{madeUp("fcc", 4000, interp.Fluid, 100, 1, 0.5), "disagrees|Likely cause: its pe drifts"},
		{withTimestep(brief, madeUp("fcc", 4000, interp.Fluid, 100, -0.15, 0)), "disagrees|may not have reached equilibrium|!coefficient"},
		{withTimestep(brief, madeUp("fcc", 4000, interp.FCC, 800, 0.6, 0)), "disagrees|may not have reached equilibrium|!glass"},
		{withTimestep(brief, madeUp("fcc", 4000, interp.FCC, 800, 0.2, 0)), "agrees|may not have reached equilibrium"},
		{withTimestep(brief, madeUp("fcc", 4000, interp.FCC, 800, 0, 0)), "agrees|!equilibrium"},
		{withTimestep(brief, madeUp("fcc", 108, interp.Fluid, 100, 4, 0)), "disagrees|!equilibrium|!few atoms"},
		{withTimestep(0.07, madeUp("fcc", 4000, interp.Fluid, 100, 0.1, 0)), "disagrees|vibrates once in 14.9 steps"},
		{strings.Replace(madeUpLog("bcc", 250, 2e4, func(float64) (float64, float64) { return 1, 9.52 }), "yukawa 2", "yukawa 5", 1),
			"disagrees with the fcc|began as bcc|!glass"},
		{madeUp("sc", 4000, interp.BCC, 3000, 4, 0), "disagrees|glass|!coefficient"},
		{withTimestep(brief, madeUp("fcc", 4000, interp.FCC, 800, -4.3, 0)), "Likely cause: the coefficient|!equilibrium"},
		{realLog(t, "fluid", "1 1 12.4", "1 1 13.02", "timestep 0.003", "timestep 0.00001"), "Likely cause: the coefficient|may not have reached"},
		{madeUp("sc", 216, interp.BCC, 800, 1.4, 0), "disagrees|glass|!few atoms"},
		{madeUpLog("fcc", 4000, 100, func(time float64) (float64, float64) { // its standard error is 0.01
			return 1, stateOf(t, interp.Fluid, 100).UEx + 0.072 + 0.2*math.Cos(400*math.Pi*time)
		}), "disagrees|chance|!coefficient"},
	} {
		verdict := " " + strings.Join(compareFirst(t, c.log).Verdict, " ")
		for want := range strings.SplitSeq(c.want, "|") {
			if text, isAbsent := strings.CutPrefix(want, "!"); strings.Contains(verdict, " "+text) == isAbsent {
				t.Errorf("want %q in:%s", want, verdict)
			}
		}
	}
}

func TestThePeriodOfVibration(t *testing.T) {
	const electronvolt, dalton = 1.602176634e-19, 1.66053907e-27
	for units, inSI := range map[string]struct{ energy, mass, distance, time float64 }{
		"metal":    {electronvolt, dalton, 1e-10, 1e-12},
		"real":     {4184 / 6.02214076e23, dalton, 1e-10, 1e-15},
		"electron": {4.35974472e-18, dalton, 5.29177211e-11, 1e-15},
		"cgs":      {1e-7, 1e-3, 1e-2, 1},
	} {
		m := measurement{Run: &lammpslog.Run{Timestep: 0.01}}
		m.Units, m.Mass, m.Kappa, m.lammps.KT = units, 27, 1.25, 0.1
		frequency := m.Kappa / inSI.distance * math.Sqrt((2.0*8/3+1)*m.lammps.KT*inSI.energy/(m.Mass*inSI.mass))
		got, want := stepsPerPeriod(m, candidate{state: interp.State{UEx: 8}}), 2*math.Pi/(frequency*m.Timestep*inSI.time)
		if !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("in %s a period takes %v steps, want %v", units, got, want)
		}
	}
}

// A brief first run near melting may pass for a fluid, and the lattice must still decide the next run's phase.
func TestABriefRunDoesNotProveMelting(t *testing.T) {
	steady := func(phase interp.Phase) string {
		u := stateOf(t, phase, 460).UEx
		return madeUpLog("fcc", 256, 460, func(float64) (float64, float64) { return 1, u })
	}
	_, second, _ := strings.Cut(steady(interp.FCC), "Step")
	runs, c := lammpslog.NewReader(strings.NewReader(withTimestep(brief, steady(interp.Fluid))+"Step"+second)), Comparer{Model: reference, Phase: interp.NoPhase}
	for _, want := range []string{"agrees with the fluid", "the run began as fcc"} {
		run, err := runs.Next()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := c.Compare(run); err != nil || !strings.Contains(strings.Join(got.Verdict, " "), want) {
			t.Errorf("got %q and %v, want %q", got.Verdict, err, want)
		}
	}
}

// The names are made up, or are those of real commands and fixes that may change a run.
func TestWhatIsUnknownIsAlwaysNamed(t *testing.T) {
	commands := strings.Fields("create_bonds delete_bonds dynamical_matrix hyper kim mdi neb prd python tad temper temper/npt third_order")
	fixes := strings.Fields("adapt addforce efield evaporate heat indent move nve/limit nvt/sllod plumed rigid spring/self viscous wall/lj93")
	random := rand.New(rand.NewPCG(5, 6))
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	for range 300 {
		log := realLog(t, pick([]string{"fluid", "crystal", "brownian", "monte-carlo", "coul-debye", "overlay"}))
		isFix := random.IntN(2) == 0
		name := pick(map[bool][]string{true: fixes, false: commands}[isFix])
		if random.IntN(2) == 0 {
			name = string(rune('a'+random.IntN(26))) + pick([]string{"", "_", "/"}) + strconv.FormatUint(random.Uint64(), 36)
		}
		line, want, first := name, "the command "+name+" ", strings.Index(log, "\n")
		if isFix { // LAMMPS takes a fix only once there is a box
			line, want, first = "fix new all "+name, "fix "+name+" ", strings.Index(log, "\nCreated")
		}
		line = pick([]string{"", "  ", "\t"}) + line + pick([]string{"", " 1 2.5", " all yes # why: because", ` "a = b"`})
		place := first + random.IntN(strings.Index(log, "\nrun ")-first)
		place += strings.Index(log[place:], "\n")
		result := compareFirst(t, log[:place]+"\n"+line+log[place:])
		if !strings.HasPrefix(result.Verdict[0], "Run 1 gets no verdict") || !strings.Contains(result.Verdict[0], want) || !math.IsNaN(result.Rows[0].Predicted) {
			t.Errorf("with %q at byte %d, got %+v", line, place, result)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add(realLog(f, "fluid")[:3000])
	f.Add(realLog(f, "crystal")[:2500])
	f.Add(realLog(f, "brownian")[:2500])
	f.Add("units si\nmass 1 1\npair_style yukawa 1 9\npair_coeff * * 1e-23\nStep Temp Press Density Atoms\n0 1 1 1 9\n1 1 1 1 9\n2 1 1 1 9\n")
	f.Fuzz(func(t *testing.T, log string) {
		r := Report{
			Comparer: Comparer{Model: reference, Phase: interp.NoPhase}, Log: &datafile.Stream{Reader: strings.NewReader(log)},
			Warn: func(string) {}, PrintVerdict: func([]string) {},
		}
		_, err := r.Next()
		if errors.Is(err, io.EOF) {
			t.Error("there are neither rows nor an error")
		}
		for _, result := range r.results {
			for _, row := range result.Rows {
				if strings.Contains(result.Verdict[0], " agrees ") && !(math.Abs(row.Measured/row.Predicted-1) < math.Inf(1)) {
					t.Errorf("%+v: %s", row, result.Verdict)
				}
			}
		}
	})
}
