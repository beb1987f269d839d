package log

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// keywordOf gives the keyword of thermo_style for each heading that is of use.
var keywordOf = map[string]string{
	"Step": "step", "Atoms": "atoms", "Temp": "temp", "KinEng": "ke", "TotEng": "etotal", "PotEng": "pe", "E_pair": "epair", "E_vdwl": "evdwl", "E_coul": "ecoul",
	"Press": "press", "Pxx": "pxx", "Pyy": "pyy", "Pzz": "pzz", "Volume": "vol", "Density": "density", "Lx": "lx", "Ly": "ly", "Lz": "lz",
	"c_thermo_temp": "temp", "c_thermo_pe": "pe", "c_thermo_press": "press",
}

func isMultiHeader(text string) bool {
	return strings.HasPrefix(text, "---") && strings.Contains(text, " Step ") && strings.Contains(text, "CPU")
}

var headings = regexp.MustCompile(`^([A-Z]|[cfv]_)[^\s=:]*(\s+[A-Za-z][^\s=:]*)+$`)

// isHeader reports whether a line begins a block, from its look alone.
func isHeader(text string) bool {
	known := 0
	for word := range strings.FieldsSeq(text) {
		if keywordOf[word] != "" {
			known++
		}
	}
	return known >= 2 && headings.MatchString(text) || strings.HasPrefix(text, "keywords: [") || isMultiHeader(text)
}

// appendCells splits a header or a row, in columns or in YAML.
func appendCells(cells []string, text string) []string {
	if strings.HasPrefix(text, "- [") || strings.HasPrefix(text, "keywords: [") {
		_, text, _ = strings.Cut(strings.TrimSuffix(text, "]"), "[")
	}
	return slices.AppendSeq(cells, strings.FieldsFuncSeq(text, func(c rune) bool { return c <= ' ' || c == ',' || c == '\'' }))
}

// isNumber reports whether C's printf could have made a cell from a number.
func isNumber(cell string) bool {
	switch digits := strings.TrimLeft(cell, "+-"); {
	case digits == "":
		return false
	case digits[0] > '9':
		return len(digits) >= 3 && (strings.EqualFold(digits[:3], "nan") || strings.EqualFold(digits, "inf"))
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}

// number returns the value of a word, or NaN unless it is a finite number.
func number(word string) float64 {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
