package response

import (
	"math"
	"strings"

	"ntflab/internal/input/delimited"
)

// wordScanner reads lines one word at a time, for the formats in which a line may break between any two values.
type wordScanner struct {
	lines []string
	// lineIndex is the index of the line from which the last word came.
	lineIndex int
	// pending holds the words of that line that have not been read yet.
	pending []string
}

// newWordScanner returns a scanner that starts at lines[from].
func newWordScanner(lines []string, from int) *wordScanner {
	return &wordScanner{lines: lines, lineIndex: from - 1}
}

// next returns the next word, or "" at the end.
func (w *wordScanner) next() string {
	for len(w.pending) == 0 {
		if w.lineIndex+1 >= len(w.lines) {
			return ""
		}
		w.lineIndex++
		w.pending = strings.Fields(w.lines[w.lineIndex])
	}
	word := w.pending[0]
	w.pending = w.pending[1:]
	return word
}

// lineNumber returns the number, counted from 1, of the line from which the last word came.
func (w *wordScanner) lineNumber() int { return w.lineIndex + 1 }

// damaged returns an error that quotes the current line, and says what was expected there.
func (w *wordScanner) damaged(expected string) error {
	return delimited.DamagedLineError(w.lineIndex, w.lines[w.lineIndex], expected)
}

// parseComplex reads a real number, or a real and an imaginary part with the separator between them.
func parseComplex(word, separator string) (complex128, bool) {
	first, second, isComplex := strings.Cut(word, separator)
	re, ok := parseReal(first)
	if !isComplex {
		return complex(re, 0), ok
	}
	im, okIm := parseReal(second)
	return complex(re, im), ok && okIm
}

// parseReal reads a number that a simulator wrote. It accepts "nan" and "inf" and returns NaN for both, so that they
// are an error only if they are in the vector that is finally used.
func parseReal(word string) (float64, bool) {
	if v, ok := delimited.ParseFloat(word); ok {
		return v, true
	}
	return math.NaN(), word != "" && isBlank(word)
}
