package iir

import (
	"math"
	"math/cmplx"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// startTolerance is the tolerance to which κ and the roots of a start are solved. It is as tight as any step of a
	// descent asks for.
	startTolerance = 1e-8
	// secondOrderPlaces is the number of frequencies at which a new second-order section is tried. Each is one more
	// descent, and more of them would miss fewer minima.
	secondOrderPlaces = 8
	// centralM is the coefficient m, in c·s − m, of the one new first-order section that does not depend on the weight.
	// Its root is z = 0.02, which is near the centre of the circle and apart from the cancelling sections that
	// [task.choose] adds.
	centralM = 0.49
	// guessStretch is the share by which each guess at a root is stretched more than the one before, so that no two
	// guesses coincide. Any small value serves.
	guessStretch = 0.013
	// guessTurnRadians turns every guess at a root, so that the guesses are not symmetric about the real axis. Any
	// small value serves.
	guessTurnRadians = 0.1
)

// firstOrderQuantiles are the quantiles, over frequency, of the theoretical limit's noise (see [grid]) at which a new
// first-order section is tried: near each edge of the noise, and on each side of its middle.
var firstOrderQuantiles = [...]float64{0.02, 0.25, 0.75, 0.98}

// start is a point to descend from, whose κ is not yet solved, with the options for its first descent.
type start struct {
	point
	options descentOptions
}

// starts returns the starts for the next order, given the points kept from each order so far. They are one fresh start,
// the points of the order below with one more first-order section, and the points of the order below that with one more
// second-order section.
func (t *task) starts(kept [][]*point) []start {
	order := len(kept)
	firstOrders := t.firstOrderCandidates()
	starts := make([]start, 0, 1+len(kept[order-1])*len(firstOrders)+len(kept[max(order-2, 0)])*secondOrderPlaces)
	starts = append(starts, start{point: t.freshStart(order), options: screenFresh})
	for _, p := range kept[order-1] {
		for _, s := range firstOrders {
			starts = append(starts, start{point: t.grow(p, s), options: screenGrown})
		}
	}
	if order < 2 {
		return starts
	}
	for _, p := range kept[order-2] {
		for _, s := range t.secondOrderCandidates(p) {
			starts = append(starts, start{point: t.grow(p, s), options: screenGrown})
		}
	}
	return starts
}

// secondOrderCandidates returns the second-order sections to try adding to p. It cuts the axis into parts in which p
// loses equally much against the theoretical limit. Each part gets a section at its median, about as wide as the part's
// middle half.
func (t *task) secondOrderCandidates(p *point) []section {
	loss := t.grid.cumulativeLoss(p)
	sections := make([]section, secondOrderPlaces)
	for k := range sections {
		at := func(offset float64) float64 { return t.grid.quantile(loss, (float64(k)+offset)/secondOrderPlaces) }
		omega := at(0.5)
		sections[k] = secondOrderAt(omega, min(omega-at(0.25), at(0.75)-omega))
	}
	return sections
}

// firstOrderCandidates returns the first-order sections to try adding: one near z = 0, and the others with their corner
// frequencies spread across the theoretical limit's noise.
func (t *task) firstOrderCandidates() []section {
	firstOrders := []section{firstOrder(centralM, 1-centralM)}
	for _, share := range firstOrderQuantiles {
		firstOrders = append(firstOrders, firstOrderAt(t.grid.quantile(t.grid.cumulativeNoise, share)))
	}
	return firstOrders
}

// grow returns p with the same section added to both B and C. The two cancel, so the NTF is unchanged, unless the new
// zeros then have to be moved to DC or onto the circle.
func (t *task) grow(p *point, s section) point {
	grown := *p
	grown.c.add(s)
	grown.c.normalize()
	grown.b.add(s)
	t.constrain(&grown.b)
	// The roots of the new section are roots of P + R too.
	var room [2]complex128
	for _, z := range s.appendRoots(room[:0]) {
		root := bilinear(z)
		grown.t[grown.order] = -root * root // Roots are kept in the variable t = −s².
		grown.order++
	}
	return grown
}

// freshStart returns a point that owes nothing to the lower orders. Each of its zeros gets an equal part of the
// theoretical limit's attenuation. The roots of C are spread evenly in angle, far inside the circle.
func (t *task) freshStart(order int) point {
	p := unshaped(t.gamma)
	p.order = order
	n := float64(order)
	// at returns the frequency under which lies the attenuation of k zeros.
	at := func(k float64) float64 { return t.grid.quantile(t.grid.cumulativeAttenuation, k/n) }
	k := 1.0 // the middle of the part that the next pair of zeros gets
	if order%2 == 1 {
		// The real zero takes the first part if the attenuation lies mostly at low frequencies, and otherwise the last.
		p.c.add(firstOrder(1, 1)) // Its root is z = 0.
		if at(n/2) < math.Pi/2 {
			p.b.add(firstOrderAt(at(0.5)))
			k++
		} else {
			p.b.add(firstOrderAt(at(n - 0.5)))
		}
	}
	const distanceOfC = 1 // The pairs of roots of C have the radius 1/e.
	for i := range order / 2 {
		p.b.add(secondOrderAt(at(k), (at(k+0.5)-at(k-0.5))/2))
		p.c.add(secondOrderAt(math.Pi*float64(2*i+1)/n, distanceOfC))
		k += 2
	}
	guessRoots(p.t[:], p.b.roots())
	t.constrain(&p.b)
	return p
}

// guessRoots sets t to guesses near the given roots in z, for the Aberth-Ehrlich iteration to start from. That
// iteration needs guesses that are all different, and not symmetric about the real axis.
func guessRoots(t, roots []complex128) {
	for i, z := range roots {
		s := bilinear(z)
		t[i] = -s * s * cmplx.Rect(1+guessStretch*float64(i), guessTurnRadians)
	}
}

// cumulativeLoss returns the running sum of what p loses against the theoretical limit at each node. By Bode's
// integral, a higher ln S at one node allows a lower one elsewhere, and the water level is the rate of that exchange.
// So the loss is the noise above the limit's, less level·width times the ln S above the limit's. It is 0 where p
// matches the limit, and positive elsewhere.
func (g *grid) cumulativeLoss(p *point) cumulative {
	var e evaluator
	q := p.powerSum()
	sums := make(cumulative, len(g.omega))
	var total float64
	for first := 0; first < len(sums); first += blockNodes {
		e.sample(q, g.nodes.part(first, blockNodes))
		for i := first; i < min(first+blockNodes, len(sums)); i++ {
			// e.p and e.r hold P and R at the nodes, so this is the mass times S.
			noise := g.mass[i] * e.p[i-first] / (e.p[i-first] + e.r[i-first])
			loss := noise - g.limitNoise[i] - g.level*g.width[i]*math.Log(noise/g.limitNoise[i]+tiny)
			if loss > 0 { // Rounding can leave a loss of 0 slightly negative, and the sum must never fall.
				total += loss
			}
			sums[i] = total
		}
	}
	return sums
}
