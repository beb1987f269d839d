package interp

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
)

// stairGrid has 43 × 25 nodes. At 49 cells to the unit, some of its nodes round into the cell before.
func stairGrid(t testing.TB) Grid { return mustGrid(t, Range{0, 42.0 / 49}, Range{0.25, 16}, 49, 4) }

// stair returns the row length at κ node i. Its steps are of height zero, one and more.
func stair(i int) int {
	if i >= 36 {
		return 25
	}
	return 7 + min(i, 3) + i/5 + 3*(i/20)
}

// underStair returns the arguments of NewTable for f, with the given number of values at each κ.
func underStair(g Grid, qs []Quantity, f func(q Quantity, kappa, gamma float64) float64, length func(i int) int) (Info, map[Quantity][]float64) {
	info, columns := sample(g, qs, f)
	_, ng := g.Size()
	for _, column := range columns {
		for node := range column {
			if node%ng >= length(node/ng) {
				column[node] = math.NaN()
			}
		}
	}
	return info, columns
}

func stairTable(t testing.TB, qs []Quantity, f func(q Quantity, kappa, gamma float64) float64) *Table {
	t.Helper()
	tab, err := NewTable(underStair(stairGrid(t), qs, f, stair))
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

func TestTheDomainIsTheCellsUnderTheCeiling(t *testing.T) {
	tab := stairTable(t, Quantities(), toy)
	kappas, gammas := tab.info.Grid.Nodes()
	for i, node := range kappas {
		maxGamma := gammas[len(gammas)-1]
		if stair(i) < len(gammas) {
			maxGamma = math.Nextafter(gammas[stair(i)-1], 0)
		}
		for _, kappa := range []float64{node, min(node+0.999/49, kappas[len(kappas)-1])} {
			if _, got := tab.Clamp(kappa, math.Inf(1)); got != maxGamma {
				t.Fatalf("the ceiling at kappa %v is %v, want %v", kappa, got, maxGamma)
			}
			for _, gamma := range append(slices.Clone(gammas), maxGamma) {
				st := tab.At(kappa, gamma)
				for _, q := range Quantities() {
					v, dKappa, dGamma := mustSurface(t, tab, q).Grad(kappa, gamma)
					for _, known := range []bool{tab.Contains(kappa, gamma), st.Regime != Outside, !math.IsNaN(st.Value(q)), !math.IsNaN(v), !math.IsNaN(dKappa), !math.IsNaN(dGamma)} {
						if known != (gamma <= maxGamma) {
							t.Fatalf("%v at (%v, %v) is %v, %v, %v in %+v, under a ceiling of %v", q, kappa, gamma, v, dKappa, dGamma, st, maxGamma)
						}
					}
				}
			}
		}
	}
}

func TestBicubicsAreReproducedUpToTheCeiling(t *testing.T) {
	f := func(_ Quantity, k, g float64) float64 { return (9+2*k-k*k+5*k*k*k)*(3-g+2*g*g+g*g*g/4) + k*g }
	tab := stairTable(t, []Quantity{GammaMelt}, f)
	kappas, gammas := randomStates(tab.info.Grid, 2000)
	for i := range kappas {
		kappa, gamma := tab.Clamp(kappas[i], gammas[i])
		if got, want := tab.At(kappa, gamma).GammaMelt, f(0, kappa, gamma); !near(got, want, 1e-9, 0) {
			t.Fatalf("at (%v, %v): got %v, want %v", kappa, gamma, got, want)
		}
	}
}

func TestACeilingSurvivesColumnsAndFlatFiles(t *testing.T) {
	info, given := underStair(stairGrid(t), Quantities(), toy, stair)
	info.HalfStepErrors = map[Quantity]float64{UEx: 3e-5}
	tab, err := NewTable(info, given)
	if err != nil {
		t.Fatal(err)
	}
	opts := FlatOptions{Fast: []Quantity{UEx}}
	data := flatBytes(t, tab, opts)
	read := mustDecode(t, data)
	if !slices.Equal(read.limits.ends, tab.limits.ends) || read.Info().HalfStepErrors[UEx] != 3e-5 || !bytes.Equal(flatBytes(t, read, opts), data) {
		t.Errorf("the table changed on its way through a file: %+v, %v", read.Info(), read.limits)
	}
	for q, got := range read.Columns() {
		if !slices.EqualFunc(got, given[q], func(a, b float64) bool { return near(a, roundMantissa(b), 0, 0) }) {
			t.Errorf("the column of %v changed", q)
		}
	}
}

func TestNewTableRefusesABadCeiling(t *testing.T) {
	const ng = 25
	for want, spoil := range map[string]func(c map[Quantity][]float64){
		"after 6 nodes, where it needs 7":   func(c map[Quantity][]float64) { c[GammaMelt][6] = math.NaN() },
		"after 9 nodes, where it needs 10":  func(c map[Quantity][]float64) { c[GammaMelt][4*ng+9] = math.NaN() },
		"after 24 nodes, where it needs 25": func(c map[Quantity][]float64) { c[GammaMelt][36*ng+24] = math.NaN() },
		"gamma_melt is NaN at kappa 0,":     func(c map[Quantity][]float64) { c[GammaMelt][0] = math.NaN() },
		"u_th is 1 at kappa 0, gamma 1, wh": func(c map[Quantity][]float64) { c[UTh][8] = 1 },
		"u_th is NaN at kappa 0, gamma 0.7": func(c map[Quantity][]float64) { c[UTh][6] = math.NaN() },
	} {
		info, c := underStair(stairGrid(t), Quantities(), toy, stair)
		spoil(c)
		if _, err := NewTable(info, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

// Otherwise one quantity would be known where another is not.
func TestEverySplineOfAFileHasTheSameCeiling(t *testing.T) {
	good := flatBytes(t, stairTable(t, []Quantity{SEx, GammaMelt}, toy), FlatOptions{})
	var entry flatEntry
	if _, err := binary.Decode(good[flatHeaderSize:], binary.LittleEndian, &entry); err != nil {
		t.Fatal(err)
	}
	for k := range 46 * 28 {
		data, changed := slices.Clone(good), math.NaN()
		if math.IsNaN(floatAt(data[entry.Spline:], k)) {
			changed = 1
		}
		binary.LittleEndian.PutUint64(data[int(entry.Spline)+8*k:], math.Float64bits(changed))
		if _, err := Decode(fixChecksum(data)); err == nil || !strings.Contains(err.Error(), "a coefficient of a spline is") {
			t.Fatalf("coefficient %d as %v gives error %v", k, changed, err)
		}
	}
}
