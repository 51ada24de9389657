package charts

import (
	"math"

	"ntflab/internal/base/si"
	"ntflab/plot"
)

// minDistanceDB is the smallest distance that is drawn between a noise and its theoretical limit, the least noise of
// any NTF under γ. A logarithmic axis cannot show a distance of 0 or less, and one this small is of no practical use.
const minDistanceDB = 1e-4

// distanceChart draws the dB by which the noise at each order lies over its theoretical limit. It has the points of the
// convergence chart, but on a logarithmic axis, which spreads out the orders that are close to the limit.
func distanceChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := convergenceChart(data, Options{Cursor: o.Cursor, Center: o.Center, Zoom: o.Zoom, HeldX: o.HeldX})
	label := c.Y.Label + ", over its limit"
	c.Title += " to limit"
	c.Subtitle = ""
	c.Rules = nil
	// The convergence chart has the sweeps first, and then one dot for each subject. The sweeps are measured from the
	// limit of the last sweep, and each dot from the limit of its own design. These limits can differ: a pinned design
	// may have another γ, and the sweeps may date from before the last change.
	sweeps := c.Series[:len(c.Series)-len(data.Subjects)]
	for _, s := range sweeps {
		limit := si.DB(data.Sweeps[len(data.Sweeps)-1].ObjectiveLimit)
		for i, y := range s.Y {
			s.Y[i] = max(y-limit, minDistanceDB)
		}
	}
	for i, s := range c.Series[len(sweeps):] {
		s.Y[0] = max(data.Subjects[i].Design.DistanceToLimitDB(), minDistanceDB)
	}
	distanceDB := max(d.DistanceToLimitDB(), minDistanceDB)
	c.Y = heldOrFitted(o.HeldY, distanceAxis(c, float64(d.Spec.Order), distanceDB, o.Zoom > 0))
	c.Y.Label = label
	// A curve that leaves a held axis is drawn along its edge. The main design's dot is clamped to do the same.
	mainDot := c.Series[len(sweeps)].Y
	mainDot[0] = min(max(mainDot[0], c.Y.Min), c.Y.Max)
	return c
}

// distanceAxis returns the logarithmic Y axis for a main design of that order and distance. A zoomed axis fits all that
// is in view. Otherwise it is fitted around the main design, and leaves out the far larger distances of the lowest
// orders.
func distanceAxis(c plot.Chart, order, distanceDB float64, zoomed bool) plot.Axis {
	const (
		// Where the curve goes so far, the axis reaches these factors above and below the design's distance. That
		// leaves room for the dot to move as the order is turned, with more of it toward the limit.
		roomAbove = 3
		roomBelow = 30
		// The orders over 1/nearOrderDivisor of the design's own are in view in any case.
		nearOrderDivisor = 4
		// minSpan is the least ratio of the axis's ends. A narrower logarithmic axis may have no ticks.
		minSpan = 2
		// minMargin is the least factor by which each end is moved outward. It covers rounding them to two digits.
		minMargin = 1.05
	)
	low, high := yRange(c.X, c.Series...)
	if !zoomed || low > high {
		_, nearHigh := yRange(plot.Axis{Min: order/nearOrderDivisor + 1, Max: c.X.Max}, c.Series...)
		high = max(nearHigh, min(high, roomAbove*distanceDB), distanceDB)
		low = min(max(low, distanceDB/roomBelow), distanceDB)
	}
	margin := max(math.Sqrt(minSpan*low/high), minMargin)
	return plot.Axis{Unit: "dB", Log: true, Min: si.Round(low/margin, 2), Max: si.Round(high*margin, 2)}
}
