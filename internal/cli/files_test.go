package cli

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
)

const (
	measurement = "Frequency (Hz),Gain (dB)\n10,0\n20000,-1\n100000,-20\n1000000,-60\n"
	integerTaps = "radix = 10;\ncoefdata = -1, 0, 9, 16, 9, 0, -1;\n"
	cicThenFIR  = "fs = '1 MHz'\n[[filter]]\ntype = 'sinc'\norder = 3\nlength = " +
		"32\n[[filter]]\ntype = 'digital'\nfile = 'half.coe'\nrate_divider = 32\n"
	quickTune = "tune --order 2 --stable-at 0.5 "
)

func contentOf(path string) string { return string(testkit.Must(os.ReadFile(path))) }

func TestCoefficientFilesAreReadReportedAndSavedByName(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "half.coe", integerTaps)
	testkit.File(t, ".", "adc.toml", cicThenFIR)
	const row = "half.coe: 7 taps (Xilinx .coe, radix 10), DC gain 32; " +
		"integers with no scale, so normalized to a peak gain of 1; runs at fs/32"
	if report := succeed(t, "design adc.toml"); !strings.Contains(report, row) {
		t.Errorf("the report is\n%s", report)
	}
	read := decode[designJSON](t, "design adc.toml")
	whole := decode[designJSON](t, "design adc.toml --set filter.2.normalize=false")
	typed := decode[designJSON](t, "design adc.toml --set filter.2.b=[-1,0,9,16,9,0,-1]")
	testkit.Near(t, "the noise as it is over normalized", whole.NoisePower/read.NoisePower, 32*32, 1e-2)
	testkit.Near(t, "the noise typed over read", typed.NoisePower/whole.NoisePower, 1, 1e-9)
	c := read.Coefficients[0]
	if c.Count != 7 || *c.DCGain != 32 || !c.Normalized || len(typed.Coefficients) != 0 {
		t.Errorf("got %+v", c)
	}
	succeed(t, quickTune+"adc.toml -o adc.toml")
	saved := contentOf("adc.toml")
	if !strings.HasSuffix(saved, "type = \"digital\"\nfile = \"half.coe\"\nrate_divider = 32\n") {
		t.Errorf("it saved\n%s", saved)
	}
}

func TestAFileOfTheOtherKindIsSentToItsFlag(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "half.coe", integerTaps)
	testkit.File(t, ".", "amp.csv", measurement)
	testkit.File(t, ".", "bare.txt", "10 0\n1000 -3\n100000 -60\n")
	testkit.File(t, ".", "taps.txt", "0.25\n0.5\n0.25\n")
	testkit.File(t, ".", "sos.txt", "0.001 0.002 0.001 1 -1.5 0.6\n1 2 1 1 -1.6 0.8\n")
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
	scratch(t)
	kept := map[string]string{
		"amp.txt":    measurement,
		"dsm_tb.c":   measurement,
		"half.coe":   integerTaps,
		"adc.toml":   cicThenFIR,
		"locked.txt": "old",
	}
	for name, content := range kept {
		testkit.File(t, ".", name, content)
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
		if contentOf(name) != content {
			t.Errorf("%s was written over", name)
		}
	}
	if entries := testkit.Must(os.ReadDir(".")); len(entries) != len(kept)+2 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestADashIsStandardOutput(t *testing.T) {
	scratch(t)
	for _, line := range []string{"export lp --format python", "plot lp --view ntf"} {
		if got := succeed(t, line+" -o -"); got != succeed(t, line) {
			t.Errorf("%s gives\n%s", line, got)
		}
	}
	printed := succeed(t, quickTune+"lp -o -")
	if d, err := designfile.Parse([]byte(printed), "printed"); err != nil || d.Spec.Order != 2 {
		t.Errorf("%v\n%s", err, printed)
	}
	if inJSON := decode[tuneJSON](t, quickTune+"lp -o -").File; inJSON != printed {
		t.Errorf("the JSON has\n%s", inJSON)
	}
	if entries := testkit.Must(os.ReadDir(".")); len(entries) > 0 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestTheHighestClockCanBeTyped(t *testing.T) {
	scratch(t)
	const line = "design class-d --fs 10THz --set filter.1.l=4p --set " +
		"filter.1.c=0.2p --set signal.bands=auto --set signal.tones=auto"
	if report := succeed(t, line); !strings.Contains(report, "10 THz, ") {
		t.Errorf("the report is\n%s", report)
	}
}
