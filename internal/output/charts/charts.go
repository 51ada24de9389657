// Package charts turns results into charts, once, for the screen and for files.
package charts

import (
	"fmt"

	"ntflab/internal/base/si"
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

// setsRange reports whether the axes fit the subject's curves. One that is overlaid does not, if it is known to fail.
func (d Data) setsRange(i int) bool {
	run := d.Subjects[i].Run
	return i == 0 || run == nil || run.Stable
}

// settingRange returns those of the subjects' series, one for each, that the axes fit.
func (d Data) settingRange(all []plot.Series) (fitted []plot.Series) {
	for i, s := range all {
		if d.setsRange(i) {
			fitted = append(fitted, s)
		}
	}
	return fitted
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
	// MaxZoom keeps the ticks' labels apart.
	MaxZoom = 14
)

// Heading names a design above its charts.
func Heading(title string, s model.Spec) string {
	heading := fmt.Sprintf("%s: %s of order %d", title, s.Method, s.Order)
	if method.Of(s).Ceiling == nil {
		heading += fmt.Sprintf(", γ = %g", s.Gamma)
	}
	heading += fmt.Sprintf(", %d levels at %s", s.Levels, si.Hz(s.SampleRateHz))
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
	// HeldX and HeldY, if set, are the axes of the chart before, which stay. Else the axes fit the data.
	HeldX, HeldY plot.Axis
}
