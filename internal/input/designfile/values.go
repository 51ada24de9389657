package designfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/model"
)

// value is one place in a specification, as a file or a flag sees it.
type value struct {
	read func(n *node) error
	// write returns the value in TOML, or "" if it is absent.
	write func() string
	// child returns a part of a list or a table.
	child func(key string) (value, error)
}

// single makes a value that is one word or number.
func single(read func(typed string) error, write func() string) value {
	return value{write: write, read: func(n *node) error {
		if n.shape != scalar {
			return errors.New("expected one value here, not a list or a table")
		}
		return read(n.text)
	}}
}

func quantity(p *float64, unit string) value {
	return single(func(typed string) (err error) {
		*p, err = si.Parse(typed, unit)
		return err
	}, func() string { return si.Exact(*p) })
}

// unlessZero is a quantity that is left out of a file while it is 0.
func unlessZero(p *float64, unit string) value {
	v := quantity(p, unit)
	if *p == 0 {
		v.write = nil
	}
	return v
}

// ratio is a plain quantity that may also be typed in decibels.
func ratio(p *float64) value {
	return single(func(typed string) (err error) {
		*p, err = si.ParseRatio(typed)
		return err
	}, func() string { return si.Exact(*p) })
}

func whole(p *int) value {
	return single(func(typed string) (err error) {
		*p, err = si.ParseInt(typed)
		return err
	}, func() string { return strconv.Itoa(*p) })
}

func boolean(p *bool) value {
	return single(func(typed string) error {
		word, err := text.Choose(typed, []string{"true", "false"})
		*p = word == "true"
		return err
	}, func() string { return strconv.FormatBool(*p) })
}

func words(p *string) value {
	return single(func(typed string) error {
		*p = typed
		return nil
	}, func() string { return quote(*p) })
}

func oneOf(p *string, known ...string) value {
	return single(func(typed string) (err error) {
		*p, err = text.Choose(typed, known)
		return err
	}, func() string { return quote(*p) })
}

// optional lets v be "auto", which calls reset, and leaves it out of a file while isSet is false.
func optional(v value, isSet bool, reset func()) value {
	read := v.read
	v.read = func(n *node) error {
		word := strings.ToLower(strings.TrimSpace(n.text))
		if n.shape == scalar && (word == "auto" || word == "") {
			reset()
			return nil
		}
		return read(n)
	}
	if !isSet {
		v.write = func() string { return "" }
	}
	return v
}

