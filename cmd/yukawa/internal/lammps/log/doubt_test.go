package log

import (
	"fmt"
	"strings"
	"testing"
)

const (
	moving = setup + "fix move all nve\n"
	halves = "group a id 1:200\n200 atoms in group a\ngroup b subtract all a\n300 atoms in group b\n"
	adapt  = "fix a all adapt 1 pair yukawa alpha * * v_s"
	flow   = "velocity all set 1 0 0\n"
	push   = "fix f all addforce 1 0 0\n" + run
)

// doubtful holds commands, with the effect of the one doubt that they raise and a part of its text.
var doubtful = map[string]Doubt{
	"temper 100 10 1 f 0 1":                 {ChangesTheState, "the command temper "},
	"frob\n" + run:                          {ChangesTheState, "the command frob "},
	"python f here \"\"\"\ndef f()\n\"\"\"": {ChangesTheState, "the command python "},
	"fix p all print 1 x\nrun 9 every 3 NULL\n" + memory + rows + loop + "frob": {ChangesTheState, "the command frob "},
	"fix f all \x1b[2Jx":                                                          {ChangesTheState, `fix "\x1b[2Jx"`},
	"fix f all addforce/kk 1 0 0":                                                 {ChangesTheState, "fix addforce "},
	"fix f all deform 1 x erate 1":                                                {ChangesTheState, "fix deform "},
	"fix move all nve/limit 0.1":                                                  {ChangesTheState, "fix nve/limit "},
	"fix move all brownian 1 1 rng none":                                          {ChangesTheState, "fix brownian with none"},
	"fix move all gcmc 1 5 5 1 1 1 0 0.1":                                         {ChangesTheState, "inserts and deletes"},
	"fix move all gcmc 1 0 5 1 1 1 0 0.1 region r":                                {ChangesTheState, "fix gcmc with region"},
	"fix move all gcmc 1 0 0 1 1 1 0 0.1":                                         {ChangesTheState, "no fix moves"},
	"fix move all nvt temp 1 2 1":                                                 {ChangesTheState, "fix nvt ramps the temperature from 1 to 2"},
	"fix t all temp/rescale 10 2 1 0.1 1":                                         {ChangesTheState, "ramps the temperature from 2 to 1"},
	"fix move all nph iso 1 2 1":                                                  {ChangesTheState, "ramps the pressure"},
	"fix move all nph x 1 1 1 y 2 2 1":                                            {ChangesTheState, "differs with direction"},
	"fix move all nph iso 1 1 1 xy 1 1 1":                                         {ChangesTheState, "differs with direction"},
	"variable s equal step\nvariable T equal 1+v_s\nfix t all langevin v_T 1 1 1": {ChangesTheState, "from v_T"},
	"fix s all langevin 1 1 1 1\nfix t all temp/csvr 2 2 1 1":                     {ChangesTheState, "different temperatures"},

	"unfix move":                                 {ChangesTheState, "no fix moves"},
	"fix again all nvt temp 1 1 1":               {ChangesTheState, "moved twice"},
	halves + "fix move a nve":                    {ChangesTheState, "the group a,"},
	halves + "fix move b gcmc 1 0 5 1 1 1 0 0.1": {ChangesTheState, "the group b,"},
	halves + "fix move a nve\nfix f b nve\nWARNING: One or more atoms are time integrated more than once":                                    {ChangesTheState, "moved twice"},
	"group g type 1 2\n500 atoms in group g\ncreate_atoms 1 single 0 0 0\nCreated 1 atoms\nDeleted 1 atoms, new total = 500\nfix move g nve": {ChangesTheState, "the group g,"},
	"group g type 1 2\n500 atoms in group g\ngroup g dynamic all region r\ndynamic group g defined\nfix move g nve":                          {ChangesTheState, "the group g,"},

	flow + run:                               {ChangesTheState, "velocity set"},
	flow + "velocity all create 1 1 sum yes": {ChangesTheState, "velocity set"},
	flow + "fix t all langevin 1 1 1 1\n" + run + "unfix t": {ChangesTheState, "velocity set"},
	flow + "fix t all langevin 1 1 1 1":                     {Slight, "velocity set"},
	push:                                                    {ChangesTheState, "fix addforce is not known"},
	push + "unfix f":                                        {ChangesTheState, "fix addforce in an earlier run"},
	"velocity all ramp vx 0 1 y 0 1":                        {ChangesTheState, "velocity ramp"},
	"set group all vx 1":                                    {ChangesTheState, "set vx"},

	"neigh_modify delay 0 exclude group a b":                       {ChangesTheState, "neigh_modify exclude"},
	"neigh_modify once yes":                                        {ChangesTheState, "neigh_modify once"},
	"pair_modify shift no compute no":                              {ChangesTheState, "pair_modify compute"},
	"thermo_modify frob 1":                                         {ChangesTheState, "thermo_modify frob"},
	"kspace_style pppm 1e-4":                                       {ChangesTheState, "kspace_style pppm"},
	"  250 bonds":                                                  {ChangesTheState, "bonds"},
	"fix_modify move energy yes":                                   {Slight, "fix_modify energy"},
	"compute t all temp/partial 1 0 0\nfix_modify move temp t":     {Slight, "fix_modify temp"},
	"compute p all pressure thermo_temp ke\nthermo_modify press p": {AltersPress, "thermo_modify press"},
	halves + "compute t a temp\nthermo_modify temp t":              {AltersTemp, "thermo_modify temp"},
	"compute_modify thermo_temp extra/dof 90":                      {AltersTemp, "compute_modify"},

	adapt + "\n" + run + "unfix a":          {HidesSettings, "fix adapt"},
	"echo screen\nprinted text":             {HidesSettings, "echo screen"},
	"log other.log":                         {HidesSettings, "log other.log"},
	"clear\nread_restart r":                 {OmitsSettings, "read_restart"},
	"LAMMPS (2 Aug 2023)\nfix move all nve": {HidesSettings, "not in the log"},
}

