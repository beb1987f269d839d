package compare

import (
	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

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
