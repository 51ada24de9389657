package hardware

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/stage"
)

// This file puts the gain, the limiter and the correction of PWM in front of a loop.

const (
	// minLevel is the lowest gain and the lowest limit, −40 dB. A lower one is far more likely a slip than meant.
	minLevel = 0.01
	// maxGain is +36 dB, which leaves 10 bits of a 16-bit input in use.
	maxGain = 64
	// gainTolerance is the share, under 0.01 dB, by which a gain is rounded down so that it takes few adders.
	gainTolerance = 0.001
	// maxFastOrder is the highest order of a compact loop that is promised to run at 100 MHz on an iCE40.
	maxFastOrder = 5
	// maxUnregisteredPathNS is the longest path of such a loop that leaves time for a limiter, which adds about 2.5 ns.
	maxUnregisteredPathNS = 7
)

// InputOptions are the user's choices for the input. Their zero values are the defaults.
type InputOptions struct {
	// Limit is the level at which the input is clipped, after the gain, as a share of the output's full scale. If it is
	// 0 the level is found by simulation.
	Limit float64
	// NoLimiter leaves the limiter out, whatever the loop can take.
	NoLimiter bool
	// Gain multiplies the input. If it is 0 the gain is 1, unless RateHz is given, which implies FitGain.
	Gain float64
	// FitGain makes the gain equal to the limit, so that nothing clips.
	FitGain bool
	// RateHz is the rate at which the input's samples come, or 0 if it is not known.
	RateHz float64
}

// check returns an error if an option is out of range, or does not suit the word lengths.
func (o InputOptions) check(bits verify.Bits) error {
	minLimit := max(math.Ldexp(1, 1-bits.Input), minLevel)
	switch {
	case o.Limit != 0 && !(o.Limit >= minLimit && o.Limit <= 1):
		return invalid.Key("limit", "%g is out of range; use a share of full scale from %g to 1, auto or off",
			o.Limit, minLimit)
	case o.Gain != 0 && !(o.Gain >= minLevel && o.Gain <= maxGain):
		return invalid.Key("gain", "%g is out of range; use a factor from %g to %d, or fit",
			o.Gain, minLevel, maxGain)
	case bits.Output > 0 && o.Limit != 0 && o.Limit != 1:
		return invalid.Key("limit", "--output-bits passes codes unchanged, and so has no limiter; leave out either")
	case bits.Output > 0 && (o.FitGain || o.Gain != 0 && o.Gain != 1):
		return invalid.Key("gain", "--output-bits passes codes unchanged, and so has a gain of 1; leave out either")
	}
	return nil
}

// checkRate returns an error unless each of the input's samples lasts a whole number of a clock's periods. Samples of
// unequal lengths would fold the hold's images into the signal band.
func (o InputOptions) checkRate(clockHz float64, output stage.Config) error {
	if o.RateHz == 0 {
		return nil
	}
	clocks := clocksPerSample(o.RateHz, clockHz)
	if !(o.RateHz > 0) || o.RateHz > (1+limits.MaxInputRateError)*clockHz || clocks > math.MaxInt32 {
		return invalid.Key("input-rate", "%s is out of range; use the clock of %s divided by a whole number",
			si.Hz(o.RateHz), si.Hz(clockHz))
	}
	if divides(o.RateHz, clockHz) {
		return nil
	}
	nearestHz := clocks * o.RateHz
	clock := "clock"
	advice := fmt.Sprintf("the nearest clock that works is %s (--fs %s)", si.Hz(nearestHz), si.Exact(nearestHz))
	if output.Pulse.Shape.IsPWM() {
		clock = "frame rate"
		tickHz := nearestHz * float64(output.Pulse.TicksPerFrame())
		advice = fmt.Sprintf("%s; this N needs a clock of %s (--fs %s)",
			timerAdvice(output, o.RateHz), si.Hz(tickHz), si.Exact(nearestHz))
	}
	return invalid.Key("input-rate", "%s does not divide the %s of %s, so images would fold into the band; "+
		"a rate of %s does; %s", si.Hz(o.RateHz), clock, si.Hz(clockHz), si.Hz(o.nearestRateHz(clockHz)), advice)
}

// nearestRateHz returns a rate near the input's that divides a clock. That is a usual rate of audio if one does.
func (o InputOptions) nearestRateHz(clockHz float64) float64 {
	// maxRatio reaches from 48 kHz to 44.1 kHz, and back.
	const maxRatio = 1.1
	for _, usualHz := range []float64{48000, 44100} {
		if max(usualHz/o.RateHz, o.RateHz/usualHz) <= maxRatio && divides(usualHz, clockHz) {
			return usualHz
		}
	}
	return clockHz / clocksPerSample(o.RateHz, clockHz)
}

// clocksPerSample returns the whole number of a clock's periods that is nearest to the length of an input's sample.
func clocksPerSample(rateHz, clockHz float64) float64 { return max(math.Round(clockHz/rateHz), 1) }

// divides reports whether a clock is a whole multiple of a rate, to within [limits.MaxInputRateError].
func divides(rateHz, clockHz float64) bool {
	return math.Abs(clocksPerSample(rateHz, clockHz)*rateHz/clockHz-1) <= limits.MaxInputRateError
}

// roundGain returns a gain rounded down to the fewest bits that are within gainTolerance of it.
func roundGain(gain float64) float64 {
	for fractionBits := 0; ; fractionBits++ {
		rounded := math.Ldexp(math.Floor(math.Ldexp(gain, fractionBits)), -fractionBits)
		if rounded >= (1-gainTolerance)*gain {
			return rounded
		}
	}
}

