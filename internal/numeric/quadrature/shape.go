package quadrature

import "math"

// These constants decide how wide a panel may be. Widths are in radians.
const (
	// maxPhase is the most that the integrand's fastest oscillation may advance across a panel: a period and a half,
	// which leaves more than ten nodes for each period.
	maxPhase = 3 * math.Pi
	// phaseSlack lets a panel that was made exactly maxPhase wide pass the test in spite of rounding.
	phaseSlack = 1e-9
	// maxHalfWidth keeps a few panels on the axis even for an integrand with no known features.
	maxHalfWidth = 0.5

	// minPoleClearance is the least distance from a panel's middle to a pole, in half-widths. It puts the pole outside
	// the Bernstein ellipse with ρ ≈ 4.2, and the error of an n-point rule falls as ρ^−2n, here 1e-20.
	minPoleClearance = 2.2
	// maxCrowding bounds Σ half-width/distance over all the poles, because a cluster of poles makes the integrand
	// steeper than any one of them does. It allows 13 poles at the least clearance.
	maxCrowding = 6

	// maxWarp is the largest |λ| for which a rule with a [Shape.WarpedDegree] is accurate. It is the largest that a
	// design accepts.
	maxWarp = 0.999
	// minWarpedDegree keeps the panels of a low order clear of the all-pass's own pole.
	minWarpedDegree = 4
	// warpedPhaseShare is the fraction of maxPhase that a warped oscillation may use. The margin is a judgement: the
	// oscillation is not uniform across the panel.
	warpedPhaseShare = 0.8

	// sliverRatio is how many times wider a panel must be allowed to be for sliverPoints nodes to suffice in it.
	sliverRatio = 16
)

// These constants steer the search for the widest panel that fits.
const (
	// growFactor is how much wider than the previous panel the first try is, so that panels widen quickly after a pole.
	growFactor = 3
	// shrinkFactor narrows a panel that does not fit. Nearer to 1, it would give fewer panels for more tries.
	shrinkFactor = 0.8
	// minWidth ends the narrowing at a pole that lies on the axis. Near π, it is some twenty steps of a float64.
	minWidth = 1e-14
	// endSlack extends a panel to the end of its interval if only a rounding error would be left over.
	endSlack = 1e-15
)

// Shape describes the features of an integrand that the panels must resolve.
type Shape struct {
	// Degree is the degree of the integrand's trigonometric-polynomial factor: its fastest term is cos(Degree·ω).
	Degree int
	// WarpedDegree is the degree of a trigonometric-polynomial factor whose frequency has been warped by the all-pass
	// (z⁻¹ − λ)/(1 − λ·z⁻¹). The panels then suit every λ at once.
	WarpedDegree int
	// Poles are the integrand's poles in the complex ω-plane. A pole r·e^jθ of the z-plane is θ − j·ln r here: its
	// angle, and about its distance from the unit circle.
	Poles []complex128
}

// fits reports whether one panel of [Points] nodes is accurate from low to high.
func (s Shape) fits(low, high float64) bool {
	middle := (low + high) / 2
	half := (high - low) / 2
	if 2*half*float64(s.Degree) > maxPhase*(1+phaseSlack) || half > maxHalfWidth {
		return false
	}
	if s.WarpedDegree > 0 {
		// Whatever λ is, an all-pass stretches the axis at ω by at most 1/sin ω. Near 0 and π the bound
		// (1 + |λ|)/(1 − |λ|), which is under 2/(1 − maxWarp), is the lower one.
		inverseStretch := max(math.Sin(max(min(low, math.Pi-high), 0)), (1-maxWarp)/2)
		if 2*half*float64(max(s.WarpedDegree, minWarpedDegree)) > maxPhase*inverseStretch*warpedPhaseShare {
			return false
		}
	}
	var crowding float64
	for _, p := range s.Poles {
		distanceSquared := (real(p)-middle)*(real(p)-middle) + imag(p)*imag(p)
		if distanceSquared < minPoleClearance*minPoleClearance*half*half {
			return false
		}
		crowding += half / math.Sqrt(distanceSquared)
	}
	return crowding <= maxCrowding
}

// isSliver reports whether the interval from low to high is so narrow that sliverPoints nodes are enough.
func (s Shape) isSliver(low, high float64) bool {
	margin := (high - low) * (sliverRatio - 1) / 2
	return s.fits(low-margin, high+margin)
}

// walk divides the interval from low to high into panels that are about as wide as fits allows, and calls visit for
// each, from left to right.
func (s Shape) walk(low, high float64, visit func(low, high float64)) {
	for width := high - low; low < high; width *= growFactor {
		if s.Degree > 0 {
			width = min(width, maxPhase/float64(s.Degree))
		}
		width = min(width, high-low)
		for !s.fits(low, low+width) && width > minWidth {
			width *= shrinkFactor
		}
		next := low + width
		if next > high-endSlack {
			next = high
		}
		visit(low, next)
		low = next
	}
}
