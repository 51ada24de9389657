package solver

import (
	"context"
	"math"

	"ntflab/model"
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

// minmax finds the FIR with the lowest peak over the signal bands (Nagahara and Yamamoto 2012).
func minmax(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	signal := bands(s, w)
	var lobes float64
	for _, b := range signal {
		lobes += float64(s.Order) * (b[1] - b[0]) / math.Pi
	}
	density := min(pointsPerLobe, mostLobePoints/lobes)
	var points []float64
	for _, b := range signal {
		count := basePoints + int(density*float64(s.Order)*(b[1]-b[0])/math.Pi)
		for j := range count {
			points = append(points, b[0]+(b[1]-b[0])*(1-math.Cos(math.Pi*float64(j)/float64(count-1)))/2)
		}
	}
	objective, err := sdp.Largest(s.Order, points)
	if err != nil {
		return Result{}, err
	}
	solved, err := sdp.Solve(ctx, sdp.Problem{Objective: objective, Order: s.Order, Gamma: s.Gamma})
	if err != nil {
		return Result{}, err
	}
	r := certified(solved, 0)
	r.BandPeak = solved.Value
	r.Objective = solved.Value
	r.ObjectiveBound = solved.Bound
	return r, nil
}
