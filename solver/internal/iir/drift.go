package iir

import "math"

const (
	// notchCost is the share of the noise, 0.01 dB, that is spent to keep a zero at DC from being cancelled.
	notchCost = 2.3e-3
	// The notch is no wider than ofDepth times ln γ, which is all the depth that there is to spend. Nor is it wider
	// than ofCorner times the frequency at which W first falls by cornerFall nepers, or it would reshape the band.
	ofDepth    = 0.01
	ofCorner   = 0.02
	cornerFall = 1.4
	// The weight of the drift takes driftCells, each driftRatio times as wide as the last, up to driftReach notches.
	driftCells = 8
	driftRatio = 4
	driftReach = 8
)

// addDrift adds the weight λ/ω² near DC, which is that of the error's running sum.
//
// Where W has little use for a zero at DC, the least noise comes of cancelling it with a pole, and the
// output's mean would then take for ever to reach the input. A notch of width δ costs level·δ in F, and
// S·λ/(2δ) in drift, with S the height of its shoulders. Their sum is least at δ² = S·λ/(2·level).
func (m *mesh) addDrift(g *grid, gamma float64) {
	notch := min(notchCost*g.limit/g.level, ofDepth*math.Log(gamma), ofCorner*g.corner())
	// The limit has S = min(1, level/W).
	lambda := 2 * notch * notch * max(g.level, g.density(notch))
	high := driftReach * notch
	for range driftCells {
		m.put(len(m.cells), g, cell{low: high / driftRatio, high: high, drift: lambda})
		high /= driftRatio
	}
}

// corner returns the first frequency at which W is well under the highest that it has been, or π.
func (g *grid) corner() float64 {
	highest := g.logW[0]
	for i, l := range g.logW {
		if l < highest-cornerFall {
			return g.omega[i]
		}
		highest = max(highest, l)
	}
	return math.Pi
}
