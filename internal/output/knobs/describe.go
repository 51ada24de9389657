package knobs

import (
	"errors"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
)

// Describe returns an error's text, under its knob's label where it has one.
func Describe(err error, s model.Spec, derived Derived) string {
	bad, ok := errors.AsType[*invalid.Error](err)
	if ok && bad.Error() == err.Error() {
		for _, k := range List(s, derived) {
			if k.Key == bad.Key {
				return text.Clean(k.Label + ": " + bad.Problem)
			}
		}
	}
	return text.Clean(err.Error())
}
