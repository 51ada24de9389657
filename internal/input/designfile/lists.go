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
	"ntflab/model/filter"
)

// maxListColumns is the width at which a list in a saved file wraps, so that it fits in an editor of 100 columns.
const maxListColumns = 96

var (
	// ambiguousComma matches text whose only comma is between two digits, where it may be a decimal comma.
	ambiguousComma = text.Pattern(`^[^,]*\d,\d[^,]*$`)
	// elementSeparator matches the gap between two elements of a list that was typed without brackets.
	elementSeparator = text.Pattern(`\s*[,;]\s*|\s+`)
)

// elementsOf returns a node as the elements of a list. A table stands for a list of one table, and a scalar such as
// "1k, 2 kHz" for a list that was typed without its brackets.
func elementsOf(n *node) ([]*node, error) {
	typed := strings.TrimSpace(n.text)
	switch {
	case n.kind == listNode:
		return n.items, nil
	case n.kind == tableNode:
		return []*node{n}, nil
	case ambiguousComma().MatchString(typed):
		return nil, fmt.Errorf("%s could be one number or two; write a list in brackets, like [1000, 2000]",
			text.Quote(typed))
	}
	var elements []*node
	for _, word := range elementSeparator().Split(typed, -1) {
		isUnit := len(elements) > 0 && word != "" && unicode.IsLetter([]rune(word)[0])
		if isUnit {
			elements[len(elements)-1].text += word
		} else {
			elements = append(elements, &node{line: n.line, text: word})
		}
	}
	return elements, nil
}

// listElement is any type that a list of a design holds.
type listElement interface {
	float64 | complex128 | string | [2]float64 | [6]float64 | filter.Band | model.Corner
}

// bindList binds a list of any length, given the binding of an element. Copies of a Spec share their lists, so it
// replaces the slice at p, and never writes to the elements of the old slice.
func bindList[T listElement](p *[]T, bindElement func(*T) binding) binding {
	return binding{
		read: func(n *node) error {
			elements, err := elementsOf(n)
			if err != nil {
				return err
			}
			*p = nil
			for i, element := range elements {
				var value T
				if err := bindElement(&value).read(element); err != nil {
					return invalid.Under(strconv.Itoa(i+1), err)
				}
				*p = append(*p, value)
			}
			return nil
		},
		write: func() string {
			elements := make([]string, len(*p))
			for i := range elements {
				elements[i] = bindElement(&(*p)[i]).write()
			}
			return formatList(elements)
		},
		child: func(key string) (binding, error) {
			i, err := parseIndex(key, len(*p))
			if err != nil {
				return binding{}, err
			}
			*p = slices.Clone(*p)
			return bindElement(&(*p)[i]), nil
		},
	}
}

// bindQuantities binds a list of numbers in one unit.
func bindQuantities(p *[]float64, unit string) binding {
	return bindList(p, func(v *float64) binding { return bindQuantity(v, unit) })
}

// bindTuple binds a list of fixed length, and changes numbers in place. An element may be addressed by its name as well
// as by its number, as in "signal.bands.1.high".
func bindTuple(numbers []float64, unit string, names ...string) binding {
	return binding{
		read: func(n *node) error {
			elements, err := elementsOf(n)
			if err != nil {
				return err
			}
			if len(elements) != len(numbers) {
				return fmt.Errorf("expected [%s], in brackets of their own", strings.Join(names, ", "))
			}
			for i, element := range elements {
				if err := bindQuantity(&numbers[i], unit).read(element); err != nil {
					return err
				}
			}
			return nil
		},
		write: bindQuantities(&numbers, unit).write,
		child: func(key string) (binding, error) {
			if i := slices.Index(names, key); i >= 0 {
				return bindQuantity(&numbers[i], unit), nil
			}
			i, err := parseIndex(key, len(numbers))
			if err != nil {
				return binding{}, err
			}
			return bindQuantity(&numbers[i], unit), nil
		},
	}
}

// bindRoot binds a zero or a pole, which is written as a number if it is real, and else as [re, im].
func bindRoot(p *complex128) binding {
	parts := []float64{real(*p), imag(*p)}
	pair := bindTuple(parts, "", "re", "im")
	return binding{
		read: func(n *node) (err error) {
			if n.kind == scalarNode {
				parts[0], err = si.Parse(n.text, "")
				parts[1] = 0
			} else {
				err = pair.read(n)
			}
			if err != nil {
				return fmt.Errorf("%w; a root is a number, or [re, im]", err)
			}
			*p = complex(parts[0], parts[1])
			return nil
		},
		write: func() string {
			if parts[1] == 0 {
				return si.Exact(parts[0])
			}
			return pair.write()
		},
	}
}

// formatList writes a short list on one line, and wraps a long one. It returns "" for an empty list.
func formatList(elements []string) string {
	oneLine := strings.Join(elements, ", ")
	if oneLine == "" {
		return ""
	}
	if len(oneLine) < maxListColumns {
		return "[" + oneLine + "]"
	}
	var b strings.Builder
	column := maxListColumns // This makes the first element start a new line.
	for _, element := range elements {
		entry := " " + element + ","
		if column+len(entry) > maxListColumns {
			b.WriteString("\n ")
			column = 1
		}
		b.WriteString(entry)
		column += len(entry)
	}
	return "[" + b.String() + "\n]"
}

// listUnwrapper puts a list that [formatList] has wrapped back on one line.
var listUnwrapper = strings.NewReplacer("[\n  ", "[", ",\n]", "]", "\n ", "")

// parseIndex converts a part of a dotted key, which counts from 1, to an index into a slice of that length.
func parseIndex(key string, length int) (int, error) {
	if length == 0 {
		return 0, errors.New("there are none yet; set the whole list")
	}
	number, err := strconv.Atoi(key)
	if err != nil || number < 1 || number > length {
		return 0, fmt.Errorf("%s is not a place in this list, which counts from 1 and ends at %d",
			text.Quote(key), length)
	}
	return number - 1, nil
}
