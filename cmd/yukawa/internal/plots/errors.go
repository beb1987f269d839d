package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// AnyQuantity asks [Error] or [Residual] for the largest over all quantities.
const AnyQuantity interp.Quantity = -1

// byCell maps an error, as its largest size at a few places in each cell of the table. Errors
// vanish at the nodes, so a map of single states would show only the grid.
func (r Request) byCell(title, label string, places [][2]float64, size func(kappa, gamma float64) float64) (figure.Figure, error) {
	kappas, gammas := r.Table.Info().Grid.Nodes()
	cell := func(nodes []float64, v float64) int {
		i, _ := slices.BinarySearch(nodes, v)
		return min(max(i, 1), len(nodes)-1) - 1
	}
	const minSize = 1e-12 // smaller sizes are rounding, and would use up the colour scale
	sizes := map[[2]int]float64{}
	m := r.newMap(title, label)
	m.ToLargest = true
	m.Columns, m.Rows, m.Row = 450, 560, func(dst, xs, ys []float64) {
		for k := range dst {
			i, j := cell(kappas, xs[k]), cell(gammas, ys[k])
			if _, ok := sizes[[2]int{i, j}]; !ok {
				largest := minSize
				for _, p := range places {
					largest = max(largest, size(kappas[i]+p[0]*(kappas[i+1]-kappas[i]), gammas[j]+p[1]*(gammas[j+1]-gammas[j])))
				}
				sizes[[2]int{i, j}] = largest
			}
			dst[k] = sizes[[2]int{i, j}]
		}
	}
	return m.Figure()
}

// Error maps the table's error against fresh solves.
func Error(r Request) (figure.Figure, error) {
	quantities, name := r.Table.Quantities(), "any quantity"
	if r.Quantity != AnyQuantity {
		if !slices.Contains(quantities, r.Quantity) {
			return figure.Figure{}, fmt.Errorf("the table has no %v; it holds %v", r.Quantity, quantities)
		}
		quantities, name = []interp.Quantity{r.Quantity}, r.Quantity.String()
	}
	solvers, err := r.Solvers()
	if err != nil {
		return figure.Figure{}, err
	}
	middles := [][2]float64{{0.5, 0.5}, {0.5, 0}, {0, 0.5}}
	return r.byCell("error of the table against its model, in "+name, "relative error", middles, func(kappa, gamma float64) (largest float64) {
		want, err := solvers.Dense(kappa, gamma)
		if err != nil {
			return math.NaN()
		}
		got := r.Table.At(kappa, gamma)
		for _, q := range quantities {
			largest = max(largest, interp.RelativeError(q, &got, &want))
		}
		return largest
	})
}

// Residual maps how well the identities of thermodynamics hold.
func Residual(r Request) (figure.Figure, error) {
	identities, title := gen.IdentitiesOf(r.Table), "residual of any identity of thermodynamics"
	if r.Quantity != AnyQuantity {
		identities = slices.DeleteFunc(identities, func(i gen.Identity) bool { return i.Quantity != r.Quantity })
	}
	if len(identities) == 0 {
		return figure.Figure{}, fmt.Errorf("the table lacks what the identity needs; it holds %v", r.Table.Quantities())
	}
	if len(identities) == 1 {
		title = "residual of " + identities[0].Formula
	}
	// The error of a spline's slope peaks a fifth of the way from a node.
	return r.byCell(title, "relative residual", [][2]float64{{0.2, 0.2}, {0.2, 0.8}}, func(kappa, gamma float64) float64 {
		return slices.Max(gen.Residuals(r.Table, identities, kappa, gamma))
	})
}

// Deviation shows how far the table is from the user's points, against Γ/Γ_melt.
// The colours tell apart the values of κ, or, if there are other tables, the models.
func Deviation(r Request) (figure.Figure, error) {
	models := "the " + r.Table.Info().Model + " model"
	if r.Others != nil {
		models, r.Kappas = "each model", nil // which leaves one series of points for each table
	}
	var series []figure.Series
	for k, tab := range append([]*interp.Table{r.Table}, r.Others...) {
		surface, err := tab.Surface(r.Quantity)
		if err != nil {
			return figure.Figure{}, err
		}
		series = append(series, r.points(func(i int) (x, y float64) {
			kappa, gamma := r.Data.Kappas[i], r.Data.Gammas[i]
			return gamma / r.melting(kappa), 100 * (surface.At(kappa, gamma)/r.Data.Values[i] - 1)
		})...)
		if r.Others != nil {
			series[k].Name, series[k].Colour = tab.Info().Model, k+1
		}
	}
	for i, kappa := range r.Kappas {
		series[i].Name = kappaName(kappa)
	}
	title := fmt.Sprintf("%v of %s against %s", r.Quantity, models, r.Data.Name)
	return figure.Chart(title, figure.Axis{Label: meltingRatioLabel, IsLog: true}, axis("model / data − 1  [%]", r.Values, false), series)
}
