package compare

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// In Monte Carlo and in Brownian dynamics a heat bath sets the temperature. LAMMPS still takes Temp and the kinetic
// part of Press from the velocities, which the first leaves alone and the second sets to each step's displacement.

// isFarFrom reports whether the velocities cannot be those of a temperature that the user gave.
func isFarFrom(kinetic *timeSeries, given float64) bool {
	return kinetic != nil && given > 0 && math.Abs(math.Log2(stat.Mean(kinetic.samples, nil)/given)) > 1
}

// withBathPressure returns a run's pressure with the kinetic part of the bath's temperature in
// place of the velocities', or nil if it lacks the columns for that, and a sentence that says so.
func withBathPressure(run *log.Run, o Overrides, press, kinetic *timeSeries, bath float64) (*timeSeries, string) {
	const boxRounding = 2e-7 // of a volume whose sides have eight digits
	note := "Its temperature is that of " + run.HeatBath
	if o.Temperature+o.KT != 0 {
		note = "Its temperature is the flag's"
	}
	if kinetic == nil && run.IsAtRest {
		kinetic = fromColumns(run, func(...float64) float64 { return 0 })
	}
	switch {
	case press == nil:
		return nil, note + "."
	case kinetic == nil:
		return nil, note + ", and press is left out, since its kinetic part is false and no column Temp shows how large."
	}
	n := cmp.Or(density(run, Overrides{}), density(run, o)) // the false part may be so large that it takes all the log's digits
	var perTemp, falsePart float64
	for i := range press.samples {
		l := units.LAMMPS{A: run.A, Kappa: run.Kappa, Cutoff: run.Cutoff, Units: run.Units, Density: n.samples[i]}
		perTemp = l.WithTemp(1).Predict(interp.State{}).PressWithTail // n·k
		falsePart = perTemp * kineticShare(run) * kinetic.samples[i]
		press.samples[i] += perTemp*(1-1/run.Atoms)*bath - falsePart
	}
	press.rounding += perTemp*kinetic.rounding + falsePart*(boxRounding+n.rounding/n.samples[0])
	return press, note + ", and press has the kinetic part n·kT in place of LAMMPS's."
}
