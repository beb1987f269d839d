package unit

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Label is what the heading of a column says.
type Label struct {
	Name string // without its units
	Conversion

	Err error // why its unit or scale factor cannot be used
	// MayBeScaled is set if the heading has a number or a function in it, which could change every value.
	MayBeScaled bool
}

// HasUnitOrFactor reports whether the heading gives a unit or a scale factor.
func (l Label) HasUnitOrFactor() bool { return l.Conversion != Identity }

// ErrLogarithm is the error of a heading that names a logarithm, which no unit or scale factor can undo.
var ErrLogarithm = errors.New("its heading says that it is a logarithm; write the values themselves in a column")

// logarithm matches log n, lgT, Log10(rho), logdensity, rhoLog and n [dex], but not logger or analog.
var logarithm = regexp.MustCompile(`((^|\PL)(?i:log|ln|lg|dex)|\p{Ll}(Log|Ln|Lg)|(?i:log) ?_?(10|2|₁₀))` +
	`(\pL{0,2}(\PL|$)|\p{Lu}\p{Ll}|(?i:arithm|gamma|kappa|rho|dens|num|mass|temp|charge|lam|screen|salt|elec))`)

// functions matches the other words that show a column not to hold its quantity itself.
const functions = `(?i)(^|[^\pL])(sqrt|inv|inverse)(\pL?|gamma|kappa|rho)([^\pL]|$)|\de[-+]?\d|%|thousand|million`

var (
	// arithmetic matches a name that implies a function or a multiple of the quantity. scaled matches the same in brackets.
	arithmetic = regexp.MustCompile(functions + `|(?-i:_e|E)([3-9]|\d\d)$|\^|\* ?\d|\d ?\*|x ?10|^10+\D|^0?\.\d|^.{1,5}_1000+$|^1 ?/|/ ?\d|[][()]`)
	scaled     = regexp.MustCompile(functions + `|10|\.0`)
	// citation matches a text in brackets whose number is plainly no scale factor.
	citation = regexp.MustCompile(`(?i)=|^(run|shot|eq|fig|no|ref|table)\b`)
	letters  = regexp.MustCompile(`°[CF]|\pL{2,}`)
	// inWord matches the start of "in eV" or "in units of 1000e".
	inWord = regexp.MustCompile(`(?i)^[ _]*in[ _]+(units[ _]of[ _])?`)
	// index matches the start of a suffix such as the 2_eV of T_2_eV, where the number is no scale factor.
	index = regexp.MustCompile(`^([2-9]|[1-9][1-9])[_ ]`)
)

// Read divides a heading such as "T (eV)", "T_eV", "n [10^5 cm^-3]" or "Q/1000e" into its name and its
// unit. A heading may give its scale factor apart from its unit, or give the same unit twice.
func (d Dimension) Read(heading string) Label {
	rest, groups := cutBrackets(strings.Replace(plainText(heading), "g(r)", "g", 1)) // whose r is no unit
	l := Label{Conversion: Identity}
	var factors int
	l.Name, factors = d.readSuffix(&l, strings.TrimRight(rest, " /,."), groups != nil)

	var unknown error
	for _, group := range groups {
		c, e, err := d.parse(inWord.ReplaceAllString(group, ""))
		isScaled := scaled.MatchString(group) && !citation.MatchString(group)
		l.MayBeScaled = l.MayBeScaled || isScaled || e.hasFactor
		switch {
		case err != nil && (isScaled || e.hasFactor || e.isUnit()):
			l.Err = cmp.Or(l.Err, err)
		case err != nil:
			unknown = cmp.Or(unknown, err) // perhaps a remark, as in "T (ions) (eV)"
		case !c.HasUnit && e.hasFactor && (e.hasTimes || e.factor.mantissa != 1):
			l.Err = cmp.Or(l.Err, ambiguousFactor(group))
		default:
			factors += l.combine(c, e, factors)
		}
	}
	if !l.HasUnit {
		l.Err = cmp.Or(l.Err, unknown)
	}
	if arithmetic.MatchString(l.Name) {
		l.MayBeScaled = true
		l.Err = cmp.Or(l.Err, fmt.Errorf("%q seems to be a function or a multiple of the quantity; write a scale factor as in n/10^5 cm^-3 or n [10^5 cm^-3]", l.Name))
	}
	if logarithm.MatchString(heading) {
		l.Err, l.MayBeScaled = ErrLogarithm, true
	}
	l.Err = cmp.Or(l.Err, d.checkName(l))
	return l
}

