package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"strings"
	"testing"

	"ntflab/internal/method"
	"ntflab/internal/output/charts"
	"ntflab/internal/testkit"
	"ntflab/presets"
)

// run takes a command line whose words are set off by spaces.
func run(t *testing.T, line string, more ...string) (stdout, stderr string, code int) {
	var out, errs strings.Builder
	code = Run(t.Context(), append(strings.Fields(line), more...), &out, &errs)
	return out.String(), errs.String(), code
}

func succeed(t *testing.T, line string, more ...string) string {
	t.Helper()
	stdout, stderr, code := run(t, line, more...)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", line, code, stderr)
	}
	return stdout
}

func decode[T any](t *testing.T, line string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, line+" --json")), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func scratch(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	t.Setenv("LC_ALL", "C.UTF-8")
}

// The names are spelled out here, apart from the code, because scripts rely on them.
func TestJSONKeepsItsNames(t *testing.T) {
	const design = "method order gamma fs levels status gap iterations solve_ms ntf taps warp zeros poles " +
		"peak_gain noise_power noise_limit snr_db noise_bound responses warnings guaranteed_amplitude " +
		"band_noise_power band_snr_db band_priority dither dead_zone objective value bound limit "
	const simulated = "amplitude stable noise_power snr_db peak_input sinad_db band_sinad_db signal_gain_db tones mean "
	scratch(t)
	testkit.File(t, ".", "r.txt", "10 0\n1000 -3\n100000 -60\n")
	for line, names := range map[string]string{
		"design lp --response r.txt": design + "file column points first last",
		"sweep lp --orders 1:3":      "points order noise_power status noise_limit suggested_order",
		"simulate lp --amplitudes 0.4 --samples 8k": simulated +
			"samples runs peak_snr_db peak_sinad_db max_amplitude",
		"simulate bp --stress": simulated +
			"stress signal holds max_peak dead_zone idle_tone_dbfs",
		"compare multiband --samples 4k": design + simulated +
			"designs simulated peak_snr_db max_amplitude skipped reason",
		"tune lp --order 3 --stable-at 0.5": design + simulated + "simulated samples holds",
		"plot lp":                           "charts view x y series name rules bands",
		"export lp --format c": "files content fixed_point coef_bits simulated ideal " +
			"structure adder_bits register_bits delay stf_peak_db",
		"presets": "name description design_file",
		"design lp --method minmax --set levels=999": "band_peak_db",
	} {
		out := succeed(t, line+" --json")
		for _, name := range strings.Fields(names) {
			if !json.Valid([]byte(out)) || !strings.Contains(out, `"`+name+`":`) {
				t.Errorf("%s has no %s", line, name)
			}
		}
	}
}

func TestAnUnstableRunIsAResultWithNoSNR(t *testing.T) {
	out := decode[struct{ Runs []runJSON }](t, "simulate bp --amplitudes 0.5,0.9")
	if !out.Runs[0].Stable || out.Runs[0].SNRDB == nil || out.Runs[1].Stable || out.Runs[1].SNRDB != nil {
		t.Errorf("got %+v", out)
	}
}

func TestFlagsEqualTheKeysThatTheySet(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "mine.toml",
		strings.NewReplacer("order = 49", "order = 20", "gamma = 1.5", "gamma = 2",
			"order = 8", "order = 4", "center = 1000", "center = 2000",
			"width = 400", "width = 300", "51200", "64000", "levels = 2", "levels = 3",
			"0.65", "0.5", "[1000]", "[2000]").Replace(succeed(t, "presets BP")))
	file := decode[designJSON](t, "design mine.toml")
	flags := decode[designJSON](t, "design bp --order 20 --gamma 2 --filter-order "+
		"4 --cutoff 2k --width 300Hz --fs 64kHz --levels 3 --amplitude 0,5")
	if file.NoisePower != flags.NoisePower || *file.SNRDB != *flags.SNRDB || file.Order != 20 {
		t.Errorf("the file gives %+v, and the flags %+v", file, flags)
	}
	band := decode[designJSON](t, "design bp --cutoff 100k --fs 1M").Signal.Bands[0]
	if band != [2]float64{99800, 100200} {
		t.Errorf("a center before the clock moves the band to %v", band)
	}
	for flags, order := range map[string]int{"minmax": 49, "Warped": 12, "maxflat": 4, "warped --order 5": 5} {
		if got := decode[designJSON](t, "design bp --method "+flags).Order; got != order {
			t.Errorf("--method %s gives order %d, want %d", flags, got, order)
		}
	}
}

