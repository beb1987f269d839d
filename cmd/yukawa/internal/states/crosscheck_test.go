package states_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp/units"
)

func TestRoundingAgreesAndAnEditDoesNot(t *testing.T) {
	var schema frame.Schema
	for _, name := range []string{"kappa", "gamma", "density [m^-3]", "temperature [K]", "charge", "screening_length [m]"} {
		schema.Columns = append(schema.Columns, frame.Number(name, "", ""))
	}
	// check returns the error of a file of one row, whose numbers have so many digits.
	check := func(digits int, row ...float64) error {
		var columns [][]float64
		for _, v := range row {
			v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
			columns = append(columns, []float64{v})
		}
		b, err := states.Request{Forms: []states.Form{states.Reduced(), states.Physical(nil)}}.Bind(schema)
		if err != nil {
			t.Fatal(err)
		}
		_, err = b.CrossCheck(frame.FromColumns(schema, columns...), func(text string) { t.Error(text) }).Next()
		return err
	}
	r := rand.New(rand.NewPCG(5, 1))
	decades := func(low, count float64) float64 { return math.Pow(10, low+count*r.Float64()) }
	for range 150 {
		p := units.Plasma{Density: decades(9, 20), Temperature: decades(2, 4), Charge: decades(0, 4)}
		p.ScreeningLength = units.WignerSeitzRadius(p.Density) * decades(-1, 2)
		kappa, gamma, err := p.Reduce()
		if err != nil {
			t.Fatal(err)
		}
		if err := check(3, kappa, gamma, p.Density, p.Temperature, p.Charge, p.ScreeningLength); err != nil {
			t.Errorf("rounding gives the error %v", err)
		}
		if check(17, kappa, gamma, p.Density, p.Temperature*pick(r, 1.03, 0.97), p.Charge, p.ScreeningLength) == nil {
			t.Errorf("an edit of %+v by 3%% is not caught", p)
		}
	}
}
