package export

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/top"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const pcmRateHz = 48e3

// pcmOptions returns the options of a draft for 16-bit PCM at 48 kHz.
func pcmOptions(format string) Options {
	o := draftOptions("", hardware.InputOptions{RateHz: pcmRateHz})
	o.Format = format
	return o
}

// pinSpectrum runs a top module tick by tick on a full-scale tone with a whole number of cycles in that many samples.
// It returns the Fourier coefficients of the pins' waveform, up to a constant factor, from the times of its edges with
// the design's skew and jitter. It shares nothing with the product's stage.
func pinSpectrum(d *study.Design, p *Pins, samples, cycles, bins int) (spectrum []complex128, overloads int) {
	const settlingSamples = 128
	dice := testkit.NewDice(3)
	module := p.NewModel()
	spectrum = make([]complex128, bins)
	ticks := samples * p.TicksPerSample()
	addStep := func(height, place float64) {
		turn := cmplx.Rect(1, -2*math.Pi*place)
		term := complex(height, 0)
		for k := 1; k < bins; k++ {
			term *= turn
			spectrum[k] += term - complex(height, 0)
		}
	}
	taken := 0
	for tick := -settlingSamples * p.TicksPerSample(); tick < ticks; tick++ {
		var x int32
		if module.Take {
			x = structure.Code(math.Sin(2*math.Pi*float64(cycles*taken)/float64(samples)), p.Modulator.InputBits())
			taken++
		}
		before := module.Pins
		if module.Clock(x); tick < 0 || before == module.Pins {
			continue
		}
		jitterS := d.Spec.Output.JitterS * dice.NormFloat64()
		for pin, weight := range []float64{1, -1} {
			if rise := float64(module.Pins>>pin&1) - float64(before>>pin&1); rise != 0 {
				addStep(weight*rise, (float64(tick)+(jitterS+rise*d.Spec.Output.SkewS/2)*p.TickHz)/float64(ticks))
			}
		}
	}
	for k := 1; k < bins; k++ {
		spectrum[k] /= complex(0, float64(k))
	}
	return spectrum, module.Overloads()
}

// pinSINADDB returns the in-band SINAD of the pins after the design's filter, on a full-scale tone near a frequency.
func pinSINADDB(t *testing.T, d *study.Design, p *Pins, hz float64) float64 {
	window := []float64{1, -8, 28, -56, 70, -56, 28, -8, 1} // These are the Fourier coefficients of sin⁸.
	reach := len(window) / 2
	samples := testkit.Count(1<<10, 1<<12)
	binHz := p.SampleRateHz / float64(samples)
	cycles := int(hz/binHz) | 1 // An odd number meets every phase of the tone.
	lastBin := int(topHz(d) / binHz)
	spectrum, overloads := pinSpectrum(d, p, samples, cycles, lastBin+reach+1)
	if overloads > 0 {
		t.Errorf("a tone of %g Hz resets the loop", hz)
	}
	const withHold = false
	output := testkit.Must(filter.New(d.Spec.Filter, d.Spec.SampleRateHz, withHold))
	var signal, noise float64
	for k := reach + 1; k <= lastBin; k++ {
		var windowed complex128
		for i, w := range window {
			windowed += complex(w, 0) * spectrum[k+i-reach]
		}
		if power := math.Pow(cmplx.Abs(windowed), 2) * output.Gain(float64(k)*binHz); max(k-cycles, cycles-k) <= reach {
			signal += power
		} else {
			noise += power
		}
	}
	return 10 * math.Log10(signal/noise)
}

