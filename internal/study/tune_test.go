package study

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/simulation"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func tune(t *testing.T, p *Problem, goal Goal) *Tuning {
	t.Helper()
	tuned := testkit.Must(p.Tune(t.Context(), goal, nil))
	if !tuned.Holds {
		t.Fatal(tuned.Verdict())
	}
	return tuned
}

// Each bar lies between what the untuned design gives and what the tuned one does.
func TestTuneClearsABarThatTheUntunedDesignDoesNot(t *testing.T) {
	t.Parallel()
	cases := []struct {
		preset, method string
		order          int
		barDB          float64
	}{{"lp", "maxflat", 4, 41}, {"bp", "warped", 12, 78.12}, {"sinc-adc", "fir", 32, 81.8}}
	for _, c := range cases[:testkit.Count(1, len(cases))] {
		d := solved(t, c.preset, func(s *model.Spec) { s.Method, s.Order = c.method, c.order })
		untuned := mustExist(testkit.Must(d.Run(t.Context(), d.Test(TuneSamples, d.Spec.Amplitude))).SINADDB())
		tuned := mustExist(tune(t, d.Problem, Goal{Amplitude: d.Spec.Amplitude}).Run.SINADDB())
		if untuned >= c.barDB || tuned < c.barDB {
			t.Errorf("%s: %.2f dB untuned and %.2f dB tuned; want %g between them", c.preset, untuned, tuned, c.barDB)
		}
	}
}

func TestATunedDesignSurvivesWhatItWasNotTunedOn(t *testing.T) {
	t.Parallel()
	const amplitude = 0.75
	survives := func(d *Design) bool {
		test := simulation.Test{TonesHz: []float64{997.1}, Amplitudes: []float64{amplitude}, Samples: 1 << 22}
		return testkit.Must(d.Run(t.Context(), test)).Stable
	}
	// This γ holds on a tone of just 1 kHz, which locks the loop into a short cycle.
	if survives(solved(t, "sinc-adc", func(s *model.Spec) { s.Gamma = 1.542 })) {
		t.Error("γ = 1.542 survives, so the test shows nothing")
	}
	tuned := tune(t, preset("sinc-adc", nil), Goal{Amplitude: amplitude})
	// The tuned specification alone must give the design that held.
	again := testkit.Must(testkit.Must(Prepare(tuned.Design.Spec)).Solve(t.Context()))
	if !slices.Equal(again.NTF.Taps, tuned.Design.NTF.Taps) || !survives(again) {
		t.Error("the tuned specification does not give a design that survives")
	}
	if !testkit.Must(again.Run(t.Context(), again.Test(TuneSamples, amplitude*headroom))).Stable {
		t.Error("it does not hold with its headroom")
	}
	if testkit.Long() { // The tests of the commands repeat a quicker search.
		second := tune(t, preset("sinc-adc", nil), Goal{Amplitude: amplitude})
		if !reflect.DeepEqual(second.Run, tuned.Run) {
			t.Errorf("a second search gave %+v, not %+v", second.Run, tuned.Run)
		}
	}
	stress := testkit.Must(again.Stress(t.Context(), nil, nil))
	if stress.Broken() != nil || stress.MaxPeak() < amplitude*headroom-0.005 {
		t.Errorf("the stress signals find %+v", stress.Verdicts)
	}
}

// At γ = 1.06 the loop amplifies its tone by 3.5 dB, which gives it the best SINAD of all.
func TestTuneDoesNotBuySINADWithGainError(t *testing.T) {
	t.Parallel()
	weak := solved(t, "lp", func(s *model.Spec) { s.Gamma = 1.06 })
	run := runOwn(t, weak)
	tuned := tune(t, weak.Problem, Goal{Amplitude: weak.Spec.Amplitude})
	if mustExist(run.SINADDB()) < mustExist(tuned.Run.SINADDB()) {
		t.Error("the weak loop is no temptation, so the test shows nothing")
	}
	testkit.Near(t, "the tuned gain", mustExist(tuned.Run.GainDB()), 0, 0.1)
	warnings := weak.RunWarnings(DefaultSamples, run)
	if len(warnings) != 1 || !strings.Contains(warnings[0], "a gain of +3.") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestEachObjectiveWinsByItsOwnFigure(t *testing.T) {
	t.Parallel()
	p := preset("lp", func(s *model.Spec) { s.Method, s.Order = "maxflat", 4 })
	overall := tune(t, p, Goal{Amplitude: 0.4}).Run
	inBand := tune(t, p, Goal{Amplitude: 0.4, InBand: true}).Run
	if mustExist(overall.SINADDB()) < mustExist(inBand.SINADDB())+1 ||
		mustExist(inBand.BandSINADDB()) < mustExist(overall.BandSINADDB())+10 {
		t.Errorf("overall: %+v; in band: %+v", overall, inBand)
	}
}

func TestTuneKeepsToAnInBandSNR(t *testing.T) {
	t.Parallel()
	tuned := tune(t, preset("class-d", nil), Goal{Amplitude: 0.6, BandSNRDB: new(90.0)})
	testkit.Near(t, "the SNR in band", mustExist(tuned.Design.BandSNRDB()), 90.01, 0.01)
}

func TestTuneReportsTheHighestAmplitudeWhenNothingHolds(t *testing.T) {
	t.Parallel()
	tuned := testkit.Must(preset("lp", nil).Tune(t.Context(), Goal{Amplitude: 8}, nil))
	if tuned.Holds || tuned.Design == nil || !tuned.Run.Stable ||
		tuned.Design.Spec.Amplitude < 0.9 || tuned.Design.Spec.Amplitude >= 2 {
		t.Fatal(tuned.Verdict())
	}
}

func TestTuneLooksPastTheLowGammasThatFail(t *testing.T) {
	t.Parallel()
	tuned := tune(t, preset("lp", func(s *model.Spec) { s.Order = 3 }), Goal{Amplitude: 0.5})
	if sinad := mustExist(tuned.Run.SINADDB()); sinad < 42 {
		t.Errorf("the SINAD is %.1f dB", sinad)
	}
}

func TestTuneCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := preset("bp", nil).Tune(ctx, Goal{Amplitude: 0.6},
		func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestConfirmationNeedsHeadroomOnTheStressSignals(t *testing.T) {
	t.Parallel()
	const amplitude = 0.738
	d := solved(t, "sinc-adc", nil)
	tuner := &tuner{Problem: d.Problem, longSignals: d.stressSignals(simulation.StressSamples)}
	stress := testkit.Must(d.Setup().Stress(t.Context(), tuner.longSignals))
	tones := testkit.Must(d.Run(t.Context(), d.Test(TuneSamples, amplitude*headroom)))
	if !tones.Stable || !testkit.Must(stress.Holds(t.Context(), amplitude, nil)) {
		t.Fatal("the design fails another check too, so the test shows nothing")
	}
	if testkit.Must(tuner.confirm(t.Context(), d, amplitude, nil)).Holds {
		t.Error("a design is confirmed that a stress signal breaks at 5% above its amplitude")
	}
}
