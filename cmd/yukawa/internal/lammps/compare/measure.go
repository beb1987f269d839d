package compare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/series"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// A measurement is a run's averages, after its approach to equilibrium.
type measurement struct {
	*log.Run
	lammps        units.LAMMPS // at the mean temperature and density
	kappa, gamma  float64
	temp, density *timeSeries
	quantities    []*timeSeries // pe and press, or the one that the run has
	rowsUsed      int
	bathNote      string // how the temperature and pressure were found, if the velocities do not give them
}

// A timeSeries is the samples of one quantity over a run.
type timeSeries struct {
	name     string
	samples  []float64 // rows, or the means of blocks of rows
	rounding float64   // the most that the log's format may have changed a sample
	mean     float64   // once the approach to equilibrium is dropped
}

func (t *timeSeries) standardError() float64 {
	return math.Hypot(series.StandardError(t.samples), t.rounding)
}

// fromColumns returns f of some columns of a run, or nil if it lacks one.
func fromColumns(run *log.Run, f func(x ...float64) float64, keywords ...string) *timeSeries {
	if slices.ContainsFunc(keywords, func(keyword string) bool { return run.Columns[keyword] == nil }) {
		return nil
	}
	t, row := &timeSeries{}, make([]float64, len(keywords))
	for i := range sampleCount(run) {
		for k, keyword := range keywords {
			row[k] = run.Columns[keyword].Means[i]
		}
		t.samples = append(t.samples, f(row...))
	}
	for k, keyword := range keywords { // at the last row
		shifted := slices.Clone(row)
		shifted[k] += run.Columns[keyword].Rounding
		t.rounding += math.Abs(f(shifted...) - f(row...))
	}
	return t
}

func sampleCount(run *log.Run) int {
	for _, column := range run.Columns {
		return len(column.Means)
	}
	return 1
}

func column(run *log.Run, keyword string) *timeSeries {
	return fromColumns(run, func(x ...float64) float64 { return x[0] }, keyword)
}

// constant returns a series that has one value throughout, or nil for 0.
func constant(run *log.Run, value float64) *timeSeries {
	if value == 0 {
		return nil
	}
	return fromColumns(run, func(...float64) float64 { return value })
}

// leastRounded returns the first of some series that its format has not rounded too far, or else the least rounded; or nil.
func leastRounded(allSeries ...*timeSeries) (best *timeSeries) {
	coarseness := func(t *timeSeries) float64 {
		return max(t.rounding/(math.Abs(t.samples[0])+math.SmallestNonzeroFloat64), 1e-5)
	}
	for _, t := range allSeries {
		if t != nil && (best == nil || coarseness(t) < coarseness(best)) {
			best = t
		}
	}
	return best
}

// density returns the atoms per volume, or nil.
func density(run *log.Run, o Overrides) *timeSeries {
	sources := []*timeSeries{
		constant(run, o.Density),
		fromColumns(run, func(x ...float64) float64 { return run.Atoms / x[0] }, "vol"),
		fromColumns(run, func(x ...float64) float64 { return run.Atoms / (x[0] * x[1] * x[2]) }, "lx", "ly", "lz"),
	}
	if run.Volume > 0 {
		sources = append(sources, fromColumns(run, func(...float64) float64 { return run.Atoms / run.Volume }))
	}
	if run.Mass > 0 {
		l := units.LAMMPS{Units: run.Units}
		sources = append(sources, fromColumns(run, func(x ...float64) float64 { return l.WithMassDensity(x[0], run.Mass).Density }, "density"))
	}
	return leastRounded(sources...)
}

// atomsPerEnergy returns how many atoms an energy of the log is for.
func atomsPerEnergy(run *log.Run) float64 {
	if run.Norm == "yes" {
		return 1
	}
	return run.Atoms
}

// kineticShare returns the degrees of freedom that Temp counts, over 3N.
func kineticShare(run *log.Run) float64 { return 1 - (1-run.AddedFreedom/3)/run.Atoms }

