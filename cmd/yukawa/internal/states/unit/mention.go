package unit

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Mention is a unit that free text gives, such as a title or a comment.
type Mention struct {
	Text string
	Conversion
}

// MentionsOf returns a function that finds the units which a text gives to one of some
// names, as in "temperature in eV", "T (K)" or "gamma/1000".
func (d Dimension) MentionsOf(names ...string) func(text string) []Mention {
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, regexp.QuoteMeta(strings.ToValidUTF8(name, "")))
		}
	}
	// A number straight after a colon or an equals sign is a value, and no scale factor.
	pattern := sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)(?:^|[^\pL_])(?:` + strings.Join(quoted, "|") + `)(?:[ _]units?)?["']? *` +
			`(?:(?:(?:is|are|now|given|values) +)*(?:in +(?:units of +)?|[(\[/])|[:=_] *["']?(\pL))`)
	})
	return func(text string) (found []Mention) {
		text = plainText(text)
		for _, at := range pattern().FindAllStringSubmatchIndex(text, -1) {
			rest := text[at[1]:]
			if at[2] >= 0 {
				rest = text[at[2]:]
			}
			if end := strings.IndexAny(rest, `,;)]"'`); end >= 0 {
				rest = rest[:end]
			}
			words := strings.Fields(strings.TrimRight(rest[:min(len(rest), 100)], ". "))
			for n := min(len(words), 4); n > 0; n-- {
				phrase := strings.Join(words[:n], " ")
				if c, e, err := d.parse(phrase); err == nil && (c.HasUnit || n == len(words) && e.hasFactor && e.factor.mantissa == 1) {
					found = append(found, Mention{phrase, c})
					break
				}
			}
		}
		return found
	}
}

var (
	wordPattern = regexp.MustCompile(`[^\s,;:=()[\]"']+`)
	// measurement matches a word, after the word before it and a space, if it is the unit of a plain number.
	measurement = regexp.MustCompile(`^[-+]?[\d.]+ | [-+]?[\d.]+([^\d.^eEx*/]|[eE][^-+\d])`)
)

// Mentions returns every unit of the dimension that stands as a word in a text, but for single letters. A measurement
// such as "532 nm" seldom says anything of the unit of a column, and counts only if withMeasurements is set.
func (d Dimension) Mentions(text string, withMeasurements bool) (found []Mention) {
	before := ""
	for _, word := range wordPattern.FindAllString(plainText(text), -1) {
		word = strings.TrimRight(word, ".")
		isMeasurement := measurement.MatchString(before + " " + word)
		if before = word; utf8.RuneCountInString(word) < 2 || isMeasurement && !withMeasurements {
			continue
		}
		l := d.Read(word)
		if _, isUnclear := errors.AsType[unclear](l.Err); isUnclear {
			found = append(found, Mention{word, Conversion{Factor: math.NaN()}}) // which agrees with nothing
		} else if l.Err == nil && l.HasUnit {
			found = append(found, Mention{word, l.Conversion})
		}
	}
	return found
}
