package filter

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

const (
	// maxPoles is the most poles of a digital stage. The eigenvalue search that finds them takes cubic time.
	maxPoles = 256
	// minInterpolatedTaps is the length from which an FFT is interpolated in place of Horner's rule. Interpolation
	// costs the same at any length, but needs the FFT first, which a short filter does not repay.
	minInterpolatedTaps = 128
	// maxRoundingEffect is the largest fraction by which rounding the denominator to float64 may change the response at
	// a pole's frequency. Beyond it, the coefficients no longer determine the filter.
	maxRoundingEffect = 1e-2
	// unitRoundoff is the largest relative error of rounding to float64.
	unitRoundoff = 0x1p-53
)

// buildSinc builds the response of a CIC decimator: Order moving averages of Length samples in cascade. With
// x = π·f/fs, that is |H| = |sin(Length·x)/(Length·sin x)|^Order.
func buildSinc(s Stage, fs float64) (builtStage, error) {
	err := cmp.Or(
		invalid.Range("order", s.Order, 1, limits.MaxFilterOrder),
		invalid.Range("length", s.Length, 1, maxCoefficients),
	)
	length := float64(s.Length)
	return builtStage{degree: s.Order * (s.Length - 1), power: func(hz float64) float64 {
		x := math.Pi * hz / fs
		if x == 0 {
			return 1
		}
		return math.Pow(math.Sin(length*x)/(length*math.Sin(x)), float64(2*s.Order))
	}}, err
}

// fromCoefficients builds a digital stage from the SOS of s, or else from its B and A.
func fromCoefficients(s Stage, fs float64) (builtStage, error) {
	if len(s.SOS) == 0 {
		return transferFunction(s.B, s.A, fs)
	}
	if len(s.B)+len(s.A) > 0 {
		return builtStage{}, invalid.Key("sos", "give sos, or b and a, not both")
	}
	if 2*len(s.SOS) > maxPoles {
		return builtStage{}, invalid.Key("sos", "there are %d sections; use at most %d", len(s.SOS), maxPoles/2)
	}
	whole := builtStage{bank: make([][][6]float64, 1)}
	var sections []builtStage
	for i, row := range s.SOS {
		section, err := transferFunction(row[:3], row[3:], fs)
		if err != nil {
			return builtStage{}, invalid.Key(fmt.Sprint("sos.", i+1), "%v", err)
		}
		floats.Scale(1/row[3], row[:])
		sections = append(sections, section)
		whole.bank[0] = append(whole.bank[0], row)
		whole.polesHz = append(whole.polesHz, section.polesHz...)
		whole.degree += section.degree
	}
	whole.power = func(hz float64) float64 { return cascadePower(sections, hz) }
	return whole, nil
}

// transferFunction builds the stage B(z)/A(z), whose coefficients are in rising powers of z⁻¹. It refuses a filter that
// is not causal, is unstable, or is too ill-conditioned to evaluate.
func transferFunction(b, a []float64, fs float64) (builtStage, error) {
	if len(a) == 0 {
		a = []float64{1}
	}
	if err := cmp.Or(checkCoefficients("b", b, maxCoefficients), checkCoefficients("a", a, maxPoles+1)); err != nil {
		return builtStage{}, err
	}
	if a[0] == 0 {
		return builtStage{}, invalid.Key("a",
			"the first coefficient is 0, so the filter is improper (not causal); start with one that is not 0")
	}
	poles, err := poly.Roots(a)
	if err != nil {
		return builtStage{}, invalid.Under("a", err)
	}
	for _, z := range poles {
		if !(cmplx.Abs(z) < 1-minPoleMargin) {
			return builtStage{}, invalid.Key("a", "the filter is unstable: a pole at %s has radius %.6g, "+
				"and all must be under 1 (a high order holds better as sos)",
				si.Hz(math.Abs(cmplx.Phase(z))*fs/(2*math.Pi)), cmplx.Abs(z))
		}
		if cmplx.Abs(poly.At(a, poly.Unit(cmplx.Phase(z))))*maxRoundingEffect < unitRoundoff*floats.Norm(a, 1) {
			return builtStage{}, invalid.Key("a",
				"the poles lie too close together for 16 digits to fix the response; give the filter as sos")
		}
	}
	numerator := func(omega float64) float64 { return poly.Power(poly.At(b, poly.Unit(omega))) }
	if len(b) >= minInterpolatedTaps {
		numerator = interpolatedPower(b)
	}
	return builtStage{degree: len(b) - 1, polesHz: digitalPoles(poles, fs), power: func(hz float64) float64 {
		omega := 2 * math.Pi * hz / fs
		return numerator(omega) / poly.Power(poly.At(a, poly.Unit(omega)))
	}}, nil
}

// interpolatedPower returns the function |B(ω)|² of a long FIR filter, at a cost for each call that does not grow with
// the length. It samples B once with an FFT, and interpolates between the bins by the barycentric Lagrange formula.
// With the taps centred on time 0 and the FFT oversampled 16 times, B is so smooth that 12 points give it to about
// 2e-13 of Σ|b|.
func interpolatedPower(b []float64) func(omega float64) float64 {
	const (
		oversampling = 16
		// minDistanceBins is how near to a bin a frequency takes the bin's own value, so that no weight overflows.
		minDistanceBins = 1e-100
	)
	t := poly.NewTransform(oversampling * len(b))
	defer t.Release()
	size := len(t.In)
	for k, c := range b {
		t.In[(k-len(b)/2+size)%size] = c
	}
	// The weights for 12 equally spaced points are (−1)ᵏ·C(11, k).
	barycentric := [...]float64{1, -11, 55, -165, 330, -462, 462, -330, 165, -55, 11, -1}
	const margin = len(barycentric) / 2
	bins := t.Forward()
	// The grid extends the bins past ω = 0 and π by conjugate symmetry, so that every frequency has points on both
	// sides.
	grid := make([]complex128, len(bins)+2*margin)
	copy(grid[margin:], bins)
	for k := 1; k <= margin; k++ {
		grid[margin-k] = cmplx.Conj(bins[k])
		grid[margin+size/2+k] = cmplx.Conj(bins[size/2-k])
	}
	return func(omega float64) float64 {
		positionBins := min(omega/(2*math.Pi), 0.5) * float64(size)
		// Bin k is grid[k+margin], so the points from first on are the six bins on each side of the frequency.
		first := int(positionBins) + 1
		var re, im, total float64
		for k, h := range grid[first : first+len(barycentric)] {
			distance := positionBins - float64(first+k-margin)
			if math.Abs(distance) < minDistanceBins {
				return poly.Power(h)
			}
			w := barycentric[k] / distance
			re += w * real(h)
			im += w * imag(h)
			total += w
		}
		return (re*re + im*im) / (total * total)
	}
}
