package cli

import (
	"encoding/csv"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestEveryCommandTakesEveryLaterMethod(t *testing.T) {
	scratch(t)
	const design = " class-d --band-priority 10 --dither 0.05 --corner filter.1.r=8 "
	for _, flags := range []string{
		"--method iir --order 3 --dc-zero --set ntf.zero_placement=circle",
		"--method guaranteed --order 6",
		"--ntf [1,-1]",
		"--method warped --order 3 --warp 0.3 --dc-zero",
	} {
		for _, command := range []string{
			"design", "sweep", "simulate --samples 4k", "compare --samples 4k", "tune --stable-at 0.5",
			"export --format python", "plot --view all --samples 4k",
		} {
			if out := succeed(t, command+design+flags+" --json"); strings.Contains(out, "NaN") {
				t.Errorf("%s %s prints NaN", command, flags)
			}
		}
	}
}

func TestALocalDesignHasALimitAndNoGap(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "d.toml", "fs = 64000\n[ntf]\nmethod = \"iir\"\n[[filter]]\ntype = \"ideal\"\ncutoff = 2000\n")
	d := decode[designJSON](t, "design d.toml")
	if d.Order != 6 || d.Status != "local" || d.Gap != nil || d.NoiseBound != nil || d.Objective.Bound != nil ||
		*d.Objective.Value != d.NoisePower || *d.Objective.Limit != d.NoiseLimit || *d.LowestOrder != 6 {
		t.Errorf("%+v", d)
	}
	points := decode[sweepJSON](t, "sweep d.toml").Points
	if len(points) != 16 || points[5].NoisePower != d.NoisePower {
		t.Errorf("the sweep has %d points, and at order 6 %g against %g",
			len(points), points[5].NoisePower, d.NoisePower)
	}
}

type comparison struct{ Designs []designJSON }

func (c comparison) row(method string) designJSON {
	return c.Designs[slices.IndexFunc(c.Designs, func(d designJSON) bool { return d.Method == method })]
}

func TestCompareSetsYourOwnNTFBesideTheDesign(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "mine.txt", "4\n-8\n4\n")
	all := decode[comparison](t,
		"compare lp --order 9 --ntf mine.txt --iir-order 3 --dc-zero --set ntf.zero_placement=circle --samples 4k")
	mine := all.row("given")
	if all.row("fir").Order != 9 || all.row("iir").Order != 3 || !slices.Equal(mine.NTF.Taps, []float64{1, -2, 1}) ||
		!strings.Contains(mine.Warnings[0], "starts with 4") {
		t.Errorf("%+v", all)
	}
	if !all.row("iir").DCZero || all.row("maxflat").DCZero || all.row("guaranteed").DCZero {
		t.Error("a row has a key that its method does not heed")
	}
}

func TestAnExportedScriptGivesTheSameNoiseBack(t *testing.T) {
	scratch(t)
	for file, design := range map[string]string{"ntf.m": "bp --method warped", "ntf.py": "bp"} {
		succeed(t, "export -o "+file+" "+design)
		want := decode[designJSON](t, "design "+design).NoisePower
		testkit.Near(t, file, decode[designJSON](t, "design bp --ntf "+file).NoisePower/want, 1, 1e-9)
	}
}

