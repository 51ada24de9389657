package cli

import (
	"encoding/csv"
	"reflect"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// The presets lp and class-d have taps, and so get the feedback structure. The rc-dac preset has zeros and poles, and
// so gets the compact structure, unless its levels or its output rule that out.
func TestTheDefaultStructureFollowsTheNTF(t *testing.T) {
	cases := []struct{ design, want string }{
		{quickOrLong("class-d --order 1", "lp"), "feedback"},
		{"rc-dac", "compact"},
		{"lp --structure Compact", "compact"},
		{"rc-dac --structure feedback", "feedback"},
		{"rc-dac --levels 10 --gamma 2", "feedback"},
		{"rc-dac --output-bits 3 --levels 8", "feedback"},
	}
	for _, c := range cases[:testkit.Count(2, len(cases))] {
		out := runForJSON[HardwareJSON](t, "export --format c "+c.design)
		if out.Structure != c.want || out.AdderBits == 0 || out.RegisterBits < out.FixedPoint.StateBits {
			t.Errorf("%s gives %+v", c.design, out)
		}
		// The compact loop of order 3 delays the signal by a sample in each integrator. Error feedback has no delay.
		if c.design == "rc-dac" && (out.DelaySamples < 3 || out.STFPeakDB < -0.1) ||
			c.want == "feedback" && out.DelaySamples != 0 {
			t.Errorf("%s delays by %g samples, and peaks at %g dB", c.design, out.DelaySamples, out.STFPeakDB)
		}
	}
}

func TestAVHDLFileGetsItsBenchBesideIt(t *testing.T) {
	useTempDirs(t)
	stdout, stderr, code := run(t, "export -o dsm.vhd --testbench --input-rate 48k --interpolate linear --json "+
		quickOrLong("rc-dac --order 1", "rc-dac"))
	for _, field := range []string{`"tick_hz": 12288000`, `"droop_db": -5.2`, `"image_db": -6.8`, `"pin_runs": [`} {
		if !strings.Contains(stdout, field) {
			t.Errorf("the JSON lacks %s:\n%s", field, stdout)
		}
	}
	if code != 0 || !strings.Contains(readFile("dsm_tb.vhd"), "entity dsm_tb is") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	for _, figure := range []string{"SINAD", "in band", "maximum amplitude", "delay", "signal gain", "register bits"} {
		if !strings.Contains(stderr, figure) {
			t.Errorf("the report lacks %q:\n%s", figure, stderr)
		}
	}
}

func TestAnExportedScriptGivesTheSameNoiseBack(t *testing.T) {
	useTempDirs(t)
	for file, design := range map[string]string{"ntf.m": "bp --method warped", "ntf.py": "bp"} {
		mustRun(t, "export -o "+file+" "+design)
		want := runForJSON[designJSON](t, "design "+design).NoisePower
		testkit.Near(t, file, runForJSON[designJSON](t, "design bp --ntf "+file).NoisePower/want, 1, 1e-9)
	}
}

func TestTheCSVExportGivesTheSameNTFBack(t *testing.T) {
	useTempDirs(t)
	methods := []string{"fir", "maxflat", "warped", "iir", "guaranteed"}
	for _, method := range methods[:testkit.Count(2, len(methods))] {
		design := "audio-amp --method " + method
		mustRun(t, "export -o ntf.csv "+design)
		want := runForJSON[designJSON](t, "design "+design)
		rows := testkit.Must(csv.NewReader(strings.NewReader(readFile("ntf.csv"))).ReadAll())
		// Save the table again as a spreadsheet might: with semicolons, decimal commas, CRLF, a byte-order mark and
		// capitals, and without its last column.
		var resaved strings.Builder
		for _, row := range rows {
			resaved.WriteString(strings.ReplaceAll(strings.Join(row[:len(row)-1], ";"), ".", ",") + "\r\n")
		}
		writeFile(t, "resaved.csv", "\ufeff"+strings.ToUpper(resaved.String()))
		for _, file := range []string{"ntf.csv", "resaved.csv"} {
			got := runForJSON[designJSON](t, "design audio-amp --ntf "+file)
			testkit.Near(t, method+" from "+file, got.NoisePower/want.NoisePower, 1, 1e-9)
			if got.Order != want.Order || !reflect.DeepEqual(got.NTF.Taps, want.NTF.Taps) || len(got.Warnings) > 0 {
				t.Errorf("%s from %s: %+v", method, file, got)
			}
		}
		// A table that lacks its last row must be refused. The split leaves an empty string after that row.
		lines := strings.SplitAfter(resaved.String(), "\n")
		writeFile(t, "short.csv", strings.Join(lines[:len(lines)-2], ""))
		if _, stderr, code := run(t, "design audio-amp --ntf short.csv"); code != 2 ||
			!strings.Contains(stderr, "lost") {
			t.Errorf("%s without its last row: exit %d: %s", method, code, stderr)
		}
	}
	if _, stderr, code := run(t, "export lp --ntf ntf.csv -o ntf.csv"); code != 2 {
		t.Errorf("an export replaced the NTF that it was made from: %s", stderr)
	}
}

func TestTheLimitTheGainAndTheLifetimeAreInTheJSON(t *testing.T) {
	type exported struct {
		Limit    *float64
		Gain     float64
		Lifetime struct{ Verdict string }
	}
	const none = 0
	cases := []struct {
		flags       string
		limit, gain float64
	}{
		{flags: "--limit 0.75 --gain fit", limit: 0.75, gain: 0.75},
		{flags: "--levels 4 --output-bits 2 --input-rate 48k", limit: none, gain: 1},
		{flags: "--limit off --gain -6dB", limit: none, gain: 0.50098},
		{flags: "--limit 0.843", limit: 0.84375, gain: 1},
		{flags: "--limit 0.5 --input-rate 48k --gain 1", limit: 0.5, gain: 1},
	}
	for _, c := range cases[:testkit.Count(2, len(cases))] {
		out := runForJSON[exported](t, "export rc-dac --order 1 --format c --input-bits 12 "+c.flags)
		if out.Limit == nil != (c.limit == none) || out.Limit != nil && *out.Limit != c.limit ||
			out.Lifetime.Verdict == "" {
			t.Errorf("%s gives %+v", c.flags, out)
		}
		testkit.Near(t, "the gain", out.Gain, c.gain, 1e-5)
	}
}

func TestBadInputOptionsSayWhatWouldBeAccepted(t *testing.T) {
	for flags, want := range map[string]string{
		"--limit 1.5":                            "from 0.01 to 1, auto or off",
		"--limit nan":                            "a number above 0 such as 0.8, decibels such as -3dB, auto or off",
		"--gain 0":                               "or fit",
		"--gain 100":                             "from 0.01 to 64, or fit",
		"--seed -1":                              "from 0 to 4294967295",
		"--input-rate 0":                         "a rate above 0",
		"--input-rate 44.1k":                     "the nearest clock that works is 12.304 MHz (--fs 12303900)",
		"--input-rate 30M":                       "use the clock of 12.288 MHz divided by a whole number",
		"--levels 4 --output-bits 2 --gain fit":  "has a gain of 1",
		"--levels 4 --output-bits 2 --limit 0.5": "has no limiter",
	} {
		if _, stderr, code := run(t, "export rc-dac --order 1 --format c "+flags); code != 2 ||
			!strings.Contains(strings.Join(strings.Fields(stderr), " "), want) {
			t.Errorf("%s exits with %d: %s", flags, code, stderr)
		}
	}
}
