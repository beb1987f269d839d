package plots

import (
	"encoding/base64"
	"fmt"
	"image/png"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// These tests read the values back from the SVG that a user would get, and compare them with direct solves.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func span(lo, hi float64) interp.Range        { return interp.Range{Min: lo, Max: hi} }
func solve(kappa, gamma float64) interp.State { return must(gen.Solve(kappa, gamma)) }
func gammaMelt(kappa float64) float64         { return must(gen.Melting(kappa, gen.Best)) }

// The first colours of the palette, and black, as the SVG has them.
const blue, orange, green, red, black = "0072B2", "E69F00", "009E73", "D55E00", "000000"

// A point is a position as fractions of the plotting area, from its lower left.
type point struct{ x, y float64 }

type drawing struct {
	*testing.T
	svg                         string
	left, bottom, width, height float64
}

func numbers(text string) (values []float64) {
	for _, s := range regexp.MustCompile(`-?[\d.]+`).FindAllString(text, -1) {
		values = append(values, must(strconv.ParseFloat(s, 64)))
	}
	return values
}

func draw(t *testing.T, plot func(Request) (figure.Figure, error), r Request) drawing {
	if r.Table == nil {
		r.Table = must(assets.Default())
	}
	var svg strings.Builder
	if err := must(plot(r)).Write(&svg, "svg"); err != nil {
		t.Fatal(err)
	}
	d := drawing{T: t, svg: svg.String()}
	if image := d.find(`<image [^>]*?( x=.* height="[^"]*")`); image != nil { // a map fills the area
		v := numbers(image[0][1])
		d.left, d.bottom, d.width, d.height = v[0], -v[1]-v[3], v[2], v[3]
		return d
	}
	var xs, ys []float64
	for _, path := range d.find(`d="([^"]*)" style="(fill:none;stroke:#E4E4E4|fill:#8CD3C0)`) { // so do grid lines, and the phase diagram's fcc
		for v := numbers(path[1]); len(v) > 1; v = v[2:] {
			xs, ys = append(xs, v[0]), append(ys, v[1])
		}
	}
	d.left, d.bottom = floats.Min(xs), floats.Min(ys)
	d.width, d.height = floats.Max(xs)-d.left, floats.Max(ys)-d.bottom
	return d
}

func (d drawing) find(pattern string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(d.svg, -1)
}

// add appends a position on the page to points, unless it is in the legend.
func (d drawing) add(points []point, x, y float64) []point {
	if p := (point{(x - d.left) / d.width, (y - d.bottom) / d.height}); !(p.x >= 1.001) {
		return append(points, p)
	}
	return points
}

// wantCurve checks that the curves of one style have y = want(x), and returns the x of their ends.
func (d drawing) wantCurve(colour string, isDashed bool, want func(x float64) float64) (first, last float64) {
	d.Helper()
	dashes := map[bool]string{true: ";stroke-dasharray:5,3"}[isDashed]
	var points []point
	for _, path := range d.find(`d="([^"]{100,})" style="fill:none;stroke:#` + colour + `;stroke-width:1\.[25]` + dashes + `"`) {
		for v := numbers(path[1]); len(v) > 0; v = v[2:] {
			points = d.add(points, v[0], v[1])
		}
	}
	if len(points) < 10 {
		d.Fatalf("the curve in %s has %d points", colour, len(points))
	}
	for _, p := range points {
		if y := want(max(p.x, 0)); !(math.Abs(p.y-y) < 5e-4) {
			d.Fatalf("the curve in %s passes through %v, want y = %v", colour, p, y)
		}
	}
	return points[0].x, points[len(points)-1].x
}

// dots returns the points in the colours that match a pattern, and the colour of each.
func (d drawing) dots(pattern string) (points []point, colours []string) {
	for _, dot := range d.find(`d="M([^A]*)A2\.6,[^"]*" style="fill:#(` + pattern + `)"`) {
		v := numbers(dot[1])
		points, colours = d.add(points, v[0]-2.6, v[1]), append(colours, dot[2])
	}
	return points, colours
}

func (d drawing) wantDots(colour string, want ...point) {
	d.Helper()
	got, _ := d.dots(colour)
	for i := range want {
		if len(got) != len(want) || !(math.Hypot(got[i].x-want[i].x, got[i].y-want[i].y) < 5e-4) {
			d.Fatalf("the points in %s are %v, want %v", colour, got, want)
		}
	}
}

// wantColoursOfDots checks that a map has the colour of each of its n data points under that point.
func (d drawing) wantColoursOfDots(n int) {
	d.Helper()
	image := must(png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(d.find(`base64,([^"]*)`)[0][1]))))
	points, colours := d.dots(`\w+`)
	size, distinct := image.Bounds().Size(), map[string]bool{}
	for i, p := range points[:n] {
		r, g, b, _ := image.At(int(p.x*float64(size.X)), int((1-p.y)*float64(size.Y))).RGBA()
		if got := fmt.Sprintf("%02X%02X%02X", r>>8, g>>8, b>>8); got != colours[i] {
			d.Errorf("the map is %s at %v, where the value is %s", got, p, colours[i])
		}
		distinct[colours[i]] = true
	}
	if len(distinct) < 3 {
		d.Errorf("the points have too few colours to tell: %v", colours)
	}
}

