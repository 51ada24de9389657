package designfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
)

const small = "fs = 48000\n[[filter]]\ntype = \"butterworth\"\norder = 2\ncutoff = 1000\n"

func TestSavedDesignsReopenFromAnyFolder(t *testing.T) {
	folder := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	if err := os.Mkdir(filepath.Join(folder, "designs"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	words := []string{"", "plain", `a "quote" \ and # more`, "two\nlines\t\x1b[2J\x7f", "ΔΣ 滤波器 🎛", "auto", "1,5"}
	for seed := range 300 {
		dice := testkit.NewDice(seed)
		dice.Corners = seed%4 == 0
		s := dice.Design("")
		s.Name = words[dice.IntN(len(words))]
		s.Description = words[dice.IntN(len(words))]
		s.Method = method.Names(nil)[dice.IntN(len(method.All()))]
		s.Amplitude = dice.Float64()
		s.ZeroPlacement = []string{"center", "optimized", "circle"}[dice.IntN(3)]
		s.DCZero = dice.IntN(2) == 0
		s.Given = []model.Given{
			{},
			{Taps: []float64{1, dice.NormFloat64()}, Warp: dice.Float64()},
			{Num: []float64{2, dice.NormFloat64()}, Den: []float64{1, 1e-20}},
			{Zeros: []complex128{1, complex(dice.Float64(), -1e-9)}, Poles: []complex128{0.5i}},
			{File: filepath.Join(folder, "my ntf.csv"), Column: words[1+dice.IntN(4)]},
		}[dice.IntN(5)]
		s.Order = method.OrderOf(s)
		if dice.IntN(2) == 0 {
			s.Warp = new(dice.Float64() - 0.5)
			s.Peak = new(dice.Float64())
			s.TonesHz = []float64{dice.Float64(), 5}
			s.BandsHz = [][2]float64{{0, dice.Float64()}, {3, 9}}
		}
		for i := range s.Filter {
			if stage := &s.Filter[i]; stage.Type == "response" {
				stage.File = filepath.Join(folder, "a 'trace'.txt")
				stage.Table = nil
				stage.Column = words[dice.IntN(5)]
				stage.Run = dice.IntN(4) - 1
			}
		}
		if s.Filter[0].Type == "lc" {
			other := s.Filter[0]
			other.ResistanceOhm = 1000
			other.InductanceH = 1.5e-6
			changes := []string{"filter.1.r = 1k", "filter.1.l=1,5u"}
			s.Corners = []model.Corner{
				{Name: s.Name, Set: changes, Filter: append([]filter.Stage{other}, s.Filter[1:]...)},
			}
		}
		path := filepath.Join(folder, "designs", "saved.toml")
		if seed < 20 { // the disk is slow to sync
			if err := designfile.Save(s, path); err != nil {
				t.Fatal(err)
			}
		} else {
			testkit.File(t, filepath.Dir(path), "saved.toml", designfile.Format(s, path))
		}
		d, err := designfile.Load(path)
		if err != nil || !reflect.DeepEqual(d.Spec, s) || strings.Contains(designfile.Format(s, path), folder) {
			t.Fatalf("seed %d: %v\n%s", seed, err, designfile.Format(s, path))
		}
	}
}

// A file that a release has saved must open, whole, in every later one. Add a file for each new version; change none.
func TestEveryVersionsFileOpensWhole(t *testing.T) {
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

func TestFilesAsPeopleWriteThem(t *testing.T) {
	want := testkit.Must(designfile.Parse([]byte(small), "f")).Spec
	for _, content := range []string{
		"\ufeff" + strings.ReplaceAll(small, "\n", "\r\n"),
		testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(small)),
		"# 1 \xb5s\n" + small,
		strings.NewReplacer("48000", `"48 kHz"`, "1000", "1k", "butterworth", "ButterWorth").Replace(small),
		strings.NewReplacer("48000", "48_000", "[[filter]]", "[filter]").Replace(small),
	} {
		d, err := designfile.Parse([]byte(content), "f")
		if err != nil || !reflect.DeepEqual(d.Spec, want) {
			t.Errorf("%q gives %v", content, err)
		}
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for content, want := range map[string]string{
		small +
			"cutof = 3\n": `line 6: filter.1.cutof: unknown key; did you mean "cutoff"?`,
		"version = 2\nnovel = 1\n" + small: "line 1: version: format 2 is newer",
		small + "order = 3\n":              "line 6: \"order\" is already given on line 4",
		small + "[ntf]\ngamma = nan\n":     "line 7: ntf.gamma: \"nan\" is not a number",
		small +
			"[ntf]\n\ngamma = 0.5\n": "line 8: ntf.gamma: 0.5 is out of range; use 1.001 to 1000",
		small + "[ntf]\norder = 1.5\n":                              "not a whole number",
		small + "[signal]\ntones = [30000]\n":                       "line 7: signal.tones.1: 30 kHz is out of range",
		strings.Replace(small, "1000", `"1,500"`, 1):                "line 5: filter.1.cutoff: \"1,500\" is ambiguous",
		strings.Replace(small, "fs = 48000\n", "", 1):               "fs: missing",
		"fs = 1\n" + strings.Repeat(small[11:], 17):                 "there are 17 stages; use at most 16",
		"fs = " + strings.Repeat("[", 1<<21):                        "line 1",
		"fs = " + strings.Repeat("{a=", 1<<20):                      "line 1",
		"fs = " + strings.Repeat("[", 99) + strings.Repeat("]", 99): "nested too deeply",
		strings.Repeat("a.", 1<<20) + "a = 1":                       "nested too deeply",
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

func TestACenterTakesItsSignalAlongAndACutoffDoesNot(t *testing.T) {
	signal := func(preset, key, value string) string {
		s := testkit.Must(designfile.Set(testkit.Must(presets.Load(preset)), key, value))
		return fmt.Sprint(s.BandsHz, s.TonesHz)
	}
	if got := signal("multiband", "filter.1.bands.1.center", "2k"); got != "[[1800 2200] [8000 12000]] [2000 10000]" {
		t.Error(got)
	}
	if got := signal("lp", "filter.1.cutoff", "9k"); got != signal("lp", "levels", "2") {
		t.Error(got)
	}
}

func TestEveryTypeConvertsToEveryOther(t *testing.T) {
	for _, name := range presets.Names() {
		for _, kind := range designfile.TypeNames() {
			s := testkit.Must(presets.Load(name))
			s.Corners = nil // they hold a stage to its type
			s, err := designfile.Set(s, "filter.1.type", kind)
			if err == nil && kind != "response" {
				_, err = study.Prepare(s)
			}
			if err != nil {
				t.Errorf("%s as %s: %v", name, kind, err)
			}
		}
	}
}

// Whatever opens must save and reopen the same, and whatever does not is bad input.
func FuzzParse(f *testing.F) {
	f.Add([]byte(small))
	f.Add(testkit.Must(os.ReadFile("testdata/version1.toml")))
	for _, name := range presets.Names() {
		f.Add([]byte(designfile.Format(testkit.Must(presets.Load(name)), "")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := designfile.Parse(data, "f.toml")
		if err == nil {
			err = d.Locate(check(d.Spec))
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

// check validates a design without reading the files that it names.
func check(s model.Spec) error {
	s = s.Clone()
	for i, stage := range s.Filter {
		if stage.Type == "response" && stage.File != "" {
			s.Filter[i] = testkit.NewDice(1).Stage("response", 48000)
		}
	}
	return new(study.Cache).Check(s)
}

func TestCornersFollowThePartsThatStay(t *testing.T) {
	s := model.Spec{Corners: []model.Corner{
		{Set: []string{"filter.1.bands.1.center=2", "filter.2.r=3", "filter.3.r = 4"}},
		{Set: []string{"filter.1.bands.2={ center = 5, width = 1 }"}},
		{Set: []string{"filter.2.r=5", "filter.2.c=2u"}},
	}}
	for _, c := range []struct {
		list string
		part int
		want string
	}{
		{
			list: "filter",
			part: 1,
			want: "[filter.1.bands.1.center=2 filter.2.r=4][filter.1.bands.2={ center = 5, width = 1 }]",
		},
		{
			list: "filter.1.bands",
			want: "[filter.2.r=3 filter.3.r = 4][filter.1.bands.1={ center = 5, " +
				"width = 1 }][filter.2.r=5 filter.2.c=2u]",
		},
	} {
		got := ""
		for _, corner := range designfile.CornersWithout(s, c.list, c.part) {
			got += fmt.Sprint(corner.Set)
		}
		if got != c.want {
			t.Errorf("without %s.%d: %s", c.list, c.part+1, got)
		}
	}
}
