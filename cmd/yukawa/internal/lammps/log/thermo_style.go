package log

import (
	"regexp"
	"slices"
	"strconv"
)

// A thermoStyle is the effect of thermo_style and thermo_modify. Each thermo_style resets it.
type thermoStyle struct {
	keywords             []string
	renamed              map[string]string // the keyword of each heading that colname gave
	norm                 string
	temperature          string // the compute that replaces LAMMPS's own
	isFormatted, isFixed bool   // by thermo_modify format, and with a fixed number of decimals
}

func newThermoStyle(args []string) thermoStyle {
	switch args[0] {
	case "one":
		return thermoStyle{keywords: []string{"step", "temp", "epair", "emol", "etotal", "press"}}
	case "yaml":
		return thermoStyle{keywords: []string{"step", "temp", "ke", "pe", "ebond", "eangle", "edihed", "eimp", "evdwl", "ecoul", "elong", "press"}}
	}
	return thermoStyle{keywords: args[1:]}
}

var fixedFormat = regexp.MustCompile(`%[-+ \d.]*l?f`)

// modify applies thermo_modify.
func (t *thermoStyle) modify(args []string) {
	for i := 0; i+1 < len(args); i++ {
		switch value := args[i+1]; {
		case args[i] == "norm":
			t.norm = map[bool]string{true: "yes", false: "no"}[isYes(value)]
		case args[i] == "temp":
			t.temperature = value
		case args[i] == "format" && value == "none":
			t.isFormatted, t.isFixed = false, false
		case args[i] == "format" && i+2 < len(args):
			t.isFormatted, t.isFixed = t.isFormatted || value != "int", t.isFixed || fixedFormat.MatchString(args[i+2])
			i += 2
		case args[i] == "colname" && value == "default":
			t.renamed = nil
		case args[i] == "colname" && value != "auto" && i+2 < len(args):
			t.rename(value, args[i+2])
			i += 2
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
	if t.renamed == nil {
		t.renamed = map[string]string{}
	}
	t.renamed[heading] = column
}

// keyword returns the keyword of a heading, or "" if the column is of no use.
func (t thermoStyle) keyword(heading string) string {
	column, isRenamed := t.renamed[heading]
	if !isRenamed {
		return keywordOf[heading]
	}
	for usual, keyword := range keywordOf {
		if column == keyword || column == usual {
			return keyword
		}
	}
	return ""
}

func isYes(word string) bool { return slices.Contains([]string{"yes", "on", "true", "1"}, word) }
