package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// phaseShapes gives the shape of each phase's points.
var phaseShapes = [interp.NoPhase]figure.Shape{figure.Disc, figure.Square, figure.Triangle}

// hasBoundaries reports whether the table passes from one phase to another.
func (r Request) hasBoundaries() bool { return len(r.Table.Info().Phases) > 1 }

func (r Request) hasCrystal() bool {
	return slices.ContainsFunc(r.Table.Info().Phases, func(phase interp.Phase) bool { return phase != interp.Fluid })
}

// phaseEnd returns the Γ at which a phase gives way to the next, or NaN if it does not at that κ.
func (r Request) phaseEnd(phase interp.Phase, kappa float64) float64 {
	if gamma, ok := r.Table.PhaseRange(phase, kappa); ok && r.Table.Contains(kappa, math.Nextafter(gamma.Max, math.Inf(1))) {
		return gamma.Max
	}
	return math.NaN()
}

// sampleLine returns a line Γ(κ), which is NaN where there is none. It adds points where the line is steep, ends or leaves
// the picture, since the boundary between the crystals rises to infinity at one end, and ends in the triple point.
func sampleLine(name string, x, y figure.Axis, gammaAt func(kappa float64) float64) figure.Series {
	const maxLogStep, minKappaStep = 0.03, 1e-9
	shown := func(kappa float64) float64 {
		if gamma := gammaAt(kappa); gamma >= y.Min && gamma <= y.Max {
			return gamma
		}
		return math.NaN()
	}
	s := figure.Series{Name: name, X: []float64{x.Min}, Y: []float64{shown(x.Min)}}
	var extendTo func(kappa float64)
	extendTo = func(kappa float64) {
		from, before, gamma := s.X[len(s.X)-1], s.Y[len(s.Y)-1], shown(kappa)
		if kappa-from > minKappaStep && (math.IsNaN(before) != math.IsNaN(gamma) || math.Abs(math.Log(gamma/before)) > maxLogStep) {
			extendTo((from + kappa) / 2)
			extendTo(kappa)
			return
		}
		s.X, s.Y = append(s.X, kappa), append(s.Y, gamma)
	}
	for _, kappa := range x.Steps(curvePoints)[1:] {
		extendTo(kappa)
	}
	return s
}

// lines returns the melting line, any boundary between the crystals, and the top of the weak regime.
func (r Request) lines(x, y figure.Axis) (melting, crystals, weak figure.Series) {
	melting = sampleLine("melting", x, y, r.melting)
	if r.hasBoundaries() {
		melting.Name = "phase boundaries"
		crystals = sampleLine("", x, y, func(kappa float64) float64 { return r.phaseEnd(interp.BCC, kappa) })
	}
	weak = sampleLine("top of the weak regime", x, y, func(kappa float64) float64 {
		if gamma := 0.05 * r.melting(kappa); r.Table.Contains(kappa, gamma) {
			return gamma
		}
		return math.NaN()
	})
	return melting, crystals, dashed(weak)
}

// phaseName names the phase of a state, or returns "" outside the table.
func (r Request) phaseName(kappa, gamma float64) string {
	if phase := r.Table.Phase(kappa, gamma); phase != interp.NoPhase {
		return phase.String()
	}
	return ""
}

