// Package quadrature integrates over 0 ≤ ω ≤ π on Gauss-Legendre panels that
// follow the integrand's poles, corners and oscillation.
package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// Points is the number of nodes in a panel.
	Points = 16
	// fewPoints serve a panel that could be sliverRatio times as wide: one of the
	// thousands that lie between the points of a measurement.
	fewPoints   = 4
	sliverRatio = 16
	// clearance is the least distance from a panel's middle to a pole, in half-widths.
	// It puts the pole outside the Bernstein ellipse 4.2, and 4.2^−32 is 1e-20.
	clearance = 2.2
	// crowding limits Σ half-width/distance, since many poles act as one steep one.
	crowding = 6
	// widestWarp is the largest |λ| that a warped rule serves.
	widestWarp = 0.999
)

// Shape is what makes an integrand hard.
type Shape struct {
	// Degree is that of its trigonometric-polynomial part.
	Degree int
	// WarpedDegree is the same in a frequency that an all-pass has warped, by any λ.
	WarpedDegree int
	// Poles lie in the ω-plane: the angle, and as imaginary part the distance from the unit circle.
	Poles []complex128
}

// fits reports whether one panel can span low to high.
func (s Shape) fits(low, high float64) bool {
	middle, half := (low+high)/2, (high-low)/2
	if 2*half*float64(s.Degree) > 3*math.Pi*(1+1e-9) || half > 0.5 {
		return false
	}
	if s.WarpedDegree > 0 {
		// An all-pass stretches the axis at ω by at most 1/sin ω, and by at most (1 + λ)/(1 − λ).
		edge := max(math.Sin(max(min(low, math.Pi-high), 0)), (1-widestWarp)/2)
		if 2*half*float64(max(s.WarpedDegree, 4)) > 3*math.Pi*edge*0.8 {
			return false
		}
	}
	var crowd float64
	for _, p := range s.Poles {
		squared := (real(p)-middle)*(real(p)-middle) + imag(p)*imag(p)
		if squared < clearance*clearance*half*half {
			return false
		}
		crowd += half / math.Sqrt(squared)
	}
	return crowd <= crowding
}

// narrow reports whether fewPoints are enough from low to high.
func (s Shape) narrow(low, high float64) bool {
	margin := (high - low) * (sliverRatio - 1) / 2
	return s.fits(low-margin, high+margin)
}

// walk calls panel for each of the widest panels that cover low to high.
func (s Shape) walk(low, high float64, panel func(low, high float64)) {
	for width := high - low; low < high; width *= 3 {
		if s.Degree > 0 {
			width = min(width, 3*math.Pi/float64(s.Degree))
		}
		width = min(width, high-low)
		for !s.fits(low, low+width) && width > 1e-14 {
			width *= 0.8
		}
		next := low + width
		if next > high-1e-15 {
			next = high
		}
		panel(low, next)
		low = next
	}
}

type legendre struct{ x, w []float64 }

var full, few = newLegendre(Points), newLegendre(fewPoints)

func newLegendre(n int) legendre {
	x, w := Legendre(n)
	return legendre{x: x, w: w}
}

// Legendre returns the Gauss-Legendre rule on −1 to 1, with rising nodes.
func Legendre(n int) (x, w []float64) {
	x = make([]float64, n)
	w = make([]float64, n)
	quad.Legendre{}.FixedLocations(x, w, -1, 1)
	if x[0] > x[n-1] {
		slices.Reverse(x) // the weights are symmetric
	}
	return x, w
}

type panel struct {
	low, high float64
	nodes     *legendre
	// first is the place of its values in the rule that it comes from, or −1 if it is new.
	first int
}

// Rule holds a function sampled for integration: its mean is Σ Width·Value.
type Rule struct {
	Omega, Width, Value []float64
	panels              []panel
}

// sample makes the rule of some panels, with the values that are known, and f for the rest.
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
		panels[k].first = at
		for i, x := range p.nodes.x {
			r.Omega[at], r.Width[at] = middle+half*x, half*p.nodes.w[i]/math.Pi
			if p.first < 0 {
				r.Value[at] = f(r.Omega[at])
			} else {
				r.Value[at] = known[p.first+i]
			}
			at++
		}
	}
	return r
}

// cover appends the new panels from low to high.
func (s Shape) cover(panels []panel, low, high float64) []panel {
	s.walk(low, high, func(a, b float64) { panels = append(panels, panel{low: a, high: b, nodes: &full, first: -1}) })
	return panels
}

// New samples f, which has the given shape and is smooth but for the given corners.
func New(f func(omega float64) float64, shape Shape, corners []float64) *Rule {
	cuts := slices.DeleteFunc(slices.Clone(corners), func(c float64) bool { return !(c > 0 && c < math.Pi) })
	slices.Sort(cuts)
	cuts = append(slices.Compact(cuts), math.Pi)
	panels := make([]panel, 0, len(cuts)+32+shape.Degree/3)
	var low float64
	for _, high := range cuts {
		if len(cuts) > 1000 && shape.narrow(low, high) {
			panels = append(panels, panel{low: low, high: high, nodes: &few, first: -1})
		} else {
			panels = shape.cover(panels, low, high)
		}
		low = high
	}
	return sample(panels, nil, f)
}

// Refine returns the rule for f times something of the given shape. It calls f,
// which r must have sampled, only where a panel has to be split.
func (r *Rule) Refine(f func(omega float64) float64, shape Shape) *Rule {
	panels := make([]panel, 0, len(r.panels)+8+shape.Degree/3+3*shape.WarpedDegree)
	for _, p := range r.panels {
		if p.nodes == &full && shape.fits(p.low, p.high) || p.nodes == &few && shape.narrow(p.low, p.high) {
			panels = append(panels, p)
		} else {
			panels = shape.cover(panels, p.low, p.high)
		}
	}
	return sample(panels, r.Value, f)
}

// Cut returns the rule with its panels also ending at the given corners. It calls f,
// which r must have sampled, only in the panels that it cuts.
func (r *Rule) Cut(f func(omega float64) float64, corners []float64) *Rule {
	corners = slices.Sorted(slices.Values(corners))
	panels := make([]panel, 0, len(r.panels)+len(corners))
	for _, p := range r.panels {
		for ; len(corners) > 0 && corners[0] < p.high; corners = corners[1:] {
			if corners[0] > p.low {
				panels = append(panels, panel{low: p.low, high: corners[0], nodes: p.nodes, first: -1})
				p.low = corners[0]
				p.first = -1
			}
		}
		panels = append(panels, p)
	}
	return sample(panels, r.Value, f)
}
