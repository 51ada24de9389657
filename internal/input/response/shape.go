package response

import (
	"math"
	"slices"
)

// This file tests the shape of unlabelled columns: whether they look like a phase, or like the parts of a complex
// response. Its thresholds are judgements. Each trades needless questions to the user against wrong readings.

// span returns the difference between the largest and the smallest value.
func span(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

// peak returns the largest absolute value.
func peak(values []float64) float64 { return max(slices.Max(values), -slices.Min(values)) }

// fallsBelow reports whether the values go below −dropDB, and further below 0 than they go above it, as a filter's
// gain in dB does.
func fallsBelow(values []float64, dropDB float64) bool {
	return slices.Min(values) < -max(dropDB, slices.Max(values))
}

// vanishAtHighEnd reports whether both columns are near 0 at the highest frequency, as the real and the imaginary
// part of a low-pass are.
func vanishAtHighEnd(a, b trace) bool {
	_, top := a.endRows()
	return vanishAt(a, b, top)
}

// vanishAtLowEnd reports whether both columns are near 0 at the lowest frequency, as the parts of a high-pass are.
func vanishAtLowEnd(a, b trace) bool {
	bottom, _ := a.endRows()
	return vanishAt(a, b, bottom)
}

// vanishAt reports whether a supposed real part and imaginary part are both small at a row, relative to their peaks.
func vanishAt(re, im trace, row int) bool {
	// The imaginary part has the looser limit because it dies away more slowly. In a first-order low-pass it falls as
	// 1/f and the real part as 1/f², and both are within these limits from a decade past the cut-off.
	const (
		maxRealFraction      = 0.05
		maxImaginaryFraction = 0.2
	)
	return math.Abs(re.values[row]) < maxRealFraction*peak(re.values) &&
		math.Abs(im.values[row]) < maxImaginaryFraction*peak(im.values)
}

// halfTurn returns half a turn in the unit that the values would have as a wrapped phase: π if they are all within
// ±π, or else 180 if they are within ±180. It returns 0 if they are too large for a wrapped phase.
func halfTurn(values []float64) float64 {
	// roundingFactor admits a π that was rounded up in print, such as 3.142.
	const roundingFactor = 1.001
	for _, half := range []float64{math.Pi, 180} {
		if peak(values) <= half*roundingFactor {
			return half
		}
	}
	return 0
}

// wraps reports whether the values wrap as a phase does: a small step in one direction is followed by a jump of
// nearly a whole turn in the other.
func wraps(values []float64) bool {
	const (
		// maxStepHalfTurns (90°) is the largest ordinary step of a phase that is sampled finely enough to follow.
		maxStepHalfTurns = 0.5
		// minJumpHalfTurns (270°) is what is left of a whole turn when such a step crosses the limit.
		minJumpHalfTurns = 2 - maxStepHalfTurns
	)
	half := halfTurn(values)
	for i := 2; i < len(values) && half > 0; i++ {
		jump := values[i] - values[i-1]
		step := values[i-1] - values[i-2]
		if math.Abs(jump) > minJumpHalfTurns*half && jump*step < 0 && math.Abs(step) < maxStepHalfTurns*half {
			return true
		}
	}
	return false
}

// looksLikePhase reports whether a single column, which its negative values would otherwise mark as dB, may be a phase.
// A phase wraps, or settles on a multiple of 90°. A simulated phase in radians that does neither is recognised by how
// it starts. fromWrdata says that the column is simulated: it is formatted as ngspice's wrdata command formats it.
func looksLikePhase(t trace, fromWrdata bool) bool {
	const (
		// minRows is the number of rows below which a column has no shape to judge.
		minRows = 4
		// minSpanRadians is the variation below which a column counts as flat, and its start says nothing.
		minSpanRadians = 0.01
	)
	values := t.values[:t.runs()[0].to]
	half := halfTurn(values)
	if len(values) < minRows || half == 0 || slices.Min(values) >= 0 {
		return false
	}
	if wraps(values) || settlesOnQuarterTurn(values, half/2) {
		return true
	}
	if !fromWrdata || half != math.Pi || span(values) < minSpanRadians {
		return false
	}
	return !startsQuadratically(values, t.hz)
}

// startsQuadratically reports whether the values leave their first value as f² and not as f. Near 0 Hz a circuit's
// gain, an even function, changes as f², while its phase, an odd function, changes as f. The exponent is estimated
// from two points as ln(Δv₂/Δv₁) / ln(Δf₂/Δf₁).
func startsQuadratically(values, hz []float64) bool {
	const (
		// The two points are where the values have moved by these fractions of their span: enough to be clear of
		// rounding, and little enough for the first term of the power series to dominate.
		earlyFraction = 0.01
		laterFraction = 0.1
		// minExponent lies near the geometric mean of the two exponents, 1 and 2.
		minExponent = 1.4
	)
	changeAt := func(fraction float64) (change, changeHz float64) {
		threshold := fraction * span(values)
		row := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v-values[0]) > threshold })
		row = max(row, 0)
		return values[row] - values[0], hz[row] - hz[0]
	}
	early, earlyHz := changeAt(earlyFraction)
	later, laterHz := changeAt(laterFraction)
	return math.Log(later/early) > minExponent*math.Log(laterHz/earlyHz)
}

// settlesOnQuarterTurn reports whether the values converge, at either end of the sweep, to a non-zero multiple of
// a quarter turn, as a circuit's phase does far from its poles and zeros. quarter is π/2 or 90. The values must also
// vary by more than half of a quarter turn.
func settlesOnQuarterTurn(values []float64, quarter float64) bool {
	const (
		// The tail, over which the drift is measured, is 1/tailDivisor of the rows.
		tailDivisor = 20
		// maxOffsetQuarters (0.9°) is how far the end value may be from the multiple. A first-order phase comes that
		// close a little under two decades past its cut-off.
		maxOffsetQuarters = 0.01
		// maxDriftQuarters (1.8°) is how far the values may still move over the tail.
		maxDriftQuarters = 0.02
		// maxOffsetPerDrift requires the values to be still closing in. A gain that lies flat near a multiple by
		// chance has an offset, but almost no drift.
		maxOffsetPerDrift = 4
	)
	settlesAt := func(end, tailStart int) bool {
		offset := math.Abs(math.Remainder(values[end], quarter))
		drift := math.Abs(values[end] - values[tailStart])
		isNonZeroMultiple := math.Abs(values[end]) > quarter/2 && offset < maxOffsetQuarters*quarter
		return isNonZeroMultiple && drift < maxDriftQuarters*quarter && offset <= maxOffsetPerDrift*drift
	}
	last := len(values) - 1
	tailRows := 1 + last/tailDivisor
	return span(values) > quarter/2 && (settlesAt(last, last-tailRows) || settlesAt(0, tailRows))
}

// looksLikeDelay reports whether the values end below −π and near their minimum, as the unwrapped phase of a delay
// does. Such a phase is proportional to ω, so a rational function fits it well when it is misread as an imaginary part.
func looksLikeDelay(values []float64) bool {
	// minEndFraction is the fraction of the minimum that the last value must reach. It leaves room for noise.
	const minEndFraction = 0.9
	return values[len(values)-1] < min(minEndFraction*slices.Min(values), -math.Pi)
}
