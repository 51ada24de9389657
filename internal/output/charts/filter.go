package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/study"
	"ntflab/plot"
)

// measured returns the frequencies that every response file of the design covers, and the files' own.
func measured(d *study.Design) (from, to float64, points []float64) {
	to = math.Inf(1)
	for _, stage := range d.Spec.Filter {
		if t := stage.Table; t != nil {
			from = max(from, t.FrequencyHz[0])
			to = min(to, t.FrequencyHz[len(t.FrequencyHz)-1])
			points = append(points, t.FrequencyHz...)
		}
	}
	return from, to, points
}

func filterChart(data Data, o Options) plot.Chart {
	const rangeDB = 120
	d := data.design()
	c := plot.Chart{Title: "|H|", X: o.frequencies(d), Bands: d.BandsHz, Cursor: o.Cursor}
	gain := func(d *study.Design) func(float64) float64 {
		return func(hz float64) float64 { return si.DB(d.Weight.Filter().Gain(hz)) }
	}
	from, to, points := measured(d)
	var nominal plot.Series
	if d.Corners != nil {
		nominal = CornerSeries(d)[0]
	}
	whole := sample(nominal, grid(d, c.X, o.Points, points...), gain(d))
	c.Series = []plot.Series{whole}
	if from > c.X.Min || to < c.X.Max {
		part := func(s plot.Series, keep func(hz float64) bool) plot.Series {
			s.X, s.Y = whole.X, slices.Clone(whole.Y)
			for i, hz := range s.X {
				if !keep(hz) {
					s.Y[i] = math.NaN()
				}
			}
			return s
		}
		c.Series = []plot.Series{
			part(plot.Series{Name: "measured"}, func(hz float64) bool { return hz >= from && hz <= to }),
			part(plot.Series{Name: "extended", Pen: 3}, func(hz float64) bool { return hz <= from || hz >= to }),
		}
		c.Rules = []plot.Rule{{At: from, Vertical: true}, {Name: "file ends", At: to, Vertical: true}}
	}
	c.Series = append(c.Series, cornerGains(d, c.X, o.Points)...)
	for _, s := range data.Subjects[1:] {
		if !same.Weight(s.Design.Spec, d.Spec) {
			c.Series = append(c.Series, sample(data.series(s), grid(s.Design, c.X, o.Points), gain(s.Design)))
		}
	}
	_, high := extent(c.X, c.Series...)
	high -= 0.01 // so that 0 dB and a rounding error is still 0 dB
	c.Y = o.decibels("Filter gain", max(depth(whole), 10*math.Ceil(high/10)-rangeDB), high)
	return c
}

func readFilter(data Data, hz float64) string {
	d := data.design()
	gain := d.Weight.Filter().Gain(hz)
	weight := d.Weight.Filter().Weight(omegaOf(d, hz))
	if si.DB(weight/gain) > 0.05 {
		return fmt.Sprintf("|H| %s (%s with images)", levelText(gain), levelText(weight))
	}
	return "|H| " + levelText(gain)
}
