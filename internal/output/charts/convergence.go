package charts

import (
	"fmt"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/plot"
)

func convergenceChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "σ_H", Subtitle: "against P", Cursor: o.Cursor, X: Order.Range(d.Problem)}
	label := "Noise after the filter"
	if method.AveragesCorners(d.Spec) {
		c.Title = "mean σ_H"
		label = "Mean noise of the corners"
	}
	if method.PriorityDB(d.Spec) > 0 {
		c.Title = "weighted σ_H"
		label += ", with the band priority"
	}
	top := c.X.Max
	c.X.Max = 0
	for i := range data.Sweeps {
		sweep := data.Sweeps[len(data.Sweeps)-1-i] // the design's own method is the last
		if method.Of(sweep.Spec).Orders.Of != nil {
			continue // its one order is the design's own mark
		}
		s := plot.Series{Pen: i}
		if len(data.Sweeps) > 1 {
			s.Name = sweep.Spec.Method
		}
		if i > 0 && d.Method().Ceiling != nil {
			s.Name += fmt.Sprintf(" at γ = %.3g", sweep.Spec.Gamma)
		}
		for _, p := range sweep.Points {
			s.X = append(s.X, float64(p.Order))
			s.Y = append(s.Y, si.DB(sweep.WeightedNoise(p)))
			c.X.Max = max(c.X.Max, float64(p.Order))
		}
		if len(s.X) == 1 {
			s.Kind = plot.Dots
		}
		if len(sweep.Points) < sweep.Total {
			c.X.Max = max(c.X.Max, top)
		}
		c.Series = append(c.Series, s)
	}
	if c.X.Max == 0 {
		c.X.Max = top
	}
	for i, subject := range data.Subjects {
		s := data.series(subject)
		s.Kind = plot.Dots
		s.X = []float64{float64(subject.Design.Spec.Order)}
		s.Y = []float64{si.DB(subject.Design.NoiseAsIn(d.Spec))}
		if i == 0 {
			s.Name = subject.Name
		}
		c.Series = append(c.Series, s)
		c.X.Max = max(c.X.Max, s.X[0], 2)
	}
	limit := si.DB(d.ObjectiveLimit)
	c.X = o.zoom(c.X)
	c.Rules = []plot.Rule{{Name: "limit", At: limit}}
	low, high := extent(c.X, c.Series...)
	if o.Zoom == 0 {
		low = min(low, limit)
	}
	c.Y = o.decibels(label, low, high)
	return c
}

func readConvergence(data Data, order float64) string {
	var parts []string
	for _, sweep := range data.Sweeps {
		for _, p := range sweep.Points {
			if float64(p.Order) == order {
				noise := sweep.WeightedNoise(p)
				parts = append(parts, fmt.Sprintf("%s σ_H %s, %.2f dB to the limit",
					sweep.Spec.Method, levelText(noise), si.DB(noise/sweep.ObjectiveLimit)))
			}
		}
	}
	if parts == nil {
		return "not in the sweep"
	}
	return strings.Join(parts, "; ")
}
