package structure

import "math/bits"

// Operation is one of the types below.
type Operation interface{ isOperation() }

// Term is Gain·(Of >> Shift). The shift floors.
type Term struct {
	Gain  int64
	Of    Signal
	Shift int
}

// Plus returns the term that adds a signal.
func Plus(signal Signal) Term { return Term{Gain: 1, Of: signal} }

// Minus returns the term that takes a signal away.
func Minus(signal Signal) Term { return Term{Gain: -1, Of: signal} }

// Scaled returns the term sign·2^exponent·signal.
func Scaled(signal Signal, sign, exponent int) Term {
	return Term{Gain: int64(sign) << max(exponent, 0), Of: signal, Shift: max(-exponent, 0)}
}

// LeftShift returns the k of a Gain of ±2^k, and whether it is one.
func (t Term) LeftShift() (int, bool) {
	size := uint64(max(t.Gain, -t.Gain))
	return bits.TrailingZeros64(size), bits.OnesCount64(size) == 1
}

// Sum is (Σ Terms + Constant) / 2^RoundBits, with halves going up.
type Sum struct {
	Terms     []Term
	Constant  int64
	RoundBits int
	// Wraps tells that the result, which is signed, may outgrow its word. It then keeps its low bits.
	Wraps bool
	// InvertsFirst asks that the difference of two terms be made in hardware as not(not first + second).
	// A carry chain cannot invert an operand, but the logic before it can, and that of its own sum.
	InvertsFirst bool
}

// SumOf returns the plain sum of some terms.
func SumOf(terms ...Term) *Sum { return &Sum{Terms: terms} }

// Dot is a [Sum] that has a term for each state in turn. It stays a loop in C.
type Dot struct {
	Gains     []int64
	GainBits  int
	RoundBits int
}

// Sum returns it written out.
func (d *Dot) Sum() *Sum {
	sum := &Sum{RoundBits: d.RoundBits}
	for k, gain := range d.Gains {
		if gain != 0 {
			sum.Terms = append(sum.Terms, Term{Gain: gain, Of: Signal(k)})
		}
	}
	return sum
}

// Field is as many bits of a signal as the result has, from the bit Low up.
type Field struct {
	Of  Signal
	Low int
}

// Table is the one of its Values that an unsigned signal picks. They cover all that the signal can be.
type Table struct {
	Of     Signal
	Values []int64
}

// Clamp is a signal, saturated at two limits.
type Clamp struct {
	Of        Signal
	Low, High int64
}

// Sign is −Size where a signal is negative, and else Size.
type Sign struct {
	Of   Signal
	Size int64
}

// Exceeds is a flag: whether a signed signal lies outside ±Limit.
type Exceeds struct {
	Of    Signal
	Limit int64
}

// Guard is a flag: whether a signal's two highest bits differ.
type Guard struct{ Of Signal }

// Either is a flag: whether one of two others is set.
type Either struct{ First, Second Signal }

// Select is one of two signals, by a flag.
type Select struct{ If, Then, Else Signal }

// Clear makes every state read 0 in the steps after it, and in Next, if a flag is set. Its step has no result.
type Clear struct{ If Signal }

// Leap is a shift register, which is unsigned, after Steps shifts. Each takes in at the bottom the XNOR of the
// highest bit and of the bit Tap − 1. There are at most Tap steps, so that none waits for another.
type Leap struct {
	Of         Signal
	Tap, Steps int
}

func (*Sum) isOperation()     {}
func (*Dot) isOperation()     {}
func (*Field) isOperation()   {}
func (*Table) isOperation()   {}
func (*Clamp) isOperation()   {}
func (*Sign) isOperation()    {}
func (*Exceeds) isOperation() {}
func (*Guard) isOperation()   {}
func (*Either) isOperation()  {}
func (*Select) isOperation()  {}
func (*Clear) isOperation()   {}
func (*Leap) isOperation()    {}
