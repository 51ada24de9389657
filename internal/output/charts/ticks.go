package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/plot"
)

// This file draws the real SINAD of PWM against its number of steps N, at the design's tick clock.

// ownSteps returns the place of a design on the axis of N. A design that is not PWM stands at its ticks in a frame.
func ownSteps(p *study.Problem) float64 {
	if format := p.Stage.Pulse; !format.Shape.IsPWM() {
		return float64(format.TicksPerFrame())
	}
	return float64(p.Stage.Pulse.Steps)
}

// stepStops returns the values of N at which the cursor stops.
func stepStops(p *study.Problem) []float64 {
	stops := []float64{ownSteps(p)}
	for _, steps := range p.SweptSteps() {
		stops = append(stops, float64(steps))
	}
	return slices.Compact(slices.Sorted(slices.Values(stops)))
}

// stepsRange returns the axis of N.
func stepsRange(p *study.Problem) plot.Axis {
	// margin keeps the dots off the side edges.
	const margin = 1.15
	stops := stepStops(p)
	return plot.Axis{
		Label:  "Steps N in a frame, at a tick clock of " + si.Hz(source.TickHz(p.Spec)),
		Symbol: "N",
		Min:    stops[0] / margin,
		Max:    max(slices.Max(stops), 2*stops[0]) * margin,
		Log:    true,
		Whole:  true,
	}
}

// trialDB returns a trial's real SINAD in band, or NaN.
func trialDB(t *study.Trial) float64 {
	if t == nil || !study.SINAD(t.Run).InBand.Exists {
		return math.NaN()
	}
	return study.SINAD(t.Run).InBand.Value
}

func addPoint(s *plot.Series, x, y float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
}

// ticksChart draws the sweep as set and retuned, a dot for the design, and a cross at the bottom for each N at which
// the design as set is unstable.
func ticksChart(data Data, o Options) plot.Chart {
	const (
		// maxSpanDB is how far under the best result the axis follows the curves, whose top is what matters.
		maxSpanDB = 60
		// marginDB keeps the dot off the top and bottom edges.
		marginDB = 2
	)
	c := plot.Chart{Title: sinadLabel, Subtitle: "against N", Cursor: o.Cursor}
	c.X = o.zoom(stepsRange(data.design().Problem))
	label := "Real SINAD in band"
	sweep := data.Ticks
	if sweep == nil {
		c.Y = o.decibelAxis(label, math.NaN(), math.NaN())
		return c
	}
	if len(sweep.TonesHz) == 1 {
		c.Title += "(" + si.Hz(sweep.TonesHz[0]) + ")"
		label += ", at " + si.Hz(sweep.TonesHz[0])
	}
	own := plot.Series{Name: "this design", Kind: plot.Dots}
	addPoint(&own, ownSteps(sweep.Own.Design.Problem), trialDB(&sweep.Own))
	asSet := plot.Series{Name: sweep.Shape.String()}
	retuned := plot.Series{Name: "retuned", Pen: dottedPen}
	// The legend avoids the word "unstable", which would be read as a verdict on the design itself.
	unstable := plot.Series{Name: "overloads", Kind: plot.Crosses}
	for _, p := range sweep.Points {
		addPoint(&asSet, float64(p.Steps), trialDB(&p.AsSet))
		if p.Retuned != nil {
			addPoint(&retuned, float64(p.Steps), trialDB(p.Retuned))
		}
		if !p.AsSet.Run.Stable {
			addPoint(&unstable, float64(p.Steps), math.NaN())
		}
	}
	if len(sweep.Points) == 1 { // A curve of one point would hardly show.
		asSet.Kind = plot.Rings
		retuned.Kind = plot.Rings
	}
	lowDB, highDB := yRange(c.X, own, asSet, retuned)
	lowDB = max(lowDB, highDB-maxSpanDB)
	if own.Y[0] < lowDB {
		lowDB = own.Y[0]
	}
	c.Y = o.decibelAxis(label, lowDB-marginDB, highDB+marginDB)
	for i := range unstable.Y {
		unstable.Y[i] = c.Y.Min
	}
	isEmpty := func(s plot.Series) bool { return s.X == nil }
	c.Series = slices.DeleteFunc([]plot.Series{own, asSet, retuned, unstable}, isEmpty)
	if len(sweep.Points) == 0 {
		c.Note = "this clock is too slow for PWM"
	} else if math.IsNaN(highDB) || math.IsInf(highDB, 0) {
		c.Note = "no N gives a SINAD: there is no tone, or the loop overloads"
	}
	return c
}

// ticksTable leaves out the crosses, whose Y means nothing. The curve has a gap at each of them.
func ticksTable(_ View, _ Data, c plot.Chart) []plot.Series {
	return slices.DeleteFunc(slices.Clone(c.Series), func(s plot.Series) bool { return s.Kind == plot.Crosses })
}

func readTicks(data Data, steps float64) string {
	sweep := data.Ticks
	if sweep == nil {
		return ""
	}
	p := sweep.At(int(steps))
	switch {
	case p == nil && steps == ownSteps(sweep.Own.Design.Problem):
		return "this design: " + study.SINAD(sweep.Own.Run).InBand.Text(1)
	case p == nil:
		return "not in the sweep"
	}
	text := fmt.Sprintf("fs %s: %s", si.Hz(p.AsSet.Design.Spec.SampleRateHz), study.SINAD(p.AsSet.Run).InBand.Text(1))
	if r := p.Retuned; r != nil && r.Design != p.AsSet.Design {
		text += fmt.Sprintf("; %s at γ = %g and amplitude %g",
			study.SINAD(r.Run).InBand.Text(1), r.Design.Spec.Gamma, r.Design.Spec.Amplitude)
	}
	return text
}

// ticksFigure names the N that gives most as set, or says that none beats a design that is not PWM.
func ticksFigure(data Data) (figure string) {
	if data.Ticks == nil {
		return ""
	}
	bestDB := math.Inf(-1)
	for _, p := range data.Ticks.Points {
		if db := trialDB(&p.AsSet); db > bestDB {
			bestDB = db
			figure = fmt.Sprint("best ", p.Steps)
		}
	}
	if own := &data.Ticks.Own; figure != "" && !own.Design.Stage.Pulse.Shape.IsPWM() && trialDB(own) > bestDB {
		return "PWM loses"
	}
	return figure
}
