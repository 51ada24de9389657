package iir_test

import (
	"context"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
	"ntflab/solver/internal/iir"
)

// search returns the design of one order.
func search(t *testing.T, p iir.Problem, order int) iir.Result {
	return testkit.Must(iir.Search(t.Context(), p, order, nil))[order-1]
}

// scaleFilter multiplies the frequencies of the filter's first stage by a factor.
func scaleFilter(s *model.Spec, factor float64) {
	stage := &s.Filter[0]
	stage.CutoffHz *= factor
	stage.CapacitanceF /= factor
	for i := range stage.Bands {
		stage.Bands[i].CenterHz *= factor
	}
}

// Holding a key in the workbench changes one setting in small steps, and each design follows from the one before.
func TestFollowStaysNearTheSearchWhileAKeyIsHeld(t *testing.T) {
	const steps = 12
	turns := map[string]func(s *model.Spec){
		"γ up":        func(s *model.Spec) { s.Gamma *= 1.03 },
		"γ down":      func(s *model.Spec) { s.Gamma /= 1.02 },
		"filter up":   func(s *model.Spec) { scaleFilter(s, 1.05) },
		"filter down": func(s *model.Spec) { scaleFilter(s, 0.95) },
	}
	for _, preset := range []string{"bp", "class-d", "dsd64"}[:testkit.Count(1, 3)] {
		s := testkit.Must(presets.Load(preset))
		for name, turn := range turns {
			s := s.Clone()
			d := search(t, problemOf(s), 8)
			for step := range steps {
				turn(&s)
				var ok bool
				d, ok = iir.Follow(t.Context(), problemOf(s), d.NTF)
				if !ok {
					t.Fatalf("%s, %s: step %d fails", s.Name, name, step)
				}
			}
			checkNTF(t, problemOf(s), d.NTF, 8)
			overDB := si.DB(d.NoiseGain / search(t, problemOf(s), 8).NoiseGain)
			if !(overDB < 0.05) {
				t.Errorf("%s, %s: it ends %.3f dB over the search", s.Name, name, overDB)
			}
		}
	}
}

func TestFollowKeepsThePromisesOnRandomDesigns(t *testing.T) {
	eachDraw(t, testkit.Count(8, 1500), func(t *testing.T, d draw) {
		from := search(t, d.Problem, d.spec.Order)
		d.Gamma = min(1+(d.Gamma-1)*1.05, 1000)
		to, ok := iir.Follow(t.Context(), d.Problem, from.NTF)
		if !ok {
			t.Skip("Follow declined, which leaves the design to a search")
		}
		checkNTF(t, d.Problem, to.NTF, d.spec.Order)
		testkit.Near(t, "the noise over the weight's", to.NoiseGain/d.Weight.NoiseGain(to.NTF), 1, 1e-9)
		overDB := si.DB(to.NoiseGain / from.NoiseGain)
		if !(overDB < tieDB) {
			t.Errorf("a higher γ gives %.4f dB more noise", overDB)
		}
	})
}

func TestFollowDeclinesWhatItCannotMove(t *testing.T) {
	p := problemOf(testkit.Must(presets.Load("dsd64")))
	for name, from := range map[string]model.NTF{
		"nothing":  {},
		"taps":     {Taps: []float64{1, -1}},
		"unstable": {Zeros: []complex128{1}, Poles: []complex128{2}},
		"padding":  {Zeros: []complex128{0}, Poles: []complex128{0}},
		"too long": {Zeros: make([]complex128, iir.MaxOrder+1), Poles: make([]complex128, iir.MaxOrder+1)},
	} {
		_, ok := iir.Follow(t.Context(), p, from)
		if ok {
			t.Errorf("it follows %s", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, ok := iir.Follow(ctx, p, search(t, p, 3).NTF)
	if ok {
		t.Error("it follows once it is cancelled")
	}
}
