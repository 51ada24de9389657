package filter

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"ntflab/internal/base/invalid"
)

const (
	// maxTableHz and maxTableDB are far beyond any measurement, and keep the interpolation within float64.
	maxTableHz = 1e30
	maxTableDB = 1000
	// firstExtensionFall is the fall in ln|H|², about 35 dB, after which a steep extension gets its first break. The
	// extension is the straight line that continues a table above its last point. A break is a frequency at which a
	// panel of the quadrature must end.
	firstExtensionFall = 8.0
	// maxExtensionFall is the fall in ln|H|², about 430 dB, beyond which nothing is left to integrate.
	maxExtensionFall = 100
)

// Table is a measured or simulated frequency response. It must not be changed once a stage refers to it.
type Table struct {
	// Label names the column of the file that was read.
	Label string
	// Step names the run of a stepped simulation, if the file has several.
	Step string
	// FrequencyHz is positive and strictly rising. GainDB[i] is the gain at FrequencyHz[i].
	FrequencyHz, GainDB []float64
}

func (t *Table) check() error {
	if t == nil || len(t.FrequencyHz) < 2 || len(t.FrequencyHz) != len(t.GainDB) {
		return invalid.Key("file", "a response needs a file with at least two points")
	}
	var previous float64
	for i, hz := range t.FrequencyHz {
		if !(hz > previous && hz < maxTableHz && math.Abs(t.GainDB[i]) <= maxTableDB) {
			return invalid.Key("file", "point %d is %g dB at %g Hz; "+
				"frequencies must rise from above 0, and gains lie within ±1000 dB", i+1, t.GainDB[i], hz)
		}
		previous = hz
	}
	return nil
}

// buildResponse builds a stage that interpolates a table by straight lines on a Bode plot: ln|H|² over ln f. Below the
// table the gain stays at its first value. Above the table it follows the least-squares slope of the last octave, if
// that slope falls and Extend is not "hold". Otherwise it stays at its last value.
func buildResponse(s Stage, _ float64) (builtStage, error) {
	if s.Table == nil && s.File != "" {
		return builtStage{}, s.unreadFileError("Table")
	}
	if err := s.Table.check(); err != nil {
		return builtStage{}, err
	}
	hz := s.Table.FrequencyHz
	last := len(hz) - 1
	logHz := make([]float64, len(hz))
	logPower := make([]float64, len(hz))
	// slopes[i] is the slope from point i to the next point, and slopes[last] is the slope above the table.
	slopes := make([]float64, len(hz))
	for i := range hz {
		logHz[i] = math.Log(hz[i])
		logPower[i] = s.Table.GainDB[i] * math.Ln10 / 10
		if i > 0 && logHz[i] > logHz[i-1] {
			slopes[i-1] = (logPower[i] - logPower[i-1]) / (logHz[i] - logHz[i-1])
		}
	}
	// Between two points |H|² is a power of f, which is singular at 0 Hz. An artificial pole at 0 Hz, whose half-width
	// is the first frequency, keeps the quadrature's panels narrow in proportion to their frequency, down to the first
	// point.
	p := builtStage{table: s.Table, breaksHz: hz, polesHz: []complex128{complex(0, hz[0])}}
	switch s.Extend {
	case "hold":
	case "slope", "":
		from := min(sort.SearchFloat64s(hz, hz[last]/2), last-1)
		var equalWeights []float64
		const throughOrigin = false
		_, slope := stat.LinearRegression(logHz[from:], logPower[from:], equalWeights, throughOrigin)
		if slope < 0 {
			slopes[last] = slope
		}
		// A steep extension dies away within a fraction of a panel, so it gets a break each time that its fall doubles,
		// up to e times the table's last frequency.
		for fall := firstExtensionFall; fall < min(-slopes[last], maxExtensionFall); fall *= 2 {
			p.breaksHz = append(slices.Clip(p.breaksHz), hz[last]*math.Exp(-fall/slopes[last]))
		}
	default:
		return builtStage{}, invalid.Key("extend", `%q is unknown; use "slope" or "hold"`, s.Extend)
	}
	p.power = func(f float64) float64 {
		if f <= hz[0] {
			return math.Exp(logPower[0])
		}
		i := last
		if f < hz[last] {
			i, _ = slices.BinarySearch(hz, f)
			i--
		}
		return math.Exp(logPower[i] + slopes[i]*(math.Log(f)-logHz[i]))
	}
	return p, nil
}
