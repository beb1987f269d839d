package table

import (
	"os"
	"path/filepath"
	"testing"
)

const defaultFile = "../assets/default.arrow"

func BenchmarkDecode(b *testing.B) {
	data := must(os.ReadFile(defaultFile))
	b.ReportAllocs()
	for b.Loop() {
		must(Decode(data))
	}
}

func BenchmarkSave(b *testing.B) {
	tab, path := must(Load(defaultFile)), filepath.Join(b.TempDir(), "table.arrow")
	for b.Loop() {
		if err := Save(path, tab); err != nil {
			b.Fatal(err)
		}
	}
}
