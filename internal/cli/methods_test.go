package cli

import (
	"slices"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// The design has a band priority, dither and a corner all at once. The quick form runs the slower commands only on the
// given NTF, which needs no search, and does not tune.
func TestEveryCommandTakesEveryKindOfNTF(t *testing.T) {
	useTempDirs(t)
	const design = " class-d --band-priority 10 --dither 0.05 --corner filter.1.r=8 "
	const givenNTF = "--ntf [1,-1]"
	for _, flags := range []string{
		"--method iir --order 3 --dc-zero --set ntf.zero_placement=circle",
		"--method guaranteed --order 6",
		givenNTF,
		"--method warped --order 3 --warp 0.3 --dc-zero",
	} {
		commands := []string{"design", "simulate --samples 4k", "export --format python"}
		if flags == givenNTF || testkit.Long() {
			commands = append(commands, "sweep", "compare --samples 4k", "plot --view all --samples 4k")
		}
		if testkit.Long() {
			commands = append(commands, "tune --stable-at 0.5")
		}
		for _, command := range commands {
			if out := mustRun(t, command+design+flags+" --json"); strings.Contains(out, "NaN") {
				t.Errorf("%s %s prints NaN", command, flags)
			}
		}
	}
}

func TestALocalDesignHasALimitAndNoGap(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "d.toml", "fs = 64000\n[ntf]\nmethod = \"iir\"\n[[filter]]\ntype = \"ideal\"\ncutoff = 2000\n")
	d := runForJSON[designJSON](t, "design d.toml")
	if d.Order != 6 || d.Status != "local" || d.Gap != nil || d.NoiseBound != nil || d.Objective.Bound != nil ||
		*d.Objective.Value != d.NoisePower || *d.Objective.Limit != d.NoiseLimit || *d.LowestOrder != 6 {
		t.Errorf("%+v", d)
	}
	// The default sweep of iir has the orders 1 to 16.
	points := runForJSON[sweepJSON](t, "sweep d.toml").Points
	if len(points) != 16 || points[5].NoisePower != d.NoisePower {
		t.Errorf("the sweep has %d points, and at order 6 %g against %g",
			len(points), points[5].NoisePower, d.NoisePower)
	}
}

func TestAnRCDACIsToldOfItsAdviceAndCanTakeIt(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "dac.toml",
		"fs = 3.072e6\n[signal]\nbands = [[0, 20000]]\n[[filter]]\ntype = \"rc\"\nr = \"1k\"\nc = \"4.7n\"\n")
	out := mustRun(t, "design dac.toml")
	if !strings.Contains(out, "overall: try --band-priority") {
		t.Errorf("the report is\n%s", out)
	}
	plain := runForJSON[designJSON](t, "design dac.toml")
	prioritised := runForJSON[designJSON](t, "design dac.toml --band-snr 65")
	testkit.Near(t, "the SNR in band", *prioritised.BandSNRDB, 65.01, 0.01)
	// Under a priority the objective is a weighted noise, so the plain noise has no proved bound.
	if *plain.BandSNRDB > 55 || plain.NoiseBound == nil ||
		prioritised.NoiseBound != nil || *prioritised.Objective.Value <= prioritised.NoisePower {
		t.Errorf("got %+v and %+v", plain, prioritised)
	}
	_, stderr, code := run(t, "design dac.toml --band-snr 200")
	if code != 1 || !strings.Contains(stderr, "the best is") {
		t.Errorf("exit %d, %q", code, stderr)
	}
}

func TestCompareSetsYourOwnNTFBesideTheDesign(t *testing.T) {
	useTempDirs(t)
	// These taps must be divided by 4 to start with 1, which is worth a warning.
	writeFile(t, "mine.txt", "4\n-8\n4\n")
	all := runForJSON[designList](t,
		"compare class-d --order 9 --ntf mine.txt --iir-order 3 --dc-zero --set ntf.zero_placement=circle --samples 4k")
	mine := all.byMethod("given")
	if all.byMethod("fir").Order != 9 || all.byMethod("iir").Order != 3 ||
		!slices.Equal(mine.NTF.Taps, []float64{1, -2, 1}) || !strings.Contains(mine.Warnings[0], "starts with 4") {
		t.Errorf("%+v", all)
	}
	if !all.byMethod("iir").DCZero || all.byMethod("maxflat").DCZero || all.byMethod("guaranteed").DCZero {
		t.Error("a row has a key that its method does not use")
	}
}

// The given NTF has the order 1, and the preset has the order 49.
func TestYourOwnNTFLeavesTheDesignItsOrder(t *testing.T) {
	if d := runForJSON[designJSON](t, "design bp --ntf [1,-1] --method fir"); d.Order != 49 {
		t.Errorf("the order is %d", d.Order)
	}
	if table := mustRun(t,
		"plot bp --ntf [1,-1] --methods minmax --view ntf --json"); !strings.Contains(table, "minmax 49") {
		t.Error("minmax is not overlaid at the preset's order")
	}
}

func TestBadCornersAndMethodSettingsSayWhatWouldWork(t *testing.T) {
	useTempDirs(t)
	const start = "fs = 64000\n[[filter]]\ntype = \"rc\"\nr = 1000\nc = 1e-7\n"
	writeFile(t, "none.toml", start+"[[corner]]\nname = \"hot\"\nset = []\n")
	writeFile(t, "clock.toml", start+"[[corner]]\nset = [\n\"filter.1.r=2k\",\n\"fs=1k\"]\n")
	writeFile(t, "pole.toml", start+"[ntf]\nzeros = [1]\npoles = [1.5]\n")
	writeFile(t, "many.toml", start+strings.Repeat("[[corner]]\nset = [\"filter.1.r=2k\"]\n", 65))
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
