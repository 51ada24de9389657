package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// steppedRC returns the text that LTspice exports for a stepped AC analysis of an RC low-pass, with one run for each
// cut-off.
func steppedRC(cutoffsHz ...float64) string {
	file := "Freq.\tV(out)\n"
	for run, cutoff := range cutoffsHz {
		file += fmt.Sprintf("Step Information: F=%g  (Run: %d/%d)\n", cutoff, run+1, len(cutoffsHz))
		for hz := 10.0; hz < 1e7; hz *= 1.2 {
			gain := 1 / complex(1, hz/cutoff)
			file += fmt.Sprintf("%.9e\t%.9e,%.9e\n", hz, real(gain), imag(gain))
		}
	}
	return file
}

// flagList writes numbers as a flag takes them, such as [1,-0.5].
func flagList(values []float64) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ",") }

func TestEachRunOfASteppedFileIsACorner(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "rc.txt", steppedRC(2000, 8000, 4000))
	const design = "lp --response rc.txt --set filter.1.run="
	all := runForJSON[designJSON](t, "design "+design+"all")
	stated := runForJSON[designJSON](t, "design "+design+"1 --corner filter.1.run=2 --corner filter.1.run=3")
	// Each corner must have the noise that the same NTF has behind that run alone. The highest cut-off is the worst.
	var names []string
	for i, corner := range all.Corners {
		names = append(names, corner.Name)
		alone := runForJSON[designJSON](t, fmt.Sprint("design ", design, i+1, " --ntf ", flagList(all.NTF.Taps)))
		testkit.Near(t, corner.Name, corner.NoisePower/alone.NoisePower, 1, 1e-9)
		if corner.Worst != (i == 1) || corner.NoisePower != stated.Corners[i].NoisePower {
			t.Errorf("%+v; as a stated corner it is %+v", corner, stated.Corners[i])
		}
	}
	if !slices.Equal(names, []string{"F=2000", "F=8000", "F=4000"}) {
		t.Errorf("the corners are %q", names)
	}
}

func TestADesignWithCornersAndFilesMovesWithItsFolder(t *testing.T) {
	useTempDirs(t)
	if err := os.Mkdir("old", 0o777); err != nil {
		t.Fatal(err)
	}
	testkit.File(t, "old", "cold.txt", steppedRC(2000))
	testkit.File(t, "old", "hot.txt", steppedRC(5000))
	testkit.File(t, "old", "ntf.txt", "1 -1\n")
	want := runForJSON[designJSON](t,
		"tune class-d --response old/cold.txt --corner filter.1.file=old/hot.txt "+
			"--ntf old/ntf.txt --stable-at 0.4 -o old/d.toml")
	if err := os.Rename("old", "new"); err != nil {
		t.Fatal(err)
	}
	got := runForJSON[designJSON](t, "design new/d.toml")
	if len(got.Corners) != 2 || got.Corners[1].NoisePower != want.Corners[1].NoisePower || !got.Corners[1].Worst {
		t.Errorf("got %+v, want %+v", got.Corners, want.Corners)
	}
}

// The name is a formula to a spreadsheet, markup to an SVG reader, and an escape sequence to a terminal.
func TestACornersNameStaysText(t *testing.T) {
	useTempDirs(t)
	const design = ` class-d --corner filter.1.r=8 --set corner.1.name="=1+<b>\u001b[2J"`
	for _, command := range []string{"design", "simulate --samples 4k", "plot --view corners,filter"} {
		if out := mustRun(t, command+design); strings.Contains(out, "\x1b") || !strings.Contains(out, "=1+<b>") {
			t.Errorf("%s prints %q", command, out)
		}
	}
	mustRun(t, "plot --view corners -o c.csv"+design)
	mustRun(t, "plot --view corners -o c.svg"+design)
	if table := readFile("c.csv"); !strings.Contains(table, "corners,'=1+") {
		t.Errorf("the table ends in %q", table[len(table)-80:])
	}
	if image := readFile("c.svg"); strings.Contains(image, "<b>") {
		t.Error("the name is markup in the SVG")
	}
}

// A corner's file is read from the same column as the nominal file, and gets the same warning if it ends too early.
func TestACornersFileIsReadAsTheNominalOneAndWarnedOf(t *testing.T) {
	useTempDirs(t)
	const header = "Hz,V(in) (dB),V(mid) (dB),V(out) (dB)\n"
	writeFile(t, "a.csv", header+"10,0,0,0\n1000,0,-1,-3\n1e7,0,-70,-160\n")
	writeFile(t, "b.csv", header+"10,0,0,0\n1000,0,-1,-3\n1e7,0,-70,-160\n")
	writeFile(t, "short.csv", header+"10,0,0,0\n1000,0,-1,-3\n")
	const design = "design lp --response a.csv --set filter.1.column=mid --corner filter.1.file="
	same := runForJSON[designJSON](t, design+"b.csv")
	if same.Corners[1].NoisePower != same.NoisePower || len(same.Warnings) > 0 {
		t.Errorf("%+v, with the warnings %q", same.Corners, same.Warnings)
	}
	report, warnings, _ := run(t, design+"short.csv")
	if !strings.Contains(report, "short.csv: V(mid)") || !strings.Contains(warnings, "% of the noise lies outside") {
		t.Errorf("%s%s", warnings, report)
	}
}
