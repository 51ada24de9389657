package response

import (
	"math"
	"strings"

	"ntflab/internal/input/delimited"
)

// words reads lines word by word, for the formats that break them anywhere.
type words struct {
	lines []string
	// at is the index of the line that the last word came from, and left holds the rest of that line.
	at   int
	left []string
}

func newWords(lines []string, from int) *words { return &words{lines: lines, at: from - 1} }

// next returns the next word, or "" at the end.
func (w *words) next() string {
	for len(w.left) == 0 {
		if w.at+1 >= len(w.lines) {
			return ""
		}
		w.at++
		w.left = strings.Fields(w.lines[w.at])
	}
	word := w.left[0]
	w.left = w.left[1:]
	return word
}

// line returns the number of the last word's line.
func (w *words) line() int { return w.at + 1 }

func (w *words) damaged(expected string) error {
	return delimited.Damaged(w.at, w.lines[w.at], expected)
}

// parseComplex reads a number, or a real and an imaginary part with a mark between them.
func parseComplex(word, mark string) (complex128, bool) {
	first, second, isComplex := strings.Cut(word, mark)
	re, ok := parseResult(first)
	if !isComplex {
		return complex(re, 0), ok
	}
	im, okIm := parseResult(second)
	return complex(re, im), ok && okIm
}

// parseResult takes NaN and infinity too, which do no harm in a vector that is not used.
func parseResult(word string) (float64, bool) {
	if v, ok := delimited.Float(word); ok {
		return v, true
	}
	return math.NaN(), word != "" && isBlank(word)
}
