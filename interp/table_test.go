package interp

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestBicubicsAreReproduced(t *testing.T) {
	f := func(k, g float64) (v, dKappa, dGamma float64) {
		a, da := 9+2*k-k*k+k*k*k/2, 2-2*k+1.5*k*k
		b, db := 3-g+2*g*g+g*g*g/4, -1+4*g+0.75*g*g
		return a*b + k*g, da*b + g, a*db + k
	}
	for _, g := range []Grid{mustGrid(t, Range{0, 3}, Range{0.3, 40}, 5, 4), mustGrid(t, Range{1, 7}, Range{1, 64}, 1, 1)} {
		s := mustSurface(t, mustTable(t, g, []Quantity{GammaMelt}, func(_ Quantity, k, g float64) float64 {
			v, _, _ := f(k, g)
			return v
		}), GammaMelt)
		kappas, gammas := randomStates(g, 1000)
		for i, kappa := range kappas {
			v, dKappa, dGamma := s.Grad(kappa, gammas[i])
			want, wantKappa, wantGamma := f(kappa, gammas[i])
			if !near(v, want, 1e-10, 0) || !near(dKappa, wantKappa, 1e-9, want) || !near(dGamma, wantGamma, 1e-9, want) {
				t.Fatalf("at (%v, %v): got %v, %v, %v, want %v, %v, %v", kappa, gammas[i], v, dKappa, dGamma, want, wantKappa, wantGamma)
			}
		}
	}
}

func TestGradIsTheDerivativeOfAt(t *testing.T) {
	tab := toyTables(t)[0]
	kappas, gammas := randomStates(Grid{Kappa: Range{0.01, 1.99}, Gamma: Range{0.26, 15}}, 200)
	for _, q := range Quantities() {
		s := mustSurface(t, tab, q)
		for i, k := range kappas {
			g, h := gammas[i], 1e-6
			v, dKappa, dGamma := s.Grad(k, g)
			wantKappa := (s.At(k*(1+h), g) - s.At(k*(1-h), g)) / (2 * h)
			wantGamma := (s.At(k, g*(1+h)) - s.At(k, g*(1-h))) / (2 * h)
			if math.IsNaN(wantKappa+wantGamma) || !near(k*dKappa, wantKappa, 1e-8, math.Abs(v)) || !near(g*dGamma, wantGamma, 1e-8, math.Abs(v)) {
				t.Fatalf("%v at (%v, %v): log gradient (%v, %v), want (%v, %v)", q, k, g, k*dKappa, g*dGamma, wantKappa, wantGamma)
			}
		}
	}
}

func TestGradIsContinuousAcrossCells(t *testing.T) {
	tab := toyTables(t)[1]
	s := mustSurface(t, tab, UEx)
	kappas, gammas := tab.info.Grid.Nodes()
	const below, above = 1 - 1e-13, 1 + 1e-13
	for _, k := range kappas[1 : len(kappas)-1] {
		for _, g := range gammas[1 : len(gammas)-1] {
			v0, k0, g0 := s.Grad(k*below, g*below)
			v1, k1, g1 := s.Grad(k*above, g*above)
			if math.IsNaN(v1+k1+g1) || !near(v0, v1, 1e-11, 0) || !near(k0, k1, 1e-11, v0) || !near(g0, g1, 1e-11, v0) {
				t.Fatalf("across (%v, %v): %v, %v, %v, then %v, %v, %v", k, g, v0, k0, g0, v1, k1, g1)
			}
		}
	}
}

func TestMeanFieldAtZeroKappa(t *testing.T) {
	tab := toyTables(t)[0]
	diverging := []Quantity{UEx, PEx, FEx, MuEx, DpdnEx, BulkEx, Z, SoundSpeed}
	for _, zero := range []float64{0, math.Copysign(0, -1)} {
		for _, q := range Quantities() {
			v, dKappa, dGamma := mustSurface(t, tab, q).Grad(zero, 3.3)
			ok := math.Abs(v+dKappa+dGamma) < 100
			if slices.Contains(diverging, q) {
				ok = math.IsInf(v, 1) && math.IsInf(dKappa, -1) && math.IsInf(dGamma, 1)
			}
			if !ok {
				t.Errorf("%v at kappa %v is %v with gradient (%v, %v)", q, zero, v, dKappa, dGamma)
			}
		}
		if st := tab.At(zero, 3.3); !near(st.EinsteinFrequency, 1/math.Sqrt(3), 1e-14, 0) || !near(st.AdiabaticIndex, 1, 1e-14, 0) {
			t.Errorf("at kappa %v: %+v", zero, st)
		}
	}
}

