// Package knobs lists what can be turned in a design, and turns it. A stage's
// knobs come from its type's keys, so a new type of filter has them at once.
package knobs

import (
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/model"
)

// Knob is one value of a design.
type Knob struct {
	// Key is the value's key in a design file.
	Key                       string
	Group, Label, Value, Help string
	// Choices are set for a value that is one of a few words.
	Choices []string
	// Derived marks a value that the design leaves to the program.
	Derived bool
	// Minor marks one that few designs need to turn, and AtDefault such a one that this design leaves alone.
	Minor, AtDefault bool

	number float64
	unit   string
	step   stepper
	// changes is the filter's key that a corner's knob sets.
	changes string
}

// Derived holds the values that stand in for those a design leaves out.
type Derived struct {
	BandsHz [][2]float64
	TonesHz []float64
	Warp    float64
}

// The keys of the knobs that the workbench does more with than turn.
const (
	MethodKey   = "ntf.method"
	OrderKey    = "ntf.order"
	PriorityKey = "ntf.band_priority"
	OwnFileKey  = "ntf.file"
	// OSRKey is no key of a design file: its knob sets the signal band.
	OSRKey = "signal.osr"
)

// Set returns s with the knob at a typed value. A derived band or tone becomes the design's own first.
func (k Knob) Set(s model.Spec, derived Derived, typed string) (model.Spec, error) {
	if k.Key == OSRKey {
		next, err := source.WithOSR(s, typed)
		return next, invalid.Under(OSRKey, err)
	}
	parts := strings.Split(k.Key, ".")
	if parts[0] == "signal" && len(parts) > 2 {
		word := strings.TrimSpace(typed)
		switch {
		case strings.EqualFold(word, "auto") || strings.HasPrefix(word, "["):
			return designfile.Set(s, "signal."+parts[1], typed)
		case parts[1] == "bands" && len(s.BandsHz) == 0:
			s.BandsHz = derived.BandsHz
		case parts[1] == "tones" && len(s.TonesHz) == 0:
			s.TonesHz = derived.TonesHz
		}
	}
	if k.changes != "" && !strings.HasPrefix(strings.TrimSpace(typed), "filter.") {
		typed = k.changes + "=" + typed
	}
	return designfile.Set(s, k.Key, typed)
}

func (k *Knob) markMinor(atDefault bool) {
	k.Minor = true
	k.AtDefault = atDefault
}

// Turns reports whether the value is a number that has steps.
func (k Knob) Turns() bool { return k.step != nil }

// Typed returns the value as [Knob.Ahead] would give it.
func (k Knob) Typed() string {
	if k.step == nil {
		return k.Value
	}
	return si.Exact(k.number)
}

// Ahead returns the next count values in a direction, ±1, as they would be typed. It stops at the
// last of a knob's choices. The value in home is a step too, so that a knob can come back to it.
func (k Knob) Ahead(direction, count int, home model.Spec) (values []string) {
	if k.step == nil {
		next := slices.Index(k.Choices, k.Value) + direction
		for ; next >= 0 && next < len(k.Choices) && len(values) < count; next += direction {
			values = append(values, k.Choices[next])
		}
		return values
	}
	homeValue, homeTyped, hasHome := k.valueIn(home)
	stopsAtHome := hasHome && !strings.HasSuffix(k.Key, "order")
	at := k.number
	for range count {
		next := k.step(at, direction)
		if stopsAtHome && (homeValue-at)*(next-homeValue) > 0 {
			next = homeValue
		}
		values = append(values, si.Exact(next))
		if hasHome && next == homeValue {
			values[len(values)-1] = homeTyped // a corner keeps its words as they were typed
		}
		at = next
	}
	return values
}

// valueIn returns the knob's number in a design, and that as it is written there, if it has one.
func (k Knob) valueIn(s model.Spec) (number float64, typed string, ok bool) {
	typed = designfile.Get(s, k.Key)
	if k.Key == OSRKey && len(s.BandsHz) > 0 {
		typed = exactOSR(s, s.BandsHz)
	}
	if k.changes == "" {
		number, err := strconv.ParseFloat(typed, 64)
		return number, typed, err == nil
	}
	key, value := designfile.SplitChange(typed)
	number, err := si.Parse(value, k.unit)
	return number, typed, err == nil && key == k.changes
}
