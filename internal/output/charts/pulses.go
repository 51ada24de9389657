package charts

import (
	"fmt"
	"math"

	"ntflab/internal/base/rows"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/study"
	"ntflab/plot"
)

const (
	// These are how many frames are drawn. A small plot then has about eight columns for a frame of PWM, and two for
	// each tick of the other shapes.
	shownPWMFrames = 4
	shownTicks     = 16
	// shownLevel is the signal's value at which the frames are taken, if it reaches that. It is off zero, so that the
	// legs of a bridge differ, and far from the ends, where a pulse or a gap would be too short to see.
	shownLevel = 0.3
)

// shownFrames returns how many frames the view of the pulses spans.
func shownFrames(format pulse.Format) int {
	if format.Shape.IsPWM() {
		return shownPWMFrames
	}
	return shownTicks / format.TicksPerFrame()
}

// shownCodes returns the stretch of a run's codes whose mean level is nearest to shownLevel.
func shownCodes(format pulse.Format, codes []int32) []int32 {
	// searchedFrames covers a period of most tones, and bounds the time of the search.
	const searchedFrames = 1 << 16
	count := shownFrames(format)
	var best []int32
	bestDistance := math.Inf(1)
	for from := 0; from+count <= min(len(codes), searchedFrames); from += count {
		var sum float64
		for _, code := range codes[from : from+count] {
			sum += format.Level(int(code))
		}
		if distance := math.Abs(sum/float64(count) - shownLevel); distance < bestDistance {
			best = codes[from : from+count]
			bestDistance = distance
		}
	}
	return best
}

// stepTo adds an upright step to a waveform, at a time in seconds.
func stepTo(s *plot.Series, seconds, level float64) {
	if last := len(s.Y) - 1; last >= 0 {
		s.X = append(s.X, max(seconds, s.X[last]))
		s.Y = append(s.Y, s.Y[last])
		seconds = s.X[last+1]
	}
	s.X = append(s.X, seconds)
	s.Y = append(s.Y, level)
}

// pinWaveform returns the waveform of one pin. The skew moves its edges, and the jitter and the dead time do not.
func (t *Trace) pinWaveform(pin int) plot.Series {
	stage := t.design.Stage
	ticks := stage.Pulse.TicksPerFrame()
	s := plot.Series{Name: "pin", Kind: rows.Logic, Pen: pin}
	if stage.Pulse.Bridge {
		s.Name = fmt.Sprint("leg ", pin+1)
	}
	// spans holds each pulse's ticks, with the pulses that touch joined.
	var spans [][2]int
	for frame, code := range t.codes {
		rise, fall := stage.Pulse.Span(int(code), pin)
		span := [2]int{frame*ticks + rise, frame*ticks + fall}
		if last := len(spans) - 1; last >= 0 && spans[last][1] == span[0] {
			spans[last][1] = span[1]
		} else if fall > rise {
			spans = append(spans, span)
		}
	}
	end := len(t.codes) * ticks
	if len(spans) == 0 || spans[0][0] > 0 {
		stepTo(&s, 0, 0)
	}
	for _, span := range spans {
		rise := float64(span[0])/stage.TickHz() + stage.SkewS/2
		if span[0] == 0 { // The pulse may have begun before the plot does.
			rise = 0
		}
		stepTo(&s, rise, 1)
		if span[1] < end {
			stepTo(&s, float64(span[1])/stage.TickHz()-stage.SkewS/2, 0)
		}
	}
	s.X = append(s.X, float64(end)/stage.TickHz())
	s.Y = append(s.Y, s.Y[len(s.Y)-1])
	return s
}

// levelWaveform returns the output of unit elements, which have too many pins to draw each.
func (t *Trace) levelWaveform() (s plot.Series) {
	format := t.design.Stage.Pulse
	frameS := 1 / t.design.Spec.SampleRateHz
	for frame, code := range t.codes {
		stepTo(&s, float64(frame)*frameS, format.Level(int(code)))
		if format.Shape == pulse.RZ {
			stepTo(&s, (float64(frame)+0.5)*frameS, -1)
		}
	}
	s.X = append(s.X, float64(len(t.codes))*frameS)
	s.Y = append(s.Y, s.Y[len(s.Y)-1])
	return s
}

// pulsesChart draws a few frames of each pin's waveform, before the filter.
func pulsesChart(data Data, o Options) plot.Chart {
	t := data.Subjects[0].Trace
	d := data.design()
	if t != nil { // In the workbench the run may be older than the design, and have other frames.
		d = t.design
	}
	format := d.Stage.Pulse
	o.HeldX = plot.Axis{} // The axis always spans whole frames.
	c := plot.Chart{
		Title:    "pulses",
		Subtitle: format.Shape.String(),
		X:        o.zoom(Frames.Range(d.Problem)),
		Y:        plot.Axis{Label: "Level", Min: -1, Max: 1},
		Cursor:   o.Cursor,
	}
	switch {
	case t == nil || t.codes == nil:
		c.Note = traceNote(t)
	case format.Pins() > 1 && !format.Bridge:
		c.Subtitle = fmt.Sprint(d.Spec.Levels, " levels")
		c.Series = []plot.Series{t.levelWaveform()}
		if low, high := yRange(c.X, c.Series...); low < high { // A few frames span only a few of many levels.
			c.Y.Min = low
			c.Y.Max = high
		}
	default:
		for pin := range format.Pins() {
			c.Series = append(c.Series, t.pinWaveform(pin))
		}
	}
	c.Y = heldOrFitted(o.HeldY, c.Y)
	for frame := 1; format.Shape.IsPWM() && frame < shownPWMFrames; frame++ {
		c.Rules = append(c.Rules, plot.Rule{At: float64(frame) / d.Spec.SampleRateHz, Vertical: true})
	}
	return c
}

func readPulses(data Data, seconds float64) string {
	t := data.Subjects[0].Trace
	if t == nil || t.codes == nil {
		return ""
	}
	frame := min(int(seconds*t.design.Spec.SampleRateHz), len(t.codes)-1)
	return fmt.Sprintf("frame %d, code %d of %d", frame+1, t.codes[frame], t.design.Stage.Pulse.Steps)
}

// pulsesFigure gives the switching rate.
func pulsesFigure(data Data) string {
	t := data.Subjects[0].Trace
	if t == nil || t.codes == nil {
		return ""
	}
	rate := study.SwitchingRate(t.Run)
	return rate.ShortLabel + " " + rate.Text(0)
}
