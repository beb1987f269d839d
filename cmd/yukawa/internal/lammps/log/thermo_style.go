package log

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A thermoStyle is the effect of thermo_style and thermo_modify. Each thermo_style resets it.
type thermoStyle struct {
	keywords                  []string
	renamed                   map[string]string // the heading that colname gave, by the column's keyword
	norm                      string
	tempCompute, pressCompute string
	isFormatted, isFixed      bool // by thermo_modify format, and with a fixed number of decimals
}

// namedStyles holds the keywords of each style but custom.
var namedStyles = map[string]string{
	"one":   "step temp epair emol etotal press",
	"multi": "etotal ke temp pe ebond eangle edihed eimp evdwl ecoul elong press",
	"yaml":  "step temp ke pe ebond eangle edihed eimp evdwl ecoul elong press",
}

func newThermoStyle(args []string) thermoStyle {
	t := thermoStyle{keywords: args[1:], renamed: map[string]string{}, tempCompute: "thermo_temp", pressCompute: "thermo_press"}
	if keywords, ok := namedStyles[args[0]]; ok {
		t.keywords = strings.Fields(keywords)
	}
	return t
}

var fixedFormat = regexp.MustCompile(`%[-+ \d.]*l?f`)

// modify applies thermo_modify.
func (t *thermoStyle) modify(args []string) {
	for k, values := range keywords("thermo_modify", args) {
		switch value := values[0]; {
		case k.name == "norm":
			t.norm = map[bool]string{true: "yes", false: "no"}[isYes(value)]
		case k.name == "temp":
			t.tempCompute = value
		case k.name == "press":
			t.pressCompute = value
		case k.name == "format" && value == "none":
			t.isFormatted, t.isFixed = false, false
		case k.name == "format" && len(values) > 1:
			t.isFormatted, t.isFixed = t.isFormatted || value != "int", t.isFixed || fixedFormat.MatchString(values[1])
		case k.name == "colname" && value == "default":
			clear(t.renamed)
		case k.name == "colname" && len(values) > 1:
			t.rename(value, values[1])
		}
	}
}

// rename gives a heading to a column, which is named by its keyword or counted from either end.
func (t *thermoStyle) rename(column, heading string) {
	if n, err := strconv.Atoi(column); err == nil && n > 0 && n <= len(t.keywords) {
		column = t.keywords[n-1]
	} else if err == nil && n < 0 && n >= -len(t.keywords) {
		column = t.keywords[len(t.keywords)+n]
	}
	if heading = strings.TrimSpace(heading); heading == "" || heading == "default" {
		delete(t.renamed, column)
	} else if len(t.renamed) < maxDistinct {
		t.renamed[column] = heading
	}
}

// A naming gives the keywords of the headings of one run.
type naming struct {
	inOrder   []string          // the keywords of thermo_style, if any column is renamed
	byHeading map[string]string // of the renamed columns
	join      *strings.Replacer // makes one word of each of their headings
}

var separator = regexp.MustCompile(`[\s,'=]`)

func (t thermoStyle) naming() naming {
	n := naming{byHeading: map[string]string{}}
	var oldAndNew []string
	longestFirst := func(a, b string) int { return cmp.Or(len(t.renamed[b])-len(t.renamed[a]), cmp.Compare(a, b)) }
	for _, column := range slices.SortedFunc(maps.Keys(t.renamed), longestFirst) {
		heading := t.renamed[column]
		word := separator.ReplaceAllString(heading, "_")
		n.inOrder, n.byHeading[word], oldAndNew = t.keywords, column, append(oldAndNew, heading, word)
	}
	n.join = strings.NewReplacer(oldAndNew...)
	return n
}

// keyword returns the keyword of a heading, or "" if the column is of no use.
func (n naming) keyword(heading string) string {
	if column, isRenamed := n.byHeading[heading]; isRenamed {
		return usefulKeyword(column)
	}
	return keywordOf[heading]
}

// keywords returns the keyword of each column of a header. Their order decides if it can, since two may have one heading.
func (n naming) keywords(header string) []string {
	cells := appendCells(nil, n.join.Replace(header))
	for i, heading := range cells {
		if cells[i] = n.keyword(heading); len(cells) == len(n.inOrder) {
			cells[i] = usefulKeyword(n.inOrder[i])
		}
	}
	return cells
}

// usefulKeyword returns the keyword of a column that has that keyword or its usual heading, or "" if it is of no use.
func usefulKeyword(column string) string {
	for usual, keyword := range keywordOf {
		if column == keyword || column == usual {
			return keyword
		}
	}
	return ""
}

func isYes(word string) bool { return slices.Contains([]string{"yes", "on", "true", "1"}, word) }
