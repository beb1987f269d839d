package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestMedianAndSpread(t *testing.T) {
	for _, c := range []struct {
		times          sample
		median, spread float64
		text           string
	}{
		{sample{3}, 3, 0, "3.00 ±0%"},
		{sample{30, 10}, 20, 0.25, "20.0 ±25%"},
		{sample{500, 100, 400, 200, 300}, 300, 1.0 / 3, "300 ±33%"},
		{sample{2, 2, 0.1, 2, 90, 2, 2}, 2, 0, "2.00 ±0%"}, // neither a lucky round nor a stalled one counts
	} {
		before := slices.Clone(c.times)
		if c.times.median() != c.median || !(math.Abs(c.times.spread()-c.spread) <= 1e-15) || c.times.String() != c.text {
			t.Errorf("%g gives %g, %g and %q", []float64(before), c.times.median(), c.times.spread(), c.times)
		}
		if !slices.Equal(c.times, before) {
			t.Errorf("%g was reordered", []float64(before))
		}
	}
	if m := (sample{}).median(); !math.IsNaN(m) {
		t.Errorf("the median of nothing is %g", m)
	}
}

func TestMedianPassCounts(t *testing.T) {
	for _, c := range []struct {
		passes []float64 // exactly those that should be made
		median float64
	}{
		{[]float64{0.4}, 0.4},
		{[]float64{0.09, 0.05, 0.04}, 0.05},
		{[]float64{0.03, 0.01, 0.025, 0.02, 0.035}, 0.025},
	} {
		made := 0
		times := repeatPasses(func() float64 { made++; return c.passes[min(made, len(c.passes))-1] })
		if made != len(c.passes) || times.median() != c.median {
			t.Errorf("%g: %d passes, with the median %g", c.passes, made, times.median())
		}
	}
}

// measuredRow returns a row with one round of times.
func measuredRow(call, kernel string, times figures) *row {
	r := &row{call: call, kernel: kernel, ranOn: kernel}
	for i, ns := range times {
		r.nanoseconds[i] = sample{ns}
	}
	return r
}

func TestRatiosAreOfMediansToTheFasterGSL(t *testing.T) {
	batch := measuredRow(batchRow, "avx2", figures{1, 4, 2, 2})
	batch.nanoseconds[0] = sample{1, 2, 3}
	lines := tableOfTimes([]*row{batch, measuredRow("GSL a", "", figures{80, 200, 90, 90}), measuredRow("GSL b", "", figures{100, 160, 90, 90})})
	if want := "Surface.Batch, avx2\t2.00 ±25%\t4.00 ±0%\t2.00 ±0%\t2.00 ±0%\t40.0\t40.0\t45.0\t45.0\t"; !strings.HasPrefix(lines[2], want) {
		t.Errorf("got %q, want %q", lines[2], want)
	}
}

func TestPythonIsComparedWithWhatItWraps(t *testing.T) {
	got := comparePython([]*row{
		measuredRow(pythonRow, "", figures{2, 4, 5, 5}), measuredRow(ufuncRow, "", figures{3, 4, 4, 4}), measuredRow(numbaRow, "", figures{9, 9, 9, 9}),
	})
	if want := ufuncRow + " takes 1.50 / 1.00 / 0.80 / 0.80 times the time of " + pythonRow; !slices.Equal(got, []string{want}) {
		t.Errorf("got %q, want only %q", got, want)
	}
}

func TestDefaultKernelIsComparedWithTheFastest(t *testing.T) {
	absent := &row{call: "a", kernel: "avx512", ranOn: "avx2", missing: "this processor has no avx512"}
	for want, rows := range map[string][]*row{
		"Go's default kernel, avx512, takes 1.50 / 1.00 / 1.10 / 1.10 times the fastest kernel's time, at worst in a": {
			measuredRow("a", "avx512", figures{3, 1, 1, 1}), measuredRow("a", "avx2", figures{2, 2, 2, 2}), measuredRow("a", "go", figures{9, 9, 9, 9}),
			measuredRow("b", "avx512", figures{12, 9, 11, 11}), measuredRow("b", "avx2", figures{10, 10, 10, 10}),
			measuredRow("C b", "avx512", figures{9, 9, 9, 9}), measuredRow("C b", "avx2", figures{1, 1, 1, 1}),
		},
		"Go's default kernel, avx2, takes 1.00 / 1.00 / 1.00 / 1.00 times the fastest kernel's time": {
			absent, measuredRow("a", "avx2", figures{2, 2, 2, 2}), measuredRow("a", "go", figures{9, 9, 9, 9}),
		},
		"": {absent, measuredRow("a", "avx2", figures{2, 2, 2, 2})},
	} {
		if got := strings.Join(compareKernels("Go", rows, func(r *row) bool { return !r.isC() }), "\n"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestASharedCoreIsReported(t *testing.T) {
	for share, want := range map[float64]int{0.5: 1, 0.99: 0} {
		gsl := &row{call: "GSL"}
		if err := gsl.record(0, result{cpuFraction: share}, 0); err != nil {
			t.Fatal(err)
		}
		if got := warnOfSharedCore([]*row{gsl}); len(got) != want {
			t.Errorf("a share of %g gives %q", share, got)
		}
	}
}

func TestWrongResultsAreNotTimed(t *testing.T) {
	r, want := &row{call: "Inverse.Batch"}, []float64{1, 2}
	for _, got := range [][]float64{{1, 2.01}, {math.NaN(), 2}, {1, math.Inf(1)}} {
		if r.record(0, result{}, largestError(got, want)) == nil {
			t.Errorf("%g passed for %g", got, want)
		}
	}
	if r.record(0, result{RoundTrip: 2e-10}, 0) == nil {
		t.Error("a round trip of 2e-10 passed")
	}
	if err := r.record(0, result{RoundTrip: 9e-11}, 1e-6); err != nil || len(r.nanoseconds[0]) != 1 {
		t.Errorf("after one good result: %v, and %d times", err, len(r.nanoseconds[0]))
	}
}

func TestShockRunsInOrderWithNoise(t *testing.T) {
	kappas, gammas := workloads[3].states()
	for i := range points {
		place := float64(i) / float64(points-1)
		for _, fraction := range []float64{(kappas[i] - 1) / 3, math.Log10(gammas[i]) / 3} {
			if !(fraction >= 0 && fraction <= 1 && math.Abs(fraction-place) <= 0.01) {
				t.Fatalf("point %d is (%g, %g)", i, kappas[i], gammas[i])
			}
		}
	}
	if slices.IsSorted(kappas) || slices.IsSorted(gammas) {
		t.Error("there is no noise")
	}
}

func TestTheREADMEQuotesTheReferenceRowsOfThePerformancePage(t *testing.T) {
	rowsUnder := func(path, heading string) (rows []string) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, section, _ := strings.Cut(string(text), "\n## "+heading+"\n")
		section, _, _ = strings.Cut(section, "\n## ")
		return slices.DeleteFunc(strings.Split(section, "\n"), func(line string) bool { return !strings.HasPrefix(line, "| ") })
	}
	quoted, measured := rowsUnder("../../README.md", "Speed"), rowsUnder("../../docs/performance.md", "The table `reference`")
	if len(quoted) < 3 {
		t.Fatalf("the README has the rows %q", quoted)
	}
	for _, row := range quoted {
		if !slices.Contains(measured, row) {
			t.Errorf("docs/performance.md lacks the README's row %q", row)
		}
	}
}
