package study

import (
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/same"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// designWith solves a preset with changes such as "output.skew=1n".
func designWith(t *testing.T, name string, changes ...string) *Design {
	return solved(t, name, func(s *model.Spec) {
		for _, change := range changes {
			key, value, _ := strings.Cut(change, "=")
			*s = testkit.Must(designfile.Set(*s, key, value))
		}
	})
}

// pcmFedLoop rounds its input to 16 bits, with fullScale as the largest code, and holds each sample for some frames.
type pcmFedLoop struct {
	loop.Loop
	fullScale, held         float64
	framesPerSample, frames int
}

func (l *pcmFedLoop) Run(v, u []float64) float64 {
	const maxCode = 1<<15 - 1
	for n, x := range u {
		if l.frames%l.framesPerSample == 0 {
			l.held = math.Round(x/l.fullScale*maxCode) / maxCode * l.fullScale
		}
		l.frames++
		v[n] = l.held
	}
	return l.Loop.Run(v, v)
}

func TestRealOutputsGiveTheReferenceSINAD(t *testing.T) {
	rowsOfGroup := map[string]int{}
	for line := range strings.Lines(string(testkit.Must(os.ReadFile("testdata/real-output.txt")))) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		cells := strings.Fields(line)
		group, input := cells[0], cells[2]
		rowsOfGroup[group]++
		if rowsOfGroup[group]%testkit.Count(13, 1) != testkit.Count(2, 0) { // A quick test takes a few of each group.
			continue
		}
		d := designWith(t, cells[3], cells[4:]...)
		setup := d.Setup()
		if input != "sine" {
			setup.PredictedNoise = 0 // The images of held samples are no fault of the loop.
			setup.NewLoop = func() loop.Loop {
				fed := &pcmFedLoop{Loop: loop.New(setup.Config), fullScale: d.Spec.Amplitude, framesPerSample: 1}
				if input == "held48k" {
					fed.framesPerSample = int(d.Spec.SampleRateHz / 48000)
				}
				return fed
			}
		}
		got, _ := testkit.Must(setup.RunOne(t.Context(), d.Test(DefaultSamples, d.Spec.Amplitude))).BandSINADDB()
		toleranceDB := 1.0
		if d.Stage.Has(stage.Jitter) {
			toleranceDB = 1.5
		}
		testkit.Near(t, strings.TrimSpace(line), got, testkit.Must(strconv.ParseFloat(cells[1], 64)), toleranceDB)
	}
}

// The values are from the same program as those in real-output.txt.
func TestSwitchingRatesAndOffsetsAreTheReferences(t *testing.T) {
	for _, c := range []struct {
		design              string
		switchingHz, offset float64
	}{
		{"rc-dac output.skew=1n", 4151000, -0.0083017},
		{"motor output.skew=20n", 30370, -0.0011976},
		{"class-d output.skew=20n output.bridge=true", 469510, 0},
		{"rc-dac output.pulse=rz fs=6144000", 3083692, -0.5},
		{"class-d output.pulse=rz output.bridge=true", 722632, 0},
		{"pwm-dac", 768000, -2 * 1e-9 * 768000},
	} {
		words := strings.Fields(c.design)
		r := runOwn(t, designWith(t, words[0], words[1:]...))
		testkit.Near(t, c.design+": the switching rate", r.SwitchingHz/c.switchingHz, 1, 0.015)
		testkit.Near(t, c.design+": the offset", r.Real.Offset, c.offset, 1e-4)
	}
}

func TestAPerfectNRZPinChangesNoFigure(t *testing.T) {
	for _, name := range []string{"dsd64", "class-d", "multiband"} {
		ideal := runOwn(t, designWith(t, name))
		onPin := runOwn(t, designWith(t, name, "output.pulse=nrz"))
		if ideal.Real != nil || onPin.Real == nil || ideal.SwitchingHz != onPin.SwitchingHz {
			t.Fatalf("%s: the runs are %+v and %+v", name, ideal, onPin)
		}
		testkit.Near(t, name+" in band", SINAD(onPin).InBand.Value, SINAD(ideal).InBand.Value, 0.02)
		testkit.Near(t, name+" overall", SINAD(onPin).Overall.Value, SINAD(ideal).Overall.Value, 0.02)
	}
}

