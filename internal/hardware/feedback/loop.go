// Package feedback builds the error-feedback modulator in integers: it rounds the coefficients, chooses the word
// lengths, and writes the loop as a structure.
//
// Signals are fixed-point numbers in units of one quantizer step. So the levels are whole numbers, whatever their count
// L is, and the quantizer is a rounding shift. With an input x of B bits, and F fraction bits in a signal:
//
//	w = (x + 2^(B−1))·(L − 1)·2^(F−B), or for PCM codes x·L·2^(F−B)
//	y = w + (NTF − 1)·e
//	v = round((y + dither) / 2^F), clipped to the levels
//	e = v·2^F − y
//
// In the generated code w is "scaled", y is "target", v is "level", and e is "miss" until it is cut to its word as
// "error". Rounding is to the nearest, with ties toward +∞, except where a [product] truncates.
//
// An error past its limit is an overload, and zeroes the states. Saturating the error would not be enough: a loop of
// few levels can then go on oscillating from limit to limit after the overload has passed. Since the error is bounded,
// every other word can be sized for its worst case by one-norm (ℓ₁) scaling, and never overflows.
// Most loops with PCM codes saturate the error all the same, and carry the excess: see rails.go.
// A PWM loop whose input is too small ever to overload it has none of this logic: see proof.go.
package feedback

import (
	"math"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/model"
)

const (
	// ditherBits is the length of each of the two uniform numbers whose difference is the dither, and the number of
	// significant bits in the factor that scales the dither. The factor is then within 1% of the peak that was asked
	// for.
	ditherBits = 8
	// exactRunSamples is the number of inputs in a row that must need no rounding before the states are zeroed. It is a
	// judgement: too long a run to occur by chance in a signal, and only 23 ms at 44.1 kHz.
	exactRunSamples = 1 << 10
)

// errorFilter is the filter NTF − 1 with rounded coefficients. It is a [tapFilter] or a [cascadeFilter].
type errorFilter interface {
	linearFilter
	// ntf returns the NTF that the rounded coefficients give.
	ntf() model.NTF
	// hasExactMean reports whether the filter has a zero at DC that neither kind of rounding, of the coefficients or of
	// the signals, spoils.
	hasExactMean() bool
	// neededFractionBits returns the number of fraction bits at which rounding the signals adds negligible noise.
	neededFractionBits(r *verify.Reference) int
	// sizeWords sets the filter's word lengths for errors up to ±errorLimit, and returns a bound on the size of the
	// filter's output. Both are in units of a signal's lowest bit. A state gets extra fraction bits only up to a length
	// of maxStateBits. The filter cannot be built before this call.
	sizeWords(r *verify.Reference, fractionBits, maxStateBits int, errorLimit float64) (maxFeedback float64)
	// missingFractionBits returns how many more fraction bits the worst of the filter's roundings would need, after
	// sizeWords, to be negligible beside the noise of the loop and of its input.
	missingFractionBits(r *verify.Reference, fractionBits int) int
	// maxRoundingError returns the most that rounding the signals can move the filter's output, in units of a signal's
	// lowest bit.
	maxRoundingError() float64
	// clone returns a copy whose words can be sized apart from this filter's.
	clone() errorFilter
	// coefficientBits returns the length of a coefficient, and the most fraction bits that any coefficient has.
	coefficientBits() (bits, fraction int)
	// states returns the words of the filter's states.
	states() []structure.Word
	// addFeedback adds the steps that compute the filter's output from its states.
	addFeedback(b *builder) structure.Signal
	// addUpdate adds the steps that compute the next states from the quantizer's error. If the flag overload is set,
	// that error is past its limit. If overload is None, the error is known to be within its limit.
	addUpdate(b *builder, rawError, overload structure.Signal)
	// equations returns the filter's equations for a file's header. The first one gives the filter's output.
	equations() []string
	// wordRows returns the filter's rows of the header's table of word lengths.
	wordRows() []wordRow
}

