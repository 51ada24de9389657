package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// pinAt returns rc-dac at order 4 and a band priority of 80 dB, as PWM with 16 steps through real edges.
func pinAt(t *testing.T, output model.Output) *Design {
	s := testkit.Must(presets.Load("rc-dac"))
	s.SampleRateHz /= 16
	s.Levels = 17
	s.Order = 4
	s.BandPriorityDB = 80
	s.Output = output
	return testkit.Must(testkit.Must(Prepare(s)).Solve(t.Context()))
}

func sweepTicks(t *testing.T, d *Design, earlier *TickSweep) *TickSweep {
	return testkit.Must(d.SweepTicks(t.Context(), earlier, noProgress, func(*TickSweep) {}))
}

// The expected values come from the exact spectrum of a list of edges, at 6 kHz and an amplitude of 0.5.
func TestTheTickSweepHasTheExactSpectrumsSINADAndReusesItsCodes(t *testing.T) {
	output := model.Output{Pulse: "near-center", SkewS: 1e-9, JitterS: 50e-12}
	sweep := sweepTicks(t, pinAt(t, output), nil)
	for steps, wantDB := range map[int]float64{8: 80.3, 16: 83.5, 32: 86.0} {
		p := sweep.At(steps)
		testkit.Near(t, fmt.Sprint("the SINAD at N = ", steps), p.Retuned.scoreDB(), wantDB, 1.5)
		testkit.Near(t, "the tick clock", p.AsSet.Design.Stage.TickHz(), 12.288e6, 1e-3)
	}
	if asSet := sweep.At(32).AsSet; asSet.Design.Spec.Gamma != 1.5 || asSet.scoreDB() > 76 {
		t.Errorf("as set, N = 32 has γ = %g and %.1f dB", asSet.Design.Spec.Gamma, asSet.scoreDB())
	}
	if sweep.Own.Design != sweep.At(16).AsSet.Design || !slices.Equal(sweep.TonesHz, []float64{6000}) {
		t.Errorf("the design is not the point at its own N, or the tones are %v", sweep.TonesHz)
	}

	output.JitterS *= 10
	again := sweepTicks(t, pinAt(t, output), sweep)
	for i, p := range again.Points {
		before := sweep.Points[i]
		for _, pair := range [][2]*Trial{{&p.AsSet, &before.AsSet}, {p.found, before.found}} {
			if codes := pair[0].Run.Codes(); codes != nil &&
				(&codes[0] != &pair[1].Run.Codes()[0] || &pair[0].Design.NTF.Poles[0] != &pair[1].Design.NTF.Poles[0]) {
				t.Errorf("more jitter has N = %d solved or run again", p.Steps)
			}
		}
	}
	testkit.Near(t, "the SINAD with ten times the jitter", again.At(16).Retuned.scoreDB(), 83.5-20, 1.5)
}

func TestTheTickSweepOfUncorrectedPulsesFallsBy6DBAnOctave(t *testing.T) {
	d := pinAt(t, model.Output{Pulse: "edge", Uncorrected: true})
	// The sweep is cancelled once it has the design as set, which also shows that retuning can be.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var sweep *TickSweep
	_, err := d.SweepTicks(ctx, nil, noProgress, func(asSet *TickSweep) {
		sweep = asSet
		cancel()
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("it ends with %v", err)
	}
	for steps, wantDB := range map[int]float64{8: 50.7, 16: 44.6, 32: 38.6, 64: 32.6} {
		testkit.Near(t, fmt.Sprint("the SINAD at N = ", steps), sweep.At(steps).AsSet.scoreDB(), wantDB, 1)
	}
}

func TestATradeoffSaysWhichDesignsAreUnstable(t *testing.T) {
	s := testkit.Must(presets.Load("pwm-dac"))
	s.Gamma = 8
	s.Order = 3
	s.Amplitude = 0.8
	tried := testkit.Must(testkit.Must(Prepare(s)).TryTradeoff(t.Context(), noProgress))
	last := len(tried.Designs) - 1
	run := testkit.Must(tried.Designs[last].Record(t.Context(), DefaultSamples, noProgress))
	if tried.Unstable[0] || !tried.Unstable[last] || run.Stable {
		t.Errorf("the unstable designs are %v, and the last one's own run is stable: %v", tried.Unstable, run.Stable)
	}
}
