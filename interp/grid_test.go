package interp

import (
	"math"
	"strings"
	"testing"
)

func TestNewGridWidensToNodes(t *testing.T) {
	for _, test := range []struct{ kappa, gamma, wantKappa, wantGamma Range }{
		{Range{0, 10}, Range{1e-3, 3.3e7}, Range{0, 10}, Range{0x1p-10, 0x1p25}},
		{Range{0.3, 1.11}, Range{10, 1000}, Range{0.3, 1.2}, Range{10, 1024}},
		{Range{2, 2.01}, Range{100, 101}, Range{1.5, 2.1}, Range{60, 104}},
		{Range{0.1, 0.2}, Range{1, 2}, Range{0, 0.6}, Range{1, 2}},
	} {
		g := mustGrid(t, test.kappa, test.gamma, 10, 8)
		if g.Kappa != test.wantKappa || g.Gamma != test.wantGamma {
			t.Errorf("covering %v × %v gave %v × %v, want %v × %v", test.kappa, test.gamma, g.Kappa, g.Gamma, test.wantKappa, test.wantGamma)
		}
	}
}

func TestNewGridCoversAndIsStable(t *testing.T) {
	r := newRand()
	for range 2000 {
		kappa, gamma := Range{Min: 20 * r.Float64()}, Range{Min: math.Exp(40*r.Float64() - 10)}
		kappa.Max, gamma.Max = kappa.Min+r.Float64(), gamma.Min*(1+9*r.Float64())
		g := mustGrid(t, kappa, gamma, 1+r.IntN(200), 1<<r.IntN(7))
		if !(g.Kappa.Min <= kappa.Min && g.Kappa.Max >= kappa.Max && g.Gamma.Min <= gamma.Min && g.Gamma.Max >= gamma.Max) {
			t.Fatalf("%+v does not cover %v × %v", g, kappa, gamma)
		}
		if err := g.check(); err != nil {
			t.Fatal(err)
		}
		kappas, gammas := g.Nodes()
		nk, ng := g.Size()
		if (Range{kappas[0], kappas[nk-1]}) != g.Kappa || (Range{gammas[0], gammas[ng-1]}) != g.Gamma {
			t.Fatalf("the nodes of %+v do not end on its edges", g)
		}
	}
}

func TestNewGridRefuses(t *testing.T) {
	ok := Range{1, 2}
	for _, test := range []struct {
		kappa, gamma        Range
		perKappa, perOctave int
		want                string
	}{
		{Range{2, 1}, ok, 5, 4, "kappa range"},
		{Range{-1, 1}, ok, 5, 4, "kappa range"},
		{Range{0, math.NaN()}, ok, 5, 4, "kappa range"},
		{ok, Range{0, 1}, 5, 4, "gamma range"},
		{ok, Range{1, 1}, 5, 4, "gamma range"},
		{ok, Range{1, math.Inf(1)}, 5, 4, "gamma range"},
		{ok, ok, 0, 4, "per unit of kappa"},
		{ok, ok, 5, 6, "power of two"},
		{Range{0, 20}, Range{1, 1e9}, 1000, 1024, "over the limit"},
	} {
		if _, err := NewGrid(test.kappa, test.gamma, test.perKappa, test.perOctave); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got error %v", test, err)
		}
	}
}
