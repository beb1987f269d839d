package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/interp"
)

func mustFit(t *testing.T, alter func(*run)) (fit, []run) {
	t.Helper()
	runs, err := readRuns("../data/runs.csv")
	if err != nil {
		t.Fatal(err)
	}
	for i := range runs {
		alter(&runs[i])
	}
	f, err := fitAll(runs)
	if err != nil {
		t.Fatal(err)
	}
	return f, runs
}

func asTheyAre(*run) {}

// largestChange returns how far a fit is from the committed one, in s_ex and u_th at the runs. The
// coefficients themselves are ill-conditioned, so another processor's rounding changes them more.
func largestChange(f fit, runs []run) (change float64) {
	for _, r := range runs {
		got, want := f.State(r.phase, r.kappa, r.gamma), reference.Fitted().State(r.phase, r.kappa, r.gamma)
		change = max(change, math.Abs(got.SEx-want.SEx), math.Abs(got.UTh-want.UTh))
	}
	return change
}

func TestTheCoefficientsAreCurrent(t *testing.T) {
	const rounding = 1e-8
	if change := largestChange(mustFit(t, asTheyAre)); !(change < rounding) {
		t.Errorf("a new fit differs by %v kT; run make reference STEPS=coefficients", change)
	}
	for _, setAside := range []bool{false, true} {
		change := largestChange(mustFit(t, func(r *run) {
			if r.isSetAside == setAside {
				r.u += r.uErr
			}
		}))
		if isUnchanged := change < rounding; math.IsNaN(change) || isUnchanged != setAside {
			t.Errorf("moving the runs with isSetAside = %v changes the fit by %v kT", setAside, change)
		}
	}
}

// The runs that miss are those that docs/internals/reference.md lists, and no others.
func TestTheModelAgreesWithTheRuns(t *testing.T) {
	_, runs := mustFit(t, asTheyAre)
	var misses []string
	for _, r := range runs {
		if a := agreementWith(reference.Fitted(), []run{r}); !(a.relativeBeyond <= 1e-3 && a.absoluteBeyond <= 0.005) {
			misses = append(misses, fmt.Sprintf("%v %g:%g, set aside %v", r.phase, r.kappa, r.gamma, r.isSetAside))
		}
	}
	want := []string{
		"bcc 2:400, set aside false", "bcc 4.4:5950, set aside false", "bcc 4:3540, set aside false", "fcc 0:160, set aside true", "fluid 3:1100, set aside false",
	}
	if slices.Sort(misses); !slices.Equal(misses, want) {
		t.Errorf("these runs are off by over 0.1%% or 0.005 kT, beyond two standard errors: %q", misses)
	}
	for phase := range interp.NoPhase {
		if setAside, fitted := len(selectRuns(runs, phase, true)), len(selectRuns(runs, phase, false)); 5*setAside < fitted {
			t.Errorf("%v has only %d runs set aside, and %d fitted", phase, setAside, fitted)
		}
	}
}

func TestTheCrystalsAgreeWithIntegrationFromAnEinsteinCrystal(t *testing.T) {
	checked := map[interp.Phase]bool{}
	_, err := readCSV("../data/einstein.csv", func(r *record) bool {
		st, _ := reference.Model.Phases[r.phase()].Solve(r.number("kappa"), r.number("gamma"))
		t.Logf("%v at kappa %v, gamma %v: f_ex is %.4f, and %.4f ± %.4f by integration", st.Phase, st.Kappa, st.Gamma, st.FEx, r.number("f_ex"), r.number("f_ex_err"))
		if checked[st.Phase] = true; !(math.Abs(st.FEx-r.number("f_ex")) <= 0.005) {
			t.Error("they differ by over 0.005 kT")
		}
		return true
	})
	if err != nil || !checked[interp.BCC] || !checked[interp.FCC] {
		t.Errorf("checked %v: %v", checked, err)
	}
}

func TestTheDocsHaveTheReport(t *testing.T) {
	f, runs := mustFit(t, asTheyAre)
	var report strings.Builder
	if err := f.report(&report, runs); err != nil {
		t.Fatal(err)
	}
	var docs string
	for _, page := range []string{"reference.md", "internals/reference.md"} {
		text, err := os.ReadFile("../../../../../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		docs += string(text)
	}
	for line := range strings.Lines(report.String()) {
		if !strings.Contains(docs, strings.TrimSpace(line)) {
			t.Errorf("neither docs/reference.md nor docs/internals/reference.md has %q", line)
		}
	}
}

func TestBadDataAreRefused(t *testing.T) {
	for row, want := range map[string]string{
		"hcp,1,300,1,0.1,1,0.1,fit":   `line 2: phase is "hcp"`,
		"bcc,1,300,1,0.1,1,0.1,spare": `line 2: set is "spare"`,
		"bcc,1,300,,0.1,1,0.1,fit":    `line 2: u_ex is ""`,
		"fluid,1,30,1,0.1,1,0.1,fit":  "fluid phase: 2 data are too few",
	} {
		path := filepath.Join(t.TempDir(), "runs.csv")
		if err := os.WriteFile(path, []byte("phase,kappa,gamma,u_ex,u_ex_err,p_ex,p_ex_err,set\n"+row), 0o600); err != nil {
			t.Fatal(err)
		}
		runs, err := readRuns(path)
		if err == nil {
			_, err = fitAll(runs)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives the error %v", row, err)
		}
	}
}
