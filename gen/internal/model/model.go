// Package model says what a model of the Yukawa system must state about itself. Solving,
// tabulating and verifying work from that description alone.
package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
)

// Model is an equation of state. Pass it through [New] before use.
type Model struct {
	Name       string
	Summary    string                   // for the command's help: accuracy, limits and speed
	Cautions   map[interp.Regime]string // why to distrust the model in a regime
	Quantities []interp.Quantity        // all that it gives, derived or not, and GammaMelt; any other is NaN

	// The domain. MaxGamma, if not nil, lowers the top of Gamma to a curve that rises with κ.
	Kappa, Gamma interp.Range
	MaxGamma     func(kappa float64) float64

	Defaults     Request // for the embedded table
	MinTolerance float64
	Strict       []interp.Quantity // the quantities that a table holds to a tenth of its tolerance
	// ThermalError, if not nil, is one more error that a table holds to its tolerance, though it does not store it.
	ThermalError func(got, want *interp.State) float64
	// MeltingLine, if not nil, makes the model's tables stop just past that line.
	MeltingLine func(kappa float64) float64

	// Solve starts from [NewState], and sets the quantities that have no formula. It does not check the domain,
	// because a grid may extend a few nodes past Gamma.
	Solve Solver
	// Noise is how far Solve may differ from one processor to another, if that is more than rounding a node explains.
	Noise float64
	// A model that is too slow to solve at every node has both of these, and any other has neither.
	Surrogate *surrogate.Plan
	HalfStep  Solver // Solve with half the step of the model's own mesh

	// Phases is nil for a model of the fluid alone. Otherwise New sets Solve to give the stable phase.
	Phases Phases

	unlisted []interp.Quantity
}

// New returns the model, with every solver made to end in [Model.Complete].
func New(m Model) *Model {
	m.Quantities = slices.Sorted(slices.Values(m.Quantities))
	m.unlisted = slices.DeleteFunc(interp.Quantities(), func(q interp.Quantity) bool { return slices.Contains(m.Quantities, q) })
	m.Solve, m.HalfStep = m.completing(m.Solve), m.completing(m.HalfStep)
	for i := range m.Phases {
		m.Phases[i].Solve = m.completing(m.Phases[i].Solve)
	}
	if m.Phases != nil {
		m.Solve = m.Phases.Solve
	}
	return &m
}

// Complete computes the quantities that have formulas, and sets each that the model does not list to NaN.
func (m *Model) Complete(st *interp.State) {
	st.Derive()
	for _, q := range m.unlisted {
		st.Set(q, math.NaN())
	}
}

func (m *Model) completing(solve Solver) Solver {
	if solve == nil {
		return nil
	}
	return func(kappa, gamma float64) (interp.State, error) {
		st, err := solve(kappa, gamma)
		m.Complete(&st)
		return st, err
	}
}

var blank = func() (st interp.State) {
	for _, q := range interp.Quantities() {
		st.Set(q, math.NaN())
	}
	return st
}()

// NewState returns a state of the fluid whose quantities are all NaN, so that one which a solver misses cannot pass for zero.
func NewState(kappa, gamma float64) interp.State {
	st := blank
	st.Kappa, st.Gamma = kappa, gamma
	return st
}

// Request is the ranges that a table must cover, and the largest error that it may have.
type Request struct {
	Kappa, Gamma interp.Range
	Tolerance    float64
}

// Solver returns the quantities of a model at one state.
type Solver func(kappa, gamma float64) (interp.State, error)

// At calls the solver, and adds the state to any error.
func (s Solver) At(kappa, gamma float64) (interp.State, error) {
	st, err := s(kappa, gamma)
	if err != nil {
		err = fmt.Errorf("at kappa %g, gamma %g: %w", kappa, gamma, err)
	}
	return st, err
}

// FastSolver returns a solver that takes microseconds: Solve, or a slow model's surrogate.
// Call prepare before using it on a grid.
func (m *Model) FastSolver() (solve Solver, prepare func(*pool.Pool, interp.Grid) error) {
	if m.Surrogate == nil {
		return m.Solve, func(*pool.Pool, interp.Grid) error { return nil }
	}
	s := surrogate.New(*m.Surrogate, m.Solve.At, NewState)
	return m.completing(s.Solve), s.Prepare
}

