package main

import (
	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

// An evaluator is what eval and invert share: it adds results to rows, which come from files or else from flags.
type evaluator struct {
	inputFlags
	tableFlag
	output
	names      []string
	quantities []interp.Quantity // nil for all
	others     []string          // the names that are not quantities
}

func (s *evaluator) addEvaluatorFlags(cmd *cobra.Command, quantities ...string) {
	cmd.Flags().StringSliceVar(&s.names, "quantities", quantities, "`NAMES` of the results to print, separated by commas, or all")
	addCompletion(cmd, "quantities", completeQuantities)
	cmd.Flags().BoolVar(&s.verbatim, "verbatim", false, "in CSV and TSV, put no apostrophe before text that a spreadsheet would take for a formula")
	s.addInputFlags(cmd)
	s.addTableFlags(cmd)
	s.addFlags(cmd)
}

func (s *evaluator) checkEvaluatorFlags(cmd *cobra.Command, args []string) (err error) {
	if err := s.checkTable(cmd, s.path); err != nil {
		return err
	}
	if s.quantities, s.others, err = parseColumns(s.names); err != nil {
		return err
	}
	if err := s.chooseFormat(); err != nil {
		return err
	}
	if err := s.checkInput(cmd, args...); err != nil {
		return err
	}
	return s.checkOverwrite(args)
}

// evaluateRows evaluates the files in args, or else the rows of the job, which the flags gave.
func (s *evaluator) evaluateRows(cmd *cobra.Command, args []string, src source, job states.Job) (err error) {
	job.Quantities, job.Others = src.choose(s.quantities), s.others
	if len(args) > 0 {
		var rows *datafile.Table
		if rows, job.Binding, err = s.open(cmd, args...); err != nil {
			return err
		}
		defer rows.Close()
		job.Rows, job.IsStrict = rows, false
		if err := s.checkNothingIsLost(rows, job.Binding.InputColumns()); err != nil {
			return err
		}
	}
	counts, err := s.evaluate(cmd, src, job)
	printWarnings(cmd, src.model, counts)
	return err
}
