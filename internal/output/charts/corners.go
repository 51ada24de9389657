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

// mostNamedCorners is how many can be told apart. Among more, only the nominal filter and the worst stand out.
const mostNamedCorners = 6

// CornerLabel returns a corner's name for a narrow place. A lone stage's keys need no path.
func CornerLabel(s model.Spec, name string) string {
	if len(s.Filter) == 1 {
		name = strings.ReplaceAll(name, "filter.1.", "")
	}
	return text.Clean(name)
}

// CornerSeries returns an empty curve for each of a design's corners, in its pen.
func CornerSeries(d *study.Design) []plot.Series {
	corners := d.CornersOrNominal()
	worst := d.WorstCorner()
	all := make([]plot.Series, len(corners))
	for i, c := range corners {
		all[i] = plot.Series{Name: CornerLabel(d.Spec, c.Name), Pen: i}
		switch {
		case len(corners) <= mostNamedCorners || i == 0:
		case c == worst:
			all[i].Pen = 1
		default:
			all[i] = plot.Series{Pen: 2, Faint: true}
		}
	}
	return all
}

func cornersChart(data Data, o Options) plot.Chart {
	const rangeDB = 50
	d := data.design()
	c := plot.Chart{Title: "|NTF·H|²", X: o.frequencies(d), Bands: d.BandsHz, Cursor: o.Cursor}
	c.Subtitle = "by corner"
	c.Series = CornerSeries(d)
	for i, corner := range d.CornersOrNominal() {
		hz := grid(d, c.X, o.Points, resonancesHz(corner.Weight)...)
		c.Series[i] = sample(c.Series[i], hz, func(hz float64) float64 { return si.DB(density(d, corner.Weight, hz)) })
		if c.Series[i].Name != "" {
			c.Series[i].Name += fmt.Sprintf(": σ_H %.1f dB", si.DB(corner.NoisePower))
		}
	}
	if d.Corners == nil {
		c.Subtitle = "(no corners)"
	}
	low, high := extent(c.X, c.Series...)
	_, nominal := extent(c.X, c.Series[0])
	if o.Zoom == 0 {
		low = max(low, nominal-rangeDB)
	}
	c.Y = o.decibels("Noise density at each corner, |NTF·H|²", low, high)
	return c
}

// cornersTable has every corner under its whole name.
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
			parts = append(parts, fmt.Sprint(s.Name, ": ", levelText(density(d, corners[i].Weight, hz))))
		}
	}
	return strings.Join(parts, ", ")
}

// cornerGains returns the filter's gain at each corner but the nominal one.
func cornerGains(d *study.Design, x plot.Axis, points int) []plot.Series {
	all := CornerSeries(d)
	for i, corner := range d.Corners {
		if i > 0 {
			gain := func(hz float64) float64 { return si.DB(corner.Weight.Filter().Gain(hz)) }
			all[i] = sample(all[i], grid(d, x, points, resonancesHz(corner.Weight)...), gain)
		}
	}
	return all[1:]
}
