package solver

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// designGivenNTF designs with the method given, behind an arbitrary filter.
func designGivenNTF(t *testing.T, g model.Given) (Result, error) {
	s := testkit.NewDice(1).Design("butterworth")
	s.Method = "given"
	s.Given = g
	return Design(t.Context(), s, testkit.Must(model.NewWeight(s)))
}

func TestEveryWayOfGivingAnNTFAgrees(t *testing.T) {
	// These are the power gains of (1 − z⁻¹)², and of the same divided by 1 − z⁻¹ + z⁻²/2.
	differences := func(omega float64) float64 { return math.Pow(2*math.Sin(omega/2), 4) }
	damped := func(omega float64) float64 {
		return differences(omega) / (2.25 - 3*math.Cos(omega) + math.Cos(2*omega))
	}
	for name, c := range map[string]struct {
		given  model.Given
		power  func(float64) float64
		scaled bool
	}{
		"taps":        {given: model.Given{Taps: []float64{1, -2, 1}}, power: differences},
		"integers":    {given: model.Given{Taps: []float64{-256, 512, -256}}, power: differences, scaled: true},
		"num alone":   {given: model.Given{Num: []float64{1, -2, 1}}, power: differences},
		"a plain den": {given: model.Given{Num: []float64{3, -6, 3}, Den: []float64{3}}, power: differences},
		"zeros alone": {given: model.Given{Zeros: []complex128{1, 1}}, power: differences},
		"fewer poles": {given: model.Given{Zeros: []complex128{1, 1}, Poles: []complex128{0}}, power: differences},
		"roots": {
			given: model.Given{Zeros: []complex128{1, 1}, Poles: []complex128{0.5 - 0.5i, 0.5 + 0.5i}},
			power: damped,
		},
		"a fraction": {
			given:  model.Given{Num: []float64{1, -2, 1}, Den: []float64{2, -2, 1}},
			power:  damped,
			scaled: true,
		},
	} {
		r := testkit.Must(designGivenNTF(t, c.given))
		for _, omega := range []float64{1e-3, 0.5, 3} {
			testkit.Near(t, name, r.NTF.Power(omega)/c.power(omega), 1, 1e-8)
		}
		if r.Status != Direct || r.NTF.Order() != 2 || (r.Warnings != nil) != c.scaled {
			t.Errorf("%s is %s at order %d, with the warnings %q", name, r.Status, r.NTF.Order(), r.Warnings)
		}
	}
}

func TestABadGivenNTFIsRefusedByName(t *testing.T) {
	for want, g := range map[string]model.Given{
		"ntf.method: given needs an NTF":           {},
		"ntf.zeros: the NTF is given as taps too":  {Taps: []float64{1, 1}, Zeros: []complex128{1}},
		"ntf.taps: one coefficient":                {Taps: []float64{1}},
		"ntf.taps: the NTF's first sample is 0":    {Taps: []float64{0, 1, -1}},
		"ntf.taps: there are 514":                  {Taps: append([]float64{1}, make([]float64, 513)...)},
		"ntf.taps: it starts with 1e-300":          {Taps: []float64{1e-300, 1}},
		"ntf.taps: it starts with 1, and reaches":  {Taps: []float64{1, math.Inf(1)}},
		"ntf.taps_warp: 1 is out of range":         {Taps: []float64{2, 1}, Warp: 1},
		"ntf.taps_warp: it goes with taps":         {Zeros: []complex128{1}, Warp: 0.5},
		"ntf.num: missing":                         {Den: []float64{1, 0.5}},
		"ntf.den: it starts with 0, which makes":   {Num: []float64{1, -1}, Den: []float64{0, 1}},
		"ntf.den: the pole 2 is unstable":          {Num: []float64{1, -1}, Den: []float64{1, -2}},
		"ntf.den: the pole 1 is unstable":          {Num: []float64{1}, Den: []float64{1, -1}},
		"ntf.poles: the pole [0, 1] is unstable":   {Zeros: []complex128{1, 1}, Poles: []complex128{1i, -1i}},
		"ntf.zeros: the complex root [1, 0.1] has": {Zeros: []complex128{1 + 0.1i}},
		"ntf.poles: the complex root [0, 0.5] has": {Zeros: []complex128{1, 1}, Poles: []complex128{0.5i}},
		"ntf.zeros: there are more poles":          {Zeros: []complex128{1}, Poles: []complex128{0.5, 0.5}},
		"ntf.zeros: with its first sample at 1":    {Zeros: []complex128{1e200, 1e200}},
		"ntf.file: the solver reads no files":      {File: "mine.csv"},
		"ntf.file: the pole -3 is unstable": {
			File:     "mine.csv",
			Contents: &model.Given{Num: []float64{1}, Den: []float64{1, 3}},
		},
	} {
		if _, err := designGivenNTF(t, g); !invalid.Is(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFrozenDesignKeepsEveryDigit(t *testing.T) {
	eachSeed(t, testkit.Count(12, 24), func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		s.Method = []string{"fir", "warped", "iir", "guaranteed"}[dice.IntN(4)]
		s.Order = 1 + dice.IntN(8)
		w := testkit.Must(model.NewWeight(s))
		designed := testkit.Must(Design(t.Context(), s, w))
		frozen := method.Frozen(s, designed.NTF)
		frozen.Gamma = 1.001
		r := testkit.Must(Design(t.Context(), frozen, w))
		if !reflect.DeepEqual(r.NTF, designed.NTF) || r.Warnings != nil || frozen.Order != s.Order {
			t.Errorf("%s: %+v became %+v, with the warnings %q", s.Method, designed.NTF, r.NTF, r.Warnings)
		}
		testkit.Near(t, "the noise over the design's", r.NoisePower/designed.NoisePower, 1, 1e-5)
	})
}

func TestAFileThatWasNotReadPointsToTheFunctionThatReadsIt(t *testing.T) {
	_, err := designGivenNTF(t, model.Given{File: "mine.csv"})
	if err == nil || !strings.Contains(err.Error(), "call specfile.ReadFiles") {
		t.Errorf("got %v", err)
	}
}
