package unit

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// An expression is a unit as it is written: a scale factor, times symbols to some powers.
type expression struct {
	factor    size
	terms     []term
	hasFactor bool
	hasTimes  bool // it begins with ×, as ×10³ does
}

type term struct {
	symbol string
	power  int
}

var (
	superscripts = regexp.MustCompile(`[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	typography   = strings.NewReplacer(
		"⁺", "+", "⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9",
		"−", "-", "–", "-", "µ", "u", "μ", "u", "\u039c", "U", "\u212b", "Å", "\u212a", "K", "℃", "°C", "º", "°", "˚", "°", "\u00a0", " ", "\u2009", " ", "\u202f", " ",
		"**", "^", "×", "*", "·", " ", "⋅", " ", "|", "",
		"（", "(", "）", ")", "［", "[", "］", "]", "【", "[", "】", "]", "／", "/",
		"$", "", "{", "", "}", "", `\mathrm`, "", `\rm`, "", `\,`, " ", `\times`, "*", `\mu `, "u", `\mu`, "u", `\AA`, "Å", // LaTeX
	)

	// rewrites turn other spellings into the spellings that token matches. Parentheses are removed only where they change nothing.
	rewrites = []struct {
		pattern *regexp.Regexp
		with    string
	}{
		{regexp.MustCompile(`_`), " "},
		{regexp.MustCompile(`(?i)^(particles?|atoms?|ions?|#) ?(/|per)`), "/"},
		{regexp.MustCompile(`(?i)\bper`), "/"},
		{regexp.MustCompile(`(?i)(elementary charges?|\be0|\bq ?e|^-e|\be-)$`), "e"},
		{regexp.MustCompile(`(?i)electron[ -]volt`), "electronvolt"},
		{regexp.MustCompile(`(?i)(?:°|\bdeg(?:rees?)?) ?([CKF])(?:elsius|elvin|ahrenheit)?$`), "°$1"},
		{regexp.MustCompile(`(?i)\b(k?g)(cc|c?m)`), "$1 $2"},
		{regexp.MustCompile(`(?i)\b(a0|a ?B)\b`), "bohr"},
		{regexp.MustCompile(`(\pL)\.(\pL)`), "$1 $2"},
		{regexp.MustCompile(`(^|[^\pL])[xX] ?1`), "$1*1"},
		{regexp.MustCompile(`\(([-+]?\d+|\pL+)\)`), "$1"},
		{regexp.MustCompile(`\(([^()]*)\)$`), " $1"},
	}

	// token matches a number, or a symbol with its power, after any sign of multiplication or division.
	token = regexp.MustCompile(`^ *([*/]?) *(?:10 ?(?:\^ ?([-+]?\d{1,3})|(-\d{1,2}))|(\d+\.?\d*|\.\d+)(?:[eE]([-+]?\d{1,3}))?|([\pL°]+)(?:(?: *\^ *)?([-+]?\d))?)`)
	// ambiguousNumber matches 10²² that has lost its superscript, and 10e5, which is often meant as 10⁵.
	ambiguousNumber = regexp.MustCompile(`^[ *]*10([1-9]\d?|[eE][-+]?\d+)$`)
)

// plainText returns text with its superscripts, Greek mu and LaTeX spelled in plain characters.
func plainText(text string) string {
	if strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
		text = superscripts.ReplaceAllString(text, "^$0")
	}
	return strings.TrimSpace(typography.Replace(text))
}

// longestUnit is the most bytes in the text of a unit.
const longestUnit = 60

// parsed remembers recent expressions, with nil for a text that is none. The search
// for a header asks for the same few words many times, and would take over twice as long.
var parsed = struct {
	sync.Mutex
	expressions map[string]*expression
}{expressions: map[string]*expression{}}

