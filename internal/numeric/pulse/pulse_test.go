package pulse_test

import (
	"math"
	"testing"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// The moments are integrated here from the ticks, as ∫ t dt and ∫ t² dt over the pulse.
func TestEachPulseHasItsCodesAreaAndItsMoments(t *testing.T) {
	for _, shape := range []pulse.Shape{pulse.Edge, pulse.Center, pulse.NearCenter} {
		for _, steps := range []int{3, 16, 125} {
			f := pulse.Format{Shape: shape, Steps: steps}
			for code := range steps + 1 {
				rise, fall := f.Span(code, 0)
				a := float64(rise)/float64(f.TicksPerFrame()) - 0.5
				b := float64(fall)/float64(f.TicksPerFrame()) - 0.5
				v := f.Level(code)
				testkit.Near(t, "the mean", 2*(b-a)-1, v, 1e-12)
				if shape != pulse.NearCenter {
					continue
				}
				first, second := f.Moments(code)
				testkit.Near(t, "the first moment", first, b*b-a*a, 1e-12)
				// The formula leaves out (1 + 3v)/48, and what a shift of half a tick adds.
				shift := 1 / float64(2*steps)
				testkit.Near(t, "the second moment", second+(1+3*v)/48, 2*(b*b*b-a*a*a)/3, 2*shift*shift+1e-12)
			}
		}
	}
}

func TestTheMarginAllowsForTheShortestPulseAndSwallowsNone(t *testing.T) {
	for _, c := range []struct {
		minPulse, skew, deadTime float64
		want                     int
	}{
		{0, 0, 0, 1}, {0, 0.3, 0, 1}, {0, 1, 0, 2}, {2.95, 0.98, 0, 4},
		{2, -1, 0, 3}, {0.1 * 30, 0, 0, 3}, {0, 0.5, 2, 3},
	} {
		if got := pulse.Margin(c.minPulse, c.skew, c.deadTime); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestMaxCorrectedIsReachedAndNeverPassed(t *testing.T) {
	const points = 20
	for _, shape := range []pulse.Shape{pulse.Edge, pulse.Center} {
		for _, bridge := range []bool{false, true} {
			terms := pulse.Format{Shape: shape, Bridge: bridge, Correction: pulse.AtInput}.InputTerms()
			for _, peak := range []float64{0.1, 0.8, 1} {
				at := func(i int) float64 { return peak * (2*float64(i%(points+1))/points - 1) }
				var highest float64
				for i := range (points + 1) * (points + 1) * (points + 1) {
					corrected := terms.Correct(at(i), at(i/(points+1)), at(i/(points+1)/(points+1)))
					highest = max(highest, math.Abs(corrected))
				}
				if bound := terms.MaxCorrected(peak); bound < highest-1e-12 || bound > highest+1e-3 {
					t.Errorf("%+v at %g: the bound is %g, and a search finds %g", terms, peak, bound, highest)
				}
				testkit.Near(t, "the inverse", terms.MaxInput(terms.MaxCorrected(peak)), peak, 1e-12)
			}
		}
	}
}
