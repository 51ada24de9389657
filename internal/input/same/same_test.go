package same

import (
	"reflect"
	"slices"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

// withFieldChanged returns s with another valid value in the field of that index.
func withFieldChanged(t *testing.T, s model.Spec, field int) model.Spec {
	switch value := reflect.ValueOf(&s).Elem().Field(field).Addr().Interface().(type) {
	case *bool:
		*value = !*value
	case *int:
		*value += 2
	case *float64:
		*value = 1.1**value + 0.1
	case **float64:
		*value = new(0.3)
	case *string:
		// The zero placement and the method need valid words. Any word will do for the name and the description.
		*value = map[string]string{"optimized": "center", "fir": "warped"}[*value]
		if *value == "" {
			*value = "fir"
		}
	case *[]float64:
		*value = []float64{300}
	case *[][2]float64:
		*value = [][2]float64{{0, 700}}
	case *[]filter.Stage:
		*value = []filter.Stage{{Type: "rc", ResistanceOhm: 1000, CapacitanceF: 3e-7}}
	case *model.Output:
		*value = model.Output{Pulse: "edge"}
	case *model.Given:
		*value = model.Given{Taps: []float64{1, -0.5, 0, 0, 0}}
	case *[]model.Corner:
		*value = []model.Corner{{Filter: []filter.Stage{{Type: "rc", ResistanceOhm: 100, CapacitanceF: 1e-7}}}}
	default:
		t.Fatalf("no way to change a %T", value)
	}
	return s
}

// For every method, this changes each field of a Spec in turn, and solves both designs to check the field's tag.
func TestResultsThatAreReportedTheSameAreEqual(t *testing.T) {
	fields := reflect.TypeFor[model.Spec]()
	for _, m := range solver.Methods() {
		s := model.NewSpec()
		s.SampleRateHz = 64000
		s.Filter = []filter.Stage{{Type: "rc", ResistanceOhm: 1000, CapacitanceF: 1e-7}}
		s.Method = m.Name
		s.Order = 4
		s.Levels = 9
		s.Given.Taps = []float64{1, -1, 0, 0, 0}
		// solve returns the solver's result, and the noise gain of a fixed NTF as a fingerprint of the weight.
		solve := func(s model.Spec) (solver.Result, float64) {
			w := testkit.Must(model.NewWeight(s))
			firstOrder := model.NTF{Taps: []float64{1, -1}}
			return testkit.Must(solver.Design(t.Context(), s, w)), w.Averaged().NoiseGain(firstOrder)
		}
		solved, noiseGain := solve(s)
		for i := range fields.NumField() {
			name := fields.Field(i).Name
			other := withFieldChanged(t, s, i)
			otherSolved, otherGain := solve(other)
			if Weight(s, other) && otherGain != noiseGain {
				t.Errorf("%s: %s changes the weight", m.Name, name)
			}
			if NTF(s, other) && !reflect.DeepEqual(otherSolved, solved) {
				t.Errorf("%s: %s changes the design", m.Name, name)
			}
			if Run(s, other) != (name == "Name" || name == "Description") {
				t.Errorf("%s: Run is wrong about %s", m.Name, name)
			}
		}
	}
}

func TestChangesLeaveEarlierResultsAlone(t *testing.T) {
	s := model.NewSpec()
	for what, c := range map[string]struct {
		change func(*model.Spec)
		// keeps compares a result that the change must leave valid, and drops one that it must make stale.
		keeps, drops func(a, b model.Spec) bool
	}{
		"γ":             {change: func(s *model.Spec) { s.Gamma++ }, keeps: Weight, drops: Sweep},
		"order":         {change: func(s *model.Spec) { s.Order++ }, keeps: Sweep, drops: NTF},
		"tones":         {change: func(s *model.Spec) { s.TonesHz = []float64{1} }, keeps: NTF, drops: Curve},
		"bands":         {change: func(s *model.Spec) { s.BandsHz = [][2]float64{{0, 1}} }, keeps: NTF, drops: Curve},
		"amplitude":     {change: func(s *model.Spec) { s.Amplitude++ }, keeps: Curve, drops: Tradeoff},
		"band priority": {change: func(s *model.Spec) { s.BandPriorityDB++ }, keeps: Tradeoff, drops: Sweep},
	} {
		other := s
		c.change(&other)
		if !c.keeps(s, other) || c.drops(s, other) {
			t.Errorf("%s: keeps %v, and drops %v", what, c.keeps(s, other), !c.drops(s, other))
		}
	}
}

func TestAMissingOrMisspeltTagAffectsEveryResult(t *testing.T) {
	type futureSpec struct {
		Order    int `affects:"ntf"`
		Untagged int
		Misspelt int `affects:"nft"`
	}
	got := readAffectsTags(reflect.TypeFor[futureSpec]())
	if !slices.Equal(got, []result{ntfResult, weightResult, weightResult}) {
		t.Errorf("the first results affected are %v", got)
	}
}
