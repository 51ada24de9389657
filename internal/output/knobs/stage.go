package knobs

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/study"
	"ntflab/model/filter"
)

// addStage adds the knobs of the filter stage at index i.
func (b *builder) addStage(i int) {
	stage := b.spec.Filter[i]
	b.group = numbered("Output filter", i, len(b.spec.Filter))
	names := designfile.TypeNames()
	stageType := filter.Types()[slices.Index(names, stage.Type)]
	b.hasAnalogStage = b.hasAnalogStage || stageType.Analog
	typeKind := knobKind{label: "type", help: stageType.Name + ": " + stageType.Summary, choices: names}
	b.add(fmt.Sprintf("filter.%d.type", i+1), typeKind, stage.Type)
	for _, name := range stageType.Keys {
		b.addStageKey(i, name)
	}
}

// stageKind returns the kind of knob for one of a stage's keys. A key that stageKinds lacks gets a plain numeric knob.
func stageKind(stage filter.Stage, name string) knobKind {
	k, known := stageKinds[name]
	if !known {
		k = knobKind{label: name, step: roundNumbers}
	}
	if stage.Type == "rc" {
		k.help = rcHelp[name]
	}
	if name == "order" && len(stage.Bands) > 0 { // each pass band takes the same number of pole pairs
		k.step = evenSteps(float64(2 * len(stage.Bands)))
	}
	return k
}

// addStageKey adds the knobs for one key of the stage at index i. A key that does not apply to the stage gets none.
func (b *builder) addStageKey(i int, name string) {
	stage := b.spec.Filter[i]
	key := fmt.Sprintf("filter.%d.%s", i+1, name)
	k := stageKind(stage, name)
	banded := len(stage.Bands) > 0
	switch {
	case name == "bands":
		b.addPassBands(key, stage.Bands)
	case name == "cutoff" && banded: // no knob: the pass bands set the edges
	case name == "pass" && banded:
		b.add(key, k, "band")
	case name == "file" && stage.File != "":
		k.help = study.FileSummary(stage)
		b.add(key, k, filepath.Base(stage.File))
	case stage.Coefficients != nil && slices.Contains([]string{"b", "a", "sos"}, name):
		// No knob: the coefficients come from a file.
	case name == "normalize":
		knob := b.add(key, k, strconv.FormatBool(stage.Normalized()))
		knob.Derived = stage.Normalize == nil && stage.Normalized()
	case name == "rate_divider":
		if i > 0 || stage.RateDivider > 1 { // a first stage has no decimator before it
			b.add(key, k, strconv.Itoa(max(stage.RateDivider, 1)))
		}
	case name == "column" && stage.Type == "digital":
		if c := stage.Coefficients; c != nil && c.Column != "" {
			b.add(key, k, c.Column)
		}
	case name == "column" && stage.Table != nil:
		k.help = "reading " + text.Quote(stage.Table.Label) + "; type part of another label, or a number"
		b.add(key, k, stage.Table.Label)
	case name == "run" && stage.Run == 0: // no knob: no run of a stepped simulation has been chosen
	case name == "run" && stage.Run == filter.AllRuns:
		k.help = fmt.Sprintf("each of the file's %d runs is a corner; turn it up for one run alone",
			len(stage.LaterRuns)+1)
		b.add(key, k, designfile.Get(b.spec, key))
	case coefficientCount(stage, name) > maxShownValues:
		b.add(key, k, fmt.Sprint(coefficientCount(stage, name), " values"))
	default:
		b.add(key, k, designfile.Get(b.spec, key))
	}
}

// addPassBands adds a knob for the centre and a knob for the width of each pass band.
func (b *builder) addPassBands(key string, bands []filter.Band) {
	for i, band := range bands {
		add := func(name string, hz float64) {
			k := stageKinds[name]
			k.label = numbered(name, i, len(bands))
			b.add(fmt.Sprintf("%s.%d.%s", key, i+1, name), k, si.Exact(hz))
		}
		add("center", band.CenterHz)
		add("width", band.WidthHz)
	}
}

// coefficientCount returns how many coefficients a key of the stage holds, or 0 if the key is not a list of them.
func coefficientCount(stage filter.Stage, name string) int {
	switch name {
	case "b":
		return len(stage.B)
	case "a":
		return len(stage.A)
	case "sos":
		return 6 * len(stage.SOS) // b0, b1, b2, a0, a1 and a2 for each section
	case "num":
		return len(stage.Num)
	case "den":
		return len(stage.Den)
	}
	return 0
}
