package model_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ntflab/model"
	"ntflab/model/filter"
)

func TestAnUnreadFileIsNamedWithTheWayToReadIt(t *testing.T) {
	// The path is long, because a message that cut it short would lose the file's name.
	path := strings.Repeat("folder/", 12) + "speaker.csv"
	fieldToFill := map[string]string{"response": "Stage.Table", "digital": "Stage.Coefficients"}
	lowPass := filter.Stage{Type: "butterworth", Order: 2, CutoffHz: 1e3}
	for _, kind := range filter.Types() {
		field, known := fieldToFill[kind.Name]
		if takesFile := slices.Contains(kind.Keys, "file"); takesFile != known {
			t.Fatalf("the type %s takes a file: %v, which this test does not expect", kind.Name, takesFile)
		}
		if !known {
			continue
		}
		unread := []filter.Stage{lowPass, {Type: kind.Name, File: path}}
		inCorner := specWithFilter(1e6, 4, lowPass)
		inCorner.Corners = []model.Corner{{Filter: inCorner.Filter}, {Filter: unread}}
		for key, s := range map[string]model.Spec{
			"filter.2.file: ":           specWithFilter(1e6, 4, unread...),
			"corner.2: filter.2.file: ": inCorner,
		} {
			_, err := model.NewWeight(s)
			for _, want := range []string{key + "Stage.File", path, "reads no files", "specfile.ReadFiles", field} {
				if !strings.Contains(fmt.Sprint(err), want) {
					t.Errorf("%s: the error lacks %q: %v", kind.Name, want, err)
				}
			}
		}
	}
}

func TestAFileThatHasBeenReadNeedNotExist(t *testing.T) {
	table := &filter.Table{FrequencyHz: []float64{10, 1000}, GainDB: []float64{0, -20}}
	s := specWithFilter(1e6, 4,
		filter.Stage{Type: "response", File: "absent.csv", Table: table},
		filter.Stage{Type: "digital", File: "absent.coe", Coefficients: &filter.Coefficients{B: []float64{1, 1}}})
	if _, err := model.NewWeight(s); err != nil {
		t.Error(err)
	}
}
