package tui

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
)

func TestSavingOpeningAndResuming(t *testing.T) {
	b := start(t, "lp")
	b.expect("right s enter", "saved lp.toml", "no lp*")
	b.expect("right s enter", "replace lp.toml")
	b.expect("n", "nothing was written")
	if got := testkit.Must(designfile.Load("lp.toml")).Spec.Order; got != 13 {
		t.Errorf("the file has order %d", got)
	}
	b.expect("p o l tab enter", "◂ 13 ▸")
	b.expect("right right")
	if got := b.finish(); !strings.HasSuffix(got, "\nntflab lp.toml --order 15") {
		t.Errorf("the farewell is %q", got)
	}
	again := load(t, "")
	again.expect("", "lp*", "◂ 15 ▸")
	again.expect("s enter y", "saved")
	again.finish()
	// Saving removed the design of order 15 from the unsaved designs. The design of order 14, which p replaced, is
	// still among them.
	load(t, "").expect("", "◂ 14 ▸")
}

func TestUnsavedChangesOutliveAnotherDesign(t *testing.T) {
	for _, keys := range []string{"p", "p right left", "p s enter"} {
		b := start(t, "bp")
		b.typeKeys("right " + keys)
		b.finish()
		load(t, "").expect("", "bp*", "◂ 50 ▸")
	}
	b := start(t, "bp")
	b.typeKeys("right p right")
	b.finish()
	again := load(t, "")
	again.expect("s enter", "saved multiband.toml")
	again.finish()
	load(t, "").expect("", "bp*", "◂ 50 ▸")
}

func TestQuittingWaitsForAnExportAndTellsHowItWent(t *testing.T) {
	for path, failure := range map[string]string{"dsm.h": "<nil>", "file/dsm.h": "cannot write"} {
		b := startSmall(t)
		testkit.File(t, ".", "file", "")
		if testkit.Long() {
			b.typeKeys("e 1 up up " + path + " ctrl+s q")
		} else { // A table is quick to make, and counts as under way until its result is delivered.
			b.typeKeys("e 6 " + path + " enter q")
		}
		if b.exit.quitting {
			t.Fatal("it did not wait")
		}
		for ; !b.exit.quitting; b.Update(readyMsg{scheduler: b.Background}) {
			<-b.Background.Ready()
		}
		farewell := b.finish()
		if !strings.HasPrefix(fmt.Sprint(b.exit.failure), failure) ||
			strings.Contains(farewell, "# wrote dsm.h") != (b.exit.failure == nil) {
			t.Errorf("%s: the farewell is %q, and %v", path, farewell, b.exit.failure)
		}
	}
	b := start(t, "lp")
	b.typeKeys("e 1 ctrl+s q q")
	if !b.exit.quitting {
		t.Error("a second q does not abandon the export")
	}
}

func TestAResponseWithSeveralTracesOffersTheChoice(t *testing.T) {
	b := start(t, "class-d")
	testkit.File(t, ".", "amp.csv", "Frequency,left (dB),right\x1b[2J (dB)\n10,-1,-2\n20000,-3,-4\n100000,-30,-35\n")
	b.expect("o amp.csv enter", "2 traces", "left (dB)")
	b.checkLayout()
	b.expect("down enter", "type response", "right", "file ends", "measured", "extended")
	b.checkLayout()
	if got := b.Document.Spec.Filter[0].Table.GainDB[0]; got != -2 {
		t.Errorf("the first gain is %g dB", got)
	}
	testkit.File(t, ".", "other.txt", "10 0\n1000 -3\n100000 -60\n")
	b.expect("s enter o other.txt enter", "the response in other.txt")
	command, _ := b.Document.Origin.Command(b.Document.Spec)
	if !strings.HasPrefix(command, "ntflab class-d.toml --response ") {
		t.Errorf("the command is %s", command)
	}
	testkit.File(t, ".", "design.txt", "fs = 1\nlevls = 2\n")
	b.expect("o design.txt enter", `line 2: levls: unknown key; did you mean "levels"?`)
	b.expect("esc o missing.txt enter", "cannot read", "coefficients: missing.txt")
}

func TestOpenTakesCoefficientsAndNothingWritesOverThem(t *testing.T) {
	b := start(t, "sinc-adc")
	const taps = "n;left;right\n0;1;1\n1;2;3\n2;2;3\n3;1;1\n"
	testkit.File(t, ".", "taps.csv", taps)
	b.expect("o taps.csv enter", "2 lists", "right")
	b.expect("down enter", "type digital", "file taps.csv", "column right",
		"normalize auto true", "4 taps (right), DC gain 8")
	b.checkLayout()
	testkit.Near(t, "the gain at DC", b.Results.Design.Weight.Filter().Gain(0), 1, 1e-12)
	command, ok := b.Document.Origin.Command(b.Document.Spec)
	if !ok || !strings.HasSuffix(command, "taps.csv --set filter.1.column=right") {
		t.Errorf("the command is %s", command)
	}
	b.expect("s taps.csv enter", "own files", "no replace")
	b.expect("esc e 6 taps.csv enter", "own files", "no replace")
	if got := string(testkit.Must(os.ReadFile("taps.csv"))); got != taps {
		t.Errorf("the file now holds %q", got)
	}
	testkit.File(t, ".", "taps.coe", "radix = 10;\ncoefdata = 1, 4, 6, 4, 1;\n")
	b.expect("esc o taps.coe enter", "5 taps (Xilinx .coe", "no column")
	testkit.File(t, ".", "index.txt", "0 -0.1\n1 0.6\n2 0.6\n3 -0.1\n")
	b.expect("o index.txt enter", "4 taps (a list)", "normalize false")
}

func TestExportAndCopy(t *testing.T) {
	b := startSmall(t)
	b.expect("right e 2 up up up right ctrl+s", "wrote lp.v and lp_tb.v", "iCE40 cells")
	b.expect("space right e kkk enter enter", "wrote lp.svg")
	if !strings.Contains(string(testkit.Must(os.ReadFile("lp.v"))), "order = 3") ||
		!strings.Contains(string(testkit.Must(os.ReadFile("lp.svg"))), "pin 1") {
		t.Error("the files are not of the design on the knobs")
	}
	var copied string
	b.exports.Copy = func(text string) { copied = text }
	b.expect("y", "copied 5 taps")
	if !strings.HasPrefix(copied, "1, "+si.Exact(b.Results.Design.NTF.Taps[1])) {
		t.Errorf("the clipboard got %s", copied)
	}
}

func TestTheFarewellReproducesTheDesign(t *testing.T) {
	for keys, want := range map[string]string{
		"bp":                           "ntflab bp",
		"bp kk l jj h":                 "ntflab bp --method warped --order 11",
		"bp kkkk l":                    "ntflab bp --cutoff 1100",
		"class-d kkkk l":               "ntflab class-d --set filter.1.c=7.5e-07",
		"lp jjjjjjjj enter auto enter": "ntflab lp --set signal.tones=",
		"lp jj l":                      "ntflab lp --dc-zero",
		"class-d a jjj enter enter":    "ntflab class-d --corner filter.1.r=4.3",
		"lp f":                         "ntflab --resume",
		"lp j ll jjjjj l":              "ntflab lp --band-priority 10 --dither 0.125",
		"lp a 1":                       "ntflab --resume",
	} {
		preset, keys, _ := strings.Cut(keys, " ")
		b := start(t, preset)
		b.typeKeys(keys)
		if !strings.HasSuffix(b.finish(), "\n"+want) {
			t.Errorf("got %s, want %s", b.finish(), want)
		}
	}
}
