package simulation

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// spurred returns a scripted loop with a band from 3 to 4 kHz. It has the gain 0.99, and adds a spur of 1e-5 in
// mid-band and a spur that is 30 dB stronger at spurHz.
func spurred(spurHz float64) *Setup {
	s := bench(func(n, u float64) float64 {
		return 0.99*u + 1e-5*(sineAt(3500, n, 0)+math.Sqrt(1000)*sineAt(spurHz, n, 0))
	})
	s.BandsHz = [][2]float64{{3000, 4000}}
	s.NTF = model.NTF{Taps: []float64{1, 0}}
	return s
}

func TestASpurNearAnEdgeCountsOnlyOnItsOwnSide(t *testing.T) {
	for seed := range testkit.Count(4, 100) {
		dice := testkit.NewDice(seed)
		// At the first resolution a bin is 11.7 Hz wide.
		offsetHz := dice.Between(2, 20)
		inside := seed%2 == 0
		spurHz := []float64{3000 + offsetHz, 3000 - offsetHz, 4000 - offsetHz, 4000 + offsetHz}[seed%4]
		noise := 1e-10
		if inside {
			noise += 1e-7
		}
		run := quickRun(t, spurred(spurHz), 0.5, 3217)
		sinad, _ := run.BandSINADDB()
		gain, _ := run.GainDB()
		testkit.Near(t, fmt.Sprintf("the SINAD in band with a spur at %.1f Hz", spurHz),
			sinad, si.DB(0.495*0.495/noise), 0.5)
		testkit.Near(t, "the gain", gain, 2*si.DB(0.99), 1e-4)
		if _, unresolved := run.UnresolvedSpurHz(); unresolved || !inside && run.Samples == quickSamples {
			t.Errorf("a spur at %.1f Hz gives %+v", spurHz, run)
		}
	}
}

func TestASpurOnTheEdgeItselfIsReported(t *testing.T) {
	hz, unresolved := quickRun(t, spurred(4000), 0.5, 3217).UnresolvedSpurHz()
	if !unresolved || math.Abs(hz-4000) > 0.05 {
		t.Errorf("got %g Hz, %v", hz, unresolved)
	}
}

func TestASearchDoesNotPayForEdgeSpurs(t *testing.T) {
	test := Test{TonesHz: []float64{3217}, Amplitudes: []float64{0.5}, Samples: quickSamples, IgnoreEdgeSpurs: true}
	if run := testkit.Must(spurred(4000).RunOne(t.Context(), test)); run.Samples != quickSamples {
		t.Errorf("it ran %d samples", run.Samples)
	}
}

func TestOnlyTheRunThatHasASpurIsMeasuredAgain(t *testing.T) {
	// The cube's third harmonic lies just outside the band, and is far under the noise at the lower amplitude.
	s := bench(func(n, u float64) float64 { return u + 1e-2*u*u*u + 1e-5*sineAt(2500, n, 0) })
	s.NTF = model.NTF{Taps: []float64{1, 0}}
	amplitudes := []float64{0.001, 0.5}
	test := Test{TonesHz: []float64{1336}, Amplitudes: amplitudes, Samples: quickSamples}
	runs := testkit.Must(s.Run(t.Context(), test))
	for i, amplitude := range amplitudes {
		alone := quickRun(t, s, amplitude, 1336)
		if !reflect.DeepEqual(alone, runs[i]) || (alone.Samples > quickSamples) != (i == 1) {
			t.Errorf("alone %+v, and beside another %+v", alone, runs[i])
		}
	}
}