// quote returns s as a TOML string, or "" if it is empty.
func quote(s string) string {
	if s == "" {
		return ""
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r <= 0xffff && !unicode.IsPrint(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

var (
	bareComma = text.Pattern(`^[^,]*\d,\d[^,]*$`)
	listGap   = text.Pattern(`\s*[,;]\s*|\s+`)
)

// elements returns the items of a list, which may be typed without its brackets.
func elements(n *node) ([]*node, error) {
	typed := strings.TrimSpace(n.text)
	switch {
	case n.shape == list:
		return n.items, nil
	case n.shape == table:
		return []*node{n}, nil
	case bareComma().MatchString(typed):
		return nil, fmt.Errorf("%s could be one number or two; write a list in brackets, like [1000, 2000]",
			text.Quote(typed))
	}
	var items []*node
	for _, word := range listGap().Split(typed, -1) {
		if last := len(items) - 1; last >= 0 && word != "" && unicode.IsLetter([]rune(word)[0]) {
			items[last].text += word // the unit of "2 kHz"
		} else {
			items = append(items, &node{line: n.line, text: word})
		}
	}
	return items, nil
}

// element is what the lists of a design hold.
type element interface {
	float64 | complex128 | string | [2]float64 | [6]float64 | band | model.Corner
}

// sequence makes a value of a list of any length. It never writes to the list it was given.
func sequence[T element](p *[]T, item func(*T) value) value {
	return value{
		read: func(n *node) error {
			items, err := elements(n)
			*p = nil
			for i := 0; i < len(items) && err == nil; i++ {
				*p = append(*p, *new(T))
				err = invalid.Under(strconv.Itoa(i+1), item(&(*p)[i]).read(items[i]))
			}
			return err
		},
		write: func() string {
			parts := make([]string, len(*p))
			for i := range parts {
				parts[i] = item(&(*p)[i]).write()
			}
			return writeList(parts)
		},
		child: func(key string) (value, error) {
			i, err := index(key, len(*p))
			if err != nil {
				return value{}, err
			}
			*p = slices.Clone(*p)
			return item(&(*p)[i]), nil
		},
	}
}

// writeList puts a short list on one line, and a long one on as many as it needs.
func writeList(parts []string) string {
	const width = 96
	if oneLine := strings.Join(parts, ", "); oneLine == "" {
		return ""
	} else if len(oneLine) < width {
		return "[" + oneLine + "]"
	}
	var b strings.Builder
	used := width
	for _, part := range parts {
		used += len(part) + 2
		if used > width {
			b.WriteString("\n ")
			used = len(part) + 3
		}
		b.WriteString(" " + part + ",")
	}
	return "[" + b.String() + "\n]"
}

func index(key string, length int) (int, error) {
	i, err := strconv.Atoi(key)
	if length == 0 {
		return 0, errors.New("there are none yet; set the whole list")
	}
	if err != nil || i < 1 || i > length {
		return 0, fmt.Errorf("%s is not a place in this list, which counts from 1 and ends at %d",
			text.Quote(key), length)
	}
	return i - 1, nil
}

// tuple makes a value of a list of fixed length, whose places have names as well as numbers.
func tuple(numbers []float64, unit string, names ...string) value {
	v := sequence(&numbers, func(p *float64) value { return quantity(p, unit) })
	v.read = func(n *node) error {
		items, err := elements(n)
		if err == nil && len(items) != len(numbers) {
			err = fmt.Errorf("expected [%s], in brackets of their own", strings.Join(names, ", "))
		}
		for i := 0; i < len(items) && err == nil; i++ {
			err = quantity(&numbers[i], unit).read(items[i])
		}
		return err
	}
	v.child = func(key string) (value, error) {
		i, err := index(key, len(numbers))
		if at := slices.Index(names, key); at >= 0 {
			i, err = at, nil
		}
		return quantity(&numbers[i], unit), err
	}
	return v
}

// field is a key of a table.
type field struct {
	key      string
	value    value
	required bool
}

func find(fields []field, key string) (value, error) {
	var known []string
	for _, f := range fields {
		if f.key == key {
			return f.value, nil
		}
		known = append(known, f.key)
	}
	return value{}, fmt.Errorf("unknown key; did you mean %s? The keys here are %s",
		meant(key, known), text.List(known, "and"))
}

// record makes a value of a table. In a file it is written inline.
func record(fields ...field) value {
	return value{
		child: func(key string) (value, error) { return find(fields, key) },
		read: func(n *node) error {
			if n.shape != table {
				return fmt.Errorf("expected a table here, with keys such as %s", fields[0].key)
			}
			for i, key := range n.keys {
				v, err := find(fields, key)
				if err == nil {
					err = v.read(n.items[i])
				}
				if err != nil {
					return invalid.Under(key, err)
				}
			}
			for _, f := range fields {
				if f.required && n.get(f.key) == nil {
					return invalid.Key(f.key, "missing; this key is required")
				}
			}
			return nil
		},
		write: func() string { return "{ " + strings.Join(assignments(fields), ", ") + " }" },
	}
}

func assignments(fields []field) (lines []string) {
	for _, f := range fields {
		if f.value.write == nil {
			continue
		}
		if written := f.value.write(); written != "" {
			lines = append(lines, f.key+" = "+written)
		}
	}
	return lines
}
