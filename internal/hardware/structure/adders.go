package structure

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"ntflab/internal/numeric/csd"
)

// Cost estimates the size and the speed of a structure's sums, on an FPGA of four-input lookup tables with carry
// chains. It serves to compare structures. [Structure.PlacedCells] estimates the size of the whole modulator.
type Cost struct {
	// AdderBits is the total length of all adders. A constant multiplier counts as one adder for each non-zero digit
	// of its gain in canonical signed-digit (CSD) form, and a [Product] as one for each bit of an operand.
	AdderBits int
	// Cells is the number of logic cells: one for each adder bit and each inverter, and at least one for each bit of
	// a sum's result, which needs a flip-flop even where it needs no adder.
	Cells int
	// PathNS is the delay through the slowest tree of adders. Sums that have no tree are not timed.
	PathNS float64
}

// isShiftsAndAdds reports whether a step can become a tree of adders. It must be a wrapping sum of two or more signed
// words, with gains that are powers of two, no constant and no rounding.
func (s *Structure) isShiftsAndAdds(step Step) bool {
	sum, isSum := step.Operation.(*Sum)
	if !isSum || !sum.Wraps || sum.RoundBits > 0 || sum.Constant != 0 || len(sum.Terms) < 2 {
		return false
	}
	return !slices.ContainsFunc(sum.Terms, func(t Term) bool {
		_, isShift := t.LeftShift()
		return !isShift || s.Words[t.Of].Unsigned
	})
}

// StepOf returns the operation that computes a signal, or nil for a register or the input.
func (s *Structure) StepOf(signal Signal) Operation {
	at := slices.IndexFunc(s.Steps, func(step Step) bool { return step.Result == signal })
	if at < 0 {
		return nil
	}
	return s.Steps[at].Operation
}

// IsSum reports whether a signal is the result of a [Sum].
func (s *Structure) IsSum(signal Signal) bool {
	_, isSum := s.StepOf(signal).(*Sum)
	return isSum
}

// leaf returns the tree that consists of one term. A term that a step computes is taken to be ready after one lookup
// table, and a register or the input at once.
func (s *Structure) leaf(t Term) *tree {
	leaf := &tree{term: t, subtracted: t.Gain < 0}
	leaf.low, leaf.high = s.Words[t.Of].Range()
	leaf.lowZeros, _ = t.LeftShift()
	operation := s.StepOf(t.Of)
	if table, isTable := operation.(*Table); isTable {
		leaf.low = slices.Min(table.Values)
		leaf.high = slices.Max(table.Values)
	}
	if operation != nil {
		leaf.startNS = lookupNS - carryNS*float64(leaf.lowZeros)
	}
	if table, isTable := operation.(*Table); isTable && table.IsLarge {
		// Its index takes a level of lookup tables to saturate, and so does each bit of the index that does not fit
		// one.
		leaf.startNS += lookupNS * float64(1+max(s.Words[table.Of].Bits-lookupInputs, 0))
	}
	leaf.low = leaf.low >> t.Shift << leaf.lowZeros
	leaf.high = leaf.high >> t.Shift << leaf.lowZeros
	if operation == nil {
		leaf.registeredBits = bitsFor(leaf.low, leaf.high)
	}
	leaf.signCopies = signCopies{of: t.Of, from: max(s.Words[t.Of].Bits-1-t.Shift, 0) + leaf.lowZeros, to: MaxBits}
	return leaf
}

// chooseTrees returns a tree of adders for each step, or nil for a step that has none, and the delay of the slowest.
//
// The clock is limited by the sum whose fastest tree is slowest. Every sum gets its smallest tree that meets that
// delay, or that meets fastEnoughNS if that is longer.
func (s *Structure) chooseTrees() (chosen []*tree, pathNS float64) {
	options := make([][]*tree, len(s.Steps))
	allowedNS := fastEnoughNS
	for i, step := range s.Steps {
		if !s.isShiftsAndAdds(step) {
			continue
		}
		var leaves []*tree
		for _, term := range step.Operation.(*Sum).Terms {
			leaves = append(leaves, s.leaf(term))
		}
		options[i] = bestTrees(leaves, s.Words[step.Result].Bits)
		if len(options[i]) > 0 {
			fastest := slices.MinFunc(options[i], func(a, b *tree) int { return cmp.Compare(a.startNS, b.startNS) })
			allowedNS = max(allowedNS, fastest.pathNS())
		}
	}
	chosen = make([]*tree, len(s.Steps))
	for i, trees := range options {
		at := slices.IndexFunc(trees, func(t *tree) bool { return t.pathNS() <= allowedNS })
		if at >= 0 {
			chosen[i] = trees[at]
			pathNS = max(pathNS, trees[at].pathNS())
		}
	}
	return chosen, pathNS
}

