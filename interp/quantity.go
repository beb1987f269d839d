package interp

import (
	"fmt"
	"strings"
)

// Quantity names one thermodynamic quantity that a table can hold.
type Quantity int

// The quantities. [Quantity.Meaning] and [Quantity.Unit] describe each.
const (
	Eta Quantity = iota
	UEx
	PEx
	UTh
	SEx
	SExEmpirical
	FEx
	MuEx
	FCorr
	UCorr
	PCorr
	CvEx
	DpdtEx
	DpdnEx
	ShearEx
	BulkEx
	Z
	AdiabaticIndex
	SoundSpeed
	EinsteinFrequency
	GammaMelt

	numQuantities = iota
)

// A definition is one row of the list of quantities.
type definition struct {
	name, unit, meaning string
	formula             string // what State.Derive computes; empty if a model supplies it
	weighting           weighting
}

// quantities is the one list of quantities. Every other list is generated from it or tested against it.
//
// To add a quantity:
//  1. Append a constant above, a row here, and a field of State before Regime. Never reorder them.
//  2. If it has a formula, compute it in State.Derive and in _derive of python/src/yukawa/_arrow.py.
//     Otherwise it is stored: have each model in gen compute it, or leave it out of that model's Quantities.
//  3. If it has a weighting, add that to _arrow.py. If the weighting is squared, take the root in Table.At.
//     If it diverges at κ = 0, list it in TestMeanFieldAtZeroKappa.
//  4. Append it to the enum and the names in c/parts, to the constants in fortran/yukawa.f90,
//     and to python/src/yukawa/_quantities.py.
//  5. If it is not monotonic in Γ, refuse it wherever AdiabaticIndex has no inverse: in Go, C and Python.
//  6. Describe it in docs/physics.md, and run "make header assets test test-c test-fortran test-python".
var quantities = [numQuantities]definition{
	Eta:               {"eta", "1", "packing fraction of the reference hard spheres", "", unweighted},
	UEx:               {"u_ex", "kT", "excess energy per particle", "", meanField(1.5)},
	PEx:               {"p_ex", "n·kT", "excess pressure", "", meanField(1.5)},
	UTh:               {"u_th", "kT", "thermal energy: u_ex minus the fluid Madelung energy", "", unweighted},
	SEx:               {"s_ex", "k", "excess entropy per particle", "", unweighted},
	SExEmpirical:      {"s_ex_empirical", "k", "excess entropy with the empirical correction", "s_ex + eta", unweighted},
	FEx:               {"f_ex", "kT", "excess free energy per particle", "u_ex - s_ex", meanField(1.5)},
	MuEx:              {"mu_ex", "kT", "excess chemical potential", "f_ex + p_ex", meanField(3)},
	FCorr:             {"f_corr", "kT", "f_ex minus the mean field 3Γ/2κ²", "u_corr - s_ex", unweighted},
	UCorr:             {"u_corr", "kT", "u_ex minus the mean field 3Γ/2κ²", "", unweighted},
	PCorr:             {"p_corr", "n·kT", "p_ex minus the mean field 3Γ/2κ²", "", unweighted},
	CvEx:              {"cv_ex", "k", "excess heat capacity per particle at fixed volume", "", unweighted},
	DpdtEx:            {"dpdt_ex", "n·k", "excess ∂P/∂T at fixed density", "", unweighted},
	DpdnEx:            {"dpdn_ex", "kT", "excess ∂P/∂n at fixed temperature", "", meanField(3)},
	ShearEx:           {"shear_ex", "n·kT", "excess instantaneous shear modulus", "", unweighted},
	BulkEx:            {"bulk_ex", "n·kT", "excess instantaneous bulk modulus", "5/3*shear_ex + 2*p_ex", meanField(3)},
	Z:                 {"z", "1", "compressibility factor P/(n·kT)", "1 + p_ex", meanField(1.5)},
	AdiabaticIndex:    {"adiabatic_index", "1", "ratio of heat capacities cp/cv", "1 + (1 + dpdt_ex)**2/((3/2 + cv_ex)*(1 + dpdn_ex))", adiabaticWeighting},
	SoundSpeed:        {"sound_speed", "√(kT/m)", "adiabatic sound speed", "sqrt(adiabatic_index*(1 + dpdn_ex))", soundWeighting},
	EinsteinFrequency: {"einstein_frequency", "ω_p", "Einstein frequency, in the plasma frequency", "sqrt(2*kappa**2*u_ex/(9*gamma))", einsteinWeighting},
	GammaMelt:         {"gamma_melt", "1", "Γ at melting for this κ", "", unweighted},
}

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
