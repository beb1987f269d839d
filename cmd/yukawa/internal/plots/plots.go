// Package plots says what each kind of plot shows.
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

// Request is what to draw. Where a range is zero, the plot chooses its own.
type Request struct {
	Table                *interp.Table
	Others               []*interp.Table             // to show beside it, in a Deviation
	Solvers              func() (gen.Solvers, error) // of its model, for an Error
	Quantity             interp.Quantity
	Kappas               []float64 // of the curves
	Kappa, Gamma, Values interp.Range
	Data                 Data
}

// Data is the user's points. Values is nil if the file has no such column.
type Data struct {
	Name                   string
	Kappas, Gammas, Values []float64
}

const (
	kappaLabel        = "screening κ"
	gammaLabel        = "coupling Γ"
	meltingRatioLabel = "Γ / Γ at melting"
	// curvePoints is enough for any curve to look smooth.
	curvePoints = 400
	// defaultMinGamma is where an axis of Γ begins. Below it quantities vanish as powers of Γ, and would use up the scale.
	defaultMinGamma = 0.1
)

func axis(label string, r interp.Range, isLog bool) figure.Axis {
	return figure.Axis{Label: label, Min: r.Min, Max: r.Max, IsLog: isLog}
}

func withUnit(name string, q interp.Quantity) string {
	if q.Unit() == "1" {
		return name
	}
	return fmt.Sprintf("%s  [%s]", name, q.Unit())
}

// curve returns f at even steps along an axis.
func curve(name string, along figure.Axis, f func(x float64) float64) figure.Series {
	s := figure.Series{Name: name, X: along.Steps(curvePoints)}
	for _, x := range s.X {
		s.Y = append(s.Y, f(x))
	}
	return s
}

func dashed(s figure.Series) figure.Series {
	s.IsDashed = true
	return s
}

// withModelName adds the model to a title, unless it is the default, and the phase of a single-phase table.
func (r Request) withModelName(title string) string {
	if name := nameOf(r.Table); name != gen.Variational {
		return name + ": " + title
	}
	return title
}

func nameOf(tab *interp.Table) string {
	info := tab.Info()
	if len(info.Phases) == 1 {
		return fmt.Sprintf("%s (%v)", info.Model, info.Phases[0])
	}
	return info.Model
}

// meaning describes the quantity.
func (r Request) meaning() string {
	if r.Quantity == interp.UTh && r.hasCrystal() {
		return "u_ex minus the Madelung energy of the phase"
	}
	return r.Quantity.Meaning()
}

// melting returns Γ at melting, or NaN if the table has no state at κ.
func (r Request) melting(kappa float64) float64 {
	_, gamma := r.Table.Clamp(kappa, 0)
	return r.Table.At(kappa, gamma).GammaMelt
}

// newMap returns a map of the states asked for, with the lines between the regimes and between any phases.
func (r Request) newMap(title, label string) figure.Map {
	g := r.Table.Info().Grid
	x, y := axis(kappaLabel, cmp.Or(r.Kappa, g.Kappa), false), axis(gammaLabel, cmp.Or(r.Gamma, g.Gamma), true)
	melting, crystals, weak := r.lines(x, y)
	m := figure.Map{
		Title: r.withModelName(title), X: x, Y: y, Value: axis(label, r.Values, false), Lines: []figure.Series{melting, crystals, weak},
		Points: figure.Series{Name: r.Data.Name, X: r.Data.Kappas, Y: r.Data.Gammas}, PointValues: r.Data.Values,
	}
	if r.hasBoundaries() {
		m.Region = r.phaseName
	}
	return m
}

// widenedToData returns a range of Γ, widened to the user's points that are within the table's.
func (r Request) widenedToData(span interp.Range) interp.Range {
	covered := r.Table.Info().Grid.Gamma
	for _, gamma := range r.Data.Gammas {
		if covered.Contains(gamma) {
			span = interp.Range{Min: min(span.Min, gamma), Max: max(span.Max, gamma)}
		}
	}
	return span
}

// Map shows a quantity over κ and Γ.
func Map(r Request) (figure.Figure, error) {
	surface, err := r.Table.Surface(r.Quantity)
	if err != nil {
		return figure.Figure{}, err
	}
	if covered := r.Table.Info().Grid.Gamma; covered.Contains(defaultMinGamma) && covered.Contains(100*defaultMinGamma) {
		r.Gamma = cmp.Or(r.Gamma, interp.Range{Min: defaultMinGamma, Max: covered.Max})
	}
	m := r.newMap(r.meaning(), withUnit(r.Quantity.String(), r.Quantity))
	m.Columns, m.Rows, m.Row = 1200, 900, func(dst, kappas, gammas []float64) { surface.Batch(dst, kappas, gammas) }
	return m.Figure()
}

