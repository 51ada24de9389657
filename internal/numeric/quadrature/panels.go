// Package quadrature integrates over 0 ≤ ω ≤ π by composite Gauss-Legendre rules. The panels are chosen from what is
// known of the integrand: they narrow toward its poles, follow its oscillation, and end at its breaks, which are the
// frequencies where it has a kink or a jump.
package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// Points is the number of nodes in an ordinary panel, which is then exact for polynomials up to degree 31.
	Points = 16
	// sliverPoints is the number of nodes in a sliver: a very narrow panel, such as the thousands that lie between the
	// points of a measured response.
	sliverPoints = 4
	// manyBreaks is the number of breaks above which slivers are used. With fewer, full panels are cheap enough.
	manyBreaks = 1000
	// notSampled is the firstValue of a panel in which the integrand has not been evaluated yet.
	notSampled = -1
)

// legendre holds the nodes x and the weights w of a Gauss-Legendre rule on −1 to 1.
type legendre struct{ x, w []float64 }

var (
	fullRule   = newLegendre(Points)
	sliverRule = newLegendre(sliverPoints)
)

func newLegendre(n int) legendre {
	x, w := Legendre(n)
	return legendre{x: x, w: w}
}

// Legendre returns the rising nodes x and the weights w of the n-point Gauss-Legendre rule on −1 to 1.
func Legendre(n int) (x, w []float64) {
	x = make([]float64, n)
	w = make([]float64, n)
	quad.Legendre{}.FixedLocations(x, w, -1, 1)
	if x[0] > x[n-1] {
		slices.Reverse(x) // The weights are symmetric, so they need no reversal.
	}
	return x, w
}

// panel is an interval of ω, with the Gauss-Legendre rule that integrates over it.
type panel struct {
	low, high float64
	nodes     *legendre
	// firstValue is the index of the panel's first node in the Rule that it comes from, or notSampled.
	firstValue int
}

// Rule is a quadrature rule together with a function's values at its nodes. The function's mean over 0 ≤ ω ≤ π is
// Σ Width[i]·Value[i].
type Rule struct {
	// Omega holds the rising nodes. Width holds their quadrature weights, which sum to 1.
	Omega, Width, Value []float64
	panels              []panel
}

// sample builds the Rule for the panels. A panel that has been sampled before takes its values from known, which is the
// Value of the Rule that it comes from. The other panels call f.
func sample(panels []panel, known []float64, f func(float64) float64) *Rule {
	n := 0
	for _, p := range panels {
		n += len(p.nodes.x)
	}
	r := &Rule{Omega: make([]float64, n), Width: make([]float64, n), Value: make([]float64, n), panels: panels}
	at := 0
	for k, p := range panels {
		middle := (p.low + p.high) / 2
		half := (p.high - p.low) / 2
		panels[k].firstValue = at
		for i, x := range p.nodes.x {
			r.Omega[at] = middle + half*x
			r.Width[at] = half * p.nodes.w[i] / math.Pi
			if p.firstValue == notSampled {
				r.Value[at] = f(r.Omega[at])
			} else {
				r.Value[at] = known[p.firstValue+i]
			}
			at++
		}
	}
	return r
}

// cover appends unsampled panels that cover the interval from low to high.
func (s Shape) cover(panels []panel, low, high float64) []panel {
	s.walk(low, high, func(a, b float64) {
		panels = append(panels, panel{low: a, high: b, nodes: &fullRule, firstValue: notSampled})
	})
	return panels
}

// New returns a rule that samples f. The function must have the given shape, and be smooth except at the given breaks,
// which may be in any order.
func New(f func(omega float64) float64, shape Shape, breaks []float64) *Rule {
	cuts := slices.DeleteFunc(slices.Clone(breaks), func(c float64) bool { return !(c > 0 && c < math.Pi) })
	slices.Sort(cuts)
	cuts = append(slices.Compact(cuts), math.Pi)
	// The capacity is only an estimate: a panel for each cut and for every three degrees, and some more for the poles.
	panels := make([]panel, 0, len(cuts)+32+shape.Degree/3)
	var low float64
	for _, high := range cuts {
		if len(cuts) > manyBreaks && shape.isSliver(low, high) {
			panels = append(panels, panel{low: low, high: high, nodes: &sliverRule, firstValue: notSampled})
		} else {
			panels = shape.cover(panels, low, high)
		}
		low = high
	}
	var nothingKnown []float64
	return sample(panels, nothingKnown, f)
}

// Refine returns a rule that can integrate f times another factor of the given shape, by splitting the panels that are
// too wide for that factor. The receiver must hold the values of the same f, which is called only in the new panels.
func (r *Rule) Refine(f func(omega float64) float64, shape Shape) *Rule {
	// The capacity is only an estimate, as in New.
	panels := make([]panel, 0, len(r.panels)+8+shape.Degree/3+3*shape.WarpedDegree)
	for _, p := range r.panels {
		if p.nodes == &fullRule && shape.fits(p.low, p.high) ||
			p.nodes == &sliverRule && shape.isSliver(p.low, p.high) {
			panels = append(panels, p)
		} else {
			panels = shape.cover(panels, p.low, p.high)
		}
	}
	return sample(panels, r.Value, f)
}

// Cut returns a rule whose panels also end at the given breaks. The receiver must hold the values of the same f, which
// is called only in the panels that are cut.
func (r *Rule) Cut(f func(omega float64) float64, breaks []float64) *Rule {
	breaks = slices.Sorted(slices.Values(breaks))
	panels := make([]panel, 0, len(r.panels)+len(breaks))
	for _, p := range r.panels {
		for ; len(breaks) > 0 && breaks[0] < p.high; breaks = breaks[1:] {
			if breaks[0] > p.low {
				panels = append(panels, panel{low: p.low, high: breaks[0], nodes: p.nodes, firstValue: notSampled})
				p.low = breaks[0]
				p.firstValue = notSampled
			}
		}
		panels = append(panels, p)
	}
	return sample(panels, r.Value, f)
}
