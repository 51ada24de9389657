package export

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// simulator checks an exported modulator with the tools of its language.
type simulator struct {
	format, file string
	// programs are the tools that must be installed.
	programs []string
	// correctVector is the text of an input and its output in the bench's opening silence. wrongVector is the same
	// input with another output.
	correctVector, wrongVector string
	// run compiles the files in a folder, failing the test on any warning. It returns what the test bench prints.
	run func(t *testing.T, folder string) (string, error)
}

// runWithoutWarnings runs a program, and fails the test if it prints anything.
func runWithoutWarnings(t *testing.T, folder, program string, args ...string) {
	if out := testkit.Run(t, folder, program, args...); out != "" {
		t.Errorf("%s warns:\n%s", program, out)
	}
}

var simulators = []simulator{
	{
		format: "c", file: "my dsm.h", programs: []string{"gcc"},
		correctVector: "{0, 1}", wrongVector: "{0, 2}",
		run: func(t *testing.T, folder string) (string, error) {
			runWithoutWarnings(t, folder, "gcc", "-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Wshadow",
				"-pedantic", "-fsanitize=undefined", "-fno-sanitize-recover=all", "-o", "bench", "my dsm_tb.c")
			return testkit.Try(t, folder, filepath.Join(folder, "bench"))
		},
	},
	{
		format: "verilog", file: "dsm.v", programs: []string{"iverilog", "verilator"},
		correctVector: "t(0, 1)", wrongVector: "t(0, 0)",
		run: func(t *testing.T, folder string) (string, error) {
			runWithoutWarnings(t, folder, "verilator", "--lint-only", "-Wall", "dsm.v")
			runWithoutWarnings(t, folder, "iverilog", "-g2001", "-Wall", "-o", "bench", "dsm_tb.v", "dsm.v")
			return testkit.Try(t, folder, "vvp", "bench")
		},
	},
	{
		format: "vhdl", file: "dsm.vhd", programs: []string{"ghdl"},
		correctVector: "(0, 1)", wrongVector: "(0, 0)",
		run: func(t *testing.T, folder string) (string, error) {
			runWithoutWarnings(t, folder, "ghdl", "-a", "--std=93", "dsm.vhd", "dsm_tb.vhd")
			return testkit.Try(t, folder, "ghdl", "--elab-run", "--std=93", "Level_tb", "--assert-level=warning")
		},
	},
}

// writeExport writes a modulator and its test bench to a new folder. The module is named Level, like one of its own
// signals, to test that the two names do not clash.
func (s simulator) writeExport(t *testing.T, d *study.Design, m *hardware.Modulator) (folder string, r *Result) {
	for _, program := range s.programs {
		testkit.Need(t, program)
	}
	folder = t.TempDir()
	o := NewOptions(s.format, filepath.Join(folder, s.file))
	o.Testbench = true
	o.Name = "Level"
	o.Input.RateHz = m.Reference.InputRateHz
	o.Earlier = &Result{Modulator: m}
	o.IsDraft = true
	r = testkit.Must(Make(t.Context(), d, o))
	if err := r.Write(); err != nil {
		t.Fatal(err)
	}
	return folder, r
}

