package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/plot"
)

// Domain is the quantity that a view's cursor moves over. It is usually the X axis of the chart too. The exceptions are
// the roots view, whose cursor is a frequency on the unit circle, and the tradeoff view, whose cursor is a band
// priority (see [Data.Tradeoff]).
type Domain int

const (
	Frequency Domain = iota // in Hz
	Order                   // of the NTF
	Amplitude               // of each tone, where full scale is 1
	Time                    // in seconds
	Level                   // of each tone, in dBFS
	Priority                // the band priority, in dB
	Frames                  // the time within a few frames, in seconds
	Steps                   // PWM's N
	// Domains is the number of domains.
	Domains
)

const (
	// shownPeriods is how many periods of the lowest tone the time axis spans: enough to see the waveform repeat.
	shownPeriods = 3
	// maxShownSamples limits the time axis for a very low tone. It is the length of the longest waveforms of a run.
	maxShownSamples = 1 << 15

	// minCursorColumns keeps the cursor's steps small in a very narrow plot.
	minCursorColumns = 32
	// minStepColumns is the smallest step of the cursor, in columns. roundStep then enlarges it by up to 2.5 times, so
	// starting under 1 gives about one column on average.
	minStepColumns = 0.7
	// clickResolution is the share of the axis to which a mouse click is rounded. It is under one column of any
	// terminal up to 500 columns wide.
	clickResolution = 0.002

	// positionDigits removes the float64 rounding error from a multiple of a round step, so that it prints as typed.
	positionDigits = 12
	// amplitudeDigits shortens an amplitude whose step is not round, such as 0.05 shared among three tones.
	amplitudeDigits = 6
	// clickDigits is the number of significant digits of a click that choose the nearest order, amplitude or level.
	clickDigits = 3
)

// Unit returns the unit that a position in the domain is typed with.
func (m Domain) Unit() string {
	return map[Domain]string{Frequency: "Hz", Time: "s", Frames: "s", Level: "dBFS", Priority: "dB"}[m]
}

// IsContinuous reports whether a cursor can stand anywhere in the domain, and not only at the points of a sweep.
func (m Domain) IsContinuous() bool { return m == Frequency || m == Time || m == Frames }

// Parse reads a position in the domain. A level may be typed in plain dB.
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
		seconds := min(shownPeriods/slices.Min(p.TonesHz), maxShownSamples/p.Spec.SampleRateHz)
		return plot.Axis{Label: "Time", Unit: "s", Max: seconds}
	case Level:
		return plot.Axis{Label: "Level of each tone", Unit: m.Unit(), Min: study.LowestLevelDBFS}
	case Priority:
		return plot.Axis{Label: "Band priority", Unit: m.Unit(), Max: study.MaxPriorityDB}
	case Frames:
		return plot.Axis{Label: "Time", Unit: m.Unit(), Max: float64(shownFrames(p.Stage.Pulse)) / p.Spec.SampleRateHz}
	case Steps:
		return stepsRange(p)
	}
	return frequencyRange(p)
}

// Home returns the position at which a cursor starts. That is the design's own order, amplitude, level, priority, N or
// first tone, or the middle of a time axis.
func (m Domain) Home(p *study.Problem) float64 {
	switch m {
	case Order:
		return float64(p.Spec.Order)
	case Amplitude:
		return p.Spec.Amplitude
	case Time, Frames:
		return m.Range(p).Max / 2
	case Steps:
		return ownSteps(p)
	case Level:
		return stepAlong(defaultLevelsDBFS(), roundedDBFS(p.Spec.Amplitude), 0)
	case Priority:
		return stepAlong(study.TradeoffPriorities(), p.Spec.BandPriorityDB, 0)
	}
	return p.TonesHz[0]
}

// nearestIndex returns the index of the item whose position is nearest to x.
func nearestIndex[T any](items []T, x float64, positionOf func(T) float64) (best int) {
	for i, item := range items {
		if math.Abs(positionOf(item)-x) < math.Abs(positionOf(items[best])-x) {
			best = i
		}
	}
	return best
}

// stepAlong finds the value in stops that is nearest to x, and returns the value that lies a number of steps after it
// in the list. It goes no further than the ends of the list.
func stepAlong(stops []float64, x float64, steps int) float64 {
	at := nearestIndex(stops, x, func(stop float64) float64 { return stop })
	return stops[min(max(at+steps, 0), len(stops)-1)]
}

// Move returns the position that lies a number of steps to the right of x, or to the left if steps is negative. In
// frequency and time, a step goes to a round value about one column away, in a plot of that many columns drawn with
// the options o. In the other domains it goes to the next order, or to the next amplitude, level or priority of the
// default series.
func (m Domain) Move(p *study.Problem, x float64, steps int, o Options, columns int) float64 {
	whole := m.Range(p)
	switch m {
	case Order:
		return min(max(math.Round(x)+float64(steps), 1), whole.Max)
	case Amplitude:
		step := p.DefaultAmplitudes()[0]
		return si.Round(min(max(math.Round(x/step)+float64(steps), 1)*step, whole.Max), amplitudeDigits)
	case Level:
		return stepAlong(defaultLevelsDBFS(), x, steps)
	case Priority:
		return stepAlong(study.TradeoffPriorities(), x, -steps) // the priority falls toward the right of the chart
	case Steps:
		return stepAlong(stepStops(p), x, steps)
	}
	if o.FlipScale { // the whole frequency range is logarithmic, so the flipped scale is linear
		whole = linearFromZero(whole)
	}
	x = min(max(x, whole.Min), whole.Max)
	columnShare := math.Exp2(-float64(o.Zoom)) / float64(max(columns, minCursorColumns))
	direction := math.Copysign(1, float64(steps))
	for range max(steps, -steps) {
		// On a logarithmic axis a column's width depends on x, so the step is found again each time.
		step := roundStep(minStepColumns * (whole.Value(whole.Position(x)+columnShare) - x))
		next := si.Round((math.Round(x/step)+direction)*step, positionDigits)
		x = min(max(next, whole.Min), whole.Max)
	}
	return x
}

// Format writes a position in the domain.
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
	case Steps:
		return fmt.Sprintf("N = %g", x)
	}
	return si.Format(x, m.Unit())
}

// PositionAt turns a mouse click into a cursor position. It returns the position in the view's domain that is nearest
// to the value x on the chart's X axis.
func (v View) PositionAt(data Data, x float64, axis plot.Axis) float64 {
	p := data.design().Problem
	switch {
	case v.Needs == NeedsRoots: // x is a real part, so take the frequency of the point above it on the unit circle
		x = math.Acos(min(max(x, -1), 1)) / (2 * math.Pi) * p.Spec.SampleRateHz
	case v.Domain == Priority && data.Tradeoff != nil:
		overallSNRDB := func(d *study.Design) float64 {
			db, _ := d.SNRDB()
			return db
		}
		return data.Tradeoff.Designs[nearestIndex(data.Tradeoff.Designs, x, overallSNRDB)].Spec.BandPriorityDB
	case v.Needs == NeedsBudget: // x is a SINAD
		return v.Domain.Home(p)
	case v.Domain.IsContinuous():
		step := roundStep(axis.Value(axis.Position(x)+clickResolution) - x)
		return min(si.Round(math.Round(x/step)*step, positionDigits), v.Domain.Range(p).Max)
	}
	// A move of no steps snaps to a valid position. In these domains it does not depend on the plot's width or options.
	const noSteps = 0
	const anyColumns = 0
	return v.Domain.Move(p, si.Round(x, clickDigits), noSteps, Options{}, anyColumns)
}
