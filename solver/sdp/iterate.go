package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// minConstraintTerm is the size under which Ratioᵏ is taken as 0 in the constraint vector v. Such a term has no
// effect in float64, and a smaller one could lead to subnormal numbers, which are slow.
const minConstraintTerm = 1e-100

// These are the values of the last argument, β, of the products of package dense. The first argument is a factor α.
const (
	overwrite  = 0
	accumulate = 1
)

// half holds the state that belongs to the even or to the odd coefficients. The package comment defines the symbols.
type half struct {
	basis
	bt        dense.Matrix // Bᵀ, with a further column φ(ω_j) for each min-max point
	points    dense.Matrix // a row φ(ω_j) for each min-max point
	R         dense.Matrix
	v, w      []float64
	x         []float64
	amplitude []float64 // φ·x at the nodes and then at the points

	X, T, L, U, Z dense.Matrix
	dX, dT        dense.Matrix // the search direction
	dTZ           dense.Matrix // the product dT·Z
	target        dense.Matrix // D, the value that the direction aims X at; see completeDirection
	G             dense.Matrix // the Hessian of t in y is −2·Σ GᵀG
}

// iterate is the whole state of a solve. All of it is allocated at the start, so a step allocates nothing.
type iterate struct {
	n      int // the number of coefficients, and of nodes
	gamma  float64
	v      []float64
	halves [2]half // the even half and the odd half

	cosByNode dense.Matrix // cos(d·ω_i), with a row for each node i and a column for each lag d
	cosByLag  dense.Matrix // the transpose of cosByNode

	y, dy    []float64 // the dual variables, z followed by ν, and their search direction
	s, ds    []float64 // the slacks, and their search direction
	gradient []float64 // the gradient of the dual objective: |A|² − γ² at each node, and then |A|² at each point
	t        float64
	barrier  float64 // the logarithmic barrier, Σ ln det T + Σ ln ν
	mu       float64
	newton   dense.Matrix // M, which factorNewton replaces by its Cholesky factor
	nuSumDir []float64    // M⁻¹ times the gradient of Σν: the direction by which a step is corrected to keep Σν = 1
	best     Result

	// The rest is scratch space. The first three have a matrix for each half.
	square    [2]dense.Matrix // the size of T
	wide      [2]dense.Matrix // the size of Bᵀ
	tall      [2]dense.Matrix // the size of half.points
	bxb, bzb  dense.Matrix    // B X Bᵀ and B Z Bᵀ
	cosines   []float64       // a value for each lag
	taps      []float64       // a candidate for the coefficients
	rhs       []float64       // the right-hand side of the Newton system
	scratch   []float64       // the length of y
	qrScratch []float64
	sTarget   []float64 // the values that the direction aims s at, as half.target is for X
}

// newIterate allocates the state of a solve. Its best result so far is A = 1, which is always feasible.
func newIterate(p Problem, arena *dense.Arena) *iterate {
	n := p.Order + 1
	m := len(p.Objective.points)
	it := &iterate{
		n:         n,
		gamma:     p.Gamma,
		v:         arena.Vector(n),
		cosByNode: arena.Matrix(n, n),
		cosByLag:  arena.Matrix(n, n),
		bxb:       arena.Matrix(n, n),
		bzb:       arena.Matrix(n, n),
		y:         arena.Vector(n + m),
		dy:        arena.Vector(n + m),
		gradient:  arena.Vector(n + m),
		nuSumDir:  arena.Vector(n + m),
		s:         arena.Vector(m),
		ds:        arena.Vector(m),
		sTarget:   arena.Vector(m),
		newton:    arena.Matrix(n+m, n+m),
		cosines:   arena.Vector(n),
		taps:      arena.Vector(n),
		rhs:       arena.Vector(n + m),
		scratch:   arena.Vector(n + m),
		qrScratch: arena.Vector(2*n + m + dense.QRScratchPadding),
	}
	power := 1.0
	for k := 0; k < n && math.Abs(power) > minConstraintTerm; k++ {
		it.v[k] = power
		power *= p.Ratio
	}
	for b, basis := range bases(p.Order) {
		h := &it.halves[b]
		size := basis.size
		*h = half{
			basis:     basis,
			bt:        arena.Matrix(size, n+m),
			G:         arena.Matrix(size, n+m),
			points:    arena.Matrix(m, size),
			v:         arena.Vector(size),
			w:         arena.Vector(size),
			x:         arena.Vector(size),
			amplitude: arena.Vector(n + m),
		}
		for _, square := range []*dense.Matrix{
			&h.R, &h.X, &h.T, &h.L, &h.U, &h.Z, &h.dX, &h.dT, &h.dTZ, &h.target, &it.square[b],
		} {
			*square = arena.Matrix(size, size)
		}
		it.wide[b] = arena.Matrix(size, n)
		it.tall[b] = arena.Matrix(m, size)
		h.R.CopyFrom(&p.Objective.root[b])
		h.split(h.v, it.v)
	}
	it.tabulate(p.Objective.points, arena.Vector(8*n))
	it.best = Result{Coefficients: arena.Vector(n), Peak: 1}
	it.best.Coefficients[0] = 1
	it.best.Value = it.primalValue(it.best.Coefficients)
	return it
}

