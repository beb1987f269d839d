package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

type meltingCommand struct {
	kappas    []float64
	criterion string
	output
}

func newMelting() *cobra.Command {
	m := meltingCommand{criterion: string(gen.Best)}
	cmd := &cobra.Command{
		Use:   "melting",
		Short: "Print Γ at melting for each κ",
		Long: `Print Γ at melting for each κ, from 0 to 20.

Criteria:
  best         simulation (Hamaguchi et al.) up to κ = 5, and packing from κ = 6
  packing      where η = 0.492, at which hard spheres freeze; for κ ≥ 5
  entropy      where s_ex_empirical = −4, which is η = 0.494; for κ ≥ 5
  vaulina      the fit of Vaulina et al.; for κ ≤ 5
  free-energy  where the fluid and the crystal of the reference model have equal
               free energies; only for κ ≤ 10`,
		Example: `  yukawa melting --kappa 0.5,1,2
  yukawa melting --criterion free-energy
  yukawa melting --kappa 5,6,7,8,9,10 --criterion packing --format csv`,
		Args:    cobra.NoArgs,
		PreRunE: func(*cobra.Command, []string) error { return m.chooseFormat() },
		RunE:    markFailures(m.run),
	}
	cmd.Flags().Float64SliceVar(&m.kappas, "kappa", []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, "`VALUES` of κ, separated by commas")
	cmd.Flags().Lookup("kappa").DefValue = "0,1,…,10"
	addChoice(cmd, &m.criterion, "criterion", "what marks melting", string(gen.Best), string(gen.Packing), string(gen.Entropy), string(gen.Vaulina), string(gen.FreeEnergy))
	m.addFlags(cmd)
	return cmd
}

func (m *meltingCommand) run(cmd *cobra.Command, _ []string) error {
	criterion := gen.Criterion(m.criterion)
	var gammas []float64
	for _, kappa := range m.kappas {
		gamma, err := gen.Melting(kappa, criterion)
		if err != nil {
			return err
		}
		gammas = append(gammas, gamma)
	}
	switch {
	case criterion == gen.Vaulina && slices.Max(m.kappas) > 5:
		note(cmd, "warning: the vaulina fit breaks down above κ = 5; use --criterion best")
	case (criterion == gen.Packing || criterion == gen.Entropy) && slices.Min(m.kappas) < 5:
		note(cmd, "warning: the %s line is meant for κ ≥ 5, and is over 40%% low at κ = 0; use --criterion best", criterion)
	}
	columns := []frame.Column{states.Kappa.Column(), states.QuantityColumn(interp.GammaMelt)}
	return m.write(cmd, frame.FromColumns(frame.Schema{Columns: columns}, m.kappas, gammas))
}
