package modulator_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/model/modulator"
	"ntflab/presets"
	"ntflab/solver"
)

func designed(t *testing.T, preset, method string, order, levels int) (model.Spec, *model.Weight, solver.Result) {
	s := testkit.Must(presets.Load(preset))
	s.Method = method
	s.Order = order
	s.Levels = levels
	s.Warp = new(0.6)
	w := testkit.Must(model.NewWeight(s))
	return s, w, testkit.Must(solver.Design(t.Context(), s, w))
}

func TestFirstOrderLoopAveragesToItsInput(t *testing.T) {
	for _, level := range []float64{0, 0.3, -0.7071, 0.999} {
		u := make([]float64, 10000)
		v := make([]float64, 10000)
		floats.AddConst(level, u)
		modulator.New(model.NTF{Taps: []float64{1, -1}}, 2).Run(v, u)
		testkit.Near(t, "the mean", stat.Mean(v, nil), level, 1.001/float64(len(u)))
	}
}

func TestQuantizerTiesGoUpAndEndsClip(t *testing.T) {
	v := make([]float64, 6)
	modulator.New(model.NTF{Taps: []float64{1, 0}}, 3).Run(v, []float64{-3, -0.5, -0.51, 0.49, 0.5, 3})
	if fmt.Sprint(v) != "[-1 0 -1 0 1 1]" {
		t.Errorf("got %v", v)
	}
}

// impulseResponse runs 1 through the NTF's expanded polynomials.
func impulseResponse(ntf model.NTF, length int) []float64 {
	zeros, poles, _ := ntf.Roots()
	num := poly.FromRoots(zeros)
	den := poly.FromRoots(poles)
	h := make([]float64, length)
	copy(h, num)
	for n := range h {
		for k := 1; k <= min(n, len(poles)); k++ {
			h[n] -= den[k] * h[n-k]
		}
	}
	return h
}

func TestOutputLessInputIsTheNTFTimesTheError(t *testing.T) {
	const length = 700
	for _, method := range []string{"fir", "warped", "maxflat"} {
		for _, order := range []int{1, 3, 6} {
			s, _, r := designed(t, "class-d", method, order, 17)
			h := impulseResponse(r.NTF, length)
			dice := testkit.NewDice(order)
			u := make([]float64, length)
			v := make([]float64, length)
			e := make([]float64, length)
			for n := range u {
				u[n] = dice.Float64() - 0.5
			}
			// In pieces, so that the state must carry over.
			loop := modulator.New(r.NTF, s.Levels)
			for from, to := 0, 0; from < length; from = to {
				to = min(from+1+dice.IntN(30), length)
				loop.Run(v[from:to], u[from:to])
			}
			// The error that the definition gives must account for the loop's own output.
			for n := range u {
				y := u[n]
				for k := 1; k <= n; k++ {
					y += h[k] * e[n-k]
				}
				e[n] = v[n] - y
				if math.Abs(e[n]) > s.Step()/2+1e-9 {
					t.Fatalf("%s of order %d: at sample %d, v − u = NTF·e takes an error of %g", method, order, n, e[n])
				}
			}
		}
	}
}

func TestManyLevelsMeetTheLinearModel(t *testing.T) {
	for _, preset := range []string{"lp", "bp", "class-d", "sinc-adc", "cd-audio"} {
		for method, order := range map[string]int{"fir": 20, "warped": 8, "chebyshev": 4} {
			s, w, r := designed(t, preset, method, order, 4096)
			test := modulator.Test{
				Weight:         w,
				TonesHz:        []float64{s.TonesHz[0] * 1.0137},
				Amplitude:      0.47,
				Samples:        1 << 19,
				PredictedNoise: r.NoisePower,
			}
			run := testkit.Must(modulator.Simulate(t.Context(), modulator.New(r.NTF, s.Levels), test))
			testkit.Near(t, preset+", "+method+": simulated over predicted noise, in dB",
				si.DB(run.NoisePower/r.NoisePower), 0, 0.3)
		}
	}
}

