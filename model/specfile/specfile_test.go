package specfile_test

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/model/specfile"
	"ntflab/solver"
)

// steppedResponse is LTspice's text export of a simulation with three runs.
const steppedResponse = "Freq.\tV(out)\n" +
	"Step Information: R=4  (Run: 1/3)\n100\t(0dB,0°)\n10000\t(-4dB,0°)\n1000000\t(-44dB,0°)\n" +
	"Step Information: R=8  (Run: 2/3)\n100\t(0dB,0°)\n10000\t(-3dB,0°)\n1000000\t(-43dB,0°)\n" +
	"Step Information: R=16  (Run: 3/3)\n100\t(0dB,0°)\n10000\t(-2dB,0°)\n1000000\t(-42dB,0°)\n"

func specWith(stages ...filter.Stage) model.Spec {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Filter = stages
	return s
}

// specWithEveryFile names a response, taps and an NTF in a folder, and has a corner that changes the taps.
func specWithEveryFile(folder string) model.Spec {
	s := specWith(
		filter.Stage{Type: "response", File: filepath.Join(folder, "response.csv")},
		filter.Stage{Type: "digital", File: filepath.Join(folder, "taps.txt")},
	)
	s.Method = "given"
	s.Given.File = filepath.Join(folder, "ntf.txt")
	s.Corners = []model.Corner{{Name: "slow", Set: []string{"filter.2.rate_divider=2"}}}
	return s
}

func TestEveryKindOfFileIsRead(t *testing.T) {
	s := testkit.Must(specfile.ReadFiles(specWithEveryFile("testdata")))
	if got := s.Filter[0].Table.GainDB; !slices.Equal(got, []float64{0, -0.04, -3.01, -20.04, -40}) {
		t.Errorf("the response is %v dB", got)
	}
	if got := s.Filter[1].Coefficients; !slices.Equal(got.B, []float64{1, 4, 6, 4, 1}) || !got.Unscaled {
		t.Errorf("the taps are %+v", got)
	}
	wantNTF := &model.Given{Num: []float64{1, -2, 1}, Den: []float64{1, -1.2, 0.45}}
	if !reflect.DeepEqual(s.Given.Contents, wantNTF) || s.Order != 2 {
		t.Errorf("the NTF is %+v, of order %d", s.Given.Contents, s.Order)
	}
	if got := s.Corners[0].Filter[1]; got.RateDivider != 2 || got.Coefficients == nil {
		t.Errorf("the corner's second stage is %+v", got)
	}
	testkit.Must(solver.Design(t.Context(), s, testkit.Must(model.NewWeight(s))))
}

