// Package assets holds ready-made tables, embedded in the program.
package assets

import (
	_ "embed"
	"sync"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

//go:generate go run ../cmd/yukawa generate -o default.arrow

//go:embed default.arrow
var defaultFile []byte

var loadDefault = sync.OnceValues(func() (*interp.Table, error) { return table.Decode(defaultFile) })

// Default returns the table of the variational model for κ from 0 to 10 and Γ
// from 2⁻¹⁰ (0.000977) to 2²⁵ (3.36·10⁷). Every quantity is within 10⁻⁶ of the
// model. The first call decodes it; later calls return the same table.
func Default() (*interp.Table, error) { return loadDefault() }
