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
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
)

// UpdateDescription returns s with a description that is still true after the change from old to s. A preset's
// description, or one from [Describe], is about the filter and any PWM. So when those change, such a description is
// replaced with a new one from Describe, or with the preset's again if they are back to the preset's. A description
// that a user wrote is left alone.
func UpdateDescription(s, old model.Spec) model.Spec {
	if s.Description != old.Description || sameSubject(s, old) {
		return s
	}
	writtenByUser := old.Description != Describe(old) && !slices.Contains(presetDescriptions(), old.Description)
	if writtenByUser {
		return s
	}
	s.Description = Describe(s)
	if preset, err := presets.Load(s.Name); err == nil && sameSubject(s, preset) {
		s.Description = preset.Description
	}
	return s
}

// presetDescriptions returns the description of every preset. A design's name does not tell which preset it came from,
// since saving a design renames it after its file.
var presetDescriptions = sync.OnceValue(func() (all []string) {
	for _, name := range presets.Names() {
		if preset, err := presets.Load(name); err == nil {
			all = append(all, preset.Description)
		}
	}
	return all
})

// sameSubject reports whether a description that is true of one design is true of the other.
func sameSubject(a, b model.Spec) bool {
	first := pulseformat.Of(a, a.BandsHz)
	second := pulseformat.Of(b, b.BandsHz)
	samePWM := first.Shape == second.Shape && first.Steps == second.Steps && first.Bridge == second.Bridge
	return sameFilter(a, b) && (samePWM || !first.Shape.IsPWM() && !second.Shape.IsPWM())
}

// sameFilter reports whether two designs have the same noise weight (the filter's power gain as the modulator sees it)
// and the same corners (the filter's other states). It compares the corners by their changes, because a corner's filter
// is out of date until [designfile.LoadFiles] has run.
func sameFilter(a, b model.Spec) bool {
	sameChanges := func(a, b model.Corner) bool { return slices.Equal(a.Set, b.Set) }
	if !slices.EqualFunc(designfile.StatedCorners(a), designfile.StatedCorners(b), sameChanges) {
		return false
	}
	a.Corners = b.Corners
	return same.Weight(a, b)
}

// Describe returns a description of the design's filter, such as "butterworth low-pass at 2 kHz of order 4".
func Describe(s model.Spec) string {
	var stages []string
	for _, stage := range s.Filter {
		stages = append(stages, describeStage(stage))
	}
	description := strings.Join(stages, ", then ")
	if len(designfile.StatedCorners(s)) > 0 {
		description += ", with corners"
	}
	return description
}

func describeStage(s filter.Stage) string {
	description := s.Type
	switch {
	case s.File != "" && s.Type == "digital":
		return "the coefficients in " + filepath.Base(s.File)
	case s.File != "":
		return "the response in " + filepath.Base(s.File)
	case len(s.Bands) > 1:
		description += fmt.Sprintf(" with %d bands", len(s.Bands))
	case len(s.Bands) == 1:
		description += " band-pass at " + si.Hz(s.Bands[0].CenterHz)
	case s.HighPass:
		description += " high-pass at " + si.Hz(s.CutoffHz)
	case s.CutoffHz > 0:
		description += " low-pass at " + si.Hz(s.CutoffHz)
	default:
		description += " filter"
	}
	if s.Order > 0 {
		description += fmt.Sprint(" of order ", s.Order)
	}
	return description
}
