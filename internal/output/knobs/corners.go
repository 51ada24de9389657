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

// corners adds a knob for each value that a corner sets. It turns as the nominal filter's own does.
func (l *list) corners() {
	const longestName = 8
	nominal := slices.Clone(l.knobs)
	l.group = "Corners"
	for i, corner := range designfile.StatedCorners(l.spec) {
		name := cmp.Or(ansi.Truncate(text.Clean(corner.Name), longestName, "…"), "#"+strconv.Itoa(i+1))
		for k, change := range corner.Set {
			key, typed := designfile.SplitChange(change)
			like := kind{label: text.Clean(key[strings.LastIndexByte(key, '.')+1:])}
			at := slices.IndexFunc(nominal, func(k Knob) bool { return k.Key == key })
			if at >= 0 {
				like = kind{label: nominal[at].Label, unit: nominal[at].unit, step: nominal[at].step}
			}
			if number, err := si.Parse(typed, like.unit); err == nil {
				typed = si.Exact(number)
			} else {
				like = kind{label: like.label}
			}
			like.label = name + ": " + like.label
			like.help = text.Clean(key) + " at this corner; the design is for the mean noise of all the corners"
			knob := l.add(fmt.Sprintf("corner.%d.set.%d", i+1, k+1), like, typed)
			knob.changes = key
		}
	}
}

// CornerExample returns a change that a corner of s could make: to the chosen knob, if that is a number of the filter.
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

// WholeKeys takes changes whose keys may be just the labels of the filter's knobs, as in "R=8".
func WholeKeys(s model.Spec, typed string) string {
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
