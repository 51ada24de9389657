package iir

import (
	"math"
	"math/cmplx"
)

const (
	// startTolerance is that to which a start is balanced.
	startTolerance = 1e-8
	// pairPlaces is the number of places at which a new pair is tried.
	pairPlaces = 8
)

// start is a point to descend from, which is not yet balanced.
type start struct {
	point
	effort effort
}

// starts returns where the search for the next order sets out, given the points kept from each order so far.
func (t *task) starts(kept [][]*point) []start {
	order := len(kept)
	singles := t.newSingles()
	starts := make([]start, 0, 1+len(kept[order-1])*len(singles)+len(kept[max(order-2, 0)])*pairPlaces)
	starts = append(starts, start{point: t.spread(order), effort: fromAfar})
	for _, p := range kept[order-1] {
		for _, s := range singles {
			starts = append(starts, start{point: t.grow(p, s), effort: firstLook})
		}
	}
	if order < 2 {
		return starts
	}
	for _, p := range kept[order-2] {
		for _, s := range t.newPairs(p) {
			starts = append(starts, start{point: t.grow(p, s), effort: firstLook})
		}
	}
	return starts
}

// newPairs returns the pairs to try with p: one for each equal part of what it loses to the limit, and as wide.
func (t *task) newPairs(p *point) []section {
	loss := t.grid.loss(p)
	pairs := make([]section, pairPlaces)
	for k := range pairs {
		at := func(offset float64) float64 { return t.grid.quantile(loss, (float64(k)+offset)/pairPlaces) }
		omega := at(0.5)
		pairs[k] = pairAt(omega, min(omega-at(0.25), at(0.75)-omega))
	}
	return pairs
}

// newSingles returns the singles to try: across the limit's noise, and one near z = 0.
func (t *task) newSingles() []section {
	singles := []section{single(0.49, 0.51)}
	for _, share := range []float64{0.02, 0.25, 0.75, 0.98} {
		singles = append(singles, singleAt(t.grid.quantile(t.grid.noiseShare, share)))
	}
	return singles
}

// grow returns p with a section more in both B and C. That is the same NTF, unless the new zeros have to be held.
func (t *task) grow(p *point, s section) point {
	grown := *p
	grown.c.add(s)
	grown.c.normalize()
	grown.b.add(s)
	t.constrain(&grown.b)
	var room [2]complex128
	for _, z := range s.appendRoots(room[:0]) {
		root := bilinear(z)
		grown.t[grown.order] = -root * root
		grown.order++
	}
	return grown
}

// spread returns a point that owes nothing to the lower orders. Its zeros divide the limit's
// depth evenly, and the roots of C are far from the circle.
func (t *task) spread(order int) point {
	p := unshaped(t.gamma)
	p.order = order
	n := float64(order)
	at := func(k float64) float64 { return t.grid.quantile(t.grid.depthShare, k/n) }
	k := 1.0
	if order%2 == 1 {
		p.c.add(single(1, 1))
		if at(n/2) < math.Pi/2 {
			p.b.add(singleAt(at(0.5)))
			k++
		} else {
			p.b.add(singleAt(at(n - 0.5)))
		}
	}
	for i := range order / 2 {
		p.b.add(pairAt(at(k), (at(k+0.5)-at(k-0.5))/2))
		p.c.add(pairAt(math.Pi*float64(2*i+1)/n, 1))
		k += 2
	}
	scatter(p.t[:], p.b.roots())
	t.constrain(&p.b)
	return p
}

// scatter sets t near some roots in z, with no two alike and no symmetry, for Aberth's iteration to start from.
func scatter(t, roots []complex128) {
	for i, z := range roots {
		s := bilinear(z)
		t[i] = -s * s * cmplx.Rect(1+0.013*float64(i), 0.1)
	}
}

// loss returns where p falls short of the limit: at each node, its excess of noise less what its excess of
// ln S saves elsewhere, at the limit's price.
func (g *grid) loss(p *point) cumulative {
	var e evaluator
	q := p.sum()
	sums := make(cumulative, len(g.omega))
	var total float64
	for first := 0; first < len(sums); first += blockNodes {
		e.sample(q, g.nodes.part(first, blockNodes))
		for i := first; i < min(first+blockNodes, len(sums)); i++ {
			noise := g.mass[i] * e.p[i-first] / (e.p[i-first] + e.r[i-first])
			loss := noise - g.best[i] - g.level*g.width[i]*math.Log(noise/g.best[i]+tiny)
			if loss > 0 {
				total += loss
			}
			sums[i] = total
		}
	}
	return sums
}
