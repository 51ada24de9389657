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
		content := testkit.Must(Make(t.Context(), d, NewOptions("sdpa", ""))).Files[0].Content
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
	marks := map[string]string{"c": "//", "verilog": "//", "vhdl": "--", "python": "#", "matlab": "%", "sdpa": "*"}
	for format, mark := range marks {
		content := testkit.Must(Make(t.Context(), d, NewOptions(format, ""))).Files[0].Content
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
		"cannot pass codes unchanged":               func(o *Options) { o.Structure, o.Bits.Output = "compact", 1 },
	} {
		o := NewOptions("c", "")
		change(&o)
		if _, err := Make(t.Context(), design(t, "bp", "fir", nil), o); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	unstable := design(t, "bp", "fir", func(s *model.Spec) { s.Amplitude = 0.9 })
	r := testkit.Must(Make(t.Context(), unstable, NewOptions("c", "")))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "unstable") {
		t.Errorf("got the warnings %q", r.Warnings)
	}
}

func TestNoExportDropsDitherSilently(t *testing.T) {
	d := design(t, "class-d", "fir", func(s *model.Spec) { s.Dither = 0.25 })
	for _, f := range Formats() {
		r := testkit.Must(Make(t.Context(), d, NewOptions(f.Name, "")))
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
		d := design(t, "bp", methodName, func(s *model.Spec) { s.Order, s.DCZero = 7, true })
		c := testkit.Must(coefficientsOf(d))
		num := c.vectors[slices.IndexFunc(c.vectors, func(v vector) bool { return v.name == "ntf_num" })].values
		if sum := floats.Sum(num); sum != 0 || num[0] != 1 || !slices.Contains(c.Zeros, 1) {
			t.Errorf("%s: the numerator sums to %g, and the zeros are %v", methodName, sum, c.Zeros)
		}
	}
}
