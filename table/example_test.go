package table_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/table"
)

func ExampleLoad() {
	tab, err := table.Load("testdata/v1.arrow")
	if err != nil {
		log.Fatal(err)
	}
	info := tab.Info()
	fmt.Printf("%s, κ up to %g: u_ex = %.3f\n", info.Model, info.Grid.Kappa.Max, tab.At(2, 100).UEx)
	// Output: variational, κ up to 2: u_ex = 12.308
}
