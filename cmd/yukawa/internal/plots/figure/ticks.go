package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// label writes a round number as 0.25, 300 or 2·10⁶.
func label(v float64) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 9, 64), "e")
	power, _ := strconv.Atoi(exponent)
	text := strconv.FormatFloat(v, 'g', 10, 64)
	if power < -2 || power > 3 {
		text = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "·10"
		if strings.TrimPrefix(text, "-") == "1·10" {
			text = strings.Replace(text, "1·", "", 1)
		}
		for _, c := range strconv.Itoa(power) {
			text += string([]rune(superscripts)[strings.IndexRune("0123456789-", c)])
		}
	}
	return strings.Replace(text, "-", "−", 1)
}

// roundStep returns 1, 2 or 5 times a power of ten, so that at most n of them cover a span.
func roundStep(span float64, n int) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(span/float64(n))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit*float64(n) >= span {
			return factor * unit
		}
	}
	return 10 * unit
}

// multiples returns the multiples of step that are within a range.
func multiples(step, lo, hi float64) (values []float64) {
	first, last := math.Ceil(lo/step-1e-9), math.Floor(hi/step+1e-9)
	for i := 0.0; i <= min(last-first, 1000); i++ {
		values = append(values, (first+i)*step+0) // not −0
	}
	return values
}

func evenTicks(lo, hi float64) (ticks []plot.Tick) {
	most := 10
	if hi-lo < 0.01*math.Abs(hi) {
		most = 5 // their labels are long
	}
	for _, v := range multiples(roundStep(hi-lo, most), lo, hi) {
		ticks = append(ticks, plot.Tick{Value: min(max(v, lo), hi), Label: label(v)})
	}
	return ticks
}

func logTicks(lo, hi float64) (ticks []plot.Tick) {
	decades := math.Log10(hi / lo)
	if decades < 0.7 {
		return evenTicks(lo, hi)
	}
	for _, power := range multiples(1, math.Log10(lo)-1, math.Log10(hi)) {
		for digit := 1.0; digit < 10 && (digit == 1 || decades < 8); digit++ {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 && math.Mod(power, math.Ceil(decades/12)) == 0 || (digit == 2 || digit == 5) && decades < 2.2 {
				tick.Label = label(tick.Value)
			}
			if tick.Value >= lo*(1-1e-9) && tick.Value <= hi*(1+1e-9) {
				tick.Value = min(max(tick.Value, lo), hi)
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
