package interp_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func ExampleTable_At() {
	tab := must(assets.Default())
	st := tab.At(2, 100)
	fmt.Printf("Z = %.3f, %v\n", st.Z, st.Regime)

	st = tab.At(12, 100)
	fmt.Printf("Z = %.3f, %v\n", st.Z, st.Regime)
	// Output:
	// Z = 20.425, strong
	// Z = NaN, outside
}

func ExampleTable_Clamp() {
	fmt.Println(must(assets.Default()).Clamp(12, 100))
	// Output: 10 100
}

// The energy and the pressure are derivatives of the free energy.
func ExampleSurface_Grad() {
	f := must(must(assets.Default()).Surface(interp.FEx))
	kappa, gamma := 2.0, 100.0
	_, dKappa, dGamma := f.Grad(kappa, gamma)
	fmt.Printf("u_ex = %.3f, p_ex = %.3f\n", gamma*dGamma, (gamma*dGamma-kappa*dKappa)/3)
	// Output: u_ex = 12.308, p_ex = 19.425
}

func ExampleSurface_Batch() {
	u := must(must(assets.Default()).Surface(interp.UEx))
	dst := make([]float64, 3)
	missed := u.Batch(dst, []float64{2, 2, 11}, []float64{100, 200, 100})
	fmt.Printf("%.4f, %d missed\n", dst, missed)
	// Output: [12.3084 23.2295 NaN], 1 missed
}

func ExampleBundle_Batch() {
	bundle := must(must(assets.Default()).Bundle(interp.UEx, interp.PEx))
	u, p := make([]float64, 2), make([]float64, 2)
	bundle.Batch([][]float64{u, p}, []float64{2, 2}, []float64{100, 200})
	fmt.Printf("%.3f %.3f\n", u, p)
	// Output: [12.308 23.229] [19.425 37.457]
}

// A line of constant excess entropy.
func ExampleTable_Inverse() {
	inverse := must(must(assets.Default()).Inverse(interp.SEx))
	for _, kappa := range []float64{1, 2, 3} {
		fmt.Printf("%.1f\n", must(inverse.Gamma(kappa, -3)))
	}
	// Output:
	// 71.3
	// 176.1
	// 522.3
}

func ExampleTable_EnergyInverse() {
	inverse := must(must(assets.Default()).EnergyInverse(interp.UEx))
	fmt.Printf("%.2f\n", must(inverse.Gamma(2, 0.138084)))
	_, err := inverse.Gamma(2, 0.1) // below the Madelung energy
	fmt.Println(err)
	// Output:
	// 100.00
	// energy 0.1 cannot be reached at kappa 2, where it runs from 1536.37 to 0.104172 (gamma 0.0009765625 to 3.3554432e+07)
}
