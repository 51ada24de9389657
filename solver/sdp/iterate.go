package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// half holds what belongs to the even or to the odd coefficients.
type half struct {
	basis
	bt     dense.Matrix // Bᵀ, with a further column for each min-max point
	points dense.Matrix // φ at the min-max points, a row each
	root   dense.Matrix
	v, w   []float64
	x      []float64
	p      []float64 // φ·x at the nodes and points

	X, T, L, U, Z dense.Matrix
	dX, dT        dense.Matrix
	dTZ, target   dense.Matrix
	G             dense.Matrix
}

// iterate is the whole state of a solve. All of it is allocated at the start.
type iterate struct {
	n      int
	gamma  float64
	v      []float64
	halves [2]half
	cosND  dense.Matrix // cos(d·ω_i), a row for each node
	cosDN  dense.Matrix // its transpose

	y, dy    []float64 // z followed by ν, and the direction
	s, ds    []float64
	gradient []float64
	t        float64
	logDet   float64 // the barrier: Σ ln det T + Σ ln ν
	mu       float64
	newton   dense.Matrix // M, then its Cholesky factor
	balance  []float64    // M⁻¹·(ones on the ν rows)
	best     Result

	// Scratch.
	square, wide, tall [2]dense.Matrix
	kx, kz             dense.Matrix
	cosines, taps      []float64
	rhs, spare, qr     []float64
	sTarget            []float64
}

func newIterate(p Problem, arena *dense.Arena) *iterate {
	n, m := p.Order+1, len(p.Objective.points)
	it := &iterate{
		n: n, gamma: p.Gamma, v: arena.Vector(n),
		cosND: arena.Matrix(n, n), cosDN: arena.Matrix(n, n), kx: arena.Matrix(n, n), kz: arena.Matrix(n, n),
		y: arena.Vector(n + m), dy: arena.Vector(n + m), gradient: arena.Vector(n + m), balance: arena.Vector(n + m),
		s: arena.Vector(m), ds: arena.Vector(m), sTarget: arena.Vector(m), newton: arena.Matrix(n+m, n+m),
		cosines: arena.Vector(n), taps: arena.Vector(n), rhs: arena.Vector(n + m), spare: arena.Vector(n + m),
		qr: arena.Vector(2*n + m + 8),
	}
	for k, power := 0, 1.0; k < n && math.Abs(power) > 1e-100; k, power = k+1, power*p.Ratio {
		it.v[k] = power
	}
	for b, basis := range bases(p.Order) {
		h, size := &it.halves[b], basis.size
		*h = half{
			basis: basis, bt: arena.Matrix(size, n+m), G: arena.Matrix(size, n+m), points: arena.Matrix(m, size),
			v: arena.Vector(size), w: arena.Vector(size), x: arena.Vector(size), p: arena.Vector(n + m),
		}
		for _, square := range []*dense.Matrix{
			&h.root, &h.X, &h.T, &h.L, &h.U, &h.Z, &h.dX, &h.dT, &h.dTZ, &h.target, &it.square[b],
		} {
			*square = arena.Matrix(size, size)
		}
		it.wide[b] = arena.Matrix(size, n)
		it.tall[b] = arena.Matrix(m, size)
		h.root.CopyFrom(&p.Objective.root[b])
		h.split(h.v, it.v)
	}
	it.tabulate(p.Objective.points, arena.Vector(8*n))
	it.best = Result{Coefficients: arena.Vector(n), Peak: 1}
	it.best.Coefficients[0] = 1
	it.best.Value = it.value(it.best.Coefficients)
	return it
}

// tabulate fills in B and the cosines. Every angle at a node is a whole multiple
// of π/4n, so one table of 8n cosines gives them all to the last digit.
func (it *iterate) tabulate(points, cos []float64) {
	n, turn := it.n, 8*it.n
	for k := 0; k < 2*n; k++ {
		c := math.Cos(math.Pi * float64(k) / float64(4*n))
		cos[k] = c
		cos[4*n-k] = -c
		cos[4*n+k] = -c
		cos[(turn-k)%turn] = c
	}
	// fill writes scale·cos(phase + halfCycles·ω_i/2) for each node i.
	fill := func(row []float64, halfCycles, phase int, scale float64) {
		for i, at := 0, (halfCycles+phase)%turn; i < n; i++ {
			row[i] = scale * cos[at]
			at += 2 * halfCycles
			if at >= turn {
				at -= turn
			}
		}
	}
	for d := range n {
		fill(it.cosDN.Row(d), 2*d, 0, 1)
		for i, c := range it.cosDN.Row(d) {
			it.cosND.Row(i)[d] = c
		}
	}
	for j, omega := range points {
		sample(it.halves[0].points.Row(j), it.halves[1].points.Row(j), omega, 1)
	}
	for b := range it.halves {
		h := &it.halves[b]
		for k := range h.size {
			halfCycles := 2*k + h.offset
			scale := math.Sqrt2
			if halfCycles == 0 {
				scale = 1
			}
			fill(h.bt.Row(k), halfCycles, b*6*n, scale) // a sine is a cosine three quarters of a turn on
			for j := range points {
				h.bt.Row(k)[n+j] = h.points.At(j, k)
			}
		}
	}
}

