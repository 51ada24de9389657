package charts

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// measuredRangeHz returns the range of frequencies that all of the design's response files cover, and the frequencies
// of the files' rows. For a design with no such file, the range is 0 to +Inf.
func measuredRangeHz(d *study.Design) (fromHz, toHz float64, rowsHz []float64) {
	toHz = math.Inf(1)
	for _, stage := range d.Spec.Filter {
		if t := stage.Table; t != nil {
			fromHz = max(fromHz, t.FrequencyHz[0])
			toHz = min(toHz, t.FrequencyHz[len(t.FrequencyHz)-1])
			rowsHz = append(rowsHz, t.FrequencyHz...)
		}
	}
	return fromHz, toHz, rowsHz
}

// filterChart draws the gain of the output filter against frequency. It adds the filter's corners (its other states,
// such as other loads), and the filter of any overlaid design that has a different one. Beyond the ends of a measured
// response, the curve is dotted.
func filterChart(data Data, o Options) plot.Chart {
	const (
		// maxSpanDB cuts off a steep filter's stop band, which would flatten its pass band. It is counted down from the
		// peak gain, rounded up to a multiple of peakStepDB so that the bottom of the axis is a round number.
		maxSpanDB  = 120
		peakStepDB = 10
		// peakToleranceDB keeps a peak that is 0 dB plus a rounding error from raising the axis by a whole step.
		peakToleranceDB = 0.01
	)
	d := data.design()
	c := plot.Chart{Title: "|H|", X: o.frequencyAxis(d), Bands: d.BandsHz, Cursor: o.Cursor}
	fromHz, toHz, rowsHz := measuredRangeHz(d)
	var nominal plot.Series
	if d.Corners != nil {
		nominal = CornerSeries(d)[0]
	}
	nominal = sample(nominal, frequencyGrid(d, c.X, o.Points, rowsHz...), filterGainDB(d.Weight))
	c.Series = []plot.Series{nominal}
	if fromHz > c.X.Min || toHz < c.X.Max {
		// part returns s with the nominal curve where keep is true, and with gaps elsewhere.
		part := func(s plot.Series, keep func(hz float64) bool) plot.Series {
			s.X = nominal.X
			s.Y = slices.Clone(nominal.Y)
			for i, hz := range s.X {
				if !keep(hz) {
					s.Y[i] = math.NaN()
				}
			}
			return s
		}
		inside := func(hz float64) bool { return hz >= fromHz && hz <= toHz }
		outside := func(hz float64) bool { return hz <= fromHz || hz >= toHz }
		c.Series = []plot.Series{
			part(plot.Series{Name: "measured"}, inside),
			part(plot.Series{Name: "extended", Pen: dottedPen}, outside),
		}
		c.Rules = []plot.Rule{{At: fromHz, Vertical: true}, {Name: "file ends", At: toHz, Vertical: true}}
	}
	c.Series = append(c.Series, cornerGains(d, c.X, o.Points)...)
	for _, s := range data.Subjects[1:] {
		if !same.Weight(s.Design.Spec, d.Spec) {
			hz := frequencyGrid(s.Design, c.X, o.Points)
			c.Series = append(c.Series, sample(data.namedSeries(s), hz, filterGainDB(s.Design.Weight)))
		}
	}
	_, highDB := yRange(c.X, c.Series...)
	highDB -= peakToleranceDB
	lowDB := max(bottomWithoutNotches(nominal), peakStepDB*math.Ceil(highDB/peakStepDB)-maxSpanDB)
	c.Y = o.decibelAxis("Filter gain", lowDB, highDB)
	return c
}

// filterGainDB returns the gain of a weight's filter, as a function of frequency.
func filterGainDB(w *model.Weight) func(hz float64) float64 {
	return func(hz float64) float64 { return si.DB(w.Filter().Gain(hz)) }
}

// readFilter gives the filter's gain. An analog filter also passes the images of that frequency around the multiples of
// fs. Where those add noticeably to the noise, the gain with them is given too.
func readFilter(data Data, hz float64) string {
	// minImagesDB is the least that the images must add to be shown. Less than that, about 1% of the power, is clutter.
	const minImagesDB = 0.05
	d := data.design()
	gain := d.Weight.Filter().Gain(hz)
	weight := d.Weight.Filter().Weight(omegaOf(d, hz))
	if si.DB(weight/gain) > minImagesDB {
		return fmt.Sprintf("|H| %s (%s with images)", levelText(gain), levelText(weight))
	}
	return "|H| " + levelText(gain)
}
