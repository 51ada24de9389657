package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
	"ntflab/solver/sdp"
)

// A zero at DC is a heavy node at ω = 0. That relaxes the problem, so the solver's bound holds for the exact zero too.
const (
	// dcMass is that node's mass over all the others'. What it leaves of NTF(1) is about its inverse.
	// Less would leave a gap near the least γ, and more would cost a deep design its digits.
	dcMass = 1e12
	// mostResidue is the NTF(1) from which the zero is out of reach.
	mostResidue = 1e-7
)

// nodesOf returns the quadrature of a problem's weight, with the node for its zero at DC.
func nodesOf(p method.Problem, order int, warped bool) (omega, mass []float64) {
	omega, mass = p.Weight.Nodes(order, warped)
	if p.DCZero {
		return withDCNode(omega, mass)
	}
	return omega, mass
}

// withDCNode puts the node first, since a QR factorization keeps its digits only if its heavy rows lead.
func withDCNode(omega, mass []float64) (moreOmega, moreMass []float64) {
	return append([]float64{0}, omega...), append([]float64{dcMass * floats.Sum(mass)}, mass...)
}

// leastGammaFIR returns the γ above which an FIR can have a zero at DC (Lachance, Saff and Varga 1979).
func leastGammaFIR(order int) float64 {
	terms := float64(order + 1)
	return math.Pow(math.Cos(math.Pi/(2*terms)), -terms)
}

func checkFIR(p method.Problem) error {
	if !p.DCZero || p.Gamma > leastGammaFIR(p.Order) {
		return nil
	}
	return outOfReach(p, "", leastGammaFIR(p.Order), firOrders.Max, func(order int) bool {
		return p.Gamma > leastGammaFIR(order)
	})
}

// checkWarped has no closed form to go by. The higher λ is, the easier the zero, so a search is judged by its highest.
func checkWarped(p method.Problem) error {
	const mostGamma = 1000
	warp := widestSearch / 1000.0
	at := ""
	if p.Warp != nil {
		warp = *p.Warp
		at = fmt.Sprintf(" and λ = %g", warp)
	}
	if !p.DCZero || reachesZero(p.Order, p.Gamma, warp) {
		return nil
	}
	// Order 1 has only (1 − z⁻¹)/(1 − λz⁻¹), which peaks at 2/(1 + λ).
	low, high := p.Gamma, 2/(1+warp)
	for high > low*(1+1e-4) && low < mostGamma {
		middle := math.Sqrt(low * high)
		if reachesZero(p.Order, middle, warp) {
			high = middle
		} else {
			low = middle
		}
	}
	return outOfReach(p, at, high, warpedOrders.Max, func(order int) bool { return reachesZero(order, p.Gamma, warp) })
}

// reachesZero solves for the zero at DC under a flat weight.
func reachesZero(order int, gamma, warp float64) bool {
	omega := floats.Span(make([]float64, order+2), 0, math.Pi)
	objective, err := sdp.SumOfSquares(order, omega, append([]float64{1}, slices.Repeat([]float64{1e-16}, order+1)...))
	if err != nil {
		return false
	}
	solved, err := sdp.Solve(context.Background(),
		sdp.Problem{Objective: objective, Order: order, Gamma: gamma, Ratio: -warp})
	return err == nil && math.Abs(floats.Sum(solved.Coefficients)) <= mostResidue
}

// outOfReach says which γ, and which order, would allow a zero at DC.
func outOfReach(p method.Problem, at string, leastGamma float64, mostOrder int, reaches func(order int) bool) error {
	remedy := fmt.Sprintf("a γ of %g or more", si.Round(math.Ceil(leastGamma*1000+0.05)/1000, 9))
	higher := sort.Search(mostOrder-p.Order, func(i int) bool { return reaches(p.Order + 1 + i) }) + p.Order + 1
	if higher <= mostOrder {
		remedy += fmt.Sprintf(", an order of %d or more", higher)
	}
	return invalid.Key("ntf.dc_zero", "%s of order %d cannot have a zero at DC at γ = %g%s; use %s, or the method %s",
		p.Method, p.Order, p.Gamma, at, remedy, iirMethod.Name)
}

// exactAtDC finishes a solution that is to have a zero at DC. If making the zero exact takes it over γ,
// it solves again at a γ that leaves room for that.
func exactAtDC(
	ctx context.Context, p method.Problem, found method.Solution,
	solve func(context.Context, method.Problem) (method.Solution, error),
) (method.Solution, error) {
	const tries = 6
	if !p.DCZero {
		return found, nil
	}
	bound := found.Bound
	tighter := p
	reason := "making the zero at DC exact cost accuracy"
	for try := range tries {
		if !isOptimal(found.Gap) {
			reason = found.Reason
		}
		found.NTF = withoutSum(found.NTF)
		found.PeakGain = found.NTF.PeakGain()
		if found.PeakGain <= p.Gamma {
			found.Objective = p.Weight.NoiseGain(found.NTF)
			found.Bound = min(bound, found.Objective)
			found.Gap = 1 - found.Bound/found.Objective
			found.Reason = reason
			return found, nil
		}
		tighter.Gamma -= math.Ldexp(found.PeakGain-p.Gamma, try+1)
		if !(tighter.Gamma > 1) {
			break
		}
		var err error
		found, err = solve(progress.With(ctx, nil), tighter)
		if err != nil {
			return found, err
		}
	}
	return found, invalid.Key("ntf.dc_zero", "γ = %g is at the very edge of what allows a zero at DC at order %d; "+
		"raise γ or the order a little", p.Gamma, p.Order)
}

// withoutSum returns the NTF with taps that sum to exactly 0, in whatever order they are added.
func withoutSum(n model.NTF) model.NTF {
	taps := slices.Clone(n.Taps)
	// (λ + A)/(1 + λ) is 1 at DC, and leaves the first sample alone.
	sum := floats.Sum(taps)
	taps[0] -= sum * n.Warp / (1 + n.Warp)
	taps[1] -= sum / (1 + n.Warp)
	poly.ZeroSum(taps)
	return model.NTF{Taps: taps, Warp: n.Warp}
}
