package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
)

// A run is one simulation. At κ = 0, u and p are u_corr and p_corr.
type run struct {
	phase        interp.Phase
	kappa, gamma float64
	u, uErr      float64
	p, pErr      float64
	isSetAside   bool
}

// predicted returns what a state says that the run measures.
func (r run) predicted(st interp.State) (u, p float64) {
	if r.kappa == 0 {
		return st.UCorr, st.PCorr
	}
	return st.UEx, st.PEx
}

// A record is a row of a CSV file, by column name. It keeps the first error in reading it.
type record struct {
	cells map[string]string
	err   error
}

func (r *record) number(name string) float64 {
	v, err := strconv.ParseFloat(r.cells[name], 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		r.err = cmp.Or(r.err, fmt.Errorf("%s is %q, which is not a finite number", name, r.cells[name]))
	}
	return v
}

// choice returns which of some words a cell is.
func (r *record) choice(name string, words ...string) int {
	i := slices.Index(words, r.cells[name])
	if i < 0 {
		r.err = cmp.Or(r.err, fmt.Errorf("%s is %q; use %s", name, r.cells[name], strings.Join(words, ", ")))
	}
	return i
}

func (r *record) phase() interp.Phase {
	return interp.Phase(r.choice("phase", interp.Fluid.String(), interp.BCC.String(), interp.FCC.String()))
}

// readCSV returns what parse makes of each row of a file.
func readCSV[T any](path string, parse func(*record) T) (parsed []T, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i := 1; i < len(rows); i++ {
		r := record{cells: map[string]string{}}
		for k, name := range rows[0] {
			r.cells[name] = rows[i][k]
		}
		if parsed = append(parsed, parse(&r)); r.err != nil {
			return nil, fmt.Errorf("%s line %d: %w", path, i+1, r.err)
		}
	}
	return parsed, nil
}

func readRuns(path string) ([]run, error) {
	return readCSV(path, func(r *record) run {
		return run{
			phase: r.phase(), kappa: r.number("kappa"), gamma: r.number("gamma"),
			u: r.number("u_ex"), uErr: r.number("u_ex_err"), p: r.number("p_ex"), pErr: r.number("p_ex_err"),
			isSetAside: r.choice("set", "fit", "test") == 1,
		}
	})
}

// selectRuns returns the runs of a phase that are set aside, or those that are not.
func selectRuns(runs []run, phase interp.Phase, isSetAside bool) []run {
	return slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return r.phase != phase || r.isSetAside != isSetAside })
}
