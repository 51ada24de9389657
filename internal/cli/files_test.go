package cli

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
)

func TestCoefficientFilesAreReadReportedAndSavedByName(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "half.coe", integerTaps)
	writeFile(t, "adc.toml", cicThenFIR)
	const row = "half.coe: 7 taps (Xilinx .coe, radix 10), DC gain 32; " +
		"integers with no scale, so normalized to a peak gain of 1; runs at fs/32"
	if report := mustRun(t, "design adc.toml"); !strings.Contains(report, row) {
		t.Errorf("the report is\n%s", report)
	}
	normalized := runForJSON[designJSON](t, "design adc.toml")
	unnormalized := runForJSON[designJSON](t, "design adc.toml --set filter.2.normalize=false")
	typed := runForJSON[designJSON](t, "design adc.toml --set filter.2.b=[-1,0,9,16,9,0,-1]")
	// The taps have a peak gain of 32, which normalizing divides out.
	testkit.Near(t, "the unnormalized noise over the normalized",
		unnormalized.NoisePower/normalized.NoisePower, 32*32, 1e-2)
	testkit.Near(t, "the noise of typed taps over that of the file", typed.NoisePower/unnormalized.NoisePower, 1, 1e-9)
	c := normalized.Coefficients[0]
	if c.Count != 7 || *c.DCGain != 32 || !c.Normalized || len(typed.Coefficients) != 0 {
		t.Errorf("got %+v", c)
	}
	if !testkit.Long() {
		return // only the slow tune command saves a design
	}
	mustRun(t, quickTune+"adc.toml -o adc.toml")
	saved := readFile("adc.toml")
	if !strings.HasSuffix(saved, "type = \"digital\"\nfile = \"half.coe\"\nrate_divider = 32\n") {
		t.Errorf("it saved\n%s", saved)
	}
}

func TestAFileOfTheOtherKindIsSentToItsFlag(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "half.coe", integerTaps)
	writeFile(t, "amp.csv", csvResponse)
	writeFile(t, "bare.txt", bareResponse)
	writeFile(t, "taps.txt", "0.25\n0.5\n0.25\n")
	writeFile(t, "sos.txt", "0.001 0.002 0.001 1 -1.5 0.6\n1 2 1 1 -1.6 0.8\n")
	for line, want := range map[string]string{
		"--response half.coe":                        "give it to --coefficients",
		"--response taps.txt":                        "give it to --coefficients",
		"--response sos.txt":                         "give it to --coefficients",
		"--coefficients amp.csv":                     "give it to --response",
		"--coefficients bare.txt":                    "give it to --response",
		"--coefficients taps.txt --response amp.csv": "give one of them",
	} {
		_, stderr, code := run(t, "design lp "+line)
		if code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
}

func TestNoCommandWritesOverWhatItReadsOrWhatIsReadOnly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links differ on Windows")
	}
	useTempDirs(t)
	kept := map[string]string{
		"amp.txt":    csvResponse,
		"dsm_tb.c":   csvResponse,
		"half.coe":   integerTaps,
		"adc.toml":   cicThenFIR,
		"locked.txt": "old",
	}
	for name, content := range kept {
		writeFile(t, name, content)
	}
	if os.Symlink("amp.txt", "soft.txt") != nil ||
		os.Link("amp.txt", "hard.txt") != nil || os.Chmod("locked.txt", 0o444) != nil {
		t.Fatal("cannot prepare the files")
	}
	for line, want := range map[string]string{
		quickTune + "class-d --response amp.txt -o amp.txt":       "own files",
		quickTune + "class-d --response soft.txt -o ./amp.txt":    "own files",
		quickTune + "adc.toml -o half.coe":                        "own files",
		quickTune + "adc.toml --response amp.txt -o half.coe":     "own files",
		"plot class-d --response amp.txt -o hard.txt":             "own files",
		"export adc.toml --format csv -o adc.toml":                "own files",
		"export class-d --response dsm_tb.c -o dsm.h --testbench": "own files",
		quickTune + "lp -o locked.txt":                            "read-only",
		"plot lp -o locked.txt":                                   "read-only",
		"export lp --format python -o locked.txt":                 "read-only",
		"export lp --format c --testbench -o -":                   "name the first with -o",
		"export lp --format verilog --testbench -o " + os.DevNull: "name the first with -o",
	} {
		if _, stderr, code := run(t, line); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	for name, content := range kept {
		if readFile(name) != content {
			t.Errorf("%s was written over", name)
		}
	}
	if entries := testkit.Must(os.ReadDir(".")); len(entries) != len(kept)+2 { // the two links
		t.Errorf("the folder holds %v", entries)
	}
}

func TestADashIsStandardOutput(t *testing.T) {
	useTempDirs(t)
	for _, line := range []string{"export lp --format python", "plot lp --view ntf"} {
		if got := mustRun(t, line+" -o -"); got != mustRun(t, line) {
			t.Errorf("%s gives\n%s", line, got)
		}
	}
	printed := mustRun(t, quickTune+"class-d -o -")
	if d, err := designfile.Parse([]byte(printed), "printed"); err != nil || d.Spec.Order != 1 {
		t.Errorf("%v\n%s", err, printed)
	}
	if testkit.Long() {
		if inJSON := runForJSON[tuneJSON](t, quickTune+"class-d -o -").DesignFile; inJSON != printed {
			t.Errorf("the JSON has\n%s", inJSON)
		}
	}
	if entries := testkit.Must(os.ReadDir(".")); len(entries) > 0 {
		t.Errorf("the folder holds %v", entries)
	}
}
