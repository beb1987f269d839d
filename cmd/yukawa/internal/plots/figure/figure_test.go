package figure

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLabels(t *testing.T) {
	for v, want := range map[float64]string{0: "0", 0.1 + 0.2: "0.3", -1500: "−1500", 1e4: "10⁴", -1e-3: "−10⁻³", 2.5e11: "2.5·10¹¹"} {
		if got := label(v); got != want {
			t.Errorf("%v is labelled %q, want %q", v, got, want)
		}
	}
}

func TestBandsEncloseTheValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func() float64 { return float64(r.IntN(3)-1) * math.Pow(10, 60*r.Float64()*r.Float64()-10) }
	for range 2000 {
		values := []float64{draw(), draw(), math.NaN(), math.Inf(1)}
		b, err := newColourBands(values, Axis{}, false)
		slack := 0.002 * (b.edges[1] - b.edges[0])
		if err != nil || b.count() < 1 || b.count() > 34 || !slices.IsSorted(b.edges) ||
			!(b.edges[0] <= min(values[0], values[1])+slack && b.edges[b.count()] >= max(values[0], values[1])-slack) {
			t.Fatalf("%v has the edges %v, %v", values, b.edges, err)
		}
	}
}

func TestAMapHasItsValuesInTheirPlaces(t *testing.T) {
	unit := Axis{Min: 0, Max: 1}
	f, err := Map{X: unit, Y: Axis{Min: 1, Max: 100, IsLog: true}, Value: unit, Columns: 50, Rows: 50, Row: func(dst, xs, ys []float64) {
		for i := range dst {
			if dst[i] = 0; xs[i] < 0.5 && ys[i] > 10 {
				dst[i] = 1
			}
		}
	}}.Figure()
	var file bytes.Buffer
	if err != nil || f.Write(&file, "png") != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	size := img.Bounds().Size()
	for corner, want := range map[[2]int]uint32{{3, 4}: 0xfde725, {6, 4}: 0x440154, {3, 6}: 0x440154} {
		if got := color.RGBAModel.Convert(img.At(corner[0]*size.X/10, corner[1]*size.Y/10)); got != rgb(want) {
			t.Errorf("at %v tenths the colour is %v", corner, got)
		}
	}
}
