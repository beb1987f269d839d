package gen

import (
	"fmt"

	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
)

// Criterion names a way to place the melting line.
type Criterion string

// The melting criteria.
const (
	// Best is simulation up to κ = 5 and Packing from κ = 6, joined smoothly.
	// It is the line of gamma_melt in the models [Variational] and [MHNC].
	Best Criterion = "best"
	// Packing is where η reaches 0.492, at which hard spheres freeze. It is
	// meant for κ ≥ 5: at κ = 0 it gives 93, against 171.8 from simulation.
	Packing Criterion = "packing"
	// Entropy is where s_ex_empirical reaches −4, which is at η = 0.494. It too
	// is meant for κ ≥ 5.
	Entropy Criterion = "entropy"
	// Vaulina is the fit of Vaulina et al., which holds for κ ≤ 5.
	Vaulina Criterion = "vaulina"
	// FreeEnergy is where the fluid and the crystal of the model [Reference] have equal free
	// energies, and is the line of that model's gamma_melt. It is for κ ≤ 10.
	FreeEnergy Criterion = "free-energy"
)

var meltingLines = map[Criterion]func(kappa float64) float64{
	Best: melting.Best, Packing: melting.Packing, Entropy: melting.Entropy, Vaulina: melting.Vaulina, FreeEnergy: reference.Melting,
}

// Melting returns Γ at melting, for κ from 0 to 20, or to 10 by [FreeEnergy].
func Melting(kappa float64, criterion Criterion) (float64, error) {
	limits := paperModel.Kappa
	if criterion == FreeEnergy {
		limits = reference.Model.Kappa
	}
	if err := model.CheckLimits("kappa", kappa, limits); err != nil {
		return 0, err
	}
	if line, ok := meltingLines[criterion]; ok {
		return line(kappa), nil
	}
	return 0, fmt.Errorf("unknown criterion %q; use %s, %s, %s, %s or %s", criterion, Best, Packing, Entropy, Vaulina, FreeEnergy)
}

// Madelung returns the fluid Madelung energy per particle, in kT: the static
// part of u_ex, which u_th leaves out. Its limits are the same as for [Solve].
func Madelung(kappa, gamma float64) (float64, error) {
	if err := paperModel.CheckState(kappa, gamma); err != nil {
		return 0, err
	}
	whole, _ := variational.Madelung(kappa)
	return gamma * whole, nil
}
