package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var points = 1 << 18

// A workload is a folder of little-endian float64 files: the points in "kappa"
// and "gamma", and the peers' grids. A method leaves its u_ex in "result".
type workload struct {
	name string
	// draw makes a point from its place along the array and two uniform random numbers, all from 0 to 1.
	draw func(place, x, y float64) (kappa, gamma float64)

	dir  string
	want map[string][]float64 // u_ex, by model
}

var workloads = [...]*workload{
	{name: "local", draw: func(_, x, y float64) (_, _ float64) { return 1.8 + 0.4*x, 70 + 60*y }},
	{name: "across phases", draw: func(_, x, y float64) (_, _ float64) { return 3.1 + 0.4*x, 1120 + 960*y }},
	{name: "scattered", draw: func(_, x, y float64) (_, _ float64) { return 0.3 + 9.6*x, math.Exp2(-9.9 + 33.9*y) }},
	{name: "shock", draw: shock},
}

// shock takes κ from 1 to 4 and Γ from 1 to 1000, evenly in ln Γ, along the array. The noise in κ and in ln Γ
// is a hundredth of each one's range.
func shock(place, x, y float64) (kappa, gamma float64) {
	const noise = 0.01
	return 1 + 3*((1-noise)*place+noise*x), math.Pow(1000, (1-noise)*place+noise*y)
}

// states returns the workload's points, which are the same every time.
func (w *workload) states() (kappas, gammas []float64) {
	r := rand.New(rand.NewPCG(1, 1))
	kappas, gammas = make([]float64, points), make([]float64, points)
	for i := range points {
		kappas[i], gammas[i] = w.draw(float64(i)/float64(points-1), r.Float64(), r.Float64())
	}
	return kappas, gammas
}

func (w *workload) write(parent string, files map[string][]float64) error {
	w.dir = filepath.Join(parent, w.name)
	if err := os.Mkdir(w.dir, 0o777); err != nil {
		return err
	}
	files["kappa"], files["gamma"] = w.states()
	w.want = map[string][]float64{}
	for _, name := range []string{gen.Variational, gen.Reference} {
		var err error
		if w.want[name], err = solve(name, files["kappa"], files["gamma"]); err != nil {
			return err
		}
	}
	for name, values := range files {
		if err := writeFloats(w.dir, name, values); err != nil {
			return err
		}
	}
	return nil
}

// solve returns a model's u_ex, in the phase that its table gives: the two may differ very near a boundary.
func solve(name string, kappas, gammas []float64) ([]float64, error) {
	m, modelErr := gen.ModelNamed(name)
	tab, tableErr := assets.ByModel(name)
	if err := cmp.Or(modelErr, tableErr); err != nil {
		return nil, err
	}
	values := make([]float64, len(kappas))
	m.SolveBatch([][]float64{values}, []interp.Quantity{interp.UEx}, kappas, gammas)
	for i := 0; m.Phases != nil && i < len(kappas); i++ {
		if phase := tab.Phase(kappas[i], gammas[i]); phase != m.Phase(kappas[i], gammas[i]) {
			alone, err := m.OfPhase(phase)
			if err != nil {
				return nil, err
			}
			alone.SolveBatch([][]float64{values[i:][:1]}, []interp.Quantity{interp.UEx}, kappas[i:][:1], gammas[i:][:1])
		}
	}
	return values, nil
}

// peerGrids returns grids of the table's size for the peers: one on its own nodes,
// which needs no logarithm, and one even in ln Γ, which needs no search. They
// hold κ²·u_ex, as the table does, since u_ex itself diverges at κ = 0.
func peerGrids(g interp.Grid) (map[string][]float64, error) {
	kappas, gammas := g.Nodes()
	files := map[string][]float64{"kappa-axis": kappas, "plain-axis": gammas}
	for j := range gammas {
		files["log-axis"] = append(files["log-axis"], math.Log(g.Gamma.Min)+math.Log(g.Gamma.Max/g.Gamma.Min)*float64(j)/float64(len(gammas)-1))
	}
	for _, kappa := range kappas {
		kappa = max(kappa, 1e-12)
		for j := range gammas {
			for name, gamma := range map[string]float64{"plain-values": gammas[j], "log-values": math.Exp(files["log-axis"][j])} {
				st, err := gen.Solve(kappa, gamma)
				if err != nil {
					return nil, err
				}
				files[name] = append(files[name], kappa*kappa*st.UEx)
			}
		}
	}
	return files, nil
}

// errorOfResultFile returns the largest relative error in the file "result", and removes that file.
func (w *workload) errorOfResultFile(model string) (float64, error) {
	got, err := readFloats(w.dir, "result")
	if err != nil {
		return 0, err
	}
	if len(got) != points {
		return 0, fmt.Errorf("%d results for %d points", len(got), points)
	}
	return largestError(got, w.want[model]), os.Remove(filepath.Join(w.dir, "result"))
}

// largestError returns the largest relative error. A value that is not finite counts as an error of 1, since
// JSON cannot carry a NaN.
func largestError(got, want []float64) (largest float64) {
	for i := range want {
		size := math.Abs(got[i]/want[i] - 1)
		if math.IsNaN(size) || math.IsInf(size, 0) {
			size = 1
		}
		largest = max(largest, size)
	}
	return largest
}

func writeFloats(dir, name string, values []float64) error {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), data, 0o666)
}

func readFloats(dir, name string) ([]float64, error) {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(data)/8)
	_, err = binary.Decode(data, binary.LittleEndian, values)
	return values, err
}
