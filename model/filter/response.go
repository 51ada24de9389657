package filter

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"ntflab/internal/base/invalid"
)

// Table is a measured or simulated response. It must not change once a stage has it.
type Table struct {
	// Label names the column that was read.
	Label string
	// Step names the run, if the file has several.
	Step string
	// FrequencyHz rises, from above 0.
	FrequencyHz, GainDB []float64
}

func (t *Table) check() error {
	if t == nil || len(t.FrequencyHz) < 2 || len(t.FrequencyHz) != len(t.GainDB) {
		return invalid.Key("file", "a response needs a file with at least two points")
	}
	var previous float64
	for i, hz := range t.FrequencyHz {
		if !(hz > previous && hz < 1e30 && math.Abs(t.GainDB[i]) <= 1000) {
			return invalid.Key("file", "point %d is %g dB at %g Hz; "+
				"frequencies must rise from above 0, and gains lie within ±1000 dB", i+1, t.GainDB[i], hz)
		}
		previous = hz
	}
	return nil
}

// response interpolates ln|H|² linearly over ln f. Below the table it holds, and
// above it holds or goes on at the slope of the last octave, if that falls.
func response(s Stage, _ float64) (part, error) {
	if err := s.Table.check(); err != nil {
		return part{}, err
	}
	hz := s.Table.FrequencyHz
	last := len(hz) - 1
	x := make([]float64, len(hz))
	y := make([]float64, len(hz))
	slopes := make([]float64, len(hz))
	for i := range hz {
		x[i], y[i] = math.Log(hz[i]), s.Table.GainDB[i]*math.Ln10/10
		if i > 0 && x[i] > x[i-1] {
			slopes[i-1] = (y[i] - y[i-1]) / (x[i] - x[i-1])
		}
	}
	// Between points |H|² is a power of f, which is singular at 0 Hz.
	p := part{table: s.Table, corners: hz, poles: []complex128{complex(0, hz[0])}}
	switch s.Extend {
	case "hold":
	case "slope", "":
		from := min(sort.SearchFloat64s(hz, hz[last]/2), last-1)
		if _, slope := stat.LinearRegression(x[from:], y[from:], nil, false); slope < 0 {
			slopes[last] = slope
		}
		// A steep extension falls within a fraction of a panel, so cut it there.
		for fall := 8.0; fall < min(-slopes[last], 100); fall *= 2 {
			p.corners = append(slices.Clip(p.corners), hz[last]*math.Exp(-fall/slopes[last]))
		}
	default:
		return part{}, invalid.Key("extend", `%q is unknown; use "slope" or "hold"`, s.Extend)
	}
	p.power = func(f float64) float64 {
		if f <= hz[0] {
			return math.Exp(y[0])
		}
		i := last
		if f < hz[last] {
			i, _ = slices.BinarySearch(hz, f)
			i--
		}
		return math.Exp(y[i] + slopes[i]*(math.Log(f)-x[i]))
	}
	return p, nil
}
