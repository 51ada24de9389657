package feedback

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// pwmLoop returns the configuration of a near-center loop that leaves out two codes at each end.
func pwmLoop(ntf model.NTF, steps int, correction pulse.Correction) loop.Config {
	format := pulse.Format{Shape: pulse.NearCenter, Steps: steps, Margin: 2, Correction: correction}
	return loop.Config{NTF: ntf, Levels: steps + 1, Pulse: format}
}

// stepChecked runs one sample, and checks that no signal has outgrown its word.
func stepChecked(t *testing.T, built verify.Loop, m *structure.Model, x int32) int32 {
	code := m.Step(x)
	for signal, word := range built.Words {
		low, high := word.Range()
		if value := m.Value(structure.Signal(signal)); value < low || value > high {
			t.Fatalf("%s is %d, and has %d bits", word.Name, value, word.Bits)
		}
	}
	return code
}

// targetOf returns the quantizer's input in the last sample, as a share of full scale.
func targetOf(built verify.Loop, m *structure.Model) float64 {
	return built.TargetZero + float64(m.Value(built.Target))*built.TargetUnit
}

func TestAnOverloadedPWMLoopKeepsToItsCodesAndItsWords(t *testing.T) {
	for name, ntf := range testNTFs {
		_, built := buildLoop(pwmLoop(ntf, 16, pulse.InLoop))
		m := built.NewModel()
		var codes []int32
		for _, x := range hostileInput(10_000) {
			codes = append(codes, stepChecked(t, built, m, x))
		}
		if slices.Min(codes) != 2 || slices.Max(codes) != 14 || m.Overloads == 0 {
			t.Errorf("%s has the codes %d to %d, and %d overloads",
				name, slices.Min(codes), slices.Max(codes), m.Overloads)
		}
	}
}

// The simulator's filter has other states than the integer loop's. Given the integer loop's codes, it must still arrive
// at the same input of the quantizer.
func TestTheCorrectionInTheLoopIsTheSimulators(t *testing.T) {
	// tolerance is a share of full scale. With no correction the difference is over 0.05.
	const tolerance = 1e-3
	for name, ntf := range testNTFs {
		config := pwmLoop(ntf, 16, pulse.InLoop)
		l, _ := buildLoop(config)
		l.fractionBits = 20
		l.sizeWords()
		built, _ := l.build()
		filter := loopfilter.Of(l.filter.ntf())
		corrections := loop.FeedbackCorrections(config.Pulse, filter)
		states := make([]float64, len(filter.Gains))
		m := built.NewModel()
		dice := testkit.NewDice(1)
		for range 500 {
			x := structure.Code(0.6*dice.Float64()-0.3, testInputBits)
			code := m.Step(x)
			target := targetOf(built, m)
			want := math.Ldexp(float64(x), 1-testInputBits) + floats.Dot(filter.Gains, states)
			testkit.Near(t, name+": the quantizer's input", target, want, tolerance)
			filter.Step(states, built.Value(code)-target)
			floats.Add(states, corrections[code])
		}
	}
}

// A change of the input by under a step chooses the error. So an input can give each error the size and
// the sign that push a later sample outward, which is the worst case of the proof.
func TestTheWorstInputTakesAProvedLoopToItsLastCodeAndNoFurther(t *testing.T) {
	const (
		steps     = 200
		inputBits = 16
		samples   = 40
	)
	for name, ntf := range testNTFs {
		for _, side := range []float64{-1, 1} {
			t.Run(fmt.Sprint(name, side), func(t *testing.T) {
				config := pwmLoop(ntf, steps, pulse.Uncorrected)
				l, _ := buildLoop(config)
				l = l.withInputBits(inputBits)
				peak := l.provedPeak()
				l.assumePeak(peak)
				built := testkit.Must(l.rebuild(verify.Change{})).Loop
				filter := loopfilter.Of(l.filter.ntf())
				// response[k] is the feedback, k + 1 samples after an error of 1.
				response := make([]float64, samples)
				states := make([]float64, len(filter.Gains))
				filter.Step(states, 1)
				for k := range response {
					response[k] = floats.Dot(filter.Gains, states)
					filter.Step(states, 0)
				}
				clear(states)
				m := built.NewModel()
				step := config.Quantizer().Step()
				for n := range samples {
					wantedError := math.Copysign(0.495*step, side*response[samples-1-n])
					x := structure.Code(-wantedError-floats.Dot(filter.Gains, states), inputBits)
					code := stepChecked(t, built, m, x)
					filter.Step(states, built.Value(code)-targetOf(built, m))
				}
				stepChecked(t, built, m, int32(side*math.Ldexp(peak, inputBits-1)))
				roomSteps := (config.Quantizer().NoOverloadRange(0) - side*targetOf(built, m)) / step
				if roomSteps <= 0 || roomSteps > 0.1 {
					t.Errorf("the quantizer's input ends %.3f steps short of overload", roomSteps)
				}
			})
		}
	}
}
