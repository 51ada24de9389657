package iir

import "math"

// The package comment defines h, P, R, s and y, and the comment on [point.bodeRule] defines Φ and Ω.
const (
	// phaseTolerance is the error in Φ, in radians, to which a node is placed. It leaves the derivatives of h accurate
	// to more digits than any step can use.
	phaseTolerance = 1e-9
	// maxTangent and its inverse bracket Ω at every node. Beyond them, ω is within rounding of π or of 0.
	maxTangent = 1e17
	// maxTangentFactor limits the factor by which one step changes Ω. Between poles Φ is nearly level, so a full Newton
	// step would overshoot by far.
	maxTangentFactor = 8
	// maxNodeSteps is more than bisection alone needs to close that bracket to the last digit, which is about 60.
	maxNodeSteps = 100
)

// bodeRule sets r to the quadrature rule for the derivatives of h, the Bode integral. Its N + 1 nodes give the exact
// mean of any cosine polynomial of degree 2N divided by (P + R)². The first and second derivatives of ln(P + R) have
// that form, so the rule is exact however sharp or repeated the poles are.
//
// It is the Gauss rule for the weight 1/(P + R)². Let Ω = tan(ω/2), and let the phase Φ be Σ arg(s + jΩ), over the
// poles s and one more at s = 1. Node j lies where Φ = (j + ½)·π/2, and its mass is y/Φ′, with Φ′ = dΦ/dΩ.
func (p *point) bodeRule(r *rule) {
	*r = r.part(0, 0) // empties the rule, and keeps its memory
	previous := 1 / maxTangent
	for j := range p.order + 1 {
		tangent, slope := p.solvePhase((float64(j)+0.5)*math.Pi/2, p.bodeTangents[j], previous)
		p.bodeTangents[j] = tangent
		previous = tangent
		y := 1 / (1 + tangent*tangent)
		r.add(tangent*tangent*y, y, y/slope)
	}
	r.pad()
}

// solvePhase returns the Ω above low at which Φ equals the target, and Φ′ there. The first guess is start. Φ always
// rises, but like a staircase where the poles are sharp, so Newton's method is safeguarded by bisection.
func (p *point) solvePhase(target, start, low float64) (tangent, slope float64) {
	high := maxTangent
	tangent = start
	if !(tangent > low) {
		// There is no usable guess. Take Ω = 1, the middle of the axis, or twice low if that is higher.
		tangent = max(2*low, min(1, low*maxTangent))
	}
	lastStep := math.Inf(1)
	for range maxNodeSteps {
		var phase float64
		phase, slope = p.phase(tangent)
		phaseError := phase - target
		if math.Abs(phaseError) < phaseTolerance {
			break
		}
		if phaseError > 0 {
			high = tangent
		} else {
			low = tangent
		}
		// Newton's step is taken in ln Ω, with 1 + step standing in for e^step.
		step := math.Abs(phaseError) / (slope * tangent)
		factor := min(1+step, maxTangentFactor)
		next := tangent * factor
		if phaseError > 0 {
			next = tangent / factor
		}
		// Bisect if the step leaves the bracket, or if the bracket is narrow and the steps have stopped halving.
		stalled := high < maxTangentFactor*maxTangentFactor*low && step > lastStep/2
		if stalled || !(next > low && next < high) {
			next = math.Sqrt(low * high)
		}
		if next == tangent {
			break
		}
		lastStep = math.Abs(next-tangent) / min(next, tangent)
		tangent = next
	}
	return tangent, slope
}

// phase returns Φ and Φ′ at Ω = tangent.
func (p *point) phase(tangent float64) (phase, slope float64) {
	// A sum of arguments is the argument of a product, so one arctangent is enough. Whenever the product leaves the
	// right half plane it is negated, and the half turn is added to the phase.
	product := complex(1, tangent)
	slope = 1 / (1 + tangent*tangent)
	for _, s := range p.s[:p.order] {
		s += complex(0, tangent)
		slope += real(s) / (real(s)*real(s) + imag(s)*imag(s))
		product *= s
		if real(product) < 0 {
			phase += math.Copysign(math.Pi, imag(product))
			product = -product
		}
	}
	return phase + math.Atan(imag(product)/real(product)), slope
}
