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
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// variant is a preset, with those of its keys changed that are not 0.
type variant struct {
	preset, method string
	order, levels  int
	dither         float64
	dcZero         bool
	change         func(*model.Spec)
}

func (v variant) solve(t *testing.T) *study.Design {
	s := testkit.Must(presets.Load(v.preset))
	s = testkit.Must(method.Switch(s, cmp.Or(v.method, s.Method)))
	s.Order = cmp.Or(v.order, s.Order)
	s.Levels = cmp.Or(v.levels, s.Levels)
	s.Dither = v.dither
	s.DCZero = v.dcZero
	if v.change != nil {
		v.change(&s)
	}
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
}

func build(t *testing.T, d *study.Design, kind string, bits verify.Bits) *hardware.Modulator {
	return testkit.Must(hardware.Build(t.Context(), d.ForHardware(), hardware.Options{Structure: kind, Bits: bits}))
}

// overload drives a model far past full scale, and checks that no signal outgrows its word.
func overload(t *testing.T, m *hardware.Modulator) *structure.Model {
	loop := m.NewModel()
	dice := testkit.NewDice(1)
	omega := 2 * math.Pi * m.Reference.Test.TonesHz[0] / m.Reference.SampleRateHz()
	for i := range 12000 {
		u := 3 * math.Sin(omega*float64(i))
		if i%4000 > 3000 {
			u = dice.NormFloat64()
		}
		loop.Step(structure.Code(u, m.InputBits()))
		for signal, word := range m.Words {
			low, high := word.Range()
			if value := loop.Value(structure.Signal(signal)); value < low || value > high {
				t.Fatalf("%s is %d, which is wider than %d bits", word.Name, value, word.Bits)
			}
		}
	}
	return loop
}

// checkPromises measures a loop after an overload, and on tones that it was not fitted on.
func checkPromises(t *testing.T, m *hardware.Modulator) {
	r := m.Reference
	const mostRuns = 6 // the noise in a narrow band scatters from one to the next
	var meanBandLoss float64
	for k := 0; k == 0 || k < mostRuns && meanBandLoss > verify.MaxBandLossDB; k++ {
		test := r.Test
		test.TonesHz = slices.Clone(test.TonesHz)
		for i := range test.TonesHz {
			test.TonesHz[i] *= 1 - 1e-4*math.Pi*float64(k+1)
		}
		ideal := testkit.Must(r.RunIdeal(t.Context(), test))
		run := testkit.Must(r.RunFrom(t.Context(), m.Loop, overload(t, m), test))
		loss, bandLoss := verify.LossDB(ideal, run)
		if !run.Stable || run.LostHz > 0 || loss > verify.MaxLossDB {
			t.Errorf("stable: %v; %.2f dB are lost", run.Stable, loss)
		}
		meanBandLoss += (bandLoss - meanBandLoss) / float64(k+1)
		gain, _ := run.GainDB()
		idealGain, _ := ideal.GainDB()
		testkit.Near(t, "the signal's gain in dB", gain, idealGain, 0.15)
	}
	if meanBandLoss > verify.MaxBandLossDB {
		t.Errorf("%.2f dB are lost in band", meanBandLoss)
	}
	if m.Recovery > verify.MaxRecoverySamples || m.MaxAmplitude < min(r.MaxAmplitude, 1)-0.101 {
		t.Errorf("it recovers in %d samples, and holds %g of %g", m.Recovery, m.MaxAmplitude, r.MaxAmplitude)
	}
}

func highPass(s *model.Spec) {
	s.Filter[0].HighPass = true
	s.Filter[0].Order = 3
	s.Filter[0].CutoffHz = 1e6
	s.BandsHz = nil
	s.TonesHz = nil
}

func TestBothStructuresKeepTheirDesign(t *testing.T) {
	t.Parallel()
	variants := map[string]variant{
		"high-pass":      {preset: "lp", method: "iir", order: 4, change: highPass},
		"order 12":       {preset: "bp", method: "warped", order: 12},
		"nine levels":    {preset: "class-d", method: "maxflat", order: 4, levels: 9},
		"six levels":     {preset: "class-d", method: "iir", order: 3, levels: 6, dither: 1},
		"one-bit dither": {preset: "sinc-adc", method: "iir", order: 3, dither: 0.125},
		"minmax": {
			preset: "class-d", method: "minmax", order: 16, change: func(s *model.Spec) { s.Gamma = 1.5 },
		},
		"wide band": {preset: "cd-audio", method: "iir", order: 3, levels: 9, change: func(s *model.Spec) {
			s.Gamma = 2
		}},
	}
	names := append([]string{"rc-dac", "multiband", "sinc-adc"}, presets.Names()...)
	for _, name := range names[:testkit.Count(3, len(names))] {
		variants[name] = variant{preset: name}
	}
	for name, v := range variants {
		for _, kind := range hardware.Structures() {
			if name == "cd-audio" && kind == hardware.Compact {
				continue
			}
			t.Run(name+" "+kind, func(t *testing.T) {
				t.Parallel()
				m := build(t, v.solve(t), kind, verify.Bits{Input: 20})
				checkPromises(t, m)
				const mostForAState = 80
				if kind == hardware.Compact && m.Levels == 2 && m.Cost.AdderBits > mostForAState*m.Order() {
					t.Errorf("order %d takes %d adder bits", m.Order(), m.Cost.AdderBits)
				}
			})
		}
	}
}

