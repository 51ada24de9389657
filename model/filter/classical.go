package filter

import (
	"cmp"
	"math"
	"math/cmplx"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/prototype"
)

const (
	// minPoleMargin is the least distance of a pole from the unit circle, or for an analog pole from the imaginary axis
	// relative to its magnitude. At that distance the response around the pole still has six good digits.
	minPoleMargin = 1e-10
	// realPoleSlack keeps a real pole that rounding has put just below the real axis among the upper poles.
	realPoleSlack = 1e-12
)

// The ranges of the pass-band ripple and the stop-band attenuation are judgements, wider than any practical design.
const (
	minRippleDB = 0.0001
	maxRippleDB = 20
	minStopDB   = 1
	maxStopDB   = 200
)

func buildButterworth(s Stage, fs float64) (builtStage, error) {
	return buildClassical(s, fs, prototype.Butterworth)
}

func buildBessel(s Stage, fs float64) (builtStage, error) {
	return buildClassical(s, fs, prototype.Bessel)
}

func (s Stage) checkRipple() error {
	return invalid.Range("ripple_db", s.RippleDB, minRippleDB, maxRippleDB)
}

func (s Stage) checkStop() error { return invalid.Range("stop_db", s.StopDB, minStopDB, maxStopDB) }

func buildChebyshev1(s Stage, fs float64) (builtStage, error) {
	if err := s.checkRipple(); err != nil {
		return builtStage{}, err
	}
	return buildClassical(s, fs, func(n int) prototype.Analog {
		return prototype.Chebyshev1(n, prototype.Epsilon(s.RippleDB))
	})
}

func buildChebyshev2(s Stage, fs float64) (builtStage, error) {
	if err := s.checkStop(); err != nil {
		return builtStage{}, err
	}
	return buildClassical(s, fs, func(n int) prototype.Analog {
		return prototype.Chebyshev2(n, prototype.Epsilon(s.StopDB))
	})
}

func buildElliptic(s Stage, fs float64) (builtStage, error) {
	if err := cmp.Or(s.checkRipple(), s.checkStop()); err != nil {
		return builtStage{}, err
	}
	if s.StopDB <= s.RippleDB {
		return builtStage{}, invalid.Key("stop_db",
			"%g is not above ripple_db = %g; the stop band must lie lower than the ripple", s.StopDB, s.RippleDB)
	}
	return buildClassical(s, fs, func(n int) prototype.Analog {
		return prototype.Elliptic(n, prototype.Epsilon(s.RippleDB), prototype.Epsilon(s.StopDB))
	})
}

// passBand is the frequency transformation that turns a low-pass prototype into one low-pass, high-pass or band-pass.
// Its edges are prewarped, tan(ω/2). A low-pass has low = 0, and a high-pass has high = +Inf.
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

// transform maps the zeros or the poles of a prototype of order n to the z-plane, by the frequency transformation and
// then the bilinear transform. If fewer than n roots are listed, the rest lie at infinity.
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
			s1, s2 := prototype.BandPassRoots(roots[i], b.low, b.high)
			z = append(z, prototype.Bilinear(s1), prototype.Bilinear(s2))
		default:
			z = append(z, 1, -1)
		}
	}
	return z
}

// sections returns a chain of second-order sections, each b0 b1 b2 1 a1 a2, with the given roots in the z-plane. Each
// section has a gain of 1 at the frequency to which the prototype's DC is mapped. The first is then scaled so that the
// chain's response there is +dcGain, sign included, because the chains of several bands are added.
func (b passBand) sections(zeros, poles []complex128, dcGain float64) [][6]float64 {
	// The prototype's DC is mapped to DC by a low-pass, and otherwise to √(low·high), which is fs/2 for a high-pass.
	zInverse := complex(1, 0)
	if b.low > 0 {
		zInverse = poly.Unit(-2 * math.Atan(math.Sqrt(b.low*b.high)))
	}
	numerators := poly.Quadratics(zeros)
	var chain [][6]float64
	phase := complex(1, 0)
	for i, den := range poly.Quadratics(poles) {
		num := numerators[i]
		h := poly.At([]float64{1, num[0], num[1]}, zInverse) / poly.At([]float64{1, den[0], den[1]}, zInverse)
		g := 1 / cmplx.Abs(h)
		phase *= h * complex(g, 0)
		chain = append(chain, [6]float64{g, g * num[0], g * num[1], 1, den[0], den[1]})
	}
	for k := range 3 {
		chain[0][k] *= math.Copysign(dcGain, real(phase))
	}
	return chain
}

// buildClassical builds a digital stage from an analog low-pass prototype, by the bilinear transform with prewarping.
// The gain is evaluated on the prototype and not on the sections, so it stays accurate at any oversampling ratio.
func buildClassical(s Stage, fs float64, design func(order int) prototype.Analog) (builtStage, error) {
	edges, err := s.edges(fs)
	err = cmp.Or(invalid.Range("order", s.Order, 1, limits.MaxFilterOrder), err)
	if err != nil {
		return builtStage{}, err
	}
	// A band-pass has two poles for each pole of its prototype, and all the bands share one prototype.
	orderMultiple := max(1, 2*len(s.Bands))
	if s.Order%orderMultiple != 0 {
		return builtStage{}, invalid.Key("order", "%d does not divide among the bands; "+
			"it counts all poles, so with %d band(s) use a multiple of %d", s.Order, len(s.Bands), orderMultiple)
	}
	n := s.Order / orderMultiple
	lowPass := design(n)

	var p builtStage
	var bands []passBand
	for _, e := range edges {
		b := passBand{low: prototype.Prewarp(2 * math.Pi * e[0] / fs), high: prototype.Prewarp(2 * math.Pi * e[1] / fs)}
		if s.HighPass {
			b.high = math.Inf(1)
		}
		poles := b.transform(lowPass.Poles, n)
		for _, z := range poles {
			if !(cmplx.Abs(z) < 1-minPoleMargin) {
				return builtStage{}, invalid.Key("order", "at order %d the edge is too sharp to compute; "+
					"use a lower order, a wider band or a deeper stop band", s.Order)
			}
		}
		p.polesHz = append(p.polesHz, digitalPoles(poles, fs)...)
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

// digitalPoles converts poles of the z-plane to the form of builtStage.polesHz: complex(frequency, half-width). It
// leaves out the poles at 0, and the lower pole of each conjugate pair.
func digitalPoles(poles []complex128, fs float64) []complex128 {
	var polesHz []complex128
	for _, z := range poles {
		if z != 0 && imag(z) >= -realPoleSlack {
			inRadians := complex(math.Abs(cmplx.Phase(z)), -math.Log(cmplx.Abs(z)))
			polesHz = append(polesHz, inRadians*complex(fs/(2*math.Pi), 0))
		}
	}
	return polesHz
}