func lastDoubts(t *testing.T, commands string) []Doubt {
	runs := read(t, moving+commands+"\n"+run)
	return runs[len(runs)-1].Doubts
}

func TestDoubtsAreRaised(t *testing.T) {
	for commands, want := range doubtful {
		if got := lastDoubts(t, commands); len(got) != 1 || got[0].Effect != want.Effect || !strings.Contains(got[0].Text, want.Text) {
			t.Errorf("after %q, got %v, want %v", commands, got, want)
		}
		if got := lastDoubts(t, commands+"\nclear\n"+strings.SplitN(moving, "\n", 2)[1]); got != nil {
			t.Errorf("after %q and clear, got %v", commands, got)
		}
	}
}

func TestHarmlessCommandsRaiseNoDoubt(t *testing.T) {
	for _, commands := range []string{
		"fix f all nve/limit 0.1\n" + run + "unfix f",
		push + "unfix f\nvelocity all create 1 1",
		"min_style fire\nminimize 0 0 9 9\n  Parameters for fire:\n    dmax delaystep dtgrow\n" + memory + rows + loop,
		"fix f all addforce 1 0 0\nfix f all ave/time 1 1 1 c_x file out",
		adapt + "\n" + run + "unfix a\npair_coeff * * 100",
		adapt + " reset yes\n" + run + "unfix a",
		halves + "fix move a nve\nfix f b nvt/omp temp 1 1.0 1 tchain 2\nreplicate 2 1 1\n  1000 atoms\n" + run,
		halves + "fix t a langevin 1 1 1 1 zero yes",
		"group g type 1 2\n500 atoms in group g\nDeleted 5 atoms, new total = 495\nfix move g nve\n" + run,
		"fix move all npt temp 1 1 1 x 2 2 1 y 2 2 1 couple xy z 2 2 1",
		"variable g index 50\nvariable T equal 1.5e-1/sqrt(v_g)\nfix t all langevin v_T 1 1 1",
		flow + "velocity all create 1 1",
		flow + "velocity all zero linear",
		flow + "fix t all langevin 1 1 0.01 1\n" + run + "unfix t",
		flow + "fix move all brownian 1 1 gamma_t 1",
		"velocity all set 0 0.0 NULL",
		"Resetting global fix info from restart file:\n  fix style: nvt, fix ID: 1",
		"neigh_modify exclude type 1 1\nneigh_modify exclude none once no\nkspace_style ewald 1\nkspace_style none",
		"fix_modify move energy yes\nfix_modify move energy no",
		"compute t all temp\ncompute p all pressure t\nthermo_modify temp t press p format line '%d %g' flush yes\ncompute_modify t extra/dof 0 dynamic/dof yes",
		"compute t all temp/partial 1 0 0\nthermo_modify temp t\nthermo_style one",
		"print 'hello there'\nhello there\nprint ${x}\nprint hello\nhello",
		"fix p all print 5 'velocity is $v'\nrun 20\nvelocity is 1\n" + memory + rows + "velocity is 2\n" + loop,
		"CITE-CITE-CITE\nsome title\nCITE-CITE-CITE\nset 2 OpenMP thread(s) per MPI task\nusing multi-threaded neighbor list subroutines",
	} {
		if got := lastDoubts(t, commands); got != nil {
			t.Errorf("after %q, got %v", commands, got)
		}
	}
}

// Each run visits the distinct fixes, doubts and species, so their number must not grow with the log.
func TestTheWorkForARunIsBounded(t *testing.T) {
	for commands, most := range map[string]int{
		"fix f# all ave/time 1 1 1 c_#\nfix p# all print 1 #\nfix t# all langevin 1 1 1 #": 6,
		"compute c# all temp\nvariable v# equal #\ngroup g# id #\ndump d# all atom 1 f#":   3,
		"fix f# all style#\ncommand#\nthermo_modify keyword# 1\nset atom # charge #":       5 * maxDistinct,
	} {
		var log strings.Builder
		for i := range 500 {
			log.WriteString(strings.ReplaceAll(commands, "#", fmt.Sprint(i+1)) + "\n" + run)
		}
		r := NewReader(strings.NewReader(moving + log.String()))
		for _, err := r.Next(); err == nil; _, err = r.Next() {
		}
		s := &r.script
		if visited := len(s.fixes.counts) + len(s.raised) + len(s.unknownCommands) + len(s.atoms.present()); r.runs != 500 || visited > most {
			t.Errorf("after %d runs of %q, a run visits %d things, want at most %d", r.runs, commands, visited, most)
		}
	}
}
