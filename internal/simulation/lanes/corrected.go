package lanes

//lint:file-ignore U1000 Some fields are read and written only by the assembly.

import (
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
)

// correctedSection is a biquad in each lane, with two pairs of states: its response to the errors, and its response to
// the corrections.
type correctedSection struct{ b1, b2, a1, a2, error1, error2, correction1, correction2 Vector }

// correctedAllPass is the same for one section of an all-pass chain or of a delay line.
type correctedAllPass struct{ gain, error, correction Vector }

// CorrectedVectorLoop is a loop in each lane, whose filter's states also take in a correction that depends on the code.
// Package loop has its plain counterpart. Only the fields of the filter's own form are set.
type CorrectedVectorLoop struct {
	args      kernelArgs
	sections  []correctedSection
	allPasses []correctedAllPass
	warp      float64
	// table has the corrections of the first state for each code, then those of the second state, and so on.
	table []float64
	codes int
}

// NewCorrectedVectorLoop returns the loops at rest. The corrections have a row for each code, and a column for each of
// the filter's states. It may be used only if [HasVectors] is true.
func NewCorrectedVectorLoop(
	filter loopfilter.Filter, q quantizer.Uniform, corrections [][]float64,
) *CorrectedVectorLoop {
	l := &CorrectedVectorLoop{args: newKernelArgs(q), warp: filter.Warp, codes: len(corrections)}
	for _, b := range filter.Biquads {
		each := correctedSection{b1: broadcast(b.B1), b2: broadcast(b.B2), a1: broadcast(b.A1), a2: broadcast(b.A2)}
		l.sections = append(l.sections, each)
	}
	if filter.Form != loopfilter.Biquads {
		for _, gain := range filter.Gains {
			l.allPasses = append(l.allPasses, correctedAllPass{gain: broadcast(gain)})
		}
	}
	// At an odd order, the last biquad's second state gets a column of zeros.
	l.table = make([]float64, (2*len(l.sections)+len(l.allPasses))*l.codes)
	for code, row := range corrections {
		for state, correction := range row {
			l.table[state*l.codes+code] = correction
		}
	}
	return l
}

// Run is [VectorLoop.Run], but first adds the filter's response to the corrections to u.
func (l *CorrectedVectorLoop) Run(difference, u []Vector, dither []float64) Vector {
	l.args.setBuffers(difference, u, dither)
	if len(l.sections) > 0 {
		correctedSectionsAVX2(&l.args, &l.sections[0], len(l.sections), &l.table[0], l.codes)
	} else {
		correctedChainAVX2(&l.args, &l.allPasses[0], len(l.allPasses), &l.table[0], l.codes, l.warp)
	}
	return l.args.peak
}

// Reset puts the loop in one lane back at rest.
func (l *CorrectedVectorLoop) Reset(lane int) {
	for k := range l.allPasses {
		l.allPasses[k].error[lane] = 0
		l.allPasses[k].correction[lane] = 0
	}
	for k := range l.sections {
		s := &l.sections[k]
		for _, state := range []*Vector{&s.error1, &s.error2, &s.correction1, &s.correction2} {
			state[lane] = 0
		}
	}
}