// Cost estimates the size and the speed of the structure's sums.
func (s *Structure) Cost() (c Cost) {
	var trees []*tree
	trees, c.PathNS = s.chooseTrees()
	for i, step := range s.Steps {
		if product, isProduct := step.Operation.(*Product); isProduct {
			c.AdderBits += s.partialProducts(product)
			c.Cells += 2 * s.partialProducts(product) // Each takes an AND gate and an adder bit.
		}
		sum, _ := step.Operation.(*Sum)
		if dot, isDot := step.Operation.(*Dot); isDot {
			sum = dot.Sum()
		}
		if sum == nil {
			continue
		}
		adderBits := s.roughAdderBits(sum)
		cells := adderBits
		if trees[i] != nil {
			adderBits = trees[i].adderBits
			cells = trees[i].cells
		}
		c.AdderBits += adderBits
		c.Cells += max(cells, s.Words[step.Result].Bits)
	}
	return c
}

// partialProducts returns the number of one-bit products that an array multiplier adds up.
func (s *Structure) partialProducts(p *Product) int {
	return s.Words[p.First].Bits * s.Words[p.Second].Bits
}

// roughAdderBits estimates the adder bits of a sum without building its tree. Each non-zero CSD digit of a gain is one
// addend, whose adder is a bit longer than the operand. Since n addends need n − 1 adders the longest is left out,
// unless the sum rounds, which takes one more addition.
func (s *Structure) roughAdderBits(sum *Sum) int {
	var total, maxLength int
	for _, term := range sum.Terms {
		length := max(s.Words[term.Of].Bits-term.Shift, 1) + 1
		total += length * csd.Count(float64(term.Gain))
		maxLength = max(maxLength, length)
	}
	if sum.RoundBits == 0 {
		total -= maxLength
	}
	return max(total, 0)
}

// WithAdders returns an equivalent structure in which each wrapping sum of shifted signals is a tree of two-input
// adders, each no longer than its operands need. Synthesis spends about 1.5 times the cells on a sum that it must split
// up by itself.
func (s *Structure) WithAdders() *Structure {
	split := *s
	split.Words = slices.Clone(s.Words)
	split.Steps = nil
	trees, _ := s.chooseTrees()
	for i, step := range s.Steps {
		first := len(split.Steps)
		comment := step.Comment
		step.Comment = ""
		if trees[i] != nil {
			parts := 0
			step.Operation = split.addTreeSteps(trees[i], 0, func() string {
				parts++
				return fmt.Sprint(s.Words[step.Result].Name, "_part", parts)
			})
		}
		split.Steps = append(split.Steps, step)
		split.Steps[first].Comment = comment
	}
	return &split
}

// addTreeSteps appends a step for each adder below the root of a tree, and returns the root's own adder. That adder's
// result is shifted right by droppedZeros, a number of low bits that are always 0. Each call of name names a new step.
func (s *Structure) addTreeSteps(t *tree, droppedZeros int, name func() string) *Sum {
	sum := &Sum{Wraps: true, InvertsFirst: t.invertsFirst}
	for _, branch := range []*tree{t.first, t.second} {
		term := branch.term
		if branch.first != nil {
			operation := s.addTreeSteps(branch, branch.lowZeros, name)
			term = Term{Of: s.Add(name(), max(branch.bits-branch.lowZeros, 1), operation)}
		}
		term.Gain = 1 << (branch.lowZeros - droppedZeros)
		if branch.subtracted != t.subtracted {
			term.Gain = -term.Gain
		}
		sum.Terms = append(sum.Terms, term)
	}
	return sum
}

// bitsFor returns the length of the shortest signed word that holds every value from low to high.
func bitsFor(low, high int64) int { return bits.Len64(uint64(max(high, ^low, 0))) + 1 }

// TableBits returns the length of the shortest signed word that holds all the values.
func TableBits(values []int64) int { return bitsFor(slices.Min(values), slices.Max(values)) }