func TestTheCSVExportGivesTheSameNTFBack(t *testing.T) {
	scratch(t)
	for _, method := range []string{"fir", "warped", "iir", "guaranteed", "maxflat"} {
		design := "audio-amp --method " + method
		succeed(t, "export -o ntf.csv "+design)
		want := decode[designJSON](t, "design "+design)
		rows := testkit.Must(csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile("ntf.csv"))))).ReadAll())
		var resaved strings.Builder
		for _, row := range rows {
			resaved.WriteString(strings.ReplaceAll(strings.Join(row[:len(row)-1], ";"), ".", ",") + "\r\n")
		}
		testkit.File(t, ".", "resaved.csv", "\ufeff"+strings.ToUpper(resaved.String()))
		for _, file := range []string{"ntf.csv", "resaved.csv"} {
			got := decode[designJSON](t, "design audio-amp --ntf "+file)
			testkit.Near(t, method+" from "+file, got.NoisePower/want.NoisePower, 1, 1e-9)
			if got.Order != want.Order || !reflect.DeepEqual(got.NTF.Taps, want.NTF.Taps) || len(got.Warnings) > 0 {
				t.Errorf("%s from %s: %+v", method, file, got)
			}
		}
		lines := strings.SplitAfter(resaved.String(), "\n")
		testkit.File(t, ".", "short.csv", strings.Join(lines[:len(lines)-2], ""))
		if _, stderr, code := run(t, "design audio-amp --ntf short.csv"); code != 2 ||
			!strings.Contains(stderr, "lost") {
			t.Errorf("%s without its last row: exit %d: %s", method, code, stderr)
		}
	}
	if _, stderr, code := run(t, "export lp --ntf ntf.csv -o ntf.csv"); code != 2 {
		t.Errorf("an export replaced the NTF that it was made from: %s", stderr)
	}
}

// steppedRC returns a simulator's export of an RC low-pass at several cut-offs.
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

func TestEachRunOfASteppedFileIsACorner(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "rc.txt", steppedRC(2000, 8000, 4000))
	const design = "lp --response rc.txt --set filter.1.run="
	all := decode[designJSON](t, "design "+design+"all")
	stated := decode[designJSON](t, "design "+design+"1 --corner filter.1.run=2 --corner filter.1.run=3")
	var names []string
	for i, corner := range all.Corners {
		names = append(names, corner.Name)
		alone := decode[designJSON](t, fmt.Sprint("design ", design, i+1, " --ntf ", typedList(all.NTF.Taps)))
		testkit.Near(t, corner.Name, corner.NoisePower/alone.NoisePower, 1, 1e-9)
		if corner.Worst != (i == 1) || corner.NoisePower != stated.Corners[i].NoisePower {
			t.Errorf("%+v; as a stated corner it is %+v", corner, stated.Corners[i])
		}
	}
	if !slices.Equal(names, []string{"F=2000", "F=8000", "F=4000"}) {
		t.Errorf("the corners are %q", names)
	}
}

func typedList(values []float64) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ",") }

func TestADesignWithCornersAndFilesMovesWithItsFolder(t *testing.T) {
	scratch(t)
	if err := os.Mkdir("old", 0o777); err != nil {
		t.Fatal(err)
	}
	testkit.File(t, "old", "cold.txt", steppedRC(2000))
	testkit.File(t, "old", "hot.txt", steppedRC(5000))
	testkit.File(t, "old", "ntf.txt", "1 -1\n")
	want := decode[designJSON](t,
		"tune lp --response old/cold.txt --corner filter.1.file=old/hot.txt "+
			"--ntf old/ntf.txt --stable-at 0.4 -o old/d.toml")
	if err := os.Rename("old", "new"); err != nil {
		t.Fatal(err)
	}
	got := decode[designJSON](t, "design new/d.toml")
	if len(got.Corners) != 2 || got.Corners[1].NoisePower != want.Corners[1].NoisePower || !got.Corners[1].Worst {
		t.Errorf("got %+v, want %+v", got.Corners, want.Corners)
	}
}

func TestACornersNameStaysText(t *testing.T) {
	scratch(t)
	const design = ` class-d --corner filter.1.r=8 --set corner.1.name="=1+<b>\u001b[2J"`
	for _, command := range []string{"design", "simulate --samples 4k", "plot --view corners,filter"} {
		if out := succeed(t, command+design); strings.Contains(out, "\x1b") || !strings.Contains(out, "=1+<b>") {
			t.Errorf("%s prints %q", command, out)
		}
	}
	succeed(t, "plot --view corners -o c.csv"+design)
	succeed(t, "plot --view corners -o c.svg"+design)
	if table := string(testkit.Must(os.ReadFile("c.csv"))); !strings.Contains(table, "corners,'=1+") {
		t.Errorf("the table ends in %q", table[len(table)-80:])
	}
	if image := string(testkit.Must(os.ReadFile("c.svg"))); strings.Contains(image, "<b>") {
		t.Error("the name is markup in the SVG")
	}
}

