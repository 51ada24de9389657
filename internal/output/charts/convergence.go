package charts

import (
	"cmp"
	"fmt"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/plot"
)

// convergenceChart draws the noise against the NTF's order, with a line at the theoretical limit: the least noise of
// any NTF under γ. Its series are a curve for each sweep, followed by a dot for each subject. Every noise is counted as
// the main design's solver counts it, with that design's band priority and mean over corners, so that the points can be
// compared.
func convergenceChart(data Data, o Options) plot.Chart {
	// minTopOrder keeps the dot of a first-order design off the right edge.
	const minTopOrder = 2
	d := data.design()
	c := plot.Chart{Title: noiseLabel, Subtitle: "against P", Cursor: o.Cursor, X: Order.Range(d.Problem)}
	label := "Noise after the filter"
	if method.AveragesCorners(d.Spec) {
		c.Title = "mean " + noiseLabel
		label = "Mean noise of the corners"
	}
	if method.PriorityDB(d.Spec) > 0 {
		c.Title = "weighted " + noiseLabel
		label += ", with the band priority"
	}
	c.Series, c.X.Max = sweepCurves(data, c.X.Max)
	for i, subject := range data.Subjects {
		s := data.namedSeries(subject)
		s.Kind = plot.Dots
		s.X = []float64{float64(subject.Design.Spec.Order)}
		s.Y = []float64{si.DB(subject.Design.NoiseAsIn(d.Spec))}
		if i == 0 {
			s.Name = subject.Name
		}
		c.Series = append(c.Series, s)
		c.X.Max = max(c.X.Max, s.X[0], minTopOrder)
	}
	limitDB := si.DB(d.ObjectiveLimit)
	c.X = o.zoom(c.X)
	c.Rules = []plot.Rule{{Name: "limit", At: limitDB}}
	lowDB, highDB := yRange(c.X, c.Series...)
	if o.Zoom == 0 {
		lowDB = min(lowDB, limitDB)
	}
	c.Y = o.decibelAxis(label, lowDB, highDB)
	return c
}

// sweepCurves returns a curve for each sweep, with the main design's method first, and the order at which the axis
// should end. While a sweep is unfinished the axis reaches plannedTopOrder, so that it does not grow with every new
// point.
func sweepCurves(data Data, plannedTopOrder float64) (curves []plot.Series, topOrder float64) {
	for i := range data.Sweeps {
		sweep := data.Sweeps[len(data.Sweeps)-1-i]
		if method.Of(sweep.Spec).HasFixedOrder() {
			continue // this method has only one order, and the design's dot shows it
		}
		s := plot.Series{Pen: i}
		if len(data.Sweeps) > 1 {
			s.Name = sweep.Spec.Method
		}
		// A baseline is another method's sweep, drawn for comparison. It names its γ if the heading gives none.
		if isBaseline := i > 0; isBaseline && !data.design().Method().HasGamma() {
			s.Name += fmt.Sprintf(" at γ = %.3g", sweep.Spec.Gamma)
		}
		for _, p := range sweep.Points {
			s.X = append(s.X, float64(p.Order))
			s.Y = append(s.Y, si.DB(sweep.WeightedNoise(p)))
			topOrder = max(topOrder, float64(p.Order))
		}
		if len(s.X) == 1 {
			s.Kind = plot.Dots
		}
		if len(sweep.Points) < sweep.Total {
			topOrder = max(topOrder, plannedTopOrder)
		}
		curves = append(curves, s)
	}
	return curves, cmp.Or(topOrder, plannedTopOrder)
}

func readConvergence(data Data, order float64) string {
	var parts []string
	for _, sweep := range data.Sweeps {
		for _, p := range sweep.Points {
			if float64(p.Order) == order {
				noise := sweep.WeightedNoise(p)
				parts = append(parts, fmt.Sprintf("%s %s %s, %.2f dB to the limit",
					sweep.Spec.Method, noiseLabel, levelText(noise), si.DB(noise/sweep.ObjectiveLimit)))
			}
		}
	}
	if parts == nil {
		return "not in the sweep"
	}
	return strings.Join(parts, "; ")
}
