package model_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

func TestGridIntegratesAnNTFWithWellDampedPoles(t *testing.T) {
	pole := cmplx.Rect(0.9, 0.4)
	ntf := model.NTF{Zeros: []complex128{1, 0.9}, Poles: []complex128{pole, cmplx.Conj(pole)}}
	for seed := range testkit.Count(40, 1000) {
		dice := testkit.NewDice(seed)
		dice.Extremes = seed%2 == 1
		s := dice.Design("")
		w, err := model.NewWeight(s)
		if err != nil {
			continue
		}
		if seed%3 == 0 {
			w = w.Scaled([][2]float64{{0, s.SampleRateHz / 100}}, 1e6, 1)
		}
		omega, width, mass := w.Grid()
		if !slices.IsSorted(omega) || !(floats.Min(width) > 0 && floats.Min(mass) > 0) {
			t.Errorf("seed %d: the nodes do not rise, or one has no width or mass", seed)
		}
		var noise float64
		for i := range omega {
			noise += mass[i] * ntf.Power(omega[i])
		}
		testkit.Near(t, "the sum of the widths", floats.Sum(width), 1, 1e-9)
		if !slices.ContainsFunc(s.Filter, isIllConditionedAtDC) {
			testkit.Near(t, "the grid's noise gain over NoiseGain", noise/w.NoiseGain(ntf), 1, 1e-6)
		}
	}
}

// isIllConditionedAtDC reports whether a section's denominator nearly cancels at DC. Rounding then leaves W fewer than
// six good digits there, so no two quadrature rules can agree to six digits.
func isIllConditionedAtDC(s filter.Stage) bool {
	return slices.ContainsFunc(s.SOS, func(row [6]float64) bool { return math.Abs(floats.Sum(row[3:])) < 1e-10 })
}

func TestGridOfALongTableIsShortAndFindsAJump(t *testing.T) {
	const (
		points = 20000
		edgeHz = 0.01
	)
	dice := testkit.NewDice(1)
	table := &filter.Table{}
	for i := range points {
		table.FrequencyHz = append(table.FrequencyHz, 0.5*float64(i+1)/points)
		table.GainDB = append(table.GainDB, 3*dice.NormFloat64())
	}
	s := model.NewSpec()
	s.SampleRateHz = 1
	s.Hold = false
	s.Filter = []filter.Stage{{Type: "response", Table: table}}
	omega, _, _ := testkit.Must(model.NewWeight(s)).Scaled([][2]float64{{0, edgeHz}}, 100, 1).Grid()
	if len(omega) > 3000 {
		t.Errorf("there are %d nodes", len(omega))
	}
	edge := 2 * math.Pi * edgeHz
	above, _ := slices.BinarySearch(omega, edge)
	gap := omega[above] - omega[above-1]
	if gap > edge/1000 {
		t.Errorf("the nodes at the jump are %g of the band apart", gap/edge)
	}
}
