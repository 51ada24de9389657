package compact

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// heldGainSlacks are the shares by which rounding may raise the held gain over the lowest that the chain can have. Each
// gives one set of input coefficients, and each halving takes two to four more digits.
var heldGainSlacks = []float64{0.8, 0.56, 0.4, 0.28, 0.2, 0.1}

// overshootIterations is enough for a fit's held gain to come within a few percent of its lowest value.
const overshootIterations = 30

// overshootFit finds input coefficients b for the target's current chain, whose STF is flat in band and has a low held
// gain: see [heldResponse].
type overshootFit struct {
	*target
	basis    stfBasis
	response heldResponse
}

// lowOvershootInputGains returns sets of input coefficients for the current chain c with the feedback coefficients a,
// in the order of heldGainSlacks. It fits b in floating point, and then rounds it.
func (t *target) lowOvershootInputGains(c chain, a []float64) (found []inputGains) {
	f := overshootFit{target: t, basis: t.newSTFBasis(a), response: newHeldResponse(c, a, t.HoldClocks())}
	exact, fixed := t.constrainedInputGains(a)
	unitIsFree := exact.unit == 0
	exact.unit = cmp.Or(exact.unit, 1)
	for k := fixed; k < len(a); k++ {
		exact.coefficients[k] = a[k] / exact.unit
	}
	f.refit(exact, fixed, overshootIterations)
	if first := math.Abs(exact.coefficients[0]); unitIsFree && first > 0 {
		// The first coefficient takes the longest adders, so the unit is chosen to give it one digit.
		exact.unit = first
		floats.Scale(1/first, exact.coefficients)
	}
	for _, slack := range heldGainSlacks {
		in := f.rounded(exact, fixed, slack)
		isNew := !slices.ContainsFunc(found, func(other inputGains) bool {
			return slices.Equal(other.coefficients, in.coefficients)
		})
		if isNew && f.basis.rippleDB(&in) <= maxRippleDB {
			in.peakDB = f.basis.peakDB(in)
			found = append(found, in)
		}
	}
	return found
}

// refit overwrites in.coefficients[fixed:], so as to minimise
//
//	Σ (|STF| − 1)² over the signal points  +  normWeight · the mean one-norm of the held response
//
// The first part is linearised about the present phase (Gauss–Newton), and the one-norm by iteratively reweighted least
// squares.
func (f overshootFit) refit(in inputGains, fixed, iterations int) {
	const (
		// normWeight trades a held gain of 0.1 against a ripple of about 0.03 dB.
		normWeight = 3e-3
		// phaseWeight damps the change of the STF's phase in one iteration, so that the linearisation holds.
		phaseWeight = 0.03
		// minPulse keeps the weight of a response that is 0 finite.
		minPulse = 0.003
	)
	equations := f.basis.signalRows
	for _, holds := range f.response {
		equations += len(holds)
	}
	row := make([]complex128, len(in.coefficients))
	for iteration := 0; iteration < iterations && fixed < len(row); iteration++ {
		f.solver.reset(equations, len(row)-fixed)
		equation := 0
		addEquation := func(wanted complex128) {
			f.solver.setEquation(equation, 1, row[fixed:], wanted-dot(in.coefficients[:fixed], row))
			equation++
		}
		for _, gains := range f.basis.rows[:f.basis.signalRows] {
			toRealAxis := complex(in.unit, 0) * poly.Unit(-cmplx.Phase(dot(in.coefficients, gains)))
			for k, gain := range gains {
				row[k] = complex(real(gain*toRealAxis), phaseWeight*imag(gain*toRealAxis))
			}
			addEquation(1)
		}
		for _, holds := range f.response {
			for _, pulse := range holds {
				size := in.unit*math.Abs(floats.Dot(in.coefficients, pulse)) + minPulse
				weight := in.unit * math.Sqrt(normWeight/float64(len(f.response))/(2*size))
				for k, gain := range pulse {
					row[k] = complex(weight*gain, 0)
				}
				addEquation(0)
			}
		}
		f.solver.solve(in.coefficients[fixed:])
	}
}

// rounded rounds the coefficients from the first that is not fixed to the last. Each gets the fewest digits with which
// the later ones, once refitted, keep the STF flat and the held gain within the slack.
func (f overshootFit) rounded(in inputGains, fixed int, slack float64) inputGains {
	const (
		// iterations is few, since each refit starts near its result.
		iterations = 4
		// minGainAllowance is the share by which a rounding may always raise the held gain.
		minGainAllowance = 0.005
	)
	lowestGain := f.response.gain(in)
	for k := fixed; k < len(in.coefficients); k++ {
		share := roundingShare(k, len(in.coefficients))
		maxGain := max(lowestGain*(1+slack*share), f.response.gain(in)*(1+minGainAllowance))
		allowedDB := max(maxRippleDB*share, f.basis.rippleDB(&in)+minRippleAllowanceDB)
		var values []float64
		for digits := range maxInputDigits + 1 {
			values = append(values, csd.Near(in.coefficients[k], digits)...)
		}
		exact := in.coefficients
		for _, value := range values {
			in.coefficients = slices.Clone(exact)
			in.coefficients[k] = value
			f.refit(in, k+1, iterations)
			if f.basis.rippleDB(&in) <= allowedDB && f.response.gain(in) <= maxGain {
				break
			}
		}
	}
	return in
}
