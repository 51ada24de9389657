package model

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
)

// firstSampleTolerance is how far from 1 the first sample of the impulse response may be, relative to the sum of the
// magnitudes of its terms. It allows for rounding, and for taps that were written with ten digits.
const firstSampleTolerance = 1e-9

// Validate returns nil if a loop can run n, and otherwise an error that says why not. The solver returns only valid
// NTFs. Call Validate on an NTF that you build yourself, because the rest of this module assumes that an NTF is valid.
func (n NTF) Validate() error {
	switch {
	case n.Taps != nil && len(n.Zeros)+len(n.Poles) > 0:
		return errors.New("it has both taps and roots; give taps, or zeros and poles")
	case n.Taps != nil:
		return n.validateTaps()
	case n.Warp != 0:
		return fmt.Errorf("it has a warp of %g and no taps; a warp goes with taps", n.Warp)
	}
	return n.validateRoots()
}

func (n NTF) validateTaps() error {
	if len(n.Taps) < 2 {
		return errors.New("it has under 2 taps; give at least 2")
	}
	if !(math.Abs(n.Warp) < 1) {
		return fmt.Errorf("its warp is %g; use above -1 and under 1", n.Warp)
	}
	// The all-pass's impulse response starts with −Warp, so the NTF's starts with Σ Taps[k]·(−Warp)ᵏ. Horner's rule
	// gives that sum, and the sum of its terms' magnitudes.
	var first, magnitude float64
	for k, tap := range slices.Backward(n.Taps) {
		if !(math.Abs(tap) <= math.MaxFloat64) {
			return fmt.Errorf("tap %d is %g; use a finite number", k, tap)
		}
		first = tap - n.Warp*first
		magnitude = math.Abs(tap) + math.Abs(n.Warp)*magnitude
	}
	if !(math.Abs(first-1) <= firstSampleTolerance*magnitude) {
		return fmt.Errorf("its first sample is %g; scale the taps to make that 1", first)
	}
	return nil
}

func (n NTF) validateRoots() error {
	if len(n.Poles) == 0 || len(n.Zeros) != len(n.Poles) {
		return fmt.Errorf("it has %d zeros and %d poles; give as many of each, and at least 1",
			len(n.Zeros), len(n.Poles))
	}
	for i, zero := range n.Zeros {
		if cmplx.IsNaN(zero) || cmplx.IsInf(zero) {
			return fmt.Errorf("zero %d is %g; use a finite number", i+1, zero)
		}
	}
	for i, pole := range n.Poles {
		if !(cmplx.Abs(pole) < 1) {
			return fmt.Errorf("pole %d has a radius of %g; use under 1", i+1, cmplx.Abs(pole))
		}
	}
	if lone, ok := poly.Unpaired(n.Zeros); ok {
		return fmt.Errorf("the zero %g has no conjugate; give complex roots in pairs", lone)
	}
	if lone, ok := poly.Unpaired(n.Poles); ok {
		return fmt.Errorf("the pole %g has no conjugate; give complex roots in pairs", lone)
	}
	return nil
}
