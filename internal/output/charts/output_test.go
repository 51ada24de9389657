package charts

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/plot"
	"ntflab/presets"
)

// outputData solves a preset with a change, and computes what the budget, the spectrum and the pulses need.
func outputData(t *testing.T, preset string, change func(*model.Spec)) Data {
	s := testkit.Must(presets.Load(preset))
	change(&s)
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	request := Request{Views: []View{testkit.Must(Lookup("budget"))}, Samples: 1 << 16}
	return testkit.Must(Gather(t.Context(), []study.Entry{{Design: d}}, request))
}

func seriesNamed(c plot.Chart, name string) plot.Series {
	return c.Series[slices.IndexFunc(c.Series, func(s plot.Series) bool { return s.Name == name })]
}

func TestTheBudgetAndTheSpectrumShowWhatSkewCosts(t *testing.T) {
	perfect := chartOf(outputData(t, "rc-dac", func(*model.Spec) {}), "budget", Options{})
	data := outputData(t, "rc-dac", func(s *model.Spec) { s.Output.SkewS = 1e-9 })
	skewed := chartOf(data, "budget", Options{})
	testkit.Near(t, "the skew's bar", seriesNamed(skewed, "skew").X[0], 46, 1)
	testkit.Near(t, "the bar of a design with no output", seriesNamed(perfect, "1 ns of skew").X[0], 46, 1)
	testkit.Near(t, "the shaped noise", seriesNamed(skewed, "shaped noise").X[0], perfect.Series[0].X[0], 0.1)
	if !strings.HasPrefix(skewed.Note, "The skew sets") || !strings.HasPrefix(perfect.Note, "A perfect pin") ||
		seriesNamed(skewed, "skew").Faint || !seriesNamed(skewed, "shaped noise").Faint {
		t.Errorf("the notes are %q and %q, or the wrong bar stands out", skewed.Note, perfect.Note)
	}
	saved := testkit.Must(Lookup("budget")).Saved(data, Options{})
	if saved.Y.Unit != "dB" || seriesNamed(saved, "skew").Y[0] != seriesNamed(skewed, "skew").X[0] {
		t.Errorf("it is saved as %+v", saved)
	}
	spectrum := chartOf(data, "spectrum", Options{})
	realDB, idealDB := seriesNamed(spectrum, "real"), seriesNamed(spectrum, "ideal")
	if at, _ := slices.BinarySearch(realDB.X, 8e3); realDB.Y[at] < idealDB.Y[at]+30 {
		t.Errorf("in band the real spectrum is at %.0f dB, and the ideal one at %.0f", realDB.Y[at], idealDB.Y[at])
	}
}

func TestEachPinIsHighForItsCodesShareLessTheSkew(t *testing.T) {
	for _, preset := range []string{"pwm-amp", "pwm-dac", "pwm-timer"} {
		data := outputData(t, preset, func(*model.Spec) {})
		s := data.design().Spec
		c := chartOf(data, "pulses", Options{})
		codes := data.Subjects[0].Trace.codes
		var duty float64
		for _, code := range codes {
			duty += float64(code) / float64(s.Levels-1) / float64(len(codes))
		}
		if len(c.Series) != map[bool]int{false: 1, true: 2}[s.Output.Bridge] {
			t.Fatalf("%s has %d waveforms", preset, len(c.Series))
		}
		skewShare := s.Output.SkewS * s.SampleRateHz
		for pin, waveform := range c.Series {
			got := integrate.Trapezoidal(waveform.X, waveform.Y) / c.X.Max
			// A pulse that starts with the plot has only half of its skew in view.
			testkit.Near(t, fmt.Sprint("the duty of pin ", pin, " of ", preset), got, duty-skewShare, skewShare/4)
			duty = 1 - duty
		}
	}
}

// A tone of amplitude A gets a second harmonic of A·ΔR/(4R) times its own size.
func TestAHarmonicOfARealOutputKeepsItsHeight(t *testing.T) {
	const scallopDB = 0.9 // the most that the window loses of a tone that falls between two bins
	data := outputData(t, "pwm-dac", func(s *model.Spec) { s.Output.ImbalanceOhm = 10 })
	spectrum := seriesNamed(testkit.Must(Lookup("spectrum")).Chart(data, Options{Points: 200}), "real")
	from, _ := slices.BinarySearch(spectrum.X, 1500)
	to, _ := slices.BinarySearch(spectrum.X, 2500)
	amplitude := data.design().Spec.Amplitude
	wantDB := si.AmplitudeDB(amplitude * amplitude * 10 / 4000)
	testkit.Near(t, "the second harmonic", slices.Max(spectrum.Y[from:to]), wantDB, scallopDB)
}
