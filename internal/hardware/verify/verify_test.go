package verify

import (
	"fmt"
	"testing"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const testBits = 8

// plainReference returns the reference of a quantizer of 256 levels with no noise shaping, on a tone at half scale.
func plainReference(bits Bits) *Reference {
	spec := model.NewSpec()
	spec.SampleRateHz = 1e6
	spec.Filter = []filter.Stage{{Type: "butterworth", Order: 1, CutoffHz: 1e5}}
	setup := &simulation.Setup{
		Config:         loop.Config{NTF: model.NTF{Taps: []float64{1, 0}}, Levels: 1 << testBits},
		Weight:         testkit.Must(model.NewWeight(spec)),
		PredictedNoise: 1,
	}
	test := simulation.Test{TonesHz: []float64{12_345}, Amplitudes: []float64{0.5}, Samples: 1 << 13}
	return &Reference{FloatModel: FloatModel{Setup: setup, Test: test}, Bits: bits, MaxAmplitude: 0.5}
}

// passThrough returns a loop whose output is its input, as a PCM code. It has one state, which the output ignores.
// The function next gives that state's next value.
func passThrough(stateBits int, next func(s *structure.Structure) structure.Operation) Loop {
	s := structure.New(1<<testBits, testBits, []structure.Word{{Name: "state", Bits: stateBits}})
	s.Output = s.Add("level", testBits, structure.SumOf(structure.Plus(s.Input)))
	s.Next[0] = s.Add("next", stateBits, next(s))
	return Loop{Structure: s, Target: s.Output, TargetUnit: 1.0 / 128}
}

// counter returns a pass-through loop whose state counts the samples, and wraps around at that many bits.
func counter(bits int) Loop {
	return passThrough(bits, func(*structure.Structure) structure.Operation {
		return &structure.Sum{Terms: []structure.Term{structure.Plus(0)}, Constant: 1, Wraps: true}
	})
}

// overloadsFor returns a pass-through loop that overloads on a rail, and for that many samples after it.
func overloadsFor(samples int64) Loop {
	return passThrough(16, func(s *structure.Structure) structure.Operation {
		atRail := s.AddUnsigned("at_rail", 1, &structure.Exceeds{Of: s.Input, Limit: 126})
		full := s.Add("full", 16, &structure.Sum{Constant: samples})
		less := s.Add("less", 16, &structure.Sum{Terms: []structure.Term{structure.Plus(0)}, Constant: -1})
		left := s.Add("left", 16, &structure.Clamp{Of: less, High: samples})
		// A signed word of one bit cannot hold a positive state, so this sum wraps until the state has counted down.
		s.Add("wrapped", 1, &structure.Sum{Terms: []structure.Term{structure.Plus(0)}, Wraps: true})
		return &structure.Select{If: atRail, Then: full, Else: left}
	})
}

func TestALoopThatOverloadsAfterStartUpIsNotStable(t *testing.T) {
	r := plainReference(Bits{Input: testBits, Output: testBits})
	// The short counter wraps around once in 1,024 samples, and the long one never does.
	for bits, wantStable := range map[int]bool{10: false, 32: true} {
		if run := testkit.Must(r.RunLoop(t.Context(), counter(bits), r.Test)); run.Stable != wantStable {
			t.Errorf("with a counter of %d bits, Stable is %v", bits, run.Stable)
		}
	}
}

func TestRecoveryIsTheTimeToTheLastOverload(t *testing.T) {
	r := plainReference(Bits{Input: testBits})
	// The last of these is longer than the quiet time that ends the watch, and is over the limit.
	for _, want := range []int{0, 700, MaxRecoverySamples + 1} {
		if got := r.Recovery(overloadsFor(int64(want))); got != want {
			t.Errorf("got a recovery of %d samples, want %d", got, want)
		}
	}
}

func TestRecoveryTriesRandomStatesIfTheyCanWrap(t *testing.T) {
	r := plainReference(Bits{Input: testBits})
	// The state doubles, so it stays at 0 from rest. Any odd value overloads for the last time in its 16th sample.
	l := passThrough(16, func(*structure.Structure) structure.Operation {
		return &structure.Sum{Terms: []structure.Term{structure.Scaled(0, 1, 1)}, Wraps: true}
	})
	l.Wraps = true
	if got := r.Recovery(l); got != 16 {
		t.Errorf("got a recovery of %d samples, want 16", got)
	}
}

func TestOutputsHaveTheirValues(t *testing.T) {
	for _, c := range []struct {
		isPCM  bool
		output int32
		want   float64
	}{
		{output: 0, want: -1},
		{output: 2, want: 1.0 / 3},
		{output: 3, want: 1},
		{isPCM: true, output: -2, want: -1},
		{isPCM: true, output: 1, want: 0.5},
	} {
		s := structure.New(4, testBits, nil)
		s.Output = s.AddWord(structure.Word{Name: "level", Bits: 2, Unsigned: !c.isPCM}, structure.SumOf())
		testkit.Near(t, fmt.Sprintf("%+v", c), Loop{Structure: s}.Value(c.output), c.want, 1e-15)
	}
}

func TestTheIdealLoopRoundsToPCMCodes(t *testing.T) {
	r := plainReference(Bits{Input: 16, Output: testBits})
	u := []float64{-1, -0.3, 0, 0.003, 0.005, 0.5, 1}
	v := make([]float64, len(u))
	r.newIdealLoop(r.Config).Run(v, u)
	for i, code := range []float64{-128, -38, 0, 0, 1, 64, 127} {
		testkit.Near(t, fmt.Sprint("the code for ", u[i]), 128*v[i], code, 1e-9)
	}
}
