package lanes

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// The window is sin⁴, scaled to unit energy. Its leakage falls 30 dB an octave:
// it is 160 dB down from [WindowReach] bins on, and 190 dB down at 100.

// WindowReach is how many bins from its own a tone still shows.
const WindowReach = 48

// WindowLobe is the half-width of its main lobe, in bins.
const WindowLobe = 3

// windowTerms are the window's Fourier coefficients, from −2 to 2.
var windowTerms = [...]float64{1, -4, 6, -4, 1}

// windowEnergy is the sum of their squares.
const windowEnergy = 70

// WindowBandwidth is its noise bandwidth, in bins: that sum over the square of the middle term.
const WindowBandwidth = windowEnergy / 36.0

// WindowSpread returns the share of white noise's power that the window takes from each of the bins −2 to 2.
func WindowSpread() (shares [len(windowTerms)]float64) {
	for i, c := range windowTerms {
		shares[i] = c * c / windowEnergy
	}
	return shares
}

// WindowTransform returns Σ w[n]·e^(−2πj·bin·n/size): what a phasor gives in a bin so far above its own.
func WindowTransform(size int, bin float64) complex128 {
	m := float64(size)
	bin = math.Remainder(bin, m)
	var sum complex128
	for i, c := range windowTerms {
		// The sum of a geometric series, whose numerator is the same for whole bins apart.
		x := bin - float64(i-2)
		part := math.Remainder(x, 1)
		if x == 0 {
			sum += complex(c*m, 0)
			continue
		}
		sum += complex(c*math.Sin(math.Pi*part)/math.Sin(math.Pi*x/m), 0) * poly.Unit(math.Pi*(x/m-part))
	}
	return sum / complex(math.Sqrt(windowEnergy*m), 0)
}

// Window returns the window of a size that is a power of two.
func Window(size int) []float64 {
	w := make([]float64, size)
	scale := 16 / math.Sqrt(windowEnergy*float64(size))
	for n := 1; n <= size/2; n++ {
		s := math.Sin(math.Pi * float64(n) / float64(size))
		w[n] = scale * s * s * s * s
		w[size-n] = w[n]
	}
	return w
}
