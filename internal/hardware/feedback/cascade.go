package feedback

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// cascadeFilter is the error filter of an NTF that is given by zeros and poles. The error passes through a cascade of
// sections, each in transposed direct form II with the delay z⁻¹ replaced by 1/(z − center):
//
//	out = in + s[last]
//	s′[0] = center·s[0] + num[0]·in − den[0]·out
//	s′[1] = center·s[1] + num[1]·in − den[1]·out + s[0]    (only in a second-order section)
//
// The cascade's output is NTF·e. Each section adds its last state to its input, so the feedback (NTF − 1)·e is the sum
// of those last states, and is known before the new error is.
type cascadeFilter struct {
	cascade  []section
	coefBits int
	// These two have an entry for each state: its word, and how many more fraction bits it has than the signals.
	stateWords        []structure.Word
	extraFractionBits []int
	// missingStateBits is the most extra fraction bits that a state needs and has no room for.
	missingStateBits int
	// fractionSaver is the state whose product with den saves its fraction for an exact mean, or None.
	fractionSaver structure.Signal
	// norms keeps the result of [errorNorms], which is slow to compute.
	norms norms
	// These two have an entry for each section: the length of its output, and its last state rounded to the signals'
	// fraction bits. addFeedback sets lastStateTerms, and addUpdate reads them.
	outBits        []int
	lastStateTerms [][]structure.Term
}

// roundingsPerState is the most roundings that belong to one state: its products with num and den, the state before it,
// and the state itself as the section's output.
const roundingsPerState = 4

// roundSections rounds the sections' coefficients to a length. It returns nil if that moves a pole onto or outside the
// unit circle.
func roundSections(exact []section, bits int) errorFilter {
	s := &cascadeFilter{coefBits: bits}
	for _, sec := range exact {
		s.cascade = append(s.cascade, sec.rounded(bits))
	}
	if s.poleRadius() >= 1 {
		return nil
	}
	return s
}

func (s *cascadeFilter) ntf() model.NTF { return ntfOf(s.cascade) }

func (s *cascadeFilter) hasExactMean() bool { return slices.ContainsFunc(s.cascade, section.blocksDC) }

func (s *cascadeFilter) poleRadius() float64 { return poly.Radius(s.ntf().Poles) }

func (s *cascadeFilter) coefficientBits() (bits, fraction int) {
	for _, sec := range s.cascade {
		for _, c := range slices.Concat(sec.num, sec.den) {
			fraction = max(fraction, fractionBitsOf(c))
		}
	}
	return s.coefBits, fraction
}

// fractionBitsOf returns the number of a coefficient's bits after the binary point.
func fractionBitsOf(coefficient float64) int {
	if coefficient == 0 {
		return 0
	}
	return max(csd.FractionBits(coefficient), 0)
}

// fractionBitsForPath returns the fraction bits that a rounding needs, given the transfer function from the rounding to
// the output. The cascade truncates, which also adds a bias of half the lowest bit. That has three times the power of
// the rounding's noise, all at DC, so the path's gain at DC counts too.
func (s *cascadeFilter) fractionBitsForPath(r *verify.Reference, path model.NTF) int {
	// biasPower is (1/2)² over 1/12.
	const biasPower = 3
	// The noise budget is shared equally among all roundings, and a section has at most two states.
	roundings := roundingsPerState * float64(2*len(s.cascade))
	dcGain := biasPower * path.Power(0) * r.Weight.Filter().Weight(0)
	// gainOverNoise is the path's power gain over the noise that the loop has anyway, overall or in band.
	gainOverNoise := max(r.Weight.NoiseGain(path), dcGain) / (r.PredictedNoise + r.InputNoise()*r.Weight.Mean())
	if !r.PassesDC() {
		dcGain = 0
	}
	band := r.BandWeight()
	bandNoise := r.PredictedBandNoise + r.InputNoise()*band.Mean()
	gainOverNoise = max(gainOverNoise, max(band.NoiseGain(path), dcGain)/bandNoise)
	return fractionBitsFor(roundings * gainOverNoise * r.QuantizerNoise)
}

// neededFractionBits allows for the rounding of each section's output. That rounding also feeds the section's own
// states, and is counted as noise at the section's input. A cascade whose coefficients are all whole, such as a
// differentiator, rounds nothing.
func (s *cascadeFilter) neededFractionBits(r *verify.Reference) (bits int) {
	if _, fraction := s.coefficientBits(); fraction == 0 {
		return 0
	}
	for i := range s.cascade {
		bits = max(bits, s.fractionBitsForPath(r, ntfOf(s.cascade[i:])))
	}
	return bits
}

