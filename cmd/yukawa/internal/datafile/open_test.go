package datafile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

func samples(t testing.TB) map[string][]byte {
	files := map[string][]byte{
		"csv":     []byte("\ufeffA title\r\nname;κ;Gamma (1)\r\n\"a \"\"b\"\"\";2,5;1.000,5\r\n;;\r\nc;NA;1e3\r\n"),
		"columns": []byte("# kappa gamma\n 1.0D+00 0.1-100 # first\n\n2\t3\n"),
		"utf16":   []byte("\xff\xfe1\x00 \x002\x00\n\x00"),
	}
	for _, name := range []string{"snappy.parquet", "zstd.parquet", "views.arrow", "lz4.arrow", "zstd.arrows"} {
		var err error
		if files[name], err = os.ReadFile(filepath.Join("testdata", name)); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

// A capped reader stops at a few batches, since a few bytes can stand for endless rows.
type capped struct {
	frame.Reader
	left int
}

func (c *capped) Next() (frame.Batch, error) {
	if c.left--; c.left < 0 {
		return frame.Batch{}, io.EOF
	}
	return c.Reader.Next()
}

// convert reads the bytes of a file as the command would, and writes them in a format.
func convert(data []byte, format string, out io.Writer) error {
	request := states.Request{Forms: []states.Form{states.Reduced(), states.Physical(nil)}}
	f, warn := &file{name: "sample"}, func(string) {}
	bind := func(s frame.Schema) (textin.Binding, error) { return request.Bind(s) }
	whole := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	if err := f.sniff(bytes.NewReader(data), whole, Options{Find: request.Find, Bind: bind, Unnamed: []string{"kappa", "gamma"}, Warn: warn}); err != nil {
		return err
	}
	if _, err := request.Bind(f.Schema()); err != nil {
		return err
	}
	return report.Write(out, &capped{f, 4}, report.Options{Format: format, Warn: warn})
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// These formats have no checksum, so a flipped bit may change a value. It must do no more.
func TestDamageIsSurvived(t *testing.T) {
	trials := 1000
	if testing.Short() {
		trials = 100
	}
	for name, good := range samples(t) {
		if err := convert(good, "csv", io.Discard); err != nil {
			t.Fatal(name, err)
		}
		r := rand.New(rand.NewPCG(1, 2))
		for trial := range trials {
			data, at := slices.Clone(good), r.IntN(len(good))
			data[at] ^= 1 << r.IntN(8)
			before := allocated()
			_ = convert(data, report.Formats()[trial%len(report.Formats())], io.Discard)
			if used := allocated() - before; used > 100<<20 {
				t.Errorf("%s with byte %d as %#x took %d MB", name, at, data[at], used>>20)
			}
			// Only text and streams can end anywhere.
			if err := convert(good[:at], "csv", io.Discard); err == nil && strings.Contains(name, ".") && !strings.HasSuffix(name, ".arrows") {
				t.Errorf("%s cut at %d passed for whole", name, at)
			}
		}
	}
}

func TestABadPageIsAnError(t *testing.T) {
	data, err := os.ReadFile("testdata/zstd-pages.parquet")
	if err != nil {
		t.Fatal(err)
	}
	pages := 0
	for at := range data {
		if bytes.HasPrefix(data[at:], []byte("\x28\xb5\x2f\xfd")) { // even those under a struct
			data[at]++
			if err := convert(data, "csv", io.Discard); err == nil || !strings.Contains(err.Error(), "a page is damaged") {
				t.Errorf("the page at %d gave the error %v", at, err)
			}
			data[at]--
			pages++
		}
	}
	if pages != 7 {
		t.Errorf("found %d compressed pages, want one for each of the 7 columns", pages)
	}
}

// A fullDisk takes so many bytes.
type fullDisk int

var errFull = errors.New("no space")

func (d *fullDisk) Write(p []byte) (int, error) {
	if *d -= fullDisk(len(p)); *d < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestAFailedWriteIsAnErrorWhereverItFalls(t *testing.T) {
	data := samples(t)["snappy.parquet"]
	for _, format := range report.Formats() {
		var whole bytes.Buffer
		if err := convert(data, format, &whole); err != nil {
			t.Fatal(err)
		}
		for _, room := range []int{0, whole.Len() / 2, whole.Len() - 1} {
			if err := convert(data, format, new(fullDisk(room))); !errors.Is(err, errFull) {
				t.Errorf("%s with room for %d of %d bytes gave the error %v", format, room, whole.Len(), err)
			}
		}
	}
}

// fuzz checks that whatever is read can be written without a panic, and is valid as JSON.
func fuzz(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(samples(f)[name])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var text bytes.Buffer
		if convert(data, "json", &text) != nil {
			return
		}
		if !json.Valid(text.Bytes()) {
			t.Errorf("it gave %q", text.Bytes())
		}
		for _, format := range report.Formats() {
			_ = convert(data, format, io.Discard) // not every format has every type
		}
	})
}

func FuzzText(f *testing.F)    { fuzz(f, "csv", "columns", "utf16") }
func FuzzArrow(f *testing.F)   { fuzz(f, "views.arrow", "lz4.arrow", "zstd.arrows") }
func FuzzParquet(f *testing.F) { fuzz(f, "snappy.parquet", "zstd.parquet") }
