package charts

import (
	"fmt"
	"strings"

	"ntflab/internal/si"
	"ntflab/plot"
)

func convergenceChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "σ_H", Subtitle: "against P", Cursor: o.Cursor, X: Order.Range(d.Problem)}
	top := c.X.Max
	c.X.Max = 0
	for i := range data.Sweeps {
		sweep := data.Sweeps[len(data.Sweeps)-1-i] // the design's own method is the last
		s := plot.Series{Pen: i}
		if len(data.Sweeps) > 1 {
			s.Name = sweep.Method
		}
		for _, p := range sweep.Points {
			s.X, s.Y = append(s.X, float64(p.Order)), append(s.Y, si.DB(p.NoisePower))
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
		s.Kind, s.X, s.Y = plot.Dots, []float64{float64(subject.Design.Spec.Order)}, []float64{si.DB(subject.Design.NoisePower)}
		if i == 0 {
			s.Name = subject.Name
		}
		c.Series, c.X.Max = append(c.Series, s), max(c.X.Max, s.X[0], 2)
	}
	limit := si.DB(d.NoiseLimit)
	c.X, c.Rules = o.zoom(c.X), []plot.Rule{{Name: "limit", At: limit}}
	low, high := extent(c.X, c.Series...)
	if o.Zoom == 0 {
		low = min(low, limit)
	}
	c.Y = o.decibels("Noise after the filter", low, high)
	return c
}

func readConvergence(data Data, order float64) string {
	var parts []string
	for _, sweep := range data.Sweeps {
		for _, p := range sweep.Points {
			if float64(p.Order) == order {
				parts = append(parts, fmt.Sprintf("%s σ_H %s, %.2f dB to the limit", sweep.Method, levelText(p.NoisePower), si.DB(p.NoisePower/sweep.NoiseLimit)))
			}
		}
	}
	if parts == nil {
		return "not in the sweep"
	}
	return strings.Join(parts, "; ")
}
