package solver

import (
	"context"
	"math"

	"ntflab/internal/method"
	"ntflab/solver/sdp"
)

const (
	// basePoints is the number of points at which even the narrowest band is sampled.
	basePoints = 32
	// pointsPerLobe more are added for each lobe that |NTF| can have in the band, where a lobe is π/order wide. With
	// these two numbers, the true peak between the points can be about 0.04 dB above the peak at the points.
	pointsPerLobe = 16
	// maxLobePoints limits those added points over all the bands, since the cost of a solver's step is their number
	// cubed. It thins them only for a high order on wide bands, which have over 96 lobes.
	maxLobePoints = 1536
)

// minmax is the method of Nagahara and Yamamoto (2012): it minimises the peak of |NTF| in the signal bands, under γ.
var minmax = method.Method{
	Name:       "minmax",
	Summary:    "the FIR with the lowest peak in the signal bands",
	Keys:       []string{method.Gamma},
	Orders:     firOrders,
	ReadsBands: true,
	Minimises:  method.BandPeak,
	Certified:  true,
	HasTaps:    true,
	Design:     designMinmax,
}

func designMinmax(ctx context.Context, p method.Problem) (method.Solution, error) {
	objective, err := sdp.Largest(p.Order, chebyshevPoints(p.Order, p.Bands))
	if err != nil {
		return method.Solution{}, err
	}
	return solveProgram(ctx, p, sdp.Problem{Objective: objective})
}

// chebyshevPoints returns the frequencies at which the peak in the bands is taken. In each band they are
// Chebyshev-Lobatto points, which include the band's edges and crowd toward them, as the ripples of a min-max design
// do.
func chebyshevPoints(order int, bands [][2]float64) []float64 {
	var lobes float64
	for _, b := range bands {
		lobes += float64(order) * (b[1] - b[0]) / math.Pi
	}
	density := min(pointsPerLobe, maxLobePoints/lobes)
	var points []float64
	for _, b := range bands {
		count := basePoints + int(density*float64(order)*(b[1]-b[0])/math.Pi)
		for j := range count {
			points = append(points, b[0]+(b[1]-b[0])*(1-math.Cos(math.Pi*float64(j)/float64(count-1)))/2)
		}
	}
	return points
}
