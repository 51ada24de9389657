package simulation

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const fs = 48000

// scripted stands in for a loop. Its output is a function that the test gives, of the sample number and the input.
type scripted struct {
	n      int
	output func(n, u float64) float64
}

func (s *scripted) Run(v, u []float64) float64 {
	for i := range u {
		v[i] = s.output(float64(s.n), u[i])
		s.n++
	}
	return 1
}

// bench returns a setup whose filter passes everything up to 12 kHz, with a signal band up to 4 kHz. Its loop is
// scripted, unless output is nil. The predicted noise is so high that no run is unstable for its noise.
func bench(output func(n, u float64) float64) *Setup {
	s := model.NewSpec()
	s.SampleRateHz = fs
	s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: 12000}}
	setup := &Setup{Weight: testkit.Must(model.NewWeight(s)), BandsHz: [][2]float64{{0, 4000}}, PredictedNoise: 1}
	setup.Levels = 2
	if output != nil {
		setup.NewLoop = func() loop.Loop { return &scripted{output: output} }
	}
	return setup
}

func sineAt(hz, n, phase float64) float64 { return math.Sin(2*math.Pi*hz/fs*n + phase) }

func runOne(t *testing.T, s *Setup, amplitude float64, tonesHz ...float64) Run {
	return testkit.Must(
		s.Run(t.Context(), Test{TonesHz: tonesHz, Amplitudes: []float64{amplitude}, Samples: 1 << 18}))[0]
}

func TestSINADForgivesGainAndPhaseAndCountsAllElse(t *testing.T) {
	for seed := range testkit.Count(4, 200) {
		dice := testkit.NewDice(seed)
		hz := dice.Between(30, 1200)
		gain := dice.Between(0.9, 1.1)
		phase := 0.2 * dice.Float64()
		harmonic := dice.Between(1e-6, 1e-2)
		dc := dice.Between(1e-6, 1e-2)
		above := dice.Between(1e-6, 1e-2)
		run := runOne(t, bench(func(n, _ float64) float64 {
			inBand := 0.5*gain*sineAt(hz, n, phase) + harmonic*sineAt(3*hz, n, 1) + dc
			return inBand + above*sineAt(9000, n, 0) + 0.01*sineAt(20000, n, 0)
		}), 0.5, hz)
		signal := 0.125 * gain * gain
		inBand := harmonic*harmonic/2 + dc*dc
		name := fmt.Sprint("seed ", seed, ": ")
		sinad, _ := run.SINADDB()
		bandSINAD, _ := run.BandSINADDB()
		gainDB, _ := run.GainDB()
		testkit.Near(t, name+"SINAD", sinad, si.DB(signal/(inBand+above*above/2)), 0.01)
		testkit.Near(t, name+"SINAD in band", bandSINAD, si.DB(signal/inBand), 0.01)
		testkit.Near(t, name+"the gain", gainDB, 2*si.DB(gain), 1e-4)
		testkit.Near(t, name+"the mean", run.Mean, dc, 1e-7)
		ownError := 0.125 * (1 + gain*gain - 2*gain*math.Cos(phase))
		testkit.Near(t, name+"v − u", si.DB(run.ErrorPower), si.DB(ownError+inBand+above*above/2), 0.01)
	}
}

func TestAKnownDelayIsNeitherAnErrorNorALostTone(t *testing.T) {
	const delay, amplitude = 20, 0.5
	var line [delay]float64
	s := bench(func(n, u float64) float64 {
		slot := &line[int(n)%delay]
		*slot, u = u, *slot
		return u
	})
	if run := runOne(t, s, amplitude, 1000); run.Stable && run.LostHz == 0 {
		t.Errorf("an unknown delay of nearly half a cycle passes: %+v", run)
	}
	s.Phase = func(hz float64) float64 { return -2 * math.Pi * hz / fs * delay }
	if run := runOne(t, s, amplitude, 1000); run.NoisePower > 1e-15 || run.LostHz != 0 || !run.Stable {
		t.Errorf("got %+v", run)
	}
}

