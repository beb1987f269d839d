package log

import (
	"regexp"
	"slices"
	"strings"
)

// These match the styles of fixes.
var (
	printFix      = regexp.MustCompile(`^print$`)
	timestepFix   = regexp.MustCompile(`^dt/reset`)
	volumeFix     = regexp.MustCompile(`^(rigid/)?np[th]|^(deform|press/|box/relax|msst)`)
	thermostatFix = regexp.MustCompile(`^(langevin|gjf|temp/)|^n[vp]t`)
	perturbingFix = regexp.MustCompile(`^(adapt|addforce|aveforce|brownian|setforce|planeforce|lineforce|freeze|gravity|efield|spring|indent|wall/|rigid|shake|rattle|move|viscous|nvt/sllod|nve/limit)`)
)

func (s *script) hasFix(style *regexp.Regexp) bool {
	for _, fix := range s.fixes {
		if style.MatchString(fix[0]) {
			return true
		}
	}
	return false
}

// thermostatTemp returns the one temperature that every thermostat holds, or 0.
func (s *script) thermostatTemp() float64 {
	var temperatures []float64
	for _, fix := range s.fixes {
		first := 1 + max(slices.Index(fix, "temp"), 0)
		if strings.HasPrefix(fix[0], "temp/rescale") {
			first++
		}
		if thermostatFix.MatchString(fix[0]) && first+1 < len(fix) {
			temperatures = append(temperatures, number(fix[first]), number(fix[first+1]))
		}
	}
	return commonValue(temperatures)
}
