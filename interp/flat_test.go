package interp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func flatBytes(t *testing.T, tab *Table, opts FlatOptions) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := tab.WriteFlat(&b, opts); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func mustDecode(t *testing.T, data []byte) *Table {
	t.Helper()
	tab, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

// fixChecksum gives data a valid checksum again.
func fixChecksum(data []byte) []byte {
	summed := len(data) - crc32.Size
	binary.LittleEndian.PutUint32(data[summed:], crc32.ChecksumIEEE(data[:summed]))
	return data
}

func TestFlatRoundTripIsExact(t *testing.T) {
	for _, tab := range toyTables(t) {
		opts := FlatOptions{Fast: []Quantity{UEx, SoundSpeed}}
		data := flatBytes(t, tab, opts)
		odd := append([]byte{0}, data...)[1:] // an embedded file has no alignment
		got := mustDecode(t, odd)
		clear(odd)
		info := got.Info()
		info.FormatVersion, info.Checksum = 0, ""
		same := reflect.DeepEqual(info, tab.Info()) && got.spline.locator == tab.spline.locator
		for lane := range tab.assignLanes() {
			same = same && slices.Equal(got.spline.copyLane(lane), tab.spline.copyLane(lane))
		}
		if !same {
			t.Errorf("grid %+v: the table changed on its way through a file", info.Grid)
		}
		if !bytes.Equal(flatBytes(t, got, opts), data) {
			t.Errorf("grid %+v: the file changed on its way through a table", info.Grid)
		}
	}
}

func TestFlatHoldsWhatWasAskedFor(t *testing.T) {
	tab := toyTables(t)[0]
	for _, c := range []struct {
		opts FlatOptions
		want []Quantity
	}{
		{FlatOptions{Quantities: []Quantity{}}, []Quantity{GammaMelt}},
		{FlatOptions{Quantities: []Quantity{SoundSpeed, FEx, FEx}}, []Quantity{FEx, SoundSpeed, GammaMelt}},
		{FlatOptions{Quantities: []Quantity{EinsteinFrequency}}, []Quantity{UEx, EinsteinFrequency, GammaMelt}},
		{FlatOptions{Quantities: []Quantity{Z}, Fast: []Quantity{UEx}}, []Quantity{UEx, Z, EinsteinFrequency, GammaMelt}},
	} {
		part := mustDecode(t, flatBytes(t, tab, c.opts))
		if !slices.Equal(part.Quantities(), c.want) {
			t.Errorf("%v gave %v, want %v", c.opts, part.Quantities(), c.want)
		}
		got, whole := part.At(1.1, 3), tab.At(1.1, 3)
		for _, q := range Quantities() {
			want := math.NaN()
			if slices.Contains(c.want, q) {
				want = whole.Value(q)
			}
			if !near(got.Value(q), want, 0, 0) || got.Regime != whole.Regime {
				t.Errorf("%v: %v is %v and %v, want %v and %v", c.opts, q, got.Value(q), got.Regime, want, whole.Regime)
			}
		}
		var b bytes.Buffer
		if err := part.WriteFlat(&b, FlatOptions{Fast: []Quantity{Eta}}); err == nil || b.Len() > 0 {
			t.Errorf("a quantity that the table lacks gave %d bytes and error %v", b.Len(), err)
		}
	}
}

// A fullDisk fails after this many bytes.
type fullDisk int

func (d *fullDisk) Write(p []byte) (int, error) {
	if *d -= fullDisk(len(p)); *d < 0 {
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func TestWriteFlatReportsAFailedWrite(t *testing.T) {
	tab := toyTables(t)[2]
	for room := len(flatBytes(t, tab, FlatOptions{})) - 1; room > 0; room -= 97 {
		if err := tab.WriteFlat(new(fullDisk(room)), FlatOptions{}); !errors.Is(err, io.ErrShortWrite) {
			t.Fatalf("with room for %d bytes, the error is %v", room, err)
		}
	}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	good := flatBytes(t, toyTables(t)[0], FlatOptions{Quantities: []Quantity{Eta}})
	type entries = [2]flatEntry
	edited := func(edit func(h *flatHeader, e *entries)) []byte {
		var front struct {
			H flatHeader
			E entries
		}
		data := slices.Clone(good)
		_, decodeErr := binary.Decode(data, binary.LittleEndian, &front)
		edit(&front.H, &front.E)
		if _, err := binary.Encode(data, binary.LittleEndian, &front); err != nil || decodeErr != nil {
			t.Fatal(decodeErr, err)
		}
		return fixChecksum(data)
	}
	path := filepath.Join(t.TempDir(), "table.ykw")
	for want, data := range map[string][]byte{
		"the file is empty":             nil,
		"not a flat yukawa table":       []byte("kappa,gamma\n"),
		"but an Arrow file":             []byte("ARROW1\x00\x00"),
		"git-LFS pointer":               []byte("version https://git-lfs.github.com/spec/v1\n"),
		"ends within its header":        good[:100],
		"cut short, at 1000 of":         good[:1000],
		"longer than":                   append(slices.Clone(good), 0),
		"does not match its checksum":   slices.Concat(good[:900], []byte{^good[900]}, good[901:]),
		"version 3 is newer":            edited(func(h *flatHeader, _ *entries) { h.Version = 3 }),
		"version is 0":                  edited(func(h *flatHeader, _ *entries) { h.Version = 0 }),
		"more than its grid could need": edited(func(h *flatHeader, _ *entries) { h.Size = math.MaxUint64 }),
		"where the limits are 256":      edited(func(h *flatHeader, _ *entries) { h.Entries = math.MaxUint32 }),
		"11 × 25 nodes, not 10 × 25":    edited(func(h *flatHeader, _ *entries) { h.Kappas-- }),
		"must end on nodes":             edited(func(h *flatHeader, _ *entries) { h.Grid.Kappa.Max = 1.99 }),
		"entry for eta is invalid":      edited(func(_ *flatHeader, e *entries) { e[0].C = 2 }),
		"eta is out of place":           edited(func(h *flatHeader, e *entries) { e[0].Spline = h.Size - flatTrailerSize }),
		"cells of eta are out":          edited(func(_ *flatHeader, e *entries) { e[0].Cells = 7 }),
		"fast quantities is out":        edited(func(h *flatHeader, _ *entries) { h.Fast = 7 }),
		"strips of eta are out":         edited(func(h *flatHeader, _ *entries) { h.Fast = h.Bases }),
		"bases do not match":            edited(func(h *flatHeader, _ *entries) { h.Bases += flatAlign }),
		"spline is NaN":                 fixChecksum(slices.Concat(good[:len(good)-512], bytes.Repeat([]byte{0xff}, 512))),
		"needs gamma_melt":              edited(func(_ *flatHeader, e *entries) { e[1].Name = newFlatName("other") }),
	} {
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}

	later := mustDecode(t, edited(func(_ *flatHeader, e *entries) { e[0].Name = newFlatName("viscosity") }))
	if !slices.Equal(later.Quantities(), []Quantity{GammaMelt}) {
		t.Errorf("a file with an unknown quantity holds %v", later.Quantities())
	}
}

func TestStripsMustMatchTheirSpline(t *testing.T) {
	data := flatBytes(t, toyTables(t)[0], FlatOptions{Quantities: []Quantity{}, Fast: []Quantity{GammaMelt}})
	data[binary.LittleEndian.Uint64(data[binary.LittleEndian.Uint64(data[120:]):])+3] ^= 1 // a part in 10⁸ of the first strip
	if _, err := Decode(fixChecksum(data)); err == nil || !strings.Contains(err.Error(), "strips of gamma_melt do not match its spline") {
		t.Errorf("got error %v", err)
	}
}

func TestFlatDamageIsAlwaysFound(t *testing.T) {
	good := flatBytes(t, toyTables(t)[2], FlatOptions{Quantities: []Quantity{UEx}})
	for i := range good {
		data := slices.Clone(good)
		data[i] ^= 1 << (i % 8)
		_, flipErr := Decode(data)
		if _, cutErr := Decode(good[:i]); flipErr == nil || cutErr == nil {
			t.Fatalf("at byte %d, a flipped bit gives error %v, and a cut %v", i, flipErr, cutErr)
		}
	}
}

// A header under a valid checksum may still be wrong. If the file opens, look-ups must work at its corners.
func TestFlatHeaderIsNotTrusted(t *testing.T) {
	good := flatBytes(t, toyTables(t)[1], FlatOptions{Quantities: []Quantity{UEx}})
	for bit := range 8 * (flatHeaderSize + 3*flatEntrySize) {
		data := slices.Clone(good)
		data[bit/8] ^= 1 << (bit % 8)
		tab, err := Decode(fixChecksum(data))
		if err != nil {
			continue
		}
		g := tab.Info().Grid
		if low, high := tab.At(g.Kappa.Min, g.Gamma.Min), tab.At(g.Kappa.Max, g.Gamma.Max); low.Regime == Outside || high.Regime == Outside {
			t.Errorf("with bit %d flipped, a corner is outside", bit)
		}
	}
}
