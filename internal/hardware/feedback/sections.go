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

// sections is a cascade that the error passes through. Each adds its last state to its input, so the feedback is the
// sum of those states. With one state, or with two:
//
//	out = in + s[last]
//	s′[0] = center·s[0] + num[0]·in − den[0]·out
//	s′[1] = center·s[1] + num[1]·in − den[1]·out + s[0]
type sections struct {
	cascade  []section
	coefBits int
	// stateWords and extras go by the state. An extra is how many more fraction bits it has than the signals.
	stateWords []structure.Word
	extras     []int
	// outBits and outputs go by the section. An output is its last state, with the signals' fraction.
	outBits []int
	outputs [][]structure.Term
}

// roundSections returns nil if rounding moves a pole out of the circle.
func roundSections(exact []section, bits int) filter {
	s := &sections{coefBits: bits}
	for _, one := range exact {
		s.cascade = append(s.cascade, one.rounded(bits))
	}
	if s.poleRadius() >= 1 {
		return nil
	}
	return s
}

func (s *sections) ntf() model.NTF { return ntfOf(s.cascade) }

func (s *sections) hasExactMean() bool { return slices.ContainsFunc(s.cascade, section.blocksDC) }

func (s *sections) poleRadius() float64 { return poly.Radius(s.ntf().Poles) }

func (s *sections) coefficients() (bits, fraction int) {
	for _, one := range s.cascade {
		for _, c := range slices.Concat(one.num, one.den) {
			if c != 0 {
				fraction = max(fraction, csd.FractionBits(c))
			}
		}
	}
	return s.coefBits, fraction
}

// fractionAt returns the bits that a rounding needs, given the path from it to the output.
// Halves that go up have a mean too, which is no larger than their noise but lies all at DC.
func (s *sections) fractionAt(r *verify.Reference, path model.NTF) int {
	const roundingsForAState = 4
	atDC := path.Power(0) * r.Weight.Filter().Weight(0)
	depth := max(r.Weight.NoiseGain(path), atDC) / (r.PredictedNoise + r.InputNoise()*r.Weight.Mean())
	if !r.PassesDC() {
		atDC = 0
	}
	band := r.BandWeight()
	depth = max(depth, max(band.NoiseGain(path), atDC)/(r.PredictedBandNoise+r.InputNoise()*band.Mean()))
	return fractionFor(roundingsForAState * float64(2*len(s.cascade)) * depth * r.QuantizerNoise)
}

// fraction allows for the rounding of each section's output, which enters as if at its input.
func (s *sections) fraction(r *verify.Reference) (bits int) {
	for i := range s.cascade {
		bits = max(bits, s.fractionAt(r, ntfOf(s.cascade[i:])))
	}
	return bits
}

func (s *sections) size(r *verify.Reference, fraction int, errorLimit float64) (feedback float64) {
	const forRounding = 1.01
	states, outs := s.peaks()
	bitsFor := func(peak float64, extra int) int {
		return structure.SignedBits(math.Ldexp(forRounding*peak*errorLimit, extra) + 4)
	}
	s.stateWords, s.extras, s.outBits = nil, nil, nil
	for i, one := range s.cascade {
		for k := range one.den {
			// A state reaches the section's output through δᵏ/den.
			path := ntfOf(s.cascade[i:])
			clear(path.Zeros[:len(one.den)])
			path.Zeros[0] = complex(float64(k)*one.center, 0)
			room := mostOperandBits - bitsFor(states[len(s.extras)], 0)
			extra := max(min(s.fractionAt(r, path)-fraction, room), 0)
			if k == 0 && one.blocksDC() && i == len(s.cascade)-1 {
				extra = max(extra, csd.FractionBits(one.den[0])) // it sums the output exactly
			}
			name := fmt.Sprint("state_", len(s.extras))
			s.stateWords = append(s.stateWords, structure.Word{Name: name, Bits: bitsFor(states[len(s.extras)], extra)})
			s.extras = append(s.extras, extra)
		}
		s.outBits = append(s.outBits, bitsFor(outs[i], 0))
		last := len(s.extras) - 1
		feedback += math.Ldexp(1, s.stateWords[last].Bits-1-s.extras[last]) + 1
	}
	return feedback
}