func TestCompactHasNoMultiplier(t *testing.T) {
	t.Parallel()
	m := build(t, variant{preset: "class-d", dither: 0.3}.solve(t), hardware.Compact, verify.Bits{Input: 16})
	for _, step := range m.Steps {
		if sum, isSum := step.Operation.(*structure.Sum); isSum {
			for _, term := range sum.Terms {
				if _, isShift := term.LeftShift(); !isShift {
					t.Errorf("%s multiplies by %d", m.Words[step.Result].Name, term.Gain)
				}
			}
		}
	}
	if m.Order() > 4 {
		t.Errorf("24 taps were reduced only to order %d", m.Order())
	}
}

// Rounding would take such zeros away, and leave a chain whose signal gain cannot be flat.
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

// A zero outside the circle would flatten the gain over a slow pole as well as one inside does.
func TestAStepDoesNotStartBackwards(t *testing.T) {
	t.Parallel()
	m := build(t, variant{preset: "class-d", method: "iir", order: 3, dcZero: true}.solve(t), "",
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
	m := build(t, variant{preset: "rc-dac"}.solve(t), "", verify.Bits{Input: 16})
	const period, periods = 12288, 8
	loop := m.NewModel()
	var inPhase, behind float64
	for n := range (periods + 1) * period {
		sin, cos := math.Sincos(2 * math.Pi * float64(n) / period)
		if v := m.Value(loop.Step(structure.Code(sin/2, 16))); n >= period {
			inPhase += v * sin
			behind -= v * cos
		}
	}
	testkit.Near(t, "the delay", m.Delay(), math.Atan2(behind, inPhase)*period/(2*math.Pi), 0.3)
	if m.Delay() < 3 {
		t.Errorf("a chain of three delays by only %g", m.Delay())
	}
}

func TestEveryStableDesignExports(t *testing.T) {
	t.Parallel()
	for name, v := range map[string]variant{
		"too deep for one word": {preset: "dsd64", method: "warped", order: 12},
		"order 16": {
			preset: "bp", method: "iir", order: 16, change: func(s *model.Spec) { s.Amplitude = 0.5 },
		},
		"many levels": {preset: "cd-audio", method: "iir"},
		"poles on zeros": {preset: "motor", method: "iir", order: 5, levels: 33, change: func(s *model.Spec) {
			s.ZeroPlacement = "circle"
		}},
	} {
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

// The overall noise hardly sees the band, so bits that are chosen by that alone lose it.
func TestADeepBandKeepsItsDepthInFeedback(t *testing.T) {
	t.Parallel()
	for _, v := range []variant{
		{preset: "class-d", change: func(s *model.Spec) { s.BandPriorityDB = 50 }},
		{preset: "rc-dac", method: "minmax", order: 24},
	} {
		m := build(t, v.solve(t), hardware.Feedback, verify.Bits{Input: 24})
		inBand, _ := m.Run.BandSINADDB()
		if _, loss := verify.LossDB(m.Reference.Ideal, m.Run); inBand < 100 || loss > verify.MaxBandLossDB {
			t.Errorf("%s has %.1f dB in band, and loses %.1f", v.preset, inBand, loss)
		}
	}
}

func TestFeedbackMentionsCompactWhereThatApplies(t *testing.T) {
	t.Parallel()
	for preset, want := range map[string]bool{"class-d": true, "cd-audio": false} {
		m := build(t, variant{preset: preset}.solve(t), "", verify.Bits{Input: 16})
		if m.Kind != hardware.Feedback || strings.Contains(fmt.Sprint(m.Notes), "--structure compact") != want {
			t.Errorf("%s is %s, with the notes %q", preset, m.Kind, m.Notes)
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
	d := variant{preset: "sinc-adc"}.solve(t)
	o := hardware.Options{Structure: hardware.Compact, Bits: verify.Bits{Input: 16}}
	var shares []float64
	testkit.Must(hardware.Build(progress.With(t.Context(), func(done float64) { shares = append(shares, done) }),
		d.ForHardware(), o))
	if len(shares) < 3 || !slices.IsSorted(shares) || shares[len(shares)-1] > 1 {
		t.Fatalf("the progress is %v", shares)
	}
	for _, share := range shares[:2] {
		ctx, stop := context.WithCancel(t.Context())
		_, err := hardware.Build(progress.With(ctx, func(done float64) {
			if done >= share {
				stop()
			}
		}), d.ForHardware(), o)
		if stop(); !errors.Is(err, context.Canceled) {
			t.Errorf("stopped at %g, it gives %v", share, err)
		}
	}
}

func TestRandomLoopsKeepWithinTheirWordsAndRecover(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(2, 150) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			dice := testkit.NewDice(1000 + seed)
			var d *study.Design
			for holds := false; !holds; {
				s := dice.Modulator([]string{"iir", "maxflat", "fir", "warped"})
				s.Order = max(s.Order, 3) // a lower one has tones of its own, which scatter its SINAD by decibels
				if d, _ = testkit.Must(study.Prepare(s)).Solve(t.Context()); d != nil {
					run := testkit.Must(d.Run(t.Context(), d.Test(study.DefaultSamples, 1.3*s.Amplitude)))
					db, ok := run.SINADDB()
					holds = ok && db > 30
				}
			}
			m := build(t, d, hardware.Structures()[seed%2], verify.Bits{Input: 16})
			overload(t, m)
			loss, bandLoss := verify.LossDB(m.Reference.Ideal, m.Run)
			if !m.Run.Stable || loss > verify.MaxLossDB || bandLoss > verify.MaxBandLossDB ||
				m.Recovery > verify.MaxRecoverySamples {
				t.Errorf("%s loses %.2f dB, and %.2f in band; it recovers in %d", d.Label(), loss, bandLoss, m.Recovery)
			}
		})
	}
}