func TestTheResultEqualsThatOfADesignFile(t *testing.T) {
	const design = `
fs = "1 MHz"
ntf.file = "ntf.txt"
filter = [{ type = "response", file = "response.csv" }, { type = "digital", file = "taps.txt" }]
corner = [{ name = "slow", set = ["filter.2.rate_divider=2"] }]
`
	folder := testkit.Must(filepath.EvalSymlinks(testkit.Must(filepath.Abs("testdata"))))
	want := testkit.Must(designfile.Parse([]byte(design), filepath.Join(folder, "design.toml"))).Spec
	if err := designfile.LoadFiles(&want); err != nil {
		t.Fatal(err)
	}
	if got := testkit.Must(specfile.ReadFiles(specWithEveryFile(folder))); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestTheArgumentIsNotChanged(t *testing.T) {
	build := func() model.Spec {
		s := specWithEveryFile("testdata")
		s.Corners = append(s.Corners,
			model.Corner{Set: []string{"filter.2.file=testdata/ntf.txt"}},
			model.Corner{Filter: []filter.Stage{{Type: "digital", File: "testdata/taps.txt"}}})
		return s
	}
	s := build()
	testkit.Must(specfile.ReadFiles(s))
	if !reflect.DeepEqual(s, build()) {
		t.Errorf("the argument became %+v", s)
	}
}

func TestCornersKeepTheirOrderAndRunsFollowOnce(t *testing.T) {
	stepped := testkit.File(t, t.TempDir(), "stepped.txt", steppedResponse)
	s := specWith(filter.Stage{Type: "response", File: stepped, Run: filter.AllRuns})
	s.Corners = []model.Corner{
		{Name: "own filter", Filter: []filter.Stage{{Type: "response", File: "testdata/response.csv"}}},
		{Name: "changes", Set: []string{"filter.1.run=3"}},
	}
	once := testkit.Must(specfile.ReadFiles(s))
	var gainsAt1MHzDB []float64
	for _, c := range once.Corners {
		gainsDB := c.Filter[0].Table.GainDB
		gainsAt1MHzDB = append(gainsAt1MHzDB, gainsDB[len(gainsDB)-1])
	}
	if want := []float64{-40, -42, -43, -42}; !slices.Equal(gainsAt1MHzDB, want) {
		t.Errorf("the corners end at %v dB, want %v", gainsAt1MHzDB, want)
	}
	if twice := testkit.Must(specfile.ReadFiles(once)); !reflect.DeepEqual(twice, once) {
		t.Errorf("a second reading gives %d corners: %+v", len(twice.Corners), twice)
	}
}

func TestAChangedFileNameIsReadAgain(t *testing.T) {
	s := testkit.Must(specfile.ReadFiles(specWithEveryFile("testdata")))
	s.Filter[1].File = "testdata/ntf.txt"
	s.Given.File = "testdata/taps.txt"
	s = testkit.Must(specfile.ReadFiles(s))
	if s.Filter[1].Coefficients.A == nil || s.Corners[0].Filter[1].Coefficients.A == nil || s.Order != 4 {
		t.Errorf("the old contents remain in %+v", s)
	}
}

func TestATableWithNoFileIsKept(t *testing.T) {
	table := &filter.Table{FrequencyHz: []float64{1, 10}, GainDB: []float64{0, -20}}
	s := specWith(filter.Stage{Type: "response", Table: table})
	if got := testkit.Must(specfile.ReadFiles(s)); !reflect.DeepEqual(got, s) {
		t.Errorf("got %+v", got)
	}
}

func TestAnErrorNamesTheKeyAtFault(t *testing.T) {
	twoLists := testkit.File(t, t.TempDir(), "two.csv", "old,new\n0.1,0.3\n0.2,0.4\n0.1,0.3\n")
	ownFilter := func(stage filter.Stage) func(*model.Spec) {
		return func(s *model.Spec) { s.Corners = append(s.Corners, model.Corner{Filter: []filter.Stage{stage}}) }
	}
	for _, c := range []struct {
		spoil       func(*model.Spec)
		key, detail string
	}{
		{func(s *model.Spec) { s.Filter[0].File = "missing.csv" }, "filter.1.file", "missing.csv"},
		{func(s *model.Spec) { s.Filter[1].File = "missing.coe" }, "filter.2.file", "missing.coe"},
		{func(s *model.Spec) { s.Filter[1].File = twoLists }, "filter.2.column", "new"},
		{func(s *model.Spec) { s.Given.File = "missing.txt" }, "ntf.file", "missing.txt"},
		{func(s *model.Spec) { s.Corners[0].Set[0] = "ntf.gamma=2" }, "corner.1.set.1", "no key of the filter"},
		{func(s *model.Spec) { s.Corners[0].Set[0] = "filter.1.file=no.csv" }, "corner.1.filter.1.file", "no.csv"},
		{ownFilter(filter.Stage{Type: "digital", File: "missing.coe"}), "corner.2.filter.1.file", "missing.coe"},
		{ownFilter(filter.Stage{Type: "response", Run: filter.AllRuns}), "corner.2.filter.1.run", "one run"},
	} {
		s := specWithEveryFile("testdata")
		c.spoil(&s)
		_, err := specfile.ReadFiles(s)
		if err == nil || !strings.HasPrefix(err.Error(), c.key+": ") || !strings.Contains(err.Error(), c.detail) {
			t.Errorf("got %v; want an error about %s with %q", err, c.key, c.detail)
		}
	}
}
