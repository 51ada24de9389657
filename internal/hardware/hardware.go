// Package hardware turns a floating-point design into a modulator in integer arithmetic. It chooses one of two
// structures, has package feedback or package compact build it, and adds notes and warnings for the user.
package hardware

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// The names of the structures, as the user writes them.
const (
	// Feedback is the error-feedback loop. It has multipliers, and keeps the design's NTF.
	Feedback = "feedback"
	// Compact is the cascade of integrators with feedback (CIFB). It has no multipliers, and approximates the NTF.
	Compact = "compact"
)

// Structures returns the names of all the structures.
func Structures() []string { return []string{Feedback, Compact} }

// Source is the design that a modulator is made from.
type Source struct {
	verify.FloatModel
	// Reduction lets the compact structure replace the NTF by one of a lower order.
	Reduction compact.Reduction
}

// Options are the user's choices.
type Options struct {
	// Structure is the name of a structure, or empty for the design's default. Only the default may fall back from
	// Compact to Feedback.
	Structure string
	// PrefersCompact makes Compact the default for every design that it can take, and not only for zeros and poles.
	PrefersCompact bool
	Bits           verify.Bits
	Input          InputOptions
	// Seed, unless it is nil, chooses the dither's samples.
	Seed *uint32
}

// Modulator is a finished integer loop with its measurements.
type Modulator struct {
	*verify.Modulator
	// Reference holds the floating-point runs that the loop is compared with. They go through the real output stage, if
	// the design has one, and so do the Run and the HeldTone.
	Reference *verify.Reference
	// Kind is the name of the structure that was built.
	Kind string
	Cost structure.Cost
	// Limit says how loud an input the loop can take, and Input is the gain and the limiter that are in front of it.
	// The MaxAmplitude is that of the loop without them, and so are the RecoverySamples unless it IsProved.
	Limit verify.Limit
	Input structure.InputStage
	// IsProved is true if no input at all can overload the loop, by the one-norm criterion on its integer coefficients
	// and with every rounding counted. The loop then has no logic for an overload. Only a PWM loop can be proved.
	IsProved bool
	// HasNoLimiter is true if the user asked for none.
	HasNoLimiter bool
	// Run is the result of the Reference's Test, on the whole modulator.
	Run simulation.Run
	// HeldTone is the tone on which the modulator loses most when its samples are held as PCM. It may be nil.
	HeldTone *verify.HeldTone
	// IdleTones is empty for a loop that is not stable.
	IdleTones verify.IdleTones
	// MaxConstant is the largest constant, as a share of the output's full scale, whose mean the output gives exactly.
	// It is 0 unless ExactMean is set.
	MaxConstant float64
	// Advice, unless it is empty, says that the other structure would be much smaller.
	Advice string
	// Notes are information for the user. Unlike the Warnings, they report no fault.
	Notes []string
}

// Check returns an error if the options do not suit a design with that number of levels. Otherwise it returns the
// options with the structure's name spelled as in [Structures].
func (o Options) Check(levels int) (Options, error) {
	if o.Structure != "" {
		var err error
		o.Structure, err = text.Choose(o.Structure, Structures())
		if err != nil {
			return o, invalid.Under("structure", err)
		}
	}
	if reason := o.whyNotCompact(levels); o.Structure == Compact && reason != "" {
		return o, invalid.Key("structure", "%s; use --structure %s", reason, Feedback)
	}
	if err := o.Bits.Check(levels); err != nil {
		return o, err
	}
	return o, o.Input.check(o.Bits)
}

// whyNotCompact returns the reason that the compact structure cannot be used, or "" if it can.
func (o Options) whyNotCompact(levels int) string {
	switch {
	case levels > compact.MaxLevels:
		return fmt.Sprintf("%s takes 2 to %d levels, and the design has %d", Compact, compact.MaxLevels, levels)
	case o.Bits.Output > 0:
		return Compact + " filters the signal, so it cannot pass codes unchanged as --output-bits must"
	}
	return ""
}

