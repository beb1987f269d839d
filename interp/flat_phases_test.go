package interp

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"testing"
)

func phaseFile(t testing.TB) []byte {
	var file bytes.Buffer
	if err := mustPhaseTable(t, []Quantity{SEx, GammaMelt}).WriteFlat(&file, FlatOptions{}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// checkPhasesAreSafe fails if a state of a table, or of one of its phases, is not within its patch. The vector
// kernels would then read outside the patch.
func checkPhasesAreSafe(t *testing.T, whole *Table) {
	t.Helper()
	for _, tab := range append([]*Table{whole}, whole.phases.alone...) {
		kappas, gammas := phaseStates(tab)
		for i, kappa := range kappas {
			if patch := tab.phases.find(kappa, gammas[i]); patch != tab.phases.outside() && !tab.phases.patches[patch].Contains(kappa, gammas[i]) {
				t.Fatalf("(%v, %v) is outside its patch of %v", kappa, gammas[i], tab.phases.phaseOf[patch])
			}
		}
	}
}

// Under a valid checksum, a false number in the new sections is refused, or leaves every look-up safe.
func TestFalseNumbersInAFileWithPhases(t *testing.T) {
	good, r, accepted := phaseFile(t), newRand(), 0
	firstPatch := int(binary.LittleEndian.Uint64(good[flatHeaderSize+80:]))
	const trials = 1500
	for range trials {
		data, at := bytes.Clone(good), 8+4*r.IntN((firstPatch+flatHeaderSize)/4)
		word := binary.LittleEndian.Uint32(data[at:])
		changes := [...]uint32{word + 1, word - 1, word ^ 1<<r.IntN(32), word + 1<<(17+r.IntN(7)), word - 1<<(17+r.IntN(7)), 0, math.MaxUint32}
		binary.LittleEndian.PutUint32(data[at:], changes[r.IntN(len(changes))])
		if fixChecksum(data); word == 0 && r.IntN(8) > 0 { // padding, mostly
			continue
		}
		if tab, err := Decode(data); err == nil {
			accepted++
			checkPhasesAreSafe(t, tab)
		} else if !strings.Contains(err.Error(), "the table is damaged") && !strings.Contains(err.Error(), "is newer") {
			t.Errorf("a change at byte %d gave the unclear error %q", at, err)
		}
	}
	if accepted < trials/20 || accepted > trials/2 {
		t.Errorf("%d of %d files were accepted, so one outcome is hardly tested", accepted, trials)
	}
}

// A patch ends in its own CRC, so the file's CRC is the same whatever the patch holds.
func TestChecksumCoversTheValuesOfEachPatch(t *testing.T) {
	good := phaseFile(t)
	seen := map[string]bool{mustDecode(t, good).Info().Checksum: true}
	for i := range int(decodeAt[flatHeader](good, 0).Entries) {
		data, where := bytes.Clone(good), decodeAt[flatPatch](good, flatHeaderSize+i*flatPatchSize)
		patch := data[where.Offset:][:where.Size]
		patch[decodeAt[flatEntry](patch, flatHeaderSize).Spline] ^= 1
		fixChecksum(patch)
		sum := mustDecode(t, data).Info().Checksum
		if seen[sum] {
			t.Errorf("with other values in patch %d, the checksum is again %s", i, sum)
		}
		seen[sum] = true
	}
}

func TestOpenSaysWhatIsWrongWithPhases(t *testing.T) {
	good := phaseFile(t)
	firstPatch := int(binary.LittleEndian.Uint64(good[flatHeaderSize+80:]))
	for want, change := range map[string]struct {
		at    int
		bytes string
	}{
		"it gives 25 patches":            {12, "\x19"},
		"its boundaries are out of":      {112, "\x01"},
		`unknown phase "gluid"`:          {flatHeaderSize, "g"},
		"differ in its limit":            {flatHeaderSize + 32, "\x01"},
		"of fluid: it is out of place":   {flatHeaderSize + 92, "\x01"},
		"of fluid: its header is invali": {firstPatch + 8, "\x02"},
		"differ in their quantities":     {firstPatch + flatHeaderSize + 32, "\x01"},
	} {
		data := bytes.Clone(good)
		copy(data[change.at:], change.bytes)
		fixChecksum(data)
		if _, err := Decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
