package filter

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

// rational returns the analog stage Π(jf − zero)/Π(jf − pole), with roots in Hz,
// scaled to the given power at atHz. It has at least as many poles as zeros.
func rational(zeros, poles []complex128, atHz, power float64) part {
	// Each factor is taken relative to its value at atHz, so that no product overflows.
	scales := make([]float64, len(poles))
	var p part
	for i, pole := range poles {
		scales[i] = poly.Power(complex(0, atHz) - pole)
		if i < len(zeros) {
			scales[i] /= poly.Power(complex(0, atHz) - zeros[i])
		}
		if imag(pole) >= 0 {
			p.poles = append(p.poles, complex(imag(pole), -real(pole)))
		}
	}
	p.power = func(hz float64) float64 {
		h, s := power, complex(0, hz)
		for i, pole := range poles {
			factor := scales[i] / poly.Power(s-pole)
			if i < len(zeros) {
				factor *= poly.Power(s - zeros[i])
			}
			h *= factor
		}
		return h
	}
	return p
}

func analog(s Stage, fs float64) (part, error) {
	err := cmp.Or(checkCoefficients("num", s.Num, maxOrder+1), checkCoefficients("den", s.Den, maxOrder+1))
	if err != nil {
		return part{}, err
	}
	zeros, zeroLead, err := rootsInHz(s.Num)
	if err != nil {
		return part{}, invalid.Under("num", err)
	}
	poles, poleLead, err := rootsInHz(s.Den)
	if err != nil {
		return part{}, invalid.Under("den", err)
	}
	if len(zeros) > len(poles) {
		return part{}, invalid.Key("num", "the filter is improper: its degree is %d and den's is %d, "+
			"so its gain grows without end; num's must not be higher", len(zeros), len(poles))
	}
	for _, p := range poles {
		if !(-real(p) > sharpest*cmplx.Abs(p)) {
			return part{}, invalid.Key("den", "the filter is unstable: "+
				"the pole at %s is not in the left half-plane, where all must be", si.Hz(cmplx.Abs(p)))
		}
	}
	// Any frequency that is not a zero will do to fix the gain.
	atHz := fs / math.E
	logGain := math.Log(math.Abs(zeroLead)) - math.Log(math.Abs(poleLead))
	for i, p := range poles {
		logGain -= math.Log(2 * math.Pi * cmplx.Abs(complex(0, atHz)-p))
		if i < len(zeros) {
			logGain += math.Log(2 * math.Pi * cmplx.Abs(complex(0, atHz)-zeros[i]))
		}
	}
	// Far above a steep filter's edge the gain underflows; at DC it cannot.
	if len(poles) > 0 && !slices.Contains(zeros, 0) {
		atHz = 0
		logGain = math.Log(math.Abs(s.Num[len(s.Num)-1] / s.Den[len(s.Den)-1]))
	}
	return rational(zeros, poles, atHz, math.Exp(2*logGain)), nil
}

// rootsInHz returns the roots of a polynomial in s, over 2π, and its leading coefficient.
func rootsInHz(c []float64) (roots []complex128, lead float64, err error) {
	c = slices.Clone(c[slices.IndexFunc(c, func(x float64) bool { return x != 0 }):])
	last := len(c) - 1
	for c[last] == 0 {
		last--
	}
	// In units of the roots' geometric mean, the companion matrix is well scaled.
	lead, unit := c[0], 1.0
	if last > 0 {
		unit = math.Exp((math.Log(math.Abs(c[last])) - math.Log(math.Abs(lead))) / float64(last))
	}
	for k := range c {
		for range k {
			c[k] /= unit
		}
	}
	roots, err = poly.Roots(c)
	for i := range roots {
		roots[i] *= complex(unit/(2*math.Pi), 0)
	}
	return roots, lead, err
}

func lc(s Stage, fs float64) (part, error) {
	l := s.InductanceH
	c := s.CapacitanceF
	r := s.ResistanceOhm
	err := cmp.Or(invalid.Range("l", l, 1e-12, 1e3), invalid.Range("c", c, 0, 1e3), invalid.Range("r", r, 1e-6, 1e9))
	if err != nil {
		return part{}, err
	}
	p, err := analog(Stage{Num: []float64{1}, Den: []float64{l * c, l / r, 1}}, fs)
	if err != nil {
		return part{}, invalid.Key("r", "%s leaves the resonance all but undamped; use a lower load", si.Format(r, "Ω"))
	}
	return p, nil
}

func rc(s Stage, fs float64) (part, error) {
	r, c := s.ResistanceOhm, s.CapacitanceF
	if err := cmp.Or(invalid.Range("r", r, 1e-6, 1e9), invalid.Range("c", c, 1e-18, 1e3)); err != nil {
		return part{}, err
	}
	return analog(Stage{Num: []float64{1}, Den: []float64{r * c, 1}}, fs)
}

// repeated lists a root n times, each with its conjugate if it is complex.
func repeated(n int, root complex128) []complex128 {
	if imag(root) == 0 {
		return slices.Repeat([]complex128{root}, n)
	}
	return slices.Repeat([]complex128{root, cmplx.Conj(root)}, n)
}

func weighting(s Stage, _ float64) (part, error) {
	var zeros, poles []complex128
	switch s.Curve {
	case "A": // IEC 61672
		zeros = repeated(4, 0)
		poles = []complex128{-20.598997, -20.598997, -107.65265, -737.86223, -12194.217, -12194.217}
	case "F": // Wannamaker 1992
		zeros = slices.Concat(repeated(3, 0), repeated(1, -580+1030i), repeated(3, -3180+8750i))
		poles = slices.Concat(repeated(3, -180), repeated(2, -1630),
			repeated(4, -2510+3850i), repeated(20, -6620+14290i))
	default:
		return part{}, invalid.Key("curve", `%q is unknown; use "A" or "F"`, s.Curve)
	}
	return rational(zeros, poles, 1000, 1), nil
}
