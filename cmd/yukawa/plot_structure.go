package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/rdf"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp/units"
)

type plotStructureCommand struct {
	structureFlags
	pictureFlags
	radius, density positiveFlag
}

func newPlotStructure() *cobra.Command {
	var p plotStructureCommand
	cmd := &cobra.Command{
		Use:   "structure --kappa K --gamma G -o FILE",
		Short: "Draw the fluid's g(r) and S(k)",
		Long: `Draw g(r) and S(k) of the fluid, from the mhnc model, as PNG, SVG or PDF.

--data adds your own g(r), from either kind of file:

  - LAMMPS's compute rdf, as fix ave/time writes it with mode vector. Its last block
    is drawn, and its coordination numbers give a in the run's units.
  - A file with the columns r and g, or just two columns, which is read as by eval.
    Its distances are in a, unless you give --a or --density. If it has the columns
    kappa or gamma too, only the rows of this state are drawn.`,
		Example: `  yukawa plot structure --kappa 2 --gamma 100 -o structure.png
  yukawa plot structure --kappa 2 --gamma 100 --data run.rdf -o structure.png
  yukawa plot structure --kappa 2 --gamma 100 --data g.csv --density 0.05 -o structure.pdf`,
		Args:    cobra.NoArgs,
		PreRunE: p.check,
		RunE:    markFailures(p.run),
	}
	p.addStateFlags(cmd)
	p.addPictureFlags(cmd)
	flags := cmd.Flags()
	flags.Var(&p.distances, "r", "the range of distances in a, as `LO:HI` (default 0:10, or that of --data)")
	flags.Var(&p.wavenumbers, "k", "the range of wavenumbers in 1/a, as `LO:HI` (default 0:20)")
	flags.StringVar(&p.dataPath, "data", "", "draw the g(r) in `FILE` too")
	flags.Var(&p.radius, "a", "the Wigner-Seitz radius a, in the unit of --data's distances")
	flags.Var(&p.density, "density", "or the particles per volume, in that unit")
	p.addInputFlags(cmd)
	return cmd
}

func (p *plotStructureCommand) check(cmd *cobra.Command, _ []string) error {
	switch {
	case p.distances.values != nil || p.wavenumbers.values != nil:
		return errors.New("give each axis a range, such as 1:10")
	case p.radius != 0 && p.density != 0:
		return errors.New("give --a or --density, not both")
	case p.radius+p.density != 0 && !cmd.Flags().Changed("data"):
		return errors.New("--a and --density go only with --data")
	case p.density != 0:
		p.radius = positiveFlag(units.WignerSeitzRadius(float64(p.density)))
	}
	r, g := states.Target(distanceColumn), states.Target(pairDistributionColumn)
	p.request.Forms = []states.Form{states.ColumnsOnly(r, g, states.Kappa.Optional(), states.Gamma.Optional()), states.ColumnsOnly(r, g)}
	err := cmp.Or(p.checkStructure(cmd), p.choosePictureFormat(), p.checkStreams(cmd))
	p.text.Unnamed = []string{r.Name, g.Name}
	return err
}

func (p *plotStructureCommand) run(cmd *cobra.Command, _ []string) error {
	structure, err := p.solve(cmd)
	if err != nil {
		return err
	}
	distances, points := defaultDistances, figure.Series{Name: filepath.Base(p.dataPath)}
	if p.dataPath != "" {
		if points.X, points.Y, err = p.readData(cmd); err != nil {
			return err
		}
		p.checkDistanceUnit(cmd, structure, points)
		if last := points.X[len(points.X)-1]; last > 2 && last < distances.Max {
			distances.Max = math.Ceil(last)
		}
	}
	picture, err := plots.Structure(structure, cmp.Or(p.distances.span, distances), cmp.Or(p.wavenumbers.span, defaultWavenumbers), points)
	if err != nil {
		return err
	}
	return p.writePicture(cmd, picture, len(points.X))
}

