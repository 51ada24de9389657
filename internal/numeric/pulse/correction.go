package pulse

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Correction is where the distortion of PWM is corrected. A pulse's area is exactly its code, but that area is spread
// over a time that depends on the code too. The pulse's first and second moments about the middle of the frame then
// reach the band through their first and second derivatives.
type Correction int

const (
	// Uncorrected leaves the distortion in.
	Uncorrected Correction = iota
	// AtInput subtracts the distortion that the signal will cause from the loop's input: see [InputTerms].
	AtInput
	// InLoop feeds each pulse's moments back with its area: see [Format.FeedbackCorrections].
	InLoop
)

// DelayFrames returns by how many frames the correction delays the signal. [AtInput] needs the next sample.
func (c Correction) DelayFrames() int {
	if c == AtInput {
		return 1
	}
	return 0
}

// The in-loop correction suits this range of N. With fewer ticks the loop has too few levels to take the larger
// feedback. With more, the table is long, and the frames are too slow for the series that stands for the derivative.
const (
	MinInLoopSteps = 8
	MaxInLoopSteps = 32
)

// CorrectionFor returns the correction that applies to a shape with N steps, if any does.
func CorrectionFor(shape Shape, steps int, isLowPass bool) Correction {
	switch {
	case shape == Edge || shape == Center:
		return AtInput
	case shape == NearCenter && isLowPass && steps >= MinInLoopSteps && steps <= MaxInLoopSteps:
		return InLoop
	}
	return Uncorrected
}

// InputTerms are the coefficients of the correction at the input. With a = A2·v² and b = B2·v² + B3·v³, the loop is
// given this in place of v[n], one frame late:
//
//	v[n] + (a[n+1] − a[n−1]) + (b[n+1] − 2·b[n] + b[n−1])
type InputTerms struct{ A2, B2, B3 float64 }

// InputTerms returns the coefficients of the format's correction. They are 0 unless that is [AtInput].
func (f Format) InputTerms() InputTerms {
	switch {
	case f.Correction != AtInput:
		return InputTerms{}
	case f.Shape == Edge && f.Bridge:
		// The difference of the legs is one pulse in the middle of the frame, whose second moment is v³/12.
		return InputTerms{B3: -1.0 / 24}
	case f.Shape == Edge:
		return InputTerms{A2: 1.0 / 8, B3: 1.0 / 24}
	case f.Bridge:
		return InputTerms{B3: -1.0 / 96} // The legs carry v and −v, so the even term of one pin cancels.
	}
	return InputTerms{B2: -3.0 / 96, B3: -1.0 / 96}
}

// Correct returns the corrected input from three successive samples.
func (t InputTerms) Correct(before, v, after float64) float64 {
	a := func(v float64) float64 { return t.A2 * v * v }
	b := func(v float64) float64 { return float64(t.B2+float64(t.B3*v)) * v * v }
	// The conversions keep the compiler from fusing a product with a sum, so that every processor gives the same bits.
	return v + (float64(a(after)) - float64(a(before))) + (float64(b(after)) - float64(2*b(v)) + float64(b(before)))
}

// MaxCorrected returns the largest size that the corrected input can have while no sample is larger than peak.
func (t InputTerms) MaxCorrected(peak float64) float64 {
	// The corrected input is a sum of three cubics, one in each sample, so their extremes add.
	cubics := [...]cubic{
		{square: t.B2 - t.A2, cube: t.B3},
		{linear: 1, square: -2 * t.B2, cube: -2 * t.B3},
		{square: t.B2 + t.A2, cube: t.B3},
	}
	var lowest, highest float64
	for _, c := range cubics {
		low, high := c.extremes(peak)
		lowest += low
		highest += high
	}
	return max(-lowest, highest)
}

// MaxInput is the inverse of [InputTerms.MaxCorrected]: it returns the highest peak whose corrected input stays within
// maxCorrected.
func (t InputTerms) MaxInput(maxCorrected float64) float64 {
	// bisections is enough to reach the last digit of a float64.
	const bisections = 53
	low := 0.0
	high := maxCorrected // A constant passes unchanged, so no higher peak can do.
	for range bisections {
		if middle := (low + high) / 2; t.MaxCorrected(middle) <= maxCorrected {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// cubic is linear·v + square·v² + cube·v³.
type cubic struct{ linear, square, cube float64 }

// extremes returns the lowest and the highest value for |v| ≤ peak. They lie at the ends, or where the slope is 0.
func (c cubic) extremes(peak float64) (low, high float64) {
	root := math.Sqrt(c.square*c.square - 3*c.cube*c.linear)
	// The last place serves a cubic whose cube is 0. A place that does not exist is NaN or infinite, and is skipped.
	places := []float64{
		-peak, peak, (-c.square - root) / (3 * c.cube), (-c.square + root) / (3 * c.cube), -c.linear / (2 * c.square),
	}
	for _, v := range places {
		if math.Abs(v) <= peak {
			value := v * (c.linear + v*(c.square+v*c.cube))
			low = min(low, value)
			high = max(high, value)
		}
	}
	return low, high
}

// Moments returns the first and second moments of a code's [NearCenter] pulse about the middle of the frame, in frames
// and units of full scale. The second leaves out its constant and linear terms, which distort nothing.
func (f Format) Moments(code int) (first, second float64) {
	ofOnePin := func(code int) (first, second float64) {
		v := f.Level(code)
		if (f.Steps-code)%2 == 1 {
			first = -(1 + v) / float64(2*f.Steps)
		}
		return first, (3*v*v + v*v*v) / 48
	}
	first, second = ofOnePin(code)
	if !f.Bridge {
		return first, second
	}
	otherFirst, otherSecond := ofOnePin(f.Steps - code)
	return (first - otherFirst) / 2, (second - otherSecond) / 2
}

// FeedbackCorrections returns, for each code from 0 to N, what the [InLoop] correction adds to each state of a loop
// filter s′ = F·s + g·v + input terms. The function advance returns F·s, and must leave s as it is. With E = F − I and
// the moments m₁ and m₂, the addition is
//
//	−m₁·(E − E²/2 + E³/3)·g + (m₂/2)·(E² − E³)·g
//
// The two series are the first terms of log F and of its square, which stand for the first and second derivatives.
func (f Format) FeedbackCorrections(advance func(s []float64) []float64, g []float64) [][]float64 {
	timesE := func(s []float64) []float64 { return floats.SubTo(make([]float64, len(s)), advance(s), s) }
	e1 := timesE(g)
	e2 := timesE(e1)
	e3 := timesE(e2)
	table := make([][]float64, f.Steps+1)
	for code := range table {
		first, second := f.Moments(code)
		for i := range g {
			table[code] = append(table[code], -first*(e1[i]-e2[i]/2+e3[i]/3)+second/2*(e2[i]-e3[i]))
		}
	}
	return table
}
