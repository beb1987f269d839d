package log

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

// A Potential is A·exp(−Kappa·r)/r up to the cutoff. A zero stands for what the log does not tell.
type Potential struct {
	A, Kappa, Cutoff float64
	IsShifted        bool // by pair_modify shift, to be zero at the cutoff

	// IsMixture is set if pairs of types differ in A or in the cutoff, which are then zero. If the log does not tell the number
	// of types, IsTypeCountKnown is unset, and the pairs that differ may not exist.
	IsMixture, IsTypeCountKnown bool
}

// A pair is the effect of pair_style, pair_coeff and pair_modify.
type pair struct {
	style         string // without the suffix of an accelerator
	kappa, cutoff float64
	isShifted     bool
	coefficients  map[[2]int]coefficient // by pair of types
	labels        map[string]int         // the types that have names
}

type coefficient struct{ a, cutoff float64 } // a cutoff of 0 means pair_style's cutoff

var accelerator = regexp.MustCompile(`/(omp|gpu|opt|intel|cuda|kk(/device|/host)?)$`)

// setStyle applies pair_style. Repeating a style keeps its coefficients and its shift, and resets the cutoffs.
func (p *pair) setStyle(args []string) {
	if style := accelerator.ReplaceAllString(args[0], ""); style != p.style {
		*p = pair{style: style}
	}
	if len(args) == 3 {
		p.kappa, p.cutoff = number(args[1]), number(args[2])
	}
	for types, c := range p.coefficients {
		p.coefficients[types] = coefficient{a: c.a}
	}
}

// setCoefficients applies pair_coeff, given the number of types or 0.
func (p *pair) setCoefficients(args []string, types int) {
	if len(args) != 3 && len(args) != 4 {
		return
	}
	c := coefficient{a: number(args[2])}
	if len(args) == 4 {
		c.cutoff = number(args[3])
	}
	if p.coefficients == nil {
		p.coefficients, p.labels = map[[2]int]coefficient{}, map[string]int{}
	}
	iLow, iHigh := p.typeRange(args[0], types)
	jLow, jHigh := p.typeRange(args[1], types)
	if iLow == iHigh && jLow == jHigh && iLow > jLow {
		iLow, iHigh, jLow, jHigh = jLow, jHigh, iLow, iHigh
	}
	for i := iLow; i <= iHigh; i++ {
		for j := max(i, jLow); j <= jHigh; j++ {
			p.coefficients[[2]int{i, j}] = c
		}
	}
}

// typeRange returns the first and last type of a word such as 2, *, 2*4 or a label.
func (p *pair) typeRange(word string, types int) (low, high int) {
	const maxTypes = 16 // so many of a range stand for all of it
	first, last, isRange := strings.Cut(word, "*")
	n, err := strconv.ParseUint(cmp.Or(first, "1"), 10, 24)
	if err != nil {
		p.labels[word] = cmp.Or(p.labels[word], len(p.labels)+1)
		return p.labels[word], p.labels[word]
	}
	if low = int(n); !isRange {
		return low, low
	}
	high, _ = strconv.Atoi(last)
	return low, min(cmp.Or(high, types, maxTypes), low+maxTypes)
}

// potential returns the potential that all pairs of types share. Mixing equal coefficients gives the same again.
func (p *pair) potential(types int) Potential {
	common := Potential{Kappa: p.kappa, Cutoff: p.cutoff, IsShifted: p.isShifted, IsTypeCountKnown: types > 0}
	distinct := map[coefficient]bool{}
	for _, c := range p.coefficients {
		c.cutoff = cmp.Or(c.cutoff, p.cutoff)
		common.A, common.Cutoff, distinct[c] = c.a, c.cutoff, true
	}
	if len(distinct) > 1 {
		common.A, common.Cutoff, common.IsMixture = 0, p.cutoff, true
	}
	return common
}
