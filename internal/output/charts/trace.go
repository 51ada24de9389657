package charts

import (
	"cmp"
	"fmt"
	"math"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/plot"
)

// Trace is a recorded run, converted to the curves that the spectrum, time and pulses views draw. Its curves are nil if
// the run has no recording, as when the loop ran away.
type Trace struct {
	Run simulation.Run
	// design is the design that was run. In the workbench it may be older than the design on the screen.
	design *study.Design
	// density is the periodogram of the output, in evenly spaced bins from 0 to fs/2.
	density []float64
	// idealDensity is the same for a perfect pin. It is nil unless the design has a real output.
	idealDensity []float64
	// codes are those of the few frames whose pulses are drawn.
	codes []int32
	// input and output are the waveforms after the filter.
	input, output []float64
}

// NewTrace computes the spectrum and the filtered waveforms of a run. They are those of the real output, if the
// design has one.
func NewTrace(d *study.Design, run simulation.Run) *Trace {
	t := &Trace{Run: run, design: d}
	recording := run.Recording
	if recording == nil {
		return t
	}
	if run.Real != nil {
		t.idealDensity = recording.Spectrum()
		recording = run.Real.Recording
	}
	t.density = recording.Spectrum()
	t.input, t.output = recording.Waveforms()
	t.codes = shownCodes(d.Stage.Pulse, run.Codes())
	return t
}

// traceNote returns the note to write across the chart of a run that was mute (stable, but with none of its tones in
// the output) or that ran away. For any other run, and for a nil trace, it returns "".
func traceNote(t *Trace) string {
	if t == nil {
		return ""
	}
	if t.Run.Mute() {
		return "the output is mute: the tones are in the dead zone"
	}
	if t.density != nil {
		return ""
	}
	return fmt.Sprintf("the loop ran away at amplitude %g; try %s", t.Run.Amplitude, study.Remedy(t.design.Spec))
}

// waveform returns s with the samples of values that lie on the time axis a, and one more at each end.
func (t *Trace) waveform(s plot.Series, values []float64, a plot.Axis) plot.Series {
	fs := t.design.Spec.SampleRateHz
	for i := int(min(a.Min*fs, float64(len(values)))); i < len(values) && float64(i-1) < a.Max*fs; i++ {
		s.X = append(s.X, float64(i)/fs)
		s.Y = append(s.Y, values[i])
	}
	return s
}

// timeChart draws each subject's filtered output, and the main design's filtered input, against time.
func timeChart(data Data, o Options) plot.Chart {
	mainTrace := data.Subjects[0].Trace
	c := plot.Chart{
		Title:  "filtered",
		X:      o.zoom(Time.Range(data.design().Problem)),
		Cursor: o.Cursor,
		Note:   traceNote(mainTrace),
	}
	if data.design().Stage.Pulse.Shape != pulse.NRZ {
		c.Subtitle = "less the carrier" // One sample for each frame cannot show its ripple.
	}
	for _, s := range data.Subjects {
		series := data.namedSeries(s)
		if s.Trace != nil && s.Trace.output != nil {
			series.Name = cmp.Or(series.Name, "output")
			c.Series = append(c.Series, s.Trace.waveform(series, s.Trace.output, c.X))
		}
	}
	if mainTrace != nil && mainTrace.input != nil {
		input := plot.Series{Name: "input", Pen: data.referencePen()}
		c.Series = append(c.Series, mainTrace.waveform(input, mainTrace.input, c.X))
	}
	low, high := yRange(c.X, c.Series...)
	if !(low < high) {
		// With nothing to fit, the axis shows full scale.
		low = -1
		high = 1
	}
	// The ends are rounded outward to a step of about 1/steps of the range, which makes them round numbers.
	const steps = 8
	step := roundStep((high - low) / steps)
	c.Y = heldOrFitted(o.HeldY, plot.Axis{
		Label: "Signal after the filter",
		Min:   step * math.Floor(low/step),
		Max:   step * math.Ceil(high/step),
	})
	return c
}

func readTime(data Data, seconds float64) string {
	t := data.Subjects[0].Trace
	if t == nil || t.input == nil {
		return ""
	}
	i := int(min(math.Round(seconds*t.design.Spec.SampleRateHz), float64(len(t.input)-1)))
	return fmt.Sprintf("input %.6g, output %.6g, error %.3g", t.input[i], t.output[i], t.output[i]-t.input[i])
}