// parseExpression reads text such as "10^5 cm^-3", "1 / cm3" or "1000e". It leaves the symbols unchecked.
func parseExpression(text string) (expression, bool) {
	if len(text) > longestUnit {
		return expression{}, false
	}
	parsed.Lock()
	defer parsed.Unlock()
	known, isKnown := parsed.expressions[text]
	if !isKnown {
		if len(parsed.expressions) > 1<<12 {
			clear(parsed.expressions)
		}
		if e, ok := parseUncached(text); ok {
			known = &e
		}
		parsed.expressions[strings.Clone(text)] = known
	}
	if known == nil {
		return expression{}, false
	}
	return *known, true
}

func parseUncached(text string) (e expression, ok bool) {
	const maxTerms, maxDecade = 4, 99
	text = plainText(text)
	for _, r := range rewrites {
		text = r.pattern.ReplaceAllString(text, r.with)
	}
	e.factor, e.hasTimes = one, strings.HasPrefix(text, "*")
	for isDivided, numbers := false, 0; strings.TrimSpace(text) != ""; {
		m := token.FindStringSubmatch(text)
		if m == nil || ambiguousNumber.MatchString(m[0]) {
			return e, false
		}
		text = text[len(m[0]):]
		sign, exponent, mantissa, symbol, power := m[1], m[2]+m[3]+m[5], m[4], m[6], m[7]
		switch {
		case text != "" && strings.ContainsAny(text[:1], ".0123456789"): // the rest of a longer power
			return e, false
		case symbol == "" && sign == "/", symbol != "" && isDivided && sign != "/": // how far does the division reach?
			return e, false
		case symbol == "":
			factor := parseFactor(mantissa, exponent)
			if factor != one {
				if numbers++; numbers > 1 && sign != "*" || factor.mantissa == 0 {
					return e, false
				}
			}
			e.factor, e.hasFactor = e.factor.times(factor, 1), numbers > 0
		default:
			t := term{symbol, 1}
			if power != "" {
				t.power, _ = strconv.Atoi(power)
			}
			if isDivided = sign == "/"; isDivided {
				t.power = -t.power
			}
			e.terms = append(e.terms, t)
		}
	}
	return e, len(e.terms) <= maxTerms && max(e.factor.decade, -e.factor.decade) <= maxDecade
}

// parseFactor returns mantissa·10^exponent, with a mantissa from 1 to 10. Either text may be empty.
func parseFactor(mantissa, exponent string) size {
	factor := one
	factor.decade, _ = strconv.Atoi(exponent)
	if v, err := strconv.ParseFloat(mantissa, 64); err == nil {
		digits, shift, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
		decades, _ := strconv.Atoi(shift)
		factor.mantissa, _ = strconv.ParseFloat(digits, 64)
		factor.decade += decades
	}
	return factor
}

// possibleSizes returns every size that the expression could have. With isCaseBlind, it ignores the case of the symbols.
func (e expression) possibleSizes(isCaseBlind bool) []size {
	sizes := []size{e.factor}
	for _, t := range e.terms {
		choices := symbols[t.symbol]
		if folded := anyCase[strings.ToLower(t.symbol)]; isCaseBlind && folded != nil {
			choices = folded
		}
		var longer []size
		for _, s := range sizes {
			for _, choice := range choices {
				if choice.offset != 0 && (len(e.terms) > 1 || t.power != 1) {
					continue
				}
				longer = append(longer, s.times(choice, t.power))
				// Names leave out the sign of a volume's power, as in n_cm3 and salt_mmol_L. But n_l is no density per litre.
				if choice.length*t.power == 3 && t.power > 0 && !e.hasFactor && (t.power == 3 || t.symbol == "cc" || t.symbol == "CC" || len(e.terms) > 1) {
					longer = append(longer, s.times(choice, -t.power))
				}
			}
		}
		sizes = longer
	}
	return sizes
}

// isUnit reports whether the expression has a meaning, in any dimension.
func (e expression) isUnit() bool { return len(e.terms) > 0 && e.possibleSizes(true) != nil }
