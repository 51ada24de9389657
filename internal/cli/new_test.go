package cli

import (
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
)

func TestANewDesignHoldsUnderStressAndIsGoodInBand(t *testing.T) {
	useTempDirs(t)
	mustRun(t, "new -o mine.toml")
	if written := readFile("mine.toml"); written != mustRun(t, "new") {
		t.Errorf("the file is not what is printed:\n%s", written)
	}
	got := runForJSON[struct {
		Warnings []string
		Stress   []struct{ Holds bool }
		Lifetime lifetimeJSON
		Runs     []struct {
			BandSINADDB float64 `json:"band_sinad_db"`
		}
	}](t, "simulate mine.toml --stress")
	if got.Runs[0].BandSINADDB < 100 || len(got.Warnings) > 0 || len(got.Stress) == 0 {
		t.Errorf("got %+v", got)
	}
	if testkit.Long() && *got.Lifetime.WorstSeconds < si.Day { // The quick form's estimate is too rough for this.
		t.Errorf("the lifetime is %s", got.Lifetime.Verdict)
	}
	for _, verdict := range got.Stress {
		if !verdict.Holds {
			t.Errorf("got %+v", got.Stress)
		}
	}
}

func TestNewLosesNoFile(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "mine.toml", "my work")
	for line, want := range map[string]string{"new -o mine.toml": "name another file", "new mine.toml": "use -o FILE"} {
		if _, stderr, code := run(t, line); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	if kept := readFile("mine.toml"); kept != "my work" {
		t.Errorf("the file holds %q", kept)
	}
}

func TestEveryExampleInANewDesignWorks(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "amplifier.raw", "10 0\n20000 -3\n2000000 -60\n")
	withoutFilter, _, _ := strings.Cut(starterDesign, "\n[[filter]]")
	tried := 0
	for paragraph := range strings.SplitSeq(starterDesign, "\n\n") {
		if !strings.HasPrefix(paragraph, "# [[") {
			continue
		}
		// An example filter replaces the design's filter. Any other example is added to the design.
		base := starterDesign
		if strings.HasPrefix(paragraph, "# [[filter]]") {
			base = withoutFilter
		}
		uncommented := strings.ReplaceAll("\n"+paragraph, "\n# ", "\n")
		writeFile(t, "mine.toml", base+uncommented)
		if report := mustRun(t, "simulate mine.toml"); strings.Contains(report, "unstable") {
			t.Errorf("%s\n%s", paragraph, report)
		}
		tried++
	}
	if tried < 6 {
		t.Errorf("only %d examples were found", tried)
	}
}
