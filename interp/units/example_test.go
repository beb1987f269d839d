package units_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// Molten aluminium, screened by its three conduction electrons.
func ExamplePlasma() {
	tab, err := assets.Default()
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
	// Output: κ = 3.315, Γ = 196.2, 24.2 GPa, 5160 m/s
}
