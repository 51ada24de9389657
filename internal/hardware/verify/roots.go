package verify

import (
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
func (d FloatModel) Roots(ntf model.NTF) (model.NTF, error) {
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
	var kept model.NTF
	kept.Zeros, kept.Poles = poly.WithoutCancelled(zeros, poles, cancelling)
	if kept.Poles == nil {
		return model.NTF{Zeros: zeros, Poles: poles}, nil
	}
	return kept, nil
}
