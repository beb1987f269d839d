package assets

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// The κ at which something happens: the ends, the seams, where fcc appears, the triple point, and the end of bcc.
var specialKappas = []float64{0, 0.25, 0.5, 1.066, 4.4594, 4.5, 4.75, 10}

// randomKappa returns a κ up to maxKappa. Half of them crowd around the special ones.
func randomKappa(r *rand.Rand, maxKappa float64) float64 {
	if r.IntN(2) == 0 {
		return maxKappa * r.Float64()
	}
	return min(max(specialKappas[r.IntN(len(specialKappas))]+r.NormFloat64()*math.Pow(10, -0.5-3*r.Float64()), 0), maxKappa)
}

// randomGamma returns a Γ in a range. Half of them crowd around its ends, or are on them.
func randomGamma(r *rand.Rand, within interp.Range) float64 {
	gamma := within.Min * math.Pow(within.Max/within.Min, r.Float64())
	if r.IntN(2) == 0 {
		gamma = []float64{within.Min, within.Max}[r.IntN(2)] * math.Exp(0.3*r.NormFloat64())
	}
	return min(max(gamma, within.Min), within.Max)
}

// states returns how many random states a test takes.
func states(slow int, isShort bool) int {
	if isShort {
		return slow / 50
	}
	return slow
}

func TestReferenceClaimsWhatIsDocumented(t *testing.T) {
	tab := must(Reference())
	if !slices.Equal(tab.Info().Phases, []interp.Phase{interp.Fluid, interp.BCC, interp.FCC}) || len(referenceFile) > 6e6 {
		t.Errorf("%d bytes hold the phases %v", len(referenceFile), tab.Info().Phases)
	}
	for q, claim := range tab.Info().Errors {
		if isStrict := q == interp.UEx || q == interp.PEx || q == interp.FEx; !(claim > 0 && claim <= 1e-4) || isStrict && claim > 1e-5 {
			t.Errorf("%v claims an error of %v", q, claim)
		}
	}
}

// The states are drawn from the model's range of each phase, so this also shows that the table covers that range.
func TestEachPhaseIsWithinItsStoredErrors(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 17))
	for _, phase := range must(Reference()).Info().Phases {
		tab, m := must(must(Reference()).OfPhase(phase)), must(must(gen.ModelNamed(gen.Reference)).OfPhase(phase))
		claims := tab.Info().Errors
		for range states(350_000, testing.Short()) {
			kappa := randomKappa(r, map[bool]float64{true: 4.75, false: 10}[phase == interp.BCC])
			melting := must(gen.Melting(kappa, gen.FreeEnergy))
			within := interp.Range{Min: 0.9 * melting, Max: 1e9}
			if phase == interp.Fluid {
				within = interp.Range{Min: 1e-3, Max: 1.05 * melting}
			}
			want := must(m.Solve(kappa, randomGamma(r, within)))
			got := tab.At(want.Kappa, want.Gamma)
			for q, claim := range claims {
				if size := interp.RelativeError(q, &got, &want); !(size <= claim) || got.Phase != phase {
					t.Fatalf("%v of %v is off by %v at (%v, %v), and claims %v", q, got.Phase, size, want.Kappa, want.Gamma, claim)
				}
			}
		}
	}
}

func TestEveryStateHasTheStablePhaseAndNoNaN(t *testing.T) {
	r, tab, m := rand.New(rand.NewPCG(2, 17)), must(Reference()), must(gen.ModelNamed(gen.Reference))
	quantities := tab.Quantities()
	for range states(300_000, testing.Short()) {
		kappa, phase := randomKappa(r, 10), interp.Phase(r.IntN(3))
		within, ok := tab.PhaseRange(phase, kappa)
		if !ok {
			continue
		}
		st := tab.At(kappa, randomGamma(r, within))
		if st.Phase != phase || (st.Regime == interp.Frozen) == (phase == interp.Fluid) ||
			slices.ContainsFunc(quantities, func(q interp.Quantity) bool { return math.IsNaN(st.Value(q)) }) {
			t.Fatalf("%v has the state %+v", phase, st)
		}
		// The model must have that phase at a temperature within 10⁻⁴ of the melting temperature of this one.
		shift := 1e-4 / st.GammaMelt
		hotter, colder := min(max(1/(1/st.Gamma+shift), 1e-3), 1e9), min(max(1/max(1/st.Gamma-shift, 0), 1e-3), 1e9)
		if phase < m.Phase(kappa, hotter) || phase > m.Phase(kappa, colder) {
			t.Fatalf("(%v, %v) is %v in the table and %v in the model", kappa, st.Gamma, phase, m.Phase(kappa, st.Gamma))
		}
	}
	for _, kappa := range specialKappas {
		for _, gamma := range []float64{1e-3, 1e9} {
			if got := everyWay(tab, kappa, gamma); slices.ContainsFunc(got, math.IsNaN) {
				t.Errorf("at (%v, %v), got %v", kappa, gamma, got)
			}
		}
	}
}

