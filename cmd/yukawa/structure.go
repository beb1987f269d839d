package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var (
	distanceColumn         = frame.Number("r", "a", "distance")
	pairDistributionColumn = frame.Number("g", "1", "pair distribution function g(r)")
	wavenumberColumn       = frame.Number("k", "1/a", "wavenumber")
	structureFactorColumn  = frame.Number("s", "1", "static structure factor S(k)")
)

// structureFlags holds a state, and the distances and wavenumbers at which its structure is wanted.
type structureFlags struct {
	kappa, gamma           float64
	distances, wavenumbers axisFlag
}

func (f *structureFlags) addStateFlags(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cmd.Flags().Float64Var(&f.kappa, "kappa", 0, "the screening `κ`, from 0 to 10")
	cmd.Flags().Float64Var(&f.gamma, "gamma", 0, "the coupling `Γ`, from 0.0625 to just past melting")
}

func (f *structureFlags) checkStructure(cmd *cobra.Command) error {
	switch {
	case !cmd.Flags().Changed("kappa") || !cmd.Flags().Changed("gamma"):
		return errors.New("give the state, as in --kappa 2 --gamma 100")
	case f.distances.span.Min < 0 || f.wavenumbers.span.Min < 0:
		return errors.New("--r and --k cannot be negative")
	}
	return nil
}

// solve returns the structure, with a warning if the state is past melting.
func (f *structureFlags) solve(cmd *cobra.Command) (*gen.Structure, error) {
	s, err := gen.SolveStructure(f.kappa, f.gamma)
	if err == nil && f.gamma > s.State().GammaMelt {
		note(cmd, "warning: this state is in the frozen regime (Γ > gamma_melt): the real system is a solid, and this is the structure of the supercooled fluid")
	}
	return s, err
}

// The ranges that show the peaks of g(r) and S(k) at any coupling.
var defaultDistances, defaultWavenumbers = interp.Range{Min: 0, Max: 10}, interp.Range{Min: 0, Max: 20}

type structureCommand struct {
	structureFlags
	output
}

func newStructure() *cobra.Command {
	var s structureCommand
	cmd := &cobra.Command{
		Use:   "structure --kappa K --gamma G",
		Short: "Print the fluid's g(r) or S(k)",
		Long: `Print the pair distribution function g(r) of the fluid, or with --k its static
structure factor S(k), from the mhnc model. Distances are in a = (3/4πn)^⅓, and
wavenumbers in 1/a. A range with no count has 201 values.

Against simulation, g(r) is within 0.04 up to a third of the melting Γ, and within
0.11 up to melting. "yukawa plot structure" draws both functions.`,
		Example: `  yukawa structure --kappa 2 --gamma 100
  yukawa structure --kappa 2 --gamma 100 --r 1:4:301 -o g.csv
  yukawa structure --kappa 0 --gamma 50 --k 0,0.1,4.3`,
		Args:    cobra.NoArgs,
		PreRunE: s.check,
		RunE:    markFailures(s.run),
	}
	s.addStateFlags(cmd)
	cmd.Flags().Var(&s.distances, "r", "print g at these distances, as 1,2,3 or LO:HI:N (default 0:10:201)")
	cmd.Flags().Var(&s.wavenumbers, "k", "print S at these wavenumbers, as 1,2,3 or LO:HI:N")
	s.addFlags(cmd)
	return cmd
}

func (s *structureCommand) check(cmd *cobra.Command, _ []string) error {
	if s.distances.text != "" && s.wavenumbers.text != "" {
		return errors.New("give --r for g(r) or --k for S(k), not both")
	}
	return cmp.Or(s.checkStructure(cmd), s.chooseFormat())
}

func (s *structureCommand) run(cmd *cobra.Command, _ []string) error {
	structure, err := s.solve(cmd)
	if err != nil {
		return err
	}
	along, f, columns := s.distances, structure.PairDistribution, []frame.Column{distanceColumn, pairDistributionColumn}
	if s.wavenumbers.text != "" {
		along, f, columns = s.wavenumbers, structure.StructureFactor, []frame.Column{wavenumberColumn, structureFactorColumn}
	}
	xs := along.values
	if xs == nil {
		xs = evenlySpaced(cmp.Or(along.span, defaultDistances), 201, false)
	}
	ys := make([]float64, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	metadata := source{model: gen.Model{Name: gen.MHNC}}.metadata()
	return s.write(cmd, frame.FromColumns(frame.Schema{Columns: columns, Metadata: metadata}, xs, ys))
}
