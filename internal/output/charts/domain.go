package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/plot"
)

// Domain is what a view's cursor moves over.
type Domain int

const (
	Frequency Domain = iota
	Order
	Amplitude
	Time
	// Level is an amplitude in dBFS, and Priority a band priority in dB.
	Level
	Priority
	// Domains counts them.
	Domains
)

// Unit returns the unit that a place in the domain is typed with.
func (m Domain) Unit() string {
	return map[Domain]string{Frequency: "Hz", Time: "s", Level: "dBFS", Priority: "dB"}[m]
}

// Parse reads a place in the domain. A level may be typed in plain dB.
func (m Domain) Parse(typed string) (float64, error) {
	if db, err := si.Parse(typed, "dB"); m == Level && err == nil {
		return db, nil
	}
	return si.Parse(typed, m.Unit())
}

// Range returns the whole of the domain, as an axis.
func (m Domain) Range(p *study.Problem) plot.Axis {
	switch m {
	case Order:
		return plot.Axis{Label: "NTF order P", Symbol: "P", Whole: true, Max: float64(study.SweepTop(p.Spec))}
	case Amplitude:
		return plot.Axis{
			Label:  "Amplitude of each tone",
			Symbol: "A",
			Max:    max(slices.Max(p.DefaultAmplitudes()), p.Spec.Amplitude),
		}
	case Time:
		// Three periods of the lowest tone, or as much as a run records.
		const recorded = 1 << 15
		return plot.Axis{Label: "Time", Unit: "s", Max: min(3/slices.Min(p.TonesHz), recorded/p.Spec.SampleRateHz)}
	case Level:
		return plot.Axis{Label: "Level of each tone", Unit: m.Unit(), Min: study.LowestLevelDBFS}
	case Priority:
		return plot.Axis{Label: "Band priority", Unit: m.Unit(), Max: study.MaxPriorityDB}
	}
	return frequencyRange(p)
}

// Home returns the design's own place in the domain, where a cursor starts.
func (m Domain) Home(p *study.Problem) float64 {
	switch m {
	case Order:
		return float64(p.Spec.Order)
	case Amplitude:
		return p.Spec.Amplitude
	case Time:
		return Time.Range(p).Max / 2
	case Level:
		return along(defaultLevels(), dbfs(p.Spec.Amplitude), 0)
	case Priority:
		return along(study.TradeoffPriorities(), p.Spec.BandPriorityDB, 0)
	}
	return p.TonesHz[0]
}

// nearest returns the index of the item whose place is nearest to x.
func nearest[T any](items []T, x float64, place func(T) float64) (best int) {
	for i, item := range items {
		if math.Abs(place(item)-x) < math.Abs(place(items[best])-x) {
			best = i
		}
	}
	return best
}

// along returns the stop that lies a number of steps from the one nearest to x.
func along(stops []float64, x float64, steps int) float64 {
	at := nearest(stops, x, func(stop float64) float64 { return stop })
	return stops[min(max(at+steps, 0), len(stops)-1)]
}

// Move returns the place that lies a number of steps from x.
// A step is about a column, of so many that show the range at these options.
func (m Domain) Move(p *study.Problem, x float64, steps int, o Options, columns int) float64 {
	whole := m.Range(p)
	switch m {
	case Order:
		return min(max(math.Round(x)+float64(steps), 1), whole.Max)
	case Amplitude:
		step := p.DefaultAmplitudes()[0]
		return si.Round(min(max(math.Round(x/step)+float64(steps), 1)*step, whole.Max), 6)
	case Level:
		return along(defaultLevels(), x, steps)
	case Priority:
		return along(study.TradeoffPriorities(), x, -steps) // on the chart it falls to the right
	}
	if o.FlipScale {
		whole.Log, whole.Min = false, 0
	}
	x = min(max(x, whole.Min), whole.Max)
	for range max(steps, -steps) {
		column := math.Exp2(-float64(o.Zoom)) / float64(max(columns, 32))
		step := roundStep(0.7 * (whole.Value(whole.Position(x)+column) - x))
		x = min(max(si.Round((math.Round(x/step)+math.Copysign(1, float64(steps)))*step, 12), whole.Min), whole.Max)
	}
	return x
}

// Format writes a place in the domain.
func (m Domain) Format(x float64) string {
	switch m {
	case Order:
		return fmt.Sprintf("P = %g", x)
	case Amplitude:
		return fmt.Sprintf("A = %g", x)
	case Level:
		return fmt.Sprintf("%g dBFS", x)
	case Priority:
		return fmt.Sprintf("priority %g dB", x)
	}
	return si.Format(x, m.Unit())
}

// PlaceAt returns the place in the view's domain that is nearest to a value on its chart's X axis.
func (v View) PlaceAt(data Data, x float64, axis plot.Axis) float64 {
	p := data.design().Problem
	switch {
	case v.Needs == NeedsRoots: // the point of the unit circle above it
		x = math.Acos(min(max(x, -1), 1)) / (2 * math.Pi) * p.Spec.SampleRateHz
	case v.Domain == Priority && data.Tradeoff != nil:
		overall := func(d *study.Design) float64 {
			db, _ := d.SNRDB()
			return db
		}
		return data.Tradeoff.Designs[nearest(data.Tradeoff.Designs, x, overall)].Spec.BandPriorityDB
	case v.Domain == Frequency || v.Domain == Time:
		const finest = 0.002 // of the axis
		step := roundStep(axis.Value(axis.Position(x)+finest) - x)
		return min(si.Round(math.Round(x/step)*step, 12), v.Domain.Range(p).Max)
	}
	return v.Domain.Move(p, si.Round(x, 3), 0, Options{}, 0)
}
