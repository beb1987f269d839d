package textin_test

import (
	"fmt"
	"strings"
	"testing"
)

func BenchmarkCommentsAmongRows(b *testing.B) {
	for _, comment := range []string{"# step %d", "# restart run%d", "# block %d of the scan, T = 300 K (converged)", "# kappa = 2.%d"} {
		var text strings.Builder
		text.WriteString("kappa,gamma\n2,100\n")
		for i := range 10_000 {
			fmt.Fprintf(&text, comment+"\n", i)
		}
		b.Run(comment, func(b *testing.B) {
			for b.Loop() {
				if _, err := readAll(strings.NewReader(text.String()), 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
