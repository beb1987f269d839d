package units_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// Molten aluminium, screened by its three conduction electrons.
func ExamplePlasma() {
	tab, err := assets.Reference()
	if err != nil {
		log.Fatal(err)
	}
	p := units.Plasma{Density: 5.3e28, Temperature: 0.4 * units.ElectronVolt, Charge: 3, Mass: 26.98 * units.Dalton}
	p.ScreeningLength = units.ThomasFermiLength(p.Charge*p.Density, p.Temperature)
	kappa, gamma, err := p.Reduce()
	if err != nil {
		log.Fatal(err)
	}
	si := p.Properties(tab.At(kappa, gamma))
	fmt.Printf("κ = %.3f, Γ = %.1f, %.1f GPa, %.0f m/s\n", kappa, gamma, si.Pressure/1e9, si.SoundSpeed)
	// Output: κ = 3.315, Γ = 196.2, 23.3 GPa, 5066 m/s
}

// Point particles of charge 100 at 10 µm⁻³, in water with 1 µmol/L of salt.
func ExamplePlasma_InSolvent() {
	const water = 78.5
	p := units.Plasma{Density: 10e18, Temperature: 298, Charge: 100}
	p.ScreeningLength = units.SaltLength(1e-6*units.Molar, p.Temperature, water)
	kappa, gamma, err := p.InSolvent(water).Reduce()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.1f nm, κ = %.4f, Γ = %.3f\n", p.ScreeningLength/1e-9, kappa, gamma)
	// Output: λ = 304.1 nm, κ = 0.9468, Γ = 24.808
}

// Spheres of radius 50 nm and bare charge 300 fill a fifth of the volume, in water with 10 µmol/L of salt.
func ExamplePlasma_InSuspension() {
	tab, err := assets.Reference()
	if err != nil {
		log.Fatal(err)
	}
	const radius, water = 50e-9, 78.5
	spheres := units.Plasma{Density: units.SphereDensity(0.2, radius), Temperature: 298, Charge: 300}
	p := spheres.InSuspension(radius, 10e-6*units.Molar, water)
	kappa, gamma, err := p.Reduce()
	if err != nil {
		log.Fatal(err)
	}
	st := tab.At(kappa, gamma)
	fmt.Printf("λ = %.2f nm, κ = %.4f, Γ = %.0f: %v, z = %.1f\n", p.ScreeningLength/1e-9, kappa, gamma, st.Phase, st.Z)
	// Output: λ = 29.66 nm, κ = 2.8826, Γ = 3036: fcc, z = 128.3
}

// A row of thermo output for aluminium, with Temp in K and Density in g/cm³.
func ExampleLAMMPS_WithMassDensity() {
	run := units.LAMMPS{A: 129.6, Kappa: 2, Cutoff: 7, Units: "metal"}
	kappa, gamma, err := run.WithTemp(23209).WithMassDensity(2.697652, 26.98).Reduce()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("κ = %.3f, Γ = %.2f\n", kappa, gamma)
	// Output: κ = 3.165, Γ = 40.94
}
