package compact_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

const (
	pcmBits   = 16
	pcmRateHz = 48000
)

func TestALoopWithItsGainBuiltInTakesFullScale(t *testing.T) {
	t.Parallel()
	variants := map[string]func(*model.Spec){"the preset": func(*model.Spec) {}}
	if testkit.Long() {
		variants["order 2"] = func(s *model.Spec) { s.Order = 2 }
		variants["order 5"] = func(s *model.Spec) { s.Order = 5 }
		variants["a zero at DC"] = func(s *model.Spec) { s.DCZero = true }
		variants["N = 15"] = func(s *model.Spec) { s.Levels = 16 }
		variants["N = 32"] = func(s *model.Spec) { s.Levels = 33 }
		variants["a bridge"] = func(s *model.Spec) { s.Output.Bridge = true }
		variants["no correction"] = func(s *model.Spec) { s.Output.Uncorrected = true }
		variants["a shortest pulse, and dither"] = func(s *model.Spec) {
			s.Output.MinPulseS = 100e-9
			s.Dither = 0.5
			s.Amplitude = 0.4
		}
	}
	for name, change := range variants {
		t.Run(name, func(t *testing.T) {
			spec := testkit.Must(presets.Load("pwm-dac"))
			change(&spec)
			r, _ := referenceOf(t, spec, pcmBits, pcmRateHz)
			m, gain, err := compact.FitWithGain(t.Context(), r, r.NTF)
			if m == nil || gain < spec.Amplitude {
				t.Fatalf("the gain is %g, and the error %v", gain, err)
			}
			if cells := m.PlacedCells(); name == "the preset" && cells > 200 {
				t.Errorf("the loop takes about %.0f cells", cells)
			}
			checkRails(t, r, m.Loop, gain)
			// This tone's second harmonic is at the top of the band. Without its correction a loop would lose 20 dB.
			whole := testkit.Must(r.Behind(t.Context(), structure.InputStage{Bits: pcmBits, Gain: gain, Limit: 1}))
			test := whole.SearchTest(gain)
			test.TonesHz = []float64{9511}
			run := testkit.Must(whole.RunLoop(t.Context(), m.Loop, test))
			_, lossDB := verify.LossDB(testkit.Must(whole.RunIdeal(t.Context(), test)), run)
			if !run.Stable || lossDB > verify.MaxBandLossDB {
				t.Errorf("at full scale the loop loses %.1f dB in band; stable: %t", lossDB, run.Stable)
			}
		})
	}
}

// checkRails checks that a loop takes random steps between the rails with no overload and only with the codes that are
// used, and that the mean output at each rail is the gain.
func checkRails(t *testing.T, r *verify.Reference, l verify.Loop, gain float64) {
	const meanClocks = 1 << 12
	random := rand.New(rand.NewPCG(1, 2))
	model := l.NewModel()
	meanAt := func(rail float64, clocks int) (mean float64) {
		for range clocks {
			code := model.Step(structure.Code(rail, pcmBits))
			if int(code) < r.Pulse.MinCode() || int(code) > r.Pulse.MaxCode() || model.Overloads > 0 {
				t.Fatalf("the code is %d, after %d overloads", code, model.Overloads)
			}
			mean += l.Value(code) / float64(clocks)
		}
		return mean
	}
	for range testkit.Count(1<<12, 1<<18) {
		meanAt(math.Copysign(1, random.NormFloat64()), r.HoldClocks())
	}
	for _, rail := range []float64{-1, 1} {
		testkit.Near(t, "the mean at a rail", meanAt(rail, meanClocks), rail*gain, 0.012*gain) // That is 0.1 dB.
	}
}

// The correction at the input is a polynomial in the signal at its final size, so the gain must come before it.
func TestNoGainIsBuiltInBehindACorrectionOfTheInput(t *testing.T) {
	t.Parallel()
	spec := testkit.Must(presets.Load("pwm-dac"))
	spec.Output.Pulse = "center"
	r, _ := referenceOf(t, spec, pcmBits, pcmRateHz)
	if m, gain, err := compact.FitWithGain(t.Context(), r, r.NTF); m != nil || err != nil {
		t.Errorf("the gain is %g, and the error %v", gain, err)
	}
}
