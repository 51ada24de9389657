// Package charts turns results into charts, once, for the screen and for files.
package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// Subject is one design in a chart, with whatever is known of it so far.
type Subject struct {
	study.Entry
	Trace *Trace
	Roots *study.Roots
	// Levels are the runs from the smallest input up to full scale.
	Levels *study.Curve
	Pen    int
	// Ghost marks a pinned design.
	Ghost bool
}

// Series returns an empty curve in the subject's pen.
func (s Subject) Series() plot.Series { return plot.Series{Pen: s.Pen, Faint: s.Ghost} }

// Data is what the views draw from. The first subject is the design itself, and the others are overlaid.
type Data struct {
	Subjects []Subject
	Sweeps   []*study.Sweep
	Family   *study.Sweep
	Tradeoff *study.Tradeoff
}

func (d Data) design() *study.Design { return d.Subjects[0].Design }

// series returns an empty curve in the subject's pen, named only if there are others to tell it from.
func (d Data) series(s Subject) plot.Series {
	series := s.Series()
	if len(d.Subjects) > 1 {
		series.Name = s.Name
	}
	return series
}

const (
	// FinePoints is the resolution of a chart that goes into a file.
	FinePoints = 1500
	// MostZoom keeps the ticks' labels apart.
	MostZoom = 14
)

// Heading names a design above its charts.
func Heading(title string, s model.Spec) string {
	heading := fmt.Sprintf("%s: %s of order %d, γ = %g, %d levels at %s", title, s.Method, s.Order, s.Gamma, s.Levels, si.Hz(s.SampleRateHz))
	if priority := method.PriorityDB(s); priority > 0 {
		heading += fmt.Sprintf(", band priority %g dB", priority)
	}
	if s.Dither > 0 {
		heading += fmt.Sprintf(", dither %g", s.Dither)
	}
	return heading
}

// Options say how closely to look, and at what.
type Options struct {
	// Points is about how many samples a curve gets.
	Points int
	// Cursor, if set, is in the view's domain. The chart shows 2^-Zoom of its range, around Center.
	Cursor *float64
	Center float64
	Zoom   int
	// FlipScale swaps logarithmic and linear frequency.
	FlipScale bool
	// HeldX and HeldY are the axes of the chart before. They stay while they suit the data.
	HeldX, HeldY plot.Axis
}

// Need is a result, besides the design, that a view draws.
type Need int

const (
	needsNothing Need = iota
	NeedsSweeps
	NeedsTrace
	NeedsCurve
	NeedsRoots
	NeedsFamily
	NeedsLevels
	NeedsTradeoff
)

// View is one kind of chart.
type View struct {
	Name, Help string
	Needs      Need
	Domain     Domain
	Chart      func(Data, Options) plot.Chart
	// Read returns the model's exact values at a place in the domain.
	Read func(Data, float64) string
}

var views = []View{
	{Name: "ntf", Help: "how the noise is shaped; it never passes the γ line", Needs: needsNothing, Domain: Frequency, Chart: ntfChart, Read: readNTF},
	{Name: "filter", Help: "the output filter's gain; the signal bands are marked on the axis", Needs: needsNothing, Domain: Frequency, Chart: filterChart, Read: readFilter},
	{Name: "integrand", Help: "the noise that gets through; its area is σ_H²", Needs: needsNothing, Domain: Frequency, Chart: integrandChart, Read: readIntegrand},
	{Name: "convergence", Help: "the noise at each order, and the limit that no order can pass", Needs: NeedsSweeps, Domain: Order, Chart: convergenceChart, Read: readConvergence},
	{Name: "spectrum", Help: "the real modulator's output, over the linear model's", Needs: NeedsTrace, Domain: Frequency, Chart: spectrumChart, Read: readSpectrum},
	{Name: "snr", Help: "simulated SINAD against amplitude; it ends where the loop breaks", Needs: NeedsCurve, Domain: Amplitude, Chart: snrChart, Read: readSNR},
	{Name: "roots", Help: "the NTF's zeros (o) and poles (x), and the unit circle", Needs: NeedsRoots, Domain: Frequency, Chart: rootsChart, Read: readRoots},
	{Name: "time", Help: "the input and the modulator's output, both after the filter", Needs: NeedsTrace, Domain: Time, Chart: timeChart, Read: readTime},
	{Name: "orders", Help: "|NTF| at several orders, as it converges", Needs: NeedsFamily, Domain: Frequency, Chart: ordersChart, Read: readOrders},
	{Name: "range", Help: "SINAD against the input level in dBFS, down to the dead zone", Needs: NeedsLevels, Domain: Level, Chart: rangeChart, Read: readRange},
	{Name: "tradeoff", Help: "SNR in band against SNR overall, as the band priority rises", Needs: NeedsTradeoff, Domain: Priority, Chart: tradeoffChart, Read: readTradeoff},
}

// Names lists the views. The first four are the main ones.
func Names() (names []string) {
	for _, v := range views {
		names = append(names, v.Name)
	}
	return names
}

// Lookup returns the view of that name, in any letter case.
func Lookup(name string) (View, error) {
	name, err := text.Choose(name, Names())
	if err != nil {
		return View{}, invalid.Under("view", err)
	}
	return views[slices.Index(Names(), name)], nil
}

// leastFill is the share of a held axis that the data must still span.
const leastFill = 0.4

// hold returns the held axis if it takes in low to high without much to spare, and else the wanted one.
func hold(held, wanted plot.Axis, low, high float64) plot.Axis {
	if held.Min < held.Max && held.Log == wanted.Log && held.Unit == wanted.Unit && low >= held.Min && high <= held.Max &&
		held.Position(wanted.Max)-held.Position(wanted.Min) >= leastFill {
		wanted.Min, wanted.Max = held.Min, held.Max
	}
	return wanted
}

// zoom narrows an axis around the center, and keeps it within its range.
func (o Options) zoom(a plot.Axis) plot.Axis {
	if o.Zoom > 0 {
		share := math.Exp2(-float64(o.Zoom))
		from := min(max(a.Position(o.Center)-share/2, 0), 1-share)
		a.Min, a.Max = a.Value(from), a.Value(from+share)
	}
	return a
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not under size.
func roundStep(size float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(size))))
	for _, m := range []float64{1, 2, 5} {
		if m*decade >= size {
			return m * decade
		}
	}
	return 10 * decade
}

// decibels returns an axis with round ends that takes in low to high.
func (o Options) decibels(label string, low, high float64) plot.Axis {
	const deepest = 400
	if !(high > -2000 && high < 2000) {
		low, high = -100, 0
	}
	low = max(low, high-deepest)
	// An axis starts tight. One that has had to move is moving with a knob, and leaves room for that.
	step := min(roundStep(max(high-low, 1)/40), 2)
	if o.HeldY.Min < o.HeldY.Max {
		step = min(roundStep(max(high-low, 1)/4), 10)
	}
	a := plot.Axis{Label: label, Unit: "dB", Min: step * math.Floor(low/step), Max: step * math.Ceil(high/step)}
	if a.Min == a.Max {
		a.Min -= step
	}
	return hold(o.HeldY, a, low, high)
}

// extent returns the lowest and the highest finite value of the series, within an axis.
func extent(x plot.Axis, series ...plot.Series) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for i, y := range s.Y {
			beside := s.X[min(i+1, len(s.X)-1)] >= x.Min && s.X[max(i-1, 0)] <= x.Max
			if beside && math.Abs(y) <= math.MaxFloat64 {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return low, high
}