// Each line of the budget must be what that effect gives with no other, and the lines' noises must add up.
func TestTheBudgetNamesTheEffectThatSetsTheResult(t *testing.T) {
	for design, want := range map[string]stage.Effect{
		"rc-dac output.skew=1n output.jitter=50p": stage.Skew,
		"pwm-dac":                      stage.Jitter,
		"pwm-dac ntf.order=2":          stage.ShapedNoise,
		"pwm-dac output.correct=false": stage.PulseShape,
		"pwm-timer signal.tones=9k":    stage.PulseShape,
		"pwm-dac output.imbalance=10":  stage.Imbalance,
		"pwm-amp output.dead_time=5n":  stage.DeadTime,
	} {
		words := strings.Fields(design)
		d := designWith(t, words[0], words[1:]...)
		r := runOwn(t, d)
		if got, _ := WorstEffect(r); got != want || !r.Stable {
			t.Errorf("%s: %s", design, d.BudgetVerdict(r))
		}
		var noise float64
		for _, line := range Budget(r) {
			noise += math.Pow(10, -line.Value/10)
		}
		testkit.Near(t, design+": the sum of the budget", -si.DB(noise), SINAD(r).InBand.Value, 0.3)
	}
}

func TestRemeasuringKeptCodesEqualsAFreshRun(t *testing.T) {
	const samples = 1 << 15
	for _, c := range [][]string{
		{"rc-dac", "output.skew=2n"},
		{"rc-dac", "output.pulse=rz", "output.jitter=100p"},
		{"pwm-dac", "output.skew=3n", "output.imbalance=5"},
		{"pwm-amp", "output.jitter=0", "output.dead_time=2n"},
	} {
		before := designWith(t, c[0])
		after := designWith(t, c[0], c[1:]...)
		if !same.Loop(before.Spec, after.Spec) {
			t.Fatalf("%v changes the loop", c)
		}
		first := testkit.Must(before.Record(t.Context(), samples, noProgress))
		setup := after.Setup()
		setup.Dither = 1 // This would give other codes, if the loop were run again.
		again := testkit.Must(setup.Remeasure(t.Context(), []simulation.Run{first}))[0]
		fresh := testkit.Must(after.Record(t.Context(), samples, noProgress))
		if SINAD(again) != SINAD(fresh) || !reflect.DeepEqual(Budget(again), Budget(fresh)) ||
			again.SwitchingHz != fresh.SwitchingHz || SINAD(again) == SINAD(first) {
			t.Errorf("%v: got %v from the codes, %v afresh and %v before", c, SINAD(again), SINAD(fresh), SINAD(first))
		}
		if back := testkit.Must(before.Remeasure(t.Context(), again)); SINAD(back) != SINAD(first) {
			t.Errorf("%v: turning back gives %v, not %v", c, SINAD(back), SINAD(first))
		}
	}
	// This skew takes another code from each end.
	if same.Loop(designWith(t, "pwm-dac").Spec, designWith(t, "pwm-dac", "output.skew=100n").Spec) {
		t.Error("a skew that changes the allowed codes must run the loop again")
	}
}

func TestADesignWithNoOutputSaysWhatARealPinCosts(t *testing.T) {
	for name, want := range map[string]string{"rc-dac": "would leave 46 dB of the 105 dB", "bp": ""} {
		pin := testkit.Must(designWith(t, name).OnRealPin(t.Context(), simulation.Run{}))
		if !strings.Contains(pin.Note, want) || want == "" && pin.Note != "" {
			t.Errorf("%s: %q", name, pin.Note)
		}
	}
	for _, d := range []*Design{designWith(t, "pwm-dac"), designWith(t, "lp", "fs=2G", "filter.1.cutoff=2M",
		"signal.bands=auto", "signal.tones=auto")} {
		if pin := testkit.Must(d.OnRealPin(t.Context(), simulation.Run{})); pin != nil {
			t.Errorf("%s: %q", d.Spec.Name, pin.Note)
		}
	}
}

