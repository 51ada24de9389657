package cli

import (
	"os"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestTheDefaultStructureFollowsTheNTF(t *testing.T) {
	for line, want := range map[string]string{
		"lp":                                "feedback",
		"lp --structure Compact":            "compact",
		"rc-dac":                            "compact",
		"rc-dac --structure feedback":       "feedback",
		"rc-dac --levels 10 --gamma 2":      "feedback",
		"rc-dac --output-bits 3 --levels 8": "feedback",
	} {
		out := decode[HardwareJSON](t, "export --format c "+line)
		if out.Structure != want || out.AdderBits == 0 || out.RegisterBits < out.Fixed.StateBits {
			t.Errorf("%s gives %+v", line, out)
		}
		if line == "rc-dac" && (out.Delay < 3 || out.STFPeakDB < -0.1) || want == "feedback" && out.Delay != 0 {
			t.Errorf("%s delays by %g samples, and peaks at %g dB", line, out.Delay, out.STFPeakDB)
		}
	}
}

func TestAVHDLFileGetsItsBenchBesideIt(t *testing.T) {
	scratch(t)
	_, stderr, code := run(t, "export rc-dac -o dsm.vhd --testbench")
	if code != 0 || !strings.Contains(string(testkit.Must(os.ReadFile("dsm_tb.vhd"))), "entity dsm_tb is") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	for _, figure := range []string{"SINAD", "in band", "maximum amplitude", "delay", "signal gain", "register bits"} {
		if !strings.Contains(stderr, figure) {
			t.Errorf("the report lacks %q:\n%s", figure, stderr)
		}
	}
}
