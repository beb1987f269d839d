// Package surrogate replaces a slow solver by Chebyshev interpolation. Solving such a model at
// each of a table's nodes and probes would take hours, so it is solved only at the Chebyshev
// points of a few rectangular patches. The patches are the same for every table of a model.
package surrogate

import (
	"cmp"
	"math"
	"sort"

	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	order = 14 // the number of points along each side of a patch

	// MaxError bounds the interpolation error plus the noise of the solves. A Plan must meet it.
	MaxError = 1e-6
)

// Plan says how to interpolate one model.
type Plan struct {
	// The edges of the patches, in κ and in ln Γ scaled to run from 0 at MinGamma to 1 at MaxGamma.
	KappaEdges, ScaledLogGammaEdges []float64
	MinGamma                        float64
	MaxGamma                        func(kappa float64) float64 // smooth, and never falling

	Fields   func(*interp.State) []Field // the quantities to interpolate
	Complete func(*interp.State)         // computes the model's other independent quantities from the fields
}

// Field is a quantity of a state. What is interpolated is ln(Weight·Value), which must be finite.
type Field struct {
	Value  *float64
	Weight float64
}

// A patch holds the logarithm of each field at each point, indexed [κ][Γ][field].
type patch [order][order][]float64

// Surrogate interpolates a solver within the patches that it has prepared.
type Surrogate struct {
	plan     Plan
	solve    func(kappa, gamma float64) (interp.State, error)
	newState func(kappa, gamma float64) interp.State
	patches  map[[2]int]*patch // by their intervals in κ and in Γ
}

// New returns a surrogate that has no patches yet.
func New(plan Plan, solve func(kappa, gamma float64) (interp.State, error), newState func(kappa, gamma float64) interp.State) *Surrogate {
	return &Surrogate{plan, solve, newState, map[[2]int]*patch{}}
}

func (p Plan) scaledLogGamma(kappa, gamma float64) float64 {
	return math.Log(gamma/p.MinGamma) / math.Log(p.MaxGamma(kappa)/p.MinGamma)
}

// interval returns the i for which v is between edges[i] and edges[i+1], or the nearest such i.
func interval(edges []float64, v float64) int { return sort.SearchFloat64s(edges[1:len(edges)-1], v) }

var chebyshevSines, chebyshevCosines = func() (sines, cosines [order]float64) {
	for k := range order {
		sines[k], cosines[k] = math.Sincos(math.Pi * (float64(k) + 0.5) / order)
	}
	return sines, cosines
}()

// chebyshevPoint returns point k of interval i. No point is on an edge, so none has κ = 0.
func chebyshevPoint(edges []float64, i, k int) float64 {
	return edges[i] + (edges[i+1]-edges[i])*(1-chebyshevCosines[k])/2
}

// lagrange returns the interval of v, and the Lagrange polynomial of each of its points at v,
// by the barycentric formula. Package chebyshev's series would round differently, and so change the embedded table.
func lagrange(edges []float64, v float64) (i int, weights [order]float64) {
	i = interval(edges, v)
	sum, sign := 0.0, 1.0
	for k := range weights {
		weights[k] = sign * chebyshevSines[k] / cmp.Or(v-chebyshevPoint(edges, i, k), 1e-100)
		sum, sign = sum+weights[k], -sign
	}
	for k := range weights {
		weights[k] /= sum
	}
	return i, weights
}

// Prepare solves each patch that a grid touches, unless it is solved already.
func (s *Surrogate) Prepare(workers *pool.Pool, g interp.Grid) error {
	const rounding, perPatch = 1e-9, order * order
	kappaEdges, gammaEdges := s.plan.KappaEdges, s.plan.ScaledLogGammaEdges
	var missing [][2]int
	for i := interval(kappaEdges, g.Kappa.Min); i <= interval(kappaEdges, g.Kappa.Max); i++ {
		lowest := s.plan.scaledLogGamma(min(g.Kappa.Max, kappaEdges[i+1]), g.Gamma.Min) - rounding
		highest := s.plan.scaledLogGamma(max(g.Kappa.Min, kappaEdges[i]), g.Gamma.Max) + rounding
		for j := interval(gammaEdges, lowest); j <= interval(gammaEdges, highest); j++ {
			if key := [2]int{i, j}; s.patches[key] == nil {
				s.patches[key], missing = new(patch), append(missing, key)
			}
		}
	}
	workers.BeginStage(g, len(missing)*perPatch)
	return workers.Run(len(missing)*perPatch, 1, func(n int) error {
		key, a, b := missing[n/perPatch], n/order%order, n%order
		kappa := chebyshevPoint(kappaEdges, key[0], a)
		st, err := s.solve(kappa, s.plan.MinGamma*math.Pow(s.plan.MaxGamma(kappa)/s.plan.MinGamma, chebyshevPoint(gammaEdges, key[1], b)))
		for _, f := range s.plan.Fields(&st) {
			s.patches[key][a][b] = append(s.patches[key][a][b], math.Log(f.Weight**f.Value))
		}
		return err
	})
}

// Solve interpolates a state, which must be within a grid that was prepared. It never fails.
func (s *Surrogate) Solve(kappa, gamma float64) (interp.State, error) {
	i, kappaWeights := lagrange(s.plan.KappaEdges, kappa)
	j, gammaWeights := lagrange(s.plan.ScaledLogGammaEdges, s.plan.scaledLogGamma(kappa, gamma))
	st, logs := s.newState(kappa, gamma), s.patches[[2]int{i, j}]
	fields := s.plan.Fields(&st)
	sums := make([]float64, len(fields))
	for a := range order {
		for b := range order {
			weight := kappaWeights[a] * gammaWeights[b]
			for k, v := range logs[a][b][:len(sums)] {
				sums[k] += weight * v
			}
		}
	}
	for k, f := range fields {
		*f.Value = math.Exp(sums[k]) / f.Weight
	}
	s.plan.Complete(&st)
	return st, nil
}
