package cutoff

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// lindemann is a particle's root-mean-square displacement at melting, in a: 0.155 of the distance
	// between neighbours, as in the harmonic Coulomb crystal. Its square goes as the temperature.
	lindemann = 0.27
	// Beyond the cutoff, the shells give way smoothly to a uniform density over this distance, in a.
	// A sudden change would leave the lattice sum with an error as large as a shell.
	blendLength = 16
)

// crystal sums over the shells of a lattice, each spread into a Gaussian by thermal motion.
func (p potential) crystal(phase interp.Phase, radius float64) Tail {
	melting, err := gen.Melting(p.kappa, gen.Best)
	if err != nil {
		return p.uniform(radius)
	}
	// Two particles move, each with a third of its mean square along the line between them.
	width := lindemann * math.Sqrt(2.0/3*min(melting/p.gamma, 2))
	end := radius + blendLength
	shellShare := func(r float64) float64 { return math.Erfc(8*(r-radius)/blendLength-4) / 2 }

	t := p.uniform(end)
	t.Neighbours = 0
	p.add(&t, radius, end, func(r float64) float64 { return 3 * r * r * (1 - shellShare(r)) })
	for _, s := range shells(phase, end) {
		neighbours := func(r float64) float64 {
			z := (r - s.radius) / width
			return s.count * r / s.radius * math.Exp(-z*z/2) / (width * math.Sqrt(2*math.Pi))
		}
		from, to := max(0, s.radius-6*width), s.radius+6*width
		t.Neighbours += integrate(from, min(to, radius), neighbours)
		p.add(&t, max(from, radius), to, func(r float64) float64 { return neighbours(r) * shellShare(r) })
	}
	return t
}

// A shell is the sites of a lattice at one distance from a site.
type shell struct{ radius, count float64 }

// shells returns the shells of bcc or fcc within a distance, in units of a.
func shells(phase interp.Phase, within float64) (found []shell) {
	// In half edges of the cubic cell, every site has whole coordinates.
	perCell, isSite := 2.0, func(x, y, z int) bool { return (x+y)%2 == 0 && (y+z)%2 == 0 }
	if phase == interp.FCC {
		perCell, isSite = 4, func(x, y, z int) bool { return (x+y+z)%2 == 0 }
	}
	halfEdge := math.Cbrt(perCell*4*math.Pi/3) / 2
	n := int(within / halfEdge)
	counts := make([]float64, n*n+1) // by the square of the distance
	for x := -n; x <= n; x++ {
		for y := -n; y <= n; y++ {
			for z := -n; z <= n; z++ {
				if square := x*x + y*y + z*z; square < len(counts) && isSite(x, y, z) {
					counts[square]++
				}
			}
		}
	}
	for square, count := range counts {
		if square > 0 && count > 0 {
			found = append(found, shell{halfEdge * math.Sqrt(float64(square)), count})
		}
	}
	return found
}
