package structure

import (
	"fmt"
	"slices"
	"testing"

	"ntflab/internal/testkit"
)

// The structure is a first-order modulator of one bit.
func TestTheModelRunsAStructure(t *testing.T) {
	const accumulator = Signal(0)
	const fullScale = 128
	s := New(2, 8, []Word{{Name: "accumulator", Bits: 10}})
	feedback := s.Add("feedback", 9, &Sign{Of: accumulator, Size: fullScale})
	s.Output = s.AddUnsigned("level", 1, &Sum{Terms: []Term{Plus(feedback)}, RoundBits: 8})
	s.Next[accumulator] = s.Add("sum", 10, SumOf(Plus(accumulator), Plus(s.Input), Minus(feedback)))
	model := s.NewModel()
	var levels []int32
	for range 8 {
		levels = append(levels, model.Step(64))
	}
	// At half scale the accumulator goes 0, −64, 128, 64, and round again.
	if want := []int32{1, 0, 1, 1, 1, 0, 1, 1}; !slices.Equal(levels, want) {
		t.Errorf("got %v, want %v", levels, want)
	}
}

// randomSums returns a structure of three states. The next value of each is a wrapping sum of a table's entry and of
// random shifts of the states and the input.
func randomSums(dice *testkit.Dice) *Structure {
	var states []Word
	for k := range 3 {
		states = append(states, Word{Name: fmt.Sprint("s", k), Bits: 4 + dice.IntN(20)})
	}
	s := New(2, 12, states)
	s.Output = s.AddUnsigned("level", 1, &Field{Of: 2, Low: states[2].Bits - 1})
	for k, state := range states {
		values := []int64{dice.Int64N(99), -dice.Int64N(99)}
		table := s.Add(fmt.Sprint("table", k), TableBits(values), &Table{Of: s.Output, Values: values})
		sum := &Sum{Wraps: true, Terms: []Term{Scaled(table, 1, dice.IntN(8))}}
		for range 1 + dice.IntN(10) {
			sum.Terms = append(sum.Terms, Scaled(Signal(dice.IntN(4)), 2*dice.IntN(2)-1, 4-dice.IntN(18)))
		}
		s.Next[k] = s.Add(fmt.Sprint("next", k), state.Bits, sum)
	}
	return s
}

func TestTreesOfAddersGiveTheSameSums(t *testing.T) {
	for seed := range testkit.Count(100, 3000) {
		dice := testkit.NewDice(seed)
		s := randomSums(dice)
		split := s.WithAdders()
		for _, step := range split.Steps {
			if sum, isSum := step.Operation.(*Sum); isSum && len(sum.Terms) != 2 {
				t.Fatalf("seed %d: an adder has %d inputs", seed, len(sum.Terms))
			}
		}
		whole := s.NewModel()
		parts := split.NewModel()
		for range 200 {
			x := dice.Int32N(1<<12) - 1<<11
			whole.Step(x)
			parts.Step(x)
			if !slices.Equal(whole.values[:s.Order()], parts.values[:s.Order()]) {
				t.Fatalf("seed %d: the states are %v, not %v", seed, parts.values[:3], whole.values[:3])
			}
		}
	}
}

func TestATreeAddsItsShortTermsFirst(t *testing.T) {
	s := New(2, 16, []Word{{Name: "long", Bits: 20}, {Name: "short", Bits: 8}})
	terms := []Term{Plus(0), Plus(s.Input), Plus(1)}
	s.Next[0] = s.Add("next", 20, &Sum{Terms: terms, Wraps: true})
	// The input plus the short state takes 17 bits, and adding the long state to that takes 20.
	if got := s.Cost().AdderBits; got != 17+20 {
		t.Errorf("got %d bits", got)
	}
}

// Both shifts would be extended by the same sign bit. See sharedWireCells.
func TestNoAdderTakesTwoShiftsOfOneSignal(t *testing.T) {
	s := New(2, 16, []Word{{Name: "state", Bits: 20}})
	terms := []Term{Plus(0), Scaled(s.Input, 1, -9), Scaled(s.Input, 1, -11)}
	s.Next[0] = s.Add("next", 20, &Sum{Terms: terms, Wraps: true})
	for _, step := range s.WithAdders().Steps {
		if terms := step.Operation.(*Sum).Terms; terms[0].Of == terms[1].Of {
			t.Errorf("the adder of %+v has a sign at both inputs", terms)
		}
	}
}