func TestSINADLeavesOutTheGainErrorThatSNRCounts(t *testing.T) {
	s, w, r := designed(t, "bp", "fir", 49, 2)
	test := modulator.Test{
		Weight:         w,
		TonesHz:        []float64{999.382},
		Amplitude:      0.65,
		Samples:        1 << 18,
		PredictedNoise: r.NoisePower,
	}
	run := testkit.Must(modulator.Simulate(t.Context(), modulator.New(r.NTF, s.Levels), test))
	snr, _ := run.SNRDB()
	sinad, _ := run.SINADDB()
	testkit.Near(t, "the SNR", snr, 67.8, 0.5)
	testkit.Near(t, "the SINAD", sinad, 74.4, 0.6)
}

func TestGuaranteedAmplitudeNeverOverloads(t *testing.T) {
	for seed := range 30 {
		dice := testkit.NewDice(seed)
		s, _, r := designed(t, "class-d", []string{"fir", "warped", "maxflat"}[seed%3], 1+dice.IntN(7), 9+dice.IntN(60))
		amplitude, ok := modulator.GuaranteedAmplitude(r.NTF, s.Levels)
		h := impulseResponse(r.NTF, 5000)
		testkit.Near(t, "the amplitude", amplitude, 1+s.Step()/2*(1-floats.Norm(h[1:], 1)), 1e-8)
		u := make([]float64, 20000)
		v := make([]float64, 20000)
		for n := range u {
			u[n] = amplitude * min(max(2*dice.NormFloat64(), -1), 1)
		}
		if peak := modulator.New(r.NTF, s.Levels).Run(v, u); !ok || peak > 1+s.Step()/2+1e-12 {
			t.Errorf("at amplitude %g the quantizer saw %g", amplitude, peak)
		}
	}
	if a, ok := modulator.GuaranteedAmplitude(model.NTF{Taps: []float64{1, -2, 1}}, 2); ok {
		t.Errorf("a second-order loop of two levels is guaranteed up to %g", a)
	}
}

func TestSpectrumAndWaveformsHoldTheRunsNoise(t *testing.T) {
	s, w, r := designed(t, "class-d", "fir", 12, 64)
	test := modulator.Test{
		Weight:         w,
		TonesHz:        []float64{1234},
		Amplitude:      0.5,
		Samples:        1 << 17,
		PredictedNoise: r.NoisePower,
		Record:         true,
	}
	run := testkit.Must(modulator.Simulate(t.Context(), modulator.New(r.NTF, s.Levels), test))
	density := run.Recording.Spectrum()
	testkit.Near(t, "the density near fs/2 over the model's",
		stat.Mean(density[len(density)*3/4:], nil)/(s.QuantizerNoise()*r.NTF.Power(2.7)), 1, 0.1)
	input, output := run.Recording.Waveforms()
	testkit.Near(t, "the waveforms' difference over the noise, in dB",
		si.DB(math.Pow(floats.Distance(input, output, 2), 2)/float64(len(input))/run.NoisePower), 0, 0.3)
}

func TestALongRunCanBeCancelled(t *testing.T) {
	s := model.NewSpec()
	s.SampleRateHz = 1
	s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: 0.01}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	test := modulator.Test{
		Weight:   testkit.Must(model.NewWeight(s)),
		Samples:  1 << 30,
		Progress: func(float64) { cancel() },
	}
	if _, err := modulator.Simulate(ctx, modulator.New(model.NTF{Taps: []float64{1, -1}}, 2),
		test); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMaximumAmplitudeEndsAtAFailureOrAFall(t *testing.T) {
	runs := func(snrs ...float64) (all []modulator.Run) {
		for i, snr := range snrs {
			all = append(all, modulator.Run{
				Amplitude:   float64(i + 1),
				Stable:      snr > 0,
				SignalPower: math.Pow(10, snr/10),
				NoisePower:  1,
			})
		}
		return all
	}
	for want, all := range map[string][]modulator.Run{
		"50 3 true": runs(20, 50, 45, 43, 49), "40 2 true": runs(30, 40, 0, 60), "0 0 false": runs(0, 40),
	} {
		peak, amplitude, ok := modulator.Summary(all)
		if fmt.Sprint(math.Round(peak), amplitude, ok) != want {
			t.Errorf("got %v %v %v, want %s", peak, amplitude, ok, want)
		}
	}
}

