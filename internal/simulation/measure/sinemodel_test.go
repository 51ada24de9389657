package measure

import (
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

func TestTonesThatNearlyCoincideCanBeFittedLateInASignal(t *testing.T) {
	s := model.NewSpec()
	s.SampleRateHz = 48000
	s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: 12000}}
	plan := NewPlan(Config{
		Weight:  testkit.Must(model.NewWeight(s)),
		TonesHz: []float64{24000, 23999.999998603515, 23999.999998603515},
		Skip:    1 << 30,
		Samples: 1 << 10,
	})
	if plan.sines.normal.IsEmpty() {
		t.Error("the normal equations have no factorization")
	}
}
