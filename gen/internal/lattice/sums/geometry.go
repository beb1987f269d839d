// Package sums computes the energy and the phonons of a Yukawa crystal by Ewald's sums.
// Lengths are in units of the Wigner-Seitz radius a, so that 4πn = 3.
package sums

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Lattice is a cubic Bravais lattice.
type Lattice struct {
	side         float64                // of the cubic cell
	isSite       func(i, j, k int) bool // in half sides
	sites, waves []r3.Vec               // the direct and reciprocal lattices without the origin, as far as the sums need
	// Triangles on the surface of the Brillouin zone, in units of 2π/side. The tetrahedra between
	// them and the center fill the 1/48 of the zone from which symmetry gives the rest.
	facets [][3]r3.Vec
}

// BCC returns the body-centered cubic lattice.
func BCC() Lattice {
	// N comes first, where the quadrature is densest: the softest phonons lie on the way to it.
	n, h, p := r3.Vec{X: 0.5, Y: 0.5}, r3.Vec{X: 1}, r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}
	return newLattice(2, bodyCentered, faceCentered, [][3]r3.Vec{{n, h, p}})
}

// FCC returns the face-centered cubic lattice.
func FCC() Lattice {
	x, w, u := r3.Vec{X: 1}, r3.Vec{X: 1, Y: 0.5}, r3.Vec{X: 1, Y: 0.25, Z: 0.25}
	k, l := r3.Vec{X: 0.75, Y: 0.75}, r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}
	return newLattice(4, faceCentered, bodyCentered, [][3]r3.Vec{{x, w, u}, {l, w, u}, {k, l, w}})
}

func bodyCentered(i, j, k int) bool { return (i-j)%2 == 0 && (j-k)%2 == 0 }
func faceCentered(i, j, k int) bool { return (i+j+k)%2 == 0 }

func newLattice(sitesInCell float64, direct, reciprocal func(i, j, k int) bool, facets [][3]r3.Vec) Lattice {
	side := math.Cbrt(sitesInCell * 4 * math.Pi / 3)
	return Lattice{side, direct, points(side/2, siteCutoff, direct), points(2*math.Pi/side, waveCutoff, reciprocal), facets}
}

// Shells returns how many sites are at each distance from a site, up to a radius. Shell n is at √n times the
// spacing, and may be empty.
func (l Lattice) Shells(radius float64) (spacing float64, counts []float64) {
	spacing = l.side / 2
	counts = make([]float64, int(radius*radius/(spacing*spacing))+2)
	for _, site := range points(spacing, radius, l.isSite) {
		counts[int(math.Round(r3.Norm2(site)/(spacing*spacing)))]++
	}
	return spacing, counts
}

// points returns the chosen points of a simple cubic grid, within a radius of the origin and without it.
func points(spacing, radius float64, chosen func(i, j, k int) bool) (list []r3.Vec) {
	n := int(radius / spacing)
	for i := -n; i <= n; i++ {
		for j := -n; j <= n; j++ {
			for k := -n; k <= n; k++ {
				v := r3.Scale(spacing, r3.Vec{X: float64(i), Y: float64(j), Z: float64(k)})
				if r := r3.Norm(v); chosen(i, j, k) && r > 0 && r <= radius {
					list = append(list, v)
				}
			}
		}
	}
	return list
}
