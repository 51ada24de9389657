package export

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

const hostile = "*/ =1+1,@x;=2 \"q\" `endif // synthesis translate_off ??/\n#error \\\n%{ \u202e é🎛 \\"

func design(t *testing.T, preset, methodName string, change func(*model.Spec)) *study.Design {
	s := testkit.Must(method.Switch(testkit.Must(presets.Load(preset)), methodName))
	s.Description = hostile
	if change != nil {
		change(&s)
	}
	if methodName == "given" {
		s = method.Frozen(s, design(t, preset, "iir", change).NTF)
	}
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
}

func options(format, path string) Options {
	return Options{Format: format, Path: path, Name: DefaultName, InputBits: DefaultInputBits}
}

// eachModulator exports every preset, and then the odd shapes, each with its test bench.
func eachModulator(t *testing.T, format, file string, check func(t *testing.T, folder string)) {
	run := func(name, preset, methodName string, change func(*model.Spec), inputBits, coefBits int) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			o := options(format, filepath.Join(folder, file))
			o.Testbench = true
			o.InputBits = inputBits
			o.CoefBits = coefBits
			o.Name = "Shaper_1"
			if err := testkit.Must(Make(t.Context(), design(t, preset, methodName, change), o)).Write(); err != nil {
				t.Fatal(err)
			}
			check(t, folder)
		})
	}
	for _, preset := range presets.Names() {
		run(preset, preset, "fir", nil, DefaultInputBits, 0)
		var shallower func(*model.Spec)
		if preset == "dsd64" { // at order 12 it takes a word of over 64 bits
			shallower = func(s *model.Spec) { s.Order = 6 }
		}
		run(preset+" warped", preset, "warped", shallower, DefaultInputBits, 0)
	}
	run("guaranteed", "class-d", "guaranteed", nil, 16, 0)
	run("zero at DC", "lp", "warped", func(s *model.Spec) { s.DCZero = true }, 16, 0)
	run("minmax", "class-d", "minmax", nil, 16, 0)
	run("order 1", "lp", "fir", func(s *model.Spec) { s.Order = 1 }, 2, 0)
	run("negative warp", "lp", "warped", func(s *model.Spec) {
		s.Order = 1
		s.Warp = new(-0.4)
		s.Levels = 6
	}, 32, 0)
	run("most levels", "cd-audio", "fir", func(s *model.Spec) { s.Levels = 1 << 24 }, 32, 0)
	run("few bits", "class-d", "warped", nil, 8, 5)
	run("widest words", "bp", "fir", func(s *model.Spec) { s.Order = 20 }, 29, 32)
}

// checkBench runs a bench, which must pass, and then one with a wrong vector, which must fail.
func checkBench(t *testing.T, folder, bench, right, wrong string, run func() (string, error)) {
	if out, err := run(); err != nil || !strings.Contains(out, "PASS: 4096 samples") {
		t.Fatalf("%v\n%s", err, out)
	}
	if !strings.HasSuffix(t.Name(), "/lp") {
		return
	}
	source := string(testkit.Must(os.ReadFile(filepath.Join(folder, bench))))
	testkit.File(t, folder, bench, strings.Replace(source, right, wrong, 1))
	if out, err := run(); err == nil || !strings.Contains(out, "FAIL") {
		t.Errorf("a wrong vector passes:\n%s", out)
	}
}

func TestCMatchesTheModel(t *testing.T) {
	testkit.Need(t, "gcc")
	eachModulator(t, "c", "my dsm.h", func(t *testing.T, folder string) {
		checkBench(t, folder, "my dsm_tb.c", "{0, 1}", "{0, 0}", func() (string, error) {
			testkit.Run(t, folder, "gcc", "-std=c99", "-Wall", "-Wextra",
				"-Wconversion", "-Wshadow", "-pedantic", "-Werror",
				"-fsanitize=undefined", "-fno-sanitize-recover=all", "-o", "bench", "my dsm_tb.c")
			return testkit.Try(t, folder, filepath.Join(folder, "bench"))
		})
	})
}

func TestVerilogMatchesTheModel(t *testing.T) {
	testkit.Need(t, "iverilog")
	eachModulator(t, "verilog", "dsm.v", func(t *testing.T, folder string) {
		checkBench(t, folder, "dsm_tb.v", "t(0, 1)", "t(0, 0)", func() (string, error) {
			out := testkit.Run(t, folder, "iverilog", "-g2001", "-Wall", "-o", "bench", "dsm_tb.v", "dsm.v")
			if out != "" {
				t.Errorf("warnings:\n%s", out)
			}
			return testkit.Try(t, folder, "vvp", "bench")
		})
	})
}