// start picks a multiple of the identity for X and for T, such that the
// coefficients use about half of the energy that γ allows.
func (it *iterate) start() bool {
	n := float64(it.n)
	squared := it.gamma * it.gamma
	z, nu := it.y[:it.n], it.y[it.n:]
	for j := range nu {
		nu[j] = 1 / float64(len(nu))
	}
	try := func(logRho float64) bool {
		for i := range z {
			z[i] = math.Exp(logRho) / n
		}
		return it.evaluate(it.y)
	}
	low, high := -45.0, 15.0
	for range 6 {
		middle := (low + high) / 2
		even, odd := it.halves[0].x, it.halves[1].x
		// Where γ does not bind, ρ could fall without end; but the slacks must start at the scale of the objective.
		slacks := (squared - 1) / n * math.Exp(middle) * float64(len(nu))
		if try(middle) && floats.Dot(even, even)+floats.Dot(odd, odd) <= (1+squared)/2 &&
			(len(nu) == 0 || slacks >= it.t/10) {
			high = middle
		} else {
			low = middle
		}
	}
	for b := range it.halves {
		it.halves[b].X.SetDiagonal((squared - 1) / n)
	}
	for j := range nu {
		it.s[j] = (squared - 1) / n * math.Exp(high) / nu[j]
	}
	return try(high)
}

// evaluate computes T, L, U, t and x at the dual point y, and reports whether it is feasible.
func (it *iterate) evaluate(y []float64) bool {
	it.cosND.Combine(it.cosines, y[:it.n], 0)
	for b := range it.halves {
		h := &it.halves[b]
		h.gram(&h.T, it.cosines)
		h.L.CopyFrom(&h.T)
		if !h.L.Cholesky() {
			return false
		}
		h.L.ClearLower()
	}
	var length float64
	var det logProduct
	for _, nu := range y[it.n:] {
		det.times(nu)
	}
	for b := range it.halves {
		h := &it.halves[b]
		h.U.CopyFrom(&h.root)
		if rows := &it.tall[b]; rows.Rows > 0 {
			for j, nu := range y[it.n:] {
				floats.ScaleTo(rows.Row(j), math.Sqrt(nu), h.points.Row(j))
			}
			h.U.Absorb(rows, false, it.qr)
		}
		it.square[b].CopyFrom(&h.L)
		h.U.Absorb(&it.square[b], true, it.qr)
		copy(h.w, h.v)
		h.U.SolveTVec(h.w)
		length += floats.Dot(h.w, h.w)
		for k := range h.size {
			det.times(h.L.At(k, k) * h.L.At(k, k))
		}
	}
	if !(length > 0) || math.IsInf(length, 0) {
		return false
	}
	it.t, it.logDet = 1/length, det.log()
	for b := range it.halves {
		h := &it.halves[b]
		floats.ScaleTo(h.x, it.t, h.w)
		h.U.SolveVec(h.x)
	}
	return true
}

func (it *iterate) dualValue() float64 { return it.dualAt(it.y) }

// dualAt returns t − γ²Σz for the point y that was last evaluated.
func (it *iterate) dualAt(y []float64) float64 {
	return it.t - it.gamma*it.gamma*floats.Sum(y[:it.n])
}

// measure computes μ and the gradient of the dual.
func (it *iterate) measure() {
	even, odd := &it.halves[0], &it.halves[1]
	even.bt.Combine(even.p, even.x, 0)
	odd.bt.Combine(odd.p, odd.x, 0)
	for i := range it.gradient {
		it.gradient[i] = even.p[i]*even.p[i] + odd.p[i]*odd.p[i]
	}
	floats.AddConst(-it.gamma*it.gamma, it.gradient[:it.n])
	it.mu = (even.X.Inner(&even.T) + odd.X.Inner(&odd.T) + floats.Dot(it.y[it.n:], it.s)) / float64(len(it.y))
}

// logProduct is the logarithm of a product that may be out of float64's range.
// The zero value is ln 1.
type logProduct struct{ sum, pending float64 }

func (p *logProduct) times(x float64) {
	if p.pending < 1e-100 || p.pending > 1e100 {
		p.sum, p.pending = p.log(), 1
	}
	p.pending *= x
}

func (p *logProduct) log() float64 {
	if p.pending == 0 {
		return p.sum
	}
	return p.sum + math.Log(p.pending)
}
