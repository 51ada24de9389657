package cli

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/study"
	"ntflab/internal/testkit"
)

// These are the contents of the files that several tests read.
const (
	// bareResponse is a frequency response with no header: a frequency in Hz and a gain in dB on each line.
	bareResponse = "10 0\n1000 -3\n100000 -60\n"
	csvResponse  = "Frequency (Hz),Gain (dB)\n10,0\n20000,-1\n100000,-20\n1000000,-60\n"
	// integerTaps is a half-band filter as a Xilinx .coe file.
	integerTaps = "radix = 10;\ncoefdata = -1, 0, 9, 16, 9, 0, -1;\n"
	// cicThenFIR is a design whose filter is a CIC decimator, and then the taps in the file half.coe.
	cicThenFIR = `fs = '1 MHz'
[[filter]]
type = 'sinc'
order = 3
length = 32
[[filter]]
type = 'digital'
file = 'half.coe'
rate_divider = 32
`
)

// quickTune starts the cheapest command line for tune. A given NTF has no γ to search, so it is only checked.
const quickTune = "tune --ntf [1,-1] --stable-at 0.5 "

// run runs a command line, which it splits at spaces. The extra arguments are added whole, and so may hold spaces.
func run(t *testing.T, line string, extraArgs ...string) (stdout, stderr string, code int) {
	var out, errs strings.Builder
	code = Run(t.Context(), append(strings.Fields(line), extraArgs...), &out, &errs)
	return out.String(), errs.String(), code
}

// mustRun is run for a command that must succeed. It returns the standard output.
func mustRun(t *testing.T, line string, extraArgs ...string) string {
	t.Helper()
	stdout, stderr, code := run(t, line, extraArgs...)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", line, code, stderr)
	}
	return stdout
}

// runForJSON runs a command with --json, and decodes its output.
func runForJSON[T any](t *testing.T, line string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(mustRun(t, line+" --json")), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

// runList is the part of simulate's JSON that holds the runs.
type runList struct{ Runs []runJSON }

// designList is the part of compare's JSON that holds the designs.
type designList struct{ Designs []designJSON }

func (l designList) byMethod(method string) designJSON {
	return l.Designs[slices.IndexFunc(l.Designs, func(d designJSON) bool { return d.Method == method })]
}

// useTempDirs gives the test an empty working folder, an empty state folder and a UTF-8 locale.
func useTempDirs(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	t.Setenv("LC_ALL", "C.UTF-8")
}

// writeFile writes a file in the working folder, and returns its path.
func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	return testkit.File(t, ".", name, content)
}

func readFile(path string) string { return string(testkit.Must(os.ReadFile(path))) }

// quickOrLong returns the long form of some arguments if NTFLAB_LONG is set, and otherwise the quick form.
func quickOrLong(quick, long string) string {
	if testkit.Long() {
		return long
	}
	return quick
}

// Estimates of the lifetime would take most of these tests' time, so the quick tests make rough ones.
func init() { study.LifetimeSamples = testkit.Count(1<<20, study.LifetimeSamples) }
