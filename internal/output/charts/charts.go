// Package charts turns the results of a study into [plot.Chart] values. The workbench and the plot command both draw
// these charts, so the screen and the files cannot disagree.
//
// A [View] is one kind of chart. It draws from [Data], which [Gather] computes for the plot command, and which the
// workbench fills in as results arrive. Every view must therefore work while all but the design itself is still
// missing.
//
// The package writes P for the NTF's order, H for the output filter, and γ for the limit on the NTF's gain (Lee's
// criterion). docs/architecture.md lists the project's other words, such as "corner" and "band priority".
package charts

import (
	"cmp"
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// Subject is one design in a chart, with the results that have been computed for it. A result that is missing is nil.
type Subject struct {
	study.Entry
	Trace *Trace
	Roots *study.Roots
	// Levels are runs at input levels from −120 dBFS up to full scale. Entry.Curve has evenly spaced amplitudes
	// instead.
	Levels *study.Curve
	// Pen selects the colour and line style of the subject's curves, as [plot.Series.Pen] does.
	Pen int
	// Pinned marks a design that the user has pinned for comparison. It is drawn faintly.
	Pinned bool
}

// Series returns an empty curve in the subject's pen.
func (s Subject) Series() plot.Series { return plot.Series{Pen: s.Pen, Faint: s.Pinned} }

// Data is what the views draw from.
type Data struct {
	// Subjects has the main design first, and then any designs that are overlaid on it.
	Subjects []Subject
	// Sweeps give the noise against the order. The main design's method comes last, after any baseline for comparison.
	Sweeps []*study.Sweep
	// Family is the main design at a few different orders.
	Family *study.Sweep
	// Tradeoff is a series of designs for the main design's problem, with rising band priority: the dB by which the
	// solver counts the noise in the signal bands more than the rest.
	Tradeoff *study.TriedTradeoff
	// RealPin is what the main design would give on a real pin. It is nil if that design has an [output] of its own.
	RealPin *study.RealPin
	// Ticks is the main design as PWM with several numbers of steps.
	Ticks *study.TickSweep
}

// design returns the main design.
func (d Data) design() *study.Design { return d.Subjects[0].Design }

// setsRange reports whether the axes are fitted to the curves of subject i. An overlaid design that is known to be
// unstable is left out, so that its wild curves do not flatten the others.
func (d Data) setsRange(i int) bool {
	run := d.Subjects[i].Run
	return i == 0 || run == nil || run.Stable
}

// rangeSetters takes one series for each subject, and returns the series that the axes are fitted to.
func (d Data) rangeSetters(all []plot.Series) (fitted []plot.Series) {
	for i, s := range all {
		if d.setsRange(i) {
			fitted = append(fitted, s)
		}
	}
	return fitted
}

// namedSeries returns an empty curve in the subject's pen. It has the subject's name only if there are several subjects
// to tell apart.
func (d Data) namedSeries(s Subject) plot.Series {
	series := s.Series()
	if len(d.Subjects) > 1 {
		series.Name = s.Name
	}
	return series
}

const (
	// FinePoints is the number of points on a curve in a chart that is saved to a file. It trades the file's size
	// against how far the image can be enlarged before its curves show corners.
	FinePoints = 1500
	// MaxZoom is the highest [Options.Zoom]. It shows 1/16384 of an axis. At a much higher zoom, the labels of
	// neighbouring ticks would need too many digits to differ.
	MaxZoom = 14
)

// Heading returns the line above a design's charts: the title, followed by the design's main parameters.
func Heading(title string, s model.Spec) string {
	heading := fmt.Sprintf("%s: %s of order %d", title, s.Method, s.Order)
	if method.Of(s).HasGamma() {
		heading += fmt.Sprintf(", γ = %g", s.Gamma)
	}
	heading += fmt.Sprintf(", %d levels at %s", s.Levels, si.Hz(s.SampleRateHz))
	if s.Output != (model.Output{}) {
		heading += ", " + cmp.Or(s.Output.Pulse, "nrz") + " pulses"
	}
	if method.HasDCZero(s) {
		heading += ", a zero at DC"
	}
	if priority := method.PriorityDB(s); priority > 0 {
		heading += fmt.Sprintf(", band priority %g dB", priority)
	}
	if s.Dither > 0 {
		heading += fmt.Sprintf(", dither %g", s.Dither)
	}
	return heading
}

// Options say which part of a view to draw, and how finely.
type Options struct {
	// Points is roughly the number of points on each curve.
	Points int
	// Cursor, if set, is the position to mark, in the view's [Domain].
	Cursor *float64
	// The chart shows the share 2^−Zoom of its X axis, around the position Center in the view's [Domain].
	Center float64
	Zoom   int
	// FlipScale gives a frequency axis the scale that is not its view's default. The integrand is linear by default,
	// and the other views are logarithmic.
	FlipScale bool
	// HeldX and HeldY, if set, are the axes of the previous chart, whose ranges are kept. The workbench sets them while
	// a knob turns, so that the curves move against still axes. Otherwise the axes are fitted to the data.
	HeldX, HeldY plot.Axis
}
