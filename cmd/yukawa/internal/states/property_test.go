package states_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

// noModel leaves every quantity zero, since only κ and Γ are wanted.
type noModel struct{}

func (noModel) Bundle([]interp.Quantity) (func([][]float64, []float64, []float64), error) {
	return func([][]float64, []float64, []float64) {}, nil
}
func (noModel) Outside(float64, float64) error              { return errors.New("outside") }
func (noModel) Phases() func(float64, float64) interp.Phase { return nil }

// readStates returns the κ and Γ of each row of a file, as eval reads it.
func readStates(t *testing.T, path string, columns map[string]string) (found [][2]float64, err error) {
	request := states.Request{Forms: []states.Form{states.Reduced(), states.Physical(nil), states.LAMMPS("", false)}, Columns: columns}
	if err := request.KeepMatchingForms(); err != nil {
		t.Fatal(err)
	}
	rows, err := datafile.Open(t.Context(), []datafile.Part{{Path: path}}, datafile.Options{
		Find: request.Find, Bind: func(s frame.Schema) (textin.Binding, error) { return request.Bind(s) }, Warn: func(string) {},
	})
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	binding, err := request.Bind(rows.Schema())
	if err != nil {
		return nil, err
	}
	results, err := states.Evaluate(states.Job{Rows: rows, Binding: binding, Model: noModel{}})
	for err == nil {
		var b frame.Batch
		if b, err = results.Next(); err == nil {
			kappas, _ := frame.Numbers(b.Arrays[0], nil)
			gammas, _ := frame.Numbers(b.Arrays[1], nil)
			for i := range kappas {
				found = append(found, [2]float64{kappas[i], gammas[i]})
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return found, err
}

// The state, in SI. Each unit is given with its size, worked out apart from the code under test.
var inputs = []struct {
	name, symbol string
	value        float64
	units        []spelling
}{
	{"density", "n", 1.2e11, []spelling{
		{"m^-3", 1}, {"cm^-3", 1e6}, {"cm-3", 1e6}, {"cm⁻³", 1e6}, {"1/cm3", 1e6}, {"1 / cm3", 1e6}, {"mm**-3", 1e9}, {"µm^-3", 1e18}, {"nm^-3", 1e27}, {"Å^-3", 1e30},
	}},
	{"temperature", "T", 348.1355436465, []spelling{
		{"K", 1}, {"kelvin", 1}, {"mK", 1e-3}, {"MK", 1e6}, {"eV", 11604.51812155}, {"meV", 11.60451812155}, {"keV", 11604518.12155}, {"MeV", 11604518121.55}, {"J", 1 / 1.380649e-23},
	}},
	{"charge", "Q", 300, []spelling{{"e", 1}, {"C", 6.241509074461e18}, {"fC", 6241.509074461}, {"statC", 2.081943327094e9}}},
	{"screening_length", "lam", 1e-4, []spelling{
		{"m", 1}, {"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"μm", 1e-6}, {"micron", 1e-6}, {"nm", 1e-9}, {"Å", 1e-10}, {"bohr", 5.29177210903e-11}, {"furlong", 201.168},
	}},
}

type spelling struct {
	text string
	size float64
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomUnit returns one of some units, perhaps scaled, and perhaps in another letter case.
func randomUnit(r *rand.Rand, units []spelling) spelling {
	u := pick(r, units...)
	if r.IntN(4) == 0 {
		u.text = pick(r, strings.ToUpper, strings.ToLower)(u.text)
	}
	if r.IntN(3) == 0 && !strings.HasPrefix(u.text, "1") {
		n := r.IntN(13) - 6
		power, superscript := math.Pow10(n), strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶").Replace(fmt.Sprint(n))
		factor := pick(r,
			spelling{fmt.Sprintf("10^%d ", n), power}, spelling{fmt.Sprintf("1e%d ", n), power}, spelling{fmt.Sprintf("1E%+03d", n), power},
			spelling{fmt.Sprintf("10**%d ", n), power}, spelling{"×10" + superscript + " ", power}, spelling{fmt.Sprintf("2.5x10^%d ", n), 2.5 * power},
			spelling{"1000", 1000}, spelling{"0.01 ", 0.01}, spelling{"500 ", 500})
		u = spelling{factor.text + u.text, factor.size * u.size}
	}
	return u
}

// randomBlock returns a header and one row of the state, in some style.
func randomBlock(r *rand.Rand, style, separator string, order []int, useSymbols bool) string {
	var names, units, values, declared, said []string
	pattern := pick(r, "%s (%s)", "%s(%s)", "%s [%s]", "%s/%s", "%s / %s", "%s/(%s)", "%s_%s", "%s %s", "%s in %s")
	for _, i := range order {
		in := inputs[i]
		name, u := in.name, randomUnit(r, in.units)
		// Only its place shows that an unknown word is meant as a unit.
		for strings.Contains(strings.ToLower(u.text), "furlong") && (style == "comment" || pattern == "%s_%s" || pattern == "%s %s") {
			u = randomUnit(r, in.units)
		}
		if useSymbols {
			name = in.symbol
		}
		declared = append(declared, fmt.Sprintf("# - {name: %s, unit: '%s', datatype: float64}\n", name, u.text))
		said = append(said, name+" in "+u.text)
		if style == "header" {
			name = fmt.Sprintf(pattern, name, u.text)
		}
		names, units, values = append(names, name), append(units, u.text), append(values, fmt.Sprintf("%.13e", in.value/u.size))
	}
	line := func(cells []string) string { return strings.Join(cells, separator) + "\n" }
	mark := pick(r, "", "# ")
	switch style {
	case "row":
		brackets := pick(r, "%s", "(%s)", "[%s]")
		for k := range units {
			units[k] = fmt.Sprintf(brackets, units[k])
		}
		return mark + line(names) + pick(r, mark, "# ") + line(units) + line(values)
	case "ecsv":
		return "# %ECSV 1.0\n# ---\n# datatype:\n" + strings.Join(declared, "") + line(names) + line(values)
	case "comment":
		return "# " + strings.Join(said, ", ") + "\n" + mark + line(names) + line(values)
	}
	return mark + line(names) + line(values)
}

func TestOneStateInAnyUnitsIsTheSameOrRefused(t *testing.T) {
	const trials, kappa, gamma = 1000, 1.25769899790109, 34.3475954957184
	path, r := filepath.Join(t.TempDir(), "state"), rand.New(rand.NewPCG(13, 1))
	subscriptC := regexp.MustCompile(`(Q|charge)[_ ]c\b`)
	read := map[string]int{}
	for range trials {
		style, separator := pick(r, "header", "header", "row", "ecsv", "comment"), pick(r, ",", ";", "\t", " ", "   ")
		order, choice := r.Perm(len(inputs)), pick(r, "names", "symbols", "numbers")
		columns := map[string]string{}
		for k, i := range order {
			if choice != "names" {
				columns[inputs[i].name] = map[string]string{"symbols": inputs[i].symbol, "numbers": fmt.Sprint(k + 1)}[choice]
			}
		}
		text, blocks := randomBlock(r, style, separator, order, choice != "names"), 1
		if r.IntN(4) == 0 { // two files, joined
			text, blocks = text+pick(r, text, randomBlock(r, style, separator, pick(r, order, r.Perm(len(inputs))), choice != "names")), 2
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		found, err := readStates(t, path, columns)
		// The c of Q_c is a subscript, and a charge that small is refused row by row, as NaN.
		if err != nil || len(found) > 0 && math.IsNaN(found[0][0]) && subscriptC.MatchString(text) {
			continue
		}
		read[style]++
		isRight := len(found) == blocks
		for _, st := range found {
			isRight = isRight && math.Abs(st[0]/kappa-1) < 1e-8 && math.Abs(st[1]/gamma-1) < 1e-8
		}
		if !isRight {
			t.Errorf("with the columns %v, this reads as %v:\n%s", columns, found, text)
		}
	}
	// Refusing everything would pass the rest. Units in a free comment are never taken.
	for _, style := range []string{"header", "row", "ecsv"} {
		if t.Logf("%s: %d read", style, read[style]); read[style] < trials/15 {
			t.Errorf("only %d files with their units in the style %s were read", read[style], style)
		}
	}
}
