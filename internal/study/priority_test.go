package study

import (
	"errors"
	"fmt"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
)

func TestPriorityTradesOneNoiseForTheOtherAndStaysCertified(t *testing.T) {
	t.Parallel()
	// The solver's gap of 1e-6 is relative to the whole objective, and so is larger against a small part of it.
	const slack = 1e-4
	for seed := range testkit.Count(25, 500) {
		dice := testkit.NewDice(seed)
		p := testkit.Must(Prepare(dice.Design("")))
		at := func(db float64) *Design {
			return testkit.Must(p.with(func(s *model.Spec) { s.BandPriorityDB = db }).Solve(t.Context()))
		}
		low := 30 * dice.Float64()
		lower := at(low)
		higher := at(low + 1 + 30*dice.Float64())
		name := fmt.Sprint("seed ", seed)
		if higher.Status != solver.Optimal || higher.NoiseBound != 0 || higher.ObjectiveBound > higher.Objective ||
			higher.ObjectiveLimit > higher.Objective*(1+slack) {
			t.Errorf("%s: %+v, with the limit %g", name, higher.Result, higher.ObjectiveLimit)
		}
		testkit.Near(t, name+": the objective over its parts",
			higher.Objective/higher.NoiseAsIn(higher.Spec), 1, 1e-5)
		// Each design is the optimum under its own priority, so the other design cannot beat it there.
		if lower.NoiseAsIn(higher.Spec) < higher.Objective*(1-slack) ||
			higher.NoiseAsIn(lower.Spec) < lower.Objective*(1-slack) {
			t.Errorf("%s: one design beats the other at its own priority", name)
		}
	}
}

func TestBandSNRSetsTheLowestPriorityThatGivesIt(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"fir", "warped"} {
		p := preset("class-d", func(s *model.Spec) { s.Method, s.Order = method, 12 })
		found := testkit.Must(p.WithBandSNR(t.Context(), 90)).Spec.BandPriorityDB
		at := func(db float64) float64 {
			return mustExist(testkit.Must(p.solveAtPriority(t.Context(), db)).BandSNRDB())
		}
		if at(found) < 90 || at(found-0.01) >= 90 {
			t.Errorf("%s: %g dB gives %g dB in band, and a step less %g", method, found, at(found), at(found-0.01))
		}
		testkit.Near(t, "the priority for what 0 gives already",
			testkit.Must(p.WithBandSNR(t.Context(), 50)).Spec.BandPriorityDB, 0, 0)
		_, err := p.WithBandSNR(t.Context(), 300)
		out, ok := errors.AsType[*Unreachable](err)
		if !ok || mustExist(out.Best.BandSNRDB()) < at(MaxPriorityDB)-0.01 {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

func TestAdviceCostsAndGainsWhatItSays(t *testing.T) {
	t.Parallel()
	for _, order := range []int{24, 120} {
		d := solved(t, "class-d", func(s *model.Spec) { s.Order = order })
		b := testkit.Must(d.AdvisePriority(t.Context()))
		taken := solved(t, "class-d", func(s *model.Spec) {
			s.Order = order
			s.BandPriorityDB = b.PriorityDB
		})
		testkit.Near(t, "the cost", si.DB(taken.NoisePower/d.NoisePower), b.CostDB, 1e-9)
		testkit.Near(t, "the gain", si.DB(d.BandNoisePower/taken.BandNoisePower), b.GainDB, 1e-9)
		if b.CostDB > 1.25 || b.GainDB < 30 {
			t.Errorf("got %+v", b)
		}
	}
	for name, none := range map[string]*Design{
		"a steep filter":       solved(t, "bp", nil),
		"a method blind to it": solved(t, "class-d", func(s *model.Spec) { s.Method = "minmax" }),
	} {
		if b := testkit.Must(none.AdvisePriority(t.Context())); b != nil {
			t.Errorf("%s has the advice %+v", name, b)
		}
	}
}
