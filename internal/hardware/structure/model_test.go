package structure

import (
	"math"
	"testing"
)

// forEachInput runs a structure on every code of its input, and passes each code with the output to check.
func forEachInput(s *Structure, check func(x, output int32)) {
	model := s.NewModel()
	low, high := s.Words[s.Input].Range()
	for x := int32(low); x <= int32(high); x++ {
		check(x, model.Step(x))
	}
}

// The model has one path for a sum that fits a sumChain, and another for a sum that wraps.
func TestSumsRoundHalfUp(t *testing.T) {
	for _, wraps := range []bool{false, true} {
		s := New(2, 6, nil)
		s.Output = s.Add("rounded", 8, &Sum{Terms: []Term{{Gain: 3, Of: s.Input}}, RoundBits: 2, Wraps: wraps})
		forEachInput(s, func(x, got int32) {
			if want := int32(math.Floor(3*float64(x)/4 + 0.5)); got != want {
				t.Errorf("with Wraps %v, 3·%d/4 is rounded to %d, want %d", wraps, x, got, want)
			}
		})
	}
}

func TestEachWrapAroundCountsAsAnOverload(t *testing.T) {
	s := New(2, 10, nil)
	s.Output = s.Add("byte", 8, &Sum{Terms: []Term{Plus(s.Input)}, Wraps: true})
	model := s.NewModel()
	for _, x := range []int32{127, 128, -128, -129, 300} {
		if got, want := model.Step(x), int32(int8(x)); got != want {
			t.Errorf("%d wraps to %d, want %d", x, got, want)
		}
	}
	if model.Overloads != 3 {
		t.Errorf("got %d overloads, want 3", model.Overloads)
	}
}

func TestExceedsAllowsTheLimitItself(t *testing.T) {
	s := New(2, 5, nil)
	s.Output = s.AddUnsigned("exceeds", 1, &Exceeds{Of: s.Input, Limit: 7})
	forEachInput(s, func(x, flag int32) {
		if want := max(x, -x) >= 8; (flag == 1) != want {
			t.Errorf("the flag for %d is %d", x, flag)
		}
	})
}

func TestSignedBitsGivesTheShortestWordThatHoldsASize(t *testing.T) {
	for size := int64(2); size <= 130; size++ {
		bits := SignedBits(float64(size))
		_, high := Word{Bits: bits}.Range()
		_, shorterHigh := Word{Bits: bits - 1}.Range()
		if high < size || shorterHigh >= size {
			t.Errorf("±%d gets %d bits", size, bits)
		}
	}
}

// The polynomial x⁷ + x⁶ + 1 is primitive, and its period of 127 is prime.
func TestAnLFSRWithAPrimitivePolynomialHasTheFullPeriod(t *testing.T) {
	const period = 1<<7 - 1
	s := New(2, 2, nil)
	register := s.AddRegister(Word{Name: "register", Bits: 7, Unsigned: true})
	s.Output = s.AddUnsigned("next", 7, &LFSR{Of: register, Tap: 6, Steps: 3})
	s.Connect(Register{Signal: register, Next: s.Output})
	model := s.NewModel()
	seen := map[int32]bool{}
	for range 2 * period {
		seen[model.Step(0)] = true
	}
	if len(seen) != period {
		t.Errorf("the register takes %d values, want %d", len(seen), period)
	}
}
