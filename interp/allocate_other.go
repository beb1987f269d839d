//go:build !linux

package interp

func adviseHugePages([]float64) {}
