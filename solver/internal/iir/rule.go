package iir

import "math"

// rule is a set of nodes to sum over. Its length is a multiple of lanes, once it is padded.
type rule struct{ x, y, mass []float64 }

func newRule(capacity int) *rule {
	capacity += lanes
	return &rule{
		x:    make([]float64, 0, capacity),
		y:    make([]float64, 0, capacity),
		mass: make([]float64, 0, capacity),
	}
}

func (r *rule) reset() { *r = r.part(0, 0) }

func (r *rule) add(x, y, mass float64) {
	r.x = append(r.x, x)
	r.y = append(r.y, y)
	r.mass = append(r.mass, mass)
}

func (r *rule) addAt(omega, mass float64) {
	sin, cos := math.Sincos(omega / 2)
	r.add(sin*sin, cos*cos, mass)
}

// pad adds nodes of no mass, so that the kernels need no scalar tails.
func (r *rule) pad() {
	for len(r.x)%lanes != 0 {
		r.add(r.x[0], r.y[0], 0)
	}
}

// part returns at most count nodes, from the first on.
func (r *rule) part(first, count int) rule {
	end := min(first+count, len(r.x))
	return rule{x: r.x[first:end], y: r.y[first:end], mass: r.mass[first:end]}
}

// addCell adds the two-point Gauss rule of some masses, which keeps their first four moments.
func (r *rule) addCell(omega, mass []float64) {
	var total, mean, second, third float64
	for i, m := range mass {
		total += m
		mean += m * (omega[i] - omega[0])
	}
	mean = omega[0] + mean/total
	for i, m := range mass {
		d := omega[i] - mean
		second += m * d * d
		third += m * d * d * d
	}
	if !(second > 0) || len(mass) == 1 {
		r.addAt(mean, total)
		return
	}
	// The nodes are the roots of d² − 2·skew·d − variance. The nearer is found from their product.
	variance := second / total
	skew := third / (2 * second)
	far := skew + math.Copysign(math.Sqrt(skew*skew+variance), skew)
	near := -variance / far
	r.addAt(mean+near, total*far/(far-near))
	r.addAt(mean+far, total*near/(near-far))
}
