package filter

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

// The ranges of a circuit's parts are wider than any real part. They catch a wrong prefix, 0 and NaN.
const (
	minInductanceH   = 1e-12
	maxInductanceH   = 1e3
	minCapacitanceF  = 1e-18
	maxCapacitanceF  = 1e3
	minResistanceOhm = 1e-6
	maxResistanceOhm = 1e9
)

// weightingReferenceHz is the frequency at which a hearing curve has a gain of 0 dB, by convention.
const weightingReferenceHz = 1000

// fromAnalogRoots returns the analog stage H(f) = g·Π(jf − zero)/Π(jf − pole), with the roots in Hz. The gain g is set
// so that |H|² equals power at atHz. There must be at least as many poles as zeros.
func fromAnalogRoots(zeros, poles []complex128, atHz, power float64) builtStage {
	// Each factor is taken relative to its value at atHz, so that no product overflows.
	scales := make([]float64, len(poles))
	var p builtStage
	for i, pole := range poles {
		scales[i] = poly.Power(complex(0, atHz) - pole)
		if i < len(zeros) {
			scales[i] /= poly.Power(complex(0, atHz) - zeros[i])
		}
		if imag(pole) >= 0 {
			// The s-plane has the frequency in the imaginary part, and polesHz has it in the real part.
			frequencyHz := imag(pole)
			halfWidthHz := -real(pole)
			p.polesHz = append(p.polesHz, complex(frequencyHz, halfWidthHz))
		}
	}
	p.power = func(hz float64) float64 {
		h := power
		s := complex(0, hz)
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

// buildAnalog builds the stage Num(s)/Den(s), which must be proper and stable.
func buildAnalog(s Stage, fs float64) (builtStage, error) {
	err := cmp.Or(
		checkCoefficients("num", s.Num, limits.MaxFilterOrder+1),
		checkCoefficients("den", s.Den, limits.MaxFilterOrder+1),
	)
	if err != nil {
		return builtStage{}, err
	}
	zeros, zeroLead, err := rootsInHz(s.Num)
	if err != nil {
		return builtStage{}, invalid.Under("num", err)
	}
	poles, poleLead, err := rootsInHz(s.Den)
	if err != nil {
		return builtStage{}, invalid.Under("den", err)
	}
	if len(zeros) > len(poles) {
		return builtStage{}, invalid.Key("num", "the filter is improper: its degree is %d and den's is %d, "+
			"so its gain grows without end; num's must not be higher", len(zeros), len(poles))
	}
	for _, p := range poles {
		if !(-real(p) > minPoleMargin*cmplx.Abs(p)) {
			return builtStage{}, invalid.Key("den", "the filter is unstable: "+
				"the pole at %s is not in the left half-plane, where all must be", si.Hz(cmplx.Abs(p)))
		}
	}
	// The roots fix the response but for its scale, so the gain is computed at one frequency, as a logarithm. Any
	// frequency that is not a zero will do, and an irrational fraction of the clock is unlikely to be one.
	atHz := fs / math.E
	logGain := math.Log(math.Abs(zeroLead)) - math.Log(math.Abs(poleLead))
	for i, p := range poles {
		logGain -= math.Log(2 * math.Pi * cmplx.Abs(complex(0, atHz)-p))
		if i < len(zeros) {
			logGain += math.Log(2 * math.Pi * cmplx.Abs(complex(0, atHz)-zeros[i]))
		}
	}
	// That gain can underflow far above a steep filter's edge, so DC is used instead unless there is a zero at DC.
	if len(poles) > 0 && !slices.Contains(zeros, 0) {
		atHz = 0
		logGain = math.Log(math.Abs(s.Num[len(s.Num)-1] / s.Den[len(s.Den)-1]))
	}
	return fromAnalogRoots(zeros, poles, atHz, math.Exp(2*logGain)), nil
}

// rootsInHz returns the roots of a polynomial in falling powers of s, divided by 2π, and its leading non-zero
// coefficient.
func rootsInHz(c []float64) (roots []complex128, lead float64, err error) {
	c = slices.Clone(c[slices.IndexFunc(c, func(x float64) bool { return x != 0 }):])
	last := len(c) - 1
	for c[last] == 0 {
		last--
	}
	lead = c[0]
	// The companion matrix is well scaled if s is measured in units of the geometric mean of the non-zero roots.
	unit := 1.0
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

// buildLC builds the second-order low-pass 1/(LC·s² + (L/R)·s + 1). With C = 0 it is a first-order LR filter.
func buildLC(s Stage, fs float64) (builtStage, error) {
	l := s.InductanceH
	c := s.CapacitanceF
	r := s.ResistanceOhm
	err := cmp.Or(
		invalid.Range("l", l, minInductanceH, maxInductanceH),
		invalid.Range("c", c, 0, maxCapacitanceF),
		invalid.Range("r", r, minResistanceOhm, maxResistanceOhm),
	)
	if err != nil {
		return builtStage{}, err
	}
	p, err := buildAnalog(Stage{Num: []float64{1}, Den: []float64{l * c, l / r, 1}}, fs)
	if err != nil {
		return builtStage{}, invalid.Key("r",
			"%s leaves the resonance all but undamped; use a lower load", si.Format(r, "Ω"))
	}
	return p, nil
}

// buildRC builds the first-order low-pass 1/(RC·s + 1).
func buildRC(s Stage, fs float64) (builtStage, error) {
	r := s.ResistanceOhm
	c := s.CapacitanceF
	err := cmp.Or(
		invalid.Range("r", r, minResistanceOhm, maxResistanceOhm),
		invalid.Range("c", c, minCapacitanceF, maxCapacitanceF),
	)
	if err != nil {
		return builtStage{}, err
	}
	return buildAnalog(Stage{Num: []float64{1}, Den: []float64{r * c, 1}}, fs)
}

// repeated returns n copies of a real root, or n copies of a complex root and of its conjugate.
func repeated(n int, root complex128) []complex128 {
	if imag(root) == 0 {
		return slices.Repeat([]complex128{root}, n)
	}
	return slices.Repeat([]complex128{root, cmplx.Conj(root)}, n)
}

// buildWeighting builds a hearing curve from its published zeros and poles, which are in Hz.
func buildWeighting(s Stage, _ float64) (builtStage, error) {
	var zeros, poles []complex128
	switch s.Curve {
	case "A": // This is the A-weighting of IEC 61672.
		zeros = repeated(4, 0)
		poles = []complex128{-20.598997, -20.598997, -107.65265, -737.86223, -12194.217, -12194.217}
	case "F": // This is the F-weighting of Wannamaker (1992), for noise near the threshold of hearing.
		zeros = slices.Concat(repeated(3, 0), repeated(1, -580+1030i), repeated(3, -3180+8750i))
		poles = slices.Concat(repeated(3, -180), repeated(2, -1630),
			repeated(4, -2510+3850i), repeated(20, -6620+14290i))
	default:
		return builtStage{}, invalid.Key("curve", `%q is unknown; use "A" or "F"`, s.Curve)
	}
	const referencePower = 1
	return fromAnalogRoots(zeros, poles, weightingReferenceHz, referencePower), nil
}
