//go:build !linux

package dense

func populate([]float64) {}
