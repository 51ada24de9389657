package simulation

import (
	"fmt"
	"math"
	"testing"

	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// A first-order loop makes the error of a constant u a sawtooth of one step Δ, at the frequency fs·u/Δ.
func TestTheIdleToneOfAFirstOrderLoop(t *testing.T) {
	const step = 1
	s := bench(nil)
	s.Config = loop.Config{NTF: model.NTF{Taps: []float64{1, -1}}, Levels: 3}
	tone := testkit.Must(s.IdleTone(t.Context(), nil))
	testkit.Near(t, "its frequency", tone.Hz, fs*tone.DC/step, 2)
	amplitude := step / math.Pi * 2 * math.Sin(math.Pi*tone.Hz/fs)
	testkit.Near(t, "its level", tone.DBFS(), 20*math.Log10(amplitude), 0.1)
	s.Levels = 9
	s.Dither = 1
	if tone := testkit.Must(s.IdleTone(t.Context(), nil)); tone != nil {
		t.Errorf("full dither leaves the idle tone %+v", tone)
	}
}

// With the NTF 1 − 0.9·z⁻¹ and the output at rest, the quantizer sees ten times a slow input. It leaves the level 0
// once the input passes a tenth of half a step, and by 1.3 times that, over half of the tone comes out.
func TestTheDeadZoneOfALeakyLoop(t *testing.T) {
	s := bench(nil)
	s.Config = loop.Config{NTF: model.NTF{Taps: []float64{1, -0.9}}, Levels: 3}
	tonesHz := []float64{10.1}
	testkit.Near(t, "the estimate", s.DeadZoneEstimate(tonesHz), 0.05, 1e-4)
	deadZone := testkit.Must(s.DeadZone(t.Context(), tonesHz))
	testkit.Near(t, "the dead zone", deadZone, 0.0575, 0.0075)
	for factor, dead := range map[float64]bool{1: true, 1.04: false} {
		if run := runOne(t, s, factor*deadZone, tonesHz...); (math.Sqrt(run.Gain) < 0.5) != dead {
			t.Errorf("at %g times the dead zone the gain is %g", factor, math.Sqrt(run.Gain))
		}
	}
	s.Dither = 0.25
	testkit.Near(t, "the estimate with a quarter step of dither", s.DeadZoneEstimate(tonesHz), 0.025, 1e-4)
}

// fragile is a perfect loop that runs away once its input passes a limit, or moves by over maxSlope in one sample.
type fragile struct{ limit, maxSlope float64 }

func (f fragile) Run(v, u []float64) (peak float64) {
	copy(v, u)
	for n := range u {
		if math.Abs(u[n]) > f.limit || n > 0 && math.Abs(u[n]-u[n-1]) > f.maxSlope {
			return math.Inf(1)
		}
	}
	return 1
}

func TestTheHighestPeakIsFoundFromEitherSideAndInTheWorstBand(t *testing.T) {
	search := func(l fragile, peak float64, bandsHz ...[2]float64) []Verdict {
		s := bench(nil)
		s.BandsHz = bandsHz
		s.PredictedBandNoise = 1
		s.NewLoop = func() loop.Loop { return l }
		stress := testkit.Must(s.Stress(t.Context(), NewStressSignals(s.BandsHz, fs, quickSamples)))
		verdicts := testkit.Must(stress.Verdicts(t.Context(), peak, nil))
		return testkit.Must(stress.MaxPeaks(t.Context(), peak, verdicts, nil))
	}
	for _, peak := range []float64{0.3, 0.9} {
		for _, v := range search(fragile{limit: 0.6377, maxSlope: 10}, peak, [2]float64{0, 4000}) {
			testkit.Near(t, v.Signal, v.MaxPeak, 0.6377-peakTolerance/2, peakTolerance/2)
			if v.Holds != (peak < 0.6377) {
				t.Errorf("at the peak %g the verdict is %+v", peak, v)
			}
		}
	}
	// A sine at fs/6 moves by its own amplitude in one sample, so the upper band's edge is the first to break the loop.
	edge := search(fragile{limit: 10, maxSlope: 0.4}, 0.6, [2]float64{0, 400}, [2]float64{fs / 6, 9000})[0]
	testkit.Near(t, "the edge signal of two bands", edge.MaxPeak, 0.4-peakTolerance/2, peakTolerance/2+0.001)
	if edge.Holds {
		t.Error("a signal that breaks the loop in the second band holds")
	}
}

func TestTheMaximumAmplitudeEndsAtAFailureOrAFallOf6dB(t *testing.T) {
	for want, sinadsDB := range map[string][]float64{
		"50 3 true": {20, 50, 44.1, 43.9, 49},
		"40 2 true": {30, 40, 0, 60},
		"0 0 false": {0, 40},
	} {
		var runs []Run
		for i, db := range sinadsDB {
			signal := math.Pow(10, db/10)
			runs = append(runs, Run{Amplitude: float64(i + 1), Stable: db > 0, SignalPower: signal, NoisePower: 1})
		}
		if peak, amplitude, ok := Peak(runs, Run.SINADDB); fmt.Sprint(math.Round(peak), amplitude, ok) != want {
			t.Errorf("got %v %v %v, want %s", peak, amplitude, ok, want)
		}
	}
}

func TestARunThatLostItsToneSetsNoPeak(t *testing.T) {
	runs := []Run{
		{Amplitude: 0.01, Stable: true, SignalPower: 1e9, NoisePower: 1, LostHz: 1000},
		{Amplitude: 0.5, Stable: true, SignalPower: 1e4, NoisePower: 1},
	}
	if peak, amplitude, _ := Peak(runs, Run.SINADDB); math.Round(peak) != 40 || amplitude != 0.5 {
		t.Errorf("the peak is %g dB, and the maximum amplitude %g", peak, amplitude)
	}
}

func TestAStrongerSpurOutsideTheBandIsNoIdleTone(t *testing.T) {
	s := bench(func(n, u float64) float64 { return u + 1e-3*sineAt(2500, n, 0) + 0.1*sineAt(9000, n, 0) })
	s.Config = loop.Config{NTF: model.NTF{Taps: []float64{1, 0}}, Levels: 1 << 16}
	tone := testkit.Must(s.IdleTone(t.Context(), nil))
	testkit.Near(t, "its frequency", tone.Hz, 2500, 1)
	testkit.Near(t, "its level", tone.DBFS(), -60, 0.01)
}
