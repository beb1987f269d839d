package gen

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/interp"
)

// registry is the one list of models. The first is the default.
var registry = []*model.Model{
	paperModel,
	mhnc.Model,
	reference.Model,
}

var paperModel = variational.Model(melting.Best)

// rough gives each model's [Model.Rough]. Every other quantity of these models is within a third.
var rough = map[*model.Model]map[interp.Quantity]float64{
	paperModel: {interp.SEx: 0.65, interp.SExEmpirical: 0.35, interp.CvEx: 0.55, interp.DpdtEx: 0.65},
}

// The names of the models, as [interp.Info] gives them.
const (
	// Variational is the model of S. A. Khrapak and A. G. Khrapak, "Variational approach to Yukawa
	// fluids. I. Thermodynamics": the Bogoliubov bound on the free energy, over hard spheres.
	Variational = "variational"
	// MHNC is Rosenfeld's variational modified hypernetted chain, an integral equation for the
	// structure. It is far closer to simulation, and far slower to solve.
	MHNC = "mhnc"
	// Reference has a free energy for each of the fluid, bcc and fcc. Unlike the other two it is
	// fitted to simulation, and its tables have phases. Solve it through [ModelNamed].
	Reference = "reference"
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
	Quantities []interp.Quantity        // all that it gives; any other is NaN
	Defaults   Options                  // the options of its embedded table

	// Rough holds the quantities that are far from simulation even in the strong regime, each
	// with about its largest relative error there, as measured against [Reference].
	Rough map[interp.Quantity]float64

	IsSlow         bool // a solve takes milliseconds, not microseconds
	StopsAtMelting bool // its tables end just past melting

	Phases []interp.Phase // nil for a model of the fluid alone

	chosen *model.Phase // what OfPhase chose, or nil for the stable phase
}

// Models returns every model, with the default first.
func Models() (models []Model) {
	for _, m := range registry {
		models = append(models, describe(m))
	}
	return models
}

// ModelNamed returns one of [Models].
func ModelNamed(name string) (Model, error) {
	m, err := lookUp(name)
	if err != nil {
		return Model{}, err
	}
	return describe(m), nil
}

// frozenCaution serves every model of the fluid alone.
const frozenCaution = "in the frozen regime (Γ > gamma_melt): the real system is a solid, and the values continue the fluid branch; " +
	"use --model " + Reference + ", which has the crystals (κ up to 10, Γ up to 1e9)"

func describe(m *model.Model) Model {
	described := Model{
		Name: m.Name, Summary: m.Summary, Cautions: map[interp.Regime]string{}, Quantities: slices.Clone(m.Quantities),
		Defaults: Options{Model: m.Name, Kappa: m.Defaults.Kappa, Gamma: m.Defaults.Gamma, Tolerance: m.Defaults.Tolerance},
		IsSlow:   m.Surrogate != nil, StopsAtMelting: m.MeltingLine != nil, Rough: maps.Clone(rough[m]),
	}
	if m.Phases == nil {
		described.Cautions[interp.Frozen] = frozenCaution
	}
	maps.Copy(described.Cautions, m.Cautions)
	for _, p := range m.Phases {
		described.Phases = append(described.Phases, p.Phase)
	}
	return described
}

// OfPhase returns a model that solves one of m's Phases, whether it is stable or metastable.
// The new model's domain is that phase's range.
func (m Model) OfPhase(phase interp.Phase) (Model, error) {
	found, err := lookUp(m.Name)
	if err != nil {
		return Model{}, err
	}
	if m.chosen = found.Phases.Named(phase); m.chosen != nil {
		return m, nil
	}
	if found.Phases == nil {
		return Model{}, fmt.Errorf("the %s model has no phases to choose from; use the %s model", m.Name, Reference)
	}
	return Model{}, fmt.Errorf("the %s model has no phase %q", m.Name, phase)
}

// Solve returns the model's quantities at one state. A state outside its domain is an error.
// If the model has phases, they are those of the stable phase, unless [Model.OfPhase] chose one.
func (m Model) Solve(kappa, gamma float64) (interp.State, error) {
	found, err := lookUp(m.Name)
	if err != nil {
		return interp.State{}, err
	}
	check, solve := found.CheckState, found.Solve
	if m.chosen != nil {
		check, solve = m.chosen.CheckState, m.chosen.Solve
	}
	if err := check(kappa, gamma); err != nil {
		return interp.State{Phase: interp.NoPhase}, err
	}
	return solve.At(kappa, gamma)
}

// Phase returns the phase that [Model.Solve] gives at a state, or NoPhase outside its domain,
// without solving the state.
func (m Model) Phase(kappa, gamma float64) interp.Phase {
	switch found, err := lookUp(m.Name); {
	case m.chosen != nil && m.chosen.CheckState(kappa, gamma) == nil:
		return m.chosen.Phase
	case m.chosen != nil || err != nil || found.CheckState(kappa, gamma) != nil:
		return interp.NoPhase
	case found.Phases == nil:
		return interp.Fluid
	default:
		return found.Phases.Stable(kappa, gamma).Phase
	}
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

// Solve returns the quantities at one state, straight from the model [Variational] and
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
func MHNCOptions() Options { return describe(mhnc.Model).Defaults }