func TestEachOfTwoCloseTonesIsTakenOut(t *testing.T) {
	run := runOne(t, bench(func(n, _ float64) float64 {
		return 0.31*sineAt(1000, n, 0.05) + 0.29*sineAt(1001.5, n, -0.1) + 1e-5*sineAt(2001.5, n, 0)
	}), 0.3, 1000, 1001.5)
	sinad, _ := run.SINADDB()
	testkit.Near(t, "SINAD", sinad, si.DB((0.31*0.31+0.29*0.29)/1e-10), 0.01)
}

func TestAFullScaleLineOutsideTheBandLeaksLessThan160dB(t *testing.T) {
	run := runOne(t, bench(func(n, u float64) float64 { return u + sineAt(4100.3, n, 0) }), 1, 997)
	if inBand, _ := run.BandSINADDB(); inBand < 160 {
		t.Errorf("the SINAD in band is %.1f dB", inBand)
	}
}

func TestWhiteNoiseCountsByTheWidthThatIsMeasured(t *testing.T) {
	dice := testkit.NewDice(1)
	run := runOne(t, bench(func(_, u float64) float64 { return u + 1e-3*dice.NormFloat64() }), 0.5, 997)
	testkit.Near(t, "the noise", si.DB(run.NoisePower), si.DB(1e-6/2), 0.1)
	testkit.Near(t, "the noise in band", si.DB(run.BandNoisePower), si.DB(1e-6/6), 0.15)
}

func secondOrder() *Setup {
	s := bench(nil)
	s.NTF = model.NTF{Taps: []float64{1, -2, 1}}
	s.Levels = 5
	s.Dither = 0.25
	return s
}

func TestARunDoesNotDependOnItsNeighbours(t *testing.T) {
	s := secondOrder()
	amplitudes := []float64{0.1, 3, 0, 0.3, 0.5, 9, 0.2}
	runs := testkit.Must(s.Run(t.Context(), Test{TonesHz: []float64{997}, Amplitudes: amplitudes, Samples: 1 << 18}))
	for i, amplitude := range amplitudes {
		alone := runOne(t, s, amplitude, 997)
		if !reflect.DeepEqual(alone, runs[i]) || alone.RanAway != (amplitude > 1) {
			t.Errorf("alone %+v, and among others %+v", alone, runs[i])
		}
	}
}

func TestAConstantComesOutAsTheMean(t *testing.T) {
	runs := testkit.Must(
		secondOrder().Run(t.Context(), Test{Constant: true, Amplitudes: []float64{-0.37, 0, 0.011}, Samples: 1 << 16}))
	for _, run := range runs {
		testkit.Near(t, "the mean", run.Mean, run.DC, 1e-6)
		if _, has := run.SINADDB(); has || !run.Stable {
			t.Errorf("got %+v", run)
		}
	}
}

func TestTheSpectrumHasTheTonesPowerAndNoneOfItsLeakage(t *testing.T) {
	test := Test{TonesHz: []float64{997}, Amplitudes: []float64{0.5}, Samples: 1 << 16, Record: true}
	density := testkit.Must(
		bench(func(_, u float64) float64 { return u }).Run(t.Context(), test))[0].Recording.Spectrum()
	own := 997 * 2 * (len(density) - 1) / fs
	testkit.Near(t, "the tone's power", si.DB(floats.Sum(density)/float64(len(density)-1)), si.DB(0.125), 0.01)
	testkit.Near(t, "the density five bins away", density[own+5], 0, 0)
}

func TestTheStartOfARunIsNeitherMeasuredNorRecorded(t *testing.T) {
	s := bench(func(n, u float64) float64 {
		if n < quickSamples/4 {
			return u + 0.1*sineAt(2500, n, 0)
		}
		return u + 1e-6*sineAt(2500, n, 0)
	})
	test := Test{TonesHz: []float64{997}, Amplitudes: []float64{0.5}, Samples: quickSamples, Record: true}
	run := testkit.Must(s.RunOne(t.Context(), test))
	testkit.Near(t, "the noise", si.DB(run.NoisePower), si.DB(1e-12/2), 0.01)
	testkit.Near(t, "the recording's largest error", floats.Norm(run.Recording.difference, math.Inf(1)), 1e-6, 1e-8)
}
