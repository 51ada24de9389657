package compact

import (
	"math"
	"math/cmplx"
	"testing"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// The fit's transfer functions, the eigenvalues and the difference equations are three accounts of one loop.
func TestAChainIsTheSameInFrequencyAndInTime(t *testing.T) {
	for seed := range 40 {
		dice := testkit.NewDice(seed)
		zeros := []complex128{complex(2*dice.Float64()-1, 0)}
		for range dice.IntN(4) {
			zero := cmplx.Rect(0.5+0.5*dice.Float64(), math.Pi*dice.Float64())
			zeros = append(zeros, zero, cmplx.Conj(zero))
		}
		c := chainOf(zeros, dice.Float64())
		a := make([]float64, c.order())
		for k := range a {
			a[k] = dice.NormFloat64() / 10
		}
		const outside = 4 // of every pole, so that the response's transform converges
		z := cmplx.Rect(outside, dice.Float64())
		g := make([]complex128, len(a))
		c.paths(g, z)
		want := 1 / (1 + weighted(a, g))

		fromRoots := complex(1, 0)
		for k, pole := range c.ntf(a).Poles {
			fromRoots *= (z - zeros[k]) / (z - pole)
		}
		testkit.Near(t, "the error by the roots", cmplx.Abs(fromRoots-want), 0, 1e-12)

		var response []float64
		states := make([]float64, len(a)+2)
		for e := 1.0; len(response) < 100; e = 0 {
			v := states[len(a)] + e
			response = append(response, v)
			next := make([]float64, len(states))
			for k, r := range c.rows() {
				next[k+1] = r.before*states[k] + r.own*states[k+1] + r.after*states[k+2] - a[k]*v
			}
			states = next
		}
		testkit.Near(t, "the error by the equations", cmplx.Abs(poly.At(response, 1/z)-want), 0, 1e-12)
		own := model.NTF{Zeros: c.ntf(a).Zeros, Poles: zeros}
		testkit.Near(t, "the chain's zeros over the given ones", own.Power(0.1), 1, 1e-9)
	}
}

func TestLeastSquaresRecoversItsUnknowns(t *testing.T) {
	dice := testkit.NewDice(1)
	var solver leastSquares
	for unknowns := 1; unknowns <= 13; unknowns++ {
		want := make([]float64, unknowns)
		for k := range want {
			want[k] = math.Ldexp(dice.NormFloat64(), 4*k) // as unlike in size as a chain's
		}
		solver.start(30, unknowns)
		for equation := range 30 {
			columns := make([]complex128, unknowns)
			for k := range columns {
				columns[k] = cmplx.Rect(math.Ldexp(1, -4*k), 7*dice.Float64())
			}
			solver.set(equation, 2i, columns, 2i*weighted(want, columns))
		}
		got := make([]float64, unknowns)
		solver.solve(got)
		for k := range got {
			testkit.Near(t, "an unknown's error", math.Ldexp(got[k]-want[k], -4*k), 0, 1e-13)
		}
	}
}
