package interp

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var (
	verdictPrograms = flag.String("verdicts", "", "builds of c/tests/verdict.c, separated by spaces")
	verdictTrials   = flag.Int("trials", 500, "how many changed copies of each file those programs judge")
)

// startVerdicts starts a build of verdict.c, and returns a function that reports whether it opens a file.
func startVerdicts(t *testing.T, path string) (opens func(data []byte) bool) {
	cmd := exec.CommandContext(t.Context(), path)
	cmd.Stderr = os.Stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil || inErr != nil || outErr != nil {
		t.Fatal(err, inErr, outErr)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test has killed it
	return func(data []byte) bool {
		var verdict [1]byte
		_, writeErr := in.Write(append(binary.LittleEndian.AppendUint64(nil, uint64(len(data))), data...))
		if _, err := io.ReadFull(out, verdict[:]); err != nil || writeErr != nil {
			t.Fatal(path, writeErr, err)
		}
		return verdict[0] == 0
	}
}

// A mutator changes a copy of a valid flat file, and notes what it did.
type mutator struct {
	*rand.Rand
	good, data []byte
	notes      []string
}

func oneOf[T any](m *mutator, choices ...T) T { return choices[m.IntN(len(choices))] }

func (m *mutator) note(format string, args ...any) {
	m.notes = append(m.notes, fmt.Sprintf(format, args...))
}

// decodeAt returns what a file holds at an offset.
func decodeAt[T any](data []byte, at int) (v T) {
	if _, err := binary.Decode(data[at:], binary.LittleEndian, &v); err != nil {
		panic(err)
	}
	return v
}

func (m *mutator) setFloat(at int, v float64) {
	binary.LittleEndian.PutUint64(m.data[at:], math.Float64bits(v))
}

// changeField changes an integer, a float or a name somewhere in a part of the file.
func (m *mutator) changeField(from, size int) {
	at := from + 8*m.IntN(size/8)
	switch m.IntN(7) {
	case 0:
		m.data[at+m.IntN(8)] ^= 1 << m.IntN(8)
	case 1:
		at += 4 * m.IntN(2)
		n := decodeAt[uint32](m.good, at)
		binary.LittleEndian.PutUint32(m.data[at:], oneOf(m, 0, n+1, n-1, 2*n, n/2, n+flatAlign, n-flatAlign, n+1<<20, n-1<<20))
	case 2:
		copy(m.data[at:], oneOf(m, "Z\x00", "U_EX\x00", "ſ_ex\x00", "later\x00", "bcc\x00\x00\x00", "fcc\x00\x00\x00", "fluid", strings.Repeat("x", min(32, from+size-at))))
	case 3:
		m.setFloat(at, oneOf(m, math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 5e-324, math.MaxFloat64))
	default:
		v := decodeAt[float64](m.good, at)
		m.setFloat(at, oneOf(m, -v, 2*v, v/2, v+0.25, v-0.25, v*1.125, v*0.875, v*(0.7+0.6*m.Float64()), math.Nextafter(v, 0), v*(1+1e-9)))
	}
	m.note("%x at %d", m.data[at:at+4], at)
}

// changeSplines sets a rectangle of coefficients, in one spline or in all. Some changes move a ceiling or a floor.
func (m *mutator) changeSplines(start int, h flatHeader) {
	rows, width := int(h.Kappas)+3, int(h.Gammas)+3
	span := func(n int) [2]int {
		at, few := m.IntN(n), 1+m.IntN(6)
		return oneOf(m, [2]int{0, n}, [2]int{at, at + 1}, [2]int{at, n}, [2]int{0, at + 1}, [2]int{0, few}, [2]int{n - few, n})
	}
	r, c, v := span(rows), span(width), oneOf(m, math.NaN(), math.NaN(), -math.NaN(), math.Inf(1), 1)
	only := oneOf(m, -1, -1, m.IntN(int(h.Entries)))
	for entry := range int(h.Entries) {
		spline := start + int(decodeAt[flatEntry](m.good, start+flatHeaderSize+entry*flatEntrySize).Spline)
		for i := r[0]; i < r[1] && (only < 0 || only == entry); i++ {
			for j := c[0]; j < c[1]; j++ {
				m.setFloat(spline+8*(i*width+j), v)
			}
		}
	}
	m.note("%v in rows %v and columns %v of entry %d of the table at %d", v, r, c, only, start)
}

// changeTable changes the file, or the patch, that begins at start.
func (m *mutator) changeTable(start int) {
	h := decodeAt[flatHeader](m.good, start)
	entries, choice := start+flatHeaderSize, m.IntN(10)
	switch hasPhases := h.Version == flatPhasesVersion; {
	case choice == 0:
		m.changeField(start, flatHeaderSize)
	case choice <= 2:
		m.changeField(entries, int(h.Entries)*flatEntrySize)
	case hasPhases && choice == 3:
		m.changeField(int(h.Bases), 8*int(h.boundaries().Nodes))
	case hasPhases && choice == 4: // a boundary moves, at one node or at all
		line, factor, only := m.IntN(2), float32(0.8+0.4*m.Float64()), oneOf(m, -1, m.IntN(int(h.boundaries().Nodes)))
		for node := range int(h.boundaries().Nodes) {
			if at := int(h.Bases) + 8*node + 4*line; only < 0 || only == node {
				binary.LittleEndian.PutUint32(m.data[at:], math.Float32bits(factor*decodeAt[float32](m.good, at)))
			}
		}
		m.note("boundary %d times %v at node %d", line, factor, only)
	case hasPhases:
		patch := decodeAt[flatPatch](m.good, entries+m.IntN(int(h.Entries))*flatPatchSize)
		m.changeTable(int(patch.Offset))
		fixChecksum(m.data[patch.Offset:][:patch.Size])
	case choice == 3:
		m.changeField(start+int(h.Bases), 8*16*int(h.Grid.CellsPerOctave))
	case choice == 4 && h.Fast != 0:
		m.changeField(start+int(h.Fast), 8*int(h.Entries))
	case choice <= 6: // most of a file is splines and strips
		m.changeField(start, int(h.Size))
	default:
		m.changeSplines(start, h)
	}
}

// validFiles returns each released flat file, its copies with and without strips, and files with other grids.
func validFiles(t *testing.T) (names []string, files [][]byte) {
	paths, err := filepath.Glob("../table/testdata/*.ykw")
	if err != nil || len(paths) == 0 {
		t.Fatal("no stored files:", err)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		tab := mustDecode(t, data)
		two := tab.Quantities()[:2]
		names = append(names, path, path+" without strips", path+" with strips")
		files = append(files, data, flatBytes(t, tab, FlatOptions{Quantities: two}), flatBytes(t, tab, FlatOptions{Quantities: two, Fast: two}))
	}
	for _, tab := range toyTables(t) {
		names = append(names, fmt.Sprint("the grid ", tab.info.Grid))
		files = append(files, flatBytes(t, tab, FlatOptions{Quantities: []Quantity{}, Fast: []Quantity{UEx}}))
	}
	return append(names, "the toy with phases"), append(files, phaseFile(t))
}

// Under valid checksums, Go and C must agree on which changed files are valid.
func TestCRefusesTheSameFiles(t *testing.T) {
	if *verdictPrograms == "" {
		t.Skip("make test-c runs this test")
	}
	programs := map[string]func([]byte) bool{}
	for path := range strings.FieldsSeq(*verdictPrograms) {
		programs[path] = startVerdicts(t, path)
	}
	r := newRand()
	names, files := validFiles(t)
	for i, good := range files {
		accepted := 0
		for trial := range *verdictTrials {
			m := mutator{Rand: r, good: good, data: bytes.Clone(good)}
			for range min(trial, oneOf(&m, 1, 1, 1, 2)) { // the first trial is the file itself
				m.changeTable(0)
			}
			_, err := Decode(fixChecksum(m.data))
			if err == nil {
				accepted++
			}
			for path, opens := range programs {
				if opens(m.data) != (err == nil) {
					t.Errorf("%s, after %q: Go gives the error %v, and %s disagrees", names[i], m.notes, err, path)
				}
			}
		}
		if accepted < *verdictTrials/20 || accepted > *verdictTrials*3/4 {
			t.Errorf("%s: %d of %d copies were accepted, so one outcome is hardly tested", names[i], accepted, *verdictTrials)
		}
	}
}
