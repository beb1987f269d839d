package cutoff_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen/cutoff"
)

// The energy that a simulation of a crystal measures, if it cuts the potential off at 3.5a.
func ExampleBeyond() {
	tab, err := assets.Reference()
	if err != nil {
		log.Fatal(err)
	}
	st := tab.At(2, 900)
	tail := cutoff.Beyond(st.Phase, st.Kappa, st.Gamma, 3.5)
	fmt.Printf("%v: u_ex = %.2f, of which %.2f is within the cutoff\n", st.Phase, st.UEx, st.UEx-tail.Energy)
	// Output: bcc: u_ex = 96.91, of which 94.92 is within the cutoff
}
