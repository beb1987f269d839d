package states

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

func TestAnUncertainGammaIsWarnedOf(t *testing.T) {
	r := rand.New(rand.NewPCG(26, 1))
	for _, name := range []string{gen.Reference, gen.Variational} {
		tab, err := assets.ByModel(name)
		m, _ := gen.ModelNamed(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range []Inversion{{interp.UEx, true}, {interp.UCorr, true}, {interp.EinsteinFrequency, false}, {interp.SEx, false}} {
			f, err := v.Form(tab, Input{})
			if err != nil {
				t.Fatal(err)
			}
			for range 10_000 {
				want, _ := m.Solve(0.001*math.Pow(1e4, r.Float64()), math.Pow(tab.Info().Grid.Gamma.Max/1.01, r.Float64()))
				row := []float64{want.Kappa, v.valueOf(want)}
				_, gamma, err := f.reduce(row)
				if err != nil || tab.Phase(want.Kappa, gamma) < want.Phase && !v.IsEnergy { // an error, or a value that two phases share
					continue
				}
				isWarned := f.caveats[0].applies(row, &interp.State{Kappa: want.Kappa, Gamma: gamma})
				isPromised := v.Quantity == interp.SEx || name == gen.Reference && v.Quantity == interp.UEx && want.Kappa >= 0.02 && want.Gamma <= 100*want.GammaMelt
				if !isWarned && !(math.Abs(gamma/want.Gamma-1) <= 0.011) || isWarned && isPromised {
					t.Fatalf("%s, %+v: (%v, %v) inverts to %v, and the warning is %v", name, v, want.Kappa, want.Gamma, gamma, isWarned)
				}
			}
		}
	}
}