// classD returns a test of the class-d preset as the commands run it, with the preset and its solution.
func classD(t *testing.T, dither float64) (modulator.Test, model.Spec, solver.Result) {
	s := testkit.Must(presets.Load("class-d"))
	s.Dither = dither
	w := testkit.Must(model.NewWeight(s))
	bandsHz, tonesHz := w.Signal(s)
	detuning := 1 - (math.Sqrt(5)-1)/2000
	test := modulator.Test{
		Weight:    w,
		TonesHz:   []float64{tonesHz[0] * detuning},
		Amplitude: s.Amplitude,
		BandsHz:   bandsHz,
		Samples:   1 << 18,
	}
	return test, s, testkit.Must(solver.Design(t.Context(), s, w))
}

func TestADitheredLoopGivesTheSINADOfTheCommands(t *testing.T) {
	for dither, wantDB := range map[float64][2]float64{0: {48.6, 62.0}, 1: {41.3, 55.5}} {
		test, s, r := classD(t, dither)
		run := testkit.Must(modulator.Simulate(t.Context(), modulator.NewDithered(r.NTF, s.Levels, s.Dither, 1), test))
		sinad, _ := run.SINADDB()
		bandSINAD, _ := run.BandSINADDB()
		testkit.Near(t, "the SINAD", sinad, wantDB[0], 0.1)
		testkit.Near(t, "the SINAD in band", bandSINAD, wantDB[1], 0.1)
	}
}

// ownLoop hides which package a loop is from, as if a caller had written it.
type ownLoop struct{ modulator.Loop }

func TestAPredictionIsNotNeeded(t *testing.T) {
	test, s, r := classD(t, 0)
	test.Samples = 1 << 15
	test.BandsHz = nil
	stable := func(l modulator.Loop) bool { return testkit.Must(modulator.Simulate(t.Context(), l, test)).Stable }
	run := testkit.Must(modulator.Simulate(t.Context(), ownLoop{modulator.New(r.NTF, s.Levels)}, test))
	if _, inBand := run.BandSINADDB(); !run.Stable || inBand || !stable(modulator.New(r.NTF, s.Levels)) {
		t.Errorf("a sound loop with no prediction and no bands gives %+v", run)
	}
	// A quantizer of many levels with no feedback only clips this tone. That is no runaway, but far too much noise.
	test.Amplitude = 1.2
	if stable(modulator.New(model.NTF{Taps: []float64{1, 0}}, 4096)) {
		t.Error("the prediction was not computed for a loop of this package")
	}
	test.Amplitude = s.Amplitude
	test.PredictedNoise = r.NoisePower / 1e4
	if stable(modulator.New(r.NTF, s.Levels)) {
		t.Error("a prediction that is given was not used")
	}
}

func TestABadTestIsRefusedByItsField(t *testing.T) {
	good, s, r := classD(t, 0)
	for field, spoil := range map[string]func(*modulator.Test){
		"Weight":         func(t *modulator.Test) { t.Weight = nil },
		"PredictedNoise": func(t *modulator.Test) { t.PredictedNoise = math.NaN() },
		"BandsHz":        func(t *modulator.Test) { t.BandsHz = [][2]float64{{2000, 1000}} },
		"samples":        func(t *modulator.Test) { t.Samples = 0 },
	} {
		test := good
		spoil(&test)
		_, err := modulator.Simulate(t.Context(), modulator.New(r.NTF, s.Levels), test)
		if err == nil || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("a bad %s gives the error %v", field, err)
		}
	}
}
