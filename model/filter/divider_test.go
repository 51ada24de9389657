package filter_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const clockHz = 1.024e6

func weightOf(stages ...filter.Stage) (*model.Weight, error) {
	s := model.NewSpec()
	s.SampleRateHz = clockHz
	s.Filter = stages
	return model.NewWeight(s)
}

// zeroStuffed returns the coefficients of H(z^m).
func zeroStuffed(c []float64, m int) []float64 {
	out := make([]float64, (len(c)-1)*m+1)
	for k, v := range c {
		out[k*m] = v
	}
	return out
}

// By the noble identity, H(z) after a decimator is H(z^M) before it.
func TestASlowerStageIsTheStageWithZerosStuffedIn(t *testing.T) {
	b := []float64{0.2, -0.5, 1, 0.3}
	a := []float64{1, -1.6, 0.95}
	for _, m := range []int{2, 7, 64} {
		cic := filter.Stage{Type: "sinc", Order: 3, Length: m}
		slow := testkit.Must(weightOf(cic, filter.Stage{Type: "digital", B: b, A: a, RateDivider: m}))
		fast := testkit.Must(weightOf(cic, filter.Stage{Type: "digital", B: zeroStuffed(b, m), A: zeroStuffed(a, m)}))
		for _, hz := range []float64{0, 1e3, 77777, 300001} {
			testkit.Near(t, fmt.Sprint(m, ": the gain at ", hz), slow.Filter().Gain(hz)/fast.Filter().Gain(hz), 1, 1e-9)
		}
		ntf := model.NTF{Taps: []float64{1, -2, 1}}
		testkit.Near(t, fmt.Sprint(m, ": the noise"), slow.NoiseGain(ntf)/fast.NoiseGain(ntf), 1, 1e-8)
	}
}

// Slowing a stage repeats its response, so its mean gain stays what it is at its own rate.
func TestEveryDigitalTypeKeepsItsMeanAtAnyRate(t *testing.T) {
	for seed := range 10 {
		dice := testkit.NewDice(seed)
		for _, kind := range filter.Types() {
			m := 2 + dice.IntN(40)
			stage := dice.Stage(kind.Name, clockHz/float64(m))
			atOwnRate := model.NewSpec()
			atOwnRate.SampleRateHz = clockHz / float64(m)
			atOwnRate.Filter = []filter.Stage{stage}
			want, errAtOwnRate := model.NewWeight(atOwnRate)
			stage.RateDivider = m
			got, err := weightOf(stage)
			if kind.Analog != (err != nil) || errAtOwnRate != nil {
				t.Fatalf("%s, seed %d: %v, %v", kind.Name, seed, err, errAtOwnRate)
			} else if !kind.Analog {
				testkit.Near(t, fmt.Sprint(kind.Name, ", seed ", seed), got.Mean()/want.Mean(), 1, 1e-7)
			}
		}
	}
	_, err := weightOf(filter.Stage{Type: "butterworth", Order: 2, CutoffHz: 20e3, RateDivider: 64})
	if err == nil || !strings.Contains(err.Error(), "this stage's fs is 16 kHz") {
		t.Errorf("got %v", err)
	}
}

func TestNormalizingMakesThePeakGainOne(t *testing.T) {
	// 1/(1 − 2r·cos θ·z⁻¹ + r²·z⁻²) peaks at 1/((1 − r²)·sin θ).
	const (
		r     = 0.999
		theta = 0.7
	)
	resonator := [6]float64{1, 0, 0, 1, -2 * r * math.Cos(theta), r * r}
	for peak, stage := range map[float64]filter.Stage{
		1 / ((1 - r*r) * math.Sin(theta)): {SOS: [][6]float64{resonator}},
		200:                               {B: []float64{100, 0, -100}},
	} {
		stage.Type = "digital"
		plain := testkit.Must(weightOf(stage))
		stage.Normalize = new(true)
		testkit.Near(t, "the scale", math.Sqrt(plain.Mean()/testkit.Must(weightOf(stage)).Mean())/peak, 1, 1e-9)
	}
	integers := filter.Stage{
		Type:         "digital",
		File:         "taps",
		Coefficients: &filter.Coefficients{B: []float64{1, 2, 1}, Unscaled: true},
	}
	testkit.Near(t, "unscaled integers", testkit.Must(weightOf(integers)).Filter().Gain(0), 1, 1e-12)
	integers.Normalize = new(false)
	testkit.Near(t, "integers as they are", testkit.Must(weightOf(integers)).Filter().Gain(0), 16, 1e-12)
}
