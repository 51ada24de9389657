package study

import (
	"strings"
	"testing"

	"ntflab/internal/simulation"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
)

func TestAFigureIsItsValueOrTheWordForItsAbsence(t *testing.T) {
	overallOnly := simulation.Run{Stable: true, Gain: 1, SignalPower: 1, NoisePower: 1e-6}
	both := overallOnly
	both.BandNoisePower = 2e-8
	unstable := both
	unstable.Stable = false
	broken := Stress{Complete: true, Verdicts: []simulation.Verdict{{}}}
	for want, got := range map[string]string{
		"60.00 dB overall, 76.99 dB in band": SINAD(both).Text(2),
		"60.0 dB (77.0 in band)":             SINAD(both).Brief(1),
		"60 dB overall, none in band":        SINAD(overallOnly).Text(0),
		"60.0 dB":                            SINAD(overallOnly).Brief(1),
		"unstable":                           SINAD(unstable).Text(2),
		"mute":                               SINAD(simulation.Run{Stable: true, LostHz: 1000}).InBand.Text(2),
		"0.475":                              MaxAmplitudeFigure(0.47500001).Significant(3),
		"none":                               MaxAmplitudeFigure(0).Significant(3),
		"1.2345":                             (&Design{GuaranteedPeak: 1.23459}).Guaranteed(4).Exact(),
		"-40 dBFS":                           Stress{DeadZone: 0.01}.MeasuredDeadZone().Text(0),
		"unknown":                            broken.IdleToneLevel().Text(0),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheDeadZonesEstimateIsShownOnlyWhereItIsClose(t *testing.T) {
	t.Parallel()
	for _, levels := range []int{2, 3} {
		d := solved(t, "sinc-adc", func(s *model.Spec) { s.Levels = levels })
		_, shown := d.EstimatedDeadZone()
		ratio := testkit.Must(d.Setup().DeadZone(t.Context(), d.RunTonesHz())) / d.DeadZoneEstimate
		if isClose := ratio > 0.8 && ratio < 1.25; shown != isClose || shown != (levels == 3) {
			t.Errorf("with %d levels the dead zone is %.2f times its estimate, and shown is %v", levels, ratio, shown)
		}
	}
}

func TestAnInaccurateDesignSaysWhy(t *testing.T) {
	d := solved(t, "lp", nil)
	d.Status = solver.Inaccurate
	d.Reason = "it ran out of steps"
	d.addAssessment()
	if len(d.Warnings) != 1 || !strings.Contains(d.Warnings[0], "because it ran out of steps") {
		t.Errorf("the warnings are %q", d.Warnings)
	}
}
