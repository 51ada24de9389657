package bench

import (
	"math"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
)

// BenchmarkIIRSolve times bp at order 8 from cold, the weight and its grid included.
func BenchmarkIIRSolve(b *testing.B) {
	b.ReportMetric(race(b, solve(b, bp("iir", 8)), csdp(b)), "CSDP-solves")
}

// BenchmarkIIRFollow times the steps of a key that is held, 3% at a time, five up and five down.
func BenchmarkIIRFollow(b *testing.B) {
	for _, knob := range []string{"gamma", "center"} {
		b.Run(knob, func(b *testing.B) {
			s := bp("iir", 8)
			w := testkit.Must(model.NewWeight(s))
			r := testkit.Must(solver.Design(b.Context(), s, w))
			steps := 0
			follow := func() {
				by := math.Pow(1.03, float64(1-steps/5%2*2))
				steps++
				if knob == "gamma" {
					s.Gamma *= by
				} else {
					s.Filter[0].Bands[0].CenterHz *= by
					w = testkit.Must(model.NewWeight(s))
				}
				var ok bool
				r, ok = solver.Follow(b.Context(), s, w, r.NTF)
				if !ok {
					b.Fatalf("step %d is not followed", steps)
				}
			}
			b.ReportMetric(race(b, follow, solve(b, bp("iir", 8))), "searches")
		})
	}
}
