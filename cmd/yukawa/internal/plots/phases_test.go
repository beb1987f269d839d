package plots

import (
	"math"
	"slices"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var referenceModel = must(gen.ModelNamed(gen.Reference))

// paths returns the points of each path whose style matches a pattern, without those of the legend.
func (d drawing) paths(style string) (paths [][]point) {
	for _, path := range d.find(`d="([^"]{100,})" style="` + style + `"`) {
		var points []point
		for v := numbers(path[1]); len(v) > 1; v = v[2:] {
			points = d.add(points, v[0], v[1])
		}
		paths = append(paths, points)
	}
	return paths
}

// wantBoundaries checks the solid lines of a picture of κ 0–10 and Γ 1–10⁸ against the model's phases.
func (d drawing) wantBoundaries() {
	d.Helper()
	lines := d.paths(`fill:none;stroke:#000000;stroke-width:1\.2`)
	if len(lines) != 2 {
		d.Fatalf("there are %d boundaries", len(lines))
	}
	for _, p := range slices.Concat(lines...) {
		kappa, gamma := 10*p.x, math.Pow(1e8, p.y)
		left := referenceModel.Phase(max(kappa-0.002, 0), gamma/1.03)
		if right := referenceModel.Phase(min(kappa+0.002, 10), gamma*1.03); left >= right {
			d.Fatalf("a boundary passes through (%v, %v), between %v and %v", kappa, gamma, left, right)
		}
	}
	if first, last := lines[1][0], lines[1][len(lines[1])-1]; !(first.y >= 0.999 && math.Abs(10*last.x-4.46) <= 0.01) {
		d.Errorf("the boundary between the crystals runs from %v to %v, and not from the top to the triple point", first, last)
	}
}

func TestThePhaseDiagramHasTheModelsBoundaries(t *testing.T) {
	d := draw(t, Phases, Request{Table: must(assets.Reference()), Gamma: span(1, 1e8)})
	d.wantBoundaries()
	// The fluid is painted last, over bcc, over fcc.
	for phase, colour := range map[interp.Phase]string{interp.Fluid: "B2DDF5", interp.BCC: "F3D38C"} {
		for _, p := range d.paths(`fill:#` + colour)[0][2:] {
			if kappa, gamma := min(max(10*p.x, 0), 10), math.Pow(1e8, p.y); !(p.y >= 0.999) &&
				(referenceModel.Phase(max(kappa-0.002, 0), gamma/1.03) > phase || referenceModel.Phase(min(kappa+0.002, 10), gamma*1.03) <= phase) {
				t.Fatalf("the colour of %v ends at (%v, %v)", phase, kappa, gamma)
			}
		}
	}
	triple := numbers(d.find(`d="M([^A"]*)A3,`)[0][1])
	if p := d.add(nil, triple[0]-3, triple[1])[0]; !(math.Abs(10*p.x-4.46) <= 0.01 && math.Abs(math.Pow(1e8, p.y)/7183-1) <= 0.01) {
		t.Errorf("the triple point is drawn at %v", p)
	}
}

func TestAMapHasTheBoundariesAndTheJump(t *testing.T) {
	melting := must(gen.Melting(2, gen.FreeEnergy))
	r := Request{Table: must(assets.Reference()), Quantity: interp.UTh, Gamma: span(1, 1e8), Values: span(0, 4),
		Data: Data{Kappas: []float64{2, 2, 7}, Gammas: []float64{melting / 1.03, melting * 1.03, 1e4}}}
	for i, kappa := range r.Data.Kappas {
		r.Data.Values = append(r.Data.Values, must(referenceModel.Solve(kappa, r.Data.Gammas[i])).UTh)
	}
	d := draw(t, Map, r)
	d.wantBoundaries()
	d.wantColoursOfDots(3)
}

func TestACurveBreaksAtEachBoundary(t *testing.T) {
	tab := must(assets.Reference())
	d := draw(t, Curves, Request{Table: tab, Quantity: interp.SEx, Kappas: []float64{2}, Gamma: span(1, 1e4), Values: span(-10, 0)})
	pieces := d.paths(`fill:none;stroke:#` + blue + `;stroke-width:1\.5`)
	if len(pieces) != 3 {
		t.Fatalf("the curve has %d pieces", len(pieces))
	}
	for i, points := range pieces {
		phase := interp.Phase(i)
		own, _ := tab.PhaseRange(phase, 2)
		if from, to := points[0].x, points[len(points)-1].x; !(math.Abs(from-max(math.Log10(own.Min)/4, 0))+math.Abs(to-min(math.Log10(own.Max)/4, 1)) <= 2e-4) {
			t.Errorf("the curve of %v runs from %v to %v, but its gamma is %v", phase, from, to, own)
		}
		for _, p := range points {
			if want := 1 + must(must(referenceModel.OfPhase(phase)).Solve(2, math.Pow(1e4, p.x))).SEx/10; !(math.Abs(p.y-want) <= 5e-4) {
				t.Fatalf("the curve of %v passes through %v, want y = %v", phase, p, want)
			}
		}
	}
}

// Each phase's cv_ex is made wrong by a factor of its own. The points are closer to the boundaries than a cell is wide.
func TestAnErrorMapKeepsThePhasesApart(t *testing.T) {
	good := must(gen.Generate(t.Context(), gen.Options{Model: gen.Reference, Kappa: span(3.8, 4.2), Gamma: span(3000, 6000), Tolerance: 1e-3}))
	faults, diagram := []float64{0.013, 0.13, 1.3}, good.Diagram()
	for _, b := range diagram.Branches {
		for _, patch := range b.Patches {
			for node := range patch.Columns[interp.CvEx] {
				patch.Columns[interp.CvEx][node] *= 1 + faults[b.Phase]
			}
		}
	}
	bcc, _ := good.PhaseRange(interp.BCC, 4)
	r := Request{Table: must(interp.NewPhaseTable(good.Info(), diagram)), Quantity: interp.CvEx, Kappa: span(3.9, 4.1), Gamma: span(3500, 5000), Values: span(1e-4, 10),
		Data: Data{Kappas: []float64{4, 4, 4}, Gammas: []float64{bcc.Min / 1.005, bcc.Min * 1.005, bcc.Max * 1.005}, Values: faults}}
	r.Solvers = func() (gen.Solvers, error) { return gen.SolversOf(t.Context(), r.Table, nil) }
	draw(t, Error, r).wantColoursOfDots(3)
}

func TestDeviationsFromACrystalHaveItsShape(t *testing.T) {
	r := Request{Table: must(assets.Reference()), Quantity: interp.UEx, Kappas: []float64{2}, Values: span(-20, 20), Data: Data{Kappas: []float64{2, 2}, Gammas: []float64{100, 900}}}
	for _, gamma := range r.Data.Gammas {
		r.Data.Values = append(r.Data.Values, must(referenceModel.Solve(2, gamma)).UEx/1.1)
	}
	d := draw(t, Deviation, r)
	d.wantDots(blue, point{0.03 / 1.06, 0.75})
	if squares := d.find(`d="M[^"A]*Z" style="fill:#` + blue); len(squares) != 2 {
		t.Errorf("there are %d squares, want one for bcc and one in the legend", len(squares))
	}
}