func TestCurvesAreSolidUpToMeltingAndDashedBeyond(t *testing.T) {
	d := draw(t, Curves, Request{Quantity: interp.SEx, Kappas: []float64{1, 2}, Gamma: span(1, 1000), Values: span(-10, 0),
		Data: Data{Kappas: []float64{2}, Gammas: []float64{100}, Values: []float64{-3}}})
	for kappa, colour := range map[float64]string{1: blue, 2: orange} {
		want := func(x float64) float64 { return 1 + solve(kappa, math.Pow(1000, x)).SEx/10 }
		_, solidEnd := d.wantCurve(colour, false, want)
		dashedStart, _ := d.wantCurve(colour, true, want)
		if melts := math.Log10(gammaMelt(kappa)) / 3; !(math.Abs(solidEnd-melts) <= 0.003) || dashedStart != solidEnd {
			t.Errorf("at kappa %v the dashes begin from %v to %v, want %v", kappa, solidEnd, dashedStart, melts)
		}
	}
	d.wantDots(orange, point{2.0 / 3, 0.7})
}

func TestScalingsAreDrawnAgainstMelting(t *testing.T) {
	r := Request{Quantity: interp.UTh, Kappas: []float64{3}, Values: span(0, 5), Data: Data{Kappas: []float64{3}, Gammas: []float64{1185.0 / 4}, Values: []float64{2}}}
	d := draw(t, Thermal, r)
	d.wantCurve(blue, false, func(x float64) float64 { return solve(3, 1185*x).UTh / 5 })
	d.wantCurve(black, true, func(x float64) float64 { return 3.1 * math.Pow(math.Round(399*x)/399, 0.4) / 5 })
	d.wantDots(blue, point{0.25, 0.4})

	r.Quantity, r.Data.Values = interp.SExEmpirical, []float64{-1}
	d = draw(t, Entropy, r)
	d.wantCurve(blue, false, func(x float64) float64 { return -solve(3, 1185*x).SExEmpirical / 5 })
	d.wantCurve(black, true, func(x float64) float64 { return 4 * math.Sqrt(math.Round(399*x)/399) / 5 })
	d.wantDots(blue, point{0.25, 0.2})
}

func TestMeltingLinesAreDividedByTheExponential(t *testing.T) {
	d := draw(t, Melting, Request{Values: span(0, 2000)})
	for colour, criterion := range map[string]gen.Criterion{blue: gen.Best, orange: gen.Packing, green: gen.Entropy, red: gen.Vaulina} {
		_, last := d.wantCurve(colour, colour == orange || colour == green, func(x float64) float64 {
			return must(gen.Melting(10*x, criterion)) * math.Exp(-10*x) / 2000
		})
		if math.IsNaN(last) || (last <= 0.5) != (criterion == gen.Vaulina) {
			t.Errorf("the %s line ends at kappa %v", criterion, 10*last)
		}
	}
}