func (s *cascadeFilter) missingFractionBits(r *verify.Reference, fractionBits int) int {
	return max(s.neededFractionBits(r)-fractionBits, s.missingStateBits)
}

func (s *cascadeFilter) clone() errorFilter { return new(*s) }

// sizeWords uses one-norm scaling for each word's range. A state whose rounding reaches the output with a high gain
// also gets more fraction bits than the signals have.
func (s *cascadeFilter) sizeWords(
	r *verify.Reference, fractionBits, maxStateBits int, errorLimit float64,
) (maxFeedback float64) {
	// normMargin is room for the rounding errors that circulate in the states, which the one-norms leave out. The
	// fraction bits keep those errors far smaller than the signals, so 1% is allowed for them.
	const normMargin = 1.01
	if s.norms.states == nil {
		s.norms = errorNorms(s)
	}
	bitsFor := func(norm float64, extraBits int) int {
		return structure.SignedBits(math.Ldexp(normMargin*norm*errorLimit, extraBits) + roundingsPerState)
	}
	s.stateWords = nil
	s.extraFractionBits = nil
	s.outBits = nil
	s.missingStateBits = 0
	s.fractionSaver = structure.None
	for i, sec := range s.cascade {
		for k := range sec.den {
			state := len(s.stateWords)
			// With δ = z − center, a rounding in state k reaches the section's output through δᵏ/den. So the section's
			// zeros give way to k zeros at the center, and to zeros at the origin, which do not change the gain.
			path := ntfOf(s.cascade[i:])
			clear(path.Zeros[:len(sec.den)])
			path.Zeros[0] = complex(float64(k)*sec.center, 0)
			// Bits under the lowest one that an addend can have would always be 0.
			usedBits := max(fractionBitsOf(sec.num[k]), fractionBitsOf(sec.den[k]))
			if k > 0 {
				usedBits = max(usedBits, s.extraFractionBits[state-1])
			}
			wanted := min(s.fractionBitsForPath(r, path)-fractionBits, usedBits)
			extra := max(min(wanted, maxStateBits-bitsFor(s.norms.states[state], 0)), 0)
			s.missingStateBits = max(s.missingStateBits, wanted-extra)
			if k == 0 && sec.blocksDC() && i == len(s.cascade)-1 {
				// This state integrates −den[0]·out. With no rounding there, the mean of out is exactly 0. If the state
				// has no room for that product's fraction, a register of its own keeps the rest.
				if exactBits := fractionBitsOf(sec.den[0]); bitsFor(s.norms.states[state], exactBits) <= maxStateBits {
					extra = max(extra, exactBits)
				} else {
					s.fractionSaver = structure.Signal(state)
				}
			}
			word := structure.Word{Name: fmt.Sprint("state_", state), Bits: bitsFor(s.norms.states[state], extra)}
			s.stateWords = append(s.stateWords, word)
			s.extraFractionBits = append(s.extraFractionBits, extra)
		}
		s.outBits = append(s.outBits, bitsFor(s.norms.outs[i], 0))
		last := len(s.extraFractionBits) - 1
		// The section adds its last state, which is at most the range of its word, plus 1 from the rounding.
		maxFeedback += math.Ldexp(1, s.stateWords[last].Bits-1-s.extraFractionBits[last]) + 1
	}
	return maxFeedback
}

func (s *cascadeFilter) shape() (states, sections int) {
	for _, sec := range s.cascade {
		states += len(sec.den)
	}
	return states, len(s.cascade)
}

func (s *cascadeFilter) step(states []float64, in float64, outs []float64) {
	for i, sec := range s.cascade {
		out := in + states[len(sec.den)-1]
		previousState := 0.0
		for k, old := range states[:len(sec.den)] {
			states[k] = sec.center*old + sec.num[k]*in - sec.den[k]*out + previousState
			previousState = old
		}
		states = states[len(sec.den):]
		outs[i] = out
		in = out
	}
}

