package structure

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"ntflab/internal/numeric/csd"
)

// Cost is an estimate of what a structure's sums take in logic of four-input tables with carry chains.
type Cost struct {
	// AdderBits counts a constant multiplier as an adder for each signed digit.
	AdderBits int
	// Cells adds the inverters, and the flip-flops that share a cell with no adder.
	Cells int
	// PathNS is the time of the slowest tree of adders.
	PathNS float64
}

// isShiftsAndAdds reports whether a step is a sum of several signed words that needs no multiplier and no rounding.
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

// StepOf returns the operation that gives a signal, or nil for a register or the input.
func (s *Structure) StepOf(signal Signal) Operation {
	at := slices.IndexFunc(s.Steps, func(step Step) bool { return step.Result == signal })
	if at < 0 {
		return nil
	}
	return s.Steps[at].Operation
}

// IsSum reports whether a signal is the result of one.
func (s *Structure) IsSum(signal Signal) bool {
	_, isSum := s.StepOf(signal).(*Sum)
	return isSum
}

func (s *Structure) leaf(t Term) *tree {
	leaf := &tree{term: t, negative: t.Gain < 0}
	leaf.low, leaf.high = s.Words[t.Of].Range()
	leaf.zeros, _ = t.LeftShift()
	operation := s.StepOf(t.Of)
	if table, isTable := operation.(*Table); isTable {
		leaf.low = slices.Min(table.Values)
		leaf.high = slices.Max(table.Values)
	}
	if operation != nil {
		leaf.startNS = tableNS - carryNS*float64(leaf.zeros)
	}
	leaf.low = leaf.low >> t.Shift << leaf.zeros
	leaf.high = leaf.high >> t.Shift << leaf.zeros
	if operation == nil {
		leaf.bare = bitsFor(leaf.low, leaf.high)
	}
	leaf.sign = signBits{of: t.Of, from: max(s.Words[t.Of].Bits-1-t.Shift, 0) + leaf.zeros, to: MaxBits}
	return leaf
}

// trees returns the tree for each step that takes one: the smallest that is no slower than the slowest must be.
func (s *Structure) trees() (chosen []*tree, pathNS float64) {
	options := make([][]*tree, len(s.Steps))
	allowedNS := quickEnoughNS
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
			quickest := slices.MinFunc(options[i], func(a, b *tree) int { return cmp.Compare(a.startNS, b.startNS) })
			allowedNS = max(allowedNS, quickest.pathNS())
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

// Cost returns the estimate.
func (s *Structure) Cost() (c Cost) {
	var trees []*tree
	trees, c.PathNS = s.trees()
	for i, step := range s.Steps {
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

// roughAdderBits gives each signed digit but one an adder that is as long as its operand.
func (s *Structure) roughAdderBits(sum *Sum) int {
	var total, longest int
	for _, term := range sum.Terms {
		length := max(s.Words[term.Of].Bits-term.Shift, 1) + 1
		total += length * csd.Count(float64(term.Gain))
		longest = max(longest, length)
	}
	if sum.RoundBits == 0 {
		total -= longest
	}
	return max(total, 0)
}

// WithAdders returns the same modulator with each wrapping sum of shifts as a tree of two-input adders,
// each no longer than its operands need. Given a longer sum, synthesis spends about half as much again.
func (s *Structure) WithAdders() *Structure {
	split := *s
	split.Words = slices.Clone(s.Words)
	split.Steps = nil
	trees, _ := s.trees()
	for i, step := range s.Steps {
		first := len(split.Steps)
		comment := step.Comment
		step.Comment = ""
		if trees[i] != nil {
			parts := 0
			step.Operation = split.adder(trees[i], 0, func() string {
				parts++
				return fmt.Sprint(s.Words[step.Result].Name, "_part", parts)
			})
		}
		split.Steps = append(split.Steps, step)
		split.Steps[first].Comment = comment
	}
	return &split
}

// adder adds the steps of a tree's branches, and returns its own sum, without so many of its low zeros.
func (s *Structure) adder(t *tree, zeros int, name func() string) *Sum {
	sum := &Sum{Wraps: true, InvertsFirst: t.invertsFirst}
	for _, branch := range []*tree{t.first, t.second} {
		term := branch.term
		if branch.first != nil {
			operation := s.adder(branch, branch.zeros, name)
			term = Term{Of: s.Add(name(), max(branch.bits-branch.zeros, 1), operation)}
		}
		term.Gain = 1 << (branch.zeros - zeros)
		if branch.negative != t.negative {
			term.Gain = -term.Gain
		}
		sum.Terms = append(sum.Terms, term)
	}
	return sum
}

// bitsFor returns the length of a signed word that holds a range.
func bitsFor(low, high int64) int { return bits.Len64(uint64(max(high, ^low, 0))) + 1 }

// TableBits returns the length of a signed word that holds all the values.
func TableBits(values []int64) int { return bitsFor(slices.Min(values), slices.Max(values)) }
