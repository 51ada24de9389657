package export

import (
	"slices"

	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// loopRow is one row of the loop filter's ABCD matrix. Its index counts from 0.
type loopRow struct {
	index  int
	values []float64
}

// nonDelayRows returns the rows in which the loop filter's ABCD matrix differs from the matrix of a plain delay line,
// which has ones on the first subdiagonal and zeros elsewhere. The files start from that matrix and assign only these
// rows, which keeps them short: an FIR that is not warped has just two, at any order.
//
// The zeros and poles are the NTF's, in the order in which the file lists them.
func nonDelayRows(ntf model.NTF, zeros, poles []complex128) (rows []loopRow) {
	if ntf.Poles != nil {
		ntf = model.NTF{Zeros: zeros, Poles: poles} // so that the sections follow the file's order of roots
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
