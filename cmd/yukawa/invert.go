package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

// energies gives the quantity from which each total energy is made.
var energies = map[string]interp.Quantity{"energy": interp.UEx, "energy_corr": interp.UCorr}

type invertCommand struct {
	evaluator
	name           string
	kappas, values axisFlag

	states.Inversion
	target states.Input
}

func newInvert() *cobra.Command {
	var v invertCommand
	cmd := &cobra.Command{
		Use:   "invert --quantity NAME (--kappa K --value V | FILE... | -)",
		Short: "Find Γ from κ and a quantity or the total energy",
		Long: `Find the Γ at which a quantity has a value, for each κ.

Any quantity that is monotonic in Γ can be inverted: s_ex gives isentropes, and
eta isomorphs. A few cannot, such as adiabatic_index, or cv_ex in a table with a
crystal; docs/physics.md lists them. Two energies can be inverted too. They are
in units of Q²/a, and give the temperature as kT = Q²/(a·Γ):

  energy        (3/2 + u_ex)/Γ, the total energy per particle
  energy_corr   (3/2 + u_corr)/Γ, the same less its mean field; finite at κ = 0

Where a value hardly depends on Γ, as in a very cold crystal, the table's own
error may put Γ off by over 1%. The command then warns.

Lists of κ and of values give a row for each pair. FILE, or standard input for -,
is read as by eval; its columns are kappa, and the quantity's name or value. One
state that cannot be reached is an error. Among several, it is marked "outside".

With --model reference, a value within the jump at a phase boundary, such as an
energy within the latent heat, gives the boundary's Γ. The column jump_fraction
says how far across the jump it lies, from 0 to 1, and is 0 for any other value.
Most quantities but the energies and s_ex reverse at freezing, so two phases may
share a value: the result is then the lower Γ, unless you name a --phase.`,
		Example: `  yukawa invert --kappa 2 --quantity s_ex --value -3 --model reference
  yukawa invert --kappa 1,2,3,4 --quantity eta --value 0.3 --quantities u_ex,p_ex
  yukawa invert --kappa 2 --quantity s_ex --value -5:-3:9 --model reference
  yukawa invert cells.parquet --quantity energy --model reference -o temperatures.parquet`,
		Args:    cobra.ArbitraryArgs,
		PreRunE: v.check,
		RunE:    markFailures(v.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&v.name, "quantity", "", "the `NAME` of the quantity, or energy or energy_corr")
	flags.Var(&v.kappas, "kappa", "κ: one, a list such as 1,2,3, or LO:HI:N")
	flags.Var(&v.values, "value", "the quantity's value, likewise")
	addCompletion(cmd, "quantity", cobra.FixedCompletions(append(quantityNames(), "energy", "energy_corr"), cobra.ShellCompDirectiveNoFileComp))
	v.addEvaluatorFlags(cmd, states.Regime.Name)
	return cmd
}

func (v *invertCommand) checkTarget() (err error) {
	name := strings.ToLower(v.name)
	if v.Quantity, v.IsEnergy = energies[name]; v.IsEnergy {
		v.target = states.Target(frame.Number(name, "Q²/a", fmt.Sprintf("energy per particle, (3/2 + %v)/Γ", v.Quantity)))
		return nil
	}
	if name == "" {
		return errors.New("give the quantity to invert, as in --quantity s_ex")
	}
	if v.Quantity, err = interp.ParseQuantity(name); err != nil {
		return fmt.Errorf("%w; or give energy or energy_corr", err)
	}
	v.target = states.Target(states.QuantityColumn(v.Quantity))
	return nil
}

func (v *invertCommand) check(cmd *cobra.Command, args []string) error {
	if err := v.checkTarget(); err != nil {
		return err
	}
	v.request = states.Request{Forms: []states.Form{states.ColumnsOnly(states.Kappa, v.target)}, Values: map[string]string{}}
	switch {
	case v.kappas.isRange() || v.values.isRange():
		return errors.New("add a count to the range, as in 1:3:10")
	case len(args) == 0 && (v.kappas.values == nil || v.values.values == nil):
		return errors.New("give both --kappa and --value, or a file")
	case len(args) == 0:
	case len(v.kappas.values)+len(v.values.values) > 1:
		return fmt.Errorf("beside the file %q, give at most one number, for every row", args[0])
	case v.kappas.values != nil:
		v.request.Values[states.Kappa.Name] = fmt.Sprint(v.kappas.values[0])
	case v.values.values != nil:
		v.request.Values[v.target.Name] = fmt.Sprint(v.values.values[0])
	}
	for i, pair := range v.columns {
		if column, ok := strings.CutPrefix(pair, "value="); ok {
			v.columns[i] = v.target.Name + "=" + column
		}
	}
	return v.checkEvaluatorFlags(cmd, args)
}

func (v *invertCommand) run(cmd *cobra.Command, args []string) error {
	tab, err := v.loadTable()
	if err != nil {
		return err
	}
	form, err := v.Form(tab, v.target)
	if err != nil {
		return err
	}
	src := sourceOf(tab)
	v.request.Forms = []states.Form{form}
	// The target is in the results already.
	v.quantities = slices.DeleteFunc(src.choose(v.quantities), func(q interp.Quantity) bool { return q.String() == v.target.Name })
	pairs := frame.Product(frame.Schema{Columns: []frame.Column{v.target.Column(), states.Kappa.Column()}}, v.values.values, v.kappas.values)
	job := states.Job{Rows: pairs, IsStrict: len(v.kappas.values)*len(v.values.values) == 1}
	if len(args) == 0 {
		if job.Binding, err = v.request.Bind(pairs.Schema()); err != nil {
			return err
		}
	}
	if err := v.evaluateRows(cmd, args, src, job); err != nil {
		return err
	}
	noteRoughQuantities(cmd, src.model, append([]string{v.target.Name}, v.names...)...)
	return nil
}
