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

// titled adds the model to a title, unless it is the default.
func (r Request) titled(title string) string {
	if model := r.Table.Info().Model; model != gen.Variational {
		return model + ": " + title
	}
	return title
}

func (r Request) melting(kappa float64) float64 {
	return r.Table.At(kappa, r.Table.Info().Grid.Gamma.Min).GammaMelt
}

// newMap returns a map of the states asked for, with the lines between the regimes.
func (r Request) newMap(title, label string) figure.Map {
	g := r.Table.Info().Grid
	x := axis(kappaLabel, cmp.Or(r.Kappa, g.Kappa), false)
	return figure.Map{
		Title: r.titled(title), X: x, Y: axis(gammaLabel, cmp.Or(r.Gamma, g.Gamma), true), Value: axis(label, r.Values, false),
		Lines: []figure.Series{
			curve("melting", x, r.melting),
			dashed(curve("top of the weak regime", x, func(kappa float64) float64 { return 0.05 * r.melting(kappa) })),
		},
		Points: figure.Series{Name: r.Data.Name, X: r.Data.Kappas, Y: r.Data.Gammas}, PointValues: r.Data.Values,
	}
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
	m := r.newMap(r.Quantity.Meaning(), withUnit(r.Quantity.String(), r.Quantity))
	m.Columns, m.Rows, m.Row = 1200, 900, func(dst, kappas, gammas []float64) { surface.Batch(dst, kappas, gammas) }
	return m.Figure()
}

// curvesByKappa returns a curve for each κ, and the user's points in the colours of their curves.
// The axis measures Γ in the given unit.
func (r Request) curvesByKappa(q interp.Quantity, sign float64, along figure.Axis, unit func(kappa float64) float64) ([]figure.Series, error) {
	surface, err := r.Table.Surface(q)
	if err != nil {
		return nil, err
	}
	var series []figure.Series
	for i, kappa := range r.Kappas {
		s := curve(kappaName(kappa), along, func(x float64) float64 { return sign * surface.At(kappa, x*unit(kappa)) })
		if slices.Contains(s.Y, math.Inf(1)) {
			return nil, fmt.Errorf("%v is infinite at kappa %g; use a _corr quantity there", q, kappa)
		}
		s.Colour = i + 1
		series = append(series, s)
	}
	points := r.points(func(i int) (x, y float64) { return r.Data.Gammas[i] / unit(r.Data.Kappas[i]), sign * r.Data.Values[i] })
	if i := slices.IndexFunc(points, func(s figure.Series) bool { return s.X != nil }); i >= 0 {
		points[i].Name = r.Data.Name
	}
	return append(series, points...), nil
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
	covered := r.Table.Info().Grid.Gamma
	// From weak coupling to past melting, or all of a table that lies elsewhere.
	span := interp.Range{Min: max(covered.Min, defaultMinGamma), Max: min(covered.Max, 2*r.melting(slices.Max(r.Kappas)))}
	if span.Min >= span.Max {
		span = covered
	}
	for _, gamma := range r.Data.Gammas {
		if covered.Contains(gamma) {
			span = interp.Range{Min: min(span.Min, gamma), Max: max(span.Max, gamma)}
		}
	}
	x := axis(gammaLabel, cmp.Or(r.Gamma, span), true)
	series, err := r.curvesByKappa(r.Quantity, 1, x, func(float64) float64 { return 1 })
	if err != nil {
		return figure.Figure{}, err
	}
	// Past melting, a curve continues the fluid branch. By default it ends at twice the melting Γ, to spare the scale.
	least, most := math.Inf(1), math.Inf(-1)
	for i, kappa := range r.Kappas {
		s := series[i]
		meltingIndex, _ := slices.BinarySearch(s.X, r.melting(kappa))
		endIndex, _ := slices.BinarySearch(s.X, 2*r.melting(kappa))
		if r.Gamma != (interp.Range{}) || meltingIndex == 0 {
			endIndex = curvePoints
		}
		for _, v := range s.Y[:endIndex] {
			if !math.IsNaN(v) { // as it is above a ceiling
				least, most = min(least, v), max(most, v)
			}
		}
		from := max(meltingIndex-1, 0)
		if meltingIndex > 0 {
			series[i].X, series[i].Y = s.X[:meltingIndex], s.Y[:meltingIndex]
			s.Name = ""
		} else {
			series[i].X = nil
		}
		if s.X, s.Y = s.X[from:endIndex], s.Y[from:endIndex]; len(s.X) > 1 {
			series = slices.Insert(series, len(r.Kappas), dashed(s))
		}
	}
	if r.Values != (interp.Range{}) {
		least, most = r.Values.Min, r.Values.Max
	}
	y := axis(withUnit(r.Quantity.String(), r.Quantity), r.Values, least > 0 && most > 50*least)
	return figure.Chart(r.titled(r.Quantity.Meaning()+"; dashed past melting"), x, y, series)
}

// againstMelting shows a quantity along Γ/Γ_melt, beside the scaling law factor·(Γ/Γ_melt)^power.
func (r Request) againstMelting(title, label string, sign float64, law string, factor, power float64) (figure.Figure, error) {
	x := figure.Axis{Label: meltingRatioLabel, Min: 0, Max: 1}
	for i, gamma := range r.Data.Gammas {
		if ratio := gamma / r.melting(r.Data.Kappas[i]); ratio > x.Max && ratio < 2 {
			x.Max = ratio
		}
	}
	series, err := r.curvesByKappa(r.Quantity, sign, x, r.melting)
	if err != nil {
		return figure.Figure{}, err
	}
	series = slices.Insert(series, len(r.Kappas), dashed(curve(law, x, func(x float64) float64 { return factor * math.Pow(x, power) })))
	return figure.Chart(r.titled(title), x, axis(withUnit(label, r.Quantity), r.Values, false), series)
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
