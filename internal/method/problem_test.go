package method_test

import (
	"testing"

	"ntflab/internal/method"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	_ "ntflab/solver" // registers the methods
)

func TestBandPriorityIsInDecibelsOfPower(t *testing.T) {
	// The weight is flat, and the band is a quarter of the axis.
	s := model.NewSpec()
	s.SampleRateHz = 1000
	s.Filter = []filter.Stage{{Type: "digital", B: []float64{1}}}
	s.BandsHz = [][2]float64{{0, 125}}
	s.BandPriorityDB = 20
	weight := method.Of(s).Problem(s, testkit.Must(model.NewWeight(s))).Weight
	testkit.Near(t, "the noise gain with no shaping", weight.NoiseGain(model.NTF{Taps: []float64{1, 0}}),
		0.25*100+0.75, 1e-9)
}

func TestTheInputPeakIsTheSumOfTheTonesUnlessItIsSet(t *testing.T) {
	s := model.NewSpec()
	s.TonesHz = []float64{100, 200, 300}
	s.Amplitude = 0.25
	m := method.Method{Keys: []string{method.Peak}}
	testkit.Near(t, "the peak of three tones", m.Unweighted(s, nil).InputPeak, 0.75, 0)
	s.Peak = new(0.5)
	testkit.Near(t, "the peak that is set", m.Unweighted(s, nil).InputPeak, 0.5, 0)
}
