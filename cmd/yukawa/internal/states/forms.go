// Package states turns rows of a user's numbers into states, and adds the results.
package states

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// Input is a number that a flag or a column gives.
type Input struct {
	Name, Meaning string
	alias         string
	dimension     dimension
	unit          string // if it has no dimension to convert within
	isOptional    bool   // and absent if not given
}

// absent is the value of an optional input that is not given. It is no value that a cell could mean.
const absent = -math.MaxFloat64

func or(v, otherwise float64) float64 {
	if v == absent {
		return otherwise
	}
	return v
}

// Flag returns the name of the input's flag.
func (in Input) Flag() string { return strings.ReplaceAll(in.Name, "_", "-") }

// Column describes the input, in its base unit.
func (in Input) Column() frame.Column {
	return frame.Number(in.Name, cmp.Or(in.dimension.base, in.unit), in.Meaning)
}

// The state itself.
var (
	Kappa = Input{Name: "kappa", alias: "κ", unit: "1", Meaning: "screening parameter κ = a/λ"}
	Gamma = Input{Name: "gamma", alias: "Γ", unit: "1", Meaning: "coupling parameter Γ = Q²/(a·kT)"}
)

// QuantityColumn describes a quantity.
func QuantityColumn(q interp.Quantity) frame.Column {
	return frame.Number(q.String(), q.Unit(), q.Meaning())
}

// Form is one way to give a state. Its functions take the inputs in order.
type Form struct {
	Inputs []Input
	reduce func(in []float64) (kappa, gamma float64, err error) // nil if those are the inputs

	outputs []output
	needs   []interp.Quantity
	convert func(dst, in []float64, st interp.State) // sets the outputs, from the quantities needed
	doubt   func(in []float64, st interp.State) string
}

// An output is a result in the form's own units.
type output struct {
	frame.Column
	needs string // the optional input without which it is left out
}

// Reduced is the form of κ and Γ.
func Reduced() Form { return Form{Inputs: []Input{Kappa, Gamma}} }

// Plain is the form of some columns that are read and give no state.
func Plain(inputs ...Input) Form { return Form{Inputs: inputs} }

// Optional returns the input as one that may be absent.
func (in Input) Optional() Input {
	in.isOptional = true
	return in
}

// Target is the input of a value of a quantity, or of an energy.
func Target(c frame.Column) Input {
	return Input{Name: c.Name, alias: "value", Meaning: c.Meaning, unit: c.Unit}
}

// Inverted is the form of κ and a target.
func Inverted(target Input, inverse *interp.Inverse) Form {
	return Form{Inputs: []Input{Kappa, target}, reduce: func(in []float64) (kappa, gamma float64, err error) {
		gamma, err = inverse.Gamma(in[0], in[1])
		return in[0], gamma, err
	}}
}

// Screenings computes a screening length from the electrons' density and temperature.
var Screenings = map[string]func(density, temperature float64) float64{"debye": units.DebyeLength, "thomas-fermi": units.ThomasFermiLength}

// ScreeningLength is an input of the physical form, unless it is computed.
var ScreeningLength = Input{Name: "screening_length", Meaning: "screening length λ", dimension: length}

