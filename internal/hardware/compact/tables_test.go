package compact

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// The second state takes the input as it is, so the output is the last input, quantized.
func TestAQuantizerOfManyLevelsGivesTheNearestLevelThatIsUsed(t *testing.T) {
	const (
		inputBits = 10
		// rangeExponent makes the input's full scale 2^5 steps, which is twice the range of the most levels.
		rangeExponent = 5
	)
	for levels := 4; levels <= MaxLevels; levels++ {
		for margin := 0; margin <= 3 && 2*margin+2 <= levels; margin++ {
			c := twoStateCandidate(levels, 0)
			c.Bits.Input = inputBits
			if margin > 0 {
				c.Pulse = pulse.Format{Shape: pulse.Edge, Steps: levels - 1, Margin: margin}
			} else if levels <= maxFewLevels {
				continue
			}
			c.terms = []term{{state: 1, source: inputSource, Digit: csd.Digit{Sign: 1, Exponent: rangeExponent}}}
			c.integerBits = []int{1, rangeExponent + 2} // These hold the offset, and a guard bit.
			c.tables = c.exactTables()
			c.tableFractionBits = c.fractionBits
			model := c.build().NewModel()
			for x := int32(-1 << (inputBits - 1)); x < 1<<(inputBits-1); x++ {
				model.Step(x)
				steps := math.Ldexp(float64(x), rangeExponent+1-inputBits) + float64(levels-1)/2
				want := min(max(int(math.Floor(steps+0.5)), margin), levels-1-margin)
				if got := int(model.Step(0)); got != want || model.Overloads > 0 {
					t.Fatalf("%d levels with a margin of %d turn %g into %d, want %d", levels, margin, steps, got, want)
				}
			}
		}
	}
}

// correctedCandidate returns an integrator and a resonator that correct near-center PWM of 16 steps.
func correctedCandidate() *candidate {
	c := twoStateCandidate(17, 0)
	c.Pulse = pulse.Format{Shape: pulse.NearCenter, Steps: 16, Margin: 1, Correction: pulse.InLoop}
	c.chain = chain{{center: 1, selfGain: 1}, {isResonator: true, center: 1, selfGain: 1, resonatorGain: 1.0 / 64}}
	c.a = []float64{0.75, 2, 2.25}
	c.constants = c.a
	c.tables = c.exactTables()
	return c
}

// The values were computed apart, with NumPy, from the matrix form of the correction. They are what the codes 1, 2, 9
// and 15 subtract, for states of 13, 9 and 6 fraction bits, and have no offset.
func TestTheTablesHoldTheCorrectionOfPWM(t *testing.T) {
	c := correctedCandidate()
	codes := []int{1, 2, 9, 15}
	// The resonator's feedback reads the last state's offset of half a step, which the table before it gives back.
	offsets := []float64{0, 0.5 / 64, 0}
	for state, test := range []struct {
		fractionBits int
		want         []float64
	}{
		{13, []float64{-43008, -36864, 6144, 43008}},
		{9, []float64{-7158, -6145, 1129, 7340}},
		{6, []float64{-998, -859, 174, 1069}},
	} {
		for i, code := range codes {
			got := math.Ldexp(offsets[state]-c.tables[state][code-1], test.fractionBits)
			testkit.Near(t, fmt.Sprintf("the entry of state %d for the code %d", state, code), got, test.want[i], 0.5)
		}
	}
}

// The noise model must see the errors of the very table that is built.
func TestARoundedTableHasTheErrorThatTheModelCounts(t *testing.T) {
	c := correctedCandidate()
	c.fractionBits = []int{13, 12, 12}
	for bits := range 12 {
		c.tableFractionBits = slices.Repeat([]int{bits}, len(c.a))
		for state, exact := range c.tables {
			values, shift := c.feedbackTable(state)
			var mean, meanSquare float64
			for i, entry := range exact {
				miss := math.Ldexp(float64(values[i+1]<<shift), -c.fractionBits[state]) - entry
				mean += miss / float64(len(exact))
				meanSquare += miss * miss / float64(len(exact))
			}
			gotMean, gotVariance := c.tableError(state, bits)
			testkit.Near(t, "the mean", gotMean, mean, 1e-12)
			testkit.Near(t, "the variance", gotVariance, meanSquare-mean*mean, 1e-12)
			if !slices.ContainsFunc(values, func(value int64) bool { return value%2 != 0 }) {
				t.Errorf("the table of state %d at %d bits has a low bit that is always 0", state, bits)
			}
		}
	}
}
