package sdp

import (
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// The symbols in this file's comments are defined in doc.go.

// regularizations are the shares by which the diagonal of M is enlarged, in turn, until M can be factored. Near the
// optimum, rounding can leave M just short of positive definite, and a slightly heavier diagonal still gives a
// direction in which the dual rises. The second value is about the rounding error of a sum of a few hundred
// terms. The third is a last resort: the larger the value, the less the direction resembles Newton's.
var regularizations = [...]float64{0, 1e-13, 1e-10}

// These constants shape the heuristics of the predictor. They trade the number of steps against staying well
// centred, and the lower bound is valid whatever they are.
const (
	// minSigma lets one step aim to cut μ by a factor of 1000 at most, so that the corrector always centres a little.
	minSigma = 1e-3
	// sigmaPerResidual keeps the total complementarity that a step aims at above this share of the primal residual,
	// measured as rᵀM⁻¹r. The residual is not linear in z, so a full Newton step does not remove it, and μ must not
	// fall faster than it does.
	sigmaPerResidual = 0.1
	// minBoundaryFraction is the share of the way to the boundary of the cone that a step goes when the predictor was
	// blocked at once.
	minBoundaryFraction = 0.9
	// boundaryFractionRange is added to that share in proportion to the predictor's step length, up to 0.98 in all.
	// A long predictor step shows that the point is well centred, and can afford to go nearer.
	boundaryFractionRange = 0.08
)

// factorNewton computes G and Z, builds the Newton matrix M and factors it. It reports whether it could factor M.
func (it *iterate) factorNewton() bool {
	// With both halves stacked, G = (I − t·wwᵀ)·U⁻ᵀ Bᵀ diag(amplitude).
	alongW := it.scratch
	clear(alongW)
	for b := range it.halves {
		h := &it.halves[b]
		for k := range h.size {
			floats.MulTo(h.G.Row(k), h.bt.Row(k), h.amplitude)
		}
		h.U.SolveT(&h.G)
		h.G.Combine(alongW, h.w, accumulate)
	}
	for b := range it.halves {
		h := &it.halves[b]
		h.G.AddOuter(-it.t, h.w, alongW)
		// Z = T⁻¹ = (L⁻ᵀ)ᵀ·L⁻ᵀ.
		inverse := &it.square[b]
		inverse.SetDiagonal(1)
		h.L.SolveT(inverse)
		h.Z.MulT(1, inverse, inverse, overwrite)
	}
	for _, regularization := range regularizations {
		it.buildNewton(regularization)
		if !it.newton.Cholesky() {
			continue
		}
		if len(it.s) > 0 {
			clear(it.nuSumDir)
			floats.AddConst(1, it.nuSumDir[it.n:])
			it.newton.SolveTVec(it.nuSumDir)
			it.newton.SolveVec(it.nuSumDir)
		}
		return true
	}
	return false
}

// buildNewton computes the upper triangle of M = Σ 2GᵀG + Σ (B X Bᵀ) ∘ (B Z Bᵀ), where ∘ multiplies element by
// element. The first sum is the curvature of the dual objective, and the second is the HKM Schur complement.
// It adds s/ν to the diagonal of the rows of ν, and then multiplies the whole diagonal by 1 + regularization.
func (it *iterate) buildNewton(regularization float64) {
	it.newton.Zero()
	for b := range it.halves {
		h := &it.halves[b]
		wide := &it.wide[b]
		it.newton.MulTUpper(2, &h.G, &h.G, accumulate)
		wide.Mul(1, &h.X, &h.bt, overwrite)
		it.bxb.MulTUpper(1, &h.bt, wide, overwrite)
		wide.CopyFrom(&h.bt)
		h.L.SolveT(wide)
		it.bzb.MulTUpper(1, wide, wide, overwrite)
		for i := range it.n {
			bxb := it.bxb.Row(i)[i:]
			bzb := it.bzb.Row(i)[i:][:len(bxb)]
			row := it.newton.Row(i)[i:][:len(bxb)]
			for j, x := range bxb {
				row[j] += x * bzb[j]
			}
		}
	}
	for i, y := range it.y {
		diagonal := &it.newton.Row(i)[i]
		if i >= it.n {
			*diagonal += it.s[i-it.n] / y
		}
		*diagonal *= 1 + regularization
	}
}

// residual returns the gradient of the dual objective, plus scale·𝒜(even, odd) on the rows of z, and plus slacks on
// the rows of ν. For X and s that is the residual of the primal constraints. The result is it.rhs, which the next
// call overwrites.
func (it *iterate) residual(scale float64, even, odd *dense.Matrix, slacks []float64) []float64 {
	clear(it.cosines)
	it.halves[0].addCosines(it.cosines, even)
	it.halves[1].addCosines(it.cosines, odd)
	it.cosByLag.Combine(it.rhs, it.cosines, overwrite)
	floats.Scale(scale, it.rhs[:it.n])
	copy(it.rhs[it.n:], slacks)
	floats.Add(it.rhs, it.gradient)
	return it.rhs
}

// solveNewton writes M⁻¹·rhs to d, less the multiple of nuSumDir that leaves Σν unchanged.
func (it *iterate) solveNewton(d, rhs []float64) {
	copy(d, rhs)
	// A constant on the rows of ν changes only that multiple, so taking off their weighted mean first saves digits.
	if len(it.s) > 0 {
		floats.AddConst(-floats.Dot(rhs[it.n:], it.y[it.n:]), d[it.n:])
	}
	it.newton.SolveTVec(d)
	it.newton.SolveVec(d)
	if len(it.s) > 0 {
		floats.AddScaled(d, -floats.Sum(d[it.n:])/floats.Sum(it.nuSumDir[it.n:]), it.nuSumDir)
	}
}

// completeDirection derives the rest of the HKM direction from dy. With D the target of X, and sym(N) = (N + Nᵀ)/2:
//
//	dT = Bᵀ diag(dz) B,   dX = sym(D − X − X·dT·Z),   ds = sTarget − s − s·dν/ν.
func (it *iterate) completeDirection() {
	it.cosByNode.Combine(it.cosines, it.dy[:it.n], overwrite)
	for b := range it.halves {
		h := &it.halves[b]
		h.gram(&h.dT, it.cosines)
		h.dTZ.Mul(1, &h.dT, &h.Z, overwrite)
		h.dX.CopyFrom(&h.target)
		h.dX.Add(-1, &h.X, accumulate)
		h.dX.Mul(-1, &h.X, &h.dTZ, accumulate)
		h.dX.Symmetrize()
	}
	for j, s := range it.s {
		it.ds[j] = it.sTarget[j] - s - s*it.dy[it.n+j]/it.y[it.n+j]
	}
}

// predict is Mehrotra's predictor. It finds the affine-scaling direction, which aims straight at μ = 0, and the
// complementarity μ_aff after the longest feasible step along it. It returns the centring parameter σ, which is
// (μ_aff/μ)² within limits, and the fraction of the way to the boundary that the corrected step is to go.
func (it *iterate) predict() (sigma, fraction float64) {
	even := &it.halves[0]
	odd := &it.halves[1]
	even.target.Zero()
	odd.target.Zero()
	clear(it.sTarget)
	it.solveNewton(it.dy, it.gradient)
	it.completeDirection()
	const fullStep = 1
	primal, dual := it.feasibleSteps(fullStep)

	// before and after are the total complementarity, on either side of that step.
	before := it.mu * float64(len(it.y))
	var after float64
	for b := range it.halves {
		h := &it.halves[b]
		after += h.X.Inner(&h.T) + primal*h.dX.Inner(&h.T) + dual*(h.X.Inner(&h.dT)+primal*h.dX.Inner(&h.dT))
	}
	for j, s := range it.s {
		after += (s + primal*it.ds[j]) * (it.y[it.n+j] + dual*it.dy[it.n+j])
	}

	r := it.residual(1, &even.X, &odd.X, it.s)
	it.solveNewton(it.scratch, r)
	sigma = max((after/before)*(after/before), minSigma, sigmaPerResidual*floats.Dot(r, it.scratch)/before)
	return min(1, sigma), minBoundaryFraction + boundaryFractionRange*min(primal, dual)
}

// correct is Mehrotra's corrector. It finds the direction to the point of the central path with complementarity σμ,
// using the predictor's direction for the second-order term: D = sym(σμZ − dX·dT·Z). If the merit function of
// [iterate.step] would not rise along that direction, it drops the second-order term.
// It returns the slope of the merit function along the direction.
func (it *iterate) correct(sigma float64) (slope float64) {
	even := &it.halves[0]
	odd := &it.halves[1]
	targetMu := sigma * it.mu
	for _, secondOrder := range [...]float64{1, 0} {
		for b := range it.halves {
			h := &it.halves[b]
			h.target.Mul(-secondOrder, &h.dX, &h.dTZ, overwrite)
			h.target.Add(targetMu, &h.Z, accumulate)
			h.target.Symmetrize()
		}
		for j, nu := range it.y[it.n:] {
			it.sTarget[j] = (targetMu - secondOrder*it.ds[j]*it.dy[it.n+j]) / nu
		}
		it.solveNewton(it.dy, it.residual(1, &even.target, &odd.target, it.sTarget))

		// The gradient of the barrier is 𝒜(Z) in z, and 1/ν in ν.
		nuBarrierSlopes := it.scratch[:len(it.s)]
		for j, nu := range it.y[it.n:] {
			nuBarrierSlopes[j] = targetMu / nu
		}
		slope = floats.Dot(it.residual(targetMu, &even.Z, &odd.Z, nuBarrierSlopes), it.dy)
		if slope > 0 {
			break
		}
	}
	it.completeDirection()
	return slope
}
