package compact

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
)

// twoStateCandidate returns a candidate of two states with no coefficients, whose words count in quantizer steps.
func twoStateCandidate(levels int, ditherSteps float64) *candidate {
	setup := &simulation.Setup{Config: loop.Config{Levels: levels, Dither: ditherSteps}}
	reference := &verify.Reference{FloatModel: verify.FloatModel{Setup: setup}, Bits: verify.Bits{Input: 8}}
	return &candidate{
		target:       &target{Reference: reference},
		chain:        chain{{}, {}},
		a:            make([]float64, 2),
		constants:    make([]float64, 2),
		input:        inputGains{unit: setup.Quantizer().Step()},
		integerBits:  []int{4, 4},
		fractionBits: []int{10, 10},
	}
}

func TestAStateHoldsItsPeakBelowItsGuardBit(t *testing.T) {
	c := twoStateCandidate(3, 0) // The step is 1.
	c.statePeaks = []float64{7.5, 3}
	for _, test := range []struct {
		sizing
		want []int
	}{
		{sizing{headroom: 1}, []int{3, 3}},   // 7.5 fits in ±8. 3 fits in ±4, which the guard bit doubles.
		{sizing{headroom: 1.1}, []int{4, 3}}, // 8.25 needs ±16.
		{sizing{headroom: 1, guardsAll: true}, []int{4, 3}},
	} {
		c.sizing = test.sizing
		if got := c.chooseIntegerBits(); !slices.Equal(got, test.want) {
			t.Errorf("%+v gives the integer bits %v, want %v", test.sizing, got, test.want)
		}
	}
}

func TestTheQuantizerTableGivesTheNearestLevel(t *testing.T) {
	for levels, want := range map[int][]int64{
		2: {1, 0},
		3: {1, 2, 2, 2, 0, 0, 0, 1}, // The patterns are 0, ½, 1, 1½, −2, −1½, −1 and −½ steps.
		4: {2, 3, 0, 1},             // The patterns are 0, 1, −2 and −1 steps.
	} {
		c := twoStateCandidate(levels, 0)
		c.integerBits = []int{1, 1}
		if got := c.quantizerTable(); !slices.Equal(got, want) {
			t.Errorf("%d levels have the table %v, want %v", levels, got, want)
		}
	}
}

// With no coefficients the states stay 0, so the quantizer's input is the dither alone. Triangular dither with a peak
// of p steps has the RMS value p/√6 steps.
func TestTheBuiltDitherHasTheDesignsPower(t *testing.T) {
	const samples = 1 << 15
	for _, levels := range []int{2, 3, 6} {
		for _, peakSteps := range []float64{0.125, 0.3, 1} {
			c := twoStateCandidate(levels, peakSteps)
			built := c.build()
			dithered := built.Steps[slices.IndexFunc(built.Steps, func(step structure.Step) bool {
				return built.Words[step.Result].Name == "dithered"
			})].Result
			model := built.NewModel()
			var power float64
			for range samples {
				model.Step(0)
				value := float64(model.Value(dithered)) * built.TargetUnit
				power += value * value / samples
			}
			wantRMS := peakSteps * c.Quantizer().Step() / math.Sqrt(6)
			what := fmt.Sprintf("the relative RMS value of %g steps of dither at %d levels", peakSteps, levels)
			testkit.Near(t, what, math.Sqrt(power)/wantRMS, 1, 2*ditherTolerance)
		}
	}
}

// The model's variance and bias must be those of a real right shift, over all the values of the bits that it drops.
func TestTheTruncationModelMatchesARightShift(t *testing.T) {
	const droppedBits = 3
	c := twoStateCandidate(3, 0)
	c.terms = []term{{state: 1, source: 0, Digit: csd.Digit{Sign: 1, Exponent: -droppedBits}}}
	var mean, meanSquare float64
	for word := range 1 << droppedBits {
		lost := float64(word>>droppedBits) - math.Ldexp(float64(word), -droppedBits)
		mean += lost / (1 << droppedBits)
		meanSquare += lost * lost / (1 << droppedBits)
	}
	noise := func(limit truncationLimit) float64 {
		limit.inputVarianceGains = []float64{0, 0}
		model := truncationModel{candidate: c, limits: []truncationLimit{limit}, dcGains: []float64{0, 1}}
		return model.noiseRatio([]int{0, 0})
	}
	testkit.Near(t, "the variance", noise(truncationLimit{varianceGains: []float64{0, 1}}), meanSquare-mean*mean, 1e-15)
	testkit.Near(t, "the square of the bias", noise(truncationLimit{biasGain: 1}), mean*mean, 1e-15)
}

func TestALoopThatBreaksAnyPromiseIsNotAccepted(t *testing.T) {
	for name, e := range map[string]evaluation{
		"nominal loss":         {loss: sinadLoss{nominalDB: verify.MaxLossDB}},
		"nominal loss in band": {loss: sinadLoss{nominalBandDB: verify.MaxBandLossDB}},
		"mean loss":            {loss: sinadLoss{meanDB: verify.MaxLossDB}},
		"mean loss in band":    {loss: sinadLoss{meanBandDB: verify.MaxBandLossDB}},
		"loss by a harmonic":   {loss: sinadLoss{harmonicBandDB: verify.MaxBandLossDB}},
		"instability":          {loss: sinadLoss{unstable: true}},
		"slow recovery":        {recoverySamples: verify.MaxRecoverySamples},
		"early overload":       {overloadsEarly: true},
	} {
		if e.limitRatio() <= 1 {
			t.Errorf("a loop is accepted in spite of its %s", name)
		}
	}
	sound := evaluation{loss: sinadLoss{nominalDB: 0.1, meanBandDB: 0.1}, recoverySamples: 100}
	if ratio := sound.limitRatio(); ratio > 1 {
		t.Errorf("a sound loop is refused, with the ratio %g", ratio)
	}
}
