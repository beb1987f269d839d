package units

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The C runtime has no global state in which to tabulate the response of a Fermi gas, so its
// ykw_fermi_response sums one of two Chebyshev series, which meet at θ = kT/E_F = 1/4. These are the
// functions that the series interpolate, for x from 0 to 1.
var fermiSeries = map[string]func(x float64) float64{
	"classical":  func(x float64) float64 { return solvedResponse(math.Pow(x, -2.0/3) / 4) },
	"degenerate": func(x float64) float64 { return solvedResponse(x/4) / (1.5 * x / 4) },
}

const fermiTerms = 20

// solvedResponse returns F₋½/F½ at θ = kT/E_F. It solves F½(μ/kT) = 4/(3√π·θ^(3/2)) by Newton's method.
func solvedResponse(theta float64) float64 {
	want := 4 / (3 * math.SqrtPi * theta * math.Sqrt(theta))
	mu := min(1/theta, math.Log(want)+want)
	var f, df float64
	for range 10 {
		f, df, _ = fermiHalf(mu)
		mu -= math.Log(f/want) * f / df
	}
	return df / f
}

// chebyshevSeries returns the series in 2x − 1 that equals f at the Chebyshev nodes.
func chebyshevSeries(f func(x float64) float64) []float64 {
	series := make([]float64, fermiTerms)
	for node := range fermiTerms {
		angle := math.Pi * (float64(node) + 0.5) / fermiTerms
		value := f((1 + math.Cos(angle)) / 2)
		for k := range series {
			series[k] += 2 * value * math.Cos(float64(k)*angle) / fermiTerms
		}
	}
	series[0] /= 2
	return series
}

func TestCHasTheFermiSeries(t *testing.T) {
	header, err := os.ReadFile("../c/yukawa.h")
	if err != nil {
		t.Fatal(err)
	}
	for name, f := range fermiSeries {
		list := regexp.MustCompile(name + `\[YKW_FERMI_TERMS\] = \{([^}]*)\}`).FindSubmatch(header)
		if list == nil {
			t.Fatalf("yukawa.h has no series named %s", name)
		}
		same := func(text string, want float64) bool {
			got, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			return err == nil && math.Abs(got-want) < 1e-13
		}
		if want := chebyshevSeries(f); !slices.EqualFunc(strings.Split(string(list[1]), ","), want, same) {
			t.Errorf("in c/parts, the %s series should be %s", name, strings.ReplaceAll(fmt.Sprintf("%.14f", want), " ", ", "))
		}
	}
}

// The length goes as the inverse square root of the response, so 2·10⁻⁹ here is the 10⁻⁹ that yukawa.h promises.
func TestFermiSeriesAreAccurate(t *testing.T) {
	for name, f := range fermiSeries {
		series, worst := chebyshevSeries(f), 0.0
		for step := range 157 { // from x = 1 to 10⁻⁴, and densest at the ends, as the error's ripples are
			angle, sum := 0.02*float64(step), 0.0
			for k, coefficient := range series {
				sum += coefficient * math.Cos(float64(k)*angle)
			}
			worst = max(worst, math.Abs(sum/f((1+math.Cos(angle))/2)-1))
		}
		t.Logf("the %s series is good to %.1e", name, worst)
		if !(worst < 2e-9) {
			t.Errorf("the %s series has an error of %.1e", name, worst)
		}
	}
}
