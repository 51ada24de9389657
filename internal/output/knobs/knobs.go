// Package knobs presents a design as a list of knobs: values that the workbench shows, and that the user can step
// through or type over. It also offers the parts, such as filter stages and tones, that can be added to a design or
// removed.
//
// A knob changes the design through its key in a design file. The knobs of a filter stage are made from the keys of its
// type, so a new type of filter needs no code here.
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

// Knob is one value of a design, as the workbench shows it.
type Knob struct {
	// Key is the value's key in a design file, such as "filter.1.cutoff".
	Key string
	// Group is the heading that the knob is listed under, and Help explains the knob in one line.
	Group, Label, Help string
	// Value is formatted for the screen, with its unit.
	Value string
	// Choices are the possible values of a knob that takes one of a few words. They are nil for any other knob.
	Choices []string
	// Derived is true if the design does not state the value, and the program has worked it out.
	Derived bool
	// Minor is true for a knob that few designs need. AtDefault is true for a minor knob that the workbench may fold
	// away, which as a rule means that it has its default value.
	Minor, AtDefault bool

	// number is the value of a numeric knob, in the unit that follows.
	number float64
	unit   string
	// step is nil unless the knob is a number that can be turned.
	step stepper
	// cornerKey is set for the knob of a corner, which is another state of the filter. A corner stores each change as
	// "KEY=VALUE", and this is that KEY.
	cornerKey string
}

// Derived holds the values that the program has worked out, for a design that does not state them.
type Derived struct {
	BandsHz [][2]float64
	TonesHz []float64
	// Warp is λ, the pole of the all-pass that replaces each delay of a warped FIR.
	Warp float64
}

// These are the keys of the knobs that the workbench treats specially.
const (
	MethodKey   = "ntf.method"
	OrderKey    = "ntf.order"
	PriorityKey = "ntf.band_priority"
	OwnFileKey  = "ntf.file"
	// OSRKey is for the oversampling ratio. A design file has no such key, so the knob sets the signal band instead.
	OSRKey = "signal.osr"
)

// Set returns s with the knob changed to a value as the user typed it. If the knob belongs to a derived band or tone,
// the whole derived list is first copied into the design, so that the other bands or tones stay where they are.
func (k Knob) Set(s model.Spec, derived Derived, typed string) (model.Spec, error) {
	if k.Key == OSRKey {
		next, err := source.WithOSR(s, typed)
		return next, invalid.Under(OSRKey, err)
	}
	if designfile.Within(k.Key, OutputKey) {
		return k.setOutput(s, derived, typed)
	}
	parts := strings.Split(k.Key, ".")
	if parts[0] == "signal" && len(parts) > 2 { // one tone, or one edge of a band
		word := strings.TrimSpace(typed)
		switch {
		case strings.EqualFold(word, "auto") || strings.HasPrefix(word, "["): // these replace the whole list
			return designfile.Set(s, "signal."+parts[1], typed)
		case parts[1] == "bands" && len(s.BandsHz) == 0:
			s.BandsHz = derived.BandsHz
		case parts[1] == "tones" && len(s.TonesHz) == 0:
			s.TonesHz = derived.TonesHz
		}
	}
	if k.cornerKey != "" && !strings.HasPrefix(strings.TrimSpace(typed), "filter.") {
		typed = k.cornerKey + "=" + typed
	}
	return designfile.Set(s, k.Key, typed)
}

// markMinor marks a knob that few designs need, and says whether the workbench may fold it away.
func (k *Knob) markMinor(atDefault bool) {
	k.Minor = true
	k.AtDefault = atDefault
}

// Turns reports whether the knob is a number that can be stepped up and down.
func (k Knob) Turns() bool { return k.step != nil }

// Typed returns the knob's present value in the form that [Knob.Ahead] uses: a number has all its digits and no unit.
func (k Knob) Typed() string {
	if !k.Turns() {
		return k.Value
	}
	return si.Exact(k.number)
}

// Ahead returns the next count values of the knob in a direction, +1 or −1, as text for [Knob.Set]. It returns fewer
// if it reaches the end of the knob's choices or steps.
//
// home is the design as it was opened. Its value counts as a step even if it is not round, so that the user can always
// turn back to it.
func (k Knob) Ahead(direction, count int, home model.Spec) (values []string) {
	if !k.Turns() {
		next := slices.Index(k.Choices, k.Value) + direction
		for ; next >= 0 && next < len(k.Choices) && len(values) < count; next += direction {
			values = append(values, k.Choices[next])
		}
		return values
	}
	homeValue, homeTyped, hasHome := k.valueIn(home)
	// An order must keep to its own steps: a band-pass filter, for example, cannot take the odd order of a low-pass.
	stopsAtHome := hasHome && !strings.HasSuffix(k.Key, "order")
	at := k.number
	for range count {
		next := k.step(at, direction)
		if next == at {
			break
		}
		if stopsAtHome && (homeValue-at)*(next-homeValue) > 0 { // the step would jump over the home value
			next = homeValue
		}
		values = append(values, si.Exact(next))
		if hasHome && next == homeValue {
			values[len(values)-1] = homeTyped // so that a corner gets its original text back, such as "22u"
		}
		at = next
	}
	return values
}

// valueIn returns the knob's value in the design s, as a number and as the text that s has for it. It reports false if
// s has no number for this knob.
func (k Knob) valueIn(s model.Spec) (number float64, typed string, ok bool) {
	typed = designfile.Get(s, k.Key)
	if k.Key == OSRKey && len(s.BandsHz) > 0 {
		typed = exactOSR(s, s.BandsHz)
	}
	if k.Key == StepsKey && source.PulseShape(s).IsPWM() {
		typed = strconv.Itoa(s.Levels - 1)
	}
	if k.cornerKey == "" {
		number, err := strconv.ParseFloat(typed, 64)
		return number, typed, err == nil
	}
	key, value := designfile.SplitChange(typed)
	number, err := si.Parse(value, k.unit)
	return number, typed, err == nil && key == k.cornerKey
}
