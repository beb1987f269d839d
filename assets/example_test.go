package assets_test

import (
	"fmt"
	"log"

	"github.com/yukawa-eos/yukawa/assets"
)

func ExampleDefault() {
	tab, err := assets.Default()
	if err != nil {
		log.Fatal(err)
	}
	st := tab.At(2, 100)
	fmt.Printf("u_ex = %.4f, p_ex = %.4f, %v\n", st.UEx, st.PEx, st.Regime)
	// Output: u_ex = 12.3084, p_ex = 19.4252, strong
}
