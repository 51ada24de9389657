package iir

import "math"

const (
	// phaseTolerance leaves the slopes of h good to more digits than any step can use.
	phaseTolerance = 1e-9
	// widestTangent and its inverse bracket tan(ω/2) at every node.
	widestTangent = 1e17
	// largestFactor bounds a step in Ω, since between poles Φ is all but level.
	largestFactor = 8
	// mostNodeSteps would close that bracket by bisection alone.
	mostNodeSteps = 100
)

// bodeRule sets r to N + 1 nodes that give the mean of any cosine polynomial of degree 2N over (P + R)², exactly.
// The first and second derivatives of ln(P + R) are of that form, however sharp or repeated the poles.
//
// It is the Gauss rule of that weight. With Ω = tan(ω/2), and a pole s = 1 added to the rest, node j lies where
// the phase Φ = Σ arg(s + jΩ) is (j + ½)·π/2, and its mass is y/Φ′.
func (p *point) bodeRule(r *rule) {
	*r = r.part(0, 0)
	below := 1 / widestTangent
	for j := range p.order + 1 {
		tangent, slope := p.solvePhase((float64(j)+0.5)*math.Pi/2, p.bode[j], below)
		p.bode[j] = tangent
		below = tangent
		y := 1 / (1 + tangent*tangent)
		r.add(tangent*tangent*y, y, y/slope)
	}
	r.pad()
}

// solvePhase returns the Ω over low at which Φ is the target, and Φ′ there.
// Φ rises, in steps where poles are sharp, so Newton's method is kept within a bracket.
func (p *point) solvePhase(target, start, low float64) (tangent, slope float64) {
	high := widestTangent
	tangent = start
	if !(tangent > low) {
		tangent = max(2*low, min(1, low*widestTangent))
	}
	last := math.Inf(1)
	for range mostNodeSteps {
		var phase float64
		phase, slope = p.phase(tangent)
		miss := phase - target
		if math.Abs(miss) < phaseTolerance {
			break
		}
		if miss > 0 {
			high = tangent
		} else {
			low = tangent
		}
		// The step is in ln Ω, with 1 + u for e^u. If a narrow bracket does not halve it, bisection takes over.
		step := math.Abs(miss) / (slope * tangent)
		factor := min(1+step, largestFactor)
		next := tangent * factor
		if miss > 0 {
			next = tangent / factor
		}
		stalled := high < largestFactor*largestFactor*low && step > last/2
		if stalled || !(next > low && next < high) {
			next = math.Sqrt(low * high)
		}
		if next == tangent {
			break
		}
		last = math.Abs(next-tangent) / min(next, tangent)
		tangent = next
	}
	return tangent, slope
}

// phase returns Φ and Φ′.
func (p *point) phase(tangent float64) (phase, slope float64) {
	// One arctangent serves the whole product, if that is kept in the right half plane by counting its half turns.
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
