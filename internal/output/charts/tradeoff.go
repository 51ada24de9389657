package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/study"
	"ntflab/plot"
)

// bothSNRs adds the designs that have an SNR to s, each at its overall and its in-band one.
func bothSNRs(s plot.Series, designs ...*study.Design) plot.Series {
	for _, d := range designs {
		overall, _ := d.SNRDB()
		if inBand, ok := d.BandSNRDB(); ok {
			s.X = append(s.X, overall)
			s.Y = append(s.Y, inBand)
		}
	}
	return s
}

func atPriority(t *study.Tradeoff, priorityDB float64) *study.Design {
	return t.Designs[nearest(t.Designs, priorityDB, func(d *study.Design) float64 { return d.Spec.BandPriorityDB })]
}

func tradeoffChart(data Data, o Options) plot.Chart {
	c := plot.Chart{Title: "SNR in band", Subtitle: "against overall"}
	for _, subject := range data.Subjects {
		s := subject.Series()
		s.Name = subject.Name
		s.Kind = plot.Dots
		c.Series = append(c.Series, bothSNRs(s, subject.Design))
	}
	if len(c.Series[0].X) == 0 {
		c.Note = "there is no signal, and so no SNR"
	}
	if t := data.Tradeoff; t != nil {
		designs := slices.Clone(t.Designs)
		slices.SortStableFunc(designs, func(a, b *study.Design) int { return cmp.Compare(b.NoisePower, a.NoisePower) })
		curve := plot.Series{Name: fmt.Sprintf("priority 0 to %d dB", study.MaxPriorityDB)}
		if t.Label != data.Subjects[0].Name {
			curve.Name = t.Label + ", " + curve.Name
			curve.Pen = data.freePen()
		}
		c.Series = slices.Insert(c.Series, 1, bothSNRs(curve, designs...))
		if o.Cursor != nil {
			overall, _ := atPriority(t, *o.Cursor).SNRDB()
			c.Cursor = &overall
		}
		o.Center, _ = atPriority(t, o.Center).SNRDB()
	}
	if data.Tradeoff == nil || c.Note != "" {
		o.Zoom = 0
	}
	c.X = o.zoom(overallAxis(c.Series))
	low, high := extent(c.X, c.Series...)
	c.Y = o.decibels("Predicted SNR in band", low-1, high+1)
	return c
}

func overallAxis(series []plot.Series) plot.Axis {
	const marginDB = 0.2
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for _, x := range s.X {
			low = min(low, x)
			high = max(high, x)
		}
	}
	return Options{}.decibels("Predicted SNR overall", low-marginDB, high+marginDB)
}

func readTradeoff(data Data, priorityDB float64) string {
	if data.Tradeoff == nil {
		return ""
	}
	point := bothSNRs(plot.Series{}, atPriority(data.Tradeoff, priorityDB))
	if len(point.X) == 0 {
		return "no signal"
	}
	return fmt.Sprintf("%s: %.2f dB overall, %.2f dB in band", data.Tradeoff.Label, point.X[0], point.Y[0])
}