func TestBadInputToTheLaterMethodsSaysWhatWouldWork(t *testing.T) {
	scratch(t)
	const start = "fs = 64000\n[[filter]]\ntype = \"rc\"\nr = 1000\nc = 1e-7\n"
	testkit.File(t, ".", "none.toml", start+"[[corner]]\nname = \"hot\"\nset = []\n")
	testkit.File(t, ".", "clock.toml", start+"[[corner]]\nset = [\n\"filter.1.r=2k\",\n\"fs=1k\"]\n")
	testkit.File(t, ".", "pole.toml", start+"[ntf]\nzeros = [1]\npoles = [1.5]\n")
	testkit.File(t, ".", "many.toml", start+strings.Repeat("[[corner]]\nset = [\"filter.1.r=2k\"]\n", 65))
	for line, want := range map[string]string{
		"none.toml": "line 8: corner.1.set: " +
			"this corner sets no key of the filter; give it one",
		"clock.toml":                                `line 9: corner.1.set.2: "fs" is no key of the filter`,
		"pole.toml":                                 "line 8: ntf.poles: the pole 1.5 is unstable",
		"many.toml":                                 "there are 65 corners; use at most 64",
		"class-d --corner filter.1.r":               "--corner: corner.1.set.1: \"filter.1.r\" has no value",
		"class-d --corner filter.1.q=2":             "The keys here are type, l, c and r",
		"class-d --corner filter.1.r=-2":            "--corner: corner.1: filter.1.r: ",
		"class-d --method guaranteed --peak 1.5":    "--peak: ntf.peak: 1.5 overloads 3 levels",
		"lp --method guaranteed --dither 0.9":       "use a peak under 0.2, or less dither",
		"lp --dc-zero --order 2":                    "use a γ of 1.54 or more, an order of 3 or more",
		"lp --method given":                         "such as with --ntf FILE",
		"lp --ntf none.csv":                         "--ntf: ntf.file: ",
		"lp --method iir --order 17":                "use 1 to 16 for iir",
		"lp --method iir --set ntf.zero_placement=": "circle",
	} {
		if _, stderr, code := run(t, "design "+line); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
}

func TestACornersFileIsReadAsTheNominalOneAndWarnedOf(t *testing.T) {
	scratch(t)
	const header = "Hz,V(in) (dB),V(mid) (dB),V(out) (dB)\n"
	testkit.File(t, ".", "a.csv", header+"10,0,0,0\n1000,0,-1,-3\n1e7,0,-70,-160\n")
	testkit.File(t, ".", "b.csv", header+"10,0,0,0\n1000,0,-1,-3\n1e7,0,-70,-160\n")
	testkit.File(t, ".", "short.csv", header+"10,0,0,0\n1000,0,-1,-3\n")
	const design = "design lp --response a.csv --set filter.1.column=mid --corner filter.1.file="
	same := decode[designJSON](t, design+"b.csv")
	if same.Corners[1].NoisePower != same.NoisePower || len(same.Warnings) > 0 {
		t.Errorf("%+v, with the warnings %q", same.Corners, same.Warnings)
	}
	report, warnings, _ := run(t, design+"short.csv")
	if !strings.Contains(report, "short.csv: V(mid)") || !strings.Contains(warnings, "% of the noise lies outside") {
		t.Errorf("%s%s", warnings, report)
	}
}

func TestYourOwnNTFLeavesTheDesignItsOrder(t *testing.T) {
	if d := decode[designJSON](t, "design bp --ntf [1,-1] --method fir"); d.Order != 49 {
		t.Errorf("the order is %d", d.Order)
	}
	if table := succeed(t,
		"plot bp --ntf [1,-1] --methods minmax --view ntf --json"); !strings.Contains(table, "minmax 49") {
		t.Error("minmax is not overlaid at the preset's order")
	}
}
