package structure

import (
	"cmp"
	"math/bits"
	"slices"
)

// This file searches for the best way to add up the terms of a sum with two-input ripple-carry adders on an FPGA.
// Bit positions are counted in the whole sum, so a term that is shifted left has zeros in its low positions.

// These are delays on an iCE40 HX, including the routing. On another part only their proportions matter.
const (
	// registerNS is the delay that the flip-flops at the two ends add to every path.
	registerNS = 1.2
	// adderNS is the delay from an adder's input bit to its output bit at the same position.
	adderNS = 1.3
	// lookupNS is the delay of one lookup table.
	lookupNS = 1.0
	// carryNS is the delay of the carry from one bit to the next.
	carryNS = 0.15
)

// lookupInputs is the number of a lookup table's inputs.
const lookupInputs = 4

const (
	// fastEnoughNS is the delay (a clock of about 150 MHz) under which no cells are spent on making a sum faster.
	fastEnoughNS = 6.6
	// sharedWireCells is the penalty, in cells, for an adder that has the same wire at both inputs of one carry, since
	// nextpnr may never finish routing that. It is far more than any real tree costs, so a difference of half as much
	// between two trees shows that one of them has such an adder.
	sharedWireCells = 1000
	// maxLeaves is the number of terms up to which the search is exhaustive. Each further term would at least triple
	// its time.
	maxLeaves = 7
)

// tree is either a leaf, which is one term of a sum, or an adder of two smaller trees. If exactly one of those two is
// subtracted, the adder computes first − second, and otherwise first + second.
type tree struct {
	// A leaf has a term, and an adder has first and second.
	term          Term
	first, second *tree
	// subtracted is true if this tree's value enters the whole sum with a minus sign.
	subtracted bool
	// low and high bound the tree's value.
	low, high int64
	// lowZeros is the number of the value's low bits that are always 0.
	lowZeros int
	// bits is the length of an adder's result, including lowZeros.
	bits int
	// registeredBits is the position below which the value's bits come straight from a register. No lookup table
	// computes those bits, so inverting them takes a cell each.
	registeredBits int
	signCopies     signCopies
	// invertsFirst is true if the difference takes fewer cells in the form of [Sum.InvertsFirst].
	invertsFirst bool

	// adderBits and cells are totals for the whole tree, as in [Cost].
	adderBits, cells int
	// startNS is the time at which bit 0 of the value is ready. Bit k is ready k·carryNS later.
	startNS float64
}

// signCopies marks the bits of a value that are wired to the sign bit of the signal of, or to its inverse, as sign
// extension leaves them. They are the positions p with from ≤ p < to.
type signCopies struct {
	of       Signal
	from, to int
}

// sharesWireWith reports whether two operands have the same sign bit at the same position, somewhere below limit.
func (a signCopies) sharesWireWith(b signCopies, limit int) bool {
	return a.of == b.of && max(a.from, b.from) < min(a.to, b.to, limit)
}

// pathNS returns the delay from the registers through the tree's highest bit, and into the next register.
func (t *tree) pathNS() float64 { return registerNS + t.startNS + carryNS*float64(t.bits) }

// join returns the adder of two trees. It enters the whole sum with the sign of the first, and its result wraps around
// at maxBits.
func join(first, second *tree, maxBits int) tree {
	t := tree{first: first, second: second, subtracted: first.subtracted}
	t.lowZeros = min(first.lowZeros, second.lowZeros)
	t.low = first.low + second.low
	t.high = first.high + second.high
	// Where one operand has its low zeros, the bits of the other operand bypass the adder, which starts at adderFrom.
	adderFrom := max(first.lowZeros, second.lowZeros)
	bypassing := first
	if second.lowZeros < first.lowZeros {
		bypassing = second
	}
	operandsReadyNS := max(first.startNS, second.startNS)
	extraCells := 0
	if first.subtracted != second.subtracted {
		t.low = first.low - second.high
		t.high = first.high - second.low
		// The second operand's bits cannot bypass a subtraction, since they must be negated.
		adderFrom = second.lowZeros
		firstInverters := max(first.registeredBits-max(adderFrom, first.lowZeros), 0)
		secondInverters := max(second.registeredBits-adderFrom, 0)
		t.invertsFirst = firstInverters < secondInverters
		extraCells = min(firstInverters, secondInverters)
		if extraCells > 0 {
			operandsReadyNS = max(operandsReadyNS, lookupNS-carryNS*float64(adderFrom))
		}
	}
	t.bits = min(bitsFor(t.low, t.high), maxBits)
	if t.bits == maxBits {
		t.low, t.high = Word{Bits: maxBits}.Range()
	}
	// The highest bit makes no carry, so a shared wire does no harm there.
	if first.signCopies.sharesWireWith(second.signCopies, t.bits-1) {
		extraCells += sharedWireCells
	}
	t.registeredBits = min(bypassing.registeredBits, adderFrom)
	// Copies of a sign survive in the bits that bypass the adder. They may survive in the adder's lowest bit too: the
	// lowest bit of a table's entries is often always 1, and adding that only inverts the other operand's bit.
	t.signCopies = bypassing.signCopies
	t.signCopies.to = min(t.signCopies.to, adderFrom+1)
	adderBits := max(t.bits-adderFrom, 0)
	t.adderBits = first.adderBits + second.adderBits + adderBits
	t.cells = first.cells + second.cells + adderBits + extraCells
	t.startNS = operandsReadyNS + adderNS
	return t
}

