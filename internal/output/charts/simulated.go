package charts

import (
	"cmp"
	"fmt"
	"math"

	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/plot"
)

// Trace is a recorded run, ready to draw. Its curves are empty if the loop ran away.
type Trace struct {
	Run simulation.Run
	// design is the one that ran, which may be older than the one on show.
	design                 *study.Design
	density, input, output []float64
}

// NewTrace does the transforms that the spectrum and the waveforms take.
func NewTrace(d *study.Design, run simulation.Run) *Trace {
	t := &Trace{Run: run, design: d}
	if run.Recording != nil {
		t.density = run.Recording.Spectrum()
		t.input, t.output = run.Recording.Waveforms()
		t.Run.Recording = nil
	}
	return t
}

// freePen returns a pen that no subject has.
func (d Data) freePen() (pen int) {
	for _, s := range d.Subjects {
		pen = max(pen, s.Pen+1)
	}
	return pen
}

// referencePen is freePen, but the dotted one if that is free.
func (d Data) referencePen() int { return max(d.freePen(), 3) }

// traceNote says why a trace has nothing to show, if that is so.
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

func (t *Trace) waveform(s plot.Series, values []float64, a plot.Axis) plot.Series {
	fs := t.design.Spec.SampleRateHz
	for i := int(min(a.Min*fs, float64(len(values)))); i < len(values) && float64(i-1) < a.Max*fs; i++ {
		s.X = append(s.X, float64(i)/fs)
		s.Y = append(s.Y, values[i])
	}
	return s
}

func timeChart(data Data, o Options) plot.Chart {
	own := data.Subjects[0].Trace
	c := plot.Chart{
		Title:  "filtered",
		X:      o.zoom(Time.Range(data.design().Problem)),
		Cursor: o.Cursor,
		Note:   traceNote(own),
	}
	for _, s := range data.Subjects {
		pen := data.series(s)
		if s.Trace != nil && s.Trace.output != nil {
			pen.Name = cmp.Or(pen.Name, "output")
			c.Series = append(c.Series, s.Trace.waveform(pen, s.Trace.output, c.X))
		}
	}
	if own != nil && own.input != nil {
		c.Series = append(c.Series, own.waveform(plot.Series{Name: "input", Pen: data.referencePen()}, own.input, c.X))
	}
	low, high := extent(c.X, c.Series...)
	if !(low < high) {
		low, high = -1, 1
	}
	step := roundStep((high - low) / 8)
	c.Y = held(o.HeldY, plot.Axis{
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