// sizedLoop is an error-feedback loop with its rounded coefficients and its word lengths, from which a structure can be
// built. Each length includes the sign bit.
type sizedLoop struct {
	*verify.Reference
	filter errorFilter
	// correction is what a PWM loop adds to the filter's states for each code.
	correction loopCorrection
	// isProved is true if the input is known to be too small to overload the loop. The proof holds from minFractionBits
	// up.
	isProved        bool
	minFractionBits int
	// fractionBits is F, the number of fraction bits of every signal outside the filter.
	fractionBits int
	// errorBits is the length of the error e as it enters the filter. Its range is the limit for an overload.
	errorBits int
	// maxError and maxExcess are the limits of e and of its excess, in units of a signal's lowest bit. They are 0
	// unless the loop carries its excess.
	maxError, maxExcess int64
	// isShortened is true if fraction bits were given up to fit 32-bit arithmetic.
	isShortened bool
	// quantizerBits is the length of the quantizer's input y, and of e before it is cut to errorBits.
	quantizerBits int
	// maxErrorSteps is the largest error that was seen in stable floating-point runs, in quantizer steps.
	maxErrorSteps float64
	// extraBits is the number of coefficient bits that simulation called for, beyond what the linear model needs.
	extraBits int
	// lossRatio is the simulated loss of SINAD over the loss that is allowed, so a loop is good enough if it is at
	// most 1. It is +Inf for an unstable loop, and 0 until [sizedLoop.measureLoss] has run.
	lossRatio float64
}

// builder adds the steps of a sizedLoop to a structure.
type builder struct {
	*structure.Structure
	loop *sizedLoop
	// maxSumBits is the length of the longest sum of products so far, before it is rounded.
	maxSumBits int
}

// passesExactInputs reports whether the loop needs the logic of [builder.addExactInputReset]. That is so if it shortens
// PCM words without dither.
func (l *sizedLoop) passesExactInputs() bool {
	return l.Bits.Output > 0 && l.Bits.Output < l.Bits.Input && l.Dither == 0
}

// build returns the loop as a structure, and the length of its longest sum.
func (l *sizedLoop) build() (built verify.Loop, maxSumBits int) {
	b := &builder{Structure: structure.New(l.Levels, l.Bits.Input, l.filter.states()), loop: l}
	var scaled, target, excess, rawError structure.Signal
	overload := structure.None
	b.Section("The input, in quantizer steps.", func() { scaled = b.addInput() })
	b.Section("The loop filter's output.", func() {
		sum := structure.SumOf(structure.Plus(scaled), structure.Plus(l.filter.addFeedback(b)))
		if l.carriesExcess() {
			excess = b.addExcessRegister()
			sum.Terms = append(sum.Terms, structure.Minus(excess))
		}
		target = b.Add("target", l.quantizerBits, sum)
	})
	dithered := structure.SumOf(structure.Plus(target))
	if l.Dither > 0 {
		noise := dither.Add(b.Structure, ditherBits)
		// The noise lies within ±2^ditherBits, so the factor is Dither·2^(F − ditherBits). It is rounded down to
		// ditherBits significant bits, so that the dither stays within its peak.
		mantissa, exponent := math.Frexp(l.Dither)
		factor := math.Ldexp(math.Floor(math.Ldexp(mantissa, ditherBits)), exponent+l.fractionBits-2*ditherBits)
		dithered.Terms = append(dithered.Terms, b.scaledTerms(product{name: "dither", of: noise}, factor)...)
	}
	b.Section("The quantizer.", func() { b.addQuantizer(dithered) })
	miss := structure.SumOf(structure.Scaled(b.Output, 1, l.fractionBits), structure.Minus(target))
	switch {
	case l.isProved:
		b.Section("The error.", func() { rawError = b.Add("error", l.errorBits, miss) })
	case l.carriesExcess():
		b.Section("The error. What passes its limit is taken from the next sample, so that clipping keeps the mean.",
			func() { rawError = b.addCarry(b.Add("miss", l.quantizerBits, miss), excess) })
	default:
		b.Section("The error. One past its limit is an overload, which empties the states.", func() {
			rawError = b.Add("miss", l.quantizerBits, miss)
			overload = b.AddUnsigned("overload", 1, &structure.Exceeds{Of: rawError, Limit: 1<<(l.errorBits-1) - 1})
		})
	}
	l.filter.addUpdate(b, rawError, overload)
	if l.passesExactInputs() {
		b.Section("An input that has long needed no rounding empties the states, and so passes untouched.",
			b.addExactInputReset)
	}
	built = verify.Loop{Structure: b.Structure, Target: target}
	built.TargetZero = built.Value(0)
	built.TargetUnit = math.Ldexp(built.Value(1)-built.Value(0), -l.fractionBits)
	return built, max(b.maxSumBits, l.quantizerBits)
}

