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

// A patch is the nodes of one spline. A table without phases has a single one.
type patch struct {
	phase          interp.Phase
	kappas, gammas []float64
}

func patchesOf(tab *interp.Table) (patches []patch) {
	add := func(phase interp.Phase, g interp.Grid) {
		kappas, gammas := g.Nodes()
		patches = append(patches, patch{phase, kappas, gammas})
	}
	for _, b := range tab.Diagram().Branches {
		for _, p := range b.Patches {
			add(b.Phase, p.Grid)
		}
	}
	if patches == nil {
		add(interp.Fluid, tab.Info().Grid)
	}
	return patches
}

// A cell is the indices of a patch, and of the nodes in it where the cell begins.
type cell struct{ patch, i, j int }

// cellAt returns the cell that gives a phase's values at a state, or false if none does.
func cellAt(patches []patch, phase interp.Phase, kappa, gamma float64) (cell, bool) {
	before := func(nodes []float64, v float64) int {
		i, _ := slices.BinarySearch(nodes, v)
		return min(max(i, 1), len(nodes)-1) - 1
	}
	for k, p := range slices.Backward(patches) {
		if p.phase == phase && p.kappas[0] <= kappa {
			return cell{k, before(p.kappas, kappa), before(p.gammas, gamma)}, true
		}
	}
	return cell{}, false
}

// byCell maps an error, as its largest size at a few points in each cell of the table. Errors vanish at the nodes,
// so a map of single states would show only the grid. In a cell that a boundary crosses, the points move into the
// part that has the cell's phase.
func (r Request) byCell(title, label string, places [][2]float64, size func(kappa, gamma float64) float64) (figure.Figure, error) {
	const minSize = 1e-12 // smaller sizes are rounding, and would use up the colour scale
	patches, sizes := patchesOf(r.Table), map[cell]float64{}
	largestIn := func(c cell) float64 {
		p, largest := patches[c.patch], minSize
		for _, at := range places {
			kappa := p.kappas[c.i] + at[0]*(p.kappas[c.i+1]-p.kappas[c.i])
			if own, ok := r.Table.PhaseRange(p.phase, kappa); ok {
				largest = max(largest, size(kappa, min(max(p.gammas[c.j]+at[1]*(p.gammas[c.j+1]-p.gammas[c.j]), own.Min), own.Max)))
			}
		}
		return largest
	}
	m := r.newMap(title, label)
	m.CoversMaximum = true
	m.Columns, m.Rows, m.Row = 450, 560, func(dst, xs, ys []float64) {
		for k := range dst {
			c, ok := cellAt(patches, r.Table.Phase(xs[k], ys[k]), xs[k], ys[k])
			if dst[k] = math.NaN(); !ok {
				continue
			}
			if _, ok := sizes[c]; !ok {
				sizes[c] = largestIn(c)
			}
			dst[k] = sizes[c]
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

// Deviation shows how far the table is from the user's points, against Γ/Γ_melt. The colours tell apart the values
// of κ, or, if there are other tables, the models. The shapes tell which phase a point was compared with.
func Deviation(r Request) (figure.Figure, error) {
	models := "the " + nameOf(r.Table) + " model"
	if r.Others != nil {
		models, r.Kappas = "each model", nil // which leaves one colour for each table
	}
	var series []figure.Series
	for k, tab := range append([]*interp.Table{r.Table}, r.Others...) {
		surface, err := tab.Surface(r.Quantity)
		if err != nil {
			return figure.Figure{}, err
		}
		for phase, data := range r.Data.byPhase(tab) {
			for i, s := range (Request{Kappas: r.Kappas, Data: data}).points(func(i int) (x, y float64) {
				kappa, gamma := data.Kappas[i], data.Gammas[i]
				return gamma / r.melting(kappa), 100 * (surface.At(kappa, gamma)/data.Values[i] - 1)
			}) {
				if r.Others != nil {
					s.Name, s.Colour = tab.Info().Model, k+1
				} else if i < len(r.Kappas) {
					s.Name = kappaName(r.Kappas[i])
				}
				if s.Shape = phaseShapes[phase]; interp.Phase(phase) != interp.Fluid {
					s.Name += ", " + interp.Phase(phase).String()
				}
				series = append(series, s)
			}
		}
	}
	title := fmt.Sprintf("%v of %s against %s", r.Quantity, models, r.Data.Name)
	return figure.Chart(title, figure.Axis{Label: meltingRatioLabel, IsLog: true}, axis("model / data − 1  [%]", r.Values, false), series)
}

// byPhase sorts points that have values by a table's phases. Points outside the table go with the fluid's.
func (d Data) byPhase(tab *interp.Table) (sorted [interp.NoPhase]Data) {
	for i, kappa := range d.Kappas {
		to := &sorted[tab.Phase(kappa, d.Gammas[i])%interp.NoPhase]
		to.Kappas, to.Gammas, to.Values = append(to.Kappas, kappa), append(to.Gammas, d.Gammas[i]), append(to.Values, d.Values[i])
	}
	return sorted
}
