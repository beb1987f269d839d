package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/parquetio"
)

// evalSample runs eval on a file that pyarrow, pandas or DuckDB wrote.
func evalSample(t *testing.T, name string, flags ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "yukawa", append([]string{"eval", filepath.Join("internal", "datafile", "testdata", name)}, flags...)...)
}

func TestParquetAndArrowSamples(t *testing.T) {
	for _, c := range []struct {
		file      string
		isRefused bool
		want      string
	}{
		{"float16.parquet", false, "2.0,100.0,3.600120544433594e-05,"},
		{"float16.parquet", false, "\n2.9981136322021484e-05,100.0,0.00010001659393310547,"},
		{"deep-lists.arrow", false, strings.Repeat("[", 24)},
		{"deep-structs.parquet", true, `column "x": it is nested deeper than the limit of 32`},
		{"large-dictionary.parquet", true, `column "s": its dictionary, or its values in one batch of rows, are over the limit of 256 MiB`},
		{"variant-column.parquet", true, `column "v": its type is not supported (VARIANT); cast it`},
	} {
		if said, err := evalSample(t, c.file, "--format", "csv").CombinedOutput(); (err != nil) != c.isRefused || !strings.Contains(string(said), c.want) {
			t.Errorf("%s ended with %v and gave %q, want %q", c.file, err, said, c.want)
		}
	}
}

// frames_test.py checks that pandas makes the right index of this metadata.
func TestPandasIndexFollowsItsColumns(t *testing.T) {
	for flags, want := range map[string][]string{
		"":                 {"kappa", "gamma"},
		"--column gamma=x": {"kappa", "gamma_input"},
		"--column gamma=kappa --column kappa=gamma": {"gamma", "kappa"},
	} {
		data, err := evalSample(t, "pandas-index.parquet", strings.Fields(flags+" --format parquet")...).Output()
		if err != nil {
			t.Fatal(flags, err)
		}
		results, err := parquetio.Open(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
		if err != nil {
			t.Fatal(flags, err)
		}
		var pandas struct {
			Index []string `json:"index_columns"`
		}
		if err := json.Unmarshal([]byte(results.Schema().Metadata["pandas"]), &pandas); err != nil || !slices.Equal(pandas.Index, want) {
			t.Errorf("with %q the index is %q (%v), want %q", flags, pandas.Index, err, want)
		}
	}
}
