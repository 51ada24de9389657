package study

import (
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestClassDIsMuteInItsDeadZone(t *testing.T) {
	t.Parallel()
	small := func(change func(*model.Spec)) *Design {
		return solved(t, "class-d", func(s *model.Spec) {
			s.Amplitude = 0.004
			change(s)
		})
	}
	d := small(func(*model.Spec) {})
	run := runOwn(t, d)
	warnings := d.RunWarnings(DefaultSamples, run)
	_, has := run.SINADDB()
	if has || run.Failure() != "mute" || len(warnings) != 1 || !strings.Contains(warnings[0], "mute") {
		t.Errorf("got %+v, with the warnings %q", run, warnings)
	}
	testkit.Near(t, "the estimate", d.DeadZoneEstimate, 0.005, 0.0001)
	testkit.Near(t, "the dead zone as measured",
		testkit.Must(d.Setup().DeadZone(t.Context(), d.RunTonesHz())), 0.005, 0.0005)
	for name, change := range map[string]func(*model.Spec){
		"dither":   func(s *model.Spec) { s.Dither = 1 },
		"priority": func(s *model.Spec) { s.BandPriorityDB = 30 },
	} {
		mended := small(change)
		testkit.Near(t, name+": the gain", mustExist(runOwn(t, mended).GainDB()), 0, 0.1)
		if mended.DeadZoneEstimate > 0.001 {
			t.Errorf("%s leaves a dead zone of %g", name, mended.DeadZoneEstimate)
		}
	}
}

func TestFullDitherLeavesNoIdleToneAndNoDeadZone(t *testing.T) {
	t.Parallel()
	at := func(dither float64) *Design {
		return solved(t, "class-d", func(s *model.Spec) { s.Levels, s.Dither = 17, dither })
	}
	smallInputs := func(d *Design) Stress {
		return Stress{
			DeadZone: testkit.Must(d.Setup().DeadZone(t.Context(), d.RunTonesHz())),
			IdleTone: testkit.Must(d.Setup().IdleTone(t.Context(), nil)),
		}
	}
	plain := smallInputs(at(0))
	dithered := smallInputs(at(1))
	if plain.IdleTone == nil || plain.DeadZone == 0 || dithered.IdleTone != nil || dithered.DeadZone != 0 {
		t.Errorf("without: %+v; with: %+v", plain, dithered)
	}
	testkit.Near(t, "the predicted cost", si.DB(at(1).NoisePower/at(0).NoisePower), si.DB(3), 1e-6)
	testkit.Near(t, "the noise over its prediction", si.DB(runOwn(t, at(1)).NoisePower/at(1).NoisePower), 0, 0.1)
}

func TestTheStressSignalsBreakALoopThatItsToneDoesNot(t *testing.T) {
	t.Parallel()
	d := solved(t, "sinc-adc", func(s *model.Spec) { s.Amplitude = 0.78 })
	stress := testkit.Must(d.Stress(t.Context(), nil, nil))
	if !runOwn(t, d).Stable || !slices.Contains(stress.Broken(), "square") {
		t.Fatalf("got %+v", stress.Verdicts)
	}
	for _, v := range stress.Verdicts {
		if v.Holds != (v.MaxPeak >= stress.Peak) || v.MaxPeak < 0.72 || v.MaxPeak > 0.82 {
			t.Errorf("got %+v", v)
		}
	}
}

// This NTF is so shallow that the allowance for gain error would cover any error at all.
func TestAClippedSignalDoesNotHold(t *testing.T) {
	t.Parallel()
	d := solved(t, "lp", func(s *model.Spec) { s.Gamma, s.Amplitude = 1.06, 3 })
	signals := d.stressSignals(testkit.Count(screenSamples, simulation.StressSamples))
	var stress Stress
	stress.Verdicts = testkit.Must(testkit.Must(d.Setup().Stress(t.Context(), signals)).Verdicts(t.Context(), 3, nil))
	if len(stress.Broken()) != len(stress.Verdicts) {
		t.Errorf("got %+v", stress.Verdicts)
	}
}
