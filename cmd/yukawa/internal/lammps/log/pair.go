package log

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Potential is A·exp(−Kappa·r)/r up to the cutoff. A zero stands for what the log does not tell.
type Potential struct {
	A, Kappa, Cutoff float64
	IsShifted        bool // by pair_modify shift, to be zero at the cutoff
	IsCoulomb        bool // its energy is in E_coul, and not in E_vdwl

	// IsMixture is set if pairs of atoms differ in the potential, whose A is then zero. If the log does not tell the number
	// of types, IsTypeCountKnown is unset, and the pairs that differ may not exist.
	IsMixture, IsTypeCountKnown bool
}

// A pair is the effect of pair_style, pair_coeff and pair_modify.
type pair struct {
	style     string    // without the suffix of an accelerator
	parts     []part    // of a hybrid style, or else the style itself
	terms     pairTerms // the sum of which is the potential
	isShifted bool
	foreign   string // a style that is no Yukawa potential, and that only a message shows
}

// pairTerms holds the terms of each pair of types, the lower type first.
type pairTerms map[[2]int][]term

// A part is a style that is not hybrid.
type part struct {
	style                string
	scale, kappa, cutoff float64
}

// A term is the effect of one pair_coeff.
type term struct {
	part      int
	a, cutoff float64 // a cutoff of 0 means the part's; a is 1 if the charges give it
	isForeign bool    // it is no Yukawa potential
	isAdapted bool    // by fix adapt, since that pair_coeff
}

// yukawaStyles holds the styles that can be a Yukawa potential.
var yukawaStyles = map[string]struct {
	isCoulomb bool
	leading   int // how many coefficients come before the cutoff
}{
	"yukawa":            {false, 1},
	"coul/debye":        {true, 0},
	"lj/cut/coul/debye": {true, 2}, // if its ε is 0
}

// qqr2e converts charge²/distance to energy in each style of units. The name is LAMMPS's.
var qqr2e = map[string]float64{
	"lj": 1, "real": 332.06371, "metal": 14.399645, "si": 8.9876e9, "cgs": 1, "electron": 1, "micro": 8.987556e6, "nano": 230.7078669,
}

var accelerator = regexp.MustCompile(`/(omp|gpu|opt|intel|cuda|kk(/device|/host)?)$`)

func isHybrid(style string) bool { return strings.HasPrefix(style, "hybrid") }

// isForeign reports whether a style that is not hybrid has forces that are no Yukawa potential's.
func isForeign(style string) bool {
	_, isYukawa := yukawaStyles[style]
	return !isYukawa && style != "zero"
}

// setStyle applies pair_style. Repeating a style that is not hybrid keeps its coefficients and its shift, and resets the cutoffs.
func (p *pair) setStyle(args []string) {
	if style := accelerator.ReplaceAllString(args[0], ""); style != p.style || isHybrid(style) {
		*p = pair{style: style, terms: pairTerms{}}
	}
	for _, terms := range p.terms {
		for i := range terms {
			terms[i].cutoff = 0
		}
	}
	p.parts = nil
	for i, word := range args {
		if isHybrid(word) || isNumber(word) || strings.HasPrefix(word, "v_") || i > 0 && !isHybrid(p.style) || len(p.parts) == maxDistinct {
			continue
		}
		next, end := part{style: accelerator.ReplaceAllString(word, ""), scale: 1}, i+1
		for end < len(args) && isNumber(args[end]) {
			end++
		}
		if p.style == "hybrid/scaled" {
			if next.scale = number(args[i-1]); end < len(args) && !strings.HasPrefix(args[end], "v_") {
				end-- // that number scales the next part
			}
		}
		if end > i+2 {
			next.kappa, next.cutoff = number(args[i+1]), number(args[end-1])
		}
		p.parts = append(p.parts, next)
	}
}

// notice takes in a style that a message shows to be in use.
func (p *pair) notice(style string) {
	switch style = accelerator.ReplaceAllString(style, ""); {
	case isHybrid(style):
		p.style = style
	case slices.ContainsFunc(p.parts, func(known part) bool { return known.style == style }):
	case isForeign(style):
		p.foreign = style
	case p.parts == nil:
		p.style, p.parts, p.terms = cmp.Or(p.style, style), []part{{style: style, scale: 1}}, pairTerms{}
	}
}

// findPart returns the part that the arguments of pair_coeff name after the types, or -1, and the arguments that follow.
func (p *pair) findPart(args []string) (index int, rest []string) {
	if !isHybrid(p.style) || len(args) == 0 {
		return min(0, len(p.parts)-1), args
	}
	var matches []int
	for i, candidate := range p.parts {
		if candidate.style == accelerator.ReplaceAllString(args[0], "") {
			matches = append(matches, i)
		}
	}
	if len(matches) == 1 {
		return matches[0], args[1:]
	} else if len(args) > 1 { // a number tells apart the parts of one style
		if n, _ := strconv.Atoi(args[1]); n > 0 && n <= len(matches) {
			return matches[n-1], args[2:]
		}
	}
	return -1, nil
}

