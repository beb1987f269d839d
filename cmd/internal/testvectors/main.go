// Testvectors writes Go's results at the states on which the runtimes for C, Fortran
// and Python are tested.
//
// Usage:
//
//	testvectors TABLE OUTPUT
//	testvectors -units TABLE OUTPUT
//
// The output is little-endian float64, with a section for the table and then one for the
// table of each of its phases. A section is the number of states, and then arrays of that
// length. They are kappa, gamma, the regime and the phase, and then for each quantity three
// pairs: its value, ∂/∂κ and ∂/∂Γ, each followed by how far a result may be from it.
//
// # Units
//
// With -units, the output is CSV with a header, and holds the results of package interp/units.
// NumPy reads it with genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="ascii").
// Each row has arguments for every conversion, random or not physical, and then the results:
//
//	arguments                                    results
//	density, temperature, charge,                plasma_error, kappa, gamma, energy, excess_energy,
//	  screening_length, mass, permittivity         pressure, excess_pressure, sound_speed
//	density                                      wigner_seitz_radius
//	mass_density, mass                           number_density
//	density, temperature                         debye_length, thomas_fermi_length
//	concentration, temperature, permittivity     salt_length
//	given_kappa, given_gamma                     kappa_from_cubic, gamma_from_cubic, kappa_to_cubic, gamma_to_cubic
//	lammps_units, lammps_a, lammps_kappa,        run_error, run_kappa, run_gamma,
//	  lammps_density, lammps_kt, lammps_cutoff     pe, press, pe_with_tail, press_with_tail
//	lammps_units, lammps_temp                    kt_of_temp
//	lammps_units, lammps_mass_density,           density_of_mass_density
//	  lammps_mass
//
// The only text is lammps_units, which may be empty or unknown. The two errors are 0, or the
// error's number in yukawa.h. A result that is not physical is NaN, as C gives it.
//
// NaN and Inf must match exactly, thomas_fermi_length to a relative 1e-8, and the rest to 1e-12.
// Since pe and press are differences, each is measured against its own size plus its value with the tail.
package main

