package interp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Diagram is the content of a table with phases, as models and files exchange it. Look-ups do not need it.
// docs/internals/format.md gives the rules that it must keep.
type Diagram struct {
	Boundaries Boundaries
	Branches   []Branch // in the order of their phases; a single one makes the table of that phase alone
}

// Boundaries holds 1/Γ on the phase boundaries, at κ = 0, 1/CellsPerKappa, and so on to past the last κ of
// every grid. Between these nodes, 1/Γ is linear in κ.
type Boundaries struct {
	CellsPerKappa int       // a power of two
	Melting       []float32 // where the fluid ends
	Transition    []float32 // where fcc begins: Melting if bcc is nowhere stable, and not positive if fcc is not
}

// Branch is one phase, stable or metastable.
type Branch struct {
	Phase Phase
	Grid  Grid    // the rectangle around the domain of [Table.OfPhase]
	Limit float64 // the multiple of GammaMelt at which that domain ends: above for the fluid, below for a crystal

	Errors  map[Quantity]float64 // as in [Info]
	Patches []Patch              // side by side in κ, meeting at multiples of 1/4
}

// Patch is the values of one phase on one grid.
type Patch struct {
	Grid Grid

	// Columns is as for [NewTable]. A crystal has a floor instead of a ceiling: the values at each κ begin with
	// NaN, and no lower than at the previous κ, and the first seven κ nodes have a value at every Γ.
	Columns map[Quantity][]float64
}

// NewPhaseTable returns the table of a diagram. Models and file readers call it. The table's Errors and Phases
// come from the branches, and not from info.
func NewPhaseTable(info Info, d Diagram) (*Table, error) {
	lines, err := newBoundaryLines(d.Boundaries)
	if err != nil {
		return nil, err
	}
	branches, errs := make([]branch, len(d.Branches)), make([][]error, len(d.Branches))
	var fits sync.WaitGroup // fitting is most of the time of loading a table
	for k, b := range d.Branches {
		branches[k], errs[k] = branch{b.Phase, b.Grid, b.Limit, make([]*Table, len(b.Patches))}, make([]error, len(b.Patches))
		for i, p := range b.Patches {
			fits.Go(func() {
				branches[k].patches[i], errs[k][i] = newSmoothTable(Info{Model: info.Model, Grid: p.Grid, Tolerance: info.Tolerance, Errors: b.Errors}, p.Columns, b.Phase)
			})
		}
	}
	fits.Wait()
	for k, b := range d.Branches {
		if err := cmp.Or(errs[k]...); err != nil {
			return nil, fmt.Errorf("%v: %w", b.Phase, err)
		}
	}
	return joinBranches(info, lines, branches)
}

// Diagram returns what [NewPhaseTable] needs to make the same table again. It is empty for a table without phases.
func (t *Table) Diagram() (d Diagram) {
	if t.phases == nil {
		return d
	}
	d.Boundaries = t.phases.lines.boundaries()
	for _, b := range t.phases.branches {
		described := Branch{Phase: b.phase, Grid: b.grid, Limit: b.limit, Errors: maps.Clone(b.errors())}
		for _, patch := range b.patches {
			described.Patches = append(described.Patches, Patch{patch.info.Grid, patch.Columns()})
		}
		d.Branches = append(d.Branches, described)
	}
	return d
}

// OfPhase returns the table of one phase, with its metastable states. It shares t's memory. Its domain is the
// rectangle of its own grid, as far as the phase's limit: a little past melting.
func (t *Table) OfPhase(phase Phase) (*Table, error) {
	if t.phases == nil {
		return nil, fmt.Errorf("this %s table has no phases to choose from", t.info.Model)
	}
	i := slices.Index(t.info.Phases, phase)
	if i < 0 {
		return nil, fmt.Errorf("this %s table has no phase %v; it has %s", t.info.Model, phase, joinNames(t.info.Phases))
	}
	return t.phases.alone[i], nil
}

// A branch is a [Branch] whose patches are fitted.
type branch struct {
	phase   Phase
	grid    Grid
	limit   float64
	patches []*Table
}

func (b *branch) errors() map[Quantity]float64 { return b.patches[0].info.Errors }

// maxPatches bounds the patches of one phase.
const maxPatches = 8

func (b *branch) check() error {
	if len(b.patches) == 0 || len(b.patches) > maxPatches {
		return fmt.Errorf("it has %d patches, and not 1 to %d", len(b.patches), maxPatches)
	}
	if !(Range{0.01, 100}).Contains(b.limit) {
		return fmt.Errorf("its limit, %g times gamma_melt, is not from 0.01 to 100", b.limit)
	}
	for i, patch := range b.patches[1:] {
		seam := patch.info.Grid.Kappa.Min
		if before := b.patches[i].info.Grid.Kappa.Max; seam != before || seam*bandsPerKappa != float64(bandOf(seam)) {
			return fmt.Errorf("a patch ends at kappa %g and the next begins at %g, where they must meet at a multiple of 1/%d", before, seam, bandsPerKappa)
		}
		if !maps.Equal(patch.info.Errors, b.errors()) {
			return errors.New("its patches differ in their quantities or their errors")
		}
	}
	return b.grid.check()
}