// maxRoundingError counts each rounding as a whole lowest bit of a signal, added to a state.
func (s *cascadeFilter) maxRoundingError() (total float64) {
	// maxRoundings covers a state's three products, one more for a product that is made in parts, and the entry of a
	// correction. Rounding the state as its section's output is the same as adding to it and taking that away again.
	const maxRoundings = 3 + 1 + 0.5 + 2
	stateCount, _ := s.shape()
	for k := range stateCount {
		unit := make([]float64, stateCount)
		unit[k] = 1
		total += maxRoundings * additionNorms(s, unit).output()
	}
	return total
}

func (s *cascadeFilter) states() []structure.Word { return slices.Clone(s.stateWords) }

func (s *cascadeFilter) addFeedback(b *builder) structure.Signal {
	sum := structure.SumOf()
	s.lastStateTerms = nil
	last := structure.Signal(-1) // This is the index of the last state so far.
	for i, sec := range s.cascade {
		last += structure.Signal(len(sec.den))
		terms := b.truncatedTerms(fmt.Sprint("rounded_", i), last, math.Ldexp(1, -s.extraFractionBits[last]))
		s.lastStateTerms = append(s.lastStateTerms, terms)
		sum.Terms = append(sum.Terms, terms...)
	}
	return b.Add("feedback", b.loop.quantizerBits, sum)
}

// addUpdate passes the error through the sections. In an overload the error is truncated, which does no harm, since the
// states are then reset instead of updated.
func (s *cascadeFilter) addUpdate(b *builder, rawError, overload structure.Signal) {
	b.Restart = overload
	in := rawError
	if overload != structure.None {
		in = b.Add("error", b.loop.errorBits, &structure.Field{Of: rawError})
	}
	state := structure.Signal(0)
	for i, sec := range s.cascade {
		b.Section(fmt.Sprintf("Section %d.", i), func() {
			terms := append([]structure.Term{structure.Plus(in)}, s.lastStateTerms[i]...)
			out := b.Add(fmt.Sprint("out_", i), s.outBits[i], structure.SumOf(terms...))
			for k := range sec.den {
				extra := s.extraFractionBits[state]
				name := func(what string) string { return fmt.Sprint(what, "_", state) }
				pole := product{name: name("pole"), of: out, truncates: true, exactMean: state == s.fractionSaver}
				terms := slices.Concat(b.truncatedTerms("", state, sec.center),
					b.truncatedTerms(name("zero"), in, math.Ldexp(sec.num[k], extra)),
					b.scaledTerms(pole, math.Ldexp(-sec.den[k], extra)),
					b.correctionTerms(state, extra))
				if k > 0 {
					alignment := math.Ldexp(1, extra-s.extraFractionBits[state-1])
					terms = append(terms, b.truncatedTerms(name("link"), state-1, alignment)...)
				}
				b.Next[state] = b.Add(name("next"), s.stateWords[state].Bits, structure.SumOf(terms...))
				state++
			}
			in = out
		})
	}
}

func (s *cascadeFilter) equations() []string {
	var lines, outputs []string
	in := "error"
	state := 0
	for i, sec := range s.cascade {
		out := fmt.Sprint("out_", i)
		outputs = append(outputs, fmt.Sprint("state_", state+len(sec.den)-1))
		lines = append(lines, fmt.Sprintf("%s = %s + %s", out, in, outputs[i]))
		for k := range sec.den {
			sum := formatAddend(sec.center, fmt.Sprint("state_", state)) +
				formatAddend(float64(k), fmt.Sprint("state_", state-1)) +
				formatAddend(sec.num[k], in) + formatAddend(-sec.den[k], out)
			lines = append(lines, fmt.Sprintf("state_%d' =%s", state, strings.TrimPrefix(sum, " +")))
			state++
		}
		in = out
	}
	return slices.Insert(lines, 0, "feedback = "+strings.Join(outputs, " + "))
}

// formatAddend writes factor·name with a leading " + " or " - ". It returns "" for a factor of 0.
func formatAddend(factor float64, name string) string {
	sign := " + "
	if factor < 0 {
		sign = " - "
	}
	switch math.Abs(factor) {
	case 0:
		return ""
	case 1:
		return sign + name
	}
	return fmt.Sprintf("%s%g * %s", sign, math.Abs(factor), name)
}

func (s *cascadeFilter) wordRows() (words []wordRow) {
	for k, state := range s.stateWords {
		why := "the largest error, times its worst-case gain"
		if s.extraFractionBits[k] > 0 {
			why += fmt.Sprintf("; the fraction has %d more", s.extraFractionBits[k])
		}
		words = append(words, wordRow{name: state.Name, bits: state.Bits, why: why})
	}
	return words
}
