// Package jet differentiates a free energy exactly, by carrying its derivatives through the
// arithmetic. A hyperdual number carries one second derivative, and thermodynamics needs three.
package jet

import "math"

// Number is a function of the state, with its first and second derivatives. B marks a derivative
// in ln(1/T) at fixed density, and N one in ln n at fixed temperature.
type Number struct{ Value, B, N, BB, BN, NN float64 }

// State returns κ and Γ as functions of the state. With λ fixed, κ ∝ n^−⅓ and Γ ∝ n^⅓/T.
func State(kappa, gamma float64) (_, _ Number) {
	return Number{Value: kappa, N: -kappa / 3, NN: kappa / 9}, Number{gamma, gamma, gamma / 3, gamma, gamma / 3, gamma / 9}
}

// Constant returns a function that is the same at every state.
func Constant(v float64) Number { return Number{Value: v} }

// Add returns x + y.
func (x Number) Add(y Number) Number {
	return Number{x.Value + y.Value, x.B + y.B, x.N + y.N, x.BB + y.BB, x.BN + y.BN, x.NN + y.NN}
}

// Sub returns x − y.
func (x Number) Sub(y Number) Number { return x.Add(y.Scale(-1)) }

// Shift returns x + c.
func (x Number) Shift(c float64) Number { return x.Add(Constant(c)) }

// Scale returns c·x.
func (x Number) Scale(c float64) Number {
	return Number{c * x.Value, c * x.B, c * x.N, c * x.BB, c * x.BN, c * x.NN}
}

// Mul returns x·y.
func (x Number) Mul(y Number) Number {
	return Number{
		Value: x.Value * y.Value,
		B:     x.B*y.Value + x.Value*y.B,
		N:     x.N*y.Value + x.Value*y.N,
		BB:    x.BB*y.Value + 2*x.B*y.B + x.Value*y.BB,
		BN:    x.BN*y.Value + x.B*y.N + x.N*y.B + x.Value*y.BN,
		NN:    x.NN*y.Value + 2*x.N*y.N + x.Value*y.NN,
	}
}

// Div returns x/y.
func (x Number) Div(y Number) Number {
	r := 1 / y.Value
	return x.Mul(y.Apply(r, -r*r, 2*r*r*r))
}

// Apply returns f(x) by the chain rule, given f and its first two derivatives at x.Value.
func (x Number) Apply(f, first, second float64) Number {
	return Number{
		Value: f,
		B:     first * x.B,
		N:     first * x.N,
		BB:    first*x.BB + second*x.B*x.B,
		BN:    first*x.BN + second*x.B*x.N,
		NN:    first*x.NN + second*x.N*x.N,
	}
}

// Exp returns eˣ.
func (x Number) Exp() Number {
	e := math.Exp(x.Value)
	return x.Apply(e, e, e)
}

// Log returns ln x.
func (x Number) Log() Number {
	r := 1 / x.Value
	return x.Apply(math.Log(x.Value), r, -r*r)
}

// Sqrt returns √x.
func (x Number) Sqrt() Number {
	root := math.Sqrt(x.Value)
	return x.Apply(root, 0.5/root, -0.25/(root*x.Value))
}