// addInput adds the steps that convert the input x to quantizer steps, and returns the result w.
func (b *builder) addInput() structure.Signal {
	l := b.loop
	of := b.Input
	bits := l.fractionBits + l.Bits.Output
	if l.Bits.Output == 0 {
		fromBottom := structure.SumOf(structure.Plus(b.Input))
		fromBottom.Constant = 1 << (l.Bits.Input - 1)
		of = b.Add("offset", l.Bits.Input+1, fromBottom)
		bits = l.fractionBits + structure.IndexBits(l.Levels) + 1
	}
	oddSteps := int64(l.stepsPerFullRange()) >> (l.Bits.Input - l.inputFractionBits())
	droppedBits := l.inputFractionBits() - l.fractionBits
	if droppedBits <= 0 {
		return b.Add("scaled", bits, structure.SumOf(structure.Term{Gain: oddSteps << -droppedBits, Of: of}))
	}
	// One more bit holds the highest input after it is rounded up.
	return b.addProduct(product{
		name:      "scaled",
		bits:      bits + 1,
		shift:     droppedBits,
		gains:     []int64{oddSteps},
		of:        of,
		exactMean: l.hasExactMean(),
	})
}

// addQuantizer adds the steps that round the quantizer's input to a whole number and clip it to the levels that may be
// used. The result is the structure's output.
func (b *builder) addQuantizer(dithered *structure.Sum) {
	l := b.loop
	dithered.RoundBits = l.fractionBits
	nearest := b.Add("nearest", l.quantizerBits-l.fractionBits, dithered)
	level := structure.Word{Name: "level", Bits: structure.IndexBits(l.Levels), Unsigned: l.Bits.Output == 0}
	if l.isProved {
		b.Output = b.AddWord(level, &structure.Field{Of: nearest})
		return
	}
	lowest, _ := level.Range()
	highest := lowest + int64(l.Levels-1)
	margin := int64(l.Pulse.Margin)
	b.Output = b.AddWord(level, &structure.Clamp{Of: nearest, Low: lowest + margin, High: highest - margin})
}

// addExactInputReset adds a counter of consecutive inputs whose dropped bits are all 0. From exactRunSamples on it
// holds the states at 0, so that such inputs pass unchanged. Without it, a loop of high order would go on circulating
// old errors, and so make noise during digital silence.
func (b *builder) addExactInputReset() {
	droppedBits := b.loop.Bits.Input - b.loop.Bits.Output
	bits := structure.SignedBits(exactRunSamples + 1)
	low := b.AddUnsigned("cut_bits", droppedBits, &structure.Field{Of: b.Input})
	remainder := b.Add("remainder", droppedBits+1, structure.SumOf(structure.Plus(low)))
	inexact := b.AddUnsigned("inexact", 1, &structure.Exceeds{Of: remainder})
	count := b.AddRegister(structure.Word{Name: "exact_count", Bits: bits})
	counted := b.Add("counted", bits, &structure.Sum{Terms: []structure.Term{structure.Plus(count)}, Constant: 1})
	capped := b.Add("capped", bits, &structure.Clamp{Of: counted, High: exactRunSamples})
	none := b.Add("no_count", bits, structure.SumOf())
	next := b.Add("next_count", bits, &structure.Select{If: inexact, Then: none, Else: capped})
	b.Connect(structure.Register{Signal: count, Next: next})
	quiet := b.AddUnsigned("quiet", 1, &structure.Exceeds{Of: next, Limit: exactRunSamples - 1})
	if b.Restart != structure.None {
		quiet = b.AddUnsigned("restart", 1, &structure.Either{First: b.Restart, Second: quiet})
	}
	b.Restart = quiet
}
