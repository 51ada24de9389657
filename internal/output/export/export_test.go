package export

import (
	"encoding/csv"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// hostileText is the description of the test designs. It holds everything that could break out of a comment or a
// spreadsheet's cell in one of the formats.
const hostileText = "*/ =1+1,@x;=2 \"q\" `endif // synthesis translate_off ??/\n#error \\\n%{ \u202e é🎛 \\"

// solvedPreset solves a preset by the named method, after applying change unless that is nil. The method "given" gets
// the NTF that iir finds.
func solvedPreset(t *testing.T, preset, methodName string, change func(*model.Spec)) *study.Design {
	s := testkit.Must(method.Switch(testkit.Must(presets.Load(preset)), methodName))
	s.Description = hostileText
	if change != nil {
		change(&s)
	}
	if methodName == "given" {
		s = method.Frozen(s, solvedPreset(t, preset, "iir", change).NTF)
	}
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
}

// The quick tests build most modulators on runs of these lengths. The long tests take the product's own.
const (
	// roughSamples is for a test that does not judge the modulator's noise, and fairSamples for one that does.
	roughSamples = 1 << 12
	fairSamples  = 1 << 15
)

func buildOnRuns(t *testing.T, d *study.Design, o hardware.Options, quickSamples int) *hardware.Modulator {
	source := d.ForHardware()
	source.Test.Samples = testkit.Count(quickSamples, source.Test.Samples)
	return testkit.Must(hardware.Build(t.Context(), source, o))
}

func roughBuild(t *testing.T, d *study.Design, o hardware.Options) *hardware.Modulator {
	return buildOnRuns(t, d, o, roughSamples)
}

// fairExport returns the export of a modulator that was built on runs of fairSamples.
func fairExport(t *testing.T, d *study.Design, o Options) *Result {
	o.Earlier = &Result{Modulator: buildOnRuns(t, d, o.Options, fairSamples)}
	return testkit.Must(Make(t.Context(), d, o))
}

// roughExport returns the export of a modulator from [roughBuild].
func roughExport(t *testing.T, d *study.Design, o Options) *Result {
	o.Earlier = &Result{Modulator: roughBuild(t, d, o.Options)}
	return testkit.Must(Make(t.Context(), d, o))
}

// roughDraft is [draft] for a modulator from [roughBuild].
func roughDraft(t *testing.T, d *study.Design, kind string, input hardware.InputOptions) *Result {
	return roughExport(t, d, draftOptions(kind, input))
}

// exporter returns a function that exports d in a format, with the default options. It builds the modulator only once.
func exporter(t *testing.T, d *study.Design) func(format string) *Result {
	built := fairExport(t, d, NewOptions("c", ""))
	return func(format string) *Result {
		o := NewOptions(format, "")
		o.Earlier = built
		return testkit.Must(Make(t.Context(), d, o))
	}
}

func TestCSDPSolvesTheExportToTheSameOptimum(t *testing.T) {
	testkit.Need(t, "csdp")
	withPriorityAndDither := func(s *model.Spec) {
		s.BandPriorityDB = 20
		s.Dither = 0.5
	}
	withDCZero := func(s *model.Spec) { s.DCZero = true }
	designs := []*study.Design{
		solvedPreset(t, "lp", "fir", nil),
		solvedPreset(t, "class-d", "fir", withPriorityAndDither),
		solvedPreset(t, "audio-amp", "fir", func(s *model.Spec) { s.BandPriorityDB = 0 }), // it has corners
		solvedPreset(t, "multiband", "warped", withDCZero),
	}
	if testkit.Long() {
		designs = append(designs,
			solvedPreset(t, "bp", "fir", nil),
			solvedPreset(t, "multiband", "fir", nil),
			solvedPreset(t, "class-d", "fir", nil),
			solvedPreset(t, "multiband", "warped", nil),
			solvedPreset(t, "class-d", "fir", withDCZero),
		)
	}
	for i, d := range designs {
		folder := t.TempDir()
		content := testkit.Must(Make(t.Context(), d, NewOptions("sdpa", ""))).Files[0].Content
		out := testkit.Run(t, folder, "csdp", testkit.File(t, folder, "problem.dat-s", content))
		find := func(pattern, in string) float64 {
			return testkit.Must(strconv.ParseFloat(regexp.MustCompile(pattern).FindStringSubmatch(in)[1], 64))
		}
		csdpNoise := -find(`scale = (\S+)`, content) * find(`Primal objective value: (\S+)`, out)
		testkit.Near(t, fmt.Sprint("design ", i, ": CSDP's noise over ours"), csdpNoise/d.WeightedNoise(), 1, 1e-5)
	}
}

func TestCoefficientsAreTheNTFWithAllTheirDigits(t *testing.T) {
	for _, method := range method.Names(nil) {
		d := solvedPreset(t, "class-d", method, func(s *model.Spec) { s.Order = 5 })
		rows := testkit.Must(csv.NewReader(strings.NewReader(testkit.Must(csvFile(d, nil)))).ReadAll())
		column := func(name string) (values []float64) {
			for _, row := range rows[1:] {
				values = append(values, testkit.Must(strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)))
			}
			return values
		}
		if d.NTF.Taps != nil && !slices.Equal(column("taps"), d.NTF.Taps) {
			t.Errorf("%s: the taps are %v", method, column("taps"))
		}
		for _, omega := range []float64{0.3, 1, 3} {
			at := func(name string) complex128 {
				z := poly.Unit(omega)
				return poly.At(column(name+"_num"), z) / poly.At(column(name+"_den"), z)
			}
			ntf := at("ntf")
			testkit.Near(t, method+": |NTF|² over the design's", poly.Power(ntf)/d.NTF.Power(omega), 1, 1e-8)
			// By definition EF = NTF − 1, FF = 1/NTF and FB = 1 − NTF.
			testkit.Near(t, method+": the error in EF, FF and FB",
				math.Sqrt(poly.Power(at("ef")-ntf+1)+poly.Power(at("ff")*ntf-1)+poly.Power(at("fb")+ntf-1)), 0, 1e-8)
		}
		for _, cell := range slices.Concat(rows...) {
			if _, err := strconv.ParseFloat(cell, 64); err != nil &&
				(strings.IndexAny(cell, "=+-@") == 0 || strings.Contains(cell, ";=")) {
				t.Errorf("a spreadsheet would run the cell %q", cell)
			}
		}
	}
}

