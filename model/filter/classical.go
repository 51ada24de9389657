package filter

import (
	"cmp"
	"math"
	"math/cmplx"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/prototype"
)

// sharpest is the least distance of a pole from the unit circle at which the
// response around it still has six good digits.
const sharpest = 1e-10

func butterworth(s Stage, fs float64) (part, error) { return classical(s, fs, prototype.Butterworth) }

func bessel(s Stage, fs float64) (part, error) { return classical(s, fs, prototype.Bessel) }

func (s Stage) checkRipple() error { return invalid.Range("ripple_db", s.RippleDB, 0.0001, 20) }

func (s Stage) checkStop() error { return invalid.Range("stop_db", s.StopDB, 1, 200) }

func chebyshev1(s Stage, fs float64) (part, error) {
	if err := s.checkRipple(); err != nil {
		return part{}, err
	}
	return classical(s, fs, func(n int) prototype.Analog {
		return prototype.Chebyshev1(n, prototype.Epsilon(s.RippleDB))
	})
}

func chebyshev2(s Stage, fs float64) (part, error) {
	if err := s.checkStop(); err != nil {
		return part{}, err
	}
	return classical(s, fs, func(n int) prototype.Analog {
		return prototype.Chebyshev2(n, prototype.Epsilon(s.StopDB))
	})
}

func elliptic(s Stage, fs float64) (part, error) {
	if err := cmp.Or(s.checkRipple(), s.checkStop()); err != nil {
		return part{}, err
	}
	if s.StopDB <= s.RippleDB {
		return part{}, invalid.Key("stop_db",
			"%g is not above ripple_db = %g; the stop band must lie lower than the ripple", s.StopDB, s.RippleDB)
	}
	return classical(s, fs, func(n int) prototype.Analog {
		return prototype.Elliptic(n, prototype.Epsilon(s.RippleDB), prototype.Epsilon(s.StopDB))
	})
}

// passBand is one low-, high- or band-pass transformation of a prototype.
// Its edges are pre-warped; a low-pass has low = 0, and a high-pass high = +Inf.
type passBand struct{ low, high float64 }

// toPrototype returns the prototype's frequency for the pre-warped frequency x.
func (b passBand) toPrototype(x float64) float64 {
	switch {
	case b.low == 0:
		return x / b.high
	case math.IsInf(b.high, 1):
		return -b.low / x
	}
	return (x - b.low*b.high/x) / (b.high - b.low)
}

// transform takes n prototype roots, those not listed being at infinity, to the z-plane.
func (b passBand) transform(roots []complex128, n int) []complex128 {
	var z []complex128
	for i := range n {
		finite := i < len(roots)
		switch lowPass, highPass := b.low == 0, math.IsInf(b.high, 1); {
		case lowPass && finite:
			z = append(z, prototype.Bilinear(roots[i]*complex(b.high, 0)))
		case lowPass:
			z = append(z, -1)
		case highPass && finite:
			z = append(z, prototype.Bilinear(complex(b.low, 0)/roots[i]))
		case highPass:
			z = append(z, 1)
		case finite:
			s1, s2 := prototype.Split(roots[i], b.low, b.high)
			z = append(z, prototype.Bilinear(s1), prototype.Bilinear(s2))
		default:
			z = append(z, 1, -1)
		}
	}
	return z
}

// sections returns the second-order sections with the given roots, each with a
// gain of 1 where the prototype has its DC, and the first with dcGain more.
func (b passBand) sections(zeros, poles []complex128, dcGain float64) [][6]float64 {
	delay := complex(1, 0)
	if b.low > 0 {
		delay = poly.Unit(-2 * math.Atan(math.Sqrt(b.low*b.high)))
	}
	numerators := poly.Quadratics(zeros)
	var chain [][6]float64
	phase := complex(1, 0)
	for i, den := range poly.Quadratics(poles) {
		num := numerators[i]
		h := poly.At([]float64{1, num[0], num[1]}, delay) / poly.At([]float64{1, den[0], den[1]}, delay)
		g := 1 / cmplx.Abs(h)
		phase *= h * complex(g, 0)
		chain = append(chain, [6]float64{g, g * num[0], g * num[1], 1, den[0], den[1]})
	}
	for k := range 3 {
		chain[0][k] *= math.Copysign(dcGain, real(phase))
	}
	return chain
}

// classical builds a stage from an analog prototype by the bilinear transform.
// Its response is read off the prototype, which loses nothing at any oversampling ratio.
func classical(s Stage, fs float64, design func(order int) prototype.Analog) (part, error) {
	edges, err := s.edges(fs)
	err = cmp.Or(invalid.Range("order", s.Order, 1, maxOrder), err)
	if err != nil {
		return part{}, err
	}
	each := max(1, 2*len(s.Bands))
	if s.Order%each != 0 {
		return part{}, invalid.Key("order", "%d does not divide among the bands; "+
			"it counts all poles, so with %d band(s) use a multiple of %d", s.Order, len(s.Bands), each)
	}
	n := s.Order / each
	lowPass := design(n)

	var p part
	var bands []passBand
	for _, e := range edges {
		b := passBand{low: prototype.Prewarp(2 * math.Pi * e[0] / fs), high: prototype.Prewarp(2 * math.Pi * e[1] / fs)}
		if s.HighPass {
			b.high = math.Inf(1)
		}
		poles := b.transform(lowPass.Poles, n)
		for _, z := range poles {
			if !(cmplx.Abs(z) < 1-sharpest) {
				return part{}, invalid.Key("order", "at order %d the edge is too sharp to compute; "+
					"use a lower order, a wider band or a deeper stop band", s.Order)
			}
		}
		p.poles = append(p.poles, digitalPoles(poles, fs)...)
		p.bank = append(p.bank, b.sections(b.transform(lowPass.Zeros, n), poles, lowPass.DCGain))
		bands = append(bands, b)
	}
	p.power = func(hz float64) float64 {
		x := math.Abs(prototype.Prewarp(2 * math.Pi * hz / fs))
		var sum complex128
		for _, b := range bands {
			sum += lowPass.At(b.toPrototype(x))
		}
		return poly.Power(sum)
	}
	return p, nil
}

// digitalPoles returns the frequency and half-width of each pole in the upper half of the z-plane.
func digitalPoles(poles []complex128, fs float64) []complex128 {
	var at []complex128
	for _, z := range poles {
		if z != 0 && imag(z) >= -1e-12 {
			at = append(at, complex(math.Abs(cmplx.Phase(z)), -math.Log(cmplx.Abs(z)))*complex(fs/(2*math.Pi), 0))
		}
	}
	return at
}
