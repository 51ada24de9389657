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

// Field is one value of a form.
type Field struct {
	Label, Value, Help string
	// Choices are set for a value that is one of a few words.
	Choices []string
	// Complete is as in [Prompt].
	Complete func(typed string) []string
	Set      func(typed string) error
}

// Words returns a field that takes any text, or one of some choices.
func Words(p *string, label string, choices ...string) Field {
	set := func(typed string) error {
		*p = typed
		return nil
	}
	return Field{Label: label, Value: *p, Choices: choices, Set: set}
}

// Whole returns a field for a whole number within a range.
func Whole(p *int, label string, least, most int) Field {
	set := func(typed string) error {
		n, err := si.ParseInt(typed)
		err = cmp.Or(err, invalid.Range("", n, least, most))
		if err == nil {
			*p = n
		}
		return err
	}
	return Field{Label: label, Value: strconv.Itoa(*p), Set: set}
}

// WholeOrAuto is [Whole] for a number that is 0 while it is left to the program.
func WholeOrAuto(p *int, label string, least, most int) Field {
	field := Whole(p, label, least, most)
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
