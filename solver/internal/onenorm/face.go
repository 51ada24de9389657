package onenorm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// As in the package comment, the noise of the taps a_0 to a_P is ‖R·a‖², and r_k is the column of R that multiplies
// a_k. The taps with a_0 = 1 and Σ_{k≥1} |a_k| ≤ c give the points R·a of a polytope, whose point nearest to the origin
// is sought.

// vertex is the extreme point r_0 + value·r_tap of that polytope. Its value is ±c, so all the other taps after a_0 are
// 0.
type vertex struct {
	tap   int
	value float64
}

// face is what Wolfe calls a corral: a set of affinely independent vertices, with the convex combination of them that
// is the present point. It keeps a QR factorization of the differences between the vertices and the first vertex,
// and updates that as vertices come and go.
type face struct {
	columns  [][]float64 // r_0 to r_P
	vertices []vertex
	// weights holds the weight of each vertex in the combination. None is negative, and they sum to 1.
	weights []float64
	// basis holds the orthonormal columns of the Q factor.
	basis [][]float64
	// differences holds the columns of the triangular factor: element i is vertex i + 1 less vertex 0, in that basis.
	differences [][]float64
}

// dimension returns the length of every vector. R is square, so that is also the number of its columns.
func (f *face) dimension() int { return len(f.columns) }

// orthogonalize removes from v its components along the basis, and returns them. It is modified Gram-Schmidt with a
// second pass, since one pass leaves too much error where v lies almost within the basis.
func (f *face) orthogonalize(v []float64) []float64 {
	components := make([]float64, f.dimension())
	for range 2 {
		for i, q := range f.basis {
			product := floats.Dot(q, v)
			components[i] += product
			floats.AddScaled(v, -product, q)
		}
	}
	return components
}

// add appends a vertex with a weight of 0. The vertex should lie outside the affine hull of the others. It reports
// false, and adds nothing, only if the distance from that hull comes out as exactly 0 or NaN, which cannot be divided
// by. A distance that is mere rounding error passes.
func (f *face) add(next vertex) bool {
	if len(f.vertices) > 0 {
		first := f.vertices[0]
		v := floats.ScaleTo(make([]float64, f.dimension()), next.value, f.columns[next.tap])
		floats.AddScaled(v, -first.value, f.columns[first.tap])
		difference := f.orthogonalize(v)
		norm := floats.Norm(v, 2)
		if !(norm > 0) {
			return false
		}
		difference[len(f.basis)] = norm
		floats.Scale(1/norm, v)
		f.basis = append(f.basis, v)
		f.differences = append(f.differences, difference)
	}
	f.vertices = append(f.vertices, next)
	f.weights = append(f.weights, 0)
	return true
}

// drop removes the vertex at an index, and makes the differences triangular again by Givens rotations.
func (f *face) drop(at int) {
	f.vertices = slices.Delete(f.vertices, at, at+1)
	f.weights = slices.Delete(f.weights, at, at+1)
	if at == 0 {
		// The second vertex becomes the first, so the differences are now taken from it.
		for _, difference := range f.differences[1:] {
			difference[0] -= f.differences[0][0]
		}
	}
	removed := max(at-1, 0)
	f.differences = slices.Delete(f.differences, removed, removed+1)
	for i := removed; i < len(f.differences); i++ {
		cos, sin, _, _ := blas64.Rotg(f.differences[i][i], f.differences[i][i+1])
		for _, d := range f.differences[i:] {
			d[i], d[i+1] = cos*d[i]+sin*d[i+1], cos*d[i+1]-sin*d[i]
		}
		f.differences[i][i+1] = 0
		blas64.Implementation().Drot(f.dimension(), f.basis[i], 1, f.basis[i+1], 1, cos, sin)
	}
	f.basis = f.basis[:len(f.differences)]
}

// project returns the point of the vertices' affine hull that is nearest to the origin, and its weights, which may be
// negative. The point comes from orthogonalization and not from the weighted sum of the vertices. In a design with very
// low noise it is so near the origin that the sum would cancel to nothing but rounding error.
func (f *face) project() (w, weights []float64) {
	first := f.vertices[0]
	w = floats.AddScaledTo(make([]float64, f.dimension()), f.columns[0], first.value, f.columns[first.tap])
	components := f.orthogonalize(w)
	weights = make([]float64, len(f.vertices))
	for i, difference := range slices.Backward(f.differences) {
		weights[i+1] = -components[i] / difference[i]
		floats.AddScaled(components[:i], weights[i+1], difference[:i])
	}
	weights[0] = 1 - floats.Sum(weights)
	return w, weights
}

// minorCycle runs the minor cycles of Wolfe's algorithm. It moves the weights toward the projection's weights. If a
// weight reaches 0 on the way, it drops that vertex and projects again. It returns the projection that it finally
// reaches.
func (f *face) minorCycle() []float64 {
	for {
		w, target := f.project()
		step := 1.0
		blocking := -1 // the vertex whose weight reaches 0 first, if any does
		for i, weight := range f.weights {
			// The weight reaches 0 at this share of the way. A new vertex's weight is 0, and its target may be 0 too.
			// The guard then gives a reach of 0 in place of 0/0, so that the vertex is dropped.
			reach := weight / max(weight-target[i], math.SmallestNonzeroFloat64)
			if target[i] <= 0 && reach <= step {
				step = reach
				blocking = i
			}
		}
		for i, weight := range f.weights {
			f.weights[i] = weight + step*(target[i]-weight)
		}
		if blocking < 0 {
			return w
		}
		f.drop(blocking)
	}
}

// taps returns the taps a of the present point.
func (f *face) taps() []float64 {
	taps := make([]float64, len(f.columns))
	taps[0] = 1
	for i, v := range f.vertices {
		taps[v.tap] += f.weights[i] * v.value
	}
	return taps
}
