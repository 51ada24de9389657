package source

import (
	"testing"

	"ntflab/model"
	"ntflab/model/filter"
)

// Reading a stepped file adds a corner for each later run. If that changed what Describe says, the description from
// before the reading would pass for a user's own, and would never be updated.
func TestTheDescriptionFollowsAFilterThatHasRunCorners(t *testing.T) {
	old := model.NewSpec()
	old.Filter = []filter.Stage{{Type: "response", File: "first.raw", Run: filter.AllRuns}}
	old.Description = Describe(old)
	old.Corners = []model.Corner{{Name: "run 2"}}
	s := old.Clone()
	s.Filter[0].File = "second.raw"
	if got := UpdateDescription(s, old).Description; got != "the response in second.raw" {
		t.Errorf("the description is %q", got)
	}
}
