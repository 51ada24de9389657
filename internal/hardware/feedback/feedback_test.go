package feedback

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestIntegerGainsGiveTheirNTFBack(t *testing.T) {
	rounded := &tapFilter{gains: []int64{-900, 400, 33}, warp: 700, coefFraction: 10}
	ntf := rounded.ntf()
	var first float64
	for k, tap := range ntf.Taps {
		first += tap * math.Pow(-ntf.Warp, float64(k))
	}
	testkit.Near(t, "the first sample", first, 1, 1e-14)
	again := roundTaps(verify.FloatModel{Setup: &simulation.Setup{Config: loop.Config{NTF: ntf}}}, 11).(*tapFilter)
	if again.warp != rounded.warp || !slices.Equal(again.gains, rounded.gains) {
		t.Errorf("got %+v", again)
	}
}

// Most of the lengths in this test and the next are so short that rounding to the nearest would fail.
func TestRoundingKeepsTheZeroAtDC(t *testing.T) {
	for _, warp := range []float64{0, 0.37} {
		ntf := model.NTF{Taps: []float64{1, -0.734375, -0.40625, 0.109375, 0.21875, -0.1875}, Warp: warp}
		for bits := 3; bits <= 12; bits++ {
			rounded := roundTaps(verify.FloatModel{Setup: &simulation.Setup{Config: loop.Config{NTF: ntf}}}, bits)
			testkit.Near(t, "NTF(1)", math.Sqrt(rounded.ntf().Power(0)), 0, 1e-14)
		}
	}
}

func TestRoundingKeepsTheGuarantee(t *testing.T) {
	// Three levels have a step of 1. Under a dither of 0.1 they overload from 1.4, and the error is within 0.6.
	const peak = 0.7
	const limit = (1.4 - peak) / 0.6
	taps := []float64{1, -0.47 * limit, -0.23 * limit, 0.19 * limit, 0.11 * limit}
	setup := &simulation.Setup{Config: loop.Config{NTF: model.NTF{Taps: taps}, Levels: 3, Dither: 0.1}}
	for bits := 3; bits <= 12; bits++ {
		rounded := roundTaps(verify.FloatModel{Setup: setup, PromisedPeak: new(peak)}, bits)
		_, fraction := rounded.coefficientBits()
		if sum := floats.Norm(rounded.ntf().Taps[1:], 1); sum > limit || sum < limit-math.Ldexp(3, -fraction) {
			t.Errorf("with %d bits the taps' sizes sum to %g, and the limit is %g", bits, sum, limit)
		}
	}
}

func TestRoundingKeepsAnNTFThatIsFarOverItsGuarantee(t *testing.T) {
	setup := &simulation.Setup{Config: loop.Config{NTF: model.NTF{Taps: []float64{1, -2, 1}}, Levels: 3}}
	rounded := roundTaps(verify.FloatModel{Setup: setup, PromisedPeak: new(0.9)}, 40)
	testkit.Near(t, "the sum of the taps' sizes", floats.Norm(rounded.ntf().Taps[1:], 1), 3, 1e-9)
}

func TestSectionsMultiplyToTheirNTF(t *testing.T) {
	for seed := range 50 {
		dice := testkit.NewDice(seed)
		roots := func(order int, maxRadius float64) (roots []complex128) {
			for len(roots) < order {
				r := cmplx.Rect(maxRadius*dice.Float64(), 3*dice.Float64())
				if len(roots)+1 < order && dice.IntN(3) > 0 {
					roots = append(roots, r, cmplx.Conj(r))
				} else {
					roots = append(roots, complex(real(r), 0))
				}
			}
			return roots
		}
		order := dice.IntN(9)
		ntf := model.NTF{Zeros: append(roots(order, 1.1), 1), Poles: roots(order+1, 0.99)}
		cascade := pairIntoSections(ntf)
		for _, omega := range []float64{0.01, 1, 3} {
			testkit.Near(t, "|NTF|² over the design's", ntfOf(cascade).Power(omega)/ntf.Power(omega), 1, 1e-9)
		}
		if !cascade[len(cascade)-1].blocksDC() {
			t.Errorf("seed %d: the zero at DC is not last", seed)
		}
	}
}

func TestOneNormsSumTheImpulseResponse(t *testing.T) {
	// The impulse response of (z − 1)/(z − p) is 1, followed by the state's −(1 − p)·pⁿ. The state's one-norm is 1
	// however slowly it decays, and the estimate of the tail may be up to twice too high.
	for _, pole := range []float64{0.5, 0.999, 1 - 1e-6} {
		ntf := model.NTF{Zeros: []complex128{1}, Poles: []complex128{complex(pole, 0)}}
		s := cascadeFilter{cascade: pairIntoSections(ntf)}
		norms := errorNorms(&s)
		states := norms.states
		outs := norms.outs
		if states[0] < 1-1e-9 || states[0] > 2 || math.Abs(outs[0]-1-states[0]) > 1e-3 {
			t.Errorf("a pole at %g gives the one-norms %v and %v", pole, states, outs)
		}
	}
}

func TestAProductPast64BitsIsWithinARounding(t *testing.T) {
	dice := testkit.NewDice(1)
	for range 200 {
		gain := dice.Int64N(1<<47) - 1<<46
		b := &builder{Structure: structure.New(2, 32, nil)}
		wide := b.Add("wide", 50, structure.SumOf(structure.Scaled(b.Input, 1, 18), structure.Plus(b.Input)))
		b.Output = b.addProduct(product{name: "p", bits: 54, shift: 44, gains: []int64{gain}, of: wide})
		m := b.NewModel()
		m.Step(dice.Int32N(1<<31-1) - 1<<30)
		exact := new(big.Int).Mul(big.NewInt(gain), big.NewInt(m.Value(wide)))
		if off := m.Value(b.Output) - exact.Rsh(exact, 44).Int64(); off < -2 || off > 3 || b.maxSumBits > 64 {
			t.Fatalf("the product is off by %d, with a sum of %d bits", off, b.maxSumBits)
		}
	}
}
