package designfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
)

const (
	stageTable = "[[filter]]\ntype = \"butterworth\"\norder = 2\ncutoff = 1000\n"
	// minimal is a design file of five lines, with only the required keys.
	minimal = "fs = 48000\n" + stageTable
)

// awkwardStrings test the quoting of names and labels.
var awkwardStrings = []string{"plain", `a "quote" \ and # more`, "two\nlines\t\x1b[2J\x7f", "ΔΣ 滤波器 🎛", "1,5"}

// randomDesign returns a design that uses many keys, and names files in a folder. It need not be solvable.
func randomDesign(seed int, folder string) model.Spec {
	dice := testkit.NewDice(seed)
	dice.Extremes = seed%4 == 0 // A quarter of the designs have values at the ends of their ranges.
	pick := func(choices ...string) string { return choices[dice.IntN(len(choices))] }
	// As a column, "auto" would read back as the empty string, but as a name it must stay.
	pickName := func() string { return pick(append([]string{"", "auto"}, awkwardStrings...)...) }
	s := dice.Design("")
	s.Name = pickName()
	s.Description = pickName()
	s.Method = pick(method.Names(nil)...)
	s.Amplitude = dice.Float64()
	s.ZeroPlacement = pick("center", "optimized", "circle")
	s.DCZero = dice.IntN(2) == 0
	givenNTFs := []model.Given{
		{},
		{Taps: []float64{1, dice.NormFloat64()}, Warp: dice.Float64()},
		{Num: []float64{2, dice.NormFloat64()}, Den: []float64{1, 1e-20}},
		{Zeros: []complex128{1, complex(dice.Float64(), -1e-9)}, Poles: []complex128{0.5i}},
		{File: filepath.Join(folder, "my ntf.csv"), Column: pick(awkwardStrings...)},
	}
	s.Given = givenNTFs[dice.IntN(len(givenNTFs))]
	s.Order = method.OrderOf(s)
	if dice.IntN(2) == 0 {
		s.Warp = new(dice.Float64() - 0.5)
		s.Peak = new(dice.Float64())
		s.TonesHz = []float64{dice.Float64(), 5}
		s.BandsHz = [][2]float64{{0, dice.Float64()}, {3, 9}}
	}
	if seed%3 > 0 {
		s.Output = model.Output{Pulse: pick(pulse.Names()...)}
	}
	if seed%3 > 1 {
		s.Output.Bridge = dice.IntN(2) == 0
		s.Output.Uncorrected = dice.IntN(2) == 0
		s.Output.MinPulseS = 1e-7 * dice.Float64()
		s.Output.SkewS = 1e-9 * dice.NormFloat64()
		s.Output.JitterS = 1e-12 * dice.Float64()
		s.Output.DeadTimeS = 1e-8 * dice.Float64()
		s.Output.ImbalanceOhm = dice.NormFloat64()
	}
	for i := range s.Filter {
		if stage := &s.Filter[i]; stage.Type == "response" {
			runs := []int{filter.AllRuns, 0, 1, 2}
			stage.File = filepath.Join(folder, "a 'trace'.txt")
			stage.Table = nil
			stage.Column = pick(append([]string{""}, awkwardStrings...)...)
			stage.Run = runs[dice.IntN(len(runs))]
		}
	}
	if s.Filter[0].Type == "lc" {
		cornerFilter := slices.Clone(s.Filter)
		cornerFilter[0].ResistanceOhm = 1000
		cornerFilter[0].InductanceH = 1.5e-6
		changes := []string{"filter.1.r = 1k", "filter.1.l=1,5u"}
		s.Corners = []model.Corner{{Name: s.Name, Set: changes, Filter: cornerFilter}}
	}
	return s
}

