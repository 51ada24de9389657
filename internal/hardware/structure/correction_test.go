package structure

import (
	"math"
	"testing"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// randomCorrection returns the correction of a random shape, with words of random lengths.
func randomCorrection(dice *testkit.Dice) InputCorrection {
	format := pulse.Format{Shape: pulse.Edge, Bridge: dice.IntN(2) == 0, Correction: pulse.AtInput}
	if dice.IntN(2) == 0 {
		format.Shape = pulse.Center
	}
	c := InputCorrection{Terms: format.InputTerms(), Bits: 2 + dice.IntN(27), FactorBits: 10 + dice.IntN(15)}
	c.LoopBits = c.Bits + dice.IntN(4)
	c.Saturates = true
	return c
}

func TestTheCorrectionInIntegersIsTheSimulatorsOneSampleLate(t *testing.T) {
	var worstShare float64
	for seed := range testkit.Count(60, 2000) {
		dice := testkit.NewDice(seed)
		c := randomCorrection(dice)
		corrected := echo(c.LoopBits).Corrected(c)
		model := corrected.NewModel()
		var before, now float64
		for range 300 {
			x := Code(3*dice.Float64()-1.5, c.Bits) // A third of these are at a rail.
			after := math.Ldexp(float64(x), 1-c.Bits)
			got := math.Ldexp(float64(model.Step(x)), 1-c.LoopBits)
			want := min(max(c.Terms.Correct(before, now, after), -1), 1)
			worstShare = max(worstShare, math.Abs(got-want)/c.MaxRoundingError())
			before = now
			now = after
			for signal, word := range corrected.Words {
				if value := model.Value(Signal(signal)); word.wrap(value) != value {
					t.Fatalf("%+v: %s is %d, and has %d bits", c, word.Name, value, word.Bits)
				}
			}
		}
	}
	// The bound must hold, and yet not be so loose that it would cover a wrong term.
	if worstShare > 1 || worstShare < 0.25 {
		t.Errorf("the worst error is %.2f of its bound", worstShare)
	}
}

func TestTheCorrectionPassesAConstantUnchanged(t *testing.T) {
	for seed := range 60 {
		dice := testkit.NewDice(seed)
		c := randomCorrection(dice)
		model := echo(c.LoopBits).Corrected(c).NewModel()
		x := Code(2*dice.Float64()-1, c.Bits)
		model.Step(x)
		model.Step(x)
		if got := model.Step(x); got != x<<(c.LoopBits-c.Bits) {
			t.Errorf("%+v turns %d into %d", c, x, got)
		}
	}
}
