package hardware_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// highPass turns a low-pass design into a high-pass design, whose band and tones then follow from the filter.
func highPass(s *model.Spec) {
	s.Filter[0].HighPass = true
	s.Filter[0].Order = 3
	s.Filter[0].CutoffHz = 1e6
	s.BandsHz = nil
	s.TonesHz = nil
}

func TestBothStructuresKeepTheirDesign(t *testing.T) {
	t.Parallel()
	// maxAdderBitsPerState bounds the size of a one-bit compact loop with a 20-bit input.
	const maxAdderBitsPerState = 80
	setGamma := func(gamma float64) func(*model.Spec) { return func(s *model.Spec) { s.Gamma = gamma } }
	variants := map[string]variant{
		"six levels":     {preset: "class-d", method: "iir", order: 3, levels: 6, dither: 1},
		"nine levels":    {preset: "class-d", method: "maxflat", order: 4, levels: 9, long: true},
		"high-pass":      {preset: "lp", method: "iir", order: 4, change: highPass, long: true},
		"order 12":       {preset: "bp", method: "warped", order: 12, long: true},
		"one-bit dither": {preset: "sinc-adc", method: "iir", order: 3, dither: 0.125, long: true},
		"minmax":         {preset: "class-d", method: "minmax", order: 16, change: setGamma(1.5), long: true},
		"wide band":      {preset: "cd-audio", method: "iir", order: 3, levels: 9, change: setGamma(2), long: true},
	}
	for _, name := range presets.Names() {
		variants[name] = variant{preset: name, long: name != "rc-dac"}
	}
	for name, v := range variants {
		for _, kind := range hardware.Structures() {
			levels := cmp.Or(v.levels, testkit.Must(presets.Load(v.preset)).Levels)
			hasTooManyLevels := kind == hardware.Compact && levels > compact.MaxLevels
			if v.isSkipped() || hasTooManyLevels {
				continue
			}
			t.Run(name+" "+kind, func(t *testing.T) {
				t.Parallel()
				m := build(t, v.solve(t), kind, verify.Bits{Input: 20})
				checkPromises(t, m)
				if kind == hardware.Compact && m.Levels == 2 && m.Cost.AdderBits > maxAdderBitsPerState*m.Order() {
					t.Errorf("order %d takes %d adder bits", m.Order(), m.Cost.AdderBits)
				}
			})
		}
	}
}

// The zero at DC is of no use to a band-pass filter, so rounding would remove it. That would leave a chain whose signal
// gain cannot be flat, and the search must then fall back on its first rounding.
func TestZerosThatDoNotSuitTheBandAreBuiltAllTheSame(t *testing.T) {
	t.Parallel()
	d := variant{preset: "bp", method: "differentiator", order: 1, change: func(s *model.Spec) {
		s.Filter[0].Bands[0].CenterHz = 0.215 * s.SampleRateHz
		s.Filter[0].Bands[0].WidthHz = 0.023 * s.SampleRateHz
		s.BandsHz = nil
		s.TonesHz = nil
		s.Amplitude = 0.4
	}}.solve(t)
	if m := build(t, d, hardware.Compact, verify.Bits{Input: 16}); !m.Run.Stable || m.GainErrorDB > 0.1 {
		t.Errorf("stable: %v; the gain is %.2f dB off", m.Run.Stable, m.GainErrorDB)
	}
}

// An STF zero outside the unit circle would make up for a slow pole's droop as well as a zero inside it does. But it
// would add a long delay, and make the step response start in the wrong direction.
func TestAStepDoesNotStartBackwards(t *testing.T) {
	t.Parallel()
	m := buildRoughly(t, variant{preset: "class-d", method: "iir", order: 3, dcZero: true}.solve(t), "",
		verify.Bits{Input: 16})
	const samples = 40
	loop := m.NewModel()
	var sum float64
	for range samples {
		sum += m.Value(loop.Step(structure.Code(0.4, 16)))
	}
	testkit.Near(t, "the first samples' mean", sum/samples, 0.4, 0.1)
	if m.Delay() > 5 {
		t.Errorf("the delay is %.1f samples", m.Delay())
	}
}

func TestTheDelayIsWhatAToneShows(t *testing.T) {
	t.Parallel()
	m := buildRoughly(t, variant{preset: "rc-dac"}.solve(t), "", verify.Bits{Input: 16})
	const (
		// period is that of the preset's 1 kHz tone, in samples.
		period = 12288
		// periods is how many are measured, after one more in which the loop settles.
		periods = 8
	)
	loop := m.NewModel()
	var inPhase, quadrature float64
	for n := range (periods + 1) * period {
		sin, cos := math.Sincos(2 * math.Pi * float64(n) / period)
		if v := m.Value(loop.Step(structure.Code(sin/2, 16))); n >= period {
			inPhase += v * sin
			quadrature -= v * cos
		}
	}
	testkit.Near(t, "the delay", m.Delay(), math.Atan2(quadrature, inPhase)*period/(2*math.Pi), 0.3)
	if m.Delay() < 3 {
		t.Errorf("three delaying integrators delay the signal by only %g samples", m.Delay())
	}
}

