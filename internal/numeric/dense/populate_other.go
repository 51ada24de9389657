//go:build !linux

package dense

// populate does nothing here. On Linux it maps a new block's pages in advance.
func populate([]float64) {}
