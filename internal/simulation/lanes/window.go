package lanes

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// The window is sin⁴, which is the Hann window squared, scaled to unit energy. Its leakage falls 30 dB an octave: it is
// over 160 dB down from [WindowReach] bins on, and over 190 dB down from 100 bins on.

// WindowReach is the distance from a tone, in bins, beyond which its leakage is neglected.
const WindowReach = 48

// WindowLobe is the half-width of the window's main lobe, in bins.
const WindowLobe = 3

// windowTerms are the window's Fourier coefficients, from −2 to 2.
var windowTerms = [...]float64{1, -4, 6, -4, 1}

// windowEnergy is the sum of the squares of windowTerms.
const windowEnergy = 70

// WindowBandwidth is the window's equivalent noise bandwidth, in bins: windowEnergy over the square of the middle term.
const WindowBandwidth = windowEnergy / 36.0

// WindowSpread returns how the window mixes noise: the shares of a bin's power that come from the bins −2 to 2 around
// it.
func WindowSpread() (shares [len(windowTerms)]float64) {
	for i, c := range windowTerms {
		shares[i] = c * c / windowEnergy
	}
	return shares
}

// WindowTransform returns Σ w[n]·e^(−2πj·bin·n/size) for the window w. That is what a unit phasor gives in a bin that
// lies the given number of bins above the phasor's frequency. That number need not be whole.
func WindowTransform(size int, bin float64) complex128 {
	m := float64(size)
	bin = math.Remainder(bin, m)
	var sum complex128
	for i, c := range windowTerms {
		// Each term gives a Dirichlet kernel. Its numerator depends only on the fractional part of x, which is taken
		// first so that no digits are lost far from the tone.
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
	// windowTerms are the Fourier coefficients of 16·sin⁴.
	scale := 16 / math.Sqrt(windowEnergy*float64(size))
	for n := 1; n <= size/2; n++ {
		s := math.Sin(math.Pi * float64(n) / float64(size))
		w[n] = scale * s * s * s * s
		w[size-n] = w[n]
	}
	return w
}