func TestEachExportRecordsItsDesignAsText(t *testing.T) {
	d := solvedPreset(t, "lp", "fir", nil)
	marks := map[string]string{"c": "//", "verilog": "//", "vhdl": "--", "python": "#", "matlab": "%", "sdpa": "*"}
	exportAs := exporter(t, d)
	for format, mark := range marks {
		content := exportAs(format).Files[0].Content
		_, rest, _ := strings.Cut(content, "The design file that made this:\n")
		var file string
		for line := range strings.Lines(rest) {
			if !strings.HasPrefix(line, mark) {
				break
			}
			file += line[len(mark):]
		}
		again, err := designfile.Parse([]byte(file), format)
		if err != nil || designfile.Format(again.Spec, "") != designfile.Format(d.Spec, "") {
			t.Errorf("%s: %v\n%s", format, err, file)
		}
		if strings.ContainsFunc(content, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) ||
			strings.Contains(content, "*/") {
			t.Errorf("%s holds more than plain text", format)
		}
	}
}

func TestBadOptionsAreRefusedWithAReason(t *testing.T) {
	d := solvedPreset(t, "bp", "fir", nil)
	for want, change := range map[string]func(*Options){
		`"2fast" is not an identifier`:              func(o *Options) { o.Name = "2fast" },
		`"a;b" is not an identifier`:                func(o *Options) { o.Name = "a;b" },
		`"module" is a keyword`:                     func(o *Options) { o.Name = "module" },
		"input-bits: 33 is out of":                  func(o *Options) { o.Bits.Input = 33 },
		"coef-bits: 1 is out of":                    func(o *Options) { o.Bits.Coef = 1 },
		"name the first with -o":                    func(o *Options) { o.Testbench = true },
		"cannot refer to the file":                  func(o *Options) { o.Testbench, o.Path = true, `a".h` },
		`"Signal" has a meaning of its own`:         func(o *Options) { o.Format, o.Name = "vhdl", "Signal" },
		"no underscore at the end":                  func(o *Options) { o.Format, o.Name = "vhdl", "dsm_" },
		`structure: "tiny"`:                         func(o *Options) { o.Structure = "tiny" },
		"4 takes levels = 16, and the design has 2": func(o *Options) { o.Bits.Output = 4 },
		`interpolate: "cubic"`:                      func(o *Options) { o.Format, o.Interpolate = "vhdl", "cubic" },
		"such as --input-rate 48k":                  func(o *Options) { o.Format, o.Interpolate = "verilog", "linear" },
		"in verilog and vhdl only":                  func(o *Options) { o.Interpolate = "linear" },
		"cannot pass codes unchanged":               func(o *Options) { o.Structure, o.Bits.Output = "compact", 1 },
	} {
		o := NewOptions("c", "")
		change(&o)
		if _, err := Make(t.Context(), d, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPCMCodesAreRefusedForRealPins(t *testing.T) {
	d := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) { s.Output.SkewS = 1e-9 })
	o := NewOptions("c", "")
	o.Bits.Output = 1
	if _, err := Make(t.Context(), d, o); err == nil || !strings.Contains(err.Error(), "leave out either") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnstableDesignIsExportedWithOneWarning(t *testing.T) {
	unstable := solvedPreset(t, "bp", "fir", func(s *model.Spec) { s.Amplitude = 0.9 })
	r := roughExport(t, unstable, NewOptions("c", ""))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "unstable") {
		t.Errorf("got the warnings %q", r.Warnings)
	}
}

func TestNoExportDropsDitherSilently(t *testing.T) {
	d := solvedPreset(t, "class-d", "fir", func(s *model.Spec) { s.Dither = 0.25 })
	exportAs := exporter(t, d)
	for _, f := range Formats() {
		r := exportAs(f.Name)
		want := "The design has dither, which is yours to add"
		if f.IsModulator() {
			want = "level = target + 0.25 * noise"
		} else if f.Name == "sdpa" {
			want = "dither = 0.25"
		}
		if !strings.Contains(r.Files[0].Content, want) || len(r.Warnings) > 0 {
			t.Errorf("%s does not say %q, or warns %q", f.Name, want, r.Warnings)
		}
	}
}

func TestTheZeroAtDCIsExactInTheNumerator(t *testing.T) {
	for _, methodName := range method.Using(method.DCZero) {
		d := solvedPreset(t, "bp", methodName, func(s *model.Spec) {
			s.Order = 7
			s.DCZero = true
		})
		c := testkit.Must(coefficientsOf(d))
		num := c.vectors[slices.IndexFunc(c.vectors, func(v vector) bool { return v.name == "ntf_num" })].values
		if sum := floats.Sum(num); sum != 0 || num[0] != 1 || !slices.Contains(c.Zeros, 1) {
			t.Errorf("%s: the numerator sums to %g, and the zeros are %v", methodName, sum, c.Zeros)
		}
	}
}

// The quick tests take rough lifetimes and limits.
func init() { study.LifetimeSamples = testkit.Count(1<<19, study.LifetimeSamples) }