func TestSavedDesignsReopenFromAnyFolder(t *testing.T) {
	const designCount = 300
	// Save waits for the disk to sync, so only this many designs go through it. The others are written directly.
	const savedCount = 20
	folder := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	if err := os.Mkdir(filepath.Join(folder, "designs"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	path := filepath.Join(folder, "designs", "saved.toml")
	for seed := range designCount {
		s := randomDesign(seed, folder)
		content := designfile.Format(s, path)
		if seed >= savedCount {
			testkit.File(t, filepath.Dir(path), filepath.Base(path), content)
		} else if err := designfile.Save(s, path); err != nil {
			t.Fatal(err)
		}
		d, err := designfile.Load(path)
		hasAbsolutePath := strings.Contains(content, folder)
		if err != nil || !reflect.DeepEqual(d.Spec, s) || hasAbsolutePath {
			t.Fatalf("seed %d: %v\n%s", seed, err, content)
		}
	}
}

// A design file that one release has saved must open in every later release, with no key lost. Add a file to testdata
// for each new version of the format, and never change an existing one.
func TestAFileOfEveryFormatVersionOpensUnchanged(t *testing.T) {
	d := testkit.Must(designfile.Load("testdata/version1.toml"))
	got := designfile.Format(d.Spec, "testdata/version1.toml")
	want := string(testkit.Must(os.ReadFile("testdata/version1.toml")))
	if got != want {
		t.Errorf("it reads as\n%s", got)
	}
	if err := designfile.LoadFiles(&d.Spec); err != nil {
		t.Fatal(err)
	}
	testkit.Must(study.Prepare(d.Spec))
}

func TestOtherEncodingsAndSpellingsGiveTheSameDesign(t *testing.T) {
	want := testkit.Must(designfile.Parse([]byte(minimal), "f")).Spec
	for _, content := range []string{
		"\ufeff" + strings.ReplaceAll(minimal, "\n", "\r\n"),
		testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(minimal)),
		"# 1 \xb5s\n" + minimal, // This is µ in Windows-1252.
		strings.NewReplacer("48000", `"48 kHz"`, "1000", "1k", "butterworth", "ButterWorth").Replace(minimal),
		strings.NewReplacer("48000", "48_000", "[[filter]]", "[filter]").Replace(minimal),
	} {
		d, err := designfile.Parse([]byte(content), "f")
		if err != nil || !reflect.DeepEqual(d.Spec, want) {
			t.Errorf("%q gives %v", content, err)
		}
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	// The quick depth is past the TOML parser's own limit on nesting. The long one makes files of megabytes, which
	// would overflow the stack if there were no limit.
	hugeDepth := testkit.Count(1<<14, 1<<20)
	for content, want := range map[string]string{
		minimal + "cutof = 3\n":              `line 6: filter.1.cutof: unknown key; did you mean "cutoff"?`,
		"version = 2\nnovel = 1\n" + minimal: "line 1: version: format 2 is newer",
		minimal + "order = 3\n":              "line 6: \"order\" is already given on line 4",
		minimal + "[ntf]\ngamma = nan\n":     "line 7: ntf.gamma: \"nan\" is not a number",
		minimal + "[ntf]\n\ngamma = 0.5\n":   "line 8: ntf.gamma: 0.5 is out of range; use 1.001 to 1000",

		minimal + "[ntf]\norder = 1.5\n":                "not a whole number",
		minimal + "[signal]\ntones = [30000]\n":         "line 7: signal.tones.1: 30 kHz is out of range",
		strings.Replace(minimal, "1000", `"1,500"`, 1):  "line 5: filter.1.cutoff: \"1,500\" is ambiguous",
		strings.Replace(minimal, "fs = 48000\n", "", 1): "fs: missing",
		"fs = 1\n" + strings.Repeat(stageTable, 17):     "there are 17 stages; use at most 16",

		"fs = " + strings.Repeat("[", 2*hugeDepth):                  "line 1",
		"fs = " + strings.Repeat("{a=", hugeDepth):                  "line 1",
		"fs = " + strings.Repeat("[", 99) + strings.Repeat("]", 99): "nested too deeply",
		strings.Repeat("a.", hugeDepth) + "a = 1":                   "nested too deeply",
	} {
		d, err := designfile.Parse([]byte(content), "f.toml")
		if err == nil {
			_, err = study.Prepare(d.Spec)
			err = d.Locate(err)
		}
		if !invalid.Is(err) || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "f.toml: ") {
			t.Errorf("%.60q gives %v; want %s", content, err, want)
		}
	}
}

func TestTheSignalMovesWithABandCenterButNotWithACutoff(t *testing.T) {
	signalAfter := func(preset, key, value string) string {
		s := testkit.Must(designfile.Set(testkit.Must(presets.Load(preset)), key, value))
		return fmt.Sprint(s.BandsHz, s.TonesHz)
	}
	got := signalAfter("multiband", "filter.1.bands.1.center", "2k")
	if got != "[[1800 2200] [8000 12000]] [2000 10000]" {
		t.Error(got)
	}
	unmoved := signalAfter("lp", "levels", "2")
	if got := signalAfter("lp", "filter.1.cutoff", "9k"); got != unmoved {
		t.Error(got)
	}
}

func TestEveryTypeConvertsToEveryOther(t *testing.T) {
	for _, name := range presets.Names() {
		for _, typeName := range designfile.TypeNames() {
			s := testkit.Must(presets.Load(name))
			s.Corners = nil // A stage that a corner changes may not change its type.
			s, err := designfile.Set(s, "filter.1.type", typeName)
			if err == nil && typeName != "response" { // A response stage is not valid until it has a file.
				_, err = study.Prepare(s)
			}
			if err != nil {
				t.Errorf("%s as %s: %v", name, typeName, err)
			}
		}
	}
}

// FuzzParse checks that a file which opens is unchanged by saving and reopening it, and that every error is marked as
// bad input.
func FuzzParse(f *testing.F) {
	f.Add([]byte(minimal))
	f.Add(testkit.Must(os.ReadFile("testdata/version1.toml")))
	for _, name := range presets.Names() {
		f.Add([]byte(designfile.Format(testkit.Must(presets.Load(name)), "")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := designfile.Parse(data, "f.toml")
		if err == nil {
			err = d.Locate(checkWithoutFiles(d.Spec))
		}
		if err != nil && !invalid.Is(err) {
			t.Fatalf("not marked as bad input: %v", err)
		} else if err != nil {
			return
		}
		saved := designfile.Format(d.Spec, "")
		if again, err := designfile.Parse([]byte(saved), "f.toml"); err != nil ||
			designfile.Format(again.Spec, "") != saved {
			t.Fatalf("%v\n%s", err, saved)
		}
	})
}

// checkWithoutFiles validates a design without reading the files that it names. A made-up response stands in for each.
func checkWithoutFiles(s model.Spec) error {
	s = s.Clone()
	for i, stage := range s.Filter {
		if stage.Type == "response" && stage.File != "" {
			s.Filter[i] = testkit.NewDice(1).Stage("response", 48000)
		}
	}
	return new(study.Cache).Check(s)
}

func TestCornersAreRenumberedWhenAStageOrABandIsRemoved(t *testing.T) {
	s := model.Spec{Corners: []model.Corner{
		{Set: []string{"filter.1.bands.1.center=2", "filter.2.r=3", "filter.3.r = 4"}},
		{Set: []string{"filter.1.bands.2={ center = 5, width = 1 }"}},
		{Set: []string{"filter.2.r=5", "filter.2.c=2u"}},
	}}
	for _, c := range []struct {
		listKey string
		index   int
		want    string
	}{
		{
			listKey: "filter",
			index:   1,
			want:    "[filter.1.bands.1.center=2 filter.2.r=4][filter.1.bands.2={ center = 5, width = 1 }]",
		},
		{
			listKey: "filter.1.bands",
			index:   0,
			want: "[filter.2.r=3 filter.3.r = 4][filter.1.bands.1={ center = 5, width = 1 }]" +
				"[filter.2.r=5 filter.2.c=2u]",
		},
	} {
		got := ""
		for _, corner := range designfile.CornersWithout(s, c.listKey, c.index) {
			got += fmt.Sprint(corner.Set)
		}
		if got != c.want {
			t.Errorf("without %s.%d: %s", c.listKey, c.index+1, got)
		}
	}
}

func TestAnEmptyOutputTableIsAPerfectPinAndTimesTakeUnits(t *testing.T) {
	for keys, want := range map[string]model.Output{
		"": {Pulse: "nrz"},
		"skew = 1ns\njitter = \"50 ps\"\ncorrect = false\nimbalance = \"4R7\"": {
			Pulse: "nrz", SkewS: 1e-9, JitterS: 50e-12, Uncorrected: true, ImbalanceOhm: 4.7,
		},
	} {
		if d, err := designfile.Parse([]byte(minimal+"[output]\n"+keys), "f"); err != nil || d.Spec.Output != want {
			t.Errorf("%q gives %+v, %v", keys, d, err)
		}
	}
}
