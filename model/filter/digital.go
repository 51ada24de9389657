package filter

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

const (
	// maxFeedback is the most poles whose places an eigenvalue search finds quickly.
	maxFeedback = 256
	// longFIR is the length from which interpolating an FFT beats Horner's rule.
	longFIR = 128
	// fragile is the share by which the rounding of a's last digits may move the response.
	fragile = 1e-2
)

func sinc(s Stage, fs float64) (part, error) {
	err := cmp.Or(invalid.Range("order", s.Order, 1, maxOrder), invalid.Range("length", s.Length, 1, maxCoefficients))
	length := float64(s.Length)
	return part{degree: s.Order * (s.Length - 1), power: func(hz float64) float64 {
		x := math.Pi * hz / fs
		if x == 0 {
			return 1
		}
		return math.Pow(math.Sin(length*x)/(length*math.Sin(x)), float64(2*s.Order))
	}}, err
}

func fromCoefficients(s Stage, fs float64) (part, error) {
	if len(s.SOS) == 0 {
		return transferFunction(s.B, s.A, fs)
	}
	if len(s.B)+len(s.A) > 0 {
		return part{}, invalid.Key("sos", "give sos, or b and a, not both")
	}
	if 2*len(s.SOS) > maxFeedback {
		return part{}, invalid.Key("sos", "there are %d sections; use at most %d", len(s.SOS), maxFeedback/2)
	}
	whole := part{bank: make([][][6]float64, 1)}
	var sections []part
	for i, row := range s.SOS {
		section, err := transferFunction(row[:3], row[3:], fs)
		if err != nil {
			return part{}, invalid.Key(fmt.Sprint("sos.", i+1), "%v", err)
		}
		floats.Scale(1/row[3], row[:])
		sections = append(sections, section)
		whole.bank[0] = append(whole.bank[0], row)
		whole.poles = append(whole.poles, section.poles...)
		whole.degree += section.degree
	}
	whole.power = func(hz float64) float64 { return product(sections, hz) }
	return whole, nil
}

func transferFunction(b, a []float64, fs float64) (part, error) {
	if len(a) == 0 {
		a = []float64{1}
	}
	if err := cmp.Or(checkCoefficients("b", b, maxCoefficients), checkCoefficients("a", a, maxFeedback+1)); err != nil {
		return part{}, err
	}
	if a[0] == 0 {
		return part{}, invalid.Key("a",
			"the first coefficient is 0, so the filter is improper (not causal); start with one that is not 0")
	}
	poles, err := poly.Roots(a)
	if err != nil {
		return part{}, invalid.Under("a", err)
	}
	for _, z := range poles {
		if !(cmplx.Abs(z) < 1-sharpest) {
			return part{}, invalid.Key("a", "the filter is unstable: a pole at %s has radius %.6g, "+
				"and all must be under 1 (a high order holds better as sos)",
				si.Hz(math.Abs(cmplx.Phase(z))*fs/(2*math.Pi)), cmplx.Abs(z))
		}
		if cmplx.Abs(poly.At(a, poly.Unit(cmplx.Phase(z))))*fragile < 0x1p-53*floats.Norm(a, 1) {
			return part{}, invalid.Key("a",
				"the poles lie too close together for 16 digits to fix the response; give the filter as sos")
		}
	}
	numerator := func(omega float64) float64 { return poly.Power(poly.At(b, poly.Unit(omega))) }
	if len(b) >= longFIR {
		numerator = interpolated(b)
	}
	return part{degree: len(b) - 1, poles: digitalPoles(poles, fs), power: func(hz float64) float64 {
		omega := 2 * math.Pi * hz / fs
		return numerator(omega) / poly.Power(poly.At(a, poly.Unit(omega)))
	}}, nil
}

// interpolated returns |B(ω)|² for a long FIR, at a cost that does not grow with
// its length. Centred on its middle tap and oversampled 16 times, B is so smooth
// that a 12-point Lagrange interpolation is good to 1e-13.
func interpolated(b []float64) func(omega float64) float64 {
	t := poly.NewTransform(16 * len(b))
	defer t.Release()
	size := len(t.In)
	for k, c := range b {
		t.In[(k-len(b)/2+size)%size] = c
	}
	barycentric := [...]float64{1, -11, 55, -165, 330, -462, 462, -330, 165, -55, 11, -1}
	const margin = len(barycentric) / 2
	bins := t.Forward()
	grid := make([]complex128, len(bins)+2*margin)
	copy(grid[margin:], bins)
	for k := 1; k <= margin; k++ {
		grid[margin-k] = cmplx.Conj(bins[k])
		grid[margin+size/2+k] = cmplx.Conj(bins[size/2-k])
	}
	return func(omega float64) float64 {
		at := min(omega/(2*math.Pi), 0.5) * float64(size)
		first := int(at) + 1
		var re, im, total float64
		for k, h := range grid[first : first+len(barycentric)] {
			distance := at - float64(first+k-margin)
			if math.Abs(distance) < 1e-100 {
				return poly.Power(h)
			}
			w := barycentric[k] / distance
			re = re + w*real(h)
			im = im + w*imag(h)
			total = total + w
		}
		return (re*re + im*im) / (total * total)
	}
}
