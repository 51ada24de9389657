package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/study"
	"ntflab/plot"
)

// Trace is a recorded run, ready to draw. Its curves are empty if the loop ran away.
type Trace struct {
	Run measure.Run
	// design is the one that ran, which may be older than the one on show.
	design                 *study.Design
	density, input, output []float64
}

// NewTrace does the transforms that the spectrum and the waveforms take.
func NewTrace(d *study.Design, run measure.Run) *Trace {
	t := &Trace{Run: run, design: d}
	if run.Recording != nil {
		t.density = run.Recording.Spectrum()
		t.input, t.output = run.Recording.Waveforms()
		t.Run.Recording = nil
	}
	return t
}

func (t *Trace) binHz() float64 { return t.design.Spec.SampleRateHz / float64(2*(len(t.density)-1)) }

// spectrum averages the bins over even stretches of the axis, but leaves the tones their height.
func (t *Trace) spectrum(s plot.Series, a plot.Axis, stretches int) plot.Series {
	isTone := func(bin int) bool {
		return slices.ContainsFunc(t.Run.TonesHz, func(hz float64) bool {
			return math.Abs(hz/t.binHz()-float64(bin)) < lanes.WindowLobe
		})
	}
	last := min(len(t.density)-1, int(a.Max/t.binHz())+1)
	for from := max(1, int(a.Min/t.binHz())); from <= last; {
		end := a.Value(a.Position(float64(from)*t.binHz())+1/float64(stretches)) / t.binHz()
		to := from + 1
		for to <= last && float64(to) < end && !isTone(from) && !isTone(to) {
			to++
		}
		s.X = append(s.X, float64(from+to-1)/2*t.binHz())
		s.Y = append(s.Y, si.DB(floats.Sum(t.density[from:to])/float64(to-from)))
		from = to
	}
	return s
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

func spectrumChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{
		Title:  "spectrum",
		X:      o.frequencies(d),
		Bands:  d.BandsHz,
		Cursor: o.Cursor,
		Note:   traceNote(data.Subjects[0].Trace),
	}
	for _, s := range data.Subjects {
		pen := data.series(s)
		if s.Trace != nil && s.Trace.density != nil {
			pen.Name = cmp.Or(pen.Name, "simulated")
			c.Series = append(c.Series, s.Trace.spectrum(pen, c.X, max(o.Points/6, 8)))
		}
	}
	predicted := ntfSeries(plot.Series{Name: "predicted", Pen: data.referencePen()}, d, d.NTF, c.X, o.Points)
	floats.AddConst(si.DB(d.Spec.QuantizerNoise()), predicted.Y)
	c.Series = append(c.Series, predicted)
	_, high := extent(c.X, c.Series...)
	// The real loop's noise can lie far under the model's, between its idle tones.
	low := depth(predicted) - 5
	c.Y = o.decibels("Output power density", max(min(low, max(depth(c.Series[0]), low-25)), high-260), high)
	return c
}

func readSpectrum(data Data, hz float64) string {
	d := data.design()
	text := "predicted " + levelText(d.Spec.QuantizerNoise()*d.NTF.Power(omegaOf(d, hz)))
	if t := data.Subjects[0].Trace; t != nil && t.density != nil {
		text += ", simulated " + levelText(t.density[min(int(math.Round(hz/t.binHz())), len(t.density)-1)])
	}
	return text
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
	c.Y = hold(o.HeldY, plot.Axis{
		Label: "Signal after the filter",
		Min:   step * math.Floor(low/step),
		Max:   step * math.Ceil(high/step),
	}, low, high)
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
