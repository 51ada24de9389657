package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
	"ntflab/solver/sdp"
)

// The methods fir and warped get their zero at DC in two stages. The objective is a quadrature rule, Σ mass·|NTF|² over
// frequencies called nodes. First it gets one more node, at ω = 0, whose huge mass is a penalty on NTF(1). That is a
// relaxation of NTF(1) = 0, so the solver's lower bound holds for the exact zero too. Then makeDCZeroExact removes the
// little that is left of NTF(1).
const (
	// dcMassRatio is the mass of that node, divided by the mass of all the others. The NTF(1) that is left is in
	// proportion to its inverse. A lighter node would leave a duality gap when γ is barely high enough for the zero,
	// and a heavier node would leave too few digits for a design with very low noise.
	dcMassRatio = 1e12
	// maxDCResidual is the largest NTF(1) that allowsDCZero takes for a zero. Where γ is too low, NTF(1) is of the
	// order of the shortfall in γ, so this finds the lowest γ that allows the zero to about seven digits.
	maxDCResidual = 1e-7
	// flatMassRatio is the mass of each other node in allowsDCZero, over the mass at DC. It is as light as
	// [model.Weight.Floor], and only keeps the program well posed.
	flatMassRatio = 1e-16
	// gammaSearchTolerance is the relative accuracy to which checkWarped bisects for the lowest γ. Each halving costs a
	// solve, and the error message gives only three decimals.
	gammaSearchTolerance = 1e-4
	// maxExactZeroTries limits the solves for an exact zero under γ. Each leaves twice the room of the one before, so
	// if this many fail, γ is too near the lowest that allows the zero.
	maxExactZeroTries = 6
)

// These are the values of the argument warped of [model.Weight.Nodes] and of quadratureOf.
const (
	plainTaps  = false
	warpedTaps = true
)

// quadratureOf returns the quadrature rule of a problem's weight, with the heavy node if the problem has a zero at DC.
func quadratureOf(p method.Problem, order int, warped bool) (omega, mass []float64) {
	omega, mass = p.Weight.Nodes(order, warped)
	if p.DCZero {
		return withDCNode(omega, mass)
	}
	return omega, mass
}

// withDCNode returns the rule with the heavy node added. That node goes first, since a Householder QR factorization
// stays accurate only if its heaviest rows come first.
func withDCNode(omega, mass []float64) (moreOmega, moreMass []float64) {
	return append([]float64{0}, omega...), append([]float64{dcMassRatio * floats.Sum(mass)}, mass...)
}

// minGammaFIR returns the γ above which an FIR of order P can have a zero at DC. It is cos(π/(2P + 2))^−(P+1), by
// Lachance, Saff and Varga (1979).
func minGammaFIR(order int) float64 {
	terms := float64(order + 1)
	return math.Pow(math.Cos(math.Pi/(2*terms)), -terms)
}

// checkFIR refuses a zero at DC that γ is too low for.
func checkFIR(p method.Problem) error {
	if !p.DCZero || p.Gamma > minGammaFIR(p.Order) {
		return nil
	}
	const noWarpText = ""
	return dcZeroError(p, noWarpText, minGammaFIR(p.Order), firOrders.Max, func(order int) bool {
		return p.Gamma > minGammaFIR(order)
	})
}

// checkWarped refuses a zero at DC that γ is too low for. No closed form gives that γ for a warped FIR, so it solves
// small programs. A higher warp λ makes the zero easier, so if λ is to be searched, the check uses the highest λ of the
// search.
func checkWarped(p method.Problem) error {
	warp := warpOf(maxWarpMilli)
	atWarp := ""
	if p.Warp != nil {
		warp = *p.Warp
		atWarp = fmt.Sprintf(" and λ = %g", warp)
	}
	if !p.DCZero || allowsDCZero(p.Order, p.Gamma, warp) {
		return nil
	}
	// Bisect for the lowest γ that allows the zero. The NTF (1 − z⁻¹)/(1 − λz⁻¹) is a warped FIR of order 1, and so of
	// every order. It peaks at 2/(1 + λ), so that γ is always enough.
	low := p.Gamma
	high := 2 / (1 + warp)
	for high > low*(1+gammaSearchTolerance) && low < limits.MaxGamma {
		middle := math.Sqrt(low * high)
		if allowsDCZero(p.Order, middle, warp) {
			high = middle
		} else {
			low = middle
		}
	}
	return dcZeroError(p, atWarp, high, warpedOrders.Max, func(order int) bool {
		return allowsDCZero(order, p.Gamma, warp)
	})
}

