package cli

import (
	"strings"
	"testing"
)

func TestTuneKeepsAWarpThatWasGiven(t *testing.T) {
	type tuned struct{ NTF struct{ Warp float64 } }
	const line = "tune lp --method warped --order 3 --stable-at 0.4 --warp "
	if got := decode[tuned](t, line+"0.5").NTF.Warp; got != 0.5 {
		t.Errorf("λ is %g", got)
	}
	if got := decode[tuned](t, line+"auto").NTF.Warp; got == 0.5 {
		t.Error("the search finds 0.5 too, so the test shows nothing")
	}
}

func TestAFlagIsSaidToHaveNoEffectOnlyIfItHasNone(t *testing.T) {
	for line, flag := range map[string]string{
		"plot lp --methods warped":     "--warp 0.5",
		"plot lp --methods fir,warped": "--warp 0.5",
		"plot lp --methods maxflat":    "--warp 0.5",
		"plot lp --compare":            "--warp 0.5",
		"plot lp":                      "--warp 0.5",
		"plot lp --method warped":      "--warp 0.5",
		"plot lp --method maxflat":     "--band-priority 20",
		"plot lp --method fir":         "--band-priority 20",

		"plot lp --method maxflat --methods fir": "--band-priority 20",
	} {
		line += " --view ntf --json "
		with, warnings, _ := run(t, line+flag)
		hasEffect := with != succeed(t, line)
		if with == "" || strings.Contains(warnings, "has no effect") == hasEffect {
			t.Errorf("%s%s: its effect is %v, and it warns %q", line, flag, hasEffect, warnings)
		}
	}
}

func TestADashInAListIsNotTakenForASubtraction(t *testing.T) {
	for _, line := range []string{"sweep bp --orders 32-8", "simulate bp --amplitudes 0.8-0.2"} {
		if _, stderr, code := run(t, line); code != 2 || !strings.Contains(stderr, "is not a range; write it like") {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	succeed(t, "simulate bp --amplitudes 1e-1:2e-1:1e-1 --samples 8k")
}
