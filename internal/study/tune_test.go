package study

import (
	"context"
	"errors"
	"slices"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestTuneBeatsThePaperAtAQuarterOfTheOrder(t *testing.T) {
	t.Parallel()
	p := preset("bp", func(s *model.Spec) { s.Method, s.Order = "warped", 12 })
	tuned := testkit.Must(p.Tune(t.Context(), 0.65, nil))
	if snr, _ := tuned.Run.SNRDB(); !tuned.Holds || snr < 73 {
		t.Fatalf("holds is %v, with %.2f dB", tuned.Holds, snr)
	}
	// The tuned specification alone must give the design that held.
	again := testkit.Must(testkit.Must(Prepare(tuned.Design.Spec)).Solve(t.Context()))
	if !slices.Equal(again.NTF.Taps, tuned.Design.NTF.Taps) || !testkit.Must(again.Run(t.Context(), again.Test(0.65*headroom, TuneSamples))).Stable {
		t.Error("the tuned specification does not reproduce a design that holds")
	}
	if second := testkit.Must(p.Tune(t.Context(), 0.65, nil)); second.Run != tuned.Run {
		t.Errorf("a second search gave %+v, not %+v", second.Run, tuned.Run)
	}
}

func TestTuneReportsTheHighestAmplitudeWhenNothingHolds(t *testing.T) {
	t.Parallel()
	tuned := testkit.Must(preset("lp", nil).Tune(t.Context(), 8, nil))
	if tuned.Holds || tuned.Design == nil || !tuned.Run.Stable || tuned.Design.Spec.Amplitude < 0.9 || tuned.Design.Spec.Amplitude >= 8 {
		t.Fatal(tuned.Verdict(8))
	}
}

func TestTuneLooksPastTheLowGammasThatFail(t *testing.T) {
	t.Parallel()
	tuning := testkit.Must(preset("lp", func(s *model.Spec) { s.Order = 3 }).Tune(t.Context(), 0.5, nil))
	if snr, _ := tuning.Run.SNRDB(); !tuning.Holds || snr < 42 {
		t.Errorf("%.1f dB: %s", snr, tuning.Verdict(0.5))
	}
}

func TestTuneCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := preset("bp", nil).Tune(ctx, 0.6, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