// Strictness returns how many times tighter than a table's tolerance the bound on a quantity's error is.
func (m *Model) Strictness(q interp.Quantity) float64 {
	if slices.Contains(m.Strict, q) {
		return 10
	}
	return 1
}

// TableMaxGamma returns the Γ up to which a table needs nodes at κ.
func (m *Model) TableMaxGamma(kappa float64) float64 {
	if m.MeltingLine == nil {
		return math.Inf(1)
	}
	return 1.05 * m.MeltingLine(kappa)
}

// CheckLimits returns an error unless the named variable is within its limits.
func CheckLimits(name string, v float64, limits interp.Range) error {
	if !limits.Contains(v) {
		return fmt.Errorf("%s %g is outside the solver's range (%g to %g)", name, v, limits.Min, limits.Max)
	}
	return nil
}

// CheckState returns an error unless a state is in the domain.
func (m *Model) CheckState(kappa, gamma float64) error {
	if err := CheckLimits("kappa", kappa, m.Kappa); err != nil || m.MaxGamma == nil {
		return cmp.Or(err, CheckLimits("gamma", gamma, m.Gamma))
	}
	if top := m.MaxGamma(kappa); !(gamma >= m.Gamma.Min && gamma <= top) {
		return fmt.Errorf("gamma %g is outside the solver's range at kappa %g (%g to %g)", gamma, kappa, m.Gamma.Min, math.Floor(top))
	}
	return nil
}

// CheckTable returns an error unless the model can be solved at every state of a table.
func (m *Model) CheckTable(tab *interp.Table) error {
	info := tab.Info()
	if m.Phases != nil && info.Phases == nil {
		return fmt.Errorf("the %s model has phases, and the table has none", m.Name)
	}
	for _, b := range tab.Diagram().Branches {
		if err := m.checkBranch(b); err != nil {
			return fmt.Errorf("%v: %w", b.Phase, err)
		}
	}
	g := info.Grid
	covered := m.covers(m.Kappa, g)
	if kappas, _ := g.Nodes(); m.MaxGamma != nil {
		for _, kappa := range kappas {
			covered = covered && m.CheckState(kappa, g.Gamma.Min) == nil && m.CheckState(tab.Clamp(kappa, g.Gamma.Max)) == nil
		}
	}
	if !covered {
		return outsideError(g)
	}
	return nil
}

// checkBranch returns an error unless the model has a branch's phase, and can solve it on all its patches.
func (m *Model) checkBranch(b interp.Branch) error {
	const limitWidening = 1.05 // a limit grows by twice the error of the melting line, which is less than this factor
	phase := m.Phases.Named(b.Phase)
	if phase == nil {
		return fmt.Errorf("the %s model has no such phase", m.Name)
	}
	if b.Limit > phase.Limit*limitWidening || b.Limit < phase.Limit/limitWidening {
		return fmt.Errorf("its limit is %g times gamma_melt, where the model's is %g", b.Limit, phase.Limit)
	}
	for _, patch := range b.Patches {
		if !m.covers(phase.Kappa, patch.Grid) {
			return outsideError(patch.Grid)
		}
	}
	return nil
}

// covers reports whether a grid is within a range of κ, and within the model's Γ but for widening to nodes.
func (m *Model) covers(kappa interp.Range, g interp.Grid) bool {
	const widening = 4 // a grid grows by six cells at most, which is less than this factor in Γ
	return kappa.Contains(g.Kappa.Min) && kappa.Contains(g.Kappa.Max) && g.Gamma.Min >= m.Gamma.Min/widening && g.Gamma.Max <= m.Gamma.Max*widening
}

func outsideError(g interp.Grid) error {
	return fmt.Errorf("kappa %g to %g and gamma %g to %g go outside the solver's range", g.Kappa.Min, g.Kappa.Max, g.Gamma.Min, g.Gamma.Max)
}
