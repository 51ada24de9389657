package compact

import (
	"math"
	"testing"

	"ntflab/internal/testkit"
)

// One integrator with the feedback a has the STF b/(z − 1 + a). Its response to a step is b·(1 − (1 − a)ⁿ)/a, which
// alternates about its end value if a is over 1.
func TestTheHeldGainIsTheOneNormOfAHeldSample(t *testing.T) {
	integrator := chain{{selfGain: 1}}
	for _, test := range []struct {
		a      float64
		clocks int
		want   float64
	}{
		{a: 0.25, clocks: 8, want: 1},              // A response with no overshoot never passes its input.
		{a: 1.5, clocks: 1, want: 1.5 / (1 - 0.5)}, // Every sample of the impulse response adds its size.
		{a: 1.5, clocks: 1000, want: 1 + 2*0.5},    // A step of 2 overshoots by half.
	} {
		response := newHeldResponse(integrator, []float64{test.a}, test.clocks)
		got := response.gain(inputGains{coefficients: []float64{1}, unit: test.a})
		testkit.Near(t, "the held gain", got, test.want, 0.01*math.Abs(test.want))
	}
}