// Physical is the form of SI units. The screening length is an input if screening is nil.
func Physical(screening func(density, temperature float64) float64) Form {
	f := Form{
		Inputs: []Input{
			{Name: "density", Meaning: "number density n", dimension: density},
			{Name: "temperature", Meaning: "temperature T", dimension: temperature},
			{Name: "charge", Meaning: "charge number Z", dimension: charge},
			{Name: "mass", Meaning: "mass of a particle", dimension: mass, isOptional: true},
			ScreeningLength,
		},
		outputs: []output{
			{frame.Number("wigner_seitz_radius", "m", "a = (3/4πn)^⅓"), ""},
			{frame.Number("energy_si", "J", "energy per particle, kinetic and excess"), ""},
			{frame.Number("u_ex_si", "J", interp.UEx.Meaning()), ""},
			{frame.Number("pressure_si", "Pa", "pressure of the particles, ideal and excess"), ""},
			{frame.Number("p_ex_si", "Pa", interp.PEx.Meaning()), ""},
			{frame.Number("sound_speed_si", "m/s", interp.SoundSpeed.Meaning()), "mass"},
		},
		needs: []interp.Quantity{interp.UEx, interp.PEx, interp.SoundSpeed},
	}
	plasma := func(in []float64) units.Plasma {
		return units.Plasma{Density: in[0], Temperature: in[1], Charge: in[2], Mass: or(in[3], 0), ScreeningLength: in[4]}
	}
	if screening != nil {
		f.Inputs = append(f.Inputs[:4],
			Input{Name: "electron_density", Meaning: "density of the screening electrons", dimension: density, isOptional: true},
			Input{Name: "electron_temperature", Meaning: "temperature of the screening electrons", dimension: temperature, isOptional: true})
		f.outputs = append([]output{{ScreeningLength.Column(), ""}}, f.outputs...)
	}
	f.reduce = func(in []float64) (kappa, gamma float64, err error) {
		p := plasma(in)
		if screening != nil {
			if or(in[4], 1) <= 0 || or(in[5], 1) <= 0 {
				return math.NaN(), math.NaN(), errors.New("the density and temperature of the electrons must be positive")
			}
			p.ScreeningLength = screening(or(in[4], math.Abs(p.Charge)*p.Density), or(in[5], p.Temperature))
		}
		if err := checkScale(p); err != nil {
			return math.NaN(), math.NaN(), err
		}
		return p.Reduce()
	}
	f.convert = func(dst, in []float64, st interp.State) {
		si, a := plasma(in).Properties(st), units.WignerSeitzRadius(in[0])
		if screening != nil {
			dst[0], dst = a/st.Kappa, dst[1:]
		}
		copy(dst, []float64{a, si.Energy, si.ExcessEnergy, si.Pressure, si.ExcessPressure, si.SoundSpeed})
	}
	return f
}

// checkScale catches a number that is surely in another unit.
func checkScale(p units.Plasma) error {
	switch {
	case p.Mass > 0.1:
		return fmt.Errorf("a mass of %g kg is no particle's; for atomic mass units, attach u, as in %gu or a column named mass_u", p.Mass, p.Mass)
	case p.Charge != 0 && math.Abs(p.Charge) < 1e-9:
		return fmt.Errorf("the charge %g seems to be in coulombs; give it in elementary charges", p.Charge)
	}
	return nil
}

// LAMMPS is the form of a run of pair_style yukawa, in the given style of units.
func LAMMPS(style string) Form {
	run := func(in []float64) units.LAMMPS {
		return units.LAMMPS{A: in[0], Kappa: in[1], Density: in[2], KT: in[3], Cutoff: in[4], Units: style}
	}
	return Form{
		Inputs: []Input{
			{Name: "lammps_a", Meaning: "coefficient A of pair_coeff"},
			{Name: "lammps_kappa", Meaning: "kappa of pair_style, which is 1/λ"},
			{Name: "density", Meaning: "atoms per volume"},
			{Name: "kt", Meaning: "kT, in the run's unit of energy"},
			{Name: "cutoff", Meaning: "cutoff of pair_style"},
		},
		reduce: func(in []float64) (kappa, gamma float64, err error) { return run(in).Reduce() },
		outputs: []output{
			{frame.Number("lammps_pe", style, "pe per atom, as LAMMPS prints it: with no tail"), ""},
			{frame.Number("lammps_press", style, "press, as LAMMPS prints it: with no tail"), ""},
			{frame.Number("lammps_pe_with_tail", style, "pe per atom, for an infinite cutoff"), ""},
			{frame.Number("lammps_press_with_tail", style, "press, for an infinite cutoff"), ""},
		},
		needs: []interp.Quantity{interp.UEx, interp.PEx},
		convert: func(dst, in []float64, st interp.State) {
			p := run(in).Predict(st)
			copy(dst, []float64{p.PE, p.Press, p.PEWithTail, p.PressWithTail})
		},
		doubt: func(in []float64, st interp.State) string {
			if r := in[4] / units.WignerSeitzRadius(in[2]); r < 3 || st.Gamma*math.Exp(-st.Kappa*r)/r > 1 {
				return "cut off within 3a, or where the potential is over kT, so lammps_pe and lammps_press are rough"
			}
			return ""
		},
	}
}
