package iir

import "math"

// The symbols in this file's comments are defined in doc.go.

const (
	// notchCost is the share of the noise, 0.01 dB, that is spent on the notch: the dip in |NTF| that the zero at DC
	// makes, which is as wide as the nearest pole is far from it. See [mesh.addDrift].
	notchCost = 2.3e-3
	// maxNotchPerLogGamma limits the notch's width, in radians, to this multiple of ln γ. By Bode's integral, ln γ is
	// all the attenuation that there is to spend, and the notch is to take only a small part of it.
	maxNotchPerLogGamma = 0.01
	// maxNotchPerCorner limits the notch's width to this share of the weight's first corner frequency. A notch as wide
	// as a narrow band would draw the other zeros out of the band.
	maxNotchPerCorner = 0.02
	// cornerLogDrop is the fall in ln W, about 6 dB, that marks that corner. A smaller fall could be pass-band ripple.
	cornerLogDrop = 1.4
	// driftSpanNotches is the frequency, in notch widths, at which the drift weight ends. There λ/ω² has fallen to 1/64
	// of its value at the edge of the notch.
	driftSpanNotches = 8
	// driftCells is the number of cells that carry the drift weight. They reach down to about 1e-4 notch widths, so
	// that even a notch far narrower than the one that is wanted meets the penalty.
	driftCells = 8
	// driftRatio is the ratio of each such cell's upper edge to its lower edge. A penalty needs little accuracy, so the
	// cells are few and wide.
	driftRatio = 4
)

// addDrift adds cells near DC with the weight λ/ω², which penalises drift: the power of the running sum of the
// modulator's error. Here λ is the strength of that penalty, and not a warp.
//
// Where W has little use for a zero at DC, the noise is lowest if a pole all but cancels that zero. The mean of the
// output would then take almost for ever to reach the input. A notch of width δ uses up attenuation that Bode's
// integral would have allowed elsewhere, which adds [grid.level]·δ to F. It adds S·λ/(2δ) to the drift, where S is the
// height of its shoulders. The sum is smallest at δ² = S·λ/(2·level). So addDrift picks the width δ that it wants, and
// solves that for λ.
func (m *mesh) addDrift(g *grid, gamma float64) {
	notch := min(notchCost*g.limit/g.level, maxNotchPerLogGamma*math.Log(gamma), maxNotchPerCorner*g.firstCorner())
	// The shoulders are taken from the theoretical limit, S = min(1, level/W), so level/S = max(level, W).
	lambda := 2 * notch * notch * max(g.level, g.density(notch))
	high := driftSpanNotches * notch
	for range driftCells {
		m.put(len(m.cells), g, cell{low: high / driftRatio, high: high, drift: lambda})
		high /= driftRatio
	}
}

// firstCorner returns the lowest frequency at which ln W is cornerLogDrop under its maximum so far, or π if there is
// none.
func (g *grid) firstCorner() float64 {
	maxLogW := g.logW[0]
	for i, l := range g.logW {
		if l < maxLogW-cornerLogDrop {
			return g.omega[i]
		}
		maxLogW = max(maxLogW, l)
	}
	return math.Pi
}
