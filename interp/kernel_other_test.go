//go:build !amd64 || noasm

package interp

import "testing"

func eachKernel(t *testing.T, test func(t *testing.T)) { t.Run(Kernel(), test) }
