package gen_test

import (
	"context"
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

func ExampleSolve() {
	st, err := gen.Solve(2, 100)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("η = %.6f, u_ex = %.4f, %v\n", st.Eta, st.UEx, st.Regime)
	// Output: η = 0.336542, u_ex = 12.3084, strong
}

func ExampleModels() {
	for _, m := range gen.Models()[:2] {
		st, err := m.Solve(2, 4)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: u_ex = %.3f\n", m.Name, st.UEx)
	}
	// Output:
	// variational: u_ex = 0.884
	// mhnc: u_ex = 0.800
}

func ExampleModel_OfPhase() {
	stable, err := gen.ModelNamed(gen.Reference)
	if err != nil {
		log.Fatal(err)
	}
	fcc, err := stable.OfPhase(interp.FCC)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range []gen.Model{stable, fcc} {
		st, err := m.Solve(1, 500)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v %.1f\n", st.Phase, st.UTh)
	}
	// Output:
	// bcc 1.5
	// fcc 1.5
}

func ExampleMelting() {
	gamma, err := gen.Melting(6, gen.Packing)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", gamma)
	// Output: 62769
}

func ExampleGenerate() {
	opts := gen.DefaultOptions()
	opts.Kappa = interp.Range{Min: 1.8, Max: 2.2}
	opts.Gamma = interp.Range{Min: 70, Max: 130}
	opts.Tolerance = 1e-9
	tab, err := gen.Generate(context.Background(), opts)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := gen.Verify(context.Background(), tab, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.7f %v\n", tab.At(2, 100).UEx, tab.Info().Errors[interp.UEx] <= 1e-9)
	// Output: 12.3083981 true
}