// allowsDCZero reports whether an FIR of that order and warp can have a zero at DC under gamma. It minimises |NTF(1)|
// and little else, and sees whether that reaches 0.
func allowsDCZero(order int, gamma, warp float64) bool {
	omega := floats.Span(make([]float64, order+2), 0, math.Pi)
	mass := append([]float64{1}, slices.Repeat([]float64{flatMassRatio}, order+1)...)
	objective, err := sdp.SumOfSquares(order, omega, mass)
	if err != nil {
		return false
	}
	solved, err := sdp.Solve(context.Background(),
		sdp.Problem{Objective: objective, Order: order, Gamma: gamma, Ratio: -warp})
	return err == nil && math.Abs(floats.Sum(solved.Coefficients)) <= maxDCResidual
}

// dcZeroError returns the error for a zero at DC that p cannot have. It offers a γ just above minGamma, and the lowest
// order up to maxOrder for which allows is true. The text atWarp names the λ, if p has one.
func dcZeroError(p method.Problem, atWarp string, minGamma float64, maxOrder int, allows func(order int) bool) error {
	const (
		// perUnit rounds the γ that is offered up to three decimals.
		perUnit = 1000
		// clearance, in units of the last decimal, keeps that γ strictly above minGamma, which itself is refused.
		clearance = 0.05
		// remedyDigits hides the rounding error of the division by perUnit.
		remedyDigits = 9
	)
	remedy := fmt.Sprintf("a γ of %g or more", si.Round(math.Ceil(minGamma*perUnit+clearance)/perUnit, remedyDigits))
	minOrder := sort.Search(maxOrder-p.Order, func(i int) bool { return allows(p.Order + 1 + i) }) + p.Order + 1
	if minOrder <= maxOrder {
		remedy += fmt.Sprintf(", an order of %d or more", minOrder)
	}
	return invalid.Key("ntf.dc_zero", "%s of order %d cannot have a zero at DC at γ = %g%s; use %s, or the method %s",
		p.Method, p.Order, p.Gamma, atWarp, remedy, iirMethod.Name)
}

// makeDCZeroExact finishes a solution that is to have a zero at DC, and returns any other solution as it is. Making the
// zero exact can lift the peak over γ. It then calls solve again, at a γ that leaves room for that. The lower bound
// stays that of the first solve, which is the one that was proved for the problem's own γ.
func makeDCZeroExact(
	ctx context.Context, p method.Problem, found method.Solution,
	solve func(context.Context, method.Problem) (method.Solution, error),
) (method.Solution, error) {
	if !p.DCZero {
		return found, nil
	}
	bound := found.Bound
	tighter := p
	reason := "making the zero at DC exact cost accuracy"
	for try := range maxExactZeroTries {
		if !isOptimal(found.Gap) {
			reason = found.Reason
		}
		found.NTF = withZeroSum(found.NTF)
		found.PeakGain = found.NTF.PeakGain()
		if found.PeakGain <= p.Gamma {
			found.Objective = p.Weight.NoiseGain(found.NTF)
			found.Bound = min(bound, found.Objective)
			found.Gap = 1 - found.Bound/found.Objective
			found.Reason = reason
			return found, nil
		}
		// Lower γ by 2, 4, 8, … times the overshoot.
		tighter.Gamma -= math.Ldexp(found.PeakGain-p.Gamma, try+1)
		if !(tighter.Gamma > 1) {
			break
		}
		var err error
		found, err = solve(progress.Muted(ctx), tighter)
		if err != nil {
			return found, err
		}
	}
	return found, invalid.Key("ntf.dc_zero", "γ = %g is at the very edge of what allows a zero at DC at order %d; "+
		"raise γ or the order a little", p.Gamma, p.Order)
}

// withZeroSum returns the NTF with taps that sum to exactly 0, in whatever order they are added. That sum is NTF(1).
func withZeroSum(n model.NTF) model.NTF {
	taps := slices.Clone(n.Taps)
	// With A the all-pass section, (λ + A)/(1 + λ) is 1 at DC and has a first sample of 0. So subtracting sum times
	// that removes NTF(1), and leaves the first sample of the NTF at 1.
	sum := floats.Sum(taps)
	taps[0] -= sum * n.Warp / (1 + n.Warp)
	taps[1] -= sum / (1 + n.Warp)
	poly.ZeroSum(taps)
	return model.NTF{Taps: taps, Warp: n.Warp}
}
