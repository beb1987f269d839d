package compare

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

// A Report is a frame.Reader of the comparisons of a log's runs. It passes over a run that cannot
// be compared, with a warning, and fails if that is every run.
type Report struct {
	Comparer
	Log          *datafile.Stream
	Warn         func(string)
	PrintVerdict func(verdict []string) // is called for a run once its rows have been taken

	runs      *log.Reader
	results   []Result // of the latest batch
	hasEnded  bool
	hasResult bool
	skipped   skippedRuns    // the latest; they are reported as a warning, or as the error
	warned    map[string]int // how often each text has come up
}

// skippedRuns is some consecutive runs that cannot be compared, for one reason.
type skippedRuns struct {
	first, last *log.Run
	reason      string
}

// Schema describes the rows.
func (r *Report) Schema() frame.Schema { return schema(r.Model.Name) }

// Next compares some more runs.
func (r *Report) Next() (frame.Batch, error) {
	const batchRuns = 1000
	if r.runs == nil {
		r.runs, r.warned = log.NewReader(r.Log), map[string]int{}
	}
	for _, result := range r.results {
		r.PrintVerdict(result.Verdict)
	}
	for r.results = r.results[:0]; len(r.results) < batchRuns && !r.hasEnded; {
		switch run, err := r.runs.Next(); {
		case err == nil:
			r.compare(run)
		case errors.Is(err, datafile.ErrCutShort):
			r.Warn(fmt.Sprintf("%s: %v", r.Log.Name, err))
			fallthrough
		case errors.Is(err, io.EOF):
			r.hasEnded = true
		default:
			return frame.Batch{}, fmt.Errorf("%s: %w", r.Log.Name, err)
		}
	}
	switch {
	case r.hasResult:
		r.warnOfSkippedRuns()
	case r.skipped.first != nil:
		return frame.Batch{}, fmt.Errorf("%s cannot be compared: %s", r.place(r.skipped.first, r.skipped.last), r.skipped.reason)
	default:
		return frame.Batch{}, fmt.Errorf("%s: %s", r.Log.Name, cmp.Or(r.Log.Advice,
			"it holds no thermo output of a run; give the log that LAMMPS wrote, such as log.lammps"))
	}
	if len(r.results) == 0 {
		return frame.Batch{}, io.EOF
	}
	return batch(r.results), nil
}

func (r *Report) compare(run *log.Run) {
	result, err := r.Compare(run)
	if err == nil || err.Error() != r.skipped.reason {
		r.warnOfSkippedRuns()
	}
	for _, warning := range run.Warnings {
		r.warn(r.place(run, run), warning)
	}
	if err != nil {
		r.skipped = skippedRuns{cmp.Or(r.skipped.first, run), run, err.Error()}
	} else {
		r.results, r.hasResult = append(r.results, result), true
	}
}

func (r *Report) warnOfSkippedRuns() {
	if r.skipped.first != nil {
		r.warn(r.place(r.skipped.first, r.skipped.last), "cannot be compared: "+r.skipped.reason)
	}
	r.skipped = skippedRuns{}
}

// warn prints a warning about a run, unless several earlier runs had the same one.
func (r *Report) warn(place, text string) {
	const maxRepeats, maxTexts = 3, 1000
	if len(r.warned) > maxTexts {
		clear(r.warned)
	}
	switch r.warned[text]++; {
	case r.warned[text] < maxRepeats:
		r.Warn(place + " " + text)
	case r.warned[text] == maxRepeats:
		r.Warn(place + " " + text + " (this is not repeated for later runs)")
	}
}

func (r *Report) place(first, last *log.Run) string {
	if first != last {
		return fmt.Sprintf("%s line %d: each of runs %d to %d", r.Log.Name, first.Line, first.Number, last.Number)
	}
	return fmt.Sprintf("%s line %d: run %d", r.Log.Name, first.Line, first.Number)
}

// schema describes the columns of a batch of results from a model.
func schema(model string) frame.Schema {
	return frame.Schema{Metadata: map[string]string{"yukawa.model": model}, Columns: []frame.Column{
		{Name: "run", Type: arrow.PrimitiveTypes.Int64},
		frame.Text("quantity"),
		states.Kappa.Column(),
		states.Gamma.Column(),
		frame.Text("phase"),
		frame.Number("measured", "", "the run's average, in the log's units and normalisation"),
		frame.Number("measured_error", "", "its standard error, at the measured temperature"),
		frame.Number("predicted", "", "the model's value, with the run's cutoff"),
		frame.Number("difference", "", "measured minus predicted"),
	}}
}

// batch returns a row for each quantity of each result.
func batch(results []Result) frame.Batch {
	var runs []int64
	var numbers [6][]float64
	quantities, phases := frame.NewStrings(0, 0), frame.NewStrings(0, 0)
	for _, r := range results {
		for _, row := range r.Rows {
			runs = append(runs, int64(r.Run))
			quantities.Append(row.Quantity)
			phases.Append(r.Phase.String())
			for k, x := range [...]float64{r.Kappa, r.Gamma, row.Measured, row.Error, row.Predicted, row.Measured - row.Predicted} {
				numbers[k] = append(numbers[k], x)
			}
		}
	}
	return frame.Batch{Arrays: []arrow.Array{
		frame.Array(arrow.PrimitiveTypes.Int64, len(runs), arrow.Int64Traits.CastToBytes(runs)), quantities.Array(),
		frame.Floats(numbers[0]), frame.Floats(numbers[1]), phases.Array(),
		frame.Floats(numbers[2]), frame.Floats(numbers[3]), frame.Floats(numbers[4]), frame.Floats(numbers[5]),
	}}
}
