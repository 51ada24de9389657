package compact

import (
	"math"
	"math/cmplx"
	"testing"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// The NTF of a random chain is computed in three independent ways, which must agree: from the path gains, from the
// eigenvalues of the state matrix, and as the z-transform of the impulse response of the difference equations.
func TestAChainIsTheSameInFrequencyAndInTime(t *testing.T) {
	const (
		// radius puts z far outside every pole, so that the z-transform converges within responseSamples.
		radius          = 4
		responseSamples = 100
	)
	for seed := range 40 {
		dice := testkit.NewDice(seed)
		zeros := []complex128{complex(2*dice.Float64()-1, 0)}
		for range dice.IntN(4) {
			zero := cmplx.Rect(0.5+0.5*dice.Float64(), math.Pi*dice.Float64())
			zeros = append(zeros, zero, cmplx.Conj(zero))
		}
		c := newChain(zeros, dice.Float64())
		a := make([]float64, c.order())
		for k := range a {
			a[k] = dice.NormFloat64() / 10
		}
		z := cmplx.Rect(radius, dice.Float64())
		gains := make([]complex128, len(a))
		c.pathGains(gains, z)
		want := 1 / (1 + dot(a, gains))

		fromRoots := complex(1, 0)
		for k, pole := range c.ntf(a).Poles {
			fromRoots *= (z - zeros[k]) / (z - pole)
		}
		testkit.Near(t, "the error of the NTF from the eigenvalues", cmplx.Abs(fromRoots-want), 0, 1e-12)

		var response []float64
		states := make([]float64, len(a)+2) // State k is at index k + 1, between two entries that stay 0.
		for impulse := 1.0; len(response) < responseSamples; impulse = 0 {
			v := states[len(a)] + impulse
			response = append(response, v)
			next := make([]float64, len(states))
			for k, row := range c.stateRows() {
				next[k+1] = row.previous*states[k] + row.self*states[k+1] + row.following*states[k+2] - a[k]*v
			}
			states = next
		}
		testkit.Near(t, "the error of the NTF from the equations", cmplx.Abs(poly.At(response, 1/z)-want), 0, 1e-12)

		// If the chain has the given zeros, this quotient is 1 at every frequency.
		quotient := model.NTF{Zeros: c.ntf(a).Zeros, Poles: zeros}
		testkit.Near(t, "the chain's zeros over the given zeros", quotient.Power(0.1), 1, 1e-9)
	}
}

func TestLeastSquaresRecoversItsUnknowns(t *testing.T) {
	const (
		equations = 30
		// octavesApart makes each unknown 16 times the size of the one before, as a chain's coefficients may be.
		octavesApart = 4
		// factor is an arbitrary complex factor on both sides of every equation.
		factor = 2i
	)
	dice := testkit.NewDice(1)
	var solver leastSquares
	for unknowns := 1; unknowns <= MaxOrder+1; unknowns++ {
		want := make([]float64, unknowns)
		for k := range want {
			want[k] = math.Ldexp(dice.NormFloat64(), octavesApart*k)
		}
		solver.reset(equations, unknowns)
		for equation := range equations {
			coefficients := make([]complex128, unknowns)
			for k := range coefficients {
				coefficients[k] = cmplx.Rect(math.Ldexp(1, -octavesApart*k), 2*math.Pi*dice.Float64())
			}
			solver.setEquation(equation, factor, coefficients, factor*dot(want, coefficients))
		}
		got := make([]float64, unknowns)
		solver.solve(got)
		for k := range got {
			testkit.Near(t, "an unknown's relative error", math.Ldexp(got[k]-want[k], -octavesApart*k), 0, 1e-13)
		}
	}
}
