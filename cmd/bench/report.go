package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
)

// figures holds a number for each workload. NaN means that it was not measured.
type figures [len(workloads)]float64

func (f figures) dividedBy(divisors figures) figures {
	for i := range f {
		f[i] /= divisors[i]
	}
	return f
}

func (f figures) measured() bool { return !math.IsNaN(f[0]) }

func (f figures) join(format, separator string) string {
	var cells []string
	for _, v := range f {
		cells = append(cells, strings.Replace(fmt.Sprintf(format, v), "NaN", "-", 1))
	}
	return strings.Join(cells, separator)
}

// fastest returns, for each workload, the least median time among the rows that match.
func fastest(rows []*row, match func(*row) bool) (least figures) {
	for i := range least {
		least[i] = math.NaN()
		for _, r := range rows {
			if match(r) && r.missing == "" && !(least[i] < r.nanoseconds[i].median()) {
				least[i] = r.nanoseconds[i].median()
			}
		}
	}
	return least
}

// timeOf returns the time of a call on the default table, on its fastest kernel.
func timeOf(rows []*row, call string) figures {
	return fastest(rows, func(r *row) bool { return r.call == call && r.model == "" })
}

func (r *row) medians() figures { return fastest([]*row{r}, func(*row) bool { return true }) }

func workloadNames(separator string) string {
	var names []string
	for _, w := range workloads {
		names = append(names, w.name)
	}
	return strings.Join(names, separator)
}

func printRows(rows []*row) error {
	if err := printTable(tableOfTimes(rows)); err != nil {
		return err
	}
	notes := slices.Concat(
		compareKernels("Go", rows, func(r *row) bool { return !r.isC() }), compareKernels("C", rows, (*row).isC),
		compareWithPeers(rows), comparePython(rows), describeInverses(rows))
	if len(notes) > 0 {
		notes = append([]string{"\nFor " + workloadNames(" / ") + " points:"}, notes...)
	}
	for _, line := range slices.Concat(notes, listMissing(rows), warnOfSharedCore(rows)) {
		fmt.Println(line)
	}
	return nil
}

func tableOfTimes(rows []*row) []string {
	across := strings.Repeat("\t", len(workloads))
	lines := []string{
		"\tns a point" + across + "× GSL" + across + "largest",
		"method\t" + strings.Repeat(workloadNames("\t")+"\t", 2) + "error",
	}
	gsl := fastest(rows, (*row).isGSL)
	for _, r := range rows {
		if r.missing != "" {
			continue
		}
		line := r.name() + "\t"
		for _, times := range r.nanoseconds {
			line += times.String() + "\t"
		}
		line += gsl.dividedBy(r.medians()).join("%.1f", "\t") + "\t"
		if r.call != bandwidthRow {
			line += fmt.Sprintf("%.0e", r.largestError)
		}
		lines = append(lines, line)
	}
	return lines
}

// compareKernels gives the default kernel's time over the fastest kernel's: the worst such ratio among a
// language's calls. It says nothing unless some call ran on both the default kernel and another.
func compareKernels(language string, rows []*row, inLanguage func(*row) bool) []string {
	var worst figures
	var kernel, worstCall string
	for _, widest := range rows {
		if !inLanguage(widest) || widest.kernel != widestKernel {
			continue
		}
		byDefault := fastest(rows, func(r *row) bool { return r.call == widest.call && r.kernel == widest.ranOn })
		others := fastest(rows, func(r *row) bool { return r.call == widest.call && r.model == "" && r.kernel != widest.ranOn })
		if !byDefault.measured() || !others.measured() {
			continue
		}
		kernel = widest.ranOn
		for i, ratio := range byDefault.dividedBy(others) {
			if ratio > max(1, slices.Max(worst[:])) {
				worstCall = ", at worst in " + widest.call
			}
			worst[i] = max(worst[i], ratio, 1)
		}
	}
	if kernel == "" {
		return nil
	}
	return []string{fmt.Sprintf("%s's default kernel, %s, takes %s times the fastest kernel's time%s", language, kernel, worst.join("%.2f", " / "), worstCall)}
}

func compareWithPeers(rows []*row) (lines []string) {
	compare := func(call, peers string, isPeer func(*row) bool) {
		if ratios := fastest(rows, isPeer).dividedBy(timeOf(rows, call)); ratios.measured() {
			lines = append(lines, fmt.Sprintf("%s is %s times as fast as %s", call, ratios.join("%.1f", " / "), peers))
		}
	}
	for _, call := range []string{batchRow, atRow} {
		compare(call, "the best of SciPy and interpn", func(r *row) bool { return r.isPeer && !r.isGSL() })
	}
	compare(pythonRow, "SciPy's best", func(r *row) bool { return strings.HasPrefix(r.call, "SciPy") })
	return lines
}

// comparePython gives the time of each of Python's ways to call a table, over the time of the call that it wraps.
func comparePython(rows []*row) (lines []string) {
	for _, pair := range [][2]string{{ufuncRow, pythonRow}, {numbaRow, "C yukawa_at"}} {
		if ratios := timeOf(rows, pair[0]).dividedBy(timeOf(rows, pair[1])); ratios.measured() {
			lines = append(lines, fmt.Sprintf("%s takes %s times the time of %s", pair[0], ratios.join("%.2f", " / "), pair[1]))
		}
	}
	return lines
}

func describeInverses(rows []*row) (lines []string) {
	at := timeOf(rows, atRow)
	var roundTrips []float64
	for _, r := range rows {
		if !r.isInverse() || r.missing != "" {
			continue
		}
		roundTrips = append(roundTrips, r.roundTrip)
		if r.kernel == "" && r.model == "" && at.measured() {
			lines = append(lines, fmt.Sprintf("%s takes the time of %s calls of %s", r.name(), r.medians().dividedBy(at).join("%.1f", " / "), atRow))
		}
	}
	if roundTrips != nil {
		lines = append(lines, fmt.Sprintf("Every inverse returned its targets to %.1e", slices.Max(roundTrips)))
	}
	return lines
}

// warnOfSharedCore says when other programs took turns on the baseline's core. A long pass, such as GSL's, then
// always includes their turns, while the median of short passes does not.
func warnOfSharedCore(rows []*row) []string {
	var shares sample
	for _, r := range rows {
		if r.isGSL() {
			shares = append(shares, r.cpuFractions...)
		}
	}
	if !(shares.median() < 0.9) {
		return nil
	}
	return []string{fmt.Sprintf("warning: GSL had a core for only %.0f%% of its time, so the ratios flatter the faster methods", 100*shares.median())}
}

// listMissing gives a line for each reason why rows are missing.
func listMissing(rows []*row) (lines []string) {
	var reasons []string
	names := map[string][]string{}
	for _, r := range rows {
		if r.missing != "" && names[r.missing] == nil {
			reasons = append(reasons, r.missing)
		}
		names[r.missing] = append(names[r.missing], r.name())
	}
	for _, reason := range reasons {
		what := names[reason][0]
		if more := len(names[reason]) - 1; more > 0 {
			what += fmt.Sprintf(", and %d more", more)
		}
		lines = append(lines, fmt.Sprintf("missing: %s (%s)", what, strings.TrimSpace(reason)))
	}
	return lines
}

// printTable aligns lines of tab-separated cells.
func printTable(lines []string) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprintln(w, strings.Join(lines, "\n")); err != nil {
		return err
	}
	return w.Flush()
}
