package simulation

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// oddBands returns one to three bands, which may overlap, share an edge, or end at or next to DC and fs/2. If narrow is
// set, some may be too narrow for any resolution.
func oddBands(dice *testkit.Dice, narrow bool) (bands [][2]float64) {
	const nyquist = fs / 2
	for range 1 + dice.IntN(3) {
		width := dice.Between(500, nyquist)
		if narrow && dice.IntN(3) == 0 {
			width = dice.Between(1e-4, 500)
		}
		gap := dice.Between(1e-6, 100)
		lows := []float64{0, gap, nyquist - width, nyquist - width - gap, nyquist * dice.Float64()}
		for _, earlier := range bands {
			lows = append(lows, earlier[0], earlier[1], earlier[1]+gap)
		}
		low := max(min(lows[dice.IntN(len(lows))], nyquist-width), 0)
		bands = append(bands, [2]float64{low, min(low+width, nyquist)})
	}
	return bands
}

// oddTones returns up to a dozen tones, which may coincide, or lie at DC, at fs/2 or on a band's edge.
func oddTones(dice *testkit.Dice, bands [][2]float64) (tonesHz []float64) {
	for range dice.IntN(13) {
		band := bands[dice.IntN(len(bands))]
		choices := append([]float64{0, fs / 2, band[0], band[1], dice.Between(1e-3, fs/2)}, tonesHz...)
		tonesHz = append(tonesHz, choices[dice.IntN(len(choices))])
	}
	return tonesHz
}

func TestOddBandsTonesAndLengthsGiveFiniteFiguresThatNoNeighbourChanges(t *testing.T) {
	for seed := range testkit.Count(40, 200) {
		dice := testkit.NewDice(seed)
		s := bench(nil)
		s.Config = loop.Config{NTF: model.NTF{Taps: []float64{1, -1}}, Levels: 2 + dice.IntN(8)}
		s.Dither = 0.5
		if testkit.Long() && seed%2 == 1 {
			s.Dither = 0 // The spectrum is then full of spurs, and resolving them takes long.
		}
		s.BandsHz = oddBands(dice, testkit.Long())
		test := Test{
			TonesHz:    oddTones(dice, s.BandsHz),
			Amplitudes: []float64{dice.Between(1e-9, 0.1), 0, dice.Between(0.01, 0.1), 10, 0.05},
			Samples:    int(dice.Between(minSamples, 5000)),
			Record:     true,
		}
		runs := testkit.Must(s.Run(t.Context(), test))
		for _, r := range runs {
			figures := []float64{r.Mean, r.InputPower, r.ErrorPower, r.SignalPower, r.NoisePower, r.BandNoisePower,
				r.Gain, r.edgeLeak.Share, r.edgeLeak.SpurHz}
			if r.Recording != nil {
				_, output := r.Recording.Waveforms()
				figures = append(append(figures, output...), r.Recording.Spectrum()...)
			}
			for _, figure := range figures {
				if math.IsNaN(figure) || math.IsInf(figure, 0) {
					t.Fatalf("seed %d: the bands %v give %+v", seed, s.BandsHz, r)
				}
			}
		}
		test.Amplitudes = test.Amplitudes[2:3]
		test.Record = false
		if alone := testkit.Must(s.RunOne(t.Context(), test)); !reflect.DeepEqual(alone, runs[2]) {
			t.Errorf("seed %d: alone %+v, and beside others %+v", seed, alone, runs[2])
		}
	}
}

func TestAToneThatIsNoNumberIsRefused(t *testing.T) {
	for _, hz := range []float64{math.NaN(), math.Inf(1)} {
		test := Test{TonesHz: []float64{hz}, Amplitudes: []float64{0.5}, Samples: quickSamples}
		if _, err := spurred(3700).Run(t.Context(), test); !invalid.Is(err) {
			t.Errorf("a tone at %g Hz gives the error %v", hz, err)
		}
	}
}

func TestAToneBeyondHalfTheClockIsFittedAtItsAlias(t *testing.T) {
	s := bench(func(n, u float64) float64 { return 0.9*u + 1e-4*sineAt(2500, n, 0) })
	for _, hz := range []float64{-1001, fs - 1001, fs + 1001, 3*fs - 1001} {
		run := quickRun(t, s, 0.5, hz)
		testkit.Near(t, "the power gain", run.Gain, 0.81, 1e-6)
		testkit.Near(t, "the noise over the spur's", run.NoisePower/0.5e-8, 1, 1e-3)
	}
}

func TestAClippedInputIsUnstableWithEitherSign(t *testing.T) {
	clipper := bench(func(_, u float64) float64 { return min(max(u, -1), 1) })
	for _, amplitude := range []float64{4, -4} {
		if quickRun(t, clipper, amplitude, 1001).Stable {
			t.Errorf("the amplitude %g is called stable", amplitude)
		}
	}
}

func TestAnEdgeThatBandsShareCountsOnce(t *testing.T) {
	leak := func(bands ...[2]float64) float64 {
		s := spurred(2990)
		s.BandsHz = bands
		return testkit.Must(s.RunOne(t.Context(), Test{
			TonesHz: []float64{3217}, Amplitudes: []float64{0.5}, Samples: quickSamples,
		})).edgeLeak.Share
	}
	band := [2]float64{3000, 4000}
	once := leak(band)
	if twice := leak(band, band); once == 0 || math.Abs(twice/once-1) > 1e-6 {
		t.Errorf("the leak is %g with the band, and %g with the same band twice", once, twice)
	}
}

func TestCancellingEndsTheResolutionOfASpur(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := spurred(4000)
	spurs := s.NewLoop().(*scripted).output
	var lastSample float64
	s.NewLoop = func() loop.Loop {
		return &scripted{output: func(n, u float64) float64 {
			lastSample = n
			if n == 2*quickSamples { // The first measurement has ended by now.
				cancel()
			}
			return spurs(n, u)
		}}
	}
	_, err := s.RunOne(ctx, Test{TonesHz: []float64{3217}, Amplitudes: []float64{0.5}, Samples: quickSamples})
	if !errors.Is(err, context.Canceled) || lastSample > 3*quickSamples {
		t.Errorf("it ran to the sample %g, and returned %v", lastSample, err)
	}
}
