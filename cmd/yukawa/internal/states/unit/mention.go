package unit

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"
)

// A Mention is a unit that free text gives, such as a title or a comment.
type Mention struct {
	Text string
	Conversion
}

var (
	// beforeUnit matches what comes between a name and its unit. A number straight after
	// a colon or an equals sign is a value, and no scale factor.
	beforeUnit = regexp.MustCompile(`^s?(?:[ _]units?)?["']? *(?:(?:(?:is|are|now|given|values|below|here) +)*(?:in +(units of +)?|[(\[]|(/))|[:=_] *["']?(\pL))`)
	// looseFactor matches a scale factor after a name that is too loosely written to apply.
	looseFactor = regexp.MustCompile(`^s? +(?:(?:is|are) +)?(?:in +(thousands|millions)|([x*] *(?:10\^|1[eE])[-+]?\d+))`)
	// otherSpecies matches the end of the text before a name that is not the particles' own, as in "gas temperature".
	otherSpecies = regexp.MustCompile(`(?i)([\pL_]|(electron|ion|gas|neutral|wall|room) )$`)
	// valueFollows matches the end of a unit that belongs to one number, as in "T (K): 300".
	valueFollows = regexp.MustCompile(`^[)\]] *[:=,;\t] *[-+.\d]`)
)

// MentionsOf returns the units that a text gives to one of some names, as in
// "temperature in eV", "T (K)" or "gamma/1000". The case of a name counts only if it is one letter.
func (d Dimension) MentionsOf(text string, names ...string) (found []Mention) {
	text = plainText(text)
	for start := range text {
		for _, name := range names {
			end := start + len(name)
			if name == "" || end > len(text) || !strings.EqualFold(text[start:end], name) || len(name) == 1 && text[start:end] != name {
				continue
			}
			if m, ok := d.mentionAt(text[end:min(end+2*longestUnit, len(text))]); ok && !otherSpecies.MatchString(text[max(start-10, 0):start]) {
				found = append(found, m)
			}
		}
	}
	return found
}

// mentionAt returns the unit that the text after a name gives it.
func (d Dimension) mentionAt(text string) (_ Mention, ok bool) {
	if m := looseFactor.FindStringSubmatch(text); m != nil {
		return Mention{m[1] + m[2], Conversion{Factor: math.NaN()}}, true // which agrees with nothing
	}
	at := beforeUnit.FindStringSubmatchIndex(text)
	if at == nil {
		return Mention{}, false
	}
	rest, mayBeFactor := text[at[1]:], at[2] >= 0 || at[4] >= 0
	if at[6] >= 0 {
		rest = text[at[6]:]
	}
	if end := strings.IndexAny(rest, ",;)]\"'\n"); end >= 0 {
		if valueFollows.MatchString(rest[end:]) {
			return Mention{}, false
		}
		rest = rest[:end]
	}
	words := strings.Fields(strings.TrimRight(rest, ". "))
	for n := min(len(words), 4); n > 0; n-- {
		phrase := strings.Join(words[:n], " ")
		c, e, err := d.parse(phrase)
		if err == nil && (c.HasUnit || e.hasFactor && (mayBeFactor || n == len(words) && strings.ContainsAny(phrase, "^eE"))) {
			return Mention{phrase, c}, true
		}
	}
	return Mention{}, false
}

var (
	wordPattern = regexp.MustCompile(`[^\s,;:=()[\]"']+`)
	// initials matches a unit that is more often someone's name, as Ha and AA are.
	initials = regexp.MustCompile(`^(Ha|Da|Ry|Eh|Ang|AA|[NPUCDFM]M)$`)
	// numberWithUnit matches a word, after the word before it and a space, if it is the unit of a plain number.
	numberWithUnit = regexp.MustCompile(`^[-+]?[\d.]+ | [-+]?[\d.]+([^\d.^eEx*/]|[eE][^-+\d])`)
)

// Mentions returns every unit of the dimension that stands as a word in a text, but for single letters. A measurement
// such as "532 nm" seldom says anything of the unit of a column, and counts only if withMeasurements is set.
func (d Dimension) Mentions(text string, withMeasurements bool) (found []Mention) {
	before := ""
	for _, word := range wordPattern.FindAllString(plainText(text), -1) {
		word = strings.TrimRight(word, ".")
		isMeasurement := numberWithUnit.MatchString(before + " " + word)
		isName := initials.MatchString(word) && before != "in" && !strings.EqualFold(before, "units")
		if before = word; utf8.RuneCountInString(word) < 2 || isName || isMeasurement && !withMeasurements {
			continue
		}
		l := d.Read(word)
		if _, isAmbiguous := errors.AsType[ambiguousUnit](l.Err); isAmbiguous {
			found = append(found, Mention{word, Conversion{Factor: math.NaN()}}) // which agrees with nothing
		} else if l.Err == nil && l.HasUnit {
			found = append(found, Mention{word, l.Conversion})
		}
	}
	return found
}