func TestThePWMPresetsReachTheirSINADOnThePins(t *testing.T) {
	t.Parallel()
	// scatterDB is about three standard deviations of the noise in the 400 windowed bins of the quick form.
	const scatterDB = 1.2
	for _, c := range []struct {
		preset, format string
		minDB          [2]float64
	}{
		{preset: "pwm-dac", format: "verilog", minDB: [2]float64{82, 81}},
		{preset: "pwm-timer", format: "c", minDB: [2]float64{87, 82}},
		{preset: "pwm-amp", format: "vhdl", minDB: [2]float64{92, 91}},
	} {
		t.Run(c.preset, func(t *testing.T) {
			t.Parallel()
			d := solvedAsItIs(t, c.preset)
			r := fairExport(t, d, pcmOptions(c.format))
			resets := resetsOnFullScale(d, r.Modulator, usualClocks)
			if resets != nil || r.Warnings != nil || r.Pins.InputPeak != 1 {
				t.Errorf("it resets on %q, warns %q, and is measured at %g", resets, r.Warnings, r.Pins.InputPeak)
			}
			for i, hz := range []float64{1e3, 6e3} {
				reportedDB, _ := r.Pins.Runs[i].BandSINADDB()
				db := pinSINADDB(t, d, r.Pins, hz)
				if !(min(db, reportedDB) >= c.minDB[i]) {
					t.Errorf("at %g Hz the pins give %.1f dB, and the report %.1f", hz, db, reportedDB)
				}
				testkit.Near(t, "the reported SINAD", reportedDB, db, scatterDB)
				if want := fmt.Sprintf("%.1f dB at %g kHz", reportedDB, hz/1e3); !strings.Contains(r.Report[1], want) {
					t.Errorf("%q lacks %q", r.Report[1], want)
				}
			}
			saysProved := strings.Contains(r.Files[0].Content, "no input can overload the loop")
			if saysProved != r.Modulator.IsProved || c.preset == "pwm-timer" && !saysProved {
				t.Errorf("the report is %q", r.Report)
			}
		})
	}
}

func TestATopModuleRunsInItsBenchAndPassesLintHoweverItIsUsed(t *testing.T) {
	t.Parallel()
	d := solvedAsItIs(t, "rc-dac")
	m := roughBuild(t, d, pcmOptions("").Options)
	for _, s := range simulators {
		t.Run(s.format, func(t *testing.T) {
			folder, _ := s.writeExport(t, d, m)
			out, err := s.run(t, folder)
			if err != nil || !strings.HasPrefix(out, "PASS: 4096 samples") ||
				strings.Contains(out, " ticks of Level_top match") != (s.format != "c") {
				t.Errorf("%v\n%s", err, out)
			}
			if s.format != "verilog" {
				return
			}
			testkit.File(t, folder, "mine.v", "module mine (input clk, input signed [15:0] x, output y);\n"+
				"Level core (.clk(clk), .rst(1'b0), .en(1'b1), .x(x), .y(y));\nendmodule\n")
			uses := [][]string{{"dsm.v", "mine.v"}, {"--top-module", "Level_top", "dsm.v"},
				{"--top-module", "Level", "dsm.v"}, {"mine.v", "dsm.v"}}
			for _, use := range uses[:testkit.Count(2, len(uses))] {
				runWithoutWarnings(t, folder, "verilator", append([]string{"--lint-only", "-Wall"}, use...)...)
			}
		})
	}
}

func TestOnlyPulsesOrAnInputRateBringATopModule(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		output model.Output
		rateHz float64
		hasTop bool
	}{
		{output: model.Output{SkewS: 1e-9}},
		{output: model.Output{Pulse: "rz"}, hasTop: true},
		{rateHz: pcmRateHz, hasTop: true},
	}[:testkit.Count(2, 3)] {
		d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) {
			s.Order = 1
			s.Output = c.output
		})
		o := draftOptions(hardware.Feedback, hardware.InputOptions{RateHz: c.rateHz})
		o.Earlier = roughExport(t, d, o)
		inC := o.Earlier
		o.Format = "verilog"
		r := testkit.Must(Make(t.Context(), d, o))
		if strings.Contains(r.Files[0].Content, "module dsm_top") != c.hasTop || inC.HasTopModule ||
			strings.Contains(inC.Files[0].Content, "switching rate") != d.Stage.IsReal {
			t.Errorf("%+v gives the report %q, and in C %q", c, r.Report, inC.Report)
		}
	}
}

