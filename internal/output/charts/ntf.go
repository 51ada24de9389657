package charts

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// ntfSeries returns s with |NTF| in dB over the axis a. It has a point at each zero that the NTF lists, so that no
// notch is missed. The design gives only the sample rate and the grid, so ntf need not be its own.
func ntfSeries(s plot.Series, d *study.Design, ntf model.NTF, a plot.Axis, points int) plot.Series {
	var notchesHz []float64
	for _, z := range ntf.Zeros {
		notchesHz = append(notchesHz, angleHz(d, z))
	}
	return sample(s, frequencyGrid(d, a, points, notchesHz...), func(hz float64) float64 {
		return si.DB(ntf.Power(omegaOf(d, hz)))
	})
}

// gainChart completes a chart of NTFs with a line at γ (the limit on their gain), the signal bands, the cursor and a Y
// axis. The axis is fitted to the series in fitted, of which the first is the main one.
func gainChart(d *study.Design, o Options, c plot.Chart, fitted []plot.Series) plot.Chart {
	const (
		// overlayDepthDB is how far the axis follows another curve under the main one. Following a far lower curve
		// would flatten the main one.
		overlayDepthDB = 30
		// headroomDB keeps the γ line off the top edge.
		headroomDB = 0.5
		// minGainDB ends the axis, since the skirts of multiple zeros fall without limit.
		minGainDB = -200
		// minSpanDB overrides minGainDB for a chart that is zoomed into a notch: the axis may always reach this far
		// under its top, so that it is not empty when the whole curve lies under minGainDB.
		minSpanDB = 10
	)
	_, highDB := yRange(c.X, fitted...)
	lowDB := highDB
	overlayBottomDB := math.Inf(-1)
	for i, s := range fitted {
		bottomDB := bottomWithoutNotches(s)
		if i == 0 {
			overlayBottomDB = bottomDB - overlayDepthDB
		}
		lowDB = min(lowDB, max(bottomDB, overlayBottomDB))
	}
	topDB := highDB
	if d.Method().HasGamma() {
		gammaDB := si.AmplitudeDB(d.Spec.Gamma)
		c.Rules = []plot.Rule{{Name: "γ", At: gammaDB}}
		topDB = max(highDB, gammaDB)
	}
	if o.Zoom == 0 {
		highDB = topDB + headroomDB
	}
	c.Y = o.decibelAxis("NTF gain", max(lowDB, min(minGainDB, highDB-minSpanDB)), highDB)
	c.Bands = d.BandsHz
	c.Cursor = o.Cursor
	return c
}

// ntfChart draws each subject's |NTF| against frequency.
func ntfChart(data Data, o Options) plot.Chart {
	c := plot.Chart{Title: "|NTF|", X: o.frequencyAxis(data.design())}
	for _, s := range data.Subjects {
		c.Series = append(c.Series, ntfSeries(data.namedSeries(s), s.Design, s.Design.NTF, c.X, o.Points))
	}
	return gainChart(data.design(), o, c, data.rangeSetters(c.Series))
}

// ordersChart draws the main design's |NTF| at each order in [Data.Family]. The legend writes the order as P.
func ordersChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "|NTF|", X: o.frequencyAxis(d)}
	for i, p := range familyByFallingOrder(data) {
		s := plot.Series{Name: fmt.Sprint("P=", p.Order)}
		if i > 0 {
			// The subjects' pens are avoided, because neighbouring charts use them for other designs.
			s.Pen = data.freePen() + i - 1
		}
		c.Series = append(c.Series, ntfSeries(s, d, p.NTF, c.X, o.Points))
	}
	return gainChart(d, o, c, c.Series)
}

// familyByFallingOrder returns the points of data.Family, with the highest order first.
func familyByFallingOrder(data Data) []study.Point {
	if data.Family == nil {
		return nil
	}
	points := slices.Clone(data.Family.Points)
	slices.Reverse(points)
	return points
}

func readNTF(data Data, hz float64) string {
	return readSubjects(data, hz, "|NTF|", func(d *study.Design) string {
		return levelText(d.NTF.Power(omegaOf(d, hz)))
	})
}

func readOrders(data Data, hz float64) string {
	var parts []string
	for _, p := range familyByFallingOrder(data) {
		parts = append(parts, fmt.Sprintf("P=%d: %s", p.Order, levelText(p.NTF.Power(omegaOf(data.design(), hz)))))
	}
	return strings.Join(parts, ", ")
}
