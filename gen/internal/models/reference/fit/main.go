// Command fit makes the files that the model reference embeds. `make reference` runs it in the
// model's folder, twice, since the second step must be built with the file of the first:
//
//	fit mhnc           solves the model mhnc for mhnc.json, which takes a few minutes
//	fit coefficients   fits data/runs.csv for coefficients.json, and prints how well
package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"strings"

	"github.com/yukawa-eos/yukawa/gen/internal/chebyshev"
	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/gen/internal/models/reference"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

func main() {
	log.SetFlags(0)
	err := errors.New("usage: fit mhnc | coefficients")
	switch strings.Join(os.Args[1:], " ") {
	case "mhnc":
		err = writeSolves()
	case "coefficients":
		err = writeCoefficients()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func writeSolves() error {
	var solves reference.Solves
	err := pool.New(context.Background(), 0, nil).Run(chebyshev.Order*chebyshev.Order, 1, func(n int) error {
		i, j := n/chebyshev.Order, n%chebyshev.Order
		st, err := mhnc.Model.Solve.At(reference.SeriesState(i, j))
		solves.Thermal[i][j], solves.Eta[i][j] = st.UTh-st.SEx, st.Eta
		return err
	})
	if err != nil {
		return err
	}
	return writeJSON("mhnc.json", solves)
}

func writeCoefficients() error {
	runs, err := readRuns("data/runs.csv")
	if err != nil {
		return err
	}
	f, err := fitAll(runs)
	if err != nil {
		return err
	}
	if err := writeJSON("coefficients.json", f.Coefficients); err != nil {
		return err
	}
	return f.report(os.Stdout, runs)
}

// writeJSON writes a file with a line for each array of numbers.
func writeJSON(path string, v any) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return atomicfile.Write(context.Background(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, strings.ReplaceAll(string(text), "],", "],\n")+"\n")
		return err
	})
}
