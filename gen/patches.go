package gen

import (
	"cmp"
	"context"
	"math"
	"sort"

	"github.com/yukawa-eos/yukawa/interp"
)

// Solving the modified hypernetted chain at each of a table's nodes and probes would take hours.
// So it is solved at the Chebyshev points of a few patches, and polynomials through those stand in
// for it. Patches lie in κ and in the height: ln Γ, scaled to run from 0 to 1 over the solver's range.
// They are the same for every table, which solves only those that it touches.
var (
	patchKappas  = [...]float64{0, 0.55, 2.55, 10} // narrow where the Debye length rivals λ
	patchHeights = [...]float64{0, 0.35, 0.8, 1}
)

const (
	patchOrder = 14
	// patchError bounds the error of the polynomials, and the noise of the solves under them.
	patchError = 1e-6
)

func height(kappa, gamma float64) float64 {
	return math.Log(gamma/mhncLeastGamma) / math.Log(mhncGreatestGamma(kappa)/mhncLeastGamma)
}

// A patch holds, at each of its points, the logarithm of each patchField.
type patch [patchOrder][patchOrder][patchFields]float64

const patchFields = 11

// A patchField is a quantity, and a weight that makes it positive and finite.
type patchField struct {
	value  *float64
	weight float64
}

func fieldsOf(st *interp.State) [patchFields]patchField {
	square := st.Kappa * st.Kappa
	return [...]patchField{
		{&st.Eta, 1}, {&st.UTh, 1}, {&st.CvEx, 1}, {&st.DpdtEx, 1}, {&st.ShearEx, 1},
		{&st.SEx, -1}, {&st.UCorr, -1}, {&st.PCorr, -1},
		{&st.UEx, square}, {&st.PEx, square}, {&st.DpdnEx, square},
	}
}

// patches is those solved so far, indexed [κ][height].
type patches [len(patchKappas) - 1][len(patchHeights) - 1]*patch

// interval returns the patch between the edges that v is in.
func interval(edges []float64, v float64) int { return sort.SearchFloat64s(edges[1:len(edges)-1], v) }

// chebyshevPoints returns the points of a patch along one axis. None is on an edge, so none has κ = 0.
func chebyshevPoints(edges []float64, i int) (points [patchOrder]float64) {
	for k := range points {
		points[k] = edges[i] + (edges[i+1]-edges[i])*(1-chebyshevCosines[k])/2
	}
	return points
}

var chebyshevSines, chebyshevCosines = func() (sines, cosines [patchOrder]float64) {
	for k := range patchOrder {
		sines[k], cosines[k] = math.Sincos(math.Pi * (float64(k) + 0.5) / patchOrder)
	}
	return sines, cosines
}()

// lagrange returns the patch along one axis that v is in, and the weight there of each of its
// points, by the barycentric formula.
func lagrange(edges []float64, v float64) (i int, weights [patchOrder]float64) {
	i = interval(edges, v)
	sum, sign := 0.0, 1.0
	for k, point := range chebyshevPoints(edges, i) {
		weights[k] = sign * chebyshevSines[k] / cmp.Or(v-point, 1e-100)
		sum, sign = sum+weights[k], -sign
	}
	for k := range weights {
		weights[k] /= sum
	}
	return i, weights
}

// cover solves the patches that a grid touches, and that are not solved yet.
func (p *patches) cover(ctx context.Context, g interp.Grid, w *work) error {
	var jobs []func() error
	for i := interval(patchKappas[:], g.Kappa.Min); i <= interval(patchKappas[:], g.Kappa.Max); i++ {
		const rounding = 1e-9
		lowest := height(min(g.Kappa.Max, patchKappas[i+1]), g.Gamma.Min) - rounding
		highest := height(max(g.Kappa.Min, patchKappas[i]), g.Gamma.Max) + rounding
		for j := interval(patchHeights[:], lowest); j <= interval(patchHeights[:], highest); j++ {
			if p[i][j] == nil {
				p[i][j] = new(patch)
				jobs = append(jobs, p[i][j].jobs(chebyshevPoints(patchKappas[:], i), chebyshevPoints(patchHeights[:], j))...)
			}
		}
	}
	w.begin(g, len(jobs))
	return w.each(ctx, len(jobs), 1, func(k int) error { return jobs[k]() })
}

// jobs returns a function for each point, which solves it.
func (p *patch) jobs(kappas, heights [patchOrder]float64) (jobs []func() error) {
	for a, kappa := range kappas {
		for b, h := range heights {
			jobs = append(jobs, func() error {
				st, err := mhncSolver(radialSteps).at(kappa, mhncLeastGamma*math.Pow(mhncGreatestGamma(kappa)/mhncLeastGamma, h))
				for k, f := range fieldsOf(&st) {
					p[a][b][k] = math.Log(f.weight * *f.value)
				}
				return err
			})
		}
	}
	return jobs
}

// solve is a solver for the grids that p covers.
func (p *patches) solve(kappa, gamma float64) (interp.State, error) {
	if err := checkMHNC(kappa, gamma); err != nil {
		return interp.State{}, err
	}
	i, byKappa := lagrange(patchKappas[:], kappa)
	j, byHeight := lagrange(patchHeights[:], height(kappa, gamma))
	var sums [patchFields]float64
	for a := range byKappa {
		for b := range byHeight {
			w := byKappa[a] * byHeight[b]
			for k, v := range &p[i][j][a][b] {
				sums[k] += w * v
			}
		}
	}
	st := interp.State{Kappa: kappa, Gamma: gamma}
	for k, f := range fieldsOf(&st) {
		*f.value = math.Exp(sums[k]) / f.weight
	}
	if kappa < patchKappas[1] { // the error of the mean field would swamp the rest
		st.UEx, st.PEx = st.UCorr+meanField(kappa, gamma), st.PCorr+meanField(kappa, gamma)
	}
	return completeMHNC(st), nil
}