func TestDomainIsClosed(t *testing.T) {
	for _, tab := range toyTables(t) {
		g := tab.Info().Grid
		kappas, gammas := awkwardStates(g)
		for i, kappa := range kappas {
			gamma := gammas[i]
			inside := g.Kappa.Contains(kappa) && g.Gamma.Contains(gamma)
			st := tab.At(kappa, gamma)
			if tab.Contains(kappa, gamma) != inside || (st.Regime != Outside) != inside {
				t.Fatalf("(%v, %v) has regime %v in %+v", kappa, gamma, st.Regime, g)
			}
			for _, q := range Quantities() {
				if math.IsNaN(st.Value(q)) == inside {
					t.Fatalf("%v at (%v, %v) is %v in %+v", q, kappa, gamma, st.Value(q), g)
				}
			}
			k, c := tab.Clamp(kappa, gamma)
			if hasNaN := math.IsNaN(kappa) || math.IsNaN(gamma); tab.Contains(k, c) == hasNaN || inside && (k != kappa || c != gamma) {
				t.Fatalf("(%v, %v) clamps to (%v, %v) in %+v", kappa, gamma, k, c, g)
			}
		}
	}
}

func TestColumnsReturnsTheNodeValues(t *testing.T) {
	for _, tab := range toyTables(t) {
		_, given := sample(tab.info.Grid, Quantities(), toy)
		columns := tab.Columns()
		if len(columns) != len(given) {
			t.Fatalf("got %d columns, want %d", len(columns), len(given))
		}
		for q, values := range given {
			got := columns[q]
			for i, v := range values {
				if got[i] != roundMantissa(v) || !near(got[i], v, 1e-11, 0) {
					t.Fatalf("%v at node %d is %v, want %v", q, i, got[i], v)
				}
			}
		}
	}
}

func TestAbsentQuantity(t *testing.T) {
	tab := mustTable(t, toyTables(t)[1].info.Grid, []Quantity{PEx, Z, GammaMelt}, toy)
	if st := tab.At(1, 20); !math.IsNaN(st.UEx) || !math.IsNaN(st.EinsteinFrequency) || !near(st.Z, 1+toy(PEx, 1, 20), 1e-10, 0) || st.Regime == Outside {
		t.Errorf("got %+v", st)
	}
	_, surfaceErr := tab.Surface(UEx)
	_, bundleErr := tab.Bundle(PEx, UEx)
	for _, err := range []error{surfaceErr, bundleErr} {
		if err == nil || !strings.Contains(err.Error(), "no u_ex; it holds p_ex, z, gamma_melt") {
			t.Errorf("got error %v", err)
		}
	}
	if _, err := tab.Surface(99); err == nil {
		t.Error("quantity 99 has a surface")
	}
	for _, qs := range [][]Quantity{nil, {PEx, Z, PEx}} {
		if _, err := tab.Bundle(qs...); err == nil {
			t.Errorf("%v makes a bundle", qs)
		}
	}
}

func TestNewTableRefuses(t *testing.T) {
	type columns = map[Quantity][]float64
	for want, spoil := range map[string]func(*Info, columns){
		"must end on nodes":                 func(i *Info, _ columns) { i.Grid.Gamma.Max *= 0.99 },
		"needs gamma_melt":                  func(i *Info, _ columns) { delete(i.Errors, GammaMelt) },
		"both u_ex and einstein_frequency":  func(i *Info, _ columns) { delete(i.Errors, EinsteinFrequency) },
		"Quantity(99) is not a quantity":    func(i *Info, _ columns) { i.Errors[99] = 0 },
		"column z is not":                   func(_ *Info, c columns) { c[Z] = c[PEx] },
		"column eta has 3 values":           func(_ *Info, c columns) { c[Eta] = c[Eta][:3] },
		"cv_ex is NaN at kappa 0, gamma 1":  func(_ *Info, c columns) { c[CvEx][8] = math.NaN() },
		"u_th is +Inf at kappa 0, gamma 1":  func(_ *Info, c columns) { c[UTh][8] = math.Inf(1) },
		"u_ex is +Inf at kappa 2, gamma 16": func(_ *Info, c columns) { c[UEx][len(c[UEx])-1] = math.Inf(1) },
		"s_ex_empirical is NaN":             func(i *Info, c columns) { delete(i.Errors, Eta); delete(c, Eta) },
	} {
		info, c := sample(toyTables(t)[0].info.Grid, Quantities(), toy)
		spoil(&info, c)
		if _, err := NewTable(info, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestTableIsImmutable(t *testing.T) {
	info, columns := sample(toyTables(t)[0].info.Grid, Quantities(), toy)
	tab, err := NewTable(info, columns)
	if err != nil {
		t.Fatal(err)
	}
	before := tab.At(1, 2)
	clear(info.Errors)
	clear(columns[UEx])
	clear(tab.Info().Errors)
	if tab.At(1, 2) != before || len(tab.Quantities()) != numQuantities {
		t.Error("the table changed with the caller's maps")
	}
}

func TestConcurrentFirstUse(t *testing.T) {
	tab := mustTable(t, toyTables(t)[0].info.Grid, Quantities(), toy)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			s, err := tab.Surface(UEx)
			got := []float64{0}
			if err != nil || s.Batch(got, []float64{1}, []float64{2}) != 0 || math.IsNaN(got[0]) || !near(got[0], tab.At(1, 2).UEx, 1e-13, 0) {
				t.Errorf("got %v, %v", got, err)
			}
		})
	}
	group.Wait()
}
