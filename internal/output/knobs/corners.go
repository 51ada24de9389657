package knobs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

// addCorners adds a knob for each value that a corner changes. A corner is another state of the filter, such as another
// load. The knob takes its label, unit and steps from the nominal filter's knob for the same key, so the filter's knobs
// must have been added first.
func (b *builder) addCorners() {
	// maxNameCells shortens a corner's name, which has to share a narrow column with the knob's own label.
	const maxNameCells = 8
	nominal := slices.Clone(b.knobs)
	b.group = "Corners"
	for i, corner := range designfile.StatedCorners(b.spec) {
		name := cmp.Or(ansi.Truncate(text.Clean(corner.Name), maxNameCells, "…"), "#"+strconv.Itoa(i+1))
		for k, change := range corner.Set {
			key, typed := designfile.SplitChange(change)
			kind := knobKind{label: text.Clean(key[strings.LastIndexByte(key, '.')+1:])}
			at := slices.IndexFunc(nominal, func(k Knob) bool { return k.Key == key })
			if at >= 0 {
				kind = knobKind{label: nominal[at].Label, unit: nominal[at].unit, step: nominal[at].step}
			}
			if number, err := si.Parse(typed, kind.unit); err == nil {
				typed = si.Exact(number)
			} else {
				kind = knobKind{label: kind.label} // a value that is not a number has no unit and no steps
			}
			kind.label = name + ": " + kind.label
			kind.help = text.Clean(key) + " at this corner; the design is for the mean noise of all the corners"
			knob := b.add(fmt.Sprintf("corner.%d.set.%d", i+1, k+1), kind, typed)
			knob.cornerKey = key
		}
	}
}

// CornerExample returns an example of a corner's "KEY=VALUE" for the design s, to show in a prompt. It raises one
// numeric knob of the filter by a step: the knob with chosenKey if that is one, and otherwise the last. If the filter
// has no such knob, the example chooses another run of a response file.
func CornerExample(s model.Spec, chosenKey string) string {
	example := "filter.1.run=2"
	for _, k := range List(s, Derived{}) {
		if !designfile.Within(k.Key, "filter") || k.step == nil || k.Key == "filter.1.rate_divider" {
			continue
		}
		example = k.Key + "=" + si.Exact(k.step(k.number, 1))
		if k.Key == chosenKey {
			break
		}
	}
	return example
}

// ExpandKeys expands the short keys in a typed list of changes, so that "R=8" becomes "filter.1.r=8". A short key is
// the label of one of the filter's knobs, or the end of its key. A key that matches no knob, or several, is left as
// typed.
func ExpandKeys(s model.Spec, typed string) string {
	all := List(s, Derived{})
	changes := designfile.SplitChanges(typed)
	for i, change := range changes {
		key, value := designfile.SplitChange(change)
		var named []string
		for _, k := range all {
			isNamed := strings.EqualFold(k.Label, key) || strings.HasSuffix(k.Key, "."+key)
			if isNamed && designfile.Within(k.Key, "filter") {
				named = append(named, k.Key)
			}
		}
		if len(named) == 1 && value != "" {
			changes[i] = named[0] + "=" + value
		}
	}
	return strings.Join(changes, ",")
}