// curvesByKappa returns a curve for each κ, and the user's points in the colours of their curves.
// The axis measures Γ in the given unit. With a crystal, a curve ends at maxRatio times its melting Γ.
func (r Request) curvesByKappa(sign float64, along figure.Axis, unit func(kappa float64) float64, maxRatio float64) (curves, points []figure.Series, _ error) {
	surface, err := r.Table.Surface(r.Quantity)
	if err != nil {
		return nil, nil, err
	}
	for i, kappa := range r.Kappas {
		s := curve(kappaName(kappa), along, func(x float64) float64 { return sign * surface.At(kappa, x*unit(kappa)) })
		if slices.Contains(s.Y, sign*math.Inf(1)) {
			return nil, nil, fmt.Errorf("%v is infinite at kappa %g; use a _corr quantity there", r.Quantity, kappa)
		}
		s.Colour = i + 1
		curves = append(curves, s)
	}
	if r.hasCrystal() {
		curves = r.curvesOfPhases(surface, sign, along, unit, maxRatio)
	}
	points = r.points(func(i int) (x, y float64) { return r.Data.Gammas[i] / unit(r.Data.Kappas[i]), sign * r.Data.Values[i] })
	if i := slices.IndexFunc(points, func(s figure.Series) bool { return s.X != nil }); i >= 0 {
		points[i].Name = r.Data.Name
	}
	return curves, points, nil
}

func kappaName(kappa float64) string { return fmt.Sprintf("κ = %.6g", kappa) }

// points returns the user's points as a series for each of r.Kappas, in its colour, and one for the rest.
func (r Request) points(place func(i int) (x, y float64)) []figure.Series {
	var series []figure.Series
	for i := range r.Kappas {
		series = append(series, figure.Series{Colour: i + 1, IsPoints: true})
	}
	series = append(series, figure.Series{Name: "other κ", IsPoints: true})
	for i, kappa := range r.Data.Kappas {
		k := slices.IndexFunc(r.Kappas, func(k float64) bool { return math.Abs(k-kappa) < 1e-6*(1+k) })
		s := &series[(k+len(series))%len(series)]
		x, y := place(i)
		s.X, s.Y = append(s.X, x), append(s.Y, y)
	}
	return series
}

