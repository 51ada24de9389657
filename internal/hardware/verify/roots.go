package verify

import (
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

const (
	// cancelDistance is the distance in the z-plane within which a pole and a zero are both dropped. Such a pair
	// changes the NTF only over about that many radians per sample, which is one cycle in sixty million samples.
	cancelDistance = 1e-7
	// minDCPoleDistance is how near to z = 1 a real pole may stay when there is a zero at DC. The mean then settles
	// with a time constant of 128 samples, and moving a pole this far raises the NTF's gain by under 0.4%.
	minDCPoleDistance = 1.0 / 128
)

// Roots returns an NTF as zeros and poles that suit fixed point. Real roots are exactly real. Poles and zeros that
// cancel are dropped, unless no pole would be left. With DCZero, a real pole next to z = 1 is moved away from it, since
// the mean could otherwise take millions of samples to settle.
func (f FloatModel) Roots(ntf model.NTF) (model.NTF, error) {
	zeros, poles, err := ntf.Roots()
	if err != nil {
		return ntf, err
	}
	zeros = poly.Arrange(zeros)
	poles = poly.Arrange(poles)
	slow := slices.IndexFunc(poles, func(p complex128) bool { return imag(p) == 0 && real(p) > 1-minDCPoleDistance })
	if f.DCZero && slow >= 0 {
		poles[slow] = 1 - minDCPoleDistance
	}
	var kept model.NTF
	kept.Zeros, kept.Poles = poly.WithoutCancelled(zeros, poles, cancelDistance)
	if kept.Poles == nil {
		return model.NTF{Zeros: zeros, Poles: poles}, nil
	}
	return kept, nil
}
