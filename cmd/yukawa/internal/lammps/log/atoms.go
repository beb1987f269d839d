package log

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A population is what a log tells of the atoms: how many there are, their types, charges and masses, and their groups.
type population struct {
	count     float64
	created   float64 // by every create_atoms so far
	retypings int     // how often atoms were added or given a type
	types     int     // that the box allows, or 0 if the log does not tell
	species   []species
	masses    map[int]float64 // by type
	labels    map[string]int  // the types that have names
	groups    map[string]group

	lastSet, lastGroup []string // the arguments of the latest set and group commands, which a message follows
}

// A species is the atoms that share a type and a charge.
type species struct {
	kind   int    // their type, or 0 for any
	charge string // as the log gives it, or "" if it does not
}

// A group is a static group of atoms, as it was when it was last defined.
type group struct {
	count, outOf, created float64  // its atoms, and the population's count and created
	types                 []string // the arguments of "group ID type", if that alone defined it
	retypings             int      // of the population
}

// maxTypes is how many types stand for all, where the log does not tell.
const maxTypes = 16

func newPopulation() population {
	return population{masses: map[int]float64{}, labels: map[string]int{}, groups: map[string]group{}}
}

// share returns the part of all atoms that a group holds, or 0 if the log does not tell. Groups that hold every atom
// between them still do so after replicate and delete_atoms, but not after create_atoms.
func (p *population) share(name string) float64 {
	if name == "all" {
		return 1
	}
	g := p.groups[name]
	return g.count / max(1, g.outOf+p.created-g.created)
}

// typeRange returns the first and last type of a word such as 2, *, 2*4, 2:4 or a label.
func (p *population) typeRange(word string) (low, high int) {
	first, last, isRange := strings.Cut(strings.Replace(word, ":", "*", 1), "*")
	n, err := strconv.ParseUint(cmp.Or(first, "1"), 10, 24)
	if err != nil {
		p.labels[word] = cmp.Or(p.labels[word], len(p.labels)+1)
		return p.labels[word], p.labels[word]
	}
	if low = int(n); !isRange {
		return low, low
	}
	high, _ = strconv.Atoi(last)
	return low, min(cmp.Or(high, p.types, maxTypes), low+maxDistinct)
}

// present returns the species that may have atoms, each with a type.
func (p *population) present() (all []species) {
	known := p.species
	if known == nil {
		known = []species{{}}
	}
	for _, s := range known {
		if s.kind != 0 {
			all = append(all, s)
			continue
		}
		for kind := range min(cmp.Or(p.types, maxTypes), maxDistinct) {
			all = append(all, species{kind + 1, s.charge})
		}
	}
	return all[:min(len(all), maxDistinct)]
}

func (p *population) add(s species) {
	if len(p.species) >= maxDistinct {
		p.forget()
	} else if !slices.Contains(p.species, s) {
		p.species = append(p.species, s)
	}
}

// forget allows any type and charge.
func (p *population) forget() { p.species, p.retypings = []species{{}}, p.retypings+1 }

// create applies create_atoms.
func (p *population) create(args []string) {
	if p.retypings++; slices.Contains(args, "mol") {
		p.forget()
		return
	}
	for i, word := range args {
		if i == 0 || i > 2 && args[i-2] == "basis" {
			kind, _ := p.typeRange(word)
			p.add(species{kind, "0"})
		}
	}
}

// isOfTypes reports whether a species has one of some types or ranges of types.
func (p *population) isOfTypes(s species, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		low, high := p.typeRange(word)
		return low <= s.kind && s.kind <= high
	})
}

// set applies the keywords of a set command that give a type or a charge. Unless it is known
// to reach every atom, or selects them by type, each species may also stay as it was.
func (p *population) set(args []string, reachesAll bool) {
	p.lastSet = args
	reachesAll = reachesAll || args[1] == "*" || args[0] == "group" && p.share(args[1]) == 1
	types := map[string][]string{"type": args[1:2], "group": p.typesOf(args[1])}[args[0]]
	before := p.present()
	p.species = nil
	for _, s := range before {
		isSelected := types == nil || p.isOfTypes(s, types...)
		if !isSelected || !reachesAll && types == nil {
			p.add(s)
		}
		if isSelected {
			p.addChanged(s, args[2:])
		}
	}
}

// addChanged adds what a species becomes under the keywords of a set command.
func (p *population) addChanged(s species, keywords []string) {
	if charge, ok := option(keywords, "charge"); ok {
		if s.charge = charge; !isNumber(charge) { // it is a variable
			s.charge = ""
		}
	}
	for _, keyword := range []string{"type", "type/fraction", "type/ratio", "type/subset"} {
		if kind, ok := option(keywords, keyword); ok {
			if p.retypings++; keyword != "type" {
				p.add(s)
			}
			if s.kind = 0; !strings.HasPrefix(kind, "v_") {
				s.kind, _ = p.typeRange(kind)
			}
		}
	}
	p.add(s)
}

// countGroup takes in the size of a group. One of some types that is empty, or holds every atom, shows which types have no atoms.
func (p *population) countGroup(name string, count float64) {
	g := group{count: count, outOf: p.count, created: p.created, retypings: p.retypings}
	command := p.lastGroup
	if len(command) > 2 && command[1] == "type" && p.groups[name].count == 0 &&
		!slices.ContainsFunc(command[2:], func(word string) bool { return !typesWord.MatchString(word) }) {
		if g.types = command[2:]; count == 0 || count == p.count {
			p.keepTypes(g.types, count > 0)
		}
	}
	p.groups[name] = g
}

var typesWord = regexp.MustCompile(`^\w+(:\d+)?$`)

// typesOf returns the types whose atoms are exactly those of a group, or nil.
func (p *population) typesOf(name string) []string {
	if g := p.groups[name]; g.retypings == p.retypings {
		return g.types
	}
	return nil
}

// keepTypes keeps only the species that have one of some types, or only the others.
func (p *population) keepTypes(types []string, isKept bool) {
	p.species = slices.DeleteFunc(p.present(), func(s species) bool { return p.isOfTypes(s, types...) != isKept })
}

// mass returns the mass that all atoms have, or 0.
func (p *population) mass() float64 {
	var masses []float64
	for _, s := range p.present() {
		if mass, ok := p.masses[s.kind]; ok {
			masses = append(masses, mass)
		}
	}
	if len(masses) > 0 && masses[0] > 0 && slices.Min(masses) == slices.Max(masses) {
		return masses[0]
	}
	return 0
}
