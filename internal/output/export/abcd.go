package export

import (
	"slices"

	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// loopRow is a row of the loop filter's matrix, counted from 0.
type loopRow struct {
	index  int
	values []float64
}

// loopRows returns the rows of the loop filter that are not those of a delay line, with its ones under
// the diagonal. An FIR of any order has two.
func loopRows(ntf model.NTF, zeros, poles []complex128) (rows []loopRow) {
	if ntf.Poles != nil {
		ntf = model.NTF{Zeros: zeros, Poles: poles} // as they are written beside the matrix
	}
	for i, values := range loopfilter.Of(ntf).ABCD() {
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
