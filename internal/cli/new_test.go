package cli

import (
	"os"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestANewDesignHoldsUnderStressAndIsGoodInBand(t *testing.T) {
	scratch(t)
	succeed(t, "new -o mine.toml")
	if written := string(testkit.Must(os.ReadFile("mine.toml"))); written != succeed(t, "new") {
		t.Errorf("the file is not what is printed:\n%s", written)
	}
	got := decode[struct {
		Warnings []string
		Stress   []struct{ Holds bool }
		Runs     []struct {
			BandSINADDB float64 `json:"band_sinad_db"`
		}
	}](t, "simulate mine.toml --stress")
	if got.Runs[0].BandSINADDB < 100 || len(got.Warnings) > 0 || len(got.Stress) == 0 {
		t.Errorf("got %+v", got)
	}
	for _, verdict := range got.Stress {
		if !verdict.Holds {
			t.Errorf("got %+v", got.Stress)
		}
	}
}

func TestNewLosesNoFile(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "mine.toml", "my work")
	for line, want := range map[string]string{"new -o mine.toml": "name another file", "new mine.toml": "use -o FILE"} {
		if _, stderr, code := run(t, line); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	if kept := string(testkit.Must(os.ReadFile("mine.toml"))); kept != "my work" {
		t.Errorf("the file holds %q", kept)
	}
}

func TestEveryExampleInANewDesignWorks(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "amplifier.raw", "10 0\n20000 -3\n2000000 -60\n")
	unfiltered, _, _ := strings.Cut(newDesign, "\n[[filter]]")
	tried := 0
	for paragraph := range strings.SplitSeq(newDesign, "\n\n") {
		if !strings.HasPrefix(paragraph, "# [[") {
			continue
		}
		before := newDesign
		if strings.HasPrefix(paragraph, "# [[filter]]") {
			before = unfiltered
		}
		testkit.File(t, ".", "mine.toml", before+strings.ReplaceAll("\n"+paragraph, "\n# ", "\n"))
		if report := succeed(t, "simulate mine.toml"); strings.Contains(report, "unstable") {
			t.Errorf("%s\n%s", paragraph, report)
		}
		tried++
	}
	if tried < 6 {
		t.Errorf("only %d examples were found", tried)
	}
}