// maxDefaultCompactLevels is the most levels at which Compact is the default for any pulse. With more, Feedback takes a
// clearly louder input.
const maxDefaultCompactLevels = 9

// defaultStructure returns the structure that a design gets if the user names none. That is Compact for an NTF of zeros
// and poles whose order it can build as it is, if the levels are few or the PWM is near-center, which is made for an
// FPGA. It is Feedback for any other.
func (o Options) defaultStructure(ntf model.NTF, levels int, shape pulse.Shape) string {
	buildsAsItIs := ntf.Taps == nil && ntf.Order() <= compact.MaxOrder
	suitsLevels := levels <= maxDefaultCompactLevels || shape == pulse.NearCenter
	if (buildsAsItIs && suitsLevels || o.PrefersCompact) && o.whyNotCompact(levels) == "" {
		return Compact
	}
	return Feedback
}

// Structures returns the structures that a design can have with these word lengths, its default first.
func (o Options) Structures(ntf model.NTF, levels int, shape pulse.Shape) []string {
	switch {
	case o.whyNotCompact(levels) != "":
		return []string{Feedback}
	case o.defaultStructure(ntf, levels, shape) == Compact:
		return []string{Compact, Feedback}
	}
	return Structures()
}

// The rough shares of the time at which the first stages of [Build] end.
const (
	referenceProgress = 0.05
	loopProgress      = 0.7
)

// Build makes and measures the modulator. It reports its progress through the context.
func Build(ctx context.Context, source Source, o Options) (*Modulator, error) {
	o, err := o.Check(source.Levels)
	err = cmp.Or(checkOutputBits(o.Bits, source.Stage), err, o.Input.checkRate(source.SampleRateHz(), source.Stage))
	if err != nil {
		return nil, err
	}
	source.InputRateHz = o.Input.RateHz
	report := progress.From(ctx)
	m := &Modulator{Kind: cmp.Or(o.Structure, o.defaultStructure(source.NTF, source.Levels, source.Pulse.Shape))}
	if m.Reference, err = verify.NewReference(ctx, source.FloatModel, o.Bits); err != nil {
		return nil, err
	}
	if err := m.fitLoop(progress.With(ctx, report.Between(referenceProgress, loopProgress)), source, o); err != nil {
		return nil, err
	}
	if err := m.chooseInput(ctx, o.Input); err != nil {
		return nil, err
	}
	if m.ExactMean {
		m.MaxConstant = min(m.Reference.MaxConstantOf(m.Loop), m.Input.Reach())
	}
	if err := m.addInput(); err != nil {
		return nil, err
	}
	m.Description = append(timerDescription(source.Stage), m.Description...)
	if o.Seed != nil {
		m.seedDither(*o.Seed)
	}
	m.Cost = m.Structure.Cost()
	return m, m.measureWhole(ctx)
}

// measureWhole simulates the modulator as the user gets it, with its input stage and its seed, and through the real
// output stage.
func (m *Modulator) measureWhole(ctx context.Context) (err error) {
	if m.Reference, err = m.Reference.Behind(ctx, m.Input); err != nil {
		return err
	}
	r := m.Reference
	if m.Run, err = r.RunLoop(ctx, m.Loop, r.Test); err != nil {
		return err
	}
	if m.HeldTone, err = r.WorstHeldTone(ctx, m.Loop); err != nil || !m.Run.Stable {
		return err
	}
	m.IdleTones, err = r.IdleTonesOf(progress.Muted(ctx), m.Loop)
	return err
}