// These designs have taps, a high order or many levels, so each must get the feedback structure by default.
func TestEveryStableDesignExports(t *testing.T) {
	t.Parallel()
	for name, v := range map[string]variant{
		"too deep for one word": {preset: "dsd64", method: "warped", order: 12, long: true},
		"order 16": {
			preset: "bp", method: "iir", order: 16, change: func(s *model.Spec) { s.Amplitude = 0.5 }, long: true,
		},
		"many levels": {preset: "cd-audio", method: "iir", long: true},
		"poles on zeros": {
			preset: "motor", method: "iir", order: 5, levels: 33,
			change: func(s *model.Spec) { s.ZeroPlacement = "circle" },
		},
	} {
		if v.isSkipped() {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := build(t, v.solve(t), "", verify.Bits{Input: 32})
			if m.Kind != hardware.Feedback {
				t.Errorf("the structure is %s", m.Kind)
			}
			checkPromises(t, m)
		})
	}
}

// A very quiet band adds almost nothing to the noise after the filter. Coefficient lengths that were chosen by that
// noise alone would therefore lose the band's depth.
func TestADeepBandKeepsItsDepthInFeedback(t *testing.T) {
	t.Parallel()
	for _, v := range []variant{
		{preset: "class-d", change: func(s *model.Spec) { s.BandPriorityDB = 50 }},
		{preset: "rc-dac", method: "minmax", order: 24, long: true},
	} {
		if v.isSkipped() {
			continue
		}
		m := build(t, v.solve(t), hardware.Feedback, verify.Bits{Input: 24})
		bandSINADDB, _ := m.Run.BandSINADDB()
		if _, lossDB := verify.LossDB(m.Reference.Ideal, m.Run); bandSINADDB < 100 || lossDB > verify.MaxBandLossDB {
			t.Errorf("%s has %.1f dB in band, and loses %.1f", v.preset, bandSINADDB, lossDB)
		}
	}
}

func TestFeedbackMentionsCompactWhereThatApplies(t *testing.T) {
	t.Parallel()
	for preset, want := range map[string]bool{"class-d": true, "cd-audio": false} {
		m := buildRoughly(t, variant{preset: preset}.solve(t), "", verify.Bits{Input: 16})
		if m.Kind != hardware.Feedback || strings.Contains(m.Advice, "--structure compact") != want {
			t.Errorf("%s is %s, with the advice %q", preset, m.Kind, m.Advice)
		}
	}
}

func TestAnUnstableDesignFallsBackToFeedback(t *testing.T) {
	t.Parallel()
	d := variant{preset: "rc-dac", method: "differentiator", order: 5}.solve(t)
	if m := build(t, d, "", verify.Bits{Input: 16}); m.Kind != hardware.Feedback || m.Run.Stable || m.Notes == nil {
		t.Errorf("got %s, with the notes %q", m.Kind, m.Notes)
	}
	o := hardware.Options{Structure: hardware.Compact, Bits: verify.Bits{Input: 16}}
	if _, err := hardware.Build(t.Context(), d.ForHardware(), o); !invalid.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestABuildReportsItsProgressAndCanBeStopped(t *testing.T) {
	t.Parallel()
	d := variant{preset: "motor"}.solve(t)
	if testkit.Long() {
		d = variant{preset: "sinc-adc"}.solve(t)
	}
	o := hardware.Options{Structure: hardware.Compact, Bits: verify.Bits{Input: 16}}
	var shares []float64
	testkit.Must(hardware.Build(progress.With(t.Context(), func(done float64) { shares = append(shares, done) }),
		roughSource(d), o))
	if len(shares) < 3 || !slices.IsSorted(shares) || shares[len(shares)-1] > 1 {
		t.Fatalf("the progress is %v", shares)
	}
	// The first two reports come before and after the reduction of the order.
	for _, share := range shares[:2] {
		ctx, stop := context.WithCancel(t.Context())
		_, err := hardware.Build(progress.With(ctx, func(done float64) {
			if done >= share {
				stop()
			}
		}), roughSource(d), o)
		stop()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("stopped at %g, it gives %v", share, err)
		}
	}
}

// randomStableDesign draws designs until one works well above its own amplitude.
func randomStableDesign(t *testing.T, dice *testkit.Dice) *study.Design {
	const (
		// minOrder avoids the idle tones of lower orders, which scatter the SINAD by decibels.
		minOrder = 3
		// amplitudeMargin keeps the design's amplitude clear of the edge of stability.
		amplitudeMargin = 1.3
		// minSINADDB leaves out designs that hardly pass their signal.
		minSINADDB = 30
	)
	for {
		s := dice.Modulator([]string{"iir", "maxflat", "fir", "warped"})
		s.Order = max(s.Order, minOrder)
		d, _ := testkit.Must(study.Prepare(s)).Solve(t.Context())
		if d == nil {
			continue
		}
		run := testkit.Must(d.Run(t.Context(), d.Test(study.DefaultSamples, amplitudeMargin*s.Amplitude)))
		if sinadDB, ok := run.SINADDB(); ok && sinadDB > minSINADDB {
			return d
		}
	}
}

func TestRandomLoopsKeepWithinTheirWordsAndRecover(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(1, 150) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d := randomStableDesign(t, testkit.NewDice(1000+seed))
			m := build(t, d, hardware.Structures()[seed%2], verify.Bits{Input: 16})
			overload(t, m)
			lossDB, bandLossDB := verify.LossDB(m.Reference.Ideal, m.Run)
			if !m.Run.Stable || lossDB > verify.MaxLossDB || bandLossDB > verify.MaxBandLossDB ||
				m.RecoverySamples > verify.MaxRecoverySamples {
				t.Errorf("%s loses %.2f dB, and %.2f in band; it recovers in %d samples",
					d.Label(), lossDB, bandLossDB, m.RecoverySamples)
			}
		})
	}
}
