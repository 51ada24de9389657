package filter

import (
	"math"

	"ntflab/internal/numeric/quadrature"
)

const (
	// Images up to these multiples of the clock are summed at every frequency if
	// a resonance, or a point of a measurement, lies that high.
	mostResonantImages = 256
	mostMeasuredImages = 16
	// farTerms more are summed once, before an integral closes the sum.
	farTerms = 64
	// farNodes is how many values fix the far images, which are a smooth function of x².
	farNodes = 8
)

// staircase sums the images of the analog stages. With x = f/fs,
//
//	Σ_m |H(x + m)|²·sinc²(x + m) = (sin πx/π)² · Σ_m |H(x + m)|²/(x + m)²
type staircase struct {
	power   func(x float64) float64
	near    int
	at, far [farNodes]float64 // Newton's form of the far images over x²
}

func newStaircase(parts []part, fs float64) *staircase {
	s := &staircase{power: func(x float64) float64 { return product(parts, x*fs) }, near: 1}
	for _, p := range parts {
		for _, pole := range p.poles {
			if imag(pole) < fs {
				s.near = max(s.near, int(min(math.Ceil(real(pole)/fs), mostResonantImages)))
			}
		}
		if p.table != nil {
			s.near = max(s.near, int(min(math.Ceil(p.corners[len(p.corners)-1]/fs), mostMeasuredImages)))
		}
	}
	// Beyond edge the terms add up to ∫ |H(x)|²/x² dx, taken here an octave at a time in 1/x.
	edge := float64(s.near+farTerms) + 0.5
	var rest float64
	nodes, weights := quadrature.Legendre(8)
	for octave, top := 0, 1/edge; octave < 30; octave, top = octave+1, top/2 {
		for i, u := range nodes {
			rest += weights[i] * top / 4 * s.power(4/(top*(3+u)))
		}
	}
	for i := range farNodes {
		s.at[i] = (1 + math.Cos(math.Pi*(float64(i)+0.5)/farNodes)) / 8
		x := math.Sqrt(s.at[i])
		s.far[i] = s.images(x, s.near+1, s.near+farTerms) + rest*(edge/(edge+x)+edge/(edge-x))
	}
	for order := 1; order < farNodes; order++ {
		for i := farNodes - 1; i >= order; i-- {
			s.far[i] = (s.far[i] - s.far[i-1]) / (s.at[i] - s.at[i-order])
		}
	}
	return s
}

// images returns the terms from ±first to ±last.
func (s *staircase) images(x float64, first, last int) float64 {
	var sum float64
	for m := last; m >= first; m-- {
		above, below := float64(m)+x, float64(m)-x
		sum += s.power(above)/(above*above) + s.power(below)/(below*below)
	}
	return sum
}

func (s *staircase) weight(x float64) float64 {
	var far float64
	for i := farNodes - 1; i >= 0; i-- {
		far = far*(x*x-s.at[i]) + s.far[i]
	}
	hold := sincSquared(x)
	return hold * (s.power(x) + x*x*(s.images(x, 1, s.near)+max(far, 0)))
}

func sincSquared(x float64) float64 {
	if x == 0 {
		return 1
	}
	v := math.Sin(math.Pi*x) / (math.Pi * x)
	return v * v
}