// checkLanguages builds a modulator, and checks that its code in each language matches the integer model bit for bit.
func checkLanguages(t *testing.T, d *study.Design, o hardware.Options) {
	m := roughBuild(t, d, o)
	for _, s := range simulators {
		t.Run(s.format, func(t *testing.T) {
			folder, _ := s.writeExport(t, d, m)
			if out, err := s.run(t, folder); err != nil || !strings.Contains(out, "PASS: 4096 samples") {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}

func TestEveryPresetMatchesTheModelInEachLanguage(t *testing.T) {
	if !testkit.Long() {
		t.Skip("it takes NTFLAB_LONG; the test of the top module's bench has one preset")
	}
	t.Parallel()
	for _, name := range presets.Names() {
		d := testkit.Must(testkit.Must(study.Prepare(testkit.Must(presets.Load(name)))).Solve(t.Context()))
		for _, kind := range hardware.Structures() {
			o := hardware.Options{Structure: kind, Bits: verify.Bits{Input: 24}}
			if _, err := o.Check(d.Spec.Levels); err != nil {
				if d.Stage.IsReal {
					continue // It has too many levels for the compact structure.
				}
				// So has cd-audio, whose PCM output is tested instead.
				o = hardware.Options{Bits: verify.Bits{Input: 24, Output: 16}}
			}
			t.Run(name+" "+kind, func(t *testing.T) {
				t.Parallel()
				checkLanguages(t, d, o)
			})
		}
	}
}

func TestUnusualDesignsMatchTheModelInEachLanguage(t *testing.T) {
	t.Parallel()
	// The quick form runs only this case. It has the feedback structure, and the quick preset has the compact one.
	const quickCase = "codes, dither"
	type unusualDesign struct {
		preset, method, structure string
		// If order, levels or warp is 0, the design keeps the preset's value.
		order, levels int
		dither, warp  float64
		dcZero        bool
		bits          verify.Bits
	}
	for name, c := range map[string]unusualDesign{
		"guaranteed":    {preset: "class-d", method: "guaranteed", order: 6, dither: 0.25},
		"warped, exact": {preset: "lp", method: "warped", order: 5, dcZero: true},
		"poles, exact":  {preset: "rc-dac", method: "iir", structure: "feedback", dcZero: true, dither: 0.1},
		"order 1":       {preset: "lp", method: "fir", order: 1, bits: verify.Bits{Input: 2}},
		"negative warp": {
			preset: "lp", method: "warped", order: 1, levels: 6, warp: -0.4, bits: verify.Bits{Input: 32},
		},
		"2^24 levels": {
			preset: "cd-audio", method: "fir", order: 4, levels: 1 << 24, bits: verify.Bits{Input: 32},
		},
		"few bits": {preset: "class-d", method: "warped", order: 4, bits: verify.Bits{Input: 8, Coef: 5}},
		"past 64 bits": {
			preset: "bp", method: "warped", order: 4, dcZero: true, bits: verify.Bits{Input: 32, Coef: 32},
		},
		"poles past 64": {
			preset: "dsd64", method: "iir", structure: "feedback", bits: verify.Bits{Input: 32, Coef: 32},
		},
		"codes, poles": {preset: "cd-audio", method: "iir", order: 3, bits: verify.Bits{Input: 17, Output: 16}},
		"codes, dither": {
			preset: "cd-audio", method: "fir", order: 3, dither: 1, bits: verify.Bits{Input: 16, Output: 16},
		},
		"one-bit codes":     {preset: "lp", method: "fir", order: 2, bits: verify.Bits{Input: 8, Output: 1}},
		"compact, order 1":  {preset: "lp", method: "differentiator", order: 1, bits: verify.Bits{Input: 11}},
		"compact, dither":   {preset: "rc-dac", method: "iir", dither: 0.11, bits: verify.Bits{Input: 32}},
		"compact, 8 levels": {preset: "class-d", method: "iir", order: 3, levels: 8, dither: 0.7, dcZero: true},
	} {
		if !testkit.Long() && name != quickCase {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := solvedPreset(t, c.preset, c.method, func(s *model.Spec) {
				s.Order = cmp.Or(c.order, s.Order)
				s.Levels = cmp.Or(c.levels, s.Levels)
				s.Dither = c.dither
				s.DCZero = c.dcZero
				if c.warp != 0 {
					s.Warp = &c.warp
				}
			})
			c.bits.Input = cmp.Or(c.bits.Input, 16)
			checkLanguages(t, d, hardware.Options{Structure: c.structure, Bits: c.bits})
		})
	}
}

func TestRandomDesignsMatchTheModelInEachLanguage(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(1, 120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			dice := testkit.NewDice(seed)
			names := method.Names(func(m method.Method) bool { return m.Orders.Of == nil })
			var d *study.Design
			for d == nil { // not every method takes every band and order
				d, _ = testkit.Must(study.Prepare(dice.Modulator(names))).Solve(t.Context())
			}
			o := hardware.Options{Bits: verify.Bits{Input: 4 + dice.IntN(29)}}
			run := testkit.Must(d.Run(t.Context(), d.Test(1<<16, d.Spec.Amplitude)))
			// Odd seeds ask for feedback. Even seeds ask for compact, which needs a loop that passes its tones.
			if seed%2 == 1 {
				o.Structure = hardware.Feedback
			} else if run.Stable && run.LostHz == 0 {
				o.Structure = hardware.Compact
			}
			checkLanguages(t, d, o)
		})
	}
}

func TestABenchFailsOnAWrongVector(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) { s.Order = 2 })
	m := roughBuild(t, d, NewOptions("", "").Options)
	for _, s := range simulators {
		t.Run(s.format, func(t *testing.T) {
			folder, r := s.writeExport(t, d, m)
			bench := r.Files[1]
			spoiled := strings.Replace(bench.Content, s.correctVector, s.wrongVector, 1)
			testkit.File(t, folder, filepath.Base(bench.Path), spoiled)
			if out, err := s.run(t, folder); err == nil || !strings.Contains(out, "FAIL") {
				t.Errorf("a wrong vector passes:\n%s", out)
			}
		})
	}
}

