package poly

import "math"

const (
	// oversampling is the least number of grid points round the unit circle for each coefficient.
	oversampling = 32
	// maxGridLoss bounds the fraction of a peak's power that the nearest grid point can miss. By Bernstein's inequality
	// that is (π/oversampling)²/2 = 0.0048, here rounded up. A grid point that falls short of the highest one by more
	// than this fraction cannot be the nearest to the peak.
	maxGridLoss = 0.006
	// maxNewtonSteps is only a safeguard: the start is within a grid step of the peak, and convergence is quadratic.
	maxNewtonSteps = 12
	// minRelativeGain ends the search when a step could raise the power by no more than a few rounding errors.
	minRelativeGain = 1e-15
)

// Peak returns the maximum of |A(ω)| = |Σ a[k]·e^−jkω| over all ω. It samples A on a dense grid with an FFT, and
// refines each local maximum that could be the highest by Newton's method.
func Peak(a []float64) float64 {
	t := NewTransform(oversampling * len(a))
	defer t.Release()
	copy(t.In, a)
	bins := t.Forward()
	grid := t.In[:len(bins)] // The input buffer is reused for the powers.
	last := len(bins) - 1
	var gridMax float64
	for i, b := range bins {
		grid[i] = Power(b)
		if grid[i] > gridMax {
			gridMax = grid[i]
		}
	}
	peak := gridMax
	step := math.Pi / float64(last)
	for i, p := range grid {
		if p < gridMax*(1-maxGridLoss) || i > 0 && p <= grid[i-1] || i < last && p < grid[i+1] {
			continue
		}
		// The slope at ω = 0 and π is 0 by symmetry, so a search from either end starts half a step inside.
		start := min(max(float64(i), 0.5), float64(last)-0.5)
		if i > 0 && i < last {
			// Elsewhere it starts at the vertex of the parabola through three grid points.
			start += (grid[i+1] - grid[i-1]) / (2 * (2*p - grid[i-1] - grid[i+1]))
		}
		peak = max(peak, refinePeak(a, start*step, step))
	}
	return math.Sqrt(peak)
}

// refinePeak returns the highest |A(ω)|² that Newton's method finds, starting at omega. No step is longer than maxMove.
func refinePeak(a []float64, omega, maxMove float64) float64 {
	var best float64
	for range maxNewtonSteps {
		// Horner's rule gives f = A(x), d1 = A′(x) and d2 = A″(x)/2 at x = e^jω. Here A is the polynomial in x, whose
		// magnitude is the same at e^jω as at e^−jω.
		x := Unit(omega)
		var f, d1, d2 complex128
		for k := len(a) - 1; k >= 0; k-- {
			d2 = d2*x + d1
			d1 = d1*x + f
			f = f*x + complex(a[k], 0)
		}
		// By the chain rule, df/dω = j·x·A′ and d²f/dω² = −x·A′ − x²·A″.
		d1, d2 = 1i*x*d1, -x*d1-2*x*x*d2
		// These are half the first and second derivatives of |f|².
		slope := real(f)*real(d1) + imag(f)*imag(d1)
		curvature := Power(d1) + real(f)*real(d2) + imag(f)*imag(d2)
		best = max(best, Power(f))
		// Where the power is not concave, Newton's step would lead to a minimum, so a fixed step goes uphill instead.
		move := math.Copysign(maxMove/2, slope)
		if curvature < 0 {
			move = min(max(-slope/curvature, -maxMove), maxMove)
		}
		if slope*move < minRelativeGain*best {
			break
		}
		omega += move
	}
	return best
}
