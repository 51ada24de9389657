package study

import (
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

func driveOf(name string, clockHz float64) Drive {
	all := Drivers()
	driver := all[slices.IndexFunc(all, func(d Driver) bool { return d.Name == name })]
	return Drive{Driver: driver, ClockHz: clockHz, IsAudio: true}
}

// sinadAt6kHz returns the real SINAD of s in band.
func sinadAt6kHz(t *testing.T, s model.Spec) float64 {
	s.TonesHz = []float64{6000}
	d := testkit.Must(testkit.Must(Prepare(s)).Solve(t.Context()))
	return testkit.Must(Trial{}.redo(t.Context(), d, tickSamples)).scoreDB()
}

func TestAFirstDesignForAPresetsDriverIsAboutAsGoodAndLasts(t *testing.T) {
	cases := []struct{ preset, driver string }{{"pwm-timer", "timer"}, {"pwm-amp", "bridge"}, {"pwm-dac", "pin"}}
	for _, c := range cases[:testkit.Count(1, len(cases))] {
		preset := testkit.Must(Prepare(testkit.Must(presets.Load(c.preset))))
		s := model.NewSpec()
		s.BandsHz = preset.Spec.BandsHz
		s.TonesHz = preset.Spec.TonesHz
		s.Filter = preset.Spec.Filter
		drive := driveOf(c.driver, preset.Stage.TickHz())
		d := testkit.Must(new(Cache).FirstDriven(t.Context(), s, drive, Fixed{}))
		if got, want := sinadAt6kHz(t, d.Spec), sinadAt6kHz(t, preset.Spec); got < want-1 {
			t.Errorf("%s: it has %.1f dB, and the preset %.1f", c.driver, got, want)
		}
		testkit.Near(t, "the tick clock", d.Stage.TickHz(), drive.ClockHz, 1e-3)
		if d.Stage.Flaws != preset.Stage.Flaws || PCMRateHz(d.Spec.SampleRateHz, 20e3) != 48000 ||
			d.Spec.SampleRateHz > drive.FrameLimitHz() || !slices.Equal(d.TonesHz, s.TonesHz) {
			t.Errorf("%s: the design is %+v", c.driver, d.Spec)
		}
		if testkit.Long() && !d.Lasts(testkit.Must(d.Lifetime(t.Context(), noProgress))) {
			t.Errorf("%s: it does not last", c.driver)
		}
	}
}

func TestTheStepsThatAreTriedSuitTheDriverAndThePCM(t *testing.T) {
	s := testkit.Must(presets.Load("rc-dac"))
	s.BandsHz = nil
	timer := driveOf("timer", 48e6)
	motor := driveOf("bridge", 72e6)
	motor.MaxFrameHz = 20e3
	motor.IsAudio = false
	for _, c := range []struct {
		drive    Drive
		shape    pulse.Shape
		signalHz float64
		want     []int
	}{
		// These give frames at 240, 192, 125 and 96 kHz. No N near 192 gives a multiple of 48 or 44.1 kHz.
		{drive: timer, shape: pulse.Center, signalHz: 20e3, want: []int{101, 126, 193, 251}},
		{drive: driveOf("pin", 12.288e6), shape: pulse.RZ, signalHz: 20e3, want: []int{2}},
		{drive: motor, shape: pulse.Center, signalHz: 2e3, want: []int{1801, 2049, 4097}},
		{drive: motor, shape: pulse.NRZ, signalHz: 2e3},
	} {
		if got := c.drive.levelsToTry(s, c.shape, c.signalHz); !slices.Equal(got, c.want) {
			t.Errorf("%s with %s tries the levels %v, want %v", c.drive.Name, c.shape, got, c.want)
		}
	}
}

func TestADriverThatIsTooSlowIsRefused(t *testing.T) {
	_, err := new(Cache).FirstDriven(t.Context(), testkit.Must(presets.Load("rc-dac")), driveOf("timer", 1e6), Fixed{})
	if !invalid.Is(err) || !strings.Contains(err.Error(), "give a faster clock") {
		t.Errorf("the error is %v", err)
	}
}
