package interp

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"
)

func mustGrid(t testing.TB, kappa, gamma Range, perKappa, perOctave int) Grid {
	t.Helper()
	g, err := NewGrid(kappa, gamma, perKappa, perOctave)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// sample returns the arguments of NewTable for the functions f.
func sample(g Grid, qs []Quantity, f func(q Quantity, kappa, gamma float64) float64) (Info, map[Quantity][]float64) {
	info := Info{Model: "test", Grid: g, Errors: map[Quantity]float64{}}
	columns := map[Quantity][]float64{}
	kappas, gammas := g.Nodes()
	for _, q := range qs {
		info.Errors[q] = 0
		if q.Formula() != "" {
			continue
		}
		for _, kappa := range kappas {
			for _, gamma := range gammas {
				columns[q] = append(columns[q], f(q, kappa, gamma))
			}
		}
	}
	return info, columns
}

func mustTable(t testing.TB, g Grid, qs []Quantity, f func(q Quantity, kappa, gamma float64) float64) *Table {
	t.Helper()
	tab, err := NewTable(sample(g, qs, f))
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

func mustSurface(t testing.TB, tab *Table, q Quantity) *Surface {
	t.Helper()
	s, err := tab.Surface(q)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustBundle(t testing.TB, tab *Table, qs ...Quantity) *Bundle {
	t.Helper()
	b, err := tab.Bundle(qs...)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// toy is a made-up model with the true mean field, different in every quantity.
func toy(q Quantity, kappa, gamma float64) float64 {
	v := (2 + math.Sin(kappa+float64(q))) * math.Sqrt(gamma)
	if q == SEx {
		return -v / 8
	}
	if limit := quantities[q].weighting.limit; limit != 0 {
		v += limit * gamma / (kappa * kappa)
	}
	return v
}

var toyCache struct {
	once   sync.Once
	tables []*Table
}

// toyTables returns a table that starts at κ = 0, one whose edges are not round in
// binary, and the smallest possible.
func toyTables(t testing.TB) []*Table {
	t.Helper()
	toyCache.once.Do(func() {
		for _, g := range []Grid{
			mustGrid(t, Range{0, 2}, Range{0.25, 16}, 5, 4),
			mustGrid(t, Range{0.7, 1.9}, Range{11, 45}, 15, 8),
			mustGrid(t, Range{7, 8}, Range{100, 101}, 1, 2),
		} {
			toyCache.tables = append(toyCache.tables, mustTable(t, g, Quantities(), toy))
		}
	})
	return toyCache.tables
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomState(r *rand.Rand, g Grid) (kappa, gamma float64) {
	return g.Kappa.Min + r.Float64()*(g.Kappa.Max-g.Kappa.Min), g.Gamma.Min * math.Pow(g.Gamma.Max/g.Gamma.Min, r.Float64())
}

// near reports whether got is within tolerance·(|want| + floor) of want, or both
// are the same infinity, or both NaN.
func near(got, want, tolerance, floor float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= tolerance*(math.Abs(want)+floor)
}

func wantPanic(t *testing.T, name string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Errorf("%s did not panic", name)
		}
	}()
	f()
}
