package dialog

import (
	"cmp"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
)

// Auto is the word for a value that is left to the program.
const Auto = "auto"

// Field is one labelled value in a form.
type Field struct {
	Label, Value, Help string
	// Choices lists the allowed values, or is nil if the value is typed freely.
	Choices []string
	// Complete, if set, gives the field tab completion, as in [Prompt].
	Complete func(typed string) []string
	// Set parses and stores a new value, or returns the reason for refusing it.
	Set func(typed string) error
}

// TextField returns a field that edits *p. It takes any text or, if choices are given, one of them.
func TextField(p *string, label string, choices ...string) Field {
	set := func(typed string) error {
		*p = typed
		return nil
	}
	return Field{Label: label, Value: *p, Choices: choices, Set: set}
}

// IntField returns a field that edits *p, and takes an integer from minValue to maxValue.
func IntField(p *int, label string, minValue, maxValue int) Field {
	set := func(typed string) error {
		n, err := si.ParseInt(typed)
		err = cmp.Or(err, invalid.Range("", n, minValue, maxValue))
		if err == nil {
			*p = n
		}
		return err
	}
	return Field{Label: label, Value: strconv.Itoa(*p), Set: set}
}

// IntOrAutoField is like [IntField], but it also takes the word "auto", which it stores as 0.
func IntOrAutoField(p *int, label string, minValue, maxValue int) Field {
	field := IntField(p, label, minValue, maxValue)
	if *p == 0 {
		field.Value = Auto
	}
	setNumber := field.Set
	field.Set = func(typed string) error {
		if !strings.EqualFold(typed, Auto) {
			return setNumber(typed)
		}
		*p = 0
		return nil
	}
	return field
}

// WithHelp returns the field with a line that explains it.
func (f Field) WithHelp(help string) Field {
	f.Help = help
	return f
}
