package cli

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
)

// lifetimeOutput is the part of the outputs of tune and simulate --stress that says how long a design lasts.
type lifetimeOutput struct {
	Lifetime lifetimeJSON
	Stress   []verdictJSON
}

func TestStressAgreesWithTuneAboutTheSavedDesign(t *testing.T) {
	useTempDirs(t)
	lines := []string{"dsd64 --order 4 --stable-at 0.55 --lifetime 1y"}
	if testkit.Long() {
		lines = append(lines,
			"bp --method warped --order 6 --stable-at 0.65", "class-d --band-snr 90 --stable-at 0.8",
			"multiband --stable-at 0.4", "class-d --method guaranteed --stable-at 0.7")
	}
	for seed := range testkit.Count(0, 16) {
		s := testkit.NewDice(seed).Modulator([]string{"iir", "fir", "warped"})
		name := fmt.Sprintf("random%d.toml", seed)
		writeFile(t, name, designfile.Format(s, designfile.KeepPaths))
		lines = append(lines, fmt.Sprintf("%s --objective band --stable-at %g", name, 1.5*s.Amplitude))
	}
	for _, line := range lines {
		tuned := runForJSON[lifetimeOutput](t, "tune -o tuned.toml "+line)
		stressed := runForJSON[lifetimeOutput](t, "simulate tuned.toml --stress")
		if !reflect.DeepEqual(tuned.Lifetime, stressed.Lifetime) || tuned.Lifetime.Verdict == "" {
			t.Errorf("%s: tune gives %+v, and --stress %+v", line, tuned.Lifetime, stressed.Lifetime)
		}
		if strings.HasSuffix(line, "1y") && *tuned.Lifetime.WorstSeconds < si.Year {
			t.Errorf("%s: the tuned design lasts %g s", line, *tuned.Lifetime.WorstSeconds)
		}
		for _, v := range stressed.Stress {
			if !v.Holds {
				t.Errorf("%s: %s breaks the tuned design", line, v.Signal)
			}
		}
		if testkit.Long() && strings.Contains(mustRun(t, "simulate tuned.toml --stress"), " tune ") {
			t.Errorf("%s: --stress advises tuning the tuned design", line)
		}
	}
}

// Every stress signal holds on this design, and so does a run on its tones.
func TestNoCommandPromisesThatAShortLivedLoopIsStable(t *testing.T) {
	useTempDirs(t)
	const design = "dsd64 --gamma 1.46"
	if report := mustRun(t, "simulate "+design); !strings.Contains(report, "run away later") {
		t.Errorf("simulate prints\n%s", report)
	}
	report := mustRun(t, "simulate --stress "+design)
	_, advice, _ := strings.Cut(report, "keep this one to ")
	var safePeak float64 // It stays 0 if none is advised.
	fmt.Sscanf(advice, "%4f", &safePeak)
	if !strings.Contains(report, "does not last") || strings.Contains(report, "breaks") || safePeak > 0.45 {
		t.Errorf("simulate --stress prints\n%s", report)
	}
	if !testkit.Long() {
		return // the search for the amplitude that lasts is slow
	}
	mustRun(t, "export --format csv -o frail.csv "+design)
	stdout, stderr, code := run(t, "tune dsd64 --ntf frail.csv --stable-at 0.47 --lifetime 1y -o tuned.toml")
	if code != 1 || stdout != "" || !strings.Contains(stderr, "does not last a year at amplitude 0.47") {
		t.Errorf("tune exits with %d, and prints %q and %q", code, stdout, stderr)
	}
}

func TestALifetimeThatIsNoTimeIsRefused(t *testing.T) {
	for _, typed := range []string{"0", "-1h", "5m", "soon", "1e9y"} {
		_, stderr, code := run(t, quickTune+"lp --lifetime "+typed)
		if code != 2 || !strings.Contains(stderr, "--lifetime") || !strings.Contains(stderr, typed) {
			t.Errorf("%s: exit %d, %q", typed, code, stderr)
		}
	}
}