// measure averages a run whose settings are complete.
func measure(run *log.Run, o Overrides) (m measurement, err error) {
	l := units.LAMMPS{A: run.A, Kappa: run.Kappa, Cutoff: run.Cutoff, Units: run.Units}
	boltzmann := l.WithTemp(1).KT
	if !(boltzmann > 0) {
		return m, fmt.Errorf("its units %.40q are no style of LAMMPS; give --lammps-units", run.Units)
	}
	// LAMMPS's temperature counts 3N − 3 degrees of freedom, unless compute_modify says otherwise.
	kePerTemp := 1.5 * boltzmann * kineticShare(run) * atomsPerEnergy(run)
	pe := leastRounded(column(run, "epair"), column(run, map[bool]string{true: "ecoul", false: "evdwl"}[run.IsCoulomb]), column(run, "pe"),
		fromColumns(run, func(x ...float64) float64 { return x[0] - x[1] }, "etotal", "ke"),
		fromColumns(run, func(x ...float64) float64 { return x[0] - x[1]*kePerTemp }, "etotal", "temp"))
	press := leastRounded(column(run, "press"), fromColumns(run, func(x ...float64) float64 { return (x[0] + x[1] + x[2]) / 3 }, "pxx", "pyy", "pzz"))
	kinetic := leastRounded(column(run, "temp"),
		fromColumns(run, func(x ...float64) float64 { return x[0] / kePerTemp }, "ke"),
		fromColumns(run, func(x ...float64) float64 { return (x[0] - x[1]) / kePerTemp }, "etotal", "pe"),
		fromColumns(run, func(x ...float64) float64 { return (x[0] - x[1]) / kePerTemp }, "etotal", "epair"))
	if doubts(run, log.AltersPress, log.AltersTemp) != nil && pe != nil {
		press = nil
	}
	given := o.Temperature + o.KT/boltzmann
	temp := leastRounded(constant(run, given), kinetic)
	if run.HeatBath != "" {
		if temp = constant(run, cmp.Or(given, run.ThermostatTemp)); temp == nil {
			return m, fmt.Errorf("the log does not give one temperature for %s; give --temperature", run.HeatBath)
		}
	}
	var bathNote string
	if run.HeatBath != "" || isFarFrom(kinetic, given) && doubts(run, log.HidesSettings, log.HidesSettings) != nil {
		if press, bathNote = withBathPressure(run, o, press, kinetic, temp.samples[0]); press == nil && pe == nil {
			return m, errors.New("its thermo output has neither the potential energy nor both Press and Temp; add pe to thermo_style")
		}
	}
	switch {
	case pe == nil && press == nil:
		return m, errors.New("its thermo output has neither the potential energy nor the pressure; add pe and press to thermo_style")
	case temp == nil && run.ThermostatTemp == 0:
		return m, errors.New("its thermo output has no temperature; give --temperature")
	case temp == nil:
		temp = constant(run, run.ThermostatTemp)
		run.Warnings = append(run.Warnings, fmt.Sprintf("has no temperature in its thermo output, and is taken to be at its thermostat's, %g", run.ThermostatTemp))
	}

	m = measurement{Run: run, temp: temp, density: density(run, o), bathNote: bathNote}
	m.temp.name, m.density.name = "temperature", "density"
	for i, q := range []*timeSeries{pe, press} {
		if q != nil {
			q.name, m.quantities = []string{"pe", "press"}[i], append(m.quantities, q)
		}
	}
	m.average()
	l.KT, l.Density = m.temp.mean*boltzmann, m.density.mean
	m.lammps = l
	m.kappa, m.gamma, err = l.Reduce()
	return m, err
}

// allSeries returns all that was measured.
func (m *measurement) allSeries() []*timeSeries {
	return append([]*timeSeries{m.temp, m.density}, m.quantities...)
}

// average drops the longest approach to equilibrium that any series shows, and sets the means.
func (m *measurement) average() {
	start, count := 0, len(m.temp.samples)
	for _, t := range m.allSeries() {
		start = max(start, series.Transient(t.samples))
	}
	for _, t := range m.allSeries() {
		t.samples = t.samples[start:]
		t.mean = stat.Mean(t.samples, nil)
	}
	m.rowsUsed = int(math.Round(float64(m.Rows) * float64(count-start) / float64(count)))
}

// cutoff returns the cutoff in units of a.
func (m *measurement) cutoff() float64 { return m.Cutoff / units.WignerSeitzRadius(m.lammps.Density) }
