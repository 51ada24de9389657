package sdp

import (
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// factorNewton builds and factors the Newton matrix, and reports whether it could.
func (it *iterate) factorNewton() bool {
	// G = (I − t·wwᵀ)·U⁻ᵀ Bᵀ diag(p), with both halves stacked.
	along := it.spare
	clear(along)
	for b := range it.halves {
		h := &it.halves[b]
		for k := range h.size {
			floats.MulTo(h.G.Row(k), h.bt.Row(k), h.p)
		}
		h.U.SolveT(&h.G)
		h.G.Combine(along, h.w, 1)
	}
	for b := range it.halves {
		h := &it.halves[b]
		h.G.AddOuter(-it.t, h.w, along)
		// Z = (L⁻ᵀ)ᵀ·L⁻ᵀ, for the upper triangular L.
		inverse := &it.square[b]
		inverse.SetDiagonal(1)
		h.L.SolveT(inverse)
		h.Z.MulT(1, inverse, inverse, 0)
	}
	// Near the optimum rounding can leave M just short of positive definite. A
	// slightly heavier diagonal still gives a direction in which the dual rises.
	for _, damping := range [...]float64{0, 1e-13, 1e-10} {
		it.buildNewton(damping)
		if it.newton.Cholesky() {
			if len(it.s) > 0 {
				clear(it.balance)
				floats.AddConst(1, it.balance[it.n:])
				it.newton.SolveTVec(it.balance)
				it.newton.SolveVec(it.balance)
			}
			return true
		}
	}
	return false
}

// buildNewton computes M = 2GᵀG + Σ (B X Bᵀ) ∘ (B Z Bᵀ), with s/ν on the diagonal of the ν rows.
func (it *iterate) buildNewton(damping float64) {
	it.newton.Zero()
	for b := range it.halves {
		h, wide := &it.halves[b], &it.wide[b]
		it.newton.MulTUpper(2, &h.G, &h.G, 1)
		wide.Mul(1, &h.X, &h.bt, 0)
		it.kx.MulTUpper(1, &h.bt, wide, 0)
		wide.CopyFrom(&h.bt)
		h.L.SolveT(wide)
		it.kz.MulTUpper(1, wide, wide, 0)
		for i := range it.n {
			kx := it.kx.Row(i)[i:]
			kz := it.kz.Row(i)[i:][:len(kx)]
			row := it.newton.Row(i)[i:][:len(kx)]
			for j, x := range kx {
				row[j] += x * kz[j]
			}
		}
	}
	for i, y := range it.y {
		diagonal := &it.newton.Row(i)[i]
		if i >= it.n {
			*diagonal += it.s[i-it.n] / y
		}
		*diagonal *= 1 + damping
	}
}

// residual writes g + scale·𝒜(even, odd) to it.rhs, with g + scalars on the ν rows.
func (it *iterate) residual(scale float64, even, odd *dense.Matrix, scalars []float64) []float64 {
	clear(it.cosines)
	it.halves[0].addCosines(it.cosines, even)
	it.halves[1].addCosines(it.cosines, odd)
	it.cosDN.Combine(it.rhs, it.cosines, 0)
	floats.Scale(scale, it.rhs[:it.n])
	copy(it.rhs[it.n:], scalars)
	floats.Add(it.rhs, it.gradient)
	return it.rhs
}

// solveNewton writes M⁻¹·rhs to d, less the multiple of balance that keeps Σν fixed.
func (it *iterate) solveNewton(d, rhs []float64) {
	copy(d, rhs)
	// The constraint absorbs any constant on the ν rows; taking it off first saves digits.
	if len(it.s) > 0 {
		floats.AddConst(-floats.Dot(rhs[it.n:], it.y[it.n:]), d[it.n:])
	}
	it.newton.SolveTVec(d)
	it.newton.SolveVec(d)
	if len(it.s) > 0 {
		floats.AddScaled(d, -floats.Sum(d[it.n:])/floats.Sum(it.balance[it.n:]), it.balance)
	}
}

// complete derives dT, dX = sym(D − X − X·dT·Z) and ds from dy, for the target D.
func (it *iterate) complete() {
	it.cosND.Combine(it.cosines, it.dy[:it.n], 0)
	for b := range it.halves {
		h := &it.halves[b]
		h.gram(&h.dT, it.cosines)
		h.dTZ.Mul(1, &h.dT, &h.Z, 0)
		h.dX.CopyFrom(&h.target)
		h.dX.Add(-1, &h.X, 1)
		h.dX.Mul(-1, &h.X, &h.dTZ, 1)
		h.dX.Symmetrize()
	}
	for j, s := range it.s {
		it.ds[j] = it.sTarget[j] - s - s*it.dy[it.n+j]/it.y[it.n+j]
	}
}

// predict aims straight at the optimum. From how far that gets it returns σ, the
// share of μ to aim at instead, and the fraction of the way to the boundary to go.
func (it *iterate) predict() (sigma, fraction float64) {
	even, odd := &it.halves[0], &it.halves[1]
	even.target.Zero()
	odd.target.Zero()
	clear(it.sTarget)
	it.solveNewton(it.dy, it.gradient)
	it.complete()
	primal, dual := it.feasibleSteps(1)

	var after float64
	for b := range it.halves {
		h := &it.halves[b]
		after += h.X.Inner(&h.T) + primal*h.dX.Inner(&h.T) + dual*(h.X.Inner(&h.dT)+primal*h.dX.Inner(&h.dT))
	}
	for j, s := range it.s {
		after += (s + primal*it.ds[j]) * (it.y[it.n+j] + dual*it.dy[it.n+j])
	}
	before := it.mu * float64(len(it.y))

	// The last term keeps μ from outrunning the residual r, which is not linear in z.
	r := it.residual(1, &even.X, &odd.X, it.s)
	it.solveNewton(it.spare, r)
	sigma = max((after/before)*(after/before), 1e-3, 0.1*floats.Dot(r, it.spare)/before)
	return min(1, sigma), 0.9 + 0.08*min(primal, dual)
}

// correct finds the direction to σμ on the central path, and returns the slope of the merit function along it.
func (it *iterate) correct(sigma float64) (slope float64) {
	even, odd := &it.halves[0], &it.halves[1]
	aim := sigma * it.mu
	for _, secondOrder := range [...]float64{1, 0} {
		// D = σμZ − dX·dT·Z; the second term is dropped if it spoils the ascent.
		for b := range it.halves {
			h := &it.halves[b]
			h.target.Mul(-secondOrder, &h.dX, &h.dTZ, 0)
			h.target.Add(aim, &h.Z, 1)
			h.target.Symmetrize()
		}
		for j, nu := range it.y[it.n:] {
			it.sTarget[j] = (aim - secondOrder*it.ds[j]*it.dy[it.n+j]) / nu
		}
		it.solveNewton(it.dy, it.residual(1, &even.target, &odd.target, it.sTarget))
		barrier := it.spare[:len(it.s)]
		for j, nu := range it.y[it.n:] {
			barrier[j] = aim / nu
		}
		slope = floats.Dot(it.residual(aim, &even.Z, &odd.Z, barrier), it.dy)
		if slope > 0 {
			break
		}
	}
	it.complete()
	return slope
}
