package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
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
	s.request.PreferFormsWith(s.others)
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
		job.Rows, job.IsStrict = job.Binding.CrossCheck(rows, warner(cmd)), false
		if err := s.checkNothingIsLost(rows, job.Binding.InputColumns()); err != nil {
			return err
		}
	}
	counts, err := s.evaluate(cmd, src, job)
	printWarnings(cmd, src.model, counts)
	return err
}

// checkOverwrite lets the results replace their input file only if they keep all of its content.
func (s *evaluator) checkOverwrite(paths []string) error {
	parts, _ := datafile.Parts(paths) // opening them will report any error
	at := slices.IndexFunc(parts, func(p datafile.Part) bool { return overwrites(s.path, p.Path) })
	switch {
	case at < 0:
		return nil
	case len(parts) > 1 || parts[0].Path != paths[0]:
		return fmt.Errorf("%s is one of the files being read; write to another", parts[at].Path)
	case overwrites("-", paths[0]):
		return errors.New("standard output is the file being read; to replace that file, give it to -o, and do not redirect")
	case s.format == "text":
		return fmt.Errorf("%s is the file being read, and text would keep only six digits of it; write to another file, or give --format tsv", s.path)
	}
	s.text.IsOverwritten, s.verbatim = true, true
	return nil
}

// checkNothingIsLost is the part of checkOverwrite that needs the file's schema, and the columns of its inputs.
func (s *evaluator) checkNothingIsLost(file *datafile.Table, inputs []int) error {
	if !s.text.IsOverwritten {
		return nil
	}
	lose := func(what string) error {
		return fmt.Errorf("%s: the results would replace this file, and would not keep %s; write them to another", file.Name, what)
	}
	schema := file.Schema()
	if schema.Metadata["yukawa.format_version"] != "" {
		return lose("it a table")
	}
	for k, c := range schema.Columns {
		const float64Digits = 15
		if d, ok := c.Type.(arrow.DecimalType); ok && d.GetPrecision() > float64Digits && slices.Contains(inputs, k) {
			return lose(fmt.Sprintf("every digit of %q", c.Name))
		}
		if isOrdered(c.Declared) && (s.format != "arrow" || !isOrdered(c.Type)) {
			return lose(fmt.Sprintf("the order of the categories of %q", c.Name))
		}
	}
	return nil
}

func isOrdered(t arrow.DataType) bool {
	return slices.ContainsFunc(frame.DictionaryTypes(t), func(d *arrow.DictionaryType) bool { return d.Ordered })
}
