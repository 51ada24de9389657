package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// The names are spelled out here, apart from the code, because scripts rely on them.
func TestJSONKeepsItsNames(t *testing.T) {
	const designNames = "method order gamma fs levels status gap iterations solve_ms ntf taps warp zeros poles " +
		"peak_gain noise_power noise_limit snr_db noise_bound responses warnings guaranteed_amplitude " +
		"band_noise_power band_snr_db band_priority dither dead_zone objective value bound limit "
	const runNames = "amplitude stable noise_power snr_db peak_input sinad_db band_sinad_db signal_gain_db tones mean "
	const lifetimeNames = "lifetime tones_s worst_s worst_signal verdict"
	useTempDirs(t)
	writeFile(t, "r.txt", bareResponse)
	// With this dither no peak holds, which ends the stress test early. Its fields are then null, but present.
	stress := quickOrLong("simulate bp --stress --dither 2", "simulate bp --stress")
	// Each of these skips a method: guaranteed has no room for so much dither, and maxflat takes only one band.
	compare := quickOrLong("compare class-d --dither 2", "compare multiband")
	tune := quickOrLong(quickTune+"class-d", "tune lp --order 3 --stable-at 0.5")
	for _, c := range []struct{ line, names string }{
		{"design lp --response r.txt", designNames + "file column points first last"},
		{"design lp --method minmax --set levels=999", "band_peak_db"},
		{"sweep lp --orders 1:3", "points order noise_power status noise_limit suggested_order"},
		{
			"simulate lp --amplitudes 0.4 --samples 8k",
			runNames + "samples runs peak_snr_db peak_sinad_db max_amplitude",
		},
		{stress, runNames + "stress signal holds max_peak dead_zone idle_tone_dbfs " + lifetimeNames},
		{
			compare + " --samples 4k",
			designNames + runNames + "designs simulated peak_snr_db max_amplitude skipped reason",
		},
		{tune, designNames + runNames + "simulated samples holds " + lifetimeNames},
		{"plot lp", "charts view x y series name rules bands"},
		{
			"export --format c " + quickOrLong("class-d --order 1", "lp"),
			"files content fixed_point coef_bits simulated ideal structure adder_bits register_bits delay stf_peak_db",
		},
		{"presets", "name description design_file"},
	} {
		out := mustRun(t, c.line+" --json")
		if !json.Valid([]byte(out)) {
			t.Errorf("%s prints invalid JSON", c.line)
		}
		for _, name := range strings.Fields(c.names) {
			if !strings.Contains(out, `"`+name+`":`) {
				t.Errorf("%s has no %s", c.line, name)
			}
		}
	}
}

func TestBadInputExitsWithTwoAndNamesItsCause(t *testing.T) {
	useTempDirs(t)
	// big.toml and big.txt are each one byte over the limit for their kind of file.
	writeFile(t, "big.toml", strings.Repeat("#", 4<<20+1))
	writeFile(t, "r.txt", bareResponse)
	writeFile(t, "bad.toml", mustRun(t, "presets lp")+"\n[[filter]]\ntype = \"sinc\"\norder = 40\nlength = 2\n")
	if os.Truncate(writeFile(t, "big.txt", ""), 64<<20+1) != nil {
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
		"bp":                                              "ssh -t", // the workbench needs a terminal
	} {
		stdout, stderr, code := run(t, line)
		if code != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, %q; want %s", line, code, stderr, want)
		}
	}
	// A file that cannot be written is a failure, and not bad input.
	_, stderr, code := run(t, "export lp --format csv -o no/such/folder.csv")
	if code != 1 || !strings.Contains(stderr, "cannot write") {
		t.Errorf("exit %d, %q", code, stderr)
	}
}

func TestWarningsGoToStandardErrorAndIntoTheJSON(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "short.txt", "10 0\n100 -1\n")
	warningByLine := map[string]string{
		"design class-d --fs 44.1k":                                     "raise fs",
		"simulate class-d --amplitude 0.004":                            "the output is mute",
		"simulate class-d --dc 0.003":                                   "the constant 0.003 is lost",
		"simulate multiband --amplitude 0.55":                           "peak of 1.1 is past full scale",
		"design lp --cutoff 100":                                        "20.0 dB down the filter's skirt",
		"design lp --response short.txt":                                "outside the frequencies of the response file",
		"design lp --filter-order 16 --order 60 --gamma 30 --levels 99": "the solver's floor",
	}
	if testkit.Long() {
		warningByLine["export lp --format verilog --name clk"] = "the name of a port"
		warningByLine["export lp --format c --coef-bits 4"] = "4-bit coefficients move the noise"
		warningByLine["tune lp --method maxflat --stable-at 0.4"] = "the predicted SNR in band fell by"
	}
	for line, want := range warningByLine {
		stdout, stderr, code := run(t, line+" --json")
		if code != 0 || !strings.Contains(stderr, want) || !strings.Contains(stdout, want) {
			t.Errorf("%s: exit %d, %q", line, code, stderr)
		}
	}
}

// A tone far under the filter's passband gain gets a warning that it is down the skirt. These two filters have a peak
// well above their gain at the tone, but the tone is in the passband all the same.
func TestAResonanceOrAHearingCurveIsNoSkirt(t *testing.T) {
	for _, line := range []string{"design class-d --set filter.1.r=16", "design cd-audio"} {
		if _, stderr, code := run(t, line); code != 0 || stderr != "" {
			t.Errorf("%s: exit %d, %q", line, code, stderr)
		}
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8")
	for line, want := range map[string]string{
		"tune class-d --stable-at 0.002": "in its dead zone; add dither",
		"simulate bp --dither 2 --stress": "No peak holds, " +
			"so there is no dead zone or idle tone to measure; try a lower γ, amplitude or dither",
		"design lp --osr 4096":                   "moved the 1 kHz tone to 250 Hz",
		"design sinc-adc --amplitude 0.85":       "but is unstable: try tune --band-priority",
		"simulate lp --samples 1024":             "65536 samples a run",
		"plot lp --view range --at 1dB --zoom 1": "use -120 to 0",
	} {
		if stdout, stderr, _ := run(t, line); !strings.Contains(stdout+stderr, want) {
			t.Errorf("%s: %s%s; want %s", line, stdout, stderr, want)
		}
	}
}

// The description holds an escape sequence that would set the terminal's title, and a letter outside ASCII.
func TestReportsKeepUsersTextAsTextAndUseTheLocale(t *testing.T) {
	t.Setenv("LC_ALL", "C")
	for _, line := range []string{
		"design", "sweep --orders 2", "simulate --samples 4k", "compare --samples 4k", "plot", "design --help",
	} {
		out := mustRun(t, line+quickOrLong(" class-d", " lp"), "--set", "description=\x1b]0;x\aé")
		if strings.ContainsFunc(out, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
			t.Errorf("%s prints %q", line, out)
		}
	}
}
