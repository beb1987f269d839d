// Package log reads the runs of a LAMMPS log as it streams. A log mixes three kinds of line: the
// commands that LAMMPS echoes, its messages, and a block of thermo output for each run.
package log

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// A Run is what a log tells of one run command.
type Run struct {
	Number int // from 1; a minimization is not counted
	Line   int // where its thermo output begins
	System
	Thermo

	Steps, Timestep float64 // how many steps it took, and the length of one; 0 if the log does not tell, or the atoms have no inertia

	// HasPhysicalUnits is set if LAMMPS gave the run's speed in ns/day, which rules out units lj.
	HasPhysicalUnits bool

	Doubts   []Doubt
	Warnings []string // what is wrong with its part of the log; each continues "the run …"
}

// A System is the settings of a run. A zero value stands for what the log does not tell.
type System struct {
	Potential
	Units          string
	Norm           string  // "yes" or "no", if thermo_modify says whether energies are per atom
	Atoms          float64 // their number
	Volume         float64 // of the box, unless a fix changes it
	Mass           float64 // of an atom, if all types have the same
	ThermostatTemp float64 // the one steady temperature that its fixes hold
	HeatBath       string  // the fix of a Monte Carlo or Brownian run, whose velocities say nothing of its temperature
	IsAtRest       bool    // its velocities are all zero
	AddedFreedom   float64 // the degrees of freedom that Temp counts beyond 3N − 3
	Lattice        string  // the style of the lattice on which the atoms were created
	Box            int     // the line that made the box; runs that share it continue one another

	Unsupported string // why it is no periodic, three-dimensional run of a Yukawa potential
}

// A Reader reads the runs of a log.
type Reader struct {
	lines  *bufio.Scanner
	line   int // the number of the last line read
	script script
	runs   int

	// The latest block is held until the next begins, since the lines after a block add to its run.
	block       *block
	isHeaderDue bool // the last line gave the memory in use, which comes just before a header
}

// NewReader returns a reader of a log, or of what LAMMPS printed on the screen.
func NewReader(log io.Reader) *Reader {
	return &Reader{lines: textin.NewScanner(log, nil), script: newScript()}
}

// Next returns the next run, or io.EOF. After any other error it has returned every run before the error.
func (r *Reader) Next() (*Run, error) {
	for r.lines.Scan() {
		r.line++
		if run := r.finish(r.read(r.lines.Text())); run != nil {
			return run, nil
		}
	}
	for r.block != nil {
		last := r.block
		if r.script.runCommand == "run" && r.script.runLine != last.command {
			r.begin("") // the log ends before that run's header
		} else {
			r.block = nil
		}
		if run := r.finish(last); run != nil {
			return run, nil
		}
	}
	if errors.Is(r.lines.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d is too long for a LAMMPS log", r.line+1)
	}
	return nil, cmp.Or(r.lines.Err(), io.EOF)
}

// finish returns the run of a block, or nil if there is no block or it is no run.
func (r *Reader) finish(b *block) *Run {
	if b == nil || b.isMinimization {
		return nil
	}
	r.runs++
	b.Number = r.runs
	return b.run()
}

var (
	invisible = regexp.MustCompile("^\ufeff|\x1b\\[[0-9;]*m") // a byte-order mark, or a terminal's code for a colour
	loopTime  = regexp.MustCompile(`^Loop time of .*?(?: for\s+(\d+)\s+steps)? with\s+(\d+)\s+atoms`)
	banner    = regexp.MustCompile(`^[^#"']*LAMMPS \(\d+ \w+ \d{4}`) // it may follow a line that was cut short
)

// read takes in a line. If that begins a block, it returns the block before.
func (r *Reader) read(line string) (previous *block) {
	if strings.Contains(line, "\x1b") || strings.Contains(line, "\u00a0") || strings.HasPrefix(line, "\ufeff") {
		line = invisible.ReplaceAllString(strings.ReplaceAll(line, "\u00a0", " "), "")
	}
	b, text := r.block, strings.TrimSpace(line)
	if text == "" || b.isOpen() && b.readRow(line, text) {
		return nil
	}
	isHeaderDue := r.isHeaderDue
	r.isHeaderDue = false
	switch {
	case strings.HasPrefix(text, "Per MPI rank memory"), strings.HasPrefix(text, "Memory usage per processor"):
		b.interrupt("")
		r.isHeaderDue, r.script.quotedText = true, quotedText{}
	case r.script.isQuoted(text):
	case strings.HasPrefix(text, "WARNING"), text == "---": // three dashes open YAML
		r.isHeaderDue = isHeaderDue
		r.script.readWarning(text)
	case strings.HasPrefix(text, "ERROR"):
		b.interrupt(text)
	case strings.Contains(text, "LAMMPS (") && banner.MatchString(text):
		b.interrupt("")
		r.script = newScript()
		r.script.isFromStart = true
	case b.isOpen() && loopTime.MatchString(text):
		counts := loopTime.FindStringSubmatch(text)
		b.end(number(cmp.Or(counts[1], "0")), number(counts[2]))
		r.script.afterRun(b)
	case b != nil && text == "Minimization stats:":
		b.isMinimization = true
	case b != nil && strings.HasPrefix(text, "Performance: "):
		if b.HasPhysicalUnits = strings.Contains(text, " ns/day"); b.Units == "" && strings.Contains(text, " tau/day") {
			b.Units, r.script.units = "lj", "lj"
		}
	case b != nil && strings.HasPrefix(text, "Dangerous builds = "):
		b.hasDangerousBuilds = b.hasDangerousBuilds || !strings.HasSuffix(text, " 0")
	case isHeaderDue || isHeader(text) || b != nil && text == b.header:
		return r.begin(text)
	default:
		r.script.read(text, r.line, b.isOpen())
	}
	return nil
}

// begin starts a block, and returns the one before. The parts of "run N every M" are one block while nothing changes.
func (r *Reader) begin(header string) (previous *block) {
	s, previous := &r.script, r.block
	system, doubts := s.system(), s.doubts()
	s.isStarting, s.isStill, s.isIntegratedTwice = false, false, false
	if s.isRunInParts && previous != nil && previous.command == s.runLine && previous.hasEnded && previous.System == system &&
		(header == previous.header || isMultiHeader(header)) {
		previous.resume(header)
		for _, doubt := range doubts {
			if len(previous.Doubts) < maxDistinct && !slices.Contains(previous.Doubts, doubt) {
				previous.Doubts = append(previous.Doubts, doubt)
			}
		}
		return nil
	}
	r.block = newBlock(header, s.thermo)
	r.block.Line, r.block.System, r.block.Doubts = r.line, system, doubts
	if !s.fixes.has(setsTimestep) && system.HeatBath == "" {
		r.block.Timestep = s.timestep
	}
	r.block.command, r.block.isMinimization, r.block.hasPrints = s.runLine, s.runCommand == "minimize", s.fixes.has(prints)
	if !s.isRunInParts {
		s.runCommand = "" // the next may not be echoed
	}
	if previous != nil && previous.rowsSeen == 0 && !previous.hasEnded {
		return nil // its header was only a title
	}
	return previous
}