func TestCSDPSolvesTheExportToTheSameOptimum(t *testing.T) {
	testkit.Need(t, "csdp")
	prioritised := func(s *model.Spec) { s.BandPriorityDB, s.Dither = 20, 0.5 }
	for c, d := range []*study.Design{
		design(t, "lp", "fir", nil),
		design(t, "bp", "fir", nil),
		design(t, "multiband", "fir", nil),
		design(t, "class-d", "fir", nil),
		design(t, "multiband", "warped", nil),
		design(t, "class-d", "fir", prioritised),
		design(t, "audio-amp", "fir", func(s *model.Spec) { s.BandPriorityDB = 0 }),
		design(t, "class-d", "fir", func(s *model.Spec) { s.DCZero = true }),
		design(t, "multiband", "warped", func(s *model.Spec) { s.DCZero = true }),
	} {
		folder := t.TempDir()
		content := testkit.Must(Make(t.Context(), d, options("sdpa", ""))).Files[0].Content
		out := testkit.Run(t, folder, "csdp", testkit.File(t, folder, "problem.dat-s", content))
		find := func(pattern, in string) float64 {
			return testkit.Must(strconv.ParseFloat(regexp.MustCompile(pattern).FindStringSubmatch(in)[1], 64))
		}
		testkit.Near(t, fmt.Sprint(c, ": CSDP's optimum over ours"),
			-find(`scale = (\S+)`, content)*find(`Primal objective value: (\S+)`, out)/d.WeightedNoise(), 1, 1e-5)
	}
}

func TestCoefficientsAreTheNTFWithAllTheirDigits(t *testing.T) {
	for _, method := range method.Names(nil) {
		d := design(t, "class-d", method, func(s *model.Spec) { s.Order = 5 })
		rows := testkit.Must(csv.NewReader(strings.NewReader(testkit.Must(table(d, nil)))).ReadAll())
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
				return poly.At(column(name+"_num"), poly.Unit(omega)) / poly.At(column(name+"_den"), poly.Unit(omega))
			}
			ntf := at("ntf")
			testkit.Near(t, method+": |NTF|² over the design's", poly.Power(ntf)/d.NTF.Power(omega), 1, 1e-8)
			testkit.Near(t, method+": EF, FF and FB's error",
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
	d := design(t, "lp", "fir", nil)
	for format, mark := range map[string]string{"c": "//", "verilog": "//", "python": "#", "matlab": "%", "sdpa": "*"} {
		content := testkit.Must(Make(t.Context(), d, options(format, ""))).Files[0].Content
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

func TestRefusalsSayWhatWouldDo(t *testing.T) {
	for want, change := range map[string]func(*Options){
		`"2fast" is not an identifier`: func(o *Options) { o.Name = "2fast" },
		`"a;b" is not an identifier`:   func(o *Options) { o.Name = "a;b" },
		`"module" is a keyword`:        func(o *Options) { o.Name = "module" },
		"input-bits: 33 is out of":     func(o *Options) { o.InputBits = 33 },
		"coef-bits: 1 is out of":       func(o *Options) { o.CoefBits = 1 },
		"name the first with -o":       func(o *Options) { o.Testbench = true },
		"cannot refer to the file":     func(o *Options) { o.Testbench, o.Path = true, `a".h` },
		"the limit is 64":              func(o *Options) { o.InputBits, o.CoefBits = 32, 32 },
	} {
		o := options("c", "")
		change(&o)
		if _, err := Make(t.Context(), design(t, "bp", "fir", nil), o); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Make(t.Context(), design(t, "lp", "maxflat", nil), options("verilog", "")); err == nil ||
		!strings.Contains(err.Error(), "coefficients only") {
		t.Errorf("got %v", err)
	}
	unstable := design(t, "bp", "fir", func(s *model.Spec) { s.Amplitude = 0.9 })
	r := testkit.Must(Make(t.Context(), unstable, options("c", "")))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "unstable") {
		t.Errorf("got the warnings %q", r.Warnings)
	}
}

func TestNoExportDropsDitherSilently(t *testing.T) {
	d := design(t, "class-d", "fir", func(s *model.Spec) { s.Dither = 0.25 })
	for _, f := range Formats() {
		r := testkit.Must(Make(t.Context(), d, options(f.Name, "")))
		want := "The design has dither, which is yours to add"
		if f.IsModulator() {
			want = "Warning: the design's dither = 0.25 is not in this modulator"
		} else if f.Name == "sdpa" {
			want = "dither = 0.25"
		}
		if !strings.Contains(r.Files[0].Content, want) || f.IsModulator() != (len(r.Warnings) == 1) {
			t.Errorf("%s does not say %q, or warns %q", f.Name, want, r.Warnings)
		}
	}
}

func TestTheZeroAtDCIsExactInTheNumerator(t *testing.T) {
	for _, methodName := range method.Heeding(method.DCZero) {
		d := design(t, "bp", methodName, func(s *model.Spec) { s.Order, s.DCZero = 7, true })
		c := testkit.Must(coefficientsOf(d))
		num := c.vectors[slices.IndexFunc(c.vectors, func(v vector) bool { return v.name == "ntf_num" })].values
		if sum := floats.Sum(num); sum != 0 || num[0] != 1 || !slices.Contains(c.Zeros, 1) {
			t.Errorf("%s: the numerator sums to %g, and the zeros are %v", methodName, sum, c.Zeros)
		}
	}
}
