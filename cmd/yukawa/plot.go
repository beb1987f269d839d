package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// A plotKind is one kind of picture.
type plotKind struct {
	draw       func(plots.Request) (figure.Figure, error)
	quantities []interp.Quantity // what it can show, with the default first
	hasCurves  bool              // it draws a curve for each κ
	hasGamma   bool              // Γ is one of its axes
	isOfErrors bool              // it draws how far the quantity is off, and not its values
}

var uExFirst = append([]interp.Quantity{interp.UEx}, interp.Quantities()...)

var plotKinds = map[string]plotKind{
	"map":       {draw: plots.Map, quantities: uExFirst, hasGamma: true},
	"curves":    {draw: plots.Curves, quantities: uExFirst, hasCurves: true, hasGamma: true},
	"thermal":   {draw: plots.Thermal, quantities: []interp.Quantity{interp.UTh}, hasCurves: true},
	"entropy":   {draw: plots.Entropy, quantities: []interp.Quantity{interp.SEx, interp.SExEmpirical}, hasCurves: true},
	"deviation": {draw: plots.Deviation, quantities: uExFirst, hasCurves: true, isOfErrors: true},
	"error":     {draw: plots.Error, quantities: append([]interp.Quantity{plots.AnyQuantity}, interp.Quantities()...), hasGamma: true, isOfErrors: true},
	"residual":  {draw: plots.Residual, quantities: []interp.Quantity{plots.AnyQuantity, interp.UEx, interp.PEx, interp.SEx, interp.CvEx, interp.DpdtEx, interp.DpdnEx}, hasGamma: true, isOfErrors: true},
	"melting":   {draw: plots.Melting, quantities: []interp.Quantity{interp.GammaMelt}},
	"phases":    {draw: plots.Phases, quantities: []interp.Quantity{plots.AnyQuantity}, hasGamma: true},
}

// allModels is the --model that shows every embedded table in one picture.
const allModels = "all"

type plotCommand struct {
	pictureFlags
	tableFlag
	name                   string
	kappas, gammas, values axisFlag

	kindName string
	plotKind
	quantity interp.Quantity
}

