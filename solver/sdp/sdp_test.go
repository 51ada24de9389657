package sdp

import (
	"context"
	"errors"
	"math"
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
