package filter

import (
	"math"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quadrature"
)

// Image m of a frequency f lies at |f + m·fs|. The comment on [imageSum] says which images are near and which are far.
const (
	// maxResonantImages and maxMeasuredImages cap nearImages, which otherwise grows until nearImages·fs reaches the
	// highest sharp resonance, or the last point of a measured table. Each step in nearImages costs two more
	// evaluations of the filter at every frequency. A table gets the lower cap because each of its points in a near
	// image is also a kink in W, at which a panel of the quadrature must end.
	maxResonantImages = 256
	maxMeasuredImages = 16
	// farImages is how many images past the near ones are summed term by term, before an integral stands in for the
	// rest. They are summed only at the interpolation nodes, so they are cheap.
	farImages = 64
	// farNodes is the number of Chebyshev nodes at which the far sum is sampled. It is a very smooth function of x².
	farNodes = 8
	// tailOctaves is how many octaves the integral spans. For a flat |H|, it leaves out 2⁻³⁰ of the tail.
	tailOctaves = 30
	// tailPoints is the number of Gauss-Legendre nodes in each octave.
	tailPoints = 8
)

// imageSum computes the weight of analog stages behind a zero-order hold. With x = f/fs, that is
//
//	Σ_m |H(x + m)|²·sinc²(x + m) = sinc²(x) · (|H(x)|² + x²·Σ_{m≠0} |H(x + m)|²/(x + m)²)
//
// The near images, with |m| ≤ nearImages, may hold sharp features, so they are evaluated at every x. The sum of the far
// images is smooth, so it is interpolated by a polynomial in x².
type imageSum struct {
	// power returns |H|² at x = f/fs.
	power      func(x float64) float64
	nearImages int
	// farAt holds the interpolation nodes, as values of x².
	farAt [farNodes]float64
	// farDifferences holds the divided differences of the far sum, which are the coefficients of Newton's form.
	farDifferences [farNodes]float64
}

// newImageSum chooses the number of near images that the stages need, and fits the polynomial to the far sum.
func newImageSum(stages []builtStage, fs float64) *imageSum {
	s := &imageSum{power: func(x float64) float64 { return cascadePower(stages, x*fs) }, nearImages: 1}
	for _, stage := range stages {
		for _, pole := range stage.polesHz {
			if poleHalfWidth(pole) < fs { // A wider resonance is smooth enough to interpolate.
				s.nearImages = max(s.nearImages, int(min(math.Ceil(poleFrequency(pole)/fs), maxResonantImages)))
			}
		}
		if stage.table != nil {
			lastHz := stage.breaksHz[len(stage.breaksHz)-1]
			s.nearImages = max(s.nearImages, int(min(math.Ceil(lastHz/fs), maxMeasuredImages)))
		}
	}
	// Term m stands for the integral from m − ½ to m + ½, so the integral takes over half a step past the last term.
	edge := float64(s.nearImages+farImages) + 0.5
	tail := s.tailIntegral(edge)
	for i := range farNodes {
		// These are the Chebyshev nodes of 0 ≤ x² ≤ 1/4.
		s.farAt[i] = (1 + math.Cos(math.Pi*(float64(i)+0.5)/farNodes)) / 8
		x := math.Sqrt(s.farAt[i])
		// The tails of the upper and lower images start at edge ± x, and a tail is about proportional to 1/start.
		termByTerm := s.sumImages(x, s.nearImages+1, s.nearImages+farImages)
		s.farDifferences[i] = termByTerm + tail*(edge/(edge+x)+edge/(edge-x))
	}
	for order := 1; order < farNodes; order++ {
		for i := farNodes - 1; i >= order; i-- {
			s.farDifferences[i] = (s.farDifferences[i] - s.farDifferences[i-1]) / (s.farAt[i] - s.farAt[i-order])
		}
	}
	return s
}

// tailIntegral returns ∫ |H(x)|²/x² dx from edge to infinity, which approximates the sum of the images beyond edge.
// With u = 1/x it becomes ∫ |H(1/u)|² du from 0 to 1/edge, and that is integrated one octave of u at a time.
func (s *imageSum) tailIntegral(edge float64) float64 {
	var sum float64
	nodes, weights := quadrature.Legendre(tailPoints)
	top := 1 / edge
	for range tailOctaves {
		for i, node := range nodes {
			// As the node runs from −1 to 1, u = top·(3 + node)/4 runs from top/2 to top.
			sum += weights[i] * top / 4 * s.power(4/(top*(3+node)))
		}
		top /= 2
	}
	return sum
}

// sumImages returns Σ |H(x + m)|²/(x + m)² over first ≤ |m| ≤ last. It adds the farthest, smallest terms first.
func (s *imageSum) sumImages(x float64, first, last int) float64 {
	var sum float64
	for m := last; m >= first; m-- {
		above := float64(m) + x
		below := float64(m) - x
		sum += s.power(above)/(above*above) + s.power(below)/(below*below)
	}
	return sum
}

// weight returns the sum over all the images, for 0 ≤ x ≤ 1/2.
func (s *imageSum) weight(x float64) float64 {
	// Horner's rule evaluates Newton's form. Its result can dip under 0 where the far sum is next to nothing.
	var far float64
	for i := farNodes - 1; i >= 0; i-- {
		far = far*(x*x-s.farAt[i]) + s.farDifferences[i]
	}
	droop := sincSquared(x)
	return droop * (s.power(x) + x*x*(s.sumImages(x, 1, s.nearImages)+max(far, 0)))
}

// sincSquared returns (sin πx/πx)², the power gain of a zero-order hold at x = f/fs.
func sincSquared(x float64) float64 {
	v := pulse.Sinc(x)
	return v * v
}