// joinBranches returns the table of some branches, and makes the table of each branch alone.
func joinBranches(info Info, lines *boundaryLines, branches []branch) (*Table, error) {
	if len(branches) == 0 {
		return nil, errors.New("a table with phases needs at least one")
	}
	info.Phases, info.Errors, info.HalfStepErrors = nil, map[Quantity]float64{}, nil
	nodes := 0
	for i, b := range branches {
		if b.phase < Fluid || b.phase >= NoPhase || i > 0 && b.phase <= branches[i-1].phase {
			return nil, fmt.Errorf("phase %v is unknown, repeated or out of order", b.phase)
		}
		if err := b.check(); err != nil {
			return nil, fmt.Errorf("%v: %w", b.phase, err)
		}
		if !slices.Equal(b.patches[0].Quantities(), branches[0].patches[0].Quantities()) {
			return nil, fmt.Errorf("%v and %v hold different quantities", branches[0].phase, b.phase)
		}
		info.Phases = append(info.Phases, b.phase)
		for q, size := range b.errors() {
			info.Errors[q] = max(info.Errors[q], size)
		}
		for _, patch := range b.patches {
			nk, ng := patch.info.Grid.Size()
			nodes += nk * ng
		}
	}
	if nodes > maxNodes {
		return nil, fmt.Errorf("its patches have %d nodes, which is over the limit of %d", nodes, maxNodes)
	}
	if len(branches) == 1 && info.Grid != branches[0].grid {
		return nil, errors.New("the table of one phase must have that phase's grid")
	}
	m, err := newPhaseMap(info.Grid, lines, branches)
	if err != nil {
		return nil, err
	}
	t := &Table{info: info, spline: spline{locator: noGrid}, phases: m}
	if len(branches) == 1 {
		m.alone = []*Table{t}
		return t, nil
	}
	for i, b := range branches {
		info.Grid = b.grid
		alone, err := joinBranches(info, lines, branches[i:i+1])
		if err != nil {
			return nil, err
		}
		m.alone = append(m.alone, alone)
	}
	if err := m.checkAlone(t.info.Grid.Kappa); err != nil {
		return nil, err
	}
	return t, nil
}

// kappaSteps divides a range of κ into steps over which the patches' rows are fixed, and each edge is monotonic.
func (m *phaseMap) kappaSteps(domain Range) []float64 {
	steps := []float64{domain.Min, domain.Max}
	for i := range m.lines.nodes {
		steps = append(steps, m.lines.kappaNode(i))
	}
	for band := range m.slots {
		steps = append(steps, float64(band)/bandsPerKappa)
	}
	for _, patch := range m.patches {
		kappas, _ := patch.info.Grid.Nodes()
		steps = append(steps, kappas...)
	}
	steps = slices.DeleteFunc(steps, func(kappa float64) bool { return !domain.Contains(kappa) })
	slices.Sort(steps)
	return slices.Compact(steps)
}

// checkCoverage returns an error unless every state of the domain is within its patch. Look-ups rely on that,
// and check no bounds.
func (m *phaseMap) checkCoverage(domain Range, phases [regions]Phase) error {
	steps := m.kappaSteps(domain)
	for i, kappa := range steps {
		if _, n := m.spans(kappa); n == 0 {
			return fmt.Errorf("it has no state at kappa %g", kappa)
		}
		next := steps[min(i+1, len(steps)-1)]
		ends := m.regionSpans(next)
		for region, s := range m.regionSpans(kappa) {
			swept := Range{min(s.Min, ends[region].Min), max(s.Max, ends[region].Max)}
			isCovered := swept.Min > swept.Max
			if s.patch != m.outside() {
				held := m.patches[s.patch].gammaRange(kappa)
				isCovered = isCovered || held.Contains(swept.Min) && held.Contains(swept.Max)
			} else if phases[region] == NoPhase || region == 1 && m.edgesMeet(kappa) && m.edgesMeet(next) {
				isCovered = true
			}
			if !isCovered {
				return fmt.Errorf("%v lacks values at kappa %g, between gamma %g and %g", phases[region], kappa, swept.Min, swept.Max)
			}
		}
	}
	return nil
}

// edgesMeet reports whether the middle region is closed, as it is past the triple point.
func (m *phaseMap) edgesMeet(kappa float64) bool {
	lower, upper := m.edges(kappa)
	return lower == upper
}

// checkAlone returns an error unless the table of each phase has the states in which that phase is stable. A
// phase's errors are those of that table.
func (m *phaseMap) checkAlone(domain Range) error {
	for _, kappa := range m.kappaSteps(domain) {
		spans, n := m.spans(kappa)
		for _, s := range spans[:n] {
			phase := m.phaseOf[s.patch]
			alone := m.alone[slices.IndexFunc(m.branches, func(b branch) bool { return b.phase == phase })]
			if !alone.Contains(kappa, s.Min) || !alone.Contains(kappa, s.Max) {
				return fmt.Errorf("the grid or the limit of %v leaves out stable states at kappa %g", phase, kappa)
			}
		}
	}
	return nil
}
