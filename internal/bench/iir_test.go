package bench

import (
	"math"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
)

// BenchmarkIIRSolve times the iir method's search from scratch, including the filter's weight and its grid.
func BenchmarkIIRSolve(b *testing.B) {
	b.ReportMetric(timeRatio(b, solveWork(b, bandPassSpec("iir", 8)), csdpWork(b)), "CSDP-solves")
}

// BenchmarkIIRFollow times the solves that follow a held key, each of which starts from the design before it. The knob
// goes up and down, so that it stays near the preset's value. The peer is a search from scratch.
func BenchmarkIIRFollow(b *testing.B) {
	const (
		stepRatio    = 1.03 // about one press of a key
		stepsEachWay = 5
	)
	for _, knob := range []string{"gamma", "center"} {
		b.Run(knob, func(b *testing.B) {
			s := bandPassSpec("iir", 8)
			w := testkit.Must(model.NewWeight(s))
			r := testkit.Must(solver.Design(b.Context(), s, w))
			steps := 0
			follow := func() {
				direction := 1.0
				if steps/stepsEachWay%2 == 1 {
					direction = -1
				}
				factor := math.Pow(stepRatio, direction)
				steps++
				if knob == "gamma" {
					s.Gamma *= factor
				} else {
					s.Filter[0].Bands[0].CenterHz *= factor
					w = testkit.Must(model.NewWeight(s))
				}
				var ok bool
				r, ok = solver.Follow(b.Context(), s, w, r.NTF)
				if !ok {
					b.Fatalf("step %d is not followed", steps)
				}
			}
			b.ReportMetric(timeRatio(b, follow, solveWork(b, bandPassSpec("iir", 8))), "searches")
		})
	}
}