// tabulate fills in Bᵀ, the rows for the min-max points, and the two matrices of cosines.
// Every angle at a node is a whole multiple of π/4n, so one table of 8n cosines gives them all to the last digit.
// The slice cos is the room for that table. It must hold zeros, since the two cosines that are 0 are not written.
func (it *iterate) tabulate(points, cos []float64) {
	n := it.n
	turn := 8 * n // 2π, in steps of the table
	for k := range 2 * n {
		c := math.Cos(math.Pi * float64(k) / float64(4*n))
		cos[k] = c
		cos[4*n-k] = -c
		cos[4*n+k] = -c
		cos[(turn-k)%turn] = c
	}
	// fill writes scale·cos(phase + halfCycles·ω_i/2) for each node i. The phase is in steps of the table.
	fill := func(row []float64, halfCycles, phase int, scale float64) {
		at := (halfCycles + phase) % turn
		for i := range n {
			row[i] = scale * cos[at]
			at += 2 * halfCycles
			if at >= turn {
				at -= turn
			}
		}
	}
	const (
		cosinePhase = 0
		unscaled    = 1
	)
	for d := range n {
		fill(it.cosByLag.Row(d), 2*d, cosinePhase, unscaled)
		for i, c := range it.cosByLag.Row(d) {
			it.cosByNode.Row(i)[d] = c
		}
	}
	for j, omega := range points {
		sampleBases(it.halves[0].points.Row(j), it.halves[1].points.Row(j), omega, unscaled)
	}
	for b := range it.halves {
		h := &it.halves[b]
		phase := b * 6 * n // the odd half has sines, and a sine is a cosine three quarters of a turn later
		for k := range h.size {
			halfCycles := 2*k + h.offset
			scale := math.Sqrt2
			if halfCycles == 0 {
				scale = 1
			}
			fill(h.bt.Row(k), halfCycles, phase, scale)
			for j := range points {
				h.bt.Row(k)[n+j] = h.points.At(j, k)
			}
		}
	}
}

// These constants set the search for the starting point T = ρ·I. The objective is scaled so that A = 1 gives about 1.
const (
	// minLogRho is the lowest ln ρ. It gives ρ = 3e-20, which is under the lowest objective, about 1e-16, that float64
	// can solve for.
	minLogRho = -45.0
	// maxLogRho is the highest ln ρ. It gives ρ = 3e6, which swamps the objective and so makes ‖a‖ all but minimal.
	maxLogRho = 15.0
	// startBisections find ln ρ to within 1. Each costs a factorization, and a start need be only roughly centred.
	startBisections = 6
	// maxValueOverSlacks is how many times t may exceed ν·s at the start of a min-max solve. The slacks have to
	// start at about the scale of the objective; one order of magnitude is a judgement of "about".
	maxValueOverSlacks = 10
)