// Curves shows a quantity along Γ, for several κ.
func Curves(r Request) (figure.Figure, error) {
	// By default a curve ends at some multiple of its melting Γ, so as not to stretch the axis.
	covered, maxRatio := r.Table.Info().Grid.Gamma, 2.0
	if r.hasCrystal() {
		maxRatio = 30
	}
	// From weak coupling to past melting, or all of a table that lies elsewhere.
	span := interp.Range{Min: max(covered.Min, defaultMinGamma), Max: min(covered.Max, maxRatio*r.melting(slices.Max(r.Kappas)))}
	if !(span.Min < span.Max) {
		span = covered
	}
	x := axis(gammaLabel, cmp.Or(r.Gamma, r.widenedToData(span)), true)
	if r.Gamma != (interp.Range{}) || r.hasCrystal() && r.Data.Gammas != nil {
		maxRatio = math.Inf(1)
	}
	curves, points, err := r.curvesByKappa(1, x, func(float64) float64 { return 1 }, maxRatio)
	if err != nil {
		return figure.Figure{}, err
	}
	title := r.meaning()
	if !r.hasCrystal() {
		curves, title = r.dashedPastMelting(curves, maxRatio), title+"; dashed past melting"
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, s := range curves {
		for _, v := range s.Y {
			if !math.IsNaN(v) { // as past the table's greatest Γ at this κ
				least, most = min(least, v), max(most, v)
			}
		}
	}
	if r.Values != (interp.Range{}) {
		least, most = r.Values.Min, r.Values.Max
	}
	y := axis(withUnit(r.Quantity.String(), r.Quantity), r.Values, least > 0 && most > 50*least)
	return figure.Chart(r.withModelName(title), x, y, append(curves, points...))
}

// dashedPastMelting splits the fluid's curve for each κ at melting, and ends it at maxRatio times that Γ.
func (r Request) dashedPastMelting(curves []figure.Series, maxRatio float64) []figure.Series {
	for i, kappa := range r.Kappas {
		s := curves[i]
		meltingIndex, _ := slices.BinarySearch(s.X, r.melting(kappa))
		endIndex, _ := slices.BinarySearch(s.X, maxRatio*r.melting(kappa))
		curves[i].X, curves[i].Y = s.X[:meltingIndex], s.Y[:meltingIndex]
		if meltingIndex > 0 {
			s.Name = ""
		} else {
			endIndex = curvePoints
		}
		from := max(meltingIndex-1, 0)
		if s.X, s.Y = s.X[from:endIndex], s.Y[from:endIndex]; len(s.X) > 1 {
			curves = append(curves, dashed(s))
		}
	}
	return curves
}

// againstMelting shows a quantity along Γ/Γ_melt, beside the fluid's scaling law factor·(Γ/Γ_melt)^power.
func (r Request) againstMelting(title, label string, sign float64, law string, factor, power float64) (figure.Figure, error) {
	x := figure.Axis{Label: meltingRatioLabel, Min: 0, Max: 1}
	for i, gamma := range r.Data.Gammas {
		if ratio := gamma / r.melting(r.Data.Kappas[i]); ratio > x.Max && ratio < 2 {
			x.Max = ratio
		}
	}
	fluid := x
	if r.hasCrystal() {
		fluid.Max, x.Max = 1, 2
	}
	curves, points, err := r.curvesByKappa(sign, x, r.melting, math.Inf(1))
	if err != nil {
		return figure.Figure{}, err
	}
	curves = append(curves, dashed(curve(law, fluid, func(x float64) float64 { return factor * math.Pow(x, power) })))
	return figure.Chart(r.withModelName(title), x, axis(withUnit(label, r.Quantity), r.Values, false), append(curves, points...))
}

// Thermal compares the thermal energy with the scaling of Rosenfeld and Tarazona, the paper's Eq. (15).
func Thermal(r Request) (figure.Figure, error) {
	return r.againstMelting("thermal energy, and the Rosenfeld-Tarazona scaling", "u_th", 1, "3.1·(Γ/Γm)^0.4", 3.1, 0.4)
}

// Entropy compares an excess entropy with its quasi-universal scaling.
func Entropy(r Request) (figure.Figure, error) {
	return r.againstMelting(r.Quantity.Meaning()+", and its scaling", "−"+r.Quantity.String(), -1, "4·√(Γ/Γm)", 4, 0.5)
}

// Melting compares the melting lines. As in the paper, they are divided by e^κ, or they
// would lie too close to tell apart.
func Melting(r Request) (figure.Figure, error) {
	x := axis(kappaLabel, cmp.Or(r.Kappa, interp.Range{Min: 0, Max: 10}), false)
	var series []figure.Series
	for i, criterion := range []gen.Criterion{gen.Best, gen.Packing, gen.Entropy, gen.Vaulina, gen.FreeEnergy} {
		s := curve(string(criterion), x, func(kappa float64) float64 {
			gamma, err := gen.Melting(kappa, criterion)
			if err != nil || criterion == gen.Vaulina && kappa > 5 {
				return math.NaN()
			}
			return gamma * math.Exp(-kappa)
		})
		s.Colour, s.IsDashed = i+1, criterion == gen.Packing || criterion == gen.Entropy
		series = append(series, s)
	}
	points := figure.Series{Name: r.Data.Name, X: r.Data.Kappas, IsPoints: true}
	for i, kappa := range r.Data.Kappas {
		points.Y = append(points.Y, r.Data.Gammas[i]*math.Exp(-kappa))
	}
	return figure.Chart("melting lines, by criterion", x, axis("Γ at melting × exp(−κ)", r.Values, r.Values.Min > 0 || r.Values.Max == 0), append(series, points))
}

// Structure shows g(r), with the user's points, above S(k).
func Structure(s *gen.Structure, distances, wavenumbers interp.Range, points figure.Series) (figure.Figure, error) {
	r, k := axis("distance r / a", distances, false), axis("wavenumber k·a", wavenumbers, false)
	points.IsPoints, points.Colour = true, 2
	g, factor := curve(gen.MHNC, r, s.PairDistribution), curve(gen.MHNC, k, s.StructureFactor)
	g.Colour, factor.Colour = 1, 1
	title := fmt.Sprintf("structure of the fluid at %s, Γ = %.6g", kappaName(s.State().Kappa), s.State().Gamma)
	upper, err := figure.Chart(title, r, figure.Axis{Label: "g(r)"}, []figure.Series{points, g})
	if err != nil {
		return figure.Figure{}, err
	}
	lower, err := figure.Chart("", k, figure.Axis{Label: "S(k)"}, []figure.Series{factor})
	return figure.Stack(upper, lower), err
}
