package gen

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/mhnc"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/gen/internal/variational"
	"github.com/yukawa-eos/yukawa/interp"
)

// registry is the one list of models. The first is the default.
var registry = []*model.Model{
	paperModel,
	mhnc.Model,
}

var paperModel = variational.Model(melting.Best)

// The names of the first two models, as [interp.Info] gives them.
const (
	// Variational is the model of S. A. Khrapak and A. G. Khrapak, "Variational approach to Yukawa
	// fluids. I. Thermodynamics": the Bogoliubov bound on the free energy, over hard spheres.
	Variational = "variational"
	// MHNC is Rosenfeld's variational modified hypernetted chain, an integral equation for the
	// structure. It is far closer to simulation, and far slower to solve.
	MHNC = "mhnc"
)

func lookUp(name string) (*model.Model, error) {
	var names []string
	for _, m := range registry {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return nil, fmt.Errorf("unknown model %q; use %s", name, strings.Join(names, " or "))
}

// Model describes an equation of state that this package can solve.
type Model struct {
	Name       string
	Summary    string                   // a few lines on its accuracy, limits and speed
	Cautions   map[interp.Regime]string // why to distrust it in a regime; each continues "this state is …"
	Quantities []interp.Quantity        // those that it has; any other is NaN
	Defaults   Options                  // the options of its embedded table

	IsSlow         bool // a solve takes milliseconds, not microseconds
	StopsAtMelting bool // its tables end just past melting
}

// Models returns every model, with the default first.
func Models() (models []Model) {
	for _, m := range registry {
		defaults := Options{Model: m.Name, Kappa: m.Defaults.Kappa, Gamma: m.Defaults.Gamma, Tolerance: m.Defaults.Tolerance}
		models = append(models, Model{m.Name, m.Summary, maps.Clone(m.Cautions), slices.Clone(m.Quantities), defaults, m.Surrogate != nil, m.MeltingLine != nil})
	}
	return models
}

// Solve returns the model's quantities at one state. A state outside its domain is an error.
func (m Model) Solve(kappa, gamma float64) (interp.State, error) {
	found, err := lookUp(m.Name)
	if err != nil {
		return interp.State{}, err
	}
	if err := found.CheckState(kappa, gamma); err != nil {
		return interp.State{}, err
	}
	return found.Solve.At(kappa, gamma)
}

// SolveBatch solves states on every processor. It sets dst[k][i] to quantities[k] at state i, or
// to NaN where [Model.Solve] gives an error.
func (m Model) SolveBatch(dst [][]float64, quantities []interp.Quantity, kappas, gammas []float64) {
	_ = pool.New(context.Background(), 0, nil).Run(len(kappas), 1, func(i int) error { // no job fails
		st, err := m.Solve(kappas[i], gammas[i])
		for k, q := range quantities {
			if dst[k][i] = st.Value(q); err != nil {
				dst[k][i] = math.NaN()
			}
		}
		return nil
	})
}

// Solve returns every quantity at one state, straight from the model [Variational] and
// good to about 12 digits. It takes about a microsecond, for κ from 0 to 20 and Γ
// from 10⁻⁶ to 10¹⁵; any other state is an error.
func Solve(kappa, gamma float64) (interp.State, error) {
	return Model{Name: Variational}.Solve(kappa, gamma)
}

// SolveMHNC is [Solve] for the model [MHNC]. It takes tens of milliseconds, and is good to about
// five digits. SExEmpirical has no meaning in this model, and is NaN.
//
// It is for κ from 0 to 10, and Γ from 1/16 to past melting: 1.36 times GammaMelt at κ = 0, and
// over twice from κ = 1.4. Any other state is an error.
func SolveMHNC(kappa, gamma float64) (interp.State, error) {
	return Model{Name: MHNC}.Solve(kappa, gamma)
}

// DefaultOptions returns the options of the default table.
func DefaultOptions() Options { return Models()[0].Defaults }

// MHNCOptions returns the options of the embedded table of [MHNC], which covers its whole fluid.
func MHNCOptions() Options { return Models()[slices.Index(registry, mhnc.Model)].Defaults }
