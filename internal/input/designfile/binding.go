package designfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
)

// binding connects a part of a [model.Spec] to its text in a design file or a flag. Its functions hold a pointer to
// that part. This file has the bindings of single values, and lists.go and tables.go combine them.
type binding struct {
	// read parses a node, and stores the result in the Spec. After an error the stored value is meaningless.
	read func(n *node) error
	// write returns the value in TOML. If write is nil or returns "", the key is left out of the file.
	write func() string
	// child returns the binding of a table's key, or of a list's element by its number from 1. It is nil for a scalar.
	child func(key string) (binding, error)
}

// omittedIf returns b, changed so that it is left out of a file if omit is true.
func (b binding) omittedIf(omit bool) binding {
	if omit {
		b.write = nil
	}
	return b
}

// orAuto returns b, changed so that it also accepts "auto" or an empty value. Either calls reset, which must put the
// Spec back to its default.
func (b binding) orAuto(reset func()) binding {
	readValue := b.read
	b.read = func(n *node) error {
		word := strings.ToLower(strings.TrimSpace(n.text))
		if n.kind == scalarNode && (word == "auto" || word == "") {
			reset()
			return nil
		}
		return readValue(n)
	}
	return b
}

// bindScalar binds a value that is one word or number, and refuses a list or a table.
func bindScalar(read func(typed string) error, write func() string) binding {
	return binding{write: write, read: func(n *node) error {
		if n.kind != scalarNode {
			return errors.New("expected one value here, not a list or a table")
		}
		return read(n.text)
	}}
}

// bindQuantity binds a number that may be typed with an SI prefix and the unit, as in "22 µH".
func bindQuantity(p *float64, unit string) binding {
	return bindScalar(func(typed string) (err error) {
		*p, err = si.Parse(typed, unit)
		return err
	}, func() string { return si.Exact(*p) })
}

// bindRatio binds an amplitude or a gain, which may also be typed in decibels.
func bindRatio(p *float64) binding {
	return bindScalar(func(typed string) (err error) {
		*p, err = si.ParseRatio(typed)
		return err
	}, func() string { return si.Exact(*p) })
}

// bindNumberOrAuto binds a number that a design may leave to the program, in which case *p is nil.
func bindNumberOrAuto(p **float64, parse func(typed string) (float64, error)) binding {
	number := bindScalar(func(typed string) error {
		v, err := parse(typed)
		*p = &v
		return err
	}, func() string { return si.Exact(**p) })
	return number.orAuto(func() { *p = nil }).omittedIf(*p == nil)
}

func bindInt(p *int) binding {
	return bindScalar(func(typed string) (err error) {
		*p, err = si.ParseInt(typed)
		return err
	}, func() string { return strconv.Itoa(*p) })
}

func bindBool(p *bool) binding {
	return bindScalar(func(typed string) error {
		word, err := text.Choose(typed, []string{"true", "false"})
		*p = word == "true"
		return err
	}, func() string { return strconv.FormatBool(*p) })
}

// bindString binds any text. An empty string is left out of a file.
func bindString(p *string) binding {
	return bindScalar(func(typed string) error {
		*p = typed
		return nil
	}, func() string { return quote(*p) })
}

// bindChoice binds a word that must be one of the choices, in any letter case.
func bindChoice(p *string, choices ...string) binding {
	return bindScalar(func(typed string) (err error) {
		*p, err = text.Choose(typed, choices)
		return err
	}, func() string { return quote(*p) })
}

// quote returns s as a TOML string, or "" if s is empty. Go's own quoting has escapes, such as \a, that TOML lacks.
func quote(s string) string {
	// maxEscapedRune is the largest code point that fits in the four digits of a \u escape.
	const maxEscapedRune = 0xffff
	if s == "" {
		return ""
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r <= maxEscapedRune && !unicode.IsPrint(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
