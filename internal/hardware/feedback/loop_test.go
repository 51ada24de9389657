package feedback

import (
	"math"
	"testing"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const testInputBits = 8

// These NTFs give each kind of error filter. All have a zero at DC, and a gain that one bit cannot bear at full scale.
var testNTFs = map[string]model.NTF{
	"delay line": {Taps: []float64{1, -1.90625, 1.09375, -0.1875}},
	"all-pass":   {Taps: []float64{1, -1.90625, 1.09375, -0.1875}, Warp: 0.25},
	"cascade":    {Zeros: []complex128{1, 0.9 + 0.1i, 0.9 - 0.1i}, Poles: []complex128{0.6, 0.5 + 0.3i, 0.5 - 0.3i}},
}

// buildLoop returns the integer loop of a configuration, with no simulation to choose its words. It has coefficients of
// 10 bits, signals with as many fraction bits as the input has bits, and an error limit of 2 steps.
func buildLoop(config loop.Config) (*sizedLoop, verify.Loop) {
	spec := model.NewSpec()
	spec.SampleRateHz = 1e6
	spec.Filter = []filter.Stage{{Type: "butterworth", Order: 1, CutoffHz: 1e4}}
	setup := &simulation.Setup{Config: config, Weight: testkit.Must(model.NewWeight(spec))}
	setup.BandsHz = [][2]float64{{0, 1e4}}
	setup.PredictedNoise = 1e-5
	setup.PredictedBandNoise = 1e-6
	r := &verify.Reference{Bits: verify.Bits{Input: testInputBits}}
	r.FloatModel = verify.FloatModel{Setup: setup, QuantizerNoise: config.Quantizer().NoisePower(config.Dither)}
	rounded := testkit.Must(newFitter(r)).round(10)
	l := &sizedLoop{Reference: r, filter: rounded, fractionBits: testInputBits, maxErrorSteps: 1}
	l.correction = correctionFor(config.Pulse, rounded)
	l.sizeWords()
	built, _ := l.build()
	return l, built
}

// hostileInput returns input codes that overload a loop in many ways: random values and rails, held for random times.
func hostileInput(samples int) (codes []int32) {
	dice := testkit.NewDice(1)
	for len(codes) < samples {
		code := structure.Code(4*dice.Float64()-2, testInputBits)
		for range 1 + dice.IntN(6) {
			codes = append(codes, code)
		}
	}
	return codes
}

func TestWithNoFeedbackTheOutputIsTheNearestLevel(t *testing.T) {
	config := loop.Config{NTF: model.NTF{Taps: []float64{1, 0}}, Levels: 5}
	_, built := buildLoop(config)
	m := built.NewModel()
	for x := int32(-128); x < 128; x++ {
		testkit.Near(t, "the output", built.Value(m.Step(x)), config.Quantizer().Nearest(float64(x)/128), 0)
	}
}

// With a triangular dither of one step, the error of a quantizer has the power Δ²/4 whatever its input is.
func TestTheDitherHasItsPeak(t *testing.T) {
	const samples = 1 << 14
	config := loop.Config{NTF: model.NTF{Taps: []float64{1, 0}}, Levels: 9, Dither: 1}
	_, built := buildLoop(config)
	m := built.NewModel()
	var power float64
	for range samples {
		power += math.Pow(built.Value(m.Step(0)), 2) / samples
	}
	testkit.Near(t, "the power over the linear model's", power/config.Quantizer().NoisePower(1), 1, 0.05)
}

func TestNoInputMakesAWordOverflow(t *testing.T) {
	for name, ntf := range testNTFs {
		_, built := buildLoop(loop.Config{NTF: ntf, Levels: 2})
		m := built.NewModel()
		for _, x := range hostileInput(20_000) {
			m.Step(x)
			for signal, word := range built.Words {
				low, high := word.Range()
				if value := m.Value(structure.Signal(signal)); value < low || value > high {
					t.Fatalf("%s: %s is %d, and has %d bits", name, word.Name, value, word.Bits)
				}
			}
		}
	}
}

// After an overload the states are 0, except that a filter of taps has taken in an error of half a step.
func TestAnOverloadZeroesTheStates(t *testing.T) {
	for name, ntf := range testNTFs {
		l, built := buildLoop(loop.Config{NTF: ntf, Levels: 2})
		var wantFirst float64
		if ntf.Taps != nil {
			wantFirst = 0.5
		}
		m := built.NewModel()
		var overloads int
		for _, x := range hostileInput(2000) {
			level := m.Step(x)
			errorSteps := float64(level) - math.Ldexp(float64(m.Value(built.Target)), -l.fractionBits)
			if math.Abs(errorSteps) < 2 {
				continue
			}
			overloads++
			first := math.Ldexp(float64(m.Value(0)), -l.fractionBits)
			testkit.Near(t, name+": the first state", first, math.Copysign(wantFirst, errorSteps), 0)
			if ntf.Warp == 0 { // An all-pass section passes a share of its input on at once.
				testkit.Near(t, name+": the other states", math.Hypot(float64(m.Value(1)), float64(m.Value(2))), 0, 0)
			}
		}
		if overloads == 0 {
			t.Errorf("%s never overloads", name)
		}
	}
}

// With an exact mean, the sum of the output's errors stays bounded however long a constant input lasts.
func TestRoundingTheSignalsDoesNotMoveTheMean(t *testing.T) {
	for name, ntf := range testNTFs {
		config := loop.Config{NTF: ntf, Levels: 9}
		_, built := buildLoop(config)
		for _, code := range []int32{0, 1, -8, 37} {
			m := built.NewModel()
			var sum float64
			for range 1 << 16 {
				sum += built.Value(m.Step(code)) - float64(code)/128
			}
			testkit.Near(t, name+": the summed error in steps", sum/config.Quantizer().Step(), 0, 2)
		}
	}
}

// Fraction saving makes the sum of the rounded products equal the rounded sum of the exact products.
func TestAProductWithAnExactMeanLosesNoRemainder(t *testing.T) {
	b := &builder{Structure: structure.New(2, testInputBits, nil)}
	b.Output = b.addProduct(product{name: "p", bits: 8, shift: 3, gains: []int64{5}, of: b.Input, exactMean: true})
	m := b.NewModel()
	var sum int32
	for range 800 {
		sum += m.Step(1)
	}
	if sum != 500 {
		t.Errorf("800 products of 5/8 sum to %d", sum)
	}
}

// No ordinary input reaches the worst case, in which every past error is at its limit and has the sign of its gain.
func TestTheAccumulatorHoldsTheWorstCase(t *testing.T) {
	l, _ := buildLoop(loop.Config{NTF: testNTFs["delay line"], Levels: 2})
	taps := l.filter.(*tapFilter)
	_, maxError := structure.Word{Bits: l.errorBits}.Range()
	var worst int64
	for _, gain := range taps.gains {
		worst += max(gain, -gain) * maxError
	}
	if _, high := (structure.Word{Bits: taps.sumBits}).Range(); worst > high {
		t.Errorf("the sum can reach %d, and has %d bits", worst, taps.sumBits)
	}
}
