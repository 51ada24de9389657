package iir

import "math"

// rule is a set of nodes to sum over. Its length is a multiple of lanes, once it is padded.
type rule struct{ x, y, mass []float64 }

func newRule(capacity int) rule {
	capacity += lanes
	return rule{x: make([]float64, 0, capacity), y: make([]float64, 0, capacity), mass: make([]float64, 0, capacity)}
}

func (r *rule) add(x, y, mass float64) {
	r.x = append(r.x, x)
	r.y = append(r.y, y)
	r.mass = append(r.mass, mass)
}

// extend adds nodes of no mass.
func (r *rule) extend(count int) {
	for range count {
		r.add(0.5, 0.5, 0)
	}
}

// pad fills the last vector, so that the kernels need no scalar tails.
func (r *rule) pad() { r.extend(-len(r.x) & (lanes - 1)) }

func (r *rule) set(i int, omega, mass float64) {
	sin, cos := math.Sincos(omega / 2)
	r.x[i] = sin * sin
	r.y[i] = cos * cos
	r.mass[i] = mass
}

// part returns at most count nodes, from the first on.
func (r *rule) part(first, count int) rule {
	end := min(first+count, len(r.x))
	return rule{x: r.x[first:end], y: r.y[first:end], mass: r.mass[first:end]}
}