func TestTheGuaranteedMethodAllowsForPWM(t *testing.T) {
	for _, name := range []string{"pwm-timer", "pwm-amp"} {
		d := designWith(t, name, "ntf.method=guaranteed", "ntf.order=16")
		if d.GuaranteedPeak < d.Spec.Amplitude || d.GuaranteedPeak > d.Spec.Amplitude+1e-3 {
			t.Errorf("%s is safe up to %g, and was designed for %g", name, d.GuaranteedPeak, d.Spec.Amplitude)
		}
	}
}

// The waveform is drawn at 32 points to a frame, and all of its spectrum but the tone and DC is summed.
func TestTheOverallSINADCountsTheCarrier(t *testing.T) {
	for _, design := range []string{
		"pwm-dac signal.tones=6k", "pwm-amp levels=33 ntf.gamma=2 signal.amplitude=0.6 signal.tones=3k",
		"rc-dac output.pulse=rz fs=3072000 signal.tones=12k",
	} {
		words := strings.Fields(design)
		d := designWith(t, words[0], words[1:]...)
		r := testkit.Must(d.Record(t.Context(), 1<<16, noProgress))
		format := d.Stage.Pulse
		const frames = 1 << 14
		pointsPerTick := max(32/format.TicksPerFrame(), 1)
		perFrame := pointsPerTick * format.TicksPerFrame()
		size := frames * perFrame
		transform := poly.NewTransform(size)
		for n, weight := range lanes.Window(size) {
			transform.In[n] = 0
			for pin := range format.Pins() {
				rise, fall := format.Span(int(r.Codes()[n/perFrame]), pin)
				if tick := n % perFrame / pointsPerTick; tick >= rise && tick < fall {
					transform.In[n] += weight * float64(1-2*pin)
				}
			}
		}
		const hold = false
		bare := testkit.Must(filter.New(d.Spec.Filter, d.Spec.SampleRateHz, hold))
		var tone, rest float64
		for k, bin := range transform.Forward() {
			hz := float64(k) / frames * d.Spec.SampleRateHz
			power := poly.Power(bin) * bare.Gain(hz)
			if math.Abs(hz-r.TonesHz[0])/d.Spec.SampleRateHz*frames < 2*lanes.WindowLobe {
				tone += power
			} else if k >= lanes.WindowLobe {
				rest += power
			}
		}
		testkit.Near(t, design, SINAD(r).Overall.Value, si.DB(tone/rest), 0.5)
	}
}

// The correction at the input delays the signal by a frame, which at 1 kHz would be an error of 0.02.
func TestTheRealWaveformFollowsTheInputThatTheLoopDelays(t *testing.T) {
	r := testkit.Must(designWith(t, "pwm-timer", "ntf.gamma=2").Record(t.Context(), 1<<14, noProgress))
	input, output := r.Real.Recording.Waveforms()
	if rms := floats.Distance(input, output, 2) / math.Sqrt(float64(len(input))); rms > 0.005 {
		t.Errorf("the output differs from the input by %g", rms)
	}
}

func TestWarningsAndRemediesNameWhatTheOutputIsToBlameFor(t *testing.T) {
	for design, want := range map[string]string{
		"pwm-dac levels=65":                 "no correction applies",
		"pwm-dac hold=false":                "leaves out the pulses' carrier",
		"pwm-dac filter.2.type=butterworth": "the butterworth stage is digital",
		"pwm-dac output.skew=500n":          "or skew",
		"pwm-dac ntf.method=guaranteed":     "the correction in the loop takes some of its range",
		"pwm-amp output.min_pulse=1u":       "or min_pulse",
	} {
		words := strings.Fields(design)
		d := designWith(t, words[0], words[1:]...)
		if got := strings.Join(append(d.Warnings, Remedy(d.Spec)), "\n"); !strings.Contains(got, want) {
			t.Errorf("%s gives\n%s", design, got)
		}
	}
}
