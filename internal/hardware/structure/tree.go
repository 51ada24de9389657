package structure

import (
	"cmp"
	"math/bits"
	"slices"
)

// Times on an iCE40 HX, with their routing. Only their proportions matter on another part.
const (
	registerNS = 1.2
	adderNS    = 1.3
	tableNS    = 1.0
	carryNS    = 0.15
	// No cell is spent on a path that is quicker than quickEnoughNS.
	quickEnoughNS = 6.6
)

// sharedWireCells is the price put on a carry that has one wire at both inputs, which nextpnr may never finish routing.
const sharedWireCells = 1000

// mostLeaves is how many the search takes. Its time trebles with each.
const mostLeaves = 7

// tree is a term, or an adder of two trees. If their signs differ, it takes the second from the first.
type tree struct {
	term          Term
	first, second *tree
	// negative tells that the whole sum takes this one away.
	negative bool
	// low and high bound its value, whose lowest bits are zeros. An adder's value has so many bits.
	low, high   int64
	zeros, bits int
	// Its bits under bare come straight from a register, so that to invert them takes cells.
	bare int
	sign signBits
	// invertsFirst tells that a difference is best made as not(not first + second).
	invertsFirst bool

	adderBits, cells int
	// startNS is when bit 0 is ready. Each higher bit waits for one more carry.
	startNS float64
}

// signBits are those of a value that are still a signal's sign, or its inverse.
type signBits struct {
	of       Signal
	from, to int
}

// meets reports whether two operands would bring one wire to both inputs of a carry, under a bit.
func (a signBits) meets(b signBits, under int) bool {
	return a.of == b.of && max(a.from, b.from) < min(a.to, b.to, under)
}

func (t *tree) pathNS() float64 { return registerNS + t.startNS + carryNS*float64(t.bits) }

// join returns the adder of two trees, with the first one's sign. It has at most so many bits.
func join(first, second *tree, mostBits int) tree {
	t := tree{first: first, second: second, negative: first.negative, zeros: min(first.zeros, second.zeros)}
	t.low = first.low + second.low
	t.high = first.high + second.high
	// Bits under the other operand's lowest pass by the adder, but for those that are taken from nothing.
	from := max(first.zeros, second.zeros)
	passing := first
	if second.zeros < first.zeros {
		passing = second
	}
	start := max(first.startNS, second.startNS)
	extra := 0
	if first.negative != second.negative {
		t.low = first.low - second.high
		t.high = first.high - second.low
		from = second.zeros
		inFirst := max(first.bare-max(from, first.zeros), 0)
		inSecond := max(second.bare-from, 0)
		t.invertsFirst = inFirst < inSecond
		extra = min(inFirst, inSecond)
		if extra > 0 {
			start = max(start, tableNS-carryNS*float64(from))
		}
	}
	t.bits = min(bitsFor(t.low, t.high), mostBits)
	if t.bits == mostBits {
		t.low, t.high = Word{Bits: mostBits}.Range()
	}
	if first.sign.meets(second.sign, t.bits-1) {
		extra += sharedWireCells
	}
	t.bare = min(passing.bare, from)
	t.sign = passing.sign
	t.sign.to = min(t.sign.to, from+1) // a table's lowest bit is often 1, and so only inverts the other's
	length := max(t.bits-from, 0)
	t.adderBits = first.adderBits + second.adderBits + length
	t.cells = first.cells + second.cells + length + extra
	t.startNS = start + adderNS
	return t
}

// keep adds a tree to those of which none is both smaller and quicker than another of its sign.
func keep(front []*tree, t tree) []*tree {
	beats := func(a, b *tree) bool {
		exposed := a.sign.from < a.sign.to && a.sign != b.sign
		return a.negative == b.negative && !exposed && a.bare <= b.bare && a.cells <= b.cells && a.startNS <= b.startNS
	}
	for _, other := range front {
		if beats(other, &t) {
			return front
		}
	}
	kept := t
	front = slices.DeleteFunc(front, func(other *tree) bool { return beats(&kept, other) })
	return append(front, &kept)
}

// bestTrees returns the trees of some leaves that are worth having, the smallest first.
// There are none if every leaf is negative.
func bestTrees(leaves []*tree, mostBits int) []*tree {
	leaves = fewerLeaves(leaves, mostBits)
	fronts := make([][]*tree, 1<<len(leaves)) // by the set of leaves
	for set := 1; set < len(fronts); set++ {
		if set&(set-1) == 0 {
			fronts[set] = []*tree{leaves[bits.TrailingZeros(uint(set))]}
		}
		for part := (set - 1) & set; part > 0; part = (part - 1) & set {
			for _, first := range fronts[part] {
				for _, second := range fronts[set^part] {
					fronts[set] = keep(fronts[set], join(first, second, mostBits))
				}
			}
		}
	}
	whole := slices.DeleteFunc(fronts[len(fronts)-1], func(t *tree) bool { return t.negative })
	slices.SortFunc(whole, func(a, b *tree) int { return cmp.Compare(a.cells, b.cells) })
	for _, t := range whole {
		t.bits = mostBits
	}
	sharesAWire := func(t *tree) bool { return t.cells-whole[0].cells > sharedWireCells/2 }
	return slices.DeleteFunc(slices.Clone(whole), sharesAWire)
}

// fewerLeaves joins the shortest and earliest two of one sign, until the search can take the rest.
func fewerLeaves(leaves []*tree, mostBits int) []*tree {
	const bitsForAnAdder = 6 / adderNS
	size := func(t *tree) float64 { return float64(bitsFor(t.low, t.high)) + bitsForAnAdder*t.startNS }
	for len(leaves) > mostLeaves {
		slices.SortStableFunc(leaves, func(a, b *tree) int { return cmp.Compare(size(a), size(b)) })
		var best tree
		for second := range leaves {
			for _, first := range leaves[:second] {
				joined := join(first, leaves[second], mostBits)
				isBetter := best.first == nil || best.cells-joined.cells > sharedWireCells/2
				if first.negative == leaves[second].negative && isBetter {
					best = joined
				}
			}
		}
		leaves = slices.DeleteFunc(leaves, func(t *tree) bool { return t == best.first || t == best.second })
		leaves = append(leaves, &best)
	}
	return leaves
}