// dominates reports whether t is at least as good as another tree of the same terms, wherever the two may be used:
// it has the same sign, is no larger and no slower, and can cause no more inverters or shared wires further up.
func (t *tree) dominates(other *tree) bool {
	risksSharedWire := t.signCopies.from < t.signCopies.to && t.signCopies != other.signCopies
	return t.subtracted == other.subtracted && !risksSharedWire &&
		t.registeredBits <= other.registeredBits && t.cells <= other.cells && t.startNS <= other.startNS
}

// addToParetoFront adds t to a set of trees of which none dominates another, and drops the trees that are dominated.
func addToParetoFront(front []*tree, t tree) []*tree {
	for _, other := range front {
		if other.dominates(&t) {
			return front
		}
	}
	kept := t // Only a tree that is kept is copied to the heap.
	front = slices.DeleteFunc(front, kept.dominates)
	return append(front, &kept)
}

// bestTrees returns the Pareto-optimal trees that add up the leaves into a word of maxBits, the smallest first.
// There are none if every leaf is subtracted.
//
// It is dynamic programming over the subsets of the leaves: the best trees of a subset are found by joining the best
// trees of every split of it in two. For n leaves there are about 3ⁿ such splits in all.
func bestTrees(leaves []*tree, maxBits int) []*tree {
	leaves = joinGreedily(leaves, maxBits)
	// The index of a front is a subset, with bit i set if it holds leaf i.
	fronts := make([][]*tree, 1<<len(leaves))
	for set := 1; set < len(fronts); set++ {
		if isOneLeaf := set&(set-1) == 0; isOneLeaf {
			fronts[set] = []*tree{leaves[bits.TrailingZeros(uint(set))]}
		}
		// part runs through every subset of set, except set itself and the empty set.
		for part := (set - 1) & set; part > 0; part = (part - 1) & set {
			for _, first := range fronts[part] {
				for _, second := range fronts[set^part] {
					fronts[set] = addToParetoFront(fronts[set], join(first, second, maxBits))
				}
			}
		}
	}
	whole := slices.DeleteFunc(fronts[len(fronts)-1], func(t *tree) bool { return t.subtracted })
	slices.SortFunc(whole, func(a, b *tree) int { return cmp.Compare(a.cells, b.cells) })
	for _, t := range whole {
		t.bits = maxBits
	}
	hasAvoidableSharedWire := func(t *tree) bool { return t.cells-whole[0].cells > sharedWireCells/2 }
	return slices.DeleteFunc(slices.Clone(whole), hasAvoidableSharedWire)
}

// joinGreedily reduces the leaves to at most maxLeaves trees. Each round joins the two shortest and earliest trees of
// the same sign, and passes over a pair that would share a wire if another pair would not.
func joinGreedily(leaves []*tree, maxBits int) []*tree {
	// bitsPerNS weighs lateness against length: passing through one adder counts as much as 6 more bits. It is a
	// judgement. A higher weight gives shallower trees, and a lower weight gives shorter adders.
	const bitsPerNS = 6 / adderNS
	rank := func(t *tree) float64 { return float64(bitsFor(t.low, t.high)) + bitsPerNS*t.startNS }
	for len(leaves) > maxLeaves {
		slices.SortStableFunc(leaves, func(a, b *tree) int { return cmp.Compare(rank(a), rank(b)) })
		var best tree
		for i, second := range leaves {
			for _, first := range leaves[:i] {
				joined := join(first, second, maxBits)
				isBetter := best.first == nil || best.cells-joined.cells > sharedWireCells/2
				if first.subtracted == second.subtracted && isBetter {
					best = joined
				}
			}
		}
		leaves = slices.DeleteFunc(leaves, func(t *tree) bool { return t == best.first || t == best.second })
		leaves = append(leaves, &best)
	}
	return leaves
}