// fitLoop has the builder of the modulator's Kind make the loop. Where the default structure finds no loop, it falls
// back to Feedback.
func (m *Modulator) fitLoop(ctx context.Context, source Source, o Options) (err error) {
	compactMayWork := o.whyNotCompact(source.Levels) == "" && m.Reference.Amplitude() > 0
	if m.Kind == Compact {
		m.Modulator, err = compact.Fit(ctx, m.Reference, source.Reduction)
		foundNoLoop := errors.Is(err, compact.ErrUnstable) || errors.Is(err, compact.ErrNoChain)
		switch {
		case errors.Is(err, compact.ErrUnstable) && o.Structure == Compact:
			return invalid.Key("structure", "%v; lower its γ or its order, until ntflab simulate finds it stable",
				err)
		case foundNoLoop && o.Structure == Compact:
			return invalid.Key("structure", "%v; use --structure %s", err, Feedback)
		case foundNoLoop:
			m.Kind = Feedback
			m.Notes = append(m.Notes, fmt.Sprintf("the structure is %s, since for %s %v", Feedback, Compact, err))
			compactMayWork = false
		}
	}
	if m.Kind == Feedback {
		m.Modulator, err = feedback.Fit(ctx, m.Reference)
	}
	if err != nil {
		return err
	}
	if m.Kind == Feedback && compactMayWork {
		m.suggestCompact()
	}
	if m.Kind == Compact {
		m.warnOfWhatCompactIgnores()
	}
	m.noteSlowPole()
	return nil
}

// warnOfWhatCompactIgnores warns if the design has a proof against overload, or the options a coefficient length.
// Neither carries over to the compact structure.
func (m *Modulator) warnOfWhatCompactIgnores() {
	if m.Reference.PromisedPeak != nil {
		m.Warnings = append(m.Warnings,
			fmt.Sprintf("%s keeps no proof against overload; --structure %s does", Compact, Feedback))
	}
	if m.Reference.Bits.Coef != 0 {
		m.Warnings = append(m.Warnings, fmt.Sprintf(
			"--coef-bits has no effect on %s, which has no multipliers; it applies to --structure %s", Compact,
			Feedback))
	}
}

// noteSlowPole adds a note if the design has a pole very near the unit circle.
func (m *Modulator) noteSlowPole() {
	// slowPoleDistance is the distance from the circle at which a pole has a time constant of 10,000 samples, five
	// times [verify.MaxRecoverySamples].
	const slowPoleDistance = 1e-4
	if distance := 1 - poly.Radius(m.Reference.NTF.Poles); distance < slowPoleDistance {
		m.Notes = append(m.Notes, fmt.Sprintf("the design has a pole %.1g from the unit circle; "+
			"one that cannot be dropped or moved takes long words, and settles slowly", distance))
	}
}

// suggestCompact adds advice to a feedback loop if the compact structure would probably be much smaller. It estimates
// the compact loop's size from the order, since searching for that loop would take far longer than the export itself.
func (m *Modulator) suggestCompact() {
	const (
		// compactBitsPerState is a generous estimate of the adder bits and register bits in one state of a compact
		// loop.
		compactBitsPerState = 70
		// maxReducedOrder is the order to which an FIR is assumed to reduce.
		maxReducedOrder = 6
		// minSizeRatio is how many times larger than the estimate the feedback loop must be to deserve the advice.
		minSizeRatio = 2
	)
	order := m.Reference.NTF.Order()
	if m.Reference.NTF.Taps != nil {
		order = min(order, maxReducedOrder)
	}
	if m.Structure.Cost().AdderBits+m.RegisterBits() < minSizeRatio*compactBitsPerState*order {
		return
	}
	m.Advice = "--structure " + Compact + " has no multipliers, and is as a rule several times smaller and faster"
	if m.Reference.PromisedPeak != nil {
		m.Advice += ", but keeps no proof against overload"
	}
}

// seedDither gives the dither's generator the user's seed, or warns that there is no dither.
func (m *Modulator) seedDither(seed uint32) {
	if dither.Generator(m.Structure) == nil {
		m.Warnings = append(m.Warnings, "--seed has no effect, since the design has no dither; add some with --dither")
		return
	}
	dither.Seed(m.Structure, seed)
	m.Notes = append(m.Notes, fmt.Sprint("the dither's seed is ", seed))
}

// Delay returns the signal's group delay at the design's first tone, in samples.
func (m *Modulator) Delay() float64 {
	return m.Loop.Delay(2 * math.Pi * m.Reference.Test.TonesHz[0] / m.Reference.SampleRateHz())
}
