package onenorm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// vertex is the point r_0 + value·r_tap.
type vertex struct {
	tap   int
	value float64
}

// face is a set of vertices, and a mixture of them. It keeps a QR factorization of their differences from the first.
type face struct {
	columns  [][]float64
	vertices []vertex
	// shares are above 0, and sum to 1.
	shares []float64
	// basis is orthonormal. differences[i] is vertex i + 1 less the first, in that basis: a column of the triangle.
	basis, differences [][]float64
}

// strip removes from v its part in the basis, and returns that part. Once would leave too much where v nearly vanishes.
func (f *face) strip(v []float64) []float64 {
	part := make([]float64, len(f.columns))
	for range 2 {
		for i, q := range f.basis {
			product := floats.Dot(q, v)
			part[i] += product
			floats.AddScaled(v, -product, q)
		}
	}
	return part
}

// add takes in a vertex with a share of 0, unless it lies in the span of the others.
func (f *face) add(next vertex) bool {
	if len(f.vertices) > 0 {
		first := f.vertices[0]
		v := floats.ScaleTo(make([]float64, len(f.columns)), next.value, f.columns[next.tap])
		floats.AddScaled(v, -first.value, f.columns[first.tap])
		difference := f.strip(v)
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
	f.shares = append(f.shares, 0)
	return true
}

// drop removes a vertex, and makes the differences triangular again by plane rotations.
func (f *face) drop(at int) {
	f.vertices = slices.Delete(f.vertices, at, at+1)
	f.shares = slices.Delete(f.shares, at, at+1)
	if at == 0 {
		for _, difference := range f.differences[1:] {
			difference[0] -= f.differences[0][0]
		}
	}
	gone := max(at-1, 0)
	f.differences = slices.Delete(f.differences, gone, gone+1)
	for i := gone; i < len(f.differences); i++ {
		cos, sin, _, _ := blas64.Rotg(f.differences[i][i], f.differences[i][i+1])
		for _, d := range f.differences[i:] {
			d[i], d[i+1] = cos*d[i]+sin*d[i+1], cos*d[i+1]-sin*d[i]
		}
		f.differences[i][i+1] = 0
		blas64.Implementation().Drot(len(f.columns), f.basis[i], 1, f.basis[i+1], 1, cos, sin)
	}
	f.basis = f.basis[:len(f.differences)]
}

// project returns the point nearest to the origin on the plane through the vertices, and its shares, of any sign.
// The point is not formed from the shares, which would leave nothing of it in a deep design.
func (f *face) project() (w, shares []float64) {
	first := f.vertices[0]
	w = floats.AddScaledTo(make([]float64, len(f.columns)), f.columns[0], first.value, f.columns[first.tap])
	part := f.strip(w)
	shares = make([]float64, len(f.vertices))
	for i, difference := range slices.Backward(f.differences) {
		shares[i+1] = -part[i] / difference[i]
		floats.AddScaled(part[:i], shares[i+1], difference[:i])
	}
	shares[0] = 1 - floats.Sum(shares)
	return w, shares
}

// descend moves the mixture toward the projection, and drops each vertex whose share reaches 0 on the way.
// It returns the point at which it arrives.
func (f *face) descend() []float64 {
	for {
		w, target := f.project()
		step, blocking := 1.0, -1
		for i, share := range f.shares {
			reach := share / max(share-target[i], math.SmallestNonzeroFloat64)
			if target[i] <= 0 && reach <= step {
				step, blocking = reach, i
			}
		}
		for i, share := range f.shares {
			f.shares[i] = share + step*(target[i]-share)
		}
		if blocking < 0 {
			return w
		}
		f.drop(blocking)
	}
}

// taps returns the a of the mixture.
func (f *face) taps() []float64 {
	taps := make([]float64, len(f.columns))
	taps[0] = 1
	for i, v := range f.vertices {
		taps[v.tap] += f.shares[i] * v.value
	}
	return taps
}
