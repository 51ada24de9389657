package simulation

import (
	"math"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
)

const quickSamples = 1 << 14

func quickRun(t *testing.T, s *Setup, amplitude float64, tonesHz ...float64) Run {
	test := Test{TonesHz: tonesHz, Amplitudes: []float64{amplitude}, Samples: quickSamples}
	return testkit.Must(s.RunOne(t.Context(), test))
}

// holdsOnStress reports whether a scripted loop holds on the stress signals. Its NTF is tiny in band, so that it allows
// for no gain error, unless the setup has one already.
func holdsOnStress(t *testing.T, s *Setup, peak float64) bool {
	if s.NTF.Order() == 0 {
		s.NTF = model.NTF{Taps: []float64{1, -4, 6, -4, 1}}
	}
	stress := testkit.Must(s.Stress(t.Context(), NewStressSignals(s.BandsHz, fs, quickSamples)))
	return testkit.Must(stress.Holds(t.Context(), peak, nil))
}

func TestNoiseOver25dBAboveThePredictionIsUnstable(t *testing.T) {
	const spurPower = 1e-4
	for overDB, stable := range map[float64]bool{0: true, 24.5: true, 25.5: false} {
		s := bench(func(n, u float64) float64 { return u + math.Sqrt(2*spurPower)*sineAt(2500, n, 0) })
		s.PredictedNoise = spurPower / math.Pow(10, overDB/10)
		s.PredictedBandNoise = s.PredictedNoise
		run := quickRun(t, s, 0.5, 997)
		if _, hasSINAD := run.SINADDB(); run.Stable != stable || hasSINAD != stable || run.RanAway {
			t.Errorf("%g dB over the prediction gives %+v", overDB, run)
		}
		testkit.Near(t, "the noise, which is measured whatever the verdict", si.DB(run.NoisePower/spurPower), 0, 0.01)
		if holdsOnStress(t, s, 1e-4) != stable {
			t.Errorf("%g dB over the prediction in band gets the wrong verdict under stress", overDB)
		}
	}
}

func TestWithNoPredictionNoiseIsNotJudged(t *testing.T) {
	s := bench(func(n, u float64) float64 { return u + 0.1*sineAt(2500, n, 0) })
	s.PredictedNoise = 0
	if run := quickRun(t, s, 0.5, 997); !run.Stable {
		t.Errorf("got %+v", run)
	}
}

// The scripted loop only scales its input. That adds no noise, so only the rule on clipping can call it unstable.
func TestAnInputPastFullScaleThatComesOutUnderHalfIsUnstable(t *testing.T) {
	for _, c := range []struct {
		peak, gain float64
		stable     bool
	}{{3, 0.45, false}, {3, 0.55, true}, {1.1, 0.45, false}, {0.9, 0.45, true}} {
		s := bench(func(_, u float64) float64 { return c.gain * u })
		s.PredictedBandNoise = 1
		one := quickRun(t, s, c.peak, 997)
		two := quickRun(t, s, c.peak/2, 997, 1801)
		if one.Stable != c.stable || two.Stable != c.stable || (one.LostHz > 0) != (c.gain < 0.5) {
			t.Errorf("%+v gives %+v, and with two tones %+v", c, one, two)
		}
		if holdsOnStress(t, s, c.peak) != c.stable {
			t.Errorf("%+v gets the wrong verdict under stress", c)
		}
	}
}

// peaking is a perfect loop whose quantizer input reaches a given peak once, late in the run.
type peaking struct {
	calls int
	peak  float64
}

func (p *peaking) Run(v, u []float64) float64 {
	copy(v, u)
	p.calls++
	if p.calls == 20 {
		return p.peak
	}
	return 1
}

func TestAQuantizerInputPast50IsARunaway(t *testing.T) {
	for _, peak := range []float64{49, 51, math.Inf(1), math.NaN()} {
		s := bench(nil)
		s.PredictedBandNoise = 1
		s.NewLoop = func() loop.Loop { return &peaking{peak: peak} }
		run := quickRun(t, s, 0.5, 997)
		holds := peak == 49
		if run.Stable != holds || run.RanAway == holds || math.IsNaN(run.PeakInput) || run.PeakInput < 49 {
			t.Errorf("a peak of %g gives %+v", peak, run)
		}
		if holdsOnStress(t, s, 0.5) != holds {
			t.Errorf("a peak of %g gets the wrong verdict under stress", peak)
		}
	}
}

// A loop may follow a constant or a stress signal with the error NTF·u, and that is no noise.
func TestAGainErrorThatTheNTFAllowsIsStable(t *testing.T) {
	for taps, stable := range map[[2]float64]bool{{1, -0.5}: true, {1, -1}: false} {
		s := bench(func(_, u float64) float64 { return 0.7 * u })
		s.NTF = model.NTF{Taps: taps[:]}
		s.PredictedNoise = 1e-9
		s.PredictedBandNoise = 1e-9
		test := Test{Constant: true, Amplitudes: []float64{0.5}, Samples: quickSamples}
		run := testkit.Must(s.RunOne(t.Context(), test))
		if run.Stable != stable || holdsOnStress(t, s, 0.5) != stable {
			t.Errorf("the NTF %v gets the wrong verdict: %+v", taps, run)
		}
	}
}

func TestAnOutputWithNothingOfItsToneIsMute(t *testing.T) {
	if run := quickRun(t, bench(func(_, _ float64) float64 { return 0 }), 0.01, 997); run.Failure() != "mute" {
		t.Errorf("got %+v", run)
	}
}
