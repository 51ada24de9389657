package source

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/same"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
)

// Restate keeps a description true as the design changes from was to s. A preset's own is about its
// filter, so another filter gets a plain account, and so on from there. One that a user wrote is left alone.
func Restate(s, was model.Spec) model.Spec {
	if s.Description != was.Description || sameFilter(s, was) {
		return s
	}
	if was.Description != Describe(was) && !slices.Contains(presetDescriptions(), was.Description) {
		return s
	}
	s.Description = Describe(s)
	if preset, err := presets.Load(s.Name); err == nil && sameFilter(s, preset) {
		s.Description = preset.Description
	}
	return s
}

// presetDescriptions are known by no name, since a design that has been saved has its file's.
var presetDescriptions = sync.OnceValue(func() (all []string) {
	for _, name := range presets.Names() {
		if preset, err := presets.Load(name); err == nil {
			all = append(all, preset.Description)
		}
	}
	return all
})

// sameFilter goes by what the corners set, as their own filters follow only once the design is complete.
func sameFilter(a, b model.Spec) bool {
	sameChanges := func(a, b model.Corner) bool { return slices.Equal(a.Set, b.Set) }
	if !slices.EqualFunc(designfile.StatedCorners(a), designfile.StatedCorners(b), sameChanges) {
		return false
	}
	a.Corners = b.Corners
	return same.Weight(a, b)
}

// Describe gives a plain account of the filter.
func Describe(s model.Spec) string {
	var stages []string
	for _, stage := range s.Filter {
		stages = append(stages, describeStage(stage))
	}
	words := strings.Join(stages, ", then ")
	if designfile.StatedCorners(s) != nil {
		words += ", with corners"
	}
	return words
}

func describeStage(s filter.Stage) string {
	words := s.Type
	switch {
	case s.File != "" && s.Type == "digital":
		return "the coefficients in " + filepath.Base(s.File)
	case s.File != "":
		return "the response in " + filepath.Base(s.File)
	case len(s.Bands) > 1:
		words += fmt.Sprintf(" with %d bands", len(s.Bands))
	case len(s.Bands) == 1:
		words += " band-pass at " + si.Hz(s.Bands[0].CenterHz)
	case s.HighPass:
		words += " high-pass at " + si.Hz(s.CutoffHz)
	case s.CutoffHz > 0:
		words += " low-pass at " + si.Hz(s.CutoffHz)
	default:
		words += " filter"
	}
	if s.Order > 0 {
		words += fmt.Sprint(" of order ", s.Order)
	}
	return words
}