func TestDeviationsAreInPercent(t *testing.T) {
	other := must(assets.MHNC())
	r := Request{Quantity: interp.PEx, Kappas: []float64{1, 2, 3}, Values: span(-20, 20), Data: Data{Kappas: []float64{1, 2, 3}}}
	var want, wantOther []point
	for i, kappa := range r.Kappas {
		gamma, percent := gammaMelt(kappa)*math.Pow(10, float64(i-2)), float64(4*i-3)
		value := solve(kappa, gamma).PEx / (1 + percent/100)
		r.Data.Gammas, r.Data.Values = append(r.Data.Gammas, gamma), append(r.Data.Values, value)
		x := (0.03 + float64(i)/2) / 1.06 // the axis has a margin of 3%
		want = append(want, point{x, 0.5 + percent/40})
		wantOther = append(wantOther, point{x, 0.5 + 100*(other.At(kappa, gamma).PEx/value-1)/40})
	}
	d := draw(t, Deviation, r)
	for i, colour := range []string{blue, orange, green} {
		d.wantDots(colour, want[i])
	}
	r.Others = []*interp.Table{other}
	d = draw(t, Deviation, r)
	d.wantDots(blue, want...)
	d.wantDots(orange, wantOther...)
}

func TestAMapShowsTheQuantityAndTheRegimes(t *testing.T) {
	r := Request{Quantity: interp.SEx, Kappa: span(0, 5), Gamma: span(1, 1e5), Values: span(-10, 0), Data: Data{Kappas: []float64{0.5, 2, 4, 4.5}, Gammas: []float64{300, 30, 2e4, 3}}}
	for i, kappa := range r.Data.Kappas {
		r.Data.Values = append(r.Data.Values, solve(kappa, r.Data.Gammas[i]).SEx)
	}
	d := draw(t, Map, r)
	d.wantColoursOfDots(4)
	d.wantCurve(black, false, func(x float64) float64 { return math.Log10(gammaMelt(5*x)) / 5 })
	d.wantCurve(black, true, func(x float64) float64 { return math.Log10(0.05*gammaMelt(5*x)) / 5 })
}

// The table's cv_ex is made wrong by a known factor, which differs from one band of κ to the next.
func TestErrorAndResidualMapsShowAKnownFault(t *testing.T) {
	good := must(gen.Generate(t.Context(), gen.Options{Kappa: span(6, 9), Gamma: span(1<<16, 1<<17), Tolerance: 1e-7}))
	faults, columns := []float64{1.3e-3, 0.013, 0.13}, good.Columns()
	kappas, gammas := good.Info().Grid.Nodes()
	for node := range columns[interp.CvEx] {
		columns[interp.CvEx][node] *= 1 + faults[min(int(kappas[node/len(gammas)])-6, 2)]
	}
	r := Request{Table: must(interp.NewTable(good.Info(), columns)), Values: span(1e-5, 1),
		Data: Data{Kappas: []float64{6.5, 7.5, 8.5}, Gammas: []float64{1e5, 1e5, 1e5}, Values: faults}}
	r.Solvers = func() (gen.Solvers, error) { return gen.SolversOf(t.Context(), r.Table, nil) }
	for _, r.Quantity = range []interp.Quantity{interp.CvEx, AnyQuantity} {
		draw(t, Error, r).wantColoursOfDots(3)
	}
	// The largest term of cv_ex = u_ex − Γ·∂u_ex/∂Γ is u_ex.
	for i, kappa := range r.Data.Kappas {
		st := solve(kappa, 1e5)
		r.Data.Values[i] *= st.CvEx / st.UEx
	}
	for _, r.Quantity = range []interp.Quantity{interp.CvEx, AnyQuantity} {
		draw(t, Residual, r).wantColoursOfDots(3)
	}
}
