package charts

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// A corner is another state of the output filter, such as another load. The nominal filter counts as the first corner.

// maxNamedCorners is the largest number of corners that each get a name and a pen of their own. More curves than that
// cannot be told apart, so then only the nominal filter and the worst corner are named, and the rest are faint.
const maxNamedCorners = 6

// CornerLabel shortens a corner's name for a legend or a table. If the filter has only one stage, it drops the prefix
// "filter.1." from the keys in the name.
func CornerLabel(s model.Spec, name string) string {
	if len(s.Filter) == 1 {
		name = strings.ReplaceAll(name, "filter.1.", "")
	}
	return text.Clean(name)
}

// CornerSeries returns an empty curve for each of a design's corners, with its name and its pen. The nominal filter
// comes first.
func CornerSeries(d *study.Design) []plot.Series {
	corners := d.CornersOrNominal()
	worst := d.WorstCorner()
	all := make([]plot.Series, len(corners))
	for i, c := range corners {
		all[i] = plot.Series{Name: CornerLabel(d.Spec, c.Name), Pen: i}
		switch {
		case len(corners) <= maxNamedCorners || i == 0:
		case c == worst:
			all[i].Pen = 1
		default:
			all[i] = plot.Series{Pen: 2, Faint: true}
		}
	}
	return all
}

// cornersChart draws the main design's noise density after the filter, with one curve for each corner.
func cornersChart(data Data, o Options) plot.Chart {
	// maxDepthDB is how far the axis reaches under the nominal curve's peak. Noise that is lower still adds next to
	// nothing to the total.
	const maxDepthDB = 50
	d := data.design()
	c := plot.Chart{Title: "|NTF·H|²", X: o.frequencyAxis(d), Bands: d.BandsHz, Cursor: o.Cursor}
	c.Subtitle = "by corner"
	c.Series = CornerSeries(d)
	for i, corner := range d.CornersOrNominal() {
		hz := frequencyGrid(d, c.X, o.Points, resonancesHz(corner.Weight)...)
		densityDB := func(hz float64) float64 { return si.DB(noiseDensity(d, corner.Weight, hz)) }
		c.Series[i] = sample(c.Series[i], hz, densityDB)
		if c.Series[i].Name != "" {
			noise := corner.Noise().Overall
			c.Series[i].Name += ": " + noise.ShortLabel + " " + noise.Text(1)
		}
	}
	if d.Corners == nil {
		c.Subtitle = "(no corners)"
	}
	low, high := yRange(c.X, c.Series...)
	_, nominalPeak := yRange(c.X, c.Series[0])
	if o.Zoom == 0 {
		low = max(low, nominalPeak-maxDepthDB)
	}
	c.Y = o.decibelAxis("Noise density at each corner, |NTF·H|²", low, high)
	return c
}

// cornersTable returns the chart's curves under the corners' full names, including the corners that the chart leaves
// unnamed.
func cornersTable(_ View, data Data, c plot.Chart) []plot.Series {
	table := slices.Clone(c.Series)
	for i, corner := range data.design().CornersOrNominal() {
		table[i].Name = text.Clean(corner.Name)
	}
	return table
}

func readCorners(data Data, hz float64) string {
	d := data.design()
	var parts []string
	corners := d.CornersOrNominal()
	for i, s := range CornerSeries(d) {
		if s.Name != "" {
			parts = append(parts, fmt.Sprint(s.Name, ": ", levelText(noiseDensity(d, corners[i].Weight, hz))))
		}
	}
	return strings.Join(parts, ", ")
}

// cornerGains returns a curve of the filter's gain for each corner except the nominal one.
func cornerGains(d *study.Design, x plot.Axis, points int) []plot.Series {
	all := CornerSeries(d)
	for i, corner := range d.Corners {
		if i > 0 {
			hz := frequencyGrid(d, x, points, resonancesHz(corner.Weight)...)
			all[i] = sample(all[i], hz, filterGainDB(corner.Weight))
		}
	}
	return all[1:]
}
