// Package gen solves models of the Yukawa fluid. [Models] lists them. [Solve] and [Model.Solve]
// give one state, [Generate] makes a table, and [Verify] checks a table against its model.
// docs/internals/architecture.md says where each model's equations are, and how to add a model.
package gen
