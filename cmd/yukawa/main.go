// Yukawa prints the thermodynamics of the Yukawa (screened Coulomb) fluid, and
// makes and describes its equation-of-state tables. Run "yukawa help" for usage.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

func main() {
	ctx := catchSignals()
	root, stdout := newRoot(), &frame.Sink{Writer: os.Stdout}
	root.SetOut(stdout)
	cmd, err := root.ExecuteContextC(ctx)
	// Cobra drops the errors of its own writes, and some file systems report one only on closing.
	if lost := cmp.Or(stdout.Err, os.Stdout.Close()); lost != nil && (err == nil || errors.Is(err, lost)) {
		err = failure{fmt.Errorf("cannot write standard output: %w", cmp.Or(errors.Unwrap(lost), lost))}
	}
	switch _, failed := errors.AsType[failure](err); {
	case ctx.Err() != nil:
		endBySignal(ctx)
	case err == nil:
	case failed:
		note(cmd, "%v", err)
		os.Exit(1)
	default:
		note(cmd, "%v\nRun '%s --help' for usage.", err, cmd.CommandPath())
		os.Exit(2)
	}
}

// A failure is an error in doing the work. Any other error is wrong usage, whether cobra
// or a command's PreRunE found it.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// markFailures makes a RunE whose errors are failures. A flag that contradicts a file is still wrong usage.
func markFailures(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if _, isUsage := errors.AsType[states.UsageError](err); err == nil || isUsage {
			return err
		}
		return failure{err}
	}
}

// note prints a line for the user on standard error.
func note(cmd *cobra.Command, format string, args ...any) {
	cmd.PrintErrln("yukawa:", fmt.Sprintf(format, args...))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "yukawa",
		Short: "Equation of state of the Yukawa (screened Coulomb) fluid",
		Long: `Equation of state of the Yukawa (screened Coulomb) fluid.

A state is the screening κ = a/λ and the coupling Γ = Q²/(a·kT), where
a = (3/4πn)^⅓. Results go to standard output and all else to standard error.
The exit status is 0 when done, 1 on failure and 2 on wrong usage.`,
		Example: `  yukawa eval --kappa 2 --gamma 100` + modelExample("eval --kappa 2 --gamma 4") + `
  yukawa eval --kappa 2 --gamma 900 --model reference
  yukawa eval states.csv --model reference -o results.parquet
  yukawa eval --density 6e28 --temperature 0.5eV --charge 3 --screening-length thomas-fermi --model reference
  yukawa invert --kappa 2 --quantity s_ex --value -3 --model reference
  yukawa compare log.lammps
  yukawa plot map --quantity s_ex --model reference -o entropy.png
  yukawa plot phases -o phases.png
  yukawa melting --kappa 1,2,3
  yukawa generate -o wide.arrow --kappa 0:20 --gamma 1e-6:1e12`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(newEval(), newInvert(), newCompare(), newStructure(), newMelting(), newPlot(), newGenerate(), newExport(), newInfo(), newVerify(), newModels())
	return root
}

func version() string {
	commit := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		commit = build.Main.Version
	}
	return fmt.Sprintf("%s, built from %s, %s %s/%s, %s kernel", release, commit, runtime.Version(), runtime.GOOS, runtime.GOARCH, interp.Kernel())
}
