package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

// A sweep is a command that adds results to rows: those of a file, or else of its flags.
type sweep struct {
	inputFlags
	tableFlag
	output
	names      []string
	quantities []interp.Quantity // nil for all
}

func (s *sweep) addSweepFlags(cmd *cobra.Command, quantities ...string) {
	cmd.Flags().StringSliceVar(&s.names, "quantities", quantities, "`NAMES` of the quantities to print, separated by commas, or all")
	complete(cmd, "quantities", completeQuantities)
	cmd.Flags().BoolVar(&s.verbatim, "verbatim", false, "in CSV and TSV, put no apostrophe before text that a spreadsheet would take for a formula")
	s.addInputFlags(cmd)
	s.addTableFlags(cmd)
	s.addFlags(cmd)
}

func (s *sweep) checkSweep(cmd *cobra.Command, args []string) (err error) {
	if err := s.checkTable(cmd, s.path); err != nil {
		return err
	}
	if s.quantities, err = parseQuantities(s.names); err != nil {
		return err
	}
	if err := s.chooseFormat(); err != nil {
		return err
	}
	if err := s.checkInput(cmd, strings.Join(args, ""), len(args) > 0); err != nil || len(args) == 0 {
		return err
	}
	return s.checkOverwrite(args[0])
}

// runSweep evaluates the file in args, or else rows. With isStrict, one of those outside is an error.
func (s *sweep) runSweep(cmd *cobra.Command, args []string, src source, rows frame.Reader, isStrict bool) (err error) {
	job := states.Job{Rows: rows, Quantities: src.choose(s.quantities), IsStrict: isStrict}
	if len(args) == 0 {
		job.Binding, err = s.request.Bind(rows.Schema().Names())
	} else {
		var file *datafile.File
		if file, job.Binding, err = s.open(cmd, args[0]); err == nil {
			defer file.Close()
			job.Rows, job.File, job.IsStrict = file, file.Name, false
			err = s.checkKept(file, job.Binding.InputColumns())
		}
	}
	if err != nil {
		return err
	}
	tally, err := s.evaluate(cmd, src, job)
	warnOf(cmd, models[src.model], tally)
	return err
}
