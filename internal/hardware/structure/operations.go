package structure

import "math/bits"

// Operation is what a step computes. It is a pointer to one of the types in this file. The model and every printer
// have a case for each of them.
type Operation interface{ isOperation() }

// Term is one addend of a [Sum]: Gain·(Of >> Shift). The shift is arithmetic, so it rounds toward −∞.
type Term struct {
	Gain  int64
	Of    Signal
	Shift int
}

// Plus returns the term that adds a signal.
func Plus(signal Signal) Term { return Term{Gain: 1, Of: signal} }

// Minus returns the term that subtracts a signal.
func Minus(signal Signal) Term { return Term{Gain: -1, Of: signal} }

// Scaled returns the term sign·2^exponent·signal. With a negative exponent the signal's low bits are truncated.
func Scaled(signal Signal, sign, exponent int) Term {
	return Term{Gain: int64(sign) << max(exponent, 0), Of: signal, Shift: max(-exponent, 0)}
}

// LeftShift returns k and true if the Gain is ±2^k, so that the term needs no multiplier.
func (t Term) LeftShift() (int, bool) {
	size := uint64(max(t.Gain, -t.Gain))
	return bits.TrailingZeros64(size), bits.OnesCount64(size) == 1
}

// Sum is (Σ Terms + Constant) / 2^RoundBits, rounded to the nearest integer, with ties toward +∞ (round half up).
type Sum struct {
	Terms     []Term
	Constant  int64
	RoundBits int
	// Wraps is true if the sum may overflow its word, which must be signed. The result then wraps around in two's
	// complement, and the model counts an overload.
	Wraps bool
	// InvertsFirst asks the hardware printers to write the difference a − b as not(not a + b), which has the same
	// value. An FPGA's carry chain cannot invert an operand, but a lookup table that already computes the operand, or
	// the sum, inverts it at no cost. So this form is smaller when b comes straight from a register and a does not.
	InvertsFirst bool
}

// SumOf returns the exact sum of the terms, with no constant, no rounding and no wrapping.
func SumOf(terms ...Term) *Sum { return &Sum{Terms: terms} }

// Dot is the dot product Σ Gains[k]·state[k] / 2^RoundBits, rounded as a [Sum] is. It is an operation apart from Sum
// so that the model and the C printer can run it as a loop over a table.
type Dot struct {
	Gains []int64
	// GainBits is the length of a signed word that holds every gain.
	GainBits  int
	RoundBits int
}

// Sum returns the dot product as a Sum with one term for each gain that is not 0.
func (d *Dot) Sum() *Sum {
	sum := &Sum{RoundBits: d.RoundBits}
	for k, gain := range d.Gains {
		if gain != 0 {
			sum.Terms = append(sum.Terms, Term{Gain: gain, Of: Signal(k)})
		}
	}
	return sum
}

// Product is (First·Second) >> Shift, for two signed signals. The shift is arithmetic, so it rounds toward −∞. The
// lengths of the two operands' words must add up to at most [MaxBits].
type Product struct {
	First, Second Signal
	Shift         int
}

// Field is a bit field of a signal. It starts at the bit Low, and is as long as the step's result.
type Field struct {
	Of  Signal
	Low int
}

// Table is the look-up Values[Of]. The index is unsigned, and Values has an entry for every value that it can take.
type Table struct {
	Of     Signal
	Values []int64
	// IsLarge marks a table with an entry of its own for each pattern of a saturated index. Synthesis simplifies such a
	// table far less than one of a few levels, so its size and its delay are estimated apart.
	IsLarge bool
}

// Clamp is a signal saturated to the range from Low to High.
type Clamp struct {
	Of        Signal
	Low, High int64
	// TestsTopBits asks the Verilog printer to test the bits that are dropped, which takes no comparator. Both words
	// must then be signed, and Low and High must be the range of the result's word, which is the shorter.
	TestsTopBits bool
}

// Sign is −Size if a signal is negative, and otherwise +Size.
type Sign struct {
	Of   Signal
	Size int64
}

// Exceeds is a flag that is set if a signed signal is above +Limit or below −Limit.
type Exceeds struct {
	Of    Signal
	Limit int64
}

// Guard is a flag that is set if a signal's two highest bits differ. The signal has then grown into its guard bit: it
// would overflow a word that is one bit shorter.
type Guard struct{ Of Signal }

// Either is the logical OR of two flags.
type Either struct{ First, Second Signal }

// Select is a multiplexer: Then if the flag If is set, and otherwise Else.
type Select struct{ If, Then, Else Signal }

// Clear zeroes every state in mid-sample if the flag If is set. The later steps, and the structure's Next, then read
// the states as 0. Its step has no result.
type Clear struct{ If Signal }

// LFSR is the value of a Fibonacci linear-feedback shift register, the unsigned signal Of, after Steps shifts to the
// left. Each shift feeds into bit 0 the XNOR of the highest bit and the bit Tap − 1.
//
// Steps must be at most Tap. No new bit then depends on another new bit, and all are computed at once (a leap-forward
// LFSR).
type LFSR struct {
	Of         Signal
	Tap, Steps int
}

func (*Sum) isOperation()     {}
func (*Dot) isOperation()     {}
func (*Product) isOperation() {}
func (*Field) isOperation()   {}
func (*Table) isOperation()   {}
func (*Clamp) isOperation()   {}
func (*Sign) isOperation()    {}
func (*Exceeds) isOperation() {}
func (*Guard) isOperation()   {}
func (*Either) isOperation()  {}
func (*Select) isOperation()  {}
func (*Clear) isOperation()   {}
func (*LFSR) isOperation()    {}
