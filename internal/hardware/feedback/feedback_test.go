package feedback_test

import (
	"math"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/method"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model/modulator"
	"ntflab/presets"
)

func TestEveryPresetKeepsItsSNRAndRecoversFromOverload(t *testing.T) {
	overloads := make(chan int, 2*len(presets.Names()))
	t.Run("all", func(t *testing.T) {
		for _, name := range presets.Names() {
			for _, method := range []string{"fir", "warped"} {
				t.Run(name+" "+method, func(t *testing.T) {
					t.Parallel()
					overloads <- checkPreset(t, name, method)
				})
			}
		}
	})
	overloaded := 0
	for range len(overloads) {
		overloaded += min(<-overloads, 1)
	}
	if overloaded < 4 {
		t.Errorf("only %d loops were overloaded at all", overloaded)
	}
}

func checkPreset(t *testing.T, name, methodName string) (overloads int) {
	s := testkit.Must(method.Switch(testkit.Must(presets.Load(name)), methodName))
	if name == "dsd64" {
		s.Order = 6 // warped at order 12 is so deep that it takes a word of over 64 bits
	}
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	f := testkit.Must(feedback.Fit(t.Context(), d.ForHardware(), 24, 0))
	if !f.Run.Stable || !f.Faithful() {
		t.Fatalf("%+v", f)
	}
	testkit.Near(t, "the fixed-point noise over the ideal, in dB", si.DB(f.Run.NoisePower/f.Ideal.NoisePower), 0, 0.5)
	for bits := 2; bits < f.CoefBits-f.ExtraBits; bits++ {
		if f.FaithfulAt(d.ForHardware(), bits) {
			t.Errorf("%d bits would do, and %d were chosen", bits, f.CoefBits)
		}
	}
	built := f.Structure()
	loop := f.Start()
	dice := testkit.NewDice(1)
	for i := range 20000 {
		u := 3 * math.Sin(2*math.Pi*d.TonesHz[0]/s.SampleRateHz*float64(i))
		if i%4000 > 3000 {
			u = dice.NormFloat64()
		}
		loop.Step(built.Code(u))
		for signal, word := range built.Words {
			value := loop.Value(structure.Signal(signal))
			if isFlag := word.Bits == 1; !isFlag && value>>(word.Bits-1) != value>>63 {
				t.Fatalf("%s is %d, which is wider than %d bits", word.Name, value, word.Bits)
			}
		}
	}
	overloads = loop.Clears
	after := testkit.Must(loop.Measure(t.Context(), d.ForHardware()))
	testkit.Near(t, "the noise after an overload over that before, in dB",
		si.DB(after.NoisePower/f.Run.NoisePower), 0, 1)
	return overloads
}

func TestIntegerGainsGiveTheirNTFBack(t *testing.T) {
	m := feedback.Loop{Gains: []int64{-900, 400, 33}, Warp: 700, CoefFraction: 10}
	ntf, first := m.NTF(), 0.0
	for k, tap := range ntf.Taps {
		first += tap * math.Pow(-ntf.Warp, float64(k))
	}
	testkit.Near(t, "the first sample", first, 1, 1e-14)
	for k, g := range modulator.Feedback(ntf) {
		testkit.Near(t, "a gain", 1024*g, float64(m.Gains[k]), 1e-10)
	}
}

// The overall noise hardly sees the band, so bits that are chosen by that alone lose it.
func TestABandPriorityKeepsItsDepthInFixedPoint(t *testing.T) {
	s := testkit.Must(presets.Load("class-d"))
	s.BandPriorityDB = 50
	f := testkit.Must(
		feedback.Fit(t.Context(), testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context())).ForHardware(), 24, 0))
	if inBand, _ := f.Run.BandSINADDB(); inBand < 100 {
		t.Errorf("the SINAD in band is %.1f dB", inBand)
	}
	testkit.Near(t, "the loss in band", f.LossDB(measure.Run.BandSINADDB), 0, 1)
}