func TestBadInputExitsWithTwoAndNamesItsCause(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "big.toml", strings.Repeat("#", 4<<20+1))
	testkit.File(t, ".", "r.txt", "10 0\n1000 -3\n100000 -60\n")
	testkit.File(t, ".", "bad.toml", succeed(t, "presets lp")+"\n[[filter]]\ntype = \"sinc\"\norder = 40\nlength = 2\n")
	if os.Truncate(testkit.File(t, ".", "big.txt", ""), 64<<20+1) != nil {
		t.Fatal("cannot make a large file")
	}
	for line, want := range map[string]string{
		"design":                                "DESIGN is missing",
		"design nope":                           "the presets are lp, bp",
		"desgin":                                `did you mean "design"`,
		"design bp --gama 2":                    "did you mean --gamma",
		"design bp lp":                          "give one DESIGN",
		"design bp --order 513":                 "--order: ntf.order: 513 is out of range; use 1 to 512",
		"design bp --method warped --order 65":  "use 1 to 64",
		"design lp --method maxflat --order 17": "use 1 to 16",
		"design bp --method maxflat --order 5":  "use an even order",
		"design multiband --method maxflat":     "takes one signal band",
		"design bp --gamma 1":                   "use 1.001 to 1000",
		"design bp --gamma 1,500":               "ambiguous",
		"design lp --filter-order 33": "--filter-order: " +
			"filter.1.order: 33 is out of range; use 1 to 32",
		"design lp --levels 16777217":                     "use 2 to 16777216",
		"design lp --width 3":                             "no stage of this filter has a band",
		"design lp --set ntf.gama=2":                      `did you mean "gamma"`,
		"design lp --set gamma=2":                         `did you mean "ntf.gamma"`,
		"design r.txt":                                    "ntflab lp --response r.txt",
		"sweep lp --orders 2:2:10":                        "the step comes last",
		"plot lp --response r.txt -o r.txt":               "design's own files",
		"tune lp --stable-at 0.5 -o t.v":                  "tune saves a design file",
		"design lp --set gamma":                           "KEY=VALUE",
		"design big.toml":                                 "at most 4 MB",
		"design lp --response big.txt":                    "at most 64 MB",
		"design bad.toml":                                 "bad.toml: line 25: filter.2.order",
		"design --resume":                                 "no unsaved design",
		"sweep lp --orders 9:3":                           "does not rise",
		"sweep lp --orders 1:9999999999":                  "use 1 to 512",
		"simulate lp --samples 2^31":                      "--samples: 2147483648 is out of range",
		"simulate lp --amplitudes 0.1:1:1e-9":             "use a larger step",
		"compare lp --classic-order 17":                   "--classic-order: 17 is out of range",
		"tune lp":                                         "--stable-at: missing",
		"tune lp --method differentiator --stable-at 0.5": "no γ to tune",
		"design lp --dither 3":                            "--dither: dither: 3 is out of range; use 0 to 2",
		"design lp --band-priority -1":                    "use 0 to 120",
		"design lp --band-snr 90 --band-priority 3":       "give one of them",
		"design lp --band-snr 90 --amplitude 0":           "--band-snr: there is no signal",
		"design lp --osr 0.5":                             "--osr: 0.5 is out of range",
		"design bp --osr 2":                               "use 13 or more",
		"design multiband --osr 64":                       "has 2 signal bands",
		"simulate lp --dc 0.1 --amplitudes 0.2":           "give one of the two",
		"simulate lp --amplitudes -20:0:10":               "with its unit",
		"simulate lp --amplitudes -200dB":                 "use -180dB to 20dB",
		"tune lp --stable-at 0.5 --objective loud":        "use overall or band",
		"simulate lp --amplitudes -40dB:0.5:10dB":         "could be an amplitude or a level",
		"export lp --format c --structure small":          "feedback or compact",
		"export cd-audio --format c --structure compact":  "use --structure feedback",
		"export cd-audio --format c --output-bits 12":     "use --levels 4096, or --output-bits 16",
		"export cd-audio --format c --output-bits 0":      "0 is out of range",
		"export lp --format vhdl --name entity":           "such as entity_dsm",
		"export lp":                                       "--format: missing",
		"plot lp --view nft":                              "use ntf, filter",
		"plot lp -o figure.bmp":                           "use .svg, .png",
		"bp":                                              "ssh -t",
	} {
		stdout, stderr, code := run(t, line)
		if code != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, %q; want %s", line, code, stderr, want)
		}
	}
	_, stderr, code := run(t, "export lp --format csv -o no/such/folder.csv")
	if code != 1 || !strings.Contains(stderr, "cannot write") {
		t.Errorf("exit %d, %q", code, stderr)
	}
}

