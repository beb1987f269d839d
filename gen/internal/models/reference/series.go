package reference

import (
	_ "embed"
	"encoding/json"
	"math"
	"sync"

	"github.com/yukawa-eos/yukawa/gen/internal/chebyshev"
	"github.com/yukawa-eos/yukawa/gen/internal/jet"
)

// The model mhnc takes too long to solve, and its derivatives are finite differences. So its
// free energy is stored at the Chebyshev points of one patch, and the series through those
// values is the fluid's theory. docs/internals/reference.md gives the accuracy.

// Solves is what the model mhnc gives at each [SeriesState].
type Solves struct {
	Thermal [chebyshev.Order][chebyshev.Order]float64 `json:"f_th"` // f_ex minus the fluid Madelung energy
	Eta     [chebyshev.Order][chebyshev.Order]float64 `json:"eta"`
}

//go:embed mhnc.json
var solvesFile []byte

// mhncSeries returns the series for the logarithms of Solves.Thermal and Solves.Eta.
var mhncSeries = sync.OnceValues(func() (logThermal, logEta *chebyshev.Surface) {
	solves := decode[Solves](solvesFile)
	return chebyshev.NewSurface(func(i, j int) float64 { return math.Log(solves.Thermal[i][j]) }),
		chebyshev.NewSurface(func(i, j int) float64 { return math.Log(solves.Eta[i][j]) })
})

func decode[T any](file []byte) (v T) {
	if err := json.Unmarshal(file, &v); err != nil {
		panic(err) // the file is embedded
	}
	return v
}

// seriesMinGamma is where the series begins. Each halving of it would quadruple the mesh of mhnc.
const seriesMinGamma = 1.0 / 64

// seriesHeight returns the range of ln Γ that the series spans. It ends at 1.3 to 2.2 times
// Γ at melting, which is about as far as mhnc converges.
func seriesHeight(kappa jet.Number) jet.Number {
	const topAtZero, slope, bend = 232, 1.67, 3.2
	return kappa.Mul(kappa).Shift(bend * bend).Sqrt().Shift(-bend).Scale(slope).Shift(math.Log(topAtZero / seriesMinGamma))
}

// seriesCoordinates maps the patch to the unit square. The logarithm crowds the points at small
// κ, where the Debye length rivals λ.
func seriesCoordinates(kappa, gamma jet.Number) (x, y jet.Number) {
	return kappa.Shift(1).Log().Scale(1 / math.Log1p(maxKappa)), gamma.Scale(1 / seriesMinGamma).Log().Div(seriesHeight(kappa))
}

// SeriesState returns the state at one of the series' Chebyshev points.
func SeriesState(i, j int) (kappa, gamma float64) {
	kappa = math.Expm1(chebyshev.Point(i) * math.Log1p(maxKappa))
	return kappa, seriesMinGamma * math.Exp(chebyshev.Point(j)*seriesHeight(jet.Constant(kappa)).Value)
}
