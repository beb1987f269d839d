// Package gen solves the variational model of the Yukawa fluid, at one state
// with [Solve] or over a grid with [Generate].
//
// The model is that of S. A. Khrapak and A. G. Khrapak, "Variational approach to
// Yukawa fluids. I. Thermodynamics": the Bogoliubov bound on the free energy,
// minimised over the packing fraction η of a Percus-Yevick hard-sphere fluid.
// Comments use the paper's symbols. Its printed formulas lose every digit to
// cancellation at small κ or η, so the code uses equal forms that do not;
// docs/physics.md derives them.
package gen
