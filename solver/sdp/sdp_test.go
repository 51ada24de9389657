package sdp

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/dense"
	"ntflab/internal/testkit"
)

// bandPass returns a problem whose weight is a band-pass centred at ω = 0.3, sampled on an even grid.
func bandPass(order int, gamma float64) Problem {
	const nodes = 4000
	omega := make([]float64, nodes)
	mass := make([]float64, nodes)
	for i := range omega {
		omega[i] = math.Pi * (float64(i) + 0.5) / nodes
		mass[i] = 1 / (1 + math.Pow((omega[i]-0.3)/0.05, 4)) / nodes
	}
	return Problem{Objective: testkit.Must(SumOfSquares(order, omega, mass)), Order: order, Gamma: gamma}
}

// kypMatrix returns the matrix of the Kalman-Yakubovich-Popov (bounded real) lemma, as Callegari and Bizzarri (2013)
// use it. The state space [A B; C D] is the FIR a as a shift register. The gain of the FIR is at most gamma if, for
// some positive definite storage matrix p, the result is negative semidefinite.
func kypMatrix(a []float64, p mat.Matrix, gamma float64) *mat.SymDense {
	order := len(a) - 1
	ab := mat.NewDense(order, order+1, nil) // [A B]
	for i := range order {
		ab.Set(i, i+1, 1)
	}
	var quadratic mat.Dense
	quadratic.Product(ab.T(), p, ab)
	m := mat.NewSymDense(order+2, nil)
	for i := range order + 1 {
		for j := i; j <= order; j++ {
			v := quadratic.At(i, j)
			if j < order {
				v -= p.At(i, j)
			} else if i == order {
				v -= gamma * gamma
			}
			m.SetSym(i, j, v)
		}
		m.SetSym(i, order+1, a[order-i]) // [C D]
	}
	m.SetSym(order+1, order+1, -1)
	return m
}

func eigenvalues(t *testing.T, m mat.Symmetric) []float64 {
	var e mat.EigenSym
	if !e.Factorize(m, false) {
		t.Fatal("no eigenvalues")
	}
	return e.Values(nil)
}

// The paper states the limit on the gain as a KYP inequality, and this package as a sum of squares. They are
// equivalent, so the solution's X must yield a storage matrix P that meets the paper's inequality.
func TestSolutionMeetsThePapersKYPInequality(t *testing.T) {
	for _, c := range []struct {
		order int
		gamma float64
	}{{1, 1.5}, {12, 1.5}, {21, 2}, {49, 1.5}, {50, 1.2}} {
		it := newIterate(bandPass(c.order, c.gamma), new(dense.Arena))
		if err := it.run(t.Context(), 0); err != nil {
			t.Fatal(err)
		}
		// S = aaᵀ + X, with X changed from the bases of the halves to that of the taps.
		a := it.best.Coefficients
		n := c.order + 1
		s := mat.NewDense(n, n, nil)
		s.Outer(1, mat.NewVecDense(n, a), mat.NewVecDense(n, a))
		for _, h := range it.halves {
			for k := range h.size {
				unit := make([]float64, h.size)
				left := make([]float64, n)
				right := make([]float64, n)
				unit[k] = 1
				h.join(left, unit)
				h.join(right, h.X.Row(k))
				s.RankOne(s, 1, mat.NewVecDense(n, left), mat.NewVecDense(n, right))
			}
		}
		// P holds the partial sums along the diagonals of S.
		p := mat.NewSymDense(c.order, nil)
		for i := range c.order {
			for j := i; j < c.order; j++ {
				var sum float64
				for m := 0; m <= i; m++ {
					sum += s.At(c.order-(i-m), c.order-(j-m))
				}
				p.SetSym(i, j, sum)
			}
		}
		if minEigenvalue := floats.Min(eigenvalues(t, p)); minEigenvalue <= 0 {
			t.Errorf("order %d: P has the eigenvalue %g", c.order, minEigenvalue)
		}
		if maxEigenvalue := floats.Max(eigenvalues(t, kypMatrix(a, p, c.gamma))); maxEigenvalue > 1e-6 {
			t.Errorf("order %d: the inequality fails by %g", c.order, maxEigenvalue)
		}
		if maxEigenvalue := floats.Max(eigenvalues(t, kypMatrix(a, p, 0.99*c.gamma))); maxEigenvalue < 1e-4 {
			t.Errorf("order %d: the inequality holds for a γ under the peak, so it proves nothing", c.order)
		}
	}
}

func TestFirstOrderHasItsClosedForm(t *testing.T) {
	// With all the mass at DC, 1 + a·z⁻¹ is best at a = 1 − γ, which leaves (2 − γ)².
	objective := testkit.Must(SumOfSquares(1, []float64{0}, []float64{1}))
	r := testkit.Must(Solve(t.Context(), Problem{Objective: objective, Order: 1, Gamma: 1.3}))
	testkit.Near(t, "the tap", r.Coefficients[1], -0.3, 1e-7)
	testkit.Near(t, "the value", r.Value, 0.49, 1e-7)
}

