package pulse

import "math"

// Sinc returns sin(πx)/(πx). It is the gain of a zero-order hold at x cycles per held sample.
func Sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
