package simulation

import (
	"math"
	"testing"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// onStage returns a second-order loop behind an output, or nil if the output makes no sense with that many levels.
func onStage(output model.Output, levels int) *Setup {
	spec := model.NewSpec()
	spec.SampleRateHz = fs
	spec.Levels = levels
	spec.Output = output
	spec.Filter = []filter.Stage{
		{Type: "lc", InductanceH: 1e-3, CapacitanceF: 1e-6, ResistanceOhm: 20},
		{Type: "rc", ResistanceOhm: 1000, CapacitanceF: 3e-8},
	}
	if spec.Validate() != nil {
		return nil
	}
	s := &Setup{Weight: testkit.Must(model.NewWeight(spec)), BandsHz: [][2]float64{{0, 2000}}}
	s.Stage = stage.Of(spec, s.BandsHz)
	s.Config = loop.Config{NTF: model.NTF{Taps: []float64{1, -1.6, 0.7}}, Levels: levels, Pulse: s.Stage.Pulse}
	return s
}

func TestAnyValidOutputGivesFiniteFiguresThatNoNeighbourChanges(t *testing.T) {
	var tried int
	for seed := range testkit.Count(60, 1000) {
		dice := testkit.NewDice(seed)
		sometimes := func(highest float64) float64 {
			return float64(dice.IntN(2)) * dice.Between(1e-6*highest, highest)
		}
		s := onStage(model.Output{
			Pulse:        pulse.Names()[seed%len(pulse.Names())],
			Bridge:       dice.IntN(2) == 0,
			Uncorrected:  dice.IntN(4) == 0,
			MinPulseS:    sometimes(1.0 / fs),
			SkewS:        sometimes(1.0/fs) - sometimes(1.0/fs),
			JitterS:      sometimes(0.05 / fs),
			DeadTimeS:    sometimes(1.0 / fs),
			ImbalanceOhm: sometimes(1000) - sometimes(1000),
		}, int(dice.Between(2, 200)))
		if s == nil {
			continue
		}
		tried++
		test := Test{
			TonesHz:    []float64{dice.Between(10, 1900)},
			Constant:   dice.IntN(5) == 0,
			Amplitudes: []float64{0, 1e-9, dice.Between(0.01, 0.6), 0.99, 10},
			Samples:    int(dice.Between(minSamples, 3000)),
			Record:     true,
		}
		runs := testkit.Must(s.Run(t.Context(), test))
		for _, r := range runs {
			if r.RanAway {
				continue
			}
			figures := append(r.Real.bandNoise[:], r.SignalPower, r.NoisePower, r.BandNoisePower, r.SwitchingHz)
			if r.Real.Recording != nil {
				figures = append(figures, r.Real.Recording.Spectrum()...)
			}
			for _, figure := range append(figures, math.Abs(r.Real.Offset)) {
				if !(figure >= 0 && figure < math.Inf(1)) {
					t.Fatalf("seed %d: %+v gives %+v and %+v", seed, s.Stage, r, r.Real)
				}
			}
		}
		test.Amplitudes = test.Amplitudes[2:3]
		alone := testkit.Must(s.RunOne(t.Context(), test))
		if alone.BandNoisePower != runs[2].BandNoisePower || alone.NoisePower != runs[2].NoisePower {
			t.Errorf("seed %d: alone %+v, and beside others %+v", seed, alone, runs[2])
		}
	}
	if tried < 30 {
		t.Errorf("only %d outputs were valid", tried)
	}
}

// A tone just under half of the band's edge has its second harmonic just inside the band, where a coarse spectrum would
// count only half of it. The loop's own output has no such spur, so only the real output asks for the longer run.
func TestAHarmonicOfThePulsesAtTheBandsEdgeIsResolved(t *testing.T) {
	s := onStage(model.Output{Pulse: "edge", Uncorrected: true}, 201)
	sinadAt := func(hz float64) float64 {
		db, _ := testkit.Must(s.RunOne(t.Context(),
			Test{TonesHz: []float64{hz}, Amplitudes: []float64{0.5}, Samples: 1 << 13})).BandSINADDB()
		return db
	}
	testkit.Near(t, "the SINAD", sinadAt(999), sinadAt(980), 0.5)
}
