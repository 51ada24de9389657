package export

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
	"ntflab/model/modulator"
)

// errorFilter is NTF − 1 in state space. Its output is gains·state.
type errorFilter struct {
	gains []float64
	// step returns the state that follows, for the error e.
	step func(state []float64, e float64) []float64
}

// chainOf realizes taps over their all-pass sections, as [modulator.Feedback] describes.
func chainOf(ntf model.NTF) errorFilter {
	step := func(state []float64, e float64) []float64 {
		next := make([]float64, len(state))
		next[0] = e + ntf.Warp*state[0]
		for k := 1; k < len(state); k++ {
			next[k] = state[k-1] + ntf.Warp*(state[k]-next[k-1])
		}
		return next
	}
	return errorFilter{gains: modulator.Feedback(ntf), step: step}
}

// cascadeOf realizes zeros and poles as biquads in transposed direct form II.
func cascadeOf(zeros, poles []complex128) errorFilter {
	nums, dens := poly.Quadratics(zeros), poly.Quadratics(poles)
	gains := make([]float64, len(poles))
	for i := range dens {
		gains[2*i] = 1
	}
	step := func(state []float64, in float64) []float64 {
		next := make([]float64, len(state))
		for i, den := range dens {
			out := in + state[2*i]
			next[2*i] = nums[i][0]*in - den[0]*out
			if 2*i+1 < len(state) {
				next[2*i] += state[2*i+1]
				next[2*i+1] = nums[i][1]*in - den[1]*out
			}
			in = out
		}
		return next
	}
	return errorFilter{gains: gains, step: step}
}

// abcd returns the loop filter as the matrix that takes the state, the input u and the output v to the
// next state and the quantizer's input y. Here y = u + gains·state, and the filter is fed v − y.
func (f errorFilter) abcd() [][]float64 {
	order := len(f.gains)
	rows := make([][]float64, order+1)
	for column := range order + 2 {
		unit := make([]float64, order+2)
		unit[column] = 1
		state, u, v := unit[:order], unit[order], unit[order+1]
		y := u + floats.Dot(f.gains, state)
		for i, value := range append(f.step(state, v-y), y) {
			rows[i] = append(rows[i], value)
		}
	}
	return rows
}

// loopRow is a row of the loop filter's matrix, counted from 0.
type loopRow struct {
	index  int
	values []float64
}

// loopRows returns the rows of the loop filter that are not those of a delay line, with its ones under
// the diagonal. An FIR of any order has two.
func loopRows(ntf model.NTF, zeros, poles []complex128) (rows []loopRow) {
	var filter errorFilter
	if ntf.Taps != nil {
		filter = chainOf(ntf)
	} else {
		filter = cascadeOf(zeros, poles)
	}
	for i, values := range filter.abcd() {
		delay := make([]float64, len(values))
		if i > 0 {
			delay[i-1] = 1
		}
		if !slices.Equal(values, delay) {
			rows = append(rows, loopRow{index: i, values: values})
		}
	}
	return rows
}
