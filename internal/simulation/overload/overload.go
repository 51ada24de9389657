// Package overload bounds what keeps a quantizer within its range. It has the step Δ, and a dither of p steps.
package overload

func step(levels int) float64 { return 2 / float64(levels-1) }

// Level returns the quantizer's input from which it can overload: 1 + Δ/2 − pΔ.
func Level(levels int, dither float64) float64 { return 1 + step(levels)/2 - dither*step(levels) }

// ErrorLimit returns the largest error short of that: Δ/2 + pΔ.
func ErrorLimit(levels int, dither float64) float64 { return step(levels)/2 + dither*step(levels) }

// FeedbackLimit returns the most that Σ_{k≥1} |h_k| may be, for no input within a peak to overload it.
// Here h is the NTF's impulse response.
func FeedbackLimit(peak float64, levels int, dither float64) float64 {
	return (Level(levels, dither) - peak) / ErrorLimit(levels, dither)
}
