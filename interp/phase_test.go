package interp

import (
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// phaseStates returns random states, states on the edges, and states that are no numbers or are outside.
func phaseStates(tab *Table) (kappas, gammas []float64) {
	k1, g1 := randomStates(tab.info.Grid, 700)
	k2, g2 := edgeStates(tab)
	k3, g3 := awkwardStates(tab.info.Grid)
	return slices.Concat(k1, k2, k3), slices.Concat(g1, g2, g3)
}

func TestEachStateGetsItsOwnPhase(t *testing.T) {
	tab, r := toyPhaseTables(t)[0], newRand()
	var seen [NoPhase]int
	for range 5000 {
		kappa, gamma := randomState(r, tab.info.Grid)
		toMelting, toFCC := gamma/toyMelting(kappa), gamma*toyTransition(kappa)
		if math.Abs(toMelting-1) < 0.02 || math.Abs(toFCC-1) < 0.05 || math.Abs(kappa-0.6) < 0.01 {
			continue
		}
		want := Phase(oneIf(toMelting > 1) + oneIf(toFCC > 1))
		seen[want]++
		if st := tab.At(kappa, gamma); st.Phase != want || !near(st.UTh, toyPhase(want)(UTh, kappa, gamma), 1e-8, 1) {
			t.Fatalf("got %+v, want %v with u_th %v", st, want, toyPhase(want)(UTh, kappa, gamma))
		}
	}
	if slices.Min(seen[:]) < 500 {
		t.Errorf("the phases were met %v times", seen)
	}
}

func TestAPhaseAloneReachesItsLimitAndNoFurther(t *testing.T) {
	whole := toyPhaseTables(t)[0]
	for phase, tab := range toyPhaseTables(t)[1:] {
		for kappa := 0.0; kappa <= tab.info.Grid.Kappa.Max; kappa += 1.0 / 64 {
			inside, outside := 0.9001, 0.8999
			if Phase(phase) == Fluid {
				inside, outside = 1.0499, 1.0501
			}
			melting := whole.At(kappa, 2).GammaMelt
			st := tab.At(kappa, inside*melting)
			if st.Phase != Phase(phase) || st.GammaMelt != melting || !near(st.UTh, toyPhase(st.Phase)(UTh, kappa, st.Gamma), 1e-8, 1) || tab.Contains(kappa, outside*melting) {
				t.Fatalf("%v gave %+v, or goes too far", Phase(phase), st)
			}
		}
		if got, err := whole.OfPhase(Phase(phase)); got != tab || err != nil || tab.Info().Errors[UEx] != float64(1+phase)/1024 {
			t.Errorf("OfPhase gave %v, with the errors %v", err, tab.Info().Errors)
		}
	}
	for want, tab := range map[string]*Table{"has no phase fcc; it has bcc": toyPhaseTables(t)[2], "has no phases": toyTables(t)[0]} {
		if _, err := tab.OfPhase(FCC); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

// Exact products are what make every language agree, whether or not it fuses a multiplication and an addition.
func TestABoundaryIsRoundedOnlyTwice(t *testing.T) {
	lines, r := &toyPhaseTables(t)[0].phases.lines, newRand()
	for range 1000 {
		kappa := 3 * r.Float64()
		c, x := lines.cell(kappa)
		exact := func(node float32, weight float64) *big.Rat {
			return new(big.Rat).Mul(new(big.Rat).SetFloat64(float64(node)), new(big.Rat).SetFloat64(weight))
		}
		want, _ := new(big.Rat).Add(exact(c[0][0], boundarySteps-x), exact(c[1][0], x)).Float64()
		if got := lines.melting(kappa); got != boundarySteps/want {
			t.Fatalf("melting at kappa %v is %v, want %v", kappa, got, boundarySteps/want)
		}
	}
}

func TestEveryCallAgreesOnThePhase(t *testing.T) {
	for _, tab := range toyPhaseTables(t) {
		melting := mustSurface(t, tab, GammaMelt)
		kappas, gammas := phaseStates(tab)
		for i, kappa := range kappas {
			gamma, st := gammas[i], tab.At(kappa, gammas[i])
			held, isHeld := tab.PhaseRange(st.Phase, kappa)
			isInside := st.Phase != NoPhase
			k, g := tab.Clamp(kappa, gamma)
			switch {
			case st.Phase != tab.Phase(kappa, gamma), isInside != tab.Contains(kappa, gamma), isInside != (isHeld && held.Contains(gamma)):
				t.Fatalf("At gave %v at (%v, %v), and PhaseRange %v", st.Phase, kappa, gamma, held)
			case isInside == math.IsNaN(st.SEx), !near(melting.At(kappa, gamma), st.GammaMelt, 0, 0):
				t.Fatalf("got %+v, and gamma_melt %v", st, melting.At(kappa, gamma))
			case len(tab.info.Phases) > 1 && (st.Regime == Frozen) != (st.Phase == BCC || st.Phase == FCC):
				t.Fatalf("%v is %v at (%v, %v)", st.Phase, st.Regime, kappa, gamma)
			case !math.IsNaN(k+g) && (!tab.Contains(k, g) || isInside != (k == kappa && g == gamma)):
				t.Fatalf("(%v, %v) clamps to (%v, %v)", kappa, gamma, k, g)
			}
		}
	}
}

// phaseBatchers are matched against Table.At, or else against the look-up in the state's own patch.
func phaseBatchers(t *testing.T, tab *Table, surfaces ...Quantity) (all []batcher) {
	at := func(qs ...Quantity) func(kappa, gamma float64) (_, _ []float64) {
		return func(kappa, gamma float64) (want, scale []float64) {
			st := tab.At(kappa, gamma)
			for _, q := range qs {
				want, scale = append(want, st.Value(q)), append(scale, 10*float64(oneIf(q != GammaMelt)))
			}
			return want, scale
		}
	}
	for _, q := range surfaces {
		s := mustSurface(t, tab, q)
		value, grad := valueBatcher(s), gradBatcher(s)
		value.scalar, grad.scalar = at(q), func(kappa, gamma float64) (_, _ []float64) {
			v, dKappa, dGamma := s.Grad(kappa, gamma)
			return []float64{v, dKappa, dGamma}, []float64{1, 20 * (1 + math.Abs(v)), 4 * (1 + math.Abs(v)) / gamma}
		}
		all = append(all, value, grad)
	}
	for _, qs := range [][]Quantity{{GammaMelt, SEx}, {UEx, PEx, SoundSpeed}, Quantities()[10:]} {
		all = append(all, batcher{"Bundle.Batch", len(qs), mustBundle(t, tab, qs...).Batch, at(qs...)})
	}
	return all
}

func TestPhaseKernelsMatchSingleCalls(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range toyPhaseTables(t) {
			kappas, gammas := phaseStates(tab)
			for _, b := range phaseBatchers(t, tab, UEx, SEx, SoundSpeed, GammaMelt) {
				mixed := b.run(t, tab, kappas, gammas)
				// Alone, or a few at a time, most states are in one patch, and take another kernel.
				for from, n := 0, 1; from+n <= len(kappas); from, n = from+n, n%7+1 {
					for k, few := range b.run(t, tab, kappas[from:from+n], gammas[from:from+n]) {
						if !slices.EqualFunc(few, mixed[k][from:from+n], func(a, b float64) bool { return near(a, b, 0, 0) }) {
							t.Fatalf("%s gave %v for a few states, and %v among many", b.name, few, mixed[k][from:from+n])
						}
					}
				}
				inPlace := make([][]float64, b.outputs)
				for k := range inPlace {
					inPlace[k] = slices.Clone(gammas)
				}
				b.check(t, tab, inPlace, kappas, gammas, b.batch(inPlace, kappas, inPlace[0]))
			}
		}
	})
}

// Both sides of this block are fluid, but melting dips between them.
func TestABlockSeesABoundaryThatTurns(t *testing.T) {
	tab := toyPhaseTables(t)[0]
	kappas, gammas := []float64{0.3, 0.4, 0.49, 0.3}, slices.Repeat([]float64{16.03}, 4)
	if tab.Phase(kappas[0], 16.03) != Fluid || tab.Phase(kappas[1], 16.03) != BCC || tab.Phase(kappas[2], 16.03) != Fluid {
		t.Fatal("the states are not astride the dip")
	}
	valueBatcher(mustSurface(t, tab, SEx)).run(t, tab, kappas, gammas)
}

func TestTheSlopeOfMeltingIsItsDerivative(t *testing.T) {
	s := mustSurface(t, toyPhaseTables(t)[0], GammaMelt)
	if _, dKappa, dGamma := s.Grad(2.03, 50); math.IsNaN(dKappa) || !near(dKappa, (s.At(2.031, 50)-s.At(2.029, 50))/0.002, 1e-5, 0) || dGamma != 0 {
		t.Errorf("got the gradient %v, %v", dKappa, dGamma)
	}
}

func TestPhaseLookUpsDoNotAllocate(t *testing.T) {
	tab := toyPhaseTables(t)[0]
	kappas, gammas := randomStates(tab.info.Grid, 300)
	dst, all, inverse := make([][]float64, numQuantities), phaseBatchers(t, tab, UEx, GammaMelt), mustInverse(t, tab, SEx)
	for k := range dst {
		dst[k] = make([]float64, len(kappas))
	}
	eachKernel(t, func(t *testing.T) {
		if n := testing.AllocsPerRun(3, func() {
			for _, b := range all {
				b.batch(dst[:b.outputs], kappas, gammas)
			}
			inverse.Batch(dst[1], kappas, dst[2])
			tab.At(1, 100)
		}); n != 0 {
			t.Errorf("%v allocations, want none", n)
		}
	})
}

func sameColumns(a, b map[Quantity][]float64) bool {
	for q, column := range a {
		if !slices.EqualFunc(column, b[q], func(a, b float64) bool { return near(roundMantissa(a), b, 0, 0) }) {
			return false
		}
	}
	return len(a) == len(b)
}

func TestADiagramSurvivesItsTableAndAFlatFile(t *testing.T) {
	_, want := toyDiagram(t, Quantities())
	tab := toyPhaseTables(t)[0]
	read, err := Decode(flatBytes(t, tab, FlatOptions{Fast: []Quantity{UEx}}))
	if err != nil || read.Info().FormatVersion != 2 {
		t.Fatal(err)
	}
	for _, got := range []Diagram{tab.Diagram(), read.Diagram()} {
		for i, b := range got.Branches {
			for k, p := range b.Patches {
				if !sameColumns(want.Branches[i].Patches[k].Columns, p.Columns) {
					t.Errorf("the values of patch %d of %v changed", k, b.Phase)
				}
				b.Patches[k].Columns = nil
			}
		}
		_, bare := toyDiagram(t, Quantities())
		for _, b := range bare.Branches {
			for k := range b.Patches {
				b.Patches[k].Columns = nil
			}
		}
		if !reflect.DeepEqual(got, bare) {
			t.Errorf("got %+v, want %+v", got, bare)
		}
	}
	fcc, err := Decode(flatBytes(t, toyPhaseTables(t)[3], FlatOptions{Quantities: []Quantity{SEx}}))
	if err != nil || fcc.At(0.2, 16).Phase != FCC || fcc.At(0.2, 16).SEx != toyPhaseTables(t)[3].At(0.2, 16).SEx {
		t.Errorf("one phase changed on its way through a file, or gave the error %v", err)
	}
	if _, err := NewTable(tab.Info(), tab.Columns()); err == nil {
		t.Error("NewTable interpolated across the boundaries")
	}
}

func TestNewPhaseTableSaysWhatIsWrong(t *testing.T) {
	qs := []Quantity{SEx, GammaMelt}
	for want, change := range map[string]func(info *Info, d *Diagram){
		"at least one":                   func(_ *Info, d *Diagram) { d.Branches = nil },
		"out of order":                   func(_ *Info, d *Diagram) { slices.Reverse(d.Branches) },
		"not a power of two":             func(_ *Info, d *Diagram) { d.Boundaries.CellsPerKappa = 12 },
		"must be equal":                  func(_ *Info, d *Diagram) { d.Boundaries.Melting = nil },
		"must go past 3":                 func(_ *Info, d *Diagram) { d.Boundaries.CellsPerKappa = 32 },
		"is NaN and":                     func(_ *Info, d *Diagram) { d.Boundaries.Melting[3] = float32(math.NaN()) },
		"the greater":                    func(_ *Info, d *Diagram) { d.Boundaries.Transition[3] = 1 },
		"fluid lacks values at kappa 1.": func(_ *Info, d *Diagram) { d.Boundaries.Melting[20] /= 1.5 },
		"bcc lacks values at kappa 1.9":  func(_ *Info, d *Diagram) { d.Boundaries.Transition[32] /= 2 },
		"bcc lacks values at kappa 0,":   func(_ *Info, d *Diagram) { d.Branches = slices.Delete(d.Branches, 1, 2) },
		"fcc lacks values":               func(_ *Info, d *Diagram) { d.Branches[2].Limit = 0.5 },
		"lacks values at kappa 0, betw":  func(info *Info, _ *Diagram) { info.Grid.Gamma.Max *= 2 },
		"is not from 0.01":               func(_ *Info, d *Diagram) { d.Branches[0].Limit = math.NaN() },
		"it has 0 patches":               func(_ *Info, d *Diagram) { d.Branches[0].Patches = nil },
		"must meet":                      func(_ *Info, d *Diagram) { slices.Reverse(d.Branches[0].Patches) },
		"that phase's grid":              func(_ *Info, d *Diagram) { d.Branches = d.Branches[:1] },
		"no state at kappa":              func(_ *Info, d *Diagram) { d.Branches[2].Grid.Gamma.Max = 256 },
		"the first 7 have all":           func(_ *Info, d *Diagram) { d.Branches[2].Patches[0].Columns[GammaMelt][0] = math.NaN() },
		"leaves out stable states":       func(_ *Info, d *Diagram) { d.Branches[0].Grid.Kappa.Min = 1 },
		"bcc lacks values at kappa 1.5,": func(info *Info, d *Diagram) { // where bcc passes through the domain between two steps
			info.Grid, d.Branches = mustGrid(t, Range{1.5, 1.5625}, Range{32.7, 32.71}, 4096, 4096), slices.Delete(d.Branches, 1, 2)
		},
		"different quantities": func(_ *Info, d *Diagram) {
			delete(d.Branches[2].Errors, SEx)
			delete(d.Branches[2].Patches[0].Columns, SEx)
		},
	} {
		info, d := toyDiagram(t, qs)
		change(&info, &d)
		if _, err := NewPhaseTable(info, d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
