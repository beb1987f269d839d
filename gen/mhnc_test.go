package gen

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/interp"
)

func mhncTable(t *testing.T) *interp.Table {
	t.Helper()
	tab, err := assets.MHNC()
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

func mustSolveMHNC(t *testing.T, kappa, gamma float64) interp.State {
	t.Helper()
	st, err := SolveMHNC(kappa, gamma)
	if err != nil {
		t.Fatal(err)
	}
	return st
}

func off(got, want float64) float64 { return math.Abs(got/want - 1) }

func TestMHNCMatchesLAMMPS(t *testing.T) {
	for _, row := range readCSV(t, "md-lammps.csv") {
		st, allowed := mhncTable(t).At(row["kappa"], row["gamma"]), 0.004
		if st.Kappa > 5 {
			allowed = 0.012
		}
		if st.Kappa == 10 && st.Gamma > 0.95*st.GammaMelt {
			allowed = 0.013 // the model's worst corner, as docs/accuracy.md says
		}
		if !(max(off(st.UEx, row["u_ex"]), off(st.PEx, row["p_ex"])) <= allowed) {
			t.Errorf("u_ex is %v and p_ex %v at %v", st.UEx, st.PEx, row)
		}
	}
}

func TestMHNCMatchesMonteCarlo(t *testing.T) {
	for _, row := range readCSV(t, "paper-compressibility.csv") {
		if got := mhncTable(t).At(row["kappa"], row["gamma"]).Z; !(off(got, row["z_mc"]) <= 0.003) {
			t.Errorf("Z is %v at %v", got, row)
		}
	}
}

// potekhinChabrier returns their fit for u_corr at κ = 0, from Phys. Rev. E 62, 8554 (2000).
func potekhinChabrier(g float64) float64 {
	const a1, a2, b1, b2, b3, b4 = -0.907347, 0.62849, 0.0045, 170, -8.4e-5, 0.0037
	a3 := -math.Sqrt(3)/2 - a1/math.Sqrt(a2)
	return math.Pow(g, 1.5)*(a1/math.Sqrt(a2+g)+a3/(1+g)) + b1*g*g/(b2+g) + b3*g*g/(b4+g*g)
}

func TestMHNCMatchesTheOneComponentPlasma(t *testing.T) {
	for i := range 101 {
		g := 0.0625 * math.Pow(170/0.0625, float64(i)/100)
		want := potekhinChabrier(g)
		if got := mhncTable(t).At(0, g).UCorr; !(off(got, want) <= 0.0025) {
			t.Errorf("u_corr is %v at gamma %v, want %v", got, g, want)
		}
	}
}

// The free energy is computed independently of u and p, and the responses from other states than these.
func TestMHNCSolvesObeyThermodynamics(t *testing.T) {
	const step = 1e-3
	up := math.Exp(step)
	for _, s := range [][2]float64{{0.01, 0.3}, {0.4, 150}, {2, 20}, {9, 3e6}} {
		kappa, gamma := s[0], s[1]
		at, colder, hotter := mustSolveMHNC(t, kappa, gamma), mustSolveMHNC(t, kappa, gamma*up), mustSolveMHNC(t, kappa, gamma/up)
		denser, thinner := mustSolveMHNC(t, kappa/up, gamma*up), mustSolveMHNC(t, kappa*up, gamma/up)
		f, u, p, mean := interp.FEx, interp.UEx, interp.PEx, 0.0
		if kappa < 1 {
			f, u, p, mean = interp.FCorr, interp.UCorr, interp.PCorr, variational.MeanField(kappa, gamma)
		}
		byGamma := func(q interp.Quantity) float64 { return (colder.Value(q) - hotter.Value(q)) / (2 * step) }
		byDensity := func(q interp.Quantity) float64 { return (denser.Value(q) - thinner.Value(q)) / (6 * step) }
		for name, pair := range map[string][2]float64{
			"u":    {at.Value(u), byGamma(f)},
			"p":    {at.Value(p), byDensity(f)},
			"cv":   {at.CvEx, -byGamma(interp.SEx)},
			"dpdt": {at.DpdtEx, -byDensity(interp.SEx)},
			"dpdn": {at.DpdnEx - 2*mean, at.Value(p) + byDensity(p)},
		} {
			if !(off(pair[0], pair[1]) < 2e-4) {
				t.Errorf("%s at %v is %v, want %v", name, s, pair[0], pair[1])
			}
		}
	}
}

// The first relation holds for any structure at κ = 0. Near melting the spheres' structure is good, so the
// models must nearly agree.
func TestMHNCShearModulus(t *testing.T) {
	if st := mustSolveMHNC(t, 0, 50); !(off(st.ShearEx, -2.0/15*st.UCorr) < 1e-12) {
		t.Errorf("got %+v", st)
	}
	for _, kappa := range []float64{0.5, 1.9, 2.1, 5} {
		gamma := melting.Best(kappa)
		if got, want := mhncTable(t).At(kappa, gamma).ShearEx, mustSolve(t, kappa, gamma).ShearEx; !(off(got, want) < 0.01) {
			t.Errorf("shear_ex is %v at kappa %v, and %v in the variational model", got, kappa, want)
		}
	}
}

func TestMHNCTableKeepsItsClaims(t *testing.T) {
	tab, r := mhncTable(t), rand.New(rand.NewPCG(3, 4))
	info := tab.Info()
	states := [][2]float64{{0, 0.2}, {0.022, 0.0625}, {0, 1e9}, {9.7, 1e9}, {10, 0.0625}}
	for range 10 {
		kappa := 10 * r.Float64()
		states = append(states, [2]float64{kappa, 0.1 * math.Pow(20*melting.Best(kappa), r.Float64())})
	}
	for _, s := range states {
		got := tab.At(tab.Clamp(s[0], s[1]))
		for steps, claims := range map[int]map[interp.Quantity]float64{mhnc.RadialSteps: info.Errors, 2 * mhnc.RadialSteps: info.HalfStepErrors} {
			want, err := mhnc.Solve(got.Kappa, got.Gamma, steps)
			if mhnc.Model.Complete(&want.State); err != nil || !math.IsNaN(want.SExEmpirical) || !math.IsNaN(got.SExEmpirical) {
				t.Fatalf("got %+v and %+v, %v", got, want, err)
			}
			for _, q := range tab.Quantities() {
				if size := interp.RelativeError(q, &got, &want.State); !(size <= claims[q] && claims[q] <= 1e-4) {
					t.Errorf("%v at %v is off by %v at %d steps, and claims %v", q, s, size, steps, claims[q])
				}
			}
		}
	}
}

func TestAGeneratedMHNCTableHasTheEmbeddedValues(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves 200 states")
	}
	opts, stages := options(4, 6, 20, 300, 1e-5), 0
	opts.Model, opts.Progress = MHNC, func(_ interp.Grid, done, total int) {
		if done == total {
			stages++
		}
	}
	tab, err := Generate(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	info, embedded := tab.Info(), mhncTable(t)
	if info.Model != MHNC || stages < 3 || !slices.Equal(tab.Quantities(), embedded.Quantities()) || len(info.HalfStepErrors) != len(tab.Quantities()) {
		t.Errorf("got %+v in %d stages", info, stages)
	}
	claims := embedded.Info().Errors
	eachRandomState(2000, opts.Kappa, opts.Gamma, func(kappa, gamma float64) {
		got, want := tab.At(kappa, gamma), embedded.At(kappa, gamma)
		for q, claim := range info.Errors {
			if size := interp.RelativeError(q, &got, &want); !(size <= claim+claims[q] && claim <= opts.Tolerance) {
				t.Fatalf("%v differs by %v at (%v, %v), and claims %v", q, size, kappa, gamma, claim)
			}
		}
	})
}

func TestGeneratingMHNCStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opts, calls := options(5, 6, 20, 300, 1e-3), 0
	opts.Model, opts.Workers, opts.Progress = MHNC, 3, func(interp.Grid, int, int) { calls++; cancel() }
	if _, err := Generate(ctx, opts); !errors.Is(err, context.Canceled) || calls > opts.Workers {
		t.Errorf("got error %v after %d states", err, calls)
	}
}

func TestMHNCRefuses(t *testing.T) {
	generating := func(opts Options, model string) error {
		opts.Model = model
		_, err := Generate(t.Context(), opts)
		return err
	}
	solving := func(kappa, gamma float64) error { _, err := SolveMHNC(kappa, gamma); return err }
	for want, err := range map[string]error{
		`unknown model "hnc"`:        generating(options(1, 2, 1, 2, 1e-3), "hnc"),
		"kappa 11 is outside":        generating(options(1, 11, 1, 2, 1e-3), MHNC),
		"gamma 0.01 is below 0.0625": generating(options(1, 2, 0.01, 2, 1e-3), MHNC),
		"use 1e-05 to 0.1":           generating(options(1, 2, 1, 2, 1e-6), MHNC),
		"gamma 500 is past melting":  generating(options(1, 2, 500, 600, 1e-3), MHNC),
		"kappa NaN is outside":       solving(math.NaN(), 1),
		"gamma NaN is outside":       solving(1, math.NaN()),
		"gamma 0.06 is outside":      solving(1, 0.06),
		"gamma 234 is outside the solver's range at kappa 0 (0.0625 to 233)": solving(0, 234),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
