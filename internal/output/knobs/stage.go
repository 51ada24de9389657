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

// stage adds the knobs of a filter stage.
func (l *list) stage(i int) {
	stage := l.spec.Filter[i]
	l.group = numbered("Output filter", i, len(l.spec.Filter))
	names := designfile.TypeNames()
	own := filter.Types()[slices.Index(names, stage.Type)]
	l.analog = l.analog || own.Analog
	typeKind := kind{label: "type", help: own.Name + ": " + own.Summary, choices: names}
	l.add(fmt.Sprintf("filter.%d.type", i+1), typeKind, stage.Type)
	for _, name := range own.Keys {
		l.stageKey(i, name)
	}
}

func stageKind(stage filter.Stage, name string) kind {
	k, known := stageKinds[name]
	if !known {
		k = kind{label: name, step: roundNumbers}
	}
	if stage.Type == "rc" {
		k.help = rcHelp[name]
	}
	if name == "order" && len(stage.Bands) > 0 {
		k.step = evenSteps(float64(2 * len(stage.Bands)))
	}
	return k
}

// stageKey adds the knobs, if any, of one of a stage's keys.
func (l *list) stageKey(i int, name string) {
	stage := l.spec.Filter[i]
	key := fmt.Sprintf("filter.%d.%s", i+1, name)
	k := stageKind(stage, name)
	banded := len(stage.Bands) > 0
	switch {
	case name == "bands":
		l.passBands(key, stage.Bands)
	case name == "cutoff" && banded:
	case name == "pass" && banded:
		l.add(key, k, "band")
	case name == "file" && stage.File != "":
		k.help = study.FileSummary(stage)
		l.add(key, k, filepath.Base(stage.File))
	case stage.Coefficients != nil && slices.Contains([]string{"b", "a", "sos"}, name):
	case name == "normalize":
		knob := l.add(key, k, strconv.FormatBool(stage.Normalized()))
		knob.Derived = stage.Normalize == nil && stage.Normalized()
	case name == "rate_divider":
		if i > 0 || stage.RateDivider > 1 { // a first stage has no decimator before it
			l.add(key, k, strconv.Itoa(max(stage.RateDivider, 1)))
		}
	case name == "column" && stage.Type == "digital":
		if c := stage.Coefficients; c != nil && c.Column != "" {
			l.add(key, k, c.Column)
		}
	case name == "column" && stage.Table != nil:
		k.help = "reading " + text.Quote(stage.Table.Label) + "; type part of another label, or a number"
		l.add(key, k, stage.Table.Label)
	case name == "run" && stage.Run == 0:
	case name == "run" && stage.Run == filter.AllRuns:
		k.help = fmt.Sprintf("each of the file's %d runs is a corner; turn it up for one run alone",
			len(stage.LaterRuns)+1)
		l.add(key, k, designfile.Get(l.spec, key))
	case listLength(stage, name) > 2:
		l.add(key, k, fmt.Sprint(listLength(stage, name), " values"))
	default:
		l.add(key, k, designfile.Get(l.spec, key))
	}
}

func (l *list) passBands(key string, bands []filter.Band) {
	for i, band := range bands {
		add := func(name string, hz float64) {
			k := stageKinds[name]
			k.label = numbered(name, i, len(bands))
			l.add(fmt.Sprintf("%s.%d.%s", key, i+1, name), k, si.Exact(hz))
		}
		add("center", band.CenterHz)
		add("width", band.WidthHz)
	}
}

// listLength returns how many coefficients a key holds.
func listLength(stage filter.Stage, name string) int {
	switch name {
	case "b":
		return len(stage.B)
	case "a":
		return len(stage.A)
	case "sos":
		return 6 * len(stage.SOS)
	case "num":
		return len(stage.Num)
	case "den":
		return len(stage.Den)
	}
	return 0
}
