package log

import (
	"fmt"
	"math"
)

// A compute is what bears on the thermo output of one compute command.
type compute struct {
	style, group string
	temperature  string  // the compute that gives a pressure its kinetic part, if it has that and the whole virial
	addedFreedom float64 // the degrees of freedom that a temperature counts beyond 3N − 3
}

func defaultComputes() map[string]compute {
	return map[string]compute{
		"thermo_temp":  {style: "temp", group: "all"},
		"thermo_press": {style: "pressure", group: "all", temperature: "thermo_temp"},
	}
}

// setCompute applies the compute command.
func (s *script) setCompute(args []string) {
	if len(args) > 2 {
		c := compute{style: accelerator.ReplaceAllString(args[2], ""), group: args[1]}
		if c.style == "pressure" && len(args) == 4 {
			c.temperature = args[3]
		}
		s.computes[args[0]] = c
	}
}

// modifyCompute applies compute_modify.
func (s *script) modifyCompute(id string, args []string) {
	for k, values := range keywords("compute_modify", args) {
		if c, removed := s.computes[id], number(values[0]); (k.name == "extra" || k.name == "extra/dof") && !math.IsNaN(removed) {
			c.addedFreedom = 3 - removed
			s.computes[id] = c
		}
	}
}

// isPlain reports whether a compute gives the usual temperature or pressure, as the keyword temp or press asks.
func (s *script) isPlain(id, keyword string) bool {
	c := s.computes[id]
	if keyword == "press" {
		c = s.computes[c.temperature]
	}
	return plainComputes[c.style] && s.atoms.share(c.group) == 1
}

// thermoDoubts returns the doubts about the columns Temp and Press.
func (s *script) thermoDoubts() (doubts []Doubt) {
	const text = "thermo_modify %s takes %s from the compute %s, which is not known to be the usual one"
	temp, press := s.thermo.tempCompute, s.thermo.pressCompute
	if added := s.computes[temp].addedFreedom; !s.isPlain(temp, "temp") {
		doubts = append(doubts, Doubt{AltersTemp, fmt.Sprintf(text, "temp", "Temp", printable(temp))})
	} else if added < 0 || added > 3 { // the centre of mass may be counted or not
		doubts = append(doubts, Doubt{AltersTemp, fmt.Sprintf("compute_modify extra/dof takes %g degrees of freedom from Temp", 3-added)})
	}
	if !s.isPlain(press, "press") {
		doubts = append(doubts, Doubt{AltersPress, fmt.Sprintf(text, "press", "Press", printable(press))})
	}
	return doubts
}