// peaks returns the most that each state and each section's output can be, for errors of size 1:
// the sum of its impulse response's sizes.
func (s *sections) peaks() (states, outs []float64) {
	// The response is followed for so many time constants, or for mostSamples; its last stretch then stands for
	// the rest.
	const timeConstants, leastSamples, mostSamples, stretches = 40, 1 << 8, 1 << 20, 4
	const negligible = 1e-100 // short of the subnormals, which are slow
	lifetime := 1 / (1 - s.poleRadius())
	samples := min(leastSamples+timeConstants*lifetime, mostSamples)
	x := make([]float64, s.ntf().Order()+1)
	states = make([]float64, len(x)-1)
	outs = make([]float64, len(s.cascade))
	for n, in := 0.0, 1.0; n < samples; n, in = n+1, 0 {
		weight := 1.0
		if n >= samples-samples/stretches {
			weight += 2 * stretches * lifetime / samples
		}
		at := 0
		for i, one := range s.cascade {
			out := in + x[at+len(one.den)-1]
			before := 0.0
			for k := range one.den {
				x[at], before = one.center*x[at]+one.num[k]*in-one.den[k]*out+before, x[at]
				if math.Abs(x[at]) < negligible {
					x[at] = 0
				}
				states[at] += weight * math.Abs(x[at])
				at++
			}
			outs[i] += weight * math.Abs(out)
			in = out
		}
	}
	return states, outs
}

func (s *sections) states() []structure.Word { return slices.Clone(s.stateWords) }

func (s *sections) addFeedback(b *builder) structure.Signal {
	sum := structure.SumOf()
	s.outputs = nil
	last := structure.None
	for i, one := range s.cascade {
		last += structure.Signal(len(one.den))
		s.outputs = append(s.outputs, b.times(fmt.Sprint("rounded_", i), last, math.Ldexp(1, -s.extras[last])))
		sum.Terms = append(sum.Terms, s.outputs[i]...)
	}
	return b.Add("feedback", b.loop.quantizerBits, sum)
}

func (s *sections) addUpdate(b *builder, miss, overload structure.Signal) {
	b.Restart = overload
	in := b.Add("error", b.loop.errorBits, &structure.Field{Of: miss})
	state := structure.Signal(0)
	for i, one := range s.cascade {
		b.Section(fmt.Sprintf("Section %d.", i), func() {
			terms := append([]structure.Term{structure.Plus(in)}, s.outputs[i]...)
			out := b.Add(fmt.Sprint("out_", i), s.outBits[i], &structure.Sum{Terms: terms, Wraps: true})
			for k := range one.den {
				extra := s.extras[state]
				name := func(what string) string { return fmt.Sprint(what, "_", state) }
				terms := slices.Concat(b.times("", state, one.center),
					b.times(name("zero"), in, math.Ldexp(one.num[k], extra)),
					b.times(name("pole"), out, math.Ldexp(-one.den[k], extra)))
				if k > 0 {
					terms = append(terms, b.times(name("link"), state-1, math.Ldexp(1, extra-s.extras[state-1]))...)
				}
				b.Next[state] = b.Add(name("next"), s.stateWords[state].Bits, &structure.Sum{Terms: terms, Wraps: true})
				state++
			}
			in = out
		})
	}
}

func (s *sections) equations() []string {
	var lines, outputs []string
	in := "error"
	state := 0
	for i, one := range s.cascade {
		out := fmt.Sprint("out_", i)
		outputs = append(outputs, fmt.Sprint("state_", state+len(one.den)-1))
		lines = append(lines, fmt.Sprintf("%s = %s + %s", out, in, outputs[i]))
		for k := range one.den {
			sum := addend(one.center, fmt.Sprint("state_", state)) + addend(float64(k), fmt.Sprint("state_", state-1)) +
				addend(one.num[k], in) + addend(-one.den[k], out)
			lines = append(lines, fmt.Sprintf("state_%d' =%s", state, strings.TrimPrefix(sum, " +")))
			state++
		}
		in = out
	}
	return slices.Insert(lines, 0, "feedback = "+strings.Join(outputs, " + "))
}

// addend writes a term with its sign before it, or nothing for a factor of 0.
func addend(factor float64, name string) string {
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

func (s *sections) words() (words []word) {
	for k, state := range s.stateWords {
		why := "the largest error, times its worst-case gain"
		if s.extras[k] > 0 {
			why += fmt.Sprintf("; the fraction has %d more", s.extras[k])
		}
		words = append(words, word{name: state.Name, bits: state.Bits, why: why})
	}
	return words
}
