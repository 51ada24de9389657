package solver

import (
	"context"
	"math"

	"ntflab/internal/method"
	"ntflab/solver/sdp"
)

const (
	// A band gets basePoints Chebyshev points, and pointsPerLobe more for each
	// lobe that the order allows in it. The peak between them is then at most 0.04 dB higher.
	basePoints    = 32
	pointsPerLobe = 16
	// mostLobePoints thins them for a high order on wide bands, as a step costs their number cubed.
	mostLobePoints = 1536
)

// minmax is the method of Nagahara and Yamamoto (2012).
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

// chebyshevPoints returns the frequencies at which the peak in the bands is taken.
func chebyshevPoints(order int, bands [][2]float64) []float64 {
	var lobes float64
	for _, b := range bands {
		lobes += float64(order) * (b[1] - b[0]) / math.Pi
	}
	density := min(pointsPerLobe, mostLobePoints/lobes)
	var points []float64
	for _, b := range bands {
		count := basePoints + int(density*float64(order)*(b[1]-b[0])/math.Pi)
		for j := range count {
			points = append(points, b[0]+(b[1]-b[0])*(1-math.Cos(math.Pi*float64(j)/float64(count-1)))/2)
		}
	}
	return points
}