// readData returns the user's g(r), with r in units of a.
func (p *plotStructureCommand) readData(cmd *cobra.Command) (r, g []float64, err error) {
	block, err := rdf.ReadFile(cmd.Context(), p.dataPath, warner(cmd))
	if errors.Is(err, rdf.ErrOtherFormat) {
		block.R, block.G, err = p.readColumns(cmd)
	} else if err == nil && cmd.Flags().Changed("column") {
		err = fmt.Errorf("%s is from compute rdf, whose columns are fixed; leave out --column", p.dataPath)
	}
	if err != nil {
		return nil, nil, err
	}
	given, implied := float64(p.radius), block.WignerSeitzRadius()
	switch {
	case implied == 0:
	case given == 0:
		note(cmd, "%s: drawing timestep %d, with a = %.4g from its coordination numbers", p.dataPath, block.Timestep, implied)
	case math.Abs(implied/given-1) > 0.02:
		note(cmd, "warning: taking a = %.4g as given, but the coordination numbers of %s imply %.4g", given, p.dataPath, implied)
	}
	for i := range block.R {
		block.R[i] /= cmp.Or(given, implied, 1)
	}
	return block.R, block.G, nil
}

func (p *plotStructureCommand) readColumns(cmd *cobra.Command) (r, g []float64, err error) {
	file, binding, err := p.open(cmd, p.dataPath)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	columns, err := readPoints(file, binding)
	if err != nil {
		return nil, nil, err
	}
	if columns[0] == nil {
		return nil, nil, fmt.Errorf("%s has no rows", file.Name)
	}
	rows, err := p.rowsOfState(cmd, len(columns[0]), columns[2], columns[3])
	for _, i := range rows {
		r, g = append(r, columns[0][i]), append(g, columns[1][i])
	}
	if len(slices.Compact(slices.Sorted(slices.Values(r)))) < len(r) {
		note(cmd, "warning: %s has the same r in several rows, so it may hold several curves; if they are of several states, give it the columns kappa and gamma", p.dataPath)
	}
	return r, g, err
}

// rowsOfState returns the rows whose state is the one being drawn, but for rounding, or all if they have one state.
// kappas or gammas is nil if the file lacks that column. An empty cell continues the state above it.
func (p *plotStructureCommand) rowsOfState(cmd *cobra.Command, count int, kappas, gammas []float64) ([]int, error) {
	const rounding = 0.01
	wanted := [2]float64{p.kappa, p.gamma}
	distance := func(s [2]float64) float64 {
		return max(math.Abs(s[0]-p.kappa)/max(p.kappa, rounding), math.Abs(s[1]-p.gamma)/p.gamma)
	}
	state, nearest, rows := wanted, wanted, map[[2]float64][]int{}
	for i := range count {
		for k, column := range [][]float64{kappas, gammas} {
			if column != nil && !math.IsNaN(column[i]) {
				state[k] = column[i]
			}
		}
		if rows[state] = append(rows[state], i); i == 0 || distance(state) < distance(nearest) {
			nearest = state
		}
	}
	switch {
	case distance(nearest) <= rounding:
	case len(rows) > 1:
		return nil, fmt.Errorf("%s has %d states, and none is κ = %g, Γ = %g; the nearest is --kappa %g --gamma %g", p.dataPath, len(rows), p.kappa, p.gamma, nearest[0], nearest[1])
	default:
		note(cmd, "warning: %s is of another state, κ = %g and Γ = %g", p.dataPath, nearest[0], nearest[1])
	}
	if len(rows) > 1 {
		note(cmd, "%s has %d states; drawing the %d rows of κ = %g, Γ = %g", p.dataPath, len(rows), len(rows[nearest]), nearest[0], nearest[1])
	}
	return rows[nearest], nil
}

// checkDistanceUnit warns if the user's g(r) reaches 1/2 at another distance than the model's does.
// That distance is known to a few percent, so the unit or the state must be wrong.
func (p *plotStructureCommand) checkDistanceUnit(cmd *cobra.Command, s *gen.Structure, points figure.Series) {
	const step, margin = 1e-3, 1.1
	i := slices.IndexFunc(points.Y, func(g float64) bool { return g >= 0.5 })
	if i < 0 {
		return
	}
	rise := step
	for s.PairDistribution(rise) < 0.5 {
		rise += step
	}
	if points.X[i] < rise/margin || i > 0 && points.X[i-1] > rise*margin {
		note(cmd, "warning: g reaches 1/2 at r = %.3g a in %s, and at %.3g a in the model; check the state, and give the unit of distance with --a or --density",
			points.X[i], p.dataPath, rise)
	}
}