func TestFCCAppearsAtTheModelsKappa(t *testing.T) {
	firstKappa := func(phase func(kappa, gamma float64) interp.Phase) float64 {
		bcc, fcc := 1.0, 2.0
		for range 50 {
			if middle := (bcc + fcc) / 2; phase(middle, 1e9) == interp.BCC {
				bcc = middle
			} else {
				fcc = middle
			}
		}
		return fcc
	}
	if got, want := firstKappa(must(Reference()).Phase), firstKappa(must(gen.ModelNamed(gen.Reference)).Phase); !(math.Abs(got-want) < 1e-8) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// eachBoundary calls visit with the states on a boundary and one float64 above it, at count random κ.
func eachBoundary(count int, visit func(below, above interp.State)) {
	r, tab := rand.New(rand.NewPCG(3, 17)), must(Reference())
	for range count {
		kappa := randomKappa(r, 10)
		for _, phase := range []interp.Phase{interp.Fluid, interp.BCC} {
			if within, ok := tab.PhaseRange(phase, kappa); ok && within.Max < 1e9 {
				visit(tab.At(kappa, within.Max), tab.At(kappa, math.Nextafter(within.Max, math.Inf(1))))
			}
		}
	}
}

func TestTheEnergyJumpsAtABoundaryAndTheFreeEnergyDoesNot(t *testing.T) {
	largest := 0.0
	eachBoundary(states(50_000, testing.Short()), func(below, above interp.State) {
		freeEnergy, energy := interp.FEx, interp.UEx
		if below.Kappa < 1 { // where the mean field would swamp both
			freeEnergy, energy = interp.FCorr, interp.UCorr
		}
		step := math.Abs(above.Value(freeEnergy)/below.Value(freeEnergy) - 1)
		if largest = max(largest, step); !(step <= 2e-6) || above.Phase <= below.Phase || !(above.SEx < below.SEx) {
			t.Fatalf("from %+v to %+v", below, above)
		}
		// Between the crystals, the latent heat can be less than the error of the energy.
		latentHeat := below.Value(energy) - above.Value(energy)
		if below.Phase == interp.Fluid && !(latentHeat > 0.5 && math.Abs(latentHeat-(below.SEx-above.SEx)) < 1e-3) {
			t.Fatalf("the latent heat is %v from %+v to %+v", latentHeat, below, above)
		}
	})
	t.Logf("the free energy steps by up to %.2g of itself", largest)
}

func TestInversesWorkAcrossMelting(t *testing.T) {
	tab := must(Reference())
	entropy, energy := must(tab.Inverse(interp.SEx)), must(tab.EnergyInverse(interp.UEx))
	energyOf := func(st interp.State) float64 { return (1.5 + st.UEx) / st.Gamma }
	r := rand.New(rand.NewPCG(5, 17))
	eachBoundary(states(50_000, testing.Short()), func(below, above interp.State) {
		nearness := math.Pow(10, -3-5*r.Float64())
		want := func(inverse *interp.Inverse, value, gamma, tolerance float64) {
			if got, err := inverse.Gamma(below.Kappa, value); !(math.Abs(got/gamma-1) <= tolerance) {
				t.Fatalf("at kappa %v, %v gives %v and the error %v, want %v", below.Kappa, value, got, err, gamma)
			}
		}
		hasEnergy := below.Kappa > 0.02 && below.Phase == interp.Fluid // elsewhere the static energy swamps the latent heat
		if want(entropy, (below.SEx+above.SEx)/2, below.Gamma, 0); hasEnergy {
			want(energy, (energyOf(below)+energyOf(above))/2, below.Gamma, 0)
		}
		for _, st := range []interp.State{tab.At(below.Kappa, below.Gamma*(1-nearness)), tab.At(below.Kappa, min(below.Gamma*(1+nearness), 1e9))} {
			want(entropy, st.SEx, st.Gamma, 1e-9) // such a state must not pass for one within the jump
		}
		for _, gamma := range []float64{0.99 * below.Gamma, min(1.01*below.Gamma, 1e9)} {
			st := tab.At(below.Kappa, gamma)
			if want(entropy, st.SEx, gamma, 1e-8); hasEnergy {
				want(energy, energyOf(st), gamma, 1e-5)
			}
		}
	})
}

func TestTheModelsEnergyGivesItsTemperature(t *testing.T) {
	r, tab, m := rand.New(rand.NewPCG(4, 17)), must(Reference()), must(gen.ModelNamed(gen.Reference))
	var kappas, gammas, energies []float64
	for range states(500_000, testing.Short()) {
		kappa := max(0.02, []float64{randomKappa(r, 10), 0.02 * math.Pow(50, r.Float64())}[r.IntN(2)])
		melting := tab.At(kappa, 1).GammaMelt
		st := must(m.Solve(kappa, randomGamma(r, interp.Range{Min: 0.01 * melting, Max: min(100*melting, 1e9)})))
		kappas, gammas, energies = append(kappas, kappa), append(gammas, st.Gamma), append(energies, (1.5+st.UEx)/st.Gamma)
	}
	inverse, batch, largest := must(tab.EnergyInverse(interp.UEx)), make([]float64, len(kappas)), 0.0
	inverse.Batch(batch, kappas, energies)
	for i, gamma := range gammas {
		single, err := inverse.Gamma(kappas[i], energies[i])
		if largest = max(largest, math.Abs(single/gamma-1), math.Abs(batch[i]/gamma-1)); !(largest <= 0.007) {
			t.Fatalf("the energy at (%v, %v) gives %v, %v in a batch, and the error %v", kappas[i], gamma, single, batch[i], err)
		}
	}
	t.Logf("gamma is off by up to %.2g of itself", largest)
}

// The comparison is not byte for byte, since processors differ in the last bit of exp and log, and a series
// magnifies that past a phase's limit. If it fails, run make assets.
func TestReferenceIsWhatTheGeneratorMakes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	within := func(tolerance float64) func(got, want float64) bool {
		return func(got, want float64) bool {
			return got == want || math.Abs(got/want-1) <= tolerance || math.IsNaN(got) && math.IsNaN(want) // a patch has NaN at the nodes that its phase does not reach
		}
	}
	embedded, fresh := must(Reference()), must(gen.Generate(t.Context(), must(gen.ModelNamed(gen.Reference)).Defaults))
	got, want := embedded.Diagram(), fresh.Diagram()
	if embedded.Info().Grid != fresh.Info().Grid || got.Boundaries.CellsPerKappa != want.Boundaries.CellsPerKappa {
		t.Errorf("embedded %+v, generated %+v", embedded.Info(), fresh.Info())
	}
	for i, b := range want.Branches {
		if a := got.Branches[i]; a.Grid != b.Grid || a.Limit != b.Limit || !maps.EqualFunc(a.Errors, b.Errors, within(0.02)) {
			t.Errorf("%v has %+v and %v embedded, and %+v and %v generated", b.Phase, a.Grid, a.Errors, b.Grid, b.Errors)
		}
		if !slices.EqualFunc(got.Branches[i].Patches, b.Patches, func(p, q interp.Patch) bool {
			return p.Grid == q.Grid && maps.EqualFunc(p.Columns, q.Columns, func(u, v []float64) bool { return slices.EqualFunc(u, v, within(1e-8)) })
		}) {
			t.Errorf("the patches of %v differ", b.Phase)
		}
	}
}
