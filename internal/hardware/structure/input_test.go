package structure

import (
	"math"
	"testing"
)

// echo returns a structure whose output is its input.
func echo(inputBits int) *Structure {
	s := New(2, inputBits, nil)
	s.Output = s.Add("y", inputBits, SumOf(Plus(s.Input)))
	return s
}

func TestAnInputStageMultipliesAndClipsEveryCodeExactly(t *testing.T) {
	const bits = 7
	for _, gain := range []float64{1, 0.25, 0.296875, 0.625, 0.84375, 1.5, 4} {
		for _, limit := range []float64{1, 0.5, 0.828125} {
			for _, delay := range []int32{0, 1} {
				in := InputStage{Bits: bits, Gain: gain, Limit: limit, IsRegistered: delay == 1}
				if gain == 1 && limit == 1 && in.IsRegistered {
					continue // There is no stage to put a register after.
				}
				staged := echo(in.LoopBits()).Behind(in)
				model := staged.NewModel()
				fullScale := math.Ldexp(1, in.LoopBits()-1)
				for x := int32(-1 << (bits - 1)); x < 1<<(bits-1); x++ {
					want := min(max(gain*math.Ldexp(float64(x-delay), 1-bits), -limit), limit) * fullScale
					got := float64(model.Step(x))
					if x-delay >= -1<<(bits-1) && got != min(want, fullScale-1) || model.Overloads > 0 {
						t.Fatalf("%+v turns %d into %g, want %g", in, x-delay, got, want)
					}
				}
				if cells := staged.Cost().Cells; staged.InputBits() != bits || cells >= sharedWireCells {
					t.Errorf("%+v has an input of %d bits, and %d cells", in, staged.InputBits(), cells)
				}
			}
		}
	}
}
