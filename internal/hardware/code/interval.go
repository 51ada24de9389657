package code

import (
	"math"

	"ntflab/internal/hardware/structure"
)

// interval is the range of a value, with both ends included. The C printer uses interval arithmetic to find the type
// that each value needs, and the wrapping and saturation that can never act.
type interval struct{ low, high int64 }

// unbounded stands for any range that may not fit in 64 bits. All arithmetic on it gives unbounded again.
var unbounded = interval{low: math.MinInt64, high: math.MaxInt64}

// maxBoundedSize is the size from which a range counts as unbounded. It is a little under 2⁶³, since the test for it is
// made in float64.
const maxBoundedSize = 0.999 * (1 << 63)

// only returns the interval that holds one value.
func only(v int64) interval { return interval{low: v, high: v} }

// rangeOf returns the values that a word can hold.
func rangeOf(word structure.Word) interval {
	low, high := word.Range()
	return interval{low: low, high: high}
}

// size returns the largest magnitude in the interval.
func (a interval) size() float64 { return max(-float64(a.low), float64(a.high)) }

func (a interval) plus(b interval) interval {
	if a.size()+b.size() >= maxBoundedSize {
		return unbounded
	}
	return interval{low: a.low + b.low, high: a.high + b.high}
}

func (a interval) times(gain int64) interval {
	if a.size()*math.Abs(float64(gain)) >= maxBoundedSize {
		return unbounded
	}
	return only(a.low * gain).union(only(a.high * gain))
}

// shiftedRight returns the range of a value after an arithmetic shift. The value itself must fit in 64 bits.
func (a interval) shiftedRight(bits int) interval {
	return interval{low: a.low >> bits, high: a.high >> bits}
}

// beforeShift returns the range of all the values that a right shift brings into this interval.
func (a interval) beforeShift(bits int) interval {
	if math.Ldexp(a.size()+1, bits) >= maxBoundedSize {
		return unbounded
	}
	return interval{low: a.low << bits, high: (a.high+1)<<bits - 1}
}

// union returns the shortest interval that holds both intervals.
func (a interval) union(b interval) interval {
	return interval{low: min(a.low, b.low), high: max(a.high, b.high)}
}

// clampedTo returns the range of a value after it is saturated to b. That is the intersection, if there is one.
func (a interval) clampedTo(b interval) interval {
	return interval{low: min(max(a.low, b.low), b.high), high: min(max(a.high, b.low), b.high)}
}

func (a interval) isWithin(b interval) bool { return a.low >= b.low && a.high <= b.high }

// fits reports whether a signed word of that many bits is known to hold the interval.
func (a interval) fits(bits int) bool {
	return a != unbounded && a.isWithin(rangeOf(structure.Word{Bits: bits}))
}