func newPlot() *cobra.Command {
	p := plotCommand{gammas: axisFlag{isLog: true}}
	cmd := &cobra.Command{
		Use:   "plot KIND -o FILE",
		Short: "Draw the phase diagram, maps, curves, the paper's comparisons or a table's errors",
		Long: `Draw a picture, as PNG, SVG or PDF. The kinds are:

  phases      the phase diagram, of --model reference unless you give a --table
  map         a quantity over κ and Γ, with the melting line or the phase boundaries
  curves      a quantity along Γ, for several κ
  thermal     u_th against Γ/Γ_melt, with the Rosenfeld-Tarazona scaling
  entropy     −s_ex, or −s_ex_empirical, against Γ/Γ_melt, with its scaling
  melting     the melting line of each criterion
  deviation   a quantity's difference from --data, against Γ/Γ_melt;
              --model all compares the models
  error       a map of the table's error against its model, as verify finds it
  residual    a map of how well the identities of thermodynamics hold
  structure   g(r) and S(k) of the fluid; it has flags and help of its own

--data adds your own points, from a file that is read as by eval. Its columns are
kappa, gamma and the quantity's name. On a map the last is optional, and colours
the points; phases needs only the first two. For thermal, u_ex will do. For melting,
they are kappa, and gamma_melt or gamma.`,
		Example: `  yukawa plot phases -o phases.png
  yukawa plot map --quantity s_ex --model reference -o entropy.png
  yukawa plot map --quantity sound_speed --kappa 1:4 --gamma 1:1e4 --range 1:30 --model reference -o speed.pdf
  yukawa plot curves --quantity u_ex --kappa 1,2,3 --data md.csv --model reference -o energy.svg
  yukawa plot curves --quantity s_ex --model reference -o freezing.png
  yukawa plot thermal --data md.csv -o thermal.png
  yukawa plot melting -o melting.png
  yukawa plot error --table wide.arrow -o error.png`,
		ValidArgs: slices.Sorted(maps.Keys(plotKinds)),
		Args:      cobra.MaximumNArgs(1),
		PreRunE:   p.check,
		RunE:      markFailures(p.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	p.addPictureFlags(cmd)
	flags.StringVar(&p.name, "quantity", "", "the `NAME` of the quantity (default u_ex; for error and residual, the worst of all)")
	flags.Var(&p.kappas, "kappa", "the κ of each curve, as 1,2,3 or LO:HI:N (default 1 to 5, or each κ of --data); for the maps and melting, a range `LO:HI`")
	flags.Var(&p.gammas, "gamma", "the range of Γ, as `LO:HI`")
	flags.Var(&p.values, "range", "the range of the colour bar or of the vertical axis, as `LO:HI`")
	flags.StringVar(&p.dataPath, "data", "", "draw the points in `FILE` too")
	addCompletion(cmd, "quantity", cobra.FixedCompletions(quantityNames(), cobra.ShellCompDirectiveNoFileComp))
	p.addInputFlags(cmd)
	p.addTableFlags(cmd, allModels)
	cmd.AddCommand(newPlotStructure())
	return cmd
}

func (p *plotCommand) check(cmd *cobra.Command, args []string) (err error) {
	p.kindName = strings.ToLower(cmp.Or(args...))
	if p.plotKind = plotKinds[p.kindName]; p.draw == nil {
		return fmt.Errorf("give the kind of picture: %s, structure", strings.Join(cmd.ValidArgs, ", "))
	}
	if p.quantity = p.quantities[0]; p.name != "" {
		if p.quantity, err = interp.ParseQuantity(p.name); err != nil {
			return err
		}
	}
	if err := p.choosePictureFormat(); err != nil {
		return err
	}
	switch {
	case p.kindName == "phases" && p.name+p.values.text+string(p.phaseName) != "":
		return errors.New("phases draws every phase and no quantity, so it takes no --quantity, --range or --phase")
	case !slices.Contains(p.quantities, p.quantity):
		return fmt.Errorf("%s cannot show %v, only %v", p.kindName, p.quantity, slices.DeleteFunc(slices.Clone(p.quantities), func(q interp.Quantity) bool { return q == plots.AnyQuantity }))
	case p.kindName == "deviation" && p.dataPath == "":
		return errors.New("deviation needs --data, with the values to compare")
	case p.modelName == allModels && (p.kindName != "deviation" || p.kappas.text != ""):
		return errors.New("--model all goes only with deviation, and colours by model, not by --kappa")
	case p.gammas.text != "" && !p.hasGamma:
		return fmt.Errorf("%s has no axis of gamma", p.kindName)
	case p.gammas.values != nil || p.values.values != nil || p.kappas.values != nil && !p.hasCurves:
		return errors.New("give each axis a range, such as 1:10")
	case p.hasCurves && (p.kappas.isRange() || len(p.kappas.values) > figure.MaxColours):
		return fmt.Errorf("give --kappa from 1 to %d curves, as 1,2,3 or 1:5:9", figure.MaxColours)
	}
	if p.kindName == "phases" && !cmd.Flags().Changed("model") {
		p.modelName = gen.Reference
	}
	p.request.Forms = p.dataForms()
	return cmp.Or(p.checkTable(cmd, p.path), p.checkStreams(cmd))
}

func (p *plotCommand) run(cmd *cobra.Command, _ []string) (err error) {
	var r plots.Request
	if r.Table, r.Others, err = p.loadTables(); err != nil {
		return err
	}
	r.Solvers = func() (gen.Solvers, error) {
		bar := newProgressBar(os.Stderr, r.Table.Info().Model)
		defer bar.clear()
		return gen.SolversOf(cmd.Context(), r.Table, bar.update)
	}
	g := r.Table.Info().Grid
	if p.kindName == "melting" {
		g.Kappa = interp.Range{Min: 0, Max: 20} // the melting lines need no table
	}
	if err := cmp.Or(p.kappas.checkWithin("kappa", g.Kappa), p.gammas.checkWithin("gamma", g.Gamma)); err != nil {
		return err
	}
	r.Quantity, r.Kappas, r.Kappa, r.Gamma, r.Values = p.quantity, p.kappas.values, p.kappas.span, p.gammas.span, p.values.span
	if p.dataPath != "" {
		if r.Data, err = p.readData(cmd, r.Table); err != nil {
			return err
		}
	}
	if r.Kappas == nil {
		r.Kappas = defaultKappas(r.Data.Kappas, g.Kappa)
	}
	picture, err := p.draw(r)
	if err != nil {
		return err
	}
	if !p.isOfErrors && p.quantity != plots.AnyQuantity {
		noteRoughQuantities(cmd, sourceOf(r.Table).model, p.quantity.String())
	}
	return p.writePicture(cmd, picture, len(r.Data.Kappas)*(1+len(r.Others)))
}

// defaultKappas returns the κ of each curve: from the user's points if they have few, or else
// the paper's 1 to 5, or else evenly spaced across the table.
func defaultKappas(given []float64, covered interp.Range) []float64 {
	for _, kappas := range [][]float64{slices.Compact(slices.Sorted(slices.Values(given))), {1, 2, 3, 4, 5}} {
		kappas = slices.DeleteFunc(kappas, func(kappa float64) bool { return !covered.Contains(kappa) })
		if len(kappas) > 0 && len(kappas) <= figure.MaxColours {
			return kappas
		}
	}
	return evenlySpaced(covered, 5, false)[1:]
}
