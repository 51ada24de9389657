package hardware

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

// This file chooses the words of PWM's correction at the input, and finds out whether the loop behind it can overload.

const (
	// minFactorBits leaves a coefficient of the correction 7 significant bits, which take 42 dB off the distortion.
	minFactorBits = 10
	// maxShortFactorBits is the longest factor whose products fit 32 bits. An input of up to that length never gets a
	// longer one, which could lower the noise by little more than a tenth of the input's own.
	maxShortFactorBits = 16
	// maxFactorBits keeps the products within 64 bits. Its rounding lies 140 dB under full scale.
	maxFactorBits = 24
	// maxCorrectionNoiseShare is the share, 0.1 dB, by which rounding in the correction may raise the noise in band.
	maxCorrectionNoiseShare = 0.025
	// correctionGuardBits is how much longer than a factor the corrected input is at least. The terms are at most an
	// eighth of a power, so they then keep most of its bits.
	correctionGuardBits = 2
)

// correctsInput reports whether the modulator corrects the distortion of PWM in front of its loop.
func (m *Modulator) correctsInput() bool { return m.Reference.Format().Correction == pulse.AtInput }

// newCorrection returns the correction for an input of that length. It does not saturate.
func newCorrection(r *verify.Reference, bits int) structure.InputCorrection {
	c := structure.InputCorrection{Terms: r.Format().InputTerms(), Bits: bits, FactorBits: factorBits(r)}
	c.LoopBits = max(bits, c.FactorBits+correctionGuardBits)
	return c
}

// factorBits returns the shortest factors whose rounding adds little to the noise in band.
func factorBits(r *verify.Reference) int {
	terms := r.Format().InputTerms()
	// termPower is the noise in a term, over that of rounding a factor. It comes from the rounding of the input,
	// through the term's slope at full scale, from the rounding of each power, and from that of the term itself.
	termPower := func(ofSquare, ofCube float64) float64 {
		slope := 2*math.Abs(ofSquare) + 3*math.Abs(ofCube)
		return slope*slope + ofSquare*ofSquare + 2*ofCube*ofCube + math.Ldexp(1, -2*correctionGuardBits)
	}
	band := r.BandWeight()
	gain := termPower(terms.B2, terms.B3) * band.NoiseGain(model.NTF{Taps: []float64{1, -2, 1}})
	if terms.A2 != 0 {
		gain += termPower(terms.A2, 0) * band.NoiseGain(model.NTF{Taps: []float64{1, 0, -1}})
	}
	// Holding the samples gathers the noise of every rounding of them into the band.
	hold := float64(r.HoldClocks())
	allowed := maxCorrectionNoiseShare * (r.PredictedBandNoise + hold*r.InputNoise()*band.Mean())
	// Rounding to a step q gives the noise q²/12, and a factor of B bits has the step 2^(1 − B).
	bits := 1 + math.Ceil(math.Log2(hold*gain/12/allowed)/2)
	if r.Bits.Input <= maxShortFactorBits {
		bits = min(bits, maxShortFactorBits)
	}
	return int(min(max(bits, minFactorBits), maxFactorBits))
}

// correctionRoundingError returns how far rounding can move the corrected input, which is 0 if there is no correction.
func (m *Modulator) correctionRoundingError() float64 {
	if !m.correctsInput() {
		return 0
	}
	r := m.Reference
	return newCorrection(r, r.Bits.Input).MaxRoundingError() // A gain lengthens the words, and so only lowers it.
}

// loopPeak returns the largest input that the loop itself can get, if the input stage passes up to a level.
func (m *Modulator) loopPeak(level float64) float64 {
	return m.Reference.Format().InputTerms().MaxCorrected(level) + m.correctionRoundingError()
}

// provedLevel returns the highest level whose loopPeak is proved never to overload the loop, or 0 if there is none.
func (m *Modulator) provedLevel() float64 {
	return m.Reference.Format().InputTerms().MaxInput(max(m.ProvedPeak-m.correctionRoundingError(), 0))
}

// loopForLimitSearch returns the loop with its correction in front, if it has one. A loud step makes the corrected
// input overshoot, so the search must include it. The correction's words are short, which moves no peak by much.
func (m *Modulator) loopForLimitSearch() verify.Loop {
	loop := m.Loop
	if m.correctsInput() {
		c := newCorrection(m.Reference, loop.InputBits())
		c.LoopBits = c.Bits
		c.Saturates = true
		loop.Structure = loop.Corrected(c)
	}
	return loop
}

// correctionDescription returns the lines that explain a correction in the header of a generated file.
func correctionDescription(c structure.InputCorrection) []string {
	polynomial := func(ofSquare, ofCube float64) string {
		var sum string
		for i, coefficient := range []float64{ofSquare, ofCube} {
			if coefficient > 0 {
				sum += fmt.Sprintf(" + v^%d / %.6g", i+2, 1/coefficient)
			} else if coefficient < 0 {
				sum += fmt.Sprintf(" - v^%d / %.6g", i+2, -1/coefficient)
			}
		}
		return strings.TrimPrefix(sum, " +")
	}
	equations := []string{"    v[n] + (b[n+1] - 2 * b[n] + b[n-1])", "    b =" + polynomial(c.Terms.B2, c.Terms.B3)}
	if c.Terms.A2 != 0 {
		equations[0] += " + (a[n+1] - a[n-1])"
		equations = append(equations, "    a ="+polynomial(c.Terms.A2, 0))
	}
	lines := []string{
		"To undo the distortion of PWM, the loop gets this one frame late, where v is x over its full scale:",
		"",
	}
	lines = append(lines, equations...)
	lines = append(lines, "", fmt.Sprintf("The powers of v have %d bits, and the result has its full scale at +-2^%d.",
		c.FactorBits, c.LoopBits-1))
	if c.Saturates {
		lines = append(lines, "It saturates there, which only a loud input can make it do.")
	}
	return append(lines, "From here on, x stands for that result.")
}
