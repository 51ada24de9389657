// Package feedback is the error-feedback modulator in integers: its structure, and the choice of its word lengths.
//
// Signals count quantizer steps, so the levels are whole numbers, whatever their count L is, and the quantizer is a
// shift. With B input bits and F fraction bits in a signal:
//
//	w = (x + 2^(B−1))·(L − 1)·2^(F−B), or for PCM codes x·L·2^(F−B)
//	y = w + (NTF − 1)·e
//	v = round((y + dither) / 2^F), clipped to the levels
//	e = v·2^F − y
//
// Halves round up. An error past its limit is an overload, and empties the states: with saturation at the limit
// alone, a loop of few levels can go on oscillating from limit to limit after the overload has passed.
package feedback

import (
	"math"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/model"
)

const (
	// ditherBits is the length of each uniform number, and of the factor on their difference.
	ditherBits = 8
	// quietSamples of input that the PCM output can hold let it through untouched.
	quietSamples = 1 << 10
)

// filter is NTF − 1 with its coefficients rounded, as [taps] or as [sections].
type filter interface {
	ntf() model.NTF
	// hasExactMean reports whether it holds a zero at DC that no rounding spoils.
	hasExactMean() bool
	// fraction returns how many bits the signals need under a quantizer step.
	fraction(r *verify.Reference) int
	// size derives its words, for errors up to a limit. It returns the largest feedback.
	size(r *verify.Reference, fraction int, errorLimit float64) (feedback float64)
	// coefficients returns the length of one, and the most fraction bits that one has.
	coefficients() (bits, fraction int)
	states() []structure.Word
	// addFeedback adds the steps from the states to the feedback. addUpdate adds those from the quantizer's
	// error, which may be an overload, to the next states.
	addFeedback(b *builder) structure.Signal
	addUpdate(b *builder, miss, overload structure.Signal)
	equations() []string
	words() []word
}

// loop is a modulator's coefficients and word lengths. Each length includes the sign.
type loop struct {
	*verify.Reference
	filter filter
	// fraction is that of every signal outside the filter.
	fraction int
	// quantizerBits holds y, and e before it is cut to errorBits.
	errorBits, quantizerBits int
	// largestError is, in quantizer steps, the largest seen up to the design's maximum amplitude.
	largestError float64
	// extraBits is how many coefficient bits the simulation asked for, over the linear model.
	extraBits int
	// excess is at most 1 if it is stable, with its SINAD within the slack of the ideal loop's.
	excess float64
}

// builder is a loop's structure in the making.
type builder struct {
	*structure.Structure
	loop *loop
	// longestSum is in bits, before rounding.
	longestSum int
}

// isQuietable reports whether an input that the output can hold must pass unchanged, though others cannot.
func (l *loop) isQuietable() bool {
	return l.Bits.Output > 0 && l.Bits.Output < l.Bits.Input && l.Dither == 0
}

func (l *loop) build() (built verify.Loop, longestSum int) {
	b := &builder{Structure: structure.New(l.Levels, l.Bits.Input, l.filter.states()), loop: l}
	var scaled, feedback, target, miss, overload structure.Signal
	b.Section("The input, in quantizer steps.", func() { scaled = b.addInput() })
	b.Section("The loop filter's output.", func() {
		feedback = l.filter.addFeedback(b)
		target = b.Add("target", l.quantizerBits, structure.SumOf(structure.Plus(scaled), structure.Plus(feedback)))
	})
	dithered := structure.SumOf(structure.Plus(target))
	if l.Dither > 0 {
		noise := dither.Add(b.Structure, ditherBits)
		// The factor is rounded down, so that the dither stays within its peak.
		mantissa, exponent := math.Frexp(l.Dither)
		factor := math.Ldexp(math.Floor(math.Ldexp(mantissa, ditherBits)), exponent+l.fraction-2*ditherBits)
		dithered.Terms = append(dithered.Terms, b.times("dither", noise, factor)...)
	}
	b.Section("The quantizer.", func() { b.addQuantizer(dithered) })
	b.Section("The error. One past its limit is an overload, which empties the states.", func() {
		level := structure.Scaled(b.Output, 1, l.fraction)
		miss = b.Add("miss", l.quantizerBits, structure.SumOf(level, structure.Minus(target)))
		overload = b.AddUnsigned("overload", 1, &structure.Exceeds{Of: miss, Limit: 1<<(l.errorBits-1) - 1})
	})
	l.filter.addUpdate(b, miss, overload)
	if l.isQuietable() {
		b.Section("An input that has long needed no rounding empties them too, and so passes untouched.", b.addQuiet)
	}
	built = verify.Loop{Structure: b.Structure, Target: target}
	built.TargetZero = built.Value(0)
	built.TargetUnit = math.Ldexp(built.Value(1)-built.Value(0), -l.fraction)
	return built, max(b.longestSum, l.quantizerBits)
}

func (b *builder) addInput() structure.Signal {
	l := b.loop
	if l.Bits.Output > 0 {
		toSteps := structure.Scaled(b.Input, 1, l.fraction+l.Bits.Output-l.Bits.Input)
		return b.Add("scaled", l.fraction+l.Bits.Output, structure.SumOf(toSteps))
	}
	fromBottom := structure.SumOf(structure.Plus(b.Input))
	fromBottom.Constant = 1 << (l.Bits.Input - 1)
	offset := b.Add("offset", l.Bits.Input+1, fromBottom)
	toSteps := structure.Term{Gain: int64(l.Levels-1) << (l.fraction - l.Bits.Input), Of: offset}
	return b.Add("scaled", l.fraction+structure.IndexBits(l.Levels)+1, structure.SumOf(toSteps))
}

func (b *builder) addQuantizer(dithered *structure.Sum) {
	l := b.loop
	dithered.RoundBits = l.fraction
	nearest := b.Add("nearest", l.quantizerBits-l.fraction, dithered)
	level := structure.Word{Name: "level", Bits: structure.IndexBits(l.Levels), Unsigned: l.Bits.Output == 0}
	lowest, _ := level.Range()
	b.Output = b.AddWord(level, &structure.Clamp{Of: nearest, Low: lowest, High: lowest + int64(l.Levels-1)})
}

// addQuiet keeps a high-order loop from going on with a noise of its own when the music has stopped.
func (b *builder) addQuiet() {
	cut := b.loop.Bits.Input - b.loop.Bits.Output
	bits := structure.SignedBits(quietSamples + 1)
	low := b.AddUnsigned("cut_bits", cut, &structure.Field{Of: b.Input})
	remainder := b.Add("remainder", cut+1, structure.SumOf(structure.Plus(low)))
	inexact := b.AddUnsigned("inexact", 1, &structure.Exceeds{Of: remainder})
	count := b.AddRegister(structure.Word{Name: "exact_count", Bits: bits})
	counted := b.Add("counted", bits, &structure.Sum{Terms: []structure.Term{structure.Plus(count)}, Constant: 1})
	capped := b.Add("capped", bits, &structure.Clamp{Of: counted, High: quietSamples})
	none := b.Add("no_count", bits, structure.SumOf())
	next := b.Add("next_count", bits, &structure.Select{If: inexact, Then: none, Else: capped})
	b.Connect(structure.Register{Signal: count, Next: next})
	quiet := b.AddUnsigned("quiet", 1, &structure.Exceeds{Of: next, Limit: quietSamples - 1})
	if b.Restart != structure.None {
		quiet = b.AddUnsigned("restart", 1, &structure.Either{First: b.Restart, Second: quiet})
	}
	b.Restart = quiet
}
