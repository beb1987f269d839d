// Package mhnc solves the variational modified hypernetted chain for the Yukawa fluid
// (Y. Rosenfeld, 1986): the Ornstein-Zernike equation with the closure
//
//	g = exp(−φ/kT + h − c + B),
//
// where B is the bridge function of Percus-Yevick hard spheres, at the packing fraction η
// that makes the free energy stationary. docs/mhnc.md gives the method.
//
// Distances x are in the spheres' diameter σ = 2η^⅓·a. The mesh stretches with σ, so the
// kinks of B stay on its points, and every result is a smooth function of the state.
package mhnc
