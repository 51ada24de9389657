package response

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"ntflab/model/filter"
)

// sweep is the frequency axis of a trace. The runs of a stepped simulation follow one another in it.
type sweep struct {
	hz []float64
	// lines holds the line number of each row, counted from 1. It is nil for a binary file.
	lines []int
	// runLabels maps the first row of each run that the file marks to the run's label, such as "R=1K".
	runLabels map[int]string
}

// describeRow returns the position of a row for an error message, such as "line 12" or "point 3".
func (s sweep) describeRow(row int) string {
	if s.lines == nil {
		return fmt.Sprint("point ", row+1)
	}
	return fmt.Sprint("line ", s.lines[row])
}

// run is the range of rows [from, to) that one step of a stepped simulation produced.
type run struct {
	from, to int
	// number counts from 1, and is 0 if there is only one run.
	number int
}

// runs divides the rows into runs. A run starts where the file marks one, or where the first two frequencies of the
// current run appear again.
func (s sweep) runs() []run {
	hz := s.hz
	runs := []run{{to: len(hz)}}
	for row := 1; row < len(hz); row++ {
		last := &runs[len(runs)-1]
		_, marked := s.runLabels[row]
		restarts := hz[row] == hz[last.from] && hz[row-1] != hz[row] && row+1 < len(hz) && hz[row+1] == hz[last.from+1]
		if marked || restarts {
			last.to = row
			last.number = len(runs)
			runs = append(runs, run{from: row, to: len(hz), number: len(runs) + 1})
		}
	}
	return runs
}

// endRows returns the rows of the lowest and the highest frequency in the first run, which may rise or fall.
func (s sweep) endRows() (bottom, top int) {
	last := s.runs()[0].to - 1
	if s.hz[last] < s.hz[0] {
		return last, 0
	}
	return 0, last
}

const (
	// maxRepeatDifferenceDB is how much two neighbouring rows at the same frequency may differ and still count as
	// one point. It allows for a frequency that was measured twice or rounded; more is a contradiction in the file.
	maxRepeatDifferenceDB = 0.1
	// maxFrequencyHz is far beyond any real sweep. It rejects damaged values, whose powers could overflow later.
	maxFrequencyHz = 1e30
	// maxAbsGainDB does the same for the gain: ±1000 dB is a power ratio of 10^±100, well within a float64.
	maxAbsGainDB = 1000
)

// table checks the rows of a run, and returns them in order of rising frequency. gainDB gives the gain of a row.
func (s sweep) table(r run, gainDB func(row int) float64) (*filter.Table, error) {
	var rising int
	for row := r.from + 1; row < r.to; row++ {
		if s.hz[row] > s.hz[row-1] {
			rising++
		}
	}
	// The majority of the steps sets the direction, so that the error names the row that is out of order.
	falling := 2*rising < r.to-r.from-1
	t := &filter.Table{}
	for row := r.from; row < r.to; row++ {
		hz := s.hz[row]
		db := gainDB(row)
		last := len(t.FrequencyHz) - 1
		switch {
		case hz == 0:
			// A row at 0 Hz is dropped, because the table is interpolated over the logarithm of the frequency.
		case !(hz > 0 && hz < maxFrequencyHz):
			return nil, fmt.Errorf("%s: the frequency is missing or out of range; "+
				"it must be a finite number, 0 or more",
				s.describeRow(row))
		case !(math.Abs(db) <= maxAbsGainDB):
			return nil, fmt.Errorf("%s: the gain is missing or out of range; "+
				"it must be within ±%d dB, and not negative if linear", s.describeRow(row), maxAbsGainDB)
		case last >= 0 && hz == t.FrequencyHz[last] && math.Abs(db-t.GainDB[last]) <= maxRepeatDifferenceDB:
			// The row repeats the previous one, and is dropped.
		case last >= 0 && (hz == t.FrequencyHz[last] || (hz < t.FrequencyHz[last]) != falling):
			return nil, fmt.Errorf("%s: %g Hz follows %g Hz on %s; frequencies must all rise, or all fall",
				s.describeRow(row), hz, t.FrequencyHz[last], s.describeRow(row-1))
		default:
			t.FrequencyHz = append(t.FrequencyHz, hz)
			t.GainDB = append(t.GainDB, db)
		}
	}
	if len(t.FrequencyHz) < 2 {
		return nil, errors.New("a response needs at least two rows above 0 Hz")
	}
	if falling {
		slices.Reverse(t.FrequencyHz)
		slices.Reverse(t.GainDB)
	}
	return t, nil
}