// The droops and the first images are from the impulse responses in NumPy. The RC takes 0.97 dB more off the image.
func TestTheReportFollowsTheInterpolator(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) {
		s.Order = 2
		s.TonesHz = []float64{10e3}
	})
	o := pcmOptions("verilog")
	o.Structure = hardware.Feedback
	o.Bits.Input = 10
	o.IsDraft = false
	o.Earlier = fairExport(t, d, o)
	for name, want := range map[string]struct{ droopDB, toneDB, imageDB float64 }{
		top.Hold:   {droopDB: -2.63, toneDB: -0.63, imageDB: -2.9 - 0.97},
		top.Linear: {droopDB: -5.26, toneDB: -1.25, imageDB: -5.8 - 0.97},
	} {
		o.Interpolate = name
		r := testkit.Must(Make(t.Context(), d, o))
		toneDB, _ := r.Pins.Runs[0].GainDB()
		testkit.Near(t, name+": the simulated droop at 10 kHz", toneDB, want.toneDB, 0.03)
		testkit.Near(t, name+": the droop", r.Pins.Response.DroopDB, want.droopDB, 0.03)
		testkit.Near(t, name+": the image", r.Pins.Response.ImageDB, want.imageDB, 0.1)
		// The input's rounding sets the SINAD. A ramp that rounded down would lose 7 dB to its offset.
		if db, _ := r.Pins.Runs[0].BandSINADDB(); db < 60 {
			t.Errorf("%s leaves %.1f dB of a 10-bit input", name, db)
		}
		if !strings.Contains(r.Files[0].Content, "A perfect pin is assumed: 1 ns of skew would leave") {
			t.Errorf("the header lacks the note on a real pin; the report is %q", r.Report)
		}
	}
	o.Format = "c"
	o.Interpolate = ""
	if r := testkit.Must(Make(t.Context(), d, o)); !strings.Contains(r.Report[0], "A perfect pin") ||
		strings.Contains(r.Files[0].Content, "A perfect pin") {
		t.Errorf("with no top module the note belongs in the report alone, which is %q", r.Report)
	}
}

func TestAnInputTooSlowForTheToneGetsNoSINAD(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) { s.Order = 1 })
	o := draftOptions(hardware.Feedback, hardware.InputOptions{RateHz: 1500})
	o.Format = "verilog"
	report := fmt.Sprint(roughExport(t, d, o).Report)
	for _, want := range []string{"can carry only tones under 750 Hz", "droop at 750 Hz: -3.92 dB", "fall in band"} {
		if !strings.Contains(report, want) {
			t.Errorf("%q lacks %q", report, want)
		}
	}
}

func TestCoefficientsSayThatTheyLeaveTheCorrectionOut(t *testing.T) {
	d := solvedAsItIs(t, "pwm-amp")
	for _, format := range FormFormats() {
		r := testkit.Must(Make(t.Context(), d, NewOptions(format, "")))
		content := r.Files[0].Content
		if !strings.Contains(content, "leave that correction out") || !strings.Contains(content, "k from 4 to 124") ||
			len(r.Warnings) != 1 {
			t.Errorf("%s warns %q:\n%s", format, r.Warnings, content)
		}
	}
}

func TestTheHeaderSaysHowToDriveABridgeAndThatReturnToZeroHalvesTheSignal(t *testing.T) {
	t.Parallel()
	const legs = "k = 2 turns on the first leg alone, and k = 0 the second alone; k = 1 leaves both low"
	for _, shape := range []string{"nrz", "rz"} {
		d := solvedPreset(t, "class-d", "fir", func(s *model.Spec) {
			s.Order = 2
			s.Output = model.Output{Pulse: shape, Bridge: true}
		})
		o := draftOptions(hardware.Feedback, hardware.InputOptions{})
		o.Format = "c"
		r := roughExport(t, d, o)
		if !strings.Contains(r.Files[0].Content, legs) || strings.Contains(r.Report[0], "halve") != (shape == "rz") {
			t.Errorf("%s gives\n%s", shape, r.Files[0].Content)
		}
	}
}
