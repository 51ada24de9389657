package knobs

import (
	"errors"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
)

// ErrorText returns the text of an error for the workbench. If the error is about the key of a knob, the knob's label
// replaces that key. An error that has been wrapped with more text, such as a file's name, is left as it is.
func ErrorText(err error, s model.Spec, derived Derived) string {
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
