package plots

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"image/png"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// These tests make the tables and the figure of docs/accuracy.md, and fail if they are out of date.

var update = flag.Bool("update", false, "rewrite the tables and the figure of docs/accuracy.md")

const root = "../../../../"

var (
	compared = []interp.Quantity{interp.UEx, interp.PEx}
	columns  = []string{gen.Variational, gen.MHNC, gen.Reference, "the run's standard error"}
)

// A run is one simulation that was set aside from the fit.
type run struct {
	phase        interp.Phase
	meltingRatio float64
	percent      [2][4]float64 // the size of the error, by quantity and column; NaN for mhnc in a crystal
}

var setAside = sync.OnceValue(func() (runs []run) {
	rows := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(root + "gen/internal/models/reference/data/runs.csv")))).ReadAll())
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		number := func(name string) float64 { return must(strconv.ParseFloat(cell(name), 64)) }
		if cell("set") != "test" {
			continue
		}
		kappa, gamma := number("kappa"), number("gamma")
		r := run{phase: map[string]interp.Phase{"bcc": interp.BCC, "fcc": interp.FCC}[cell("phase")]}
		reference, err := must(must(gen.ModelNamed(gen.Reference)).OfPhase(r.phase)).Solve(kappa, gamma)
		if err != nil {
			continue // the page counts the runs that are further from stable than the model goes
		}
		states := []interp.State{solve(kappa, gamma), must(assets.MHNC()).At(kappa, gamma), reference}
		for i, q := range compared {
			measured, held := number(q.String()), q
			if kappa == 0 {
				held = []interp.Quantity{interp.UCorr, interp.PCorr}[i]
			}
			for k, st := range states {
				r.percent[i][k] = 100 * math.Abs(st.Value(held)/measured-1)
			}
			if r.percent[i][3] = 100 * math.Abs(number(q.String()+"_err")/measured); r.phase != interp.Fluid {
				r.percent[i][1] = math.NaN()
			}
		}
		r.meltingRatio = gamma / reference.GammaMelt
		runs = append(runs, r)
	}
	return runs
})

// wantTable checks the table of docs/accuracy.md that has the given heading line.
func wantTable(t *testing.T, heading string, rows []string) {
	const path = root + "docs/accuracy.md"
	page := must(os.ReadFile(path))
	want := heading + "\n" + strings.Repeat("|---", strings.Count(heading, "|")-1) + "|\n" + strings.Join(rows, "\n") + "\n"
	switch old := regexp.MustCompile(regexp.QuoteMeta(heading) + `\n(\|.*\n)*`).Find(page); {
	case string(old) == want:
	case *update && old != nil:
		if err := os.WriteFile(path, bytes.Replace(page, old, []byte(want), 1), 0o666); err != nil {
			t.Fatal(err)
		}
	default:
		t.Errorf("docs/accuracy.md lacks this table; run this test with -update\n%s", want)
	}
}

func TestAccuracyTableIsCurrent(t *testing.T) {
	groups := []struct {
		name     string
		phase    interp.Phase
		from, to float64
	}{
		{"fluid, under 0.05·Γ_melt (`weak`)", interp.Fluid, 0, 0.05},
		{"fluid, 0.05 to 0.5", interp.Fluid, 0.05, 0.5},
		{"fluid, over 0.5", interp.Fluid, 0.5, 2},
		{"bcc", interp.BCC, 0, math.Inf(1)},
		{"fcc", interp.FCC, 0, math.Inf(1)},
	}
	var rows []string
	for _, g := range groups {
		runs := slices.DeleteFunc(slices.Clone(setAside()), func(r run) bool { return r.phase != g.phase || r.meltingRatio < g.from || r.meltingRatio >= g.to })
		for i, q := range compared {
			row := []string{fmt.Sprintf("| %s | %d |", g.name, len(runs)), "| | |"}[i] + fmt.Sprintf(" `%v` |", q)
			for k := range columns {
				var sizes []float64
				for _, r := range runs {
					sizes = append(sizes, r.percent[i][k])
				}
				slices.Sort(sizes)
				if n := len(sizes); math.IsNaN(sizes[0]) {
					row += " none |"
				} else {
					row += fmt.Sprintf(" %s (%s) |", percentText((sizes[(n-1)/2]+sizes[n/2])/2), percentText(sizes[n-1]))
				}
			}
			rows = append(rows, row)
		}
	}
	wantTable(t, "| states | runs | | `variational` | `mhnc` | `reference` | the run's standard error |", rows)
}

// percentText has two digits, and at most three decimals.
func percentText(size float64) string {
	return fmt.Sprintf("%.*f%%", min(max(1-int(math.Floor(math.Log10(size/0.995))), 0), 3), size)
}

func TestAccuracyOfTheReferenceTableIsCurrent(t *testing.T) {
	tab := must(assets.Reference())
	var rows []string
	for _, phase := range tab.Info().Phases {
		row, errs := fmt.Sprintf("| %v |", phase), must(tab.OfPhase(phase)).Info().Errors
		worst := slices.MaxFunc(tab.Quantities(), func(a, b interp.Quantity) int { return int(math.Copysign(1, errs[a]-errs[b])) })
		for _, q := range []interp.Quantity{interp.UEx, interp.PEx, interp.FEx, interp.SEx, worst} {
			mantissa, power, _ := strings.Cut(fmt.Sprintf("%.1e", errs[q]), "e-0")
			row += fmt.Sprintf(" %s·10⁻%c |", mantissa, []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[must(strconv.Atoi(power))])
		}
		rows = append(rows, fmt.Sprintf("%s `%v` |", row, worst))
	}
	wantTable(t, "| phase | `u_ex` | `p_ex` | `f_ex` | `s_ex` | the worst quantity | which is |", rows)
}

func TestAccuracyFigureIsCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("drawing and comparing the picture takes a second")
	}
	const path, leastPercent = root + "docs/accuracy.png", 0.001
	var series []figure.Series
	for phase, shape := range phaseShapes {
		for k, name := range columns[:3] {
			s := figure.Series{Name: fmt.Sprintf("%s, %v", name, interp.Phase(phase)), Colour: k + 1, Shape: shape, IsPoints: true}
			for _, r := range setAside() {
				if int(r.phase) == phase {
					s.X, s.Y = append(s.X, r.meltingRatio), append(s.Y, max(r.percent[0][k], leastPercent))
				}
			}
			series = append(series, s)
		}
	}
	chart := must(figure.Chart("error of each model's u_ex, against the runs that were set aside",
		figure.Axis{Label: meltingRatioLabel, IsLog: true}, figure.Axis{Label: "|model / simulation − 1|  [%]", Min: 0.7 * leastPercent, Max: 30, IsLog: true}, series))
	var drawn bytes.Buffer
	if err := chart.Write(&drawn, "png"); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(path, drawn.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// Processors differ in the last bits, and so in the shading of an edge.
	got, want := must(png.Decode(bytes.NewReader(must(os.ReadFile(path))))), must(png.Decode(&drawn))
	for y := range want.Bounds().Dy() {
		for x := range want.Bounds().Dx() {
			a, _, _, _ := got.At(x, y).RGBA()
			b, _, _, _ := want.At(x, y).RGBA()
			if max(a, b)-min(a, b) > 0x4000 {
				t.Fatalf("docs/accuracy.png differs at (%d, %d); run this test with -update", x, y)
			}
		}
	}
}