func TestABenchOverloadsAModulatorWithNoLimiter(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "dsd64", "maxflat", func(s *model.Spec) { s.Order, s.Gamma = 4, 1.46 })
	for _, kind := range hardware.Structures()[:testkit.Count(1, 2)] {
		m := roughDraft(t, d, kind, hardware.InputOptions{NoLimiter: true}).Modulator
		loop := m.NewModel()
		for _, section := range benchVectors(d, m.Structure) {
			before := loop.Overloads
			for _, x := range section.X {
				loop.Step(x)
			}
			if overloaded := loop.Overloads > before; strings.HasPrefix(section.Title, "overload") && !overloaded {
				t.Errorf("%s is not overloaded by the section %q", kind, section.Title)
			}
		}
	}
}

func TestTwoDifferentCHeadersWithOneNameStopTheCompiler(t *testing.T) {
	testkit.Need(t, "gcc")
	t.Parallel()
	folder := t.TempDir()
	write := func(file, name string, d *study.Design, built *hardware.Modulator) {
		o := NewOptions("c", filepath.Join(folder, file))
		o.Name = name
		o.Earlier = &Result{Modulator: built}
		o.IsDraft = true
		r := testkit.Must(Make(t.Context(), d, o))
		if err := r.Write(); err != nil {
			t.Fatal(err)
		}
	}
	defaults := NewOptions("", "").Options
	firstOrder := solvedAtOrder(t, "lp", "fir", 1)
	write("a.h", "dsm", firstOrder, roughBuild(t, firstOrder, defaults))
	secondOrder := solvedAtOrder(t, "lp", "fir", 2)
	built := roughBuild(t, secondOrder, defaults)
	write("b.h", "dsm", secondOrder, built)
	write("c.h", "other", secondOrder, built)
	compile := func(first, second string) (string, error) {
		testkit.File(t, folder, "use.c", fmt.Sprintf("#include %q\n#include %q\n", first, second))
		return testkit.Try(t, folder, "gcc", "-fsyntax-only", "use.c")
	}
	for _, second := range []string{"a.h", "c.h"} {
		if out, err := compile("a.h", second); err != nil {
			t.Errorf("with %s: %s", second, out)
		}
	}
	if out, err := compile("a.h", "b.h"); err == nil || !strings.Contains(out, "a different --name") {
		t.Errorf("the second header is ignored with no error: %s", out)
	}
}

func TestTheReportGivesTheLargestConstantWithAnExactMean(t *testing.T) {
	t.Parallel()
	o := NewOptions("c", "")
	o.Bits.Input = 11
	o.Input.NoLimiter = true
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) { s.DCZero = true })
	r := roughExport(t, d, o)
	m := r.Modulator
	report := fmt.Sprint(r.Report)
	if !strings.Contains(report, fmt.Sprint("up to ", m.MaxConstant, " of full scale")) ||
		!strings.Contains(report, "does not clip") {
		t.Errorf("got %s", report)
	}
	// meanError returns how far the mean output is from a constant input, in input codes. Full scale is 1024 codes.
	meanError := func(constant float64) float64 {
		const samples = 1 << 17
		loop := m.NewModel()
		x := structure.Code(constant, o.Bits.Input)
		var sum float64
		for range samples {
			sum += m.Value(loop.Step(x))
		}
		return math.Abs(1024*sum/samples - float64(x))
	}
	within := meanError(-m.MaxConstant)
	past := meanError(m.MaxConstant + 0.075)
	if within > 0.5 || past < 10 {
		t.Errorf("the mean is %g codes off at %g, and %g past that", within, m.MaxConstant, past)
	}
}

