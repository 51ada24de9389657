package iir

import "math"

// The symbols in this file's comments are defined in doc.go.

// rule is a quadrature rule: the x, the y and the mass of each node. The kernels need its length to be a multiple of
// lanes, which [rule.pad] sees to.
type rule struct{ x, y, mass []float64 }

// newRule returns an empty rule with room for that number of nodes, and for their padding.
func newRule(capacity int) rule {
	capacity += lanes
	return rule{x: make([]float64, 0, capacity), y: make([]float64, 0, capacity), mass: make([]float64, 0, capacity)}
}

func (r *rule) add(x, y, mass float64) {
	r.x = append(r.x, x)
	r.y = append(r.y, y)
	r.mass = append(r.mass, mass)
}

// extend appends nodes of no mass. They lie at ω = π/2, only so that the kernels compute finite values for them.
func (r *rule) extend(count int) {
	for range count {
		r.add(0.5, 0.5, 0)
	}
}

// pad extends the rule to a multiple of lanes, so that the kernels need no scalar loop for the last nodes.
func (r *rule) pad() { r.extend(-len(r.x) & (lanes - 1)) }

// set gives node i a frequency and a mass.
func (r *rule) set(i int, omega, mass float64) {
	sin, cos := math.Sincos(omega / 2)
	r.x[i] = sin * sin
	r.y[i] = cos * cos
	r.mass[i] = mass
}

// part returns up to count nodes, starting at first. It shares the rule's memory.
func (r *rule) part(first, count int) rule {
	end := min(first+count, len(r.x))
	return rule{x: r.x[first:end], y: r.y[first:end], mass: r.mass[first:end]}
}
