package response

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"ntflab/model/filter"
)

// sweep is the frequencies of a trace, through all its runs.
type sweep struct {
	hz []float64
	// lines holds the line of each row, from 1. A binary file has none.
	lines []int
	// steps holds the label of each run that the file marks, by its first row.
	steps map[int]string
}

// place names a row for an error.
func (s sweep) place(row int) string {
	if s.lines == nil {
		return fmt.Sprint("point ", row+1)
	}
	return fmt.Sprint("line ", s.lines[row])
}

// run is the rows of one step of a stepped simulation.
type run struct {
	from, to int
	// number counts from 1, and is 0 if there is only one run.
	number int
}

// runs divides the rows. A run starts where the file marks one, or where the frequencies start over.
func (s sweep) runs() []run {
	hz := s.hz
	runs := []run{{to: len(hz)}}
	for row := 1; row < len(hz); row++ {
		last := &runs[len(runs)-1]
		_, marked := s.steps[row]
		if marked ||
			hz[row] == hz[last.from] && hz[row-1] != hz[row] && row+1 < len(hz) && hz[row+1] == hz[last.from+1] {
			last.to, last.number = row, len(runs)
			runs = append(runs, run{from: row, to: len(hz), number: len(runs) + 1})
		}
	}
	return runs
}

// ends returns the rows of the first run's lowest and highest frequency.
func (s sweep) ends() (bottom, top int) {
	last := s.runs()[0].to - 1
	if s.hz[last] < s.hz[0] {
		return last, 0
	}
	return 0, last
}

// sameGainDB is how far two rows at one frequency may differ and still be one point.
const sameGainDB = 0.1

// table checks a run's rows, and puts them in rising order.
func (s sweep) table(r run, gainDB func(row int) float64) (*filter.Table, error) {
	var rising int
	for row := r.from + 1; row < r.to; row++ {
		if s.hz[row] > s.hz[row-1] {
			rising++
		}
	}
	falling := 2*rising < r.to-r.from-1
	t := &filter.Table{}
	for row := r.from; row < r.to; row++ {
		hz := s.hz[row]
		db := gainDB(row)
		last := len(t.FrequencyHz) - 1
		switch {
		case hz == 0:
		case !(hz > 0 && hz < 1e30):
			return nil, fmt.Errorf("%s: the frequency is missing or out of range; "+
				"it must be a finite number, 0 or more",
				s.place(row))
		case !(math.Abs(db) <= 1000):
			return nil, fmt.Errorf("%s: the gain is missing or out of range; "+
				"it must be within ±1000 dB, and not negative if linear", s.place(row))
		case last >= 0 && hz == t.FrequencyHz[last] && math.Abs(db-t.GainDB[last]) <= sameGainDB:
		case last >= 0 && (hz == t.FrequencyHz[last] || hz < t.FrequencyHz[last] != falling):
			return nil, fmt.Errorf("%s: %g Hz follows %g Hz on %s; frequencies must all rise, or all fall",
				s.place(row), hz, t.FrequencyHz[last], s.place(row-1))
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