func TestAWarningNamesPCMCodesThatCannotReachTheAmplitude(t *testing.T) {
	t.Parallel()
	o := NewOptions("c", "")
	o.Bits.Output = 2
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) { s.Levels = 4 })
	r := roughExport(t, d, o)
	if !strings.Contains(fmt.Sprint(r.Warnings), "codes end at +0.5") || r.Modulator.Reference.MaxAmplitude >= 0.5 {
		t.Errorf("the ideal loop holds %g, and the warnings are %q", r.Modulator.Reference.MaxAmplitude, r.Warnings)
	}
}

func TestTheHeaderHasTheEquationsAndTheFigures(t *testing.T) {
	d := solvedPreset(t, "lp", "differentiator", func(s *model.Spec) { s.Order = 1 })
	o := NewOptions("verilog", "dsm.v")
	o.Bits.Input = 11
	o.Input.NoLimiter = true
	r := roughExport(t, d, o)
	for _, want := range []string{
		"s1' = s1 + x - 1024 * v", "SINAD in fixed point: ", " in band)", "maximum amplitude: ",
		"signal gain: +0.00 dB",
		"delay: 0.0 samples", " adder bits, ", "the mean output equals a constant input",
	} {
		if header, _, _ := strings.Cut(r.Files[0].Content, "\nmodule "); !strings.Contains(header, want) {
			t.Errorf("the header lacks %q:\n%s", want, header)
		}
	}
	if strings.Contains(r.Files[0].Content, "lint_off") {
		t.Error("a Verilator warning is switched off, which is needed only if the file is not named after the module")
	}
}

func TestAModulatorThatIsWorseThanItsDesignHasAWarning(t *testing.T) {
	t.Parallel()
	for want, c := range map[string]struct {
		method string
		hardware.Options
	}{
		"fixed point costs":  {method: "fir", Options: hardware.Options{Bits: verify.Bits{Input: 16, Coef: 4}}},
		"an input of 4 bits": {method: "fir", Options: hardware.Options{Bits: verify.Bits{Input: 4}}},
		"--coef-bits has no": {method: "iir", Options: hardware.Options{Bits: verify.Bits{Input: 16, Coef: 9}}},
		"compact keeps no proof ": {
			method: "guaranteed", Options: hardware.Options{Structure: "compact", Bits: verify.Bits{Input: 16}},
		},
	} {
		if !testkit.Long() && c.method != "fir" {
			continue // these cases build the compact structure, whose search is slow
		}
		o := NewOptions("c", "")
		o.Options = c.Options
		d := solvedPreset(t, "class-d", c.method, func(s *model.Spec) { s.Order = testkit.Count(4, s.Order) })
		r := roughExport(t, d, o)
		if !strings.Contains(strings.Join(r.Warnings, "\n"), want) ||
			!strings.Contains(r.Files[0].Content, "Warning: "+want) {
			t.Errorf("got the warnings %q, want %q there and in the header", r.Warnings, want)
		}
	}
}

// With a 7-bit input the bench's random jumps meet every code, and so both ends of the limiter.
func TestInputStagesMatchTheModelInEachLanguage(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) {
		s.Order = 2
		s.Dither = 0.1
	})
	inputs := []hardware.InputOptions{
		{Gain: 1.25, Limit: 0.67}, {Limit: 0.5}, {Limit: 0.83},
		{FitGain: true}, {Gain: 0.3}, {Gain: 3, NoLimiter: true},
	}
	for i, input := range inputs[:testkit.Count(1, len(inputs))] {
		for _, kind := range hardware.Structures()[testkit.Count(1, 0):] {
			t.Run(fmt.Sprint(i, " ", kind), func(t *testing.T) {
				t.Parallel()
				bits := verify.Bits{Input: 7}
				checkLanguages(t, d, hardware.Options{Structure: kind, Bits: bits, Input: input, Seed: new(uint32(i))})
			})
		}
	}
}
