package interp

import (
	"fmt"
	"strings"
)

// Quantity names one quantity that a table can hold.
type Quantity int

//go:generate make -C .. lists

// quantities is the one list of quantities. The constants, the fields of State, the formulas in Go and Python, the
// lists in C, Fortran and Python, and the table in docs/physics.md are generated from it.
//
// To add a quantity, append a row; never reorder them. Then have a model list it and compute it, and run
// "make generate". docs/internals/architecture.md has an example.
var quantities = [...]definition{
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

// A definition is one row of the list of quantities.
type definition struct {
	name, unit, meaning string

	// formula is empty if models compute the quantity. Otherwise it is an expression in Python's syntax, of kappa,
	// gamma and other quantities, with + - * /, **2 and sqrt.
	formula   string
	weighting weighting
	trend     trend
}

// A trend says where a quantity rises or falls steadily with Γ, and so has an inverse.
type trend int

const (
	monotonic trend = iota
	monotonicInFluid
	notMonotonic
)

// Quantities returns every quantity, in the order of the constants.
func Quantities() []Quantity {
	all := make([]Quantity, numQuantities)
	for i := range all {
		all[i] = Quantity(i)
	}
	return all
}

// ParseQuantity returns the quantity with a name such as "u_ex", in any case.
func ParseQuantity(name string) (Quantity, error) {
	for q := range quantities {
		if strings.EqualFold(name, quantities[q].name) {
			return Quantity(q), nil
		}
	}
	return -1, fmt.Errorf("unknown quantity %q; the quantities are %s", name, joinNames(Quantities()))
}

// String returns the name that q has in files and flags, such as "u_ex".
func (q Quantity) String() string {
	if !q.valid() {
		return fmt.Sprintf("Quantity(%d)", int(q))
	}
	return quantities[q].name
}

// Meaning describes q in a few words.
func (q Quantity) Meaning() string { return q.definition().meaning }

// Unit returns the unit of q, which is "1" for a pure number.
func (q Quantity) Unit() string { return q.definition().unit }

// Formula returns the definition of a derived quantity in terms of others, such
// as "u_ex - s_ex". It is empty for the independent quantities, which a
// model computes and a file stores.
func (q Quantity) Formula() string { return q.definition().formula }

// definition returns the row of q, which is empty if q is not a quantity.
func (q Quantity) definition() definition {
	if !q.valid() {
		return definition{}
	}
	return quantities[q]
}

func (q Quantity) valid() bool { return q >= 0 && q < numQuantities }

func joinNames[T fmt.Stringer](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.String()
	}
	return strings.Join(names, ", ")
}
