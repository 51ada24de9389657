package verify

import (
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

const (
	// A pole within cancelling of a zero changes the NTF over less than a cycle in sixty million samples.
	cancelling = 1e-7
	// slowestDC is how near to z = 1 a pole may stay beside the zero there. Moving it so far raises no gain by 0.4%.
	slowestDC = 1.0 / 128
)

// Roots returns an NTF as zeros and poles that suit fixed point: with real ones exactly real, with no pole on
// a zero, and under DCZero with no pole so near the zero at DC that the mean takes millions of samples to settle.
func (d Design) Roots(ntf model.NTF) (model.NTF, error) {
	zeros, poles, err := ntf.Roots()
	if err != nil {
		return ntf, err
	}
	zeros = poly.Arrange(zeros)
	poles = poly.Arrange(poles)
	slow := slices.IndexFunc(poles, func(p complex128) bool { return imag(p) == 0 && real(p) > 1-slowestDC })
	if d.DCZero && slow >= 0 {
		poles[slow] = 1 - slowestDC
	}
	kept := model.NTF{Zeros: slices.Clone(zeros)}
	for _, p := range poles {
		at := slices.IndexFunc(kept.Zeros, func(z complex128) bool {
			return cmplx.Abs(z-p) <= cancelling && (imag(z) == 0) == (imag(p) == 0) && imag(z)*imag(p) >= 0
		})
		if at < 0 {
			kept.Poles = append(kept.Poles, p)
		} else {
			kept.Zeros = slices.Delete(kept.Zeros, at, at+1)
		}
	}
	if kept.Poles == nil {
		return model.NTF{Zeros: zeros, Poles: poles}, nil
	}
	return kept, nil
}