// chooseInput finds the loop's limit, and sets the input stage that the options ask for.
func (m *Modulator) chooseInput(ctx context.Context, o InputOptions) (err error) {
	r := m.Reference
	m.Input = structure.InputStage{Bits: r.Bits.Input, Gain: roundGain(cmp.Or(o.Gain, 1)), Limit: 1}
	if m.IsPCM() {
		m.Limit = verify.Limit{Level: 1, Clean: 1, Safe: 1}
		return nil
	}
	if isBuiltIn, err := m.buildInGain(ctx, o); isBuiltIn || err != nil {
		return err
	}
	if o.Limit != 0 {
		m.Limit, err = r.CheckLimit(ctx, m.loopForLimitSearch(), m.provedLevel(), o.Limit)
	} else {
		m.Limit, err = r.FindLimit(ctx, m.loopForLimitSearch(), m.provedLevel())
	}
	if o.fitsGain() {
		m.Input.Gain = m.Limit.Level
		if o.Limit != 0 {
			m.Input.Gain = roundGain(m.Limit.Level)
		}
	}
	if o.Gain == 0 && o.Limit == 0 {
		m.noteDistortionAtGain()
	}
	m.HasNoLimiter = o.NoLimiter
	if !o.NoLimiter {
		m.Input.Limit = m.Limit.Level
	}
	return err
}

// noteDistortionAtGain adds a note if PWM's gain was fitted well above the level that the design was judged at.
func (m *Modulator) noteDistortionAtGain() {
	// maxGainRatio is 0.4 dB. The distortion that a correction leaves grows by about three times as much.
	const maxGainRatio = 1.05
	r := m.Reference
	peak := r.TestPeak()
	if r.Pulse.Shape.IsPWM() && m.Input.Gain == m.Limit.Level && peak >= minLevel && m.Input.Gain > maxGainRatio*peak {
		m.Notes = append(m.Notes, fmt.Sprintf("the gain is above the design's own peak, and PWM distorts more at a "+
			"higher level; --gain %.3g trades noise for less distortion of loud, high tones", peak))
	}
}

// addInput puts the input stage, and any correction of the input, in front of the loop.
func (m *Modulator) addInput() error {
	if m.Input.IsBuiltIn {
		return nil
	}
	bits := m.Input.LoopBits()
	peak := m.loopPeak(m.Input.Reach())
	var correction structure.InputCorrection
	if m.correctsInput() {
		correction = newCorrection(m.Reference, bits)
		correction.Saturates = peak >= 1
		bits = correction.LoopBits
	}
	if err := m.rebuildLoop(bits, peak); err != nil {
		return err
	}
	if m.correctsInput() {
		m.Structure = m.Corrected(correction)
		m.Description = append(correctionDescription(correction), m.Description...)
		m.delaySignal()
	}
	m.Input.IsRegistered = m.inputNeedsRegister()
	if m.Input.IsRegistered {
		m.delaySignal()
	}
	m.Structure = m.Behind(m.Input)
	m.Description = append(inputDescription(m.Input), m.Description...)
	return nil
}

// rebuildLoop builds the loop again for an input of that length and that peak, if either calls for another loop.
func (m *Modulator) rebuildLoop(bits int, peak float64) (err error) {
	switch {
	case peak <= m.ProvedPeak:
		m.IsProved = true
		m.RecoverySamples = 0
		// A gain may lie between two levels of the search.
		m.Limit.Safe = max(m.Limit.Safe, m.Input.Reach())
		m.Limit.Clean = max(m.Limit.Clean, m.Limit.Safe)
		m.Built, err = m.WithProvedInput(bits, peak)
	case bits != m.Input.Bits:
		m.Built, err = m.WithInputBits(bits)
	}
	return err
}

// inputNeedsRegister reports whether a register after the input stage is worth its cells and its delay.
func (m *Modulator) inputNeedsRegister() bool {
	// The compact loop delays the signal anyway, and is built to be fast. A gain's adders always spoil that.
	hasAdders := csd.Count(m.Input.Gain) > 1
	// With no register, the limiter took the band-passes of the iCE40 benchmark up to twice the cells, and a fifth of
	// their clock rate. A low-pass of high order has time to spare, and keeps its delay.
	wantsRegister := m.Order() <= maxFastOrder || !m.Reference.PassesDC()
	limiterIsSlow := m.Input.Clips() && wantsRegister && m.Structure.Cost().PathNS > maxUnregisteredPathNS
	// The multipliers of a correction are far slower than the stage, so a register before them would gain little.
	return m.Kind == Compact && (hasAdders || limiterIsSlow) && !m.correctsInput()
}

// delaySignal adds a delay of one sample to the STF.
func (m *Modulator) delaySignal() {
	stf := m.STF
	if stf == nil {
		stf = func(float64) complex128 { return 1 }
	}
	m.STF = func(omega float64) complex128 { return stf(omega) * poly.Unit(-omega) }
}

// inputDescription returns the lines that explain an input stage in the header of a generated file.
func inputDescription(in structure.InputStage) []string {
	product := fmt.Sprintf("multiplied by %d, for a gain of %g at a full scale of +-2^%d",
		in.Multiplier(), in.Gain, in.LoopBits()-1)
	clipped := fmt.Sprintf("clipped at +-%d", in.LimitCode())
	below := "Below, x stands for the result."
	if in.IsRegistered {
		below = "Below, x stands for the result of the sample before."
	}
	switch {
	case in.Gain != 1 && in.Clips():
		return []string{"The input is first " + product + ",", "and then " + clipped + ". " + below}
	case in.Gain != 1:
		return []string{"The input is first " + product + ".", below}
	case in.Clips():
		return []string{"The input is first " + clipped + ". " + below}
	}
	return nil
}
