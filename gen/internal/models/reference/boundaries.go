package reference

import (
	"math"
	"sync"

	"github.com/yukawa-eos/yukawa/gen/internal/chebyshev"
	"github.com/yukawa-eos/yukawa/gen/internal/jet"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/interp"
)

// Freezing returns the Γ at which the fluid and one crystal have equal free energies. Their
// difference is nearly linear in ln Γ, so Newton's method converges from the top of the fluid's series.
func (c *Coefficients) Freezing(crystal interp.Phase, kappa float64) float64 {
	const margin = 1.35
	gamma := seriesMinGamma * math.Exp(seriesHeight(jet.Constant(kappa)).Value) / margin
	for range 6 {
		d := c.Difference(interp.Fluid, crystal, kappa, gamma)
		gamma *= math.Exp(-d.Value / d.B)
	}
	return gamma
}

// Transition returns the Γ above melting at which bcc and fcc have equal free energies, at a κ where there is one.
func (c *Coefficients) Transition(kappa, melting float64) float64 {
	return melting / bisect(0, 1, func(ratio float64) bool {
		return c.Difference(interp.FCC, interp.BCC, kappa, melting/ratio).Value < 0
	})
}

// TriplePoint returns the κ at which the three phases meet.
func (c *Coefficients) TriplePoint() float64 {
	return bisect(0, maxBCCKappa, func(kappa float64) bool {
		return c.Difference(interp.BCC, interp.FCC, kappa, c.Freezing(interp.FCC, kappa)).Value < 0
	})
}

// bisect returns the point between lo and hi at which isBelow turns false.
func bisect(lo, hi float64, isBelow func(float64) bool) float64 {
	for range 48 {
		if middle := (lo + hi) / 2; isBelow(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return (lo + hi) / 2
}

// A line is a smooth function on a range of κ, as a Chebyshev series.
type line struct {
	interp.Range
	series chebyshev.Curve
}

func newLine(from, to float64, f func(kappa float64) float64) *line {
	return &line{interp.Range{Min: from, Max: to}, chebyshev.NewCurve(func(i int) float64 { return f(from + (to-from)*chebyshev.Point(i)) })}
}

func (l *line) at(kappa float64) float64 { return l.series.At((kappa - l.Min) / (l.Max - l.Min)) }

// A diagram is the phase boundaries. They are solved once, so that finding the phase of a state is quick.
type diagram struct {
	bccMelting, fccMelting *line // ln Γ, below and above the triple point
	// transition is Γ at melting over Γ where bcc gives way to fcc. It rises from 0, where the
	// lattice energies are equal, to 1 at the triple point.
	transition *line
}

var boundaries = sync.OnceValue(func() (d diagram) {
	c := Fitted()
	logFreezing := func(crystal interp.Phase) func(float64) float64 {
		return func(kappa float64) float64 { return math.Log(c.Freezing(crystal, kappa)) }
	}
	triple := c.TriplePoint()
	d.bccMelting, d.fccMelting = newLine(0, triple, logFreezing(interp.BCC)), newLine(triple, maxKappa, logFreezing(interp.FCC))
	equalLattices := bisect(0, triple, func(kappa float64) bool {
		return lattice.BCC.Correlation(kappa).Value < lattice.FCC.Correlation(kappa).Value
	})
	d.transition = newLine(equalLattices, triple, func(kappa float64) float64 {
		melting := math.Exp(d.bccMelting.at(kappa))
		return melting / c.Transition(kappa, melting)
	})
	return d
})

// Melting returns the Γ up to which the fluid is stable, for κ from 0 to 10.
func Melting(kappa float64) float64 {
	d := boundaries()
	if kappa < d.bccMelting.Max {
		return math.Exp(d.bccMelting.at(kappa))
	}
	return math.Exp(d.fccMelting.at(kappa))
}

// bccToFCC returns the Γ above which fcc is stable. Past the triple point, that is melting.
func bccToFCC(kappa float64) float64 {
	switch transition := boundaries().transition; {
	case kappa <= transition.Min:
		return math.Inf(1)
	case kappa < transition.Max:
		return Melting(kappa) / min(max(transition.at(kappa), 0), 1)
	}
	return Melting(kappa)
}