// checkName returns an error if what is left as a label's name still seems to hold a unit.
func (d Dimension) checkName(l Label) error {
	if _, divisor, ok := strings.Cut(l.Name, "/"); ok {
		if _, _, err := d.parse(divisor); err != nil {
			return err
		}
	}
	for _, word := range letters.FindAllString(l.Name, -1) {
		if e, _ := parseExpression(word); !l.HasUnit && symbols[word] != nil && hasKnownDimension(e, word) {
			return fmt.Errorf("it has %q where no unit is read", word)
		}
	}
	return nil
}

func ambiguousFactor(text string) error {
	return fmt.Errorf("it is not clear whether %q multiplies or divides the numbers, or is a label; write a scale factor as in gamma/1000 or n [10^5 cm^-3]", text)
}

// combine merges one more unit or scale factor into a label, given the count of scale factors
// so far. It returns how many it added: 0 or 1.
func (l *Label) combine(c Conversion, e expression, factors int) int {
	switch {
	case c.HasUnit && l.HasUnit:
		if !c.Agrees(l.Conversion) {
			l.Err = cmp.Or(l.Err, errors.New("it is given two different units; keep one"))
		}
	case e.hasFactor && factors > 0:
		l.Err = cmp.Or(l.Err, errors.New("it is given two scale factors; keep one"))
	default:
		l.Conversion = Conversion{l.Factor * c.Factor, l.Offset + c.Offset, l.HasUnit || c.HasUnit}
	}
	if e.hasFactor {
		l.MayBeScaled = true
		return 1
	}
	return 0
}

// readSuffix gives the label the longest unit that ends text. It returns the text before that
// unit, and the number of scale factors in it.
func (d Dimension) readSuffix(l *Label, text string, hasBrackets bool) (name string, factors int) {
	previous := ' '
	for i, c := range text {
		start := i
		isSeparator := strings.ContainsRune("_ /,:-", c) || c == '.' && !unicode.IsDigit(previous)
		if isSeparator {
			start++
		}
		isStart := isSeparator || i == 0 || c == '°' || unicode.IsUpper(c) && unicode.IsLower(previous) // as in tempKeV
		if previous = c; !isStart || len(text)-i > longestUnit {
			continue
		}
		name = strings.TrimRight(text[:i], " _,.")
		// After a slash or "in", anything is meant as a unit. Otherwise it may be a subscript, or part of the name.
		suffix := inWord.ReplaceAllString(text[start:], "")
		isSurelyUnit := c == '/' || len(suffix) < len(text[start:])
		suffix = strings.TrimSpace(suffix)
		isLetter := utf8.RuneCountInString(suffix) == 1
		if suffix == "" || suffix[0] == '/' || c == '.' && suffix[0] == '.' || !isSurelyUnit && (isLetter && (hasBrackets || !isSeparator) || index.MatchString(suffix)) {
			continue
		}
		conversion, e, err := d.parse(suffix)
		_, isAmbiguous := errors.AsType[ambiguousUnit](err)
		switch {
		case isAmbiguous, err != nil && !d.IsReduced() && (strings.HasPrefix(text[i:], " in ") || !isLetter && hasKnownDimension(e, suffix)):
			l.Err = err
		case err != nil, !conversion.HasUnit && (!isSurelyUnit || !e.hasFactor):
			continue
		case e.hasTimes || !isSurelyUnit && e.hasFactor && (e.factor.mantissa != 1 || strings.HasPrefix(suffix, "10_")):
			l.Err, l.MayBeScaled = ambiguousFactor(suffix), true
		default:
			factors = l.combine(conversion, e, 0)
		}
		return name, factors
	}
	return text, 0
}

// hasKnownDimension reports whether an expression, parsed from text, is a unit of some input.
func hasKnownDimension(e expression, text string) bool {
	return e.isUnit() && slices.ContainsFunc([]Dimension{Density, MassDensity, Concentration, Temperature, Length, Mass}, func(d Dimension) bool {
		c, err := d.Parse(text)
		return err == nil && c.HasUnit
	})
}

// cutBrackets returns what is inside each outermost pair of brackets, and the text without them.
// The parentheses of a power, as in cm^(-3), stay, and so do the angle brackets of the average <Z>.
func cutBrackets(text string) (rest string, groups []string) {
	var outside strings.Builder
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case (c == '(' || c == '[' || c == '<' && i > 0) && (depth > 0 || !strings.HasSuffix(text[:i], "^")):
			if depth++; depth == 1 {
				start = i
			}
		case strings.ContainsRune(")]>", c) && depth > 0:
			if depth--; depth == 0 {
				groups = append(groups, strings.TrimSpace(text[start+1:i]))
			}
		case depth == 0:
			outside.WriteRune(c)
		}
	}
	if depth > 0 {
		outside.WriteString(text[start:])
	}
	return strings.Join(strings.Fields(outside.String()), " "), groups
}
