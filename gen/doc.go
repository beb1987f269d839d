// Package gen solves two models of the Yukawa fluid, at one state with [Solve] or
// [SolveMHNC], or over a grid with [Generate].
//
// [Variational] is that of S. A. Khrapak and A. G. Khrapak, "Variational approach to
// Yukawa fluids. I. Thermodynamics": the Bogoliubov bound on the free energy,
// minimised over the packing fraction η of a Percus-Yevick hard-sphere fluid.
// Comments use the paper's symbols. Its printed formulas lose every digit to
// cancellation at small κ or η, so the code uses equal forms that do not;
// docs/physics.md derives them.
//
// [MHNC] takes only the bridge function from those spheres, and solves an integral
// equation for the structure. It is far closer to simulation, and far slower to solve.
// docs/mhnc.md gives the method.
package gen