// Phases draws the phase diagram.
func Phases(r Request) (figure.Figure, error) {
	info := r.Table.Info()
	if len(info.Phases) == 1 {
		return figure.Figure{}, fmt.Errorf("this table holds only the %v phase, so it has no boundaries to draw; use the whole table", info.Phases[0])
	}
	if !r.hasBoundaries() {
		return figure.Figure{}, fmt.Errorf("this %s table has no phase boundaries to draw; use --model %s", info.Model, gen.Reference)
	}
	span := info.Grid.Gamma
	x := axis(kappaLabel+" = a/λ", cmp.Or(r.Kappa, info.Grid.Kappa), false)
	// By default, from the weak regime to well into the crystal.
	span = interp.Range{Min: max(span.Min, r.melting(x.Min)/100), Max: min(span.Max, max(10*r.melting(x.Max), 1000*r.melting(x.Min)))}
	if span.Min >= span.Max {
		span = info.Grid.Gamma
	}
	y := axis(gammaLabel+" = Q²/(a·kT)", cmp.Or(r.Gamma, r.widenedToData(span)), true)
	melting, crystals, weak := r.lines(x, y)
	d := figure.Diagram{
		Title: "Phase diagram of the Yukawa system", X: x, Y: y, Lines: []figure.Series{melting, crystals, weak}, Region: r.phaseName,
		Points: figure.Series{Name: r.Data.Name, X: r.Data.Kappas, Y: r.Data.Gammas},
	}
	for _, phase := range info.Phases {
		d.Layers = append(d.Layers, sampleLine("", x, y, func(kappa float64) float64 { return min(max(r.phaseTop(phase, kappa), y.Min), y.Max) }))
		d.Layers[len(d.Layers)-1].Colour = [interp.NoPhase]int{6, 2, 3}[phase] // sky blue, orange and green
	}
	for i, kappa := range crystals.X {
		if gamma := crystals.Y[i]; i+1 < len(crystals.X) && math.IsNaN(crystals.Y[i+1]) && gamma < (1+1e-4)*r.melting(kappa) {
			d.Notes = append(d.Notes, figure.Note{X: kappa, Y: gamma, Text: fmt.Sprintf("triple point\nκ = %.2f, Γ = %.0f", kappa, 100*math.Round(gamma/100))})
			break
		}
	}
	return d.Figure(), nil
}

// phaseTop returns the greatest Γ of a phase and of the phases at lower Γ, or 0 if they have no states at κ.
func (r Request) phaseTop(last interp.Phase, kappa float64) (top float64) {
	for phase := range last + 1 {
		if gamma, ok := r.Table.PhaseRange(phase, kappa); ok {
			top = gamma.Max
		}
	}
	return top
}

// piecesByPhase returns f along an axis that measures Γ in the given unit, as one curve for each phase, which
// runs to the very ends of that phase. It adds a mark where each phase but the first begins.
func (r Request) piecesByPhase(kappa float64, along figure.Axis, unit float64, f func(gamma float64) float64, marks *[interp.NoPhase]figure.Series) (pieces []figure.Series) {
	steps := along.Steps(curvePoints)
	for _, phase := range r.Table.Info().Phases {
		gamma, ok := r.Table.PhaseRange(phase, kappa)
		from, to := max(gamma.Min/unit, along.Min), min(gamma.Max/unit, along.Max)
		if !ok || from >= to {
			continue
		}
		between := slices.DeleteFunc(slices.Clone(steps), func(x float64) bool { return x <= from || x >= to })
		s := figure.Series{X: slices.Concat([]float64{from}, between, []float64{to})}
		for _, x := range s.X {
			s.Y = append(s.Y, f(min(max(x*unit, gamma.Min), gamma.Max)))
		}
		if m := &marks[phase]; pieces != nil {
			*m = figure.Series{Name: phase.String() + " begins", X: append(m.X, from), Y: append(m.Y, s.Y[0]), IsCurveMarks: true, Shape: phaseShapes[phase]}
		}
		pieces = append(pieces, s)
	}
	return pieces
}

// curvesOfPhases is curvesByKappa's curves for a table with phases. Each ends at most at maxRatio times the melting Γ.
func (r Request) curvesOfPhases(surface *interp.Surface, sign float64, along figure.Axis, unit func(kappa float64) float64, maxRatio float64) (series []figure.Series) {
	var marks [interp.NoPhase]figure.Series
	for i, kappa := range r.Kappas {
		own := along
		if end := maxRatio * r.melting(kappa) / unit(kappa); end > own.Min {
			own.Max = min(own.Max, end)
		}
		for k, s := range r.piecesByPhase(kappa, own, unit(kappa), func(gamma float64) float64 { return sign * surface.At(kappa, gamma) }, &marks) {
			if s.Colour = i + 1; k == 0 {
				s.Name = kappaName(kappa)
			}
			series = append(series, s)
		}
	}
	return append(series, marks[:]...)
}