// setCoefficients applies pair_coeff.
func (p *pair) setCoefficients(args []string, atoms *population) {
	if p.parts == nil && !isHybrid(p.style) && len(args) > 2 { // the style is not echoed; a message will tell if it is another
		p.notice("yukawa")
	}
	if len(args) < 2 || p.terms == nil {
		return
	}
	index, values := p.findPart(args[2:])
	var added []term
	if index >= 0 && p.parts[index].style != "zero" {
		style, isYukawa := yukawaStyles[p.parts[index].style]
		t := term{part: index, a: 1, isForeign: !isYukawa || len(values) < style.leading}
		if len(values) > style.leading {
			t.cutoff = number(values[len(values)-1])
		}
		if !t.isForeign && !style.isCoulomb {
			t.a = number(values[0])
		} else if !t.isForeign && style.leading > 0 {
			t.isForeign = number(values[0]) != 0
		}
		added = []term{t}
	}
	iLow, iHigh := atoms.typeRange(args[0])
	jLow, jHigh := atoms.typeRange(args[1])
	if iLow == iHigh && jLow == jHigh && iLow > jLow {
		iLow, iHigh, jLow, jHigh = jLow, jHigh, iLow, iHigh
	}
	isOverlay := index >= 0 && (p.style == "hybrid/overlay" || p.style == "hybrid/scaled")
	for i := iLow; i <= iHigh; i++ {
		for j := max(i, jLow); j <= jHigh; j++ {
			kept := slices.DeleteFunc(p.terms[[2]int{i, j}], func(t term) bool { return !isOverlay || t.part == index })
			p.terms[[2]int{i, j}] = append(kept, added...)
		}
	}
}

// inUse yields the terms of each two species that have a pair_coeff. Mixing equal coefficients gives the same again.
func (p *pair) inUse(atoms *population) iter.Seq2[[2]species, []term] {
	return func(yield func([2]species, []term) bool) {
		present := atoms.present()
		for i, a := range present {
			for _, b := range present[i:] {
				if terms, ok := p.terms[[2]int{min(a.kind, b.kind), max(a.kind, b.kind)}]; ok && !yield([2]species{a, b}, terms) {
					return
				}
			}
		}
	}
}

// adapt notes that fix adapt has left the coefficients changed.
func (p *pair) adapt(atoms *population) {
	for _, terms := range p.inUse(atoms) {
		for i := range terms {
			terms[i].isAdapted = true
		}
	}
}

func (p *pair) isAdapted(atoms *population) bool {
	for _, terms := range p.inUse(atoms) {
		if slices.ContainsFunc(terms, func(t term) bool { return t.isAdapted }) {
			return true
		}
	}
	return false
}

// potential returns the potential that all pairs of atoms share, and why it is no Yukawa potential if it is none.
// The Coulomb constant converts charge²/distance to energy.
func (p *pair) potential(atoms *population, coulombConstant float64) (common Potential, unsupported string) {
	foreign, distinct := p.foreign, map[Potential]bool{}
	for two, terms := range p.inUse(atoms) {
		var sum Potential
		for _, t := range terms {
			part := p.parts[t.part]
			next := Potential{Kappa: part.kappa, Cutoff: cmp.Or(t.cutoff, part.cutoff), IsCoulomb: yukawaStyles[part.style].isCoulomb}
			if next.A = part.scale * t.a; next.IsCoulomb {
				next.A *= coulombConstant * number(cmp.Or(two[0].charge, "0")) * number(cmp.Or(two[1].charge, "0"))
			}
			switch {
			case t.isForeign && part.scale != 0:
				foreign = part.style
			case math.IsNaN(part.scale):
				unsupported = "pair_style hybrid/scaled scales its potential by a variable"
			case sum.A == 0:
				sum = next
			case next.A != 0 && (next.Kappa != sum.Kappa || next.Cutoff != sum.Cutoff || next.IsCoulomb != sum.IsCoulomb):
				unsupported = fmt.Sprintf("its pair style %.40q adds up potentials that differ in kappa, cutoff or style", p.style)
			default:
				sum.A += next.A
			}
		}
		common, distinct[sum] = sum, true
	}
	if len(distinct) != 1 { // the coefficients are unknown or they differ, so only pair_style counts
		common = Potential{IsMixture: len(distinct) > 1}
		for _, part := range p.parts {
			if style, isYukawa := yukawaStyles[part.style]; isYukawa {
				common.Kappa, common.Cutoff, common.IsCoulomb = part.kappa, part.cutoff, style.isCoulomb
			} else if len(distinct) == 0 && isForeign(part.style) {
				foreign = part.style
			}
		}
	}
	common.IsShifted, common.IsTypeCountKnown = p.isShifted && !common.IsCoulomb, atoms.types > 0 // LAMMPS shifts no Coulomb term
	switch {
	case p.style == "zero":
		foreign = p.style
		fallthrough
	case foreign != "":
		unsupported = fmt.Sprintf("it has the pair style %.40q, and the models are for a Yukawa potential alone", foreign)
	case common.Cutoff > 0 && common.Kappa == 0 && len(p.parts) > 0 && p.parts[0].cutoff > 0:
		unsupported = "its kappa is 0, and a Coulomb potential that is cut off is no Yukawa system"
	}
	return common, unsupported
}
