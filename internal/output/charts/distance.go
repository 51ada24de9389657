package charts

import (
	"math"

	"ntflab/internal/base/si"
	"ntflab/plot"
)

// leastDistanceDB stands for any distance under it, which is the solver's tolerance and no more.
const leastDistanceDB = 1e-4

// distanceChart is the convergence chart on a scale that opens toward the limit, fitted to the nearer orders.
func distanceChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := convergenceChart(data, Options{Cursor: o.Cursor, Center: o.Center, Zoom: o.Zoom, HeldX: o.HeldX})
	label := c.Y.Label + ", over its limit"
	c.Title += " to limit"
	c.Subtitle = ""
	c.Rules = nil
	// Each is set against its own limit: a pin may have another γ, and so may a sweep that is stale.
	sweeps := c.Series[:len(c.Series)-len(data.Subjects)]
	for _, s := range sweeps {
		limit := si.DB(data.Sweeps[len(data.Sweeps)-1].ObjectiveLimit)
		for i, y := range s.Y {
			s.Y[i] = max(y-limit, leastDistanceDB)
		}
	}
	for i, s := range c.Series[len(sweeps):] {
		s.Y[0] = max(data.Subjects[i].Design.DistanceToLimitDB(), leastDistanceDB)
	}
	c.Y = held(o.HeldY, distanceAxis(c, float64(d.Spec.Order), max(d.DistanceToLimitDB(), leastDistanceDB), o.Zoom > 0))
	c.Y.Label = label
	own := c.Series[len(sweeps)].Y
	own[0] = min(max(own[0], c.Y.Min), c.Y.Max) // like its curve, it runs along the edge of an axis that is held
	return c
}

// distanceAxis takes in the design's own distance with room to move, and the orders from a quarter of its own.
func distanceAxis(c plot.Chart, order, own float64, zoomed bool) plot.Axis {
	const (
		roomAbove, roomBelow = 3, 30
		margin               = 1.05
	)
	low, high := extent(c.X, c.Series...)
	if !zoomed || low > high {
		_, near := extent(plot.Axis{Min: order/4 + 1, Max: c.X.Max}, c.Series...)
		high = max(near, min(high, roomAbove*own), own)
		low = min(max(low, own/roomBelow), own)
	}
	// An axis that spans a factor of two has ticks to read it by.
	spare := max(math.Sqrt(2*low/high), margin)
	return plot.Axis{Unit: "dB", Log: true, Min: si.Round(low/spare, 2), Max: si.Round(high*spare, 2)}
}