func TestStepsAllocateNothing(t *testing.T) {
	it := newIterate(bandPass(30, 1.5), new(dense.Arena))
	it.start()
	allocations := testing.AllocsPerRun(4, func() {
		it.updateGradientAndMu()
		it.factorNewton()
		sigma, fraction := it.predict()
		it.step(sigma, fraction, it.correct(sigma))
	})
	if allocations != 0 {
		t.Errorf("a step allocates %g times", allocations)
	}
}

func TestCancelledAndMalformedProblemsAreErrors(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, bandPass(20, 1.5)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve returned %v", err)
	}
	for _, change := range []func(*Problem){
		func(p *Problem) { p.Gamma = 1 },
		func(p *Problem) { p.Gamma = math.NaN() },
		func(p *Problem) { p.Order = 5 }, // the wrong parity for the objective
		func(p *Problem) { p.Order = 8 }, // higher than the objective's
		func(p *Problem) { p.Ratio = 1 },
		func(p *Problem) { p.Objective = nil },
	} {
		p := bandPass(6, 1.5)
		change(&p)
		if _, err := Solve(t.Context(), p); err == nil {
			t.Errorf("no error for %+v", p)
		}
	}
}

// gainAt returns |A(ω)|, straight from its definition.
func gainAt(a []float64, omega float64) float64 {
	var sum complex128
	for k, tap := range a {
		sum += cmplx.Rect(tap, -omega*float64(k))
	}
	return cmplx.Abs(sum)
}

// A solve can stop at any step, and must then still return coefficients that keep to γ.
func TestThePointOfEveryStepIsMadeFeasible(t *testing.T) {
	const gridPoints = 1000
	it := newIterate(bandPass(12, 1.5), new(dense.Arena))
	it.start()
	for step := range 6 {
		it.best.Value = math.Inf(1) // so that this step's point is the one kept
		it.keepIfBest()
		var peak float64
		for i := range gridPoints + 1 {
			peak = max(peak, gainAt(it.best.Coefficients, math.Pi*float64(i)/gridPoints))
		}
		if peak > 1.5 || it.best.Coefficients[0] != 1 {
			t.Errorf("step %d peaks at %.15g, and starts with %g", step, peak, it.best.Coefficients[0])
		}
		it.updateGradientAndMu()
		it.factorNewton()
		sigma, fraction := it.predict()
		it.step(sigma, fraction, it.correct(sigma))
	}
}

func TestRatioSetsTheEqualityConstraint(t *testing.T) {
	p := bandPass(5, 1.5)
	p.Ratio = -0.6
	r := testkit.Must(Solve(t.Context(), p))
	var sum float64
	for k, a := range r.Coefficients {
		sum += math.Pow(p.Ratio, float64(k)) * a
	}
	testkit.Near(t, "Σ Ratioᵏ·a_k", sum, 1, 1e-12)
	testkit.Near(t, "the gap", r.Gap(), 0, targetGap)
}

func TestOnlyASolveThatCannotWinIsAbandoned(t *testing.T) {
	p := bandPass(12, 1.5)
	full := testkit.Must(Solve(t.Context(), p))
	p.Abandon = 1.01 * full.Value
	if r := testkit.Must(Solve(t.Context(), p)); r.Value != full.Value || r.Reason != "" {
		t.Errorf("a solve that wins ends at %g, want %g; the reason is %q", r.Value, full.Value, r.Reason)
	}
	p.Abandon = 0.5 * full.Value
	r := testkit.Must(Solve(t.Context(), p))
	if r.Steps >= full.Steps || r.Bound <= p.Abandon || r.Reason != reasonAbandoned {
		t.Errorf("a solve that loses takes %d of %d steps to a bound of %g; the reason is %q",
			r.Steps, full.Steps, r.Bound, r.Reason)
	}
}

// The last point lies between the others, so the peak is not at it.
func TestLargestIsThePeakOverAllThePoints(t *testing.T) {
	// At |ω| ≤ 0.5 the best 1 + a·z⁻¹ has a = −cos 0.5, and a peak power of sin² 0.5.
	objective := testkit.Must(Largest(1, []float64{0, 0.5, 0.25}))
	r := testkit.Must(Solve(t.Context(), Problem{Objective: objective, Order: 1, Gamma: 3}))
	want := math.Pow(math.Sin(0.5), 2)
	testkit.Near(t, "the value", r.Value, want, 1e-7)
	testkit.Near(t, "the bound", r.Bound, want, 1e-7)
}
