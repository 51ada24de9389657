package loopfilter

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
	"ntflab/model"
)

var ntfs = map[Form]model.NTF{
	DelayLine:    {Taps: []float64{1, -1.5, 0.3, 0.25}},
	AllPassChain: {Taps: []float64{0.425, -1, 0.3}, Warp: 0.5},
	Biquads:      {Zeros: []complex128{1, 0.8 + 0.6i, 0.8 - 0.6i}, Poles: []complex128{0.5 - 0.4i, 0.3, 0.5 + 0.4i}},
}

func TestEveryFormHasItsNTFsResponse(t *testing.T) {
	for form, ntf := range ntfs {
		f := Of(ntf)
		if err := ntf.Validate(); err != nil || f.Form != form {
			t.Fatalf("form %d for %+v: %v", f.Form, ntf, err)
		}
		for _, omega := range []float64{0.1, 1, 3} {
			state := make([]float64, ntf.Order())
			f.Step(state, 1)
			response := 1 + 0i
			for n := 1; n < 300; n++ {
				response += cmplx.Rect(floats.Dot(f.Gains, state), -omega*float64(n))
				f.Step(state, 0)
			}
			testkit.Near(t, fmt.Sprint("the gain of form ", form),
				cmplx.Abs(response), math.Sqrt(ntf.Power(omega)), 1e-12)
		}
	}
}

func TestChainNTFUndoesOf(t *testing.T) {
	for _, form := range []Form{DelayLine, AllPassChain} {
		f := Of(ntfs[form])
		if got := ChainNTF(f.Gains, f.Warp).Taps; !floats.EqualApprox(got, ntfs[form].Taps, 1e-15) {
			t.Errorf("got %v, want %v", got, ntfs[form].Taps)
		}
	}
}

// With no input and v = y + e, the matrix must give the impulse response of NTF − 1.
func TestTheStateSpaceMatrixIsTheSameFilter(t *testing.T) {
	for form, ntf := range ntfs {
		f := Of(ntf)
		order := ntf.Order()
		matrix := f.ABCD()
		state := make([]float64, order)
		column := make([]float64, order+2)
		for n := range 20 {
			e := math.Sin(float64(n * n))
			column[order] = 0.1 * float64(n)
			y := floats.Dot(matrix[order], column)
			testkit.Near(t, fmt.Sprint("y of form ", form), y, column[order]+floats.Dot(f.Gains, state), 1e-12)
			column[order+1] = y + e
			next := make([]float64, order+2)
			for i := range order {
				next[i] = floats.Dot(matrix[i], column)
			}
			column = next
			f.Step(state, e)
		}
	}
}

// The worst errors for a state have the signs of its impulse response, reversed in time.
func TestChainPeaksAreReachedByTheWorstErrors(t *testing.T) {
	const order, warp, length = 4, 0.7, 300
	chain := Chain(nil, warp)
	for k, peak := range ChainPeaks(order, warp) {
		state := make([]float64, order)
		errors := make([]float64, length)
		for n := range length {
			chain.Step(state, float64(max(1-n, 0)))
			errors[length-1-n] = math.Copysign(1, state[k])
		}
		clear(state)
		for _, e := range errors {
			chain.Step(state, e)
		}
		testkit.Near(t, fmt.Sprint("the margin over the worst case of state ", k), peak-state[k], 1e-3, 1e-9)
	}
}
