package code

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// These are the lengths of the signed types that the generated C computes in.
const (
	// flagBits stands for int, which holds the flags. C promises that it has at least 16 bits.
	flagBits = 16
	// shortBits is the length of int32_t, which is used wherever a value fits.
	shortBits = 32
	// longBits is the length of int64_t.
	longBits = structure.MaxBits
)

// cValue is an expression in C, with its type and its range.
type cValue struct {
	text string
	// typeBits is flagBits, shortBits or longBits.
	typeBits int
	interval
}

// computeBits returns the length of the shorter of int32_t and int64_t that holds an interval.
func computeBits(values interval) int {
	if values.fits(shortBits) {
		return shortBits
	}
	return longBits
}

// computeType returns the name of the type that a [cValue] has.
func computeType(typeBits int) string {
	if typeBits == flagBits {
		return "int"
	}
	return fmt.Sprintf("int%d_t", typeBits)
}

// storageType returns the name and the size of the smallest type that holds a word in memory.
func storageType(word structure.Word) (name string, bytes int) {
	bytes = 1
	for 8*bytes < word.Bits {
		bytes *= 2
	}
	name = fmt.Sprintf("int%d_t", 8*bytes)
	if word.Unsigned {
		name = "u" + name
	}
	return name, bytes
}

// operand returns the text in parentheses, unless it is a name, a number, a call or an element of an array.
func (v cValue) operand() string {
	depth := 0
	for _, character := range v.text {
		switch {
		case character == '(' || character == '[':
			depth++
		case character == ')' || character == ']':
			depth--
		case depth == 0 && (character == ' ' || character == '\n'):
			return "(" + v.text + ")"
		}
	}
	return v.text
}

// castTo returns the value as an operand of the named type.
func (v cValue) castTo(typeName string) string {
	if typeName == computeType(v.typeBits) {
		return v.operand()
	}
	return "(" + typeName + ")" + v.operand()
}

// as returns the value in another of the types that the code computes in. The value must fit that type.
func (v cValue) as(typeBits int) cValue {
	if typeBits != v.typeBits {
		v.text = v.castTo(computeType(typeBits))
		v.typeBits = typeBits
	}
	return v
}

// cLiteral returns a signed constant. C99 gives a decimal constant the first of int, long and long long that holds its
// magnitude, so only the lowest value of a type needs care.
func cLiteral(v int64) string {
	switch v {
	case math.MinInt32:
		return "INT32_MIN"
	case math.MinInt64:
		return "INT64_MIN"
	}
	return fmt.Sprint(v)
}

// cTable returns the definition of a constant array. The length is the text between its brackets, and may be empty.
func cTable(name, length string, values []int64) []string {
	// maxInlineValues puts a table on one line if it has at most an entry for each level of a compact structure.
	const maxInlineValues = 9
	var items []string
	for _, value := range values {
		items = append(items, cLiteral(value)+",")
	}
	typeName, _ := storageType(structure.Word{Bits: structure.TableBits(values)})
	head := fmt.Sprintf("static const %s %s[%s] = {", typeName, name, length)
	if len(values) <= maxInlineValues && length == "" {
		return []string{head + strings.TrimSuffix(strings.Join(items, " "), ",") + "};"}
	}
	return []string{head, text.Fill("    ", items), "};"}
}