func TestWarningsGoToStandardError(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "short.txt", "10 0\n100 -1\n")
	for line, want := range map[string]string{
		"design class-d --fs 44.1k":                                     "raise fs",
		"simulate class-d --amplitude 0.004":                            "the output is mute",
		"export lp --format verilog --name clk":                         "the name of a port",
		"export lp --format c --coef-bits 4":                            "4-bit coefficients move the noise",
		"simulate class-d --dc 0.003":                                   "the constant 0.003 is lost",
		"simulate multiband --amplitude 0.55":                           "peak of 1.1 is past full scale",
		"tune lp --method maxflat --stable-at 0.4":                      "the predicted SNR in band fell by",
		"design lp --cutoff 100":                                        "20.0 dB down the filter's skirt",
		"design lp --response short.txt":                                "outside the frequencies of the response file",
		"design lp --filter-order 16 --order 60 --gamma 30 --levels 99": "the solver's floor",
	} {
		stdout, stderr, code := run(t, line+" --json")
		if code != 0 || !strings.Contains(stderr, want) || !strings.Contains(stdout, want) {
			t.Errorf("%s: exit %d, %q", line, code, stderr)
		}
	}
}

func TestAResonanceOrAHearingCurveIsNoSkirt(t *testing.T) {
	for _, line := range []string{"design class-d --set filter.1.r=16", "design cd-audio"} {
		if _, stderr, code := run(t, line); code != 0 || stderr != "" {
			t.Errorf("%s: exit %d, %q", line, code, stderr)
		}
	}
}

func TestTuneSavesTheDesignThatItReportsEveryTime(t *testing.T) {
	scratch(t)
	const line = "tune class-d --method warped --order 4 --stable-at 0.8 -o tuned.toml"
	first := decode[designJSON](t, line)
	second := decode[designJSON](t, line)
	saved := decode[designJSON](t, "design tuned.toml")
	if first.NoisePower != second.NoisePower || saved.NoisePower != first.NoisePower {
		t.Errorf("the noise is %g, then %g, and saved %g", first.NoisePower, second.NoisePower, saved.NoisePower)
	}
}

func TestEveryViewDrawsForEveryPresetAndMethod(t *testing.T) {
	for i, preset := range presets.Names() {
		for _, method := range []string{"fir", method.Names(nil)[1+(i+3)%7]} {
			out := succeed(t, "plot --view all --samples 4k --orders 2,4,6 --glyphs ascii --method "+method, preset)
			if strings.Count(out, "\n") != 20*((len(charts.Names())+1)/2) || strings.Contains(out, "NaN") ||
				strings.ContainsFunc(out, func(r rune) bool { return r > '~' }) {
				t.Errorf("%s, %s:\n%s", preset, method, out)
			}
		}
	}
}

func TestPlotFilesAreWhatTheirNamesSay(t *testing.T) {
	scratch(t)
	read := func(extension string) []byte {
		succeed(t, "plot lp --compare --view ntf,convergence,roots -o out."+extension,
			"--set", "name=</text><script>&\x01\ufffe")
		return testkit.Must(os.ReadFile("out." + extension))
	}
	var words []string
	for svg := xml.NewDecoder(bytes.NewReader(read("svg"))); ; {
		token, err := svg.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == "script" {
			t.Fatalf("the SVG is broken into: %v", err)
		} else if data, ok := token.(xml.CharData); ok {
			words = append(words, string(data))
		}
	}
	for _, want := range []string{
		"</text><script>&", "Frequency (Hz)", "NTF gain (dB)", "γ", "limit", "signal band", "maxflat 4", "10k",
	} {
		if !strings.Contains(strings.Join(words, " "), want) {
			t.Errorf("the SVG does not say %s", want)
		}
	}
	config, err := png.DecodeConfig(bytes.NewReader(read("png")))
	if err != nil || config.Width < 1000 || !bytes.HasPrefix(read("pdf"), []byte("%PDF")) {
		t.Errorf("the PNG or the PDF is wrong: %v", err)
	}
	rows := testkit.Must(csv.NewReader(bytes.NewReader(read("csv"))).ReadAll())
	if strings.Join(rows[1][:3], ",") != "ntf,fir 12,10" {
		t.Errorf("the first row is %v", rows[1])
	}
}

func TestReportsKeepUsersTextAsTextAndHeedTheLocale(t *testing.T) {
	t.Setenv("LC_ALL", "C")
	for _, line := range []string{
		"design", "sweep --orders 2", "simulate --samples 4k", "compare --samples 4k", "plot", "design --help",
	} {
		out := succeed(t, line+" lp", "--set", "description=\x1b]0;x\aé")
		if strings.ContainsFunc(out, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
			t.Errorf("%s prints %q", line, out)
		}
	}
}