// start sets the starting point, and reports whether it is feasible. X is the multiple of the identity that suits
// A = 1. T is ρ·I, with about the smallest ρ at which the energy ‖a‖² is at most halfway from 1 to its limit γ².
func (it *iterate) start() bool {
	n := float64(it.n)
	gammaSquared := it.gamma * it.gamma
	startX := (gammaSquared - 1) / n
	z := it.y[:it.n]
	nu := it.y[it.n:]
	for j := range nu {
		nu[j] = 1 / float64(len(nu))
	}
	evaluateAt := func(logRho float64) bool {
		for i := range z {
			z[i] = math.Exp(logRho) / n
		}
		return it.evaluate(it.y)
	}
	isLargeEnough := func(logRho float64) bool {
		if !evaluateAt(logRho) {
			return false
		}
		even := it.halves[0].x
		odd := it.halves[1].x
		energy := floats.Dot(even, even) + floats.Dot(odd, odd)
		// Where γ does not bind, the energy alone would let ρ fall without end, and the slacks would fall with it.
		slacks := startX * math.Exp(logRho) * float64(len(nu))
		return energy <= (1+gammaSquared)/2 && (len(nu) == 0 || slacks >= it.t/maxValueOverSlacks)
	}
	low := minLogRho
	high := maxLogRho
	for range startBisections {
		middle := (low + high) / 2
		if isLargeEnough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	for b := range it.halves {
		it.halves[b].X.SetDiagonal(startX)
	}
	// Each ν_j·s_j equals the eigenvalue of X·T, so the complementarity starts out the same everywhere.
	for j := range nu {
		it.s[j] = startX * math.Exp(high) / nu[j]
	}
	return evaluateAt(high)
}

// evaluate computes T, L, U, w, t, x and the barrier at the dual point y, and reports whether y is feasible.
func (it *iterate) evaluate(y []float64) bool {
	it.cosByNode.Combine(it.cosines, y[:it.n], overwrite)
	for b := range it.halves {
		h := &it.halves[b]
		h.gram(&h.T, it.cosines)
		h.L.CopyFrom(&h.T)
		if !h.L.Cholesky() {
			return false
		}
		h.L.ClearLower()
	}
	var wSquared float64
	var barrier logProduct
	for _, nu := range y[it.n:] {
		barrier.multiply(nu)
	}
	for b := range it.halves {
		h := &it.halves[b]
		h.U.CopyFrom(&h.R)
		if rows := &it.tall[b]; rows.Rows > 0 {
			for j, nu := range y[it.n:] {
				floats.ScaleTo(rows.Row(j), math.Sqrt(nu), h.points.Row(j))
			}
			h.U.UpdateQR(rows, dense.FullRows, it.qrScratch)
		}
		it.square[b].CopyFrom(&h.L)
		h.U.UpdateQR(&it.square[b], dense.TriangularRows, it.qrScratch)
		copy(h.w, h.v)
		h.U.SolveTVec(h.w)
		wSquared += floats.Dot(h.w, h.w)
		for k := range h.size {
			barrier.multiply(h.L.At(k, k) * h.L.At(k, k))
		}
	}
	if !(wSquared > 0) || math.IsInf(wSquared, 0) {
		return false
	}
	it.t = 1 / wSquared
	it.barrier = barrier.log()
	for b := range it.halves {
		h := &it.halves[b]
		floats.ScaleTo(h.x, it.t, h.w)
		h.U.SolveVec(h.x)
	}
	return true
}

// dualValue returns the dual objective t − γ²Σz at y, which must be the point that was last evaluated.
func (it *iterate) dualValue(y []float64) float64 {
	return it.t - it.gamma*it.gamma*floats.Sum(y[:it.n])
}

// updateGradientAndMu computes the gradient of the dual objective, and μ, at the present point.
func (it *iterate) updateGradientAndMu() {
	even := &it.halves[0]
	odd := &it.halves[1]
	even.bt.Combine(even.amplitude, even.x, overwrite)
	odd.bt.Combine(odd.amplitude, odd.x, overwrite)
	for i := range it.gradient {
		it.gradient[i] = even.amplitude[i]*even.amplitude[i] + odd.amplitude[i]*odd.amplitude[i]
	}
	floats.AddConst(-it.gamma*it.gamma, it.gradient[:it.n])
	it.mu = (even.X.Inner(&even.T) + odd.X.Inner(&odd.T) + floats.Dot(it.y[it.n:], it.s)) / float64(len(it.y))
}

// logProduct accumulates the logarithm of a product of positive factors, which may itself be out of float64's range.
// It takes a logarithm only when the factors near the ends of that range. The zero value is the empty product.
type logProduct struct {
	logSum float64
	// pending is the product of the factors that are not yet in logSum, or 0 if there are none.
	pending float64
}

// The pending product is kept between these limits, which leave 200 of float64's 308 decades for the next factor.
const (
	minPending = 1e-100
	maxPending = 1e100
)

func (p *logProduct) multiply(factor float64) {
	if p.pending < minPending || p.pending > maxPending {
		p.logSum = p.log()
		p.pending = 1
	}
	p.pending *= factor
}

func (p *logProduct) log() float64 {
	if p.pending == 0 {
		return p.logSum
	}
	return p.logSum + math.Log(p.pending)
}
