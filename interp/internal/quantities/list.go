package main

// list is the one list of quantities. To add a quantity, append a row; never reorder them. Then have a model list it
// and compute it, and run "make generate". docs/internals/architecture.md has an example.
var list = []definition{
	{"eta", "1", "packing fraction of the reference hard spheres", "", unweighted, monotonic},
	{"u_ex", "kT", "excess energy per particle", "", meanField(1.5), monotonic},
	{"p_ex", "n·kT", "excess pressure", "", meanField(1.5), monotonic},
	{"u_th", "kT", "thermal energy: u_ex minus the fluid Madelung energy", "", unweighted, monotonicInFluid},
	{"s_ex", "k", "excess entropy per particle", "", unweighted, monotonic},
	{"s_ex_empirical", "k", "excess entropy with the empirical correction", "s_ex + eta", unweighted, monotonic},
	{"f_ex", "kT", "excess free energy per particle", "u_ex - s_ex", meanField(1.5), monotonic},
	{"mu_ex", "kT", "excess chemical potential", "f_ex + p_ex", meanField(3), monotonic},
	{"f_corr", "kT", "f_ex minus the mean field 3Γ/2κ²", "u_corr - s_ex", unweighted, monotonic},
	{"u_corr", "kT", "u_ex minus the mean field 3Γ/2κ²", "", unweighted, monotonic},
	{"p_corr", "n·kT", "p_ex minus the mean field 3Γ/2κ²", "", unweighted, monotonic},
	{"cv_ex", "k", "excess heat capacity per particle at fixed volume", "", unweighted, monotonicInFluid},
	{"dpdt_ex", "n·k", "excess ∂P/∂T at fixed density", "", unweighted, monotonicInFluid},
	{"dpdn_ex", "kT", "excess ∂P/∂n at fixed temperature", "", meanField(3), monotonic},
	{"shear_ex", "n·kT", "excess instantaneous shear modulus", "", unweighted, monotonic},
	{"bulk_ex", "n·kT", "excess instantaneous bulk modulus", "5/3*shear_ex + 2*p_ex", meanField(3), monotonic},
	{"z", "1", "compressibility factor P/(n·kT)", "1 + p_ex", meanField(1.5), monotonic},
	{"adiabatic_index", "1", "ratio of heat capacities cp/cv", "1 + (1 + dpdt_ex)**2/((3/2 + cv_ex)*(1 + dpdn_ex))", adiabaticWeighting, notMonotonic},
	{"sound_speed", "√(kT/m)", "adiabatic sound speed", "sqrt(adiabatic_index*(1 + dpdn_ex))", soundWeighting, monotonic},
	{"einstein_frequency", "ω_p", "Einstein frequency, in the plasma frequency", "sqrt(2*kappa**2*u_ex/(9*gamma))", einsteinWeighting, monotonic},
	{"gamma_melt", "1", "Γ at melting for this κ", "", unweighted, notMonotonic},
}

// A definition is one row of the list.
type definition struct {
	Name, Unit, Meaning string

	// Formula is empty if models compute the quantity. Otherwise it is an expression in Python's syntax, of kappa,
	// gamma and other quantities, with + - * /, **2 and sqrt.
	Formula   string
	Weighting weighting
	Trend     string
}

// The trends say where a quantity rises or falls steadily with Γ, and so has an inverse.
const (
	monotonic        = "monotonic"
	monotonicInFluid = "monotonic_in_fluid"
	notMonotonic     = "not_monotonic"
)

// A weighting makes a quantity smooth enough to interpolate, as interp/quantity.go describes. It is part of both
// file formats, so a quantity's weighting may never change.
type weighting struct {
	A, B, C float64
	Squared bool
	Limit   float64
}

var (
	unweighted = weighting{C: 1}

	// At weak coupling 1 + dpdn_ex is close to (κ² + 3Γ)/κ². Unless that factor is removed, the adiabatic index
	// and the sound speed change sharply at κ ≈ √(3Γ), far inside the first cell.
	adiabaticWeighting = weighting{A: 1, B: 3}
	soundWeighting     = weighting{A: 1, Squared: true, Limit: 3}

	// The weighted Einstein frequency equals κ²·u_ex, so it shares the spline of u_ex.
	einsteinWeighting = weighting{B: 4.5, Squared: true}
)

// meanField returns the weighting of a quantity that diverges as limit·Γ/κ² when κ → 0.
func meanField(limit float64) weighting { return weighting{A: 1, Limit: limit} }