import (
	"encoding/binary"
	"flag"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

const tolerance = 1e-12

func main() {
	log.SetFlags(0)
	withUnits := flag.Bool("units", false, "write the conversions of units, in place of the look-ups")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("usage: testvectors [-units] TABLE OUTPUT")
	}
	encode := encodeLookups
	if *withUnits {
		encode = encodeUnits
	}
	tab, err := table.Load(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(flag.Arg(1), encode(tab), 0o666); err != nil {
		log.Fatal(err)
	}
}

func encodeLookups(tab *interp.Table) []byte {
	numbers := section(tab)
	for _, phase := range tab.Info().Phases {
		alone, _ := tab.OfPhase(phase) // the phase is the table's own
		numbers = append(numbers, section(alone)...)
	}
	data, _ := binary.Append(nil, binary.LittleEndian, numbers) // floats cannot fail
	return data
}

func section(tab *interp.Table) []float64 {
	states := append(statesOf(tab), boundaryStates(tab)...)
	numbers := []float64{float64(len(states))}
	hasPhases := tab.Info().Phases != nil
	add := func(f func(st interp.State) float64) {
		for _, st := range states {
			numbers = append(numbers, f(st))
		}
	}
	add(func(st interp.State) float64 { return st.Kappa })
	add(func(st interp.State) float64 { return st.Gamma })
	add(func(st interp.State) float64 { return float64(st.Regime) })
	add(func(st interp.State) float64 { return float64(st.Phase) })
	for _, q := range interp.Quantities() {
		s, _ := tab.Surface(q) // nil if the table lacks q
		for part := range 3 {
			add(func(st interp.State) float64 { want, _ := results(s, q, st); return want[part] })
			add(func(st interp.State) float64 {
				if hasPhases && q == interp.GammaMelt && part == 0 { // a boundary is the same to the bit
					return 0
				}
				_, allowed := results(s, q, st)
				return allowed[part]
			})
		}
	}
	return numbers
}

// results returns the value and gradient, and the difference allowed in each. A value
// has the error measure of interp.Info. A derivative may cross zero, so it is measured
// against the value too, per unit of κ or of ln Γ. Inf and NaN must match exactly.
func results(s *interp.Surface, q interp.Quantity, st interp.State) (want, allowed [3]float64) {
	if s == nil {
		return [3]float64{math.NaN(), math.NaN(), math.NaN()}, allowed
	}
	_, dKappa, dGamma := s.Grad(st.Kappa, st.Gamma)
	size := math.Abs(st.Value(q))
	if q == interp.FCorr || q == interp.UCorr || q == interp.PCorr {
		size += math.Abs(st.UTh)
	}
	for i, scale := range []float64{size, size + math.Abs(dKappa), size/st.Gamma + math.Abs(dGamma)} {
		if scale <= math.MaxFloat64 {
			allowed[i] = tolerance * scale
		}
	}
	return [3]float64{st.Value(q), dKappa, dGamma}, allowed
}

// statesOf returns every pair of edge cases in κ and Γ, shuffled among random states.
func statesOf(tab *interp.Table) (states []interp.State) {
	g, r := tab.Info().Grid, rand.New(rand.NewPCG(3, 4))
	kappas, gammas := g.Nodes()
	for _, kappa := range edgeCases(kappas) {
		for _, gamma := range edgeCases(gammas) {
			states = append(states, tab.At(kappa, gamma))
		}
	}
	for range 10_001 {
		kappa := g.Kappa.Min + r.Float64()*(g.Kappa.Max-g.Kappa.Min)
		states = append(states, tab.At(kappa, g.Gamma.Min*math.Pow(g.Gamma.Max/g.Gamma.Min, r.Float64())))
	}
	for _, node := range kappas { // at the greatest Γ for this κ, and just over it
		for _, kappa := range []float64{node, node * (1 - float64(r.IntN(16))*0x1p-53), node + r.Float64()/float64(g.CellsPerKappa)} {
			kappa, top := tab.Clamp(kappa, math.Inf(1))
			states = append(states, tab.At(kappa, top), tab.At(kappa, math.Nextafter(top, math.Inf(1))))
		}
	}
	r.Shuffle(len(states), func(i, j int) { states[i], states[j] = states[j], states[i] })
	return states
}

// boundaryStates returns states on each phase's boundaries and limits, and the floats on either side, at many κ
// and where two patches meet. They are in order of κ, so that a batch has blocks of states that are close together.
func boundaryStates(tab *interp.Table) (states []interp.State) {
	info, r := tab.Info(), rand.New(rand.NewPCG(5, 6))
	var kappas []float64
	for _, branch := range tab.Diagram().Branches {
		for _, patch := range branch.Patches {
			kappas = append(kappas, withNeighbours(patch.Grid.Kappa.Min)...)
			kappas = append(kappas, withNeighbours(patch.Grid.Kappa.Max)...)
		}
	}
	for range 200 {
		kappa := info.Grid.Kappa.Min + r.Float64()*(info.Grid.Kappa.Max-info.Grid.Kappa.Min)
		kappas = append(append(kappas, kappa), withNeighbours(math.Round(64*kappa)/64)...) // a node of the boundaries
	}
	slices.Sort(kappas)
	for _, kappa := range kappas {
		for _, phase := range info.Phases {
			gammas, ok := tab.PhaseRange(phase, kappa)
			for _, end := range []float64{gammas.Min, gammas.Max} {
				if ok && end != info.Grid.Gamma.Min && end != info.Grid.Gamma.Max {
					for _, gamma := range append(withNeighbours(end), end*(0.98+0.04*r.Float64())) {
						states = append(states, tab.At(kappa, gamma))
					}
				}
			}
		}
	}
	return states
}

// withNeighbours returns a float between its two neighbours.
func withNeighbours(v float64) []float64 {
	return []float64{math.Nextafter(v, math.Inf(-1)), v, math.Nextafter(v, math.Inf(1))}
}

// edgeCases returns special floats, and some nodes with the floats on either side of each.
func edgeCases(nodes []float64) []float64 {
	vs := []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), -1, 1e-200, 1e-90, 1e-9, 1e300}
	n := len(nodes)
	for _, node := range slices.Concat(nodes[:3], nodes[n/2:][:2], nodes[n-3:]) {
		vs = append(vs, withNeighbours(node)...)
	}
	return vs
}
