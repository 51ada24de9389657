// Package coefficient reads a digital filter, or an NTF, from the files that design tools write.
//
// Xilinx .coe files (coe.go), MATLAB .fcf files (fcf.go) and files that name each coefficient (named.go) are
// recognised by their keywords. Any other file is taken for plain lists or a table, and is read in four steps:
//
//	lines.go    finds the lines of numbers, and strips comments, names and brackets from them
//	dialect.go  works out the separator and the decimal mark
//	grid.go     splits the lines into a grid of numbers
//	table.go    interprets the grid as second-order sections (sections.go) or as lists (lists.go)
//
// An NTF may also come from ntflab's own CSV export (export.go), or from a MATLAB or Python script (script.go).
//
// A misread filter gives a plausible but wrong design, so a file that is damaged or ambiguous is refused.
package coefficient

import (
	"errors"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

const (
	// headerBytes is how much of a file is searched for the keywords of a format. It leaves room for a long opening
	// comment, and spares the regular expressions the megabytes of numbers that may follow.
	headerBytes = 1 << 14
	// encodedHeaderBytes is the size of that header on disk in UTF-16, where an ASCII character takes two bytes.
	encodedHeaderBytes = 2 * headerBytes
	// maxPlausibleB0 separates a table of sections from a frequency response of six columns. The first column of
	// sections is b0, which is seldom much over 1. The first column of a response is a frequency in Hz, which almost
	// always passes 10.
	maxPlausibleB0 = 10
)

// format is a kind of coefficient file that can be recognised by its keywords.
type format struct {
	// recognises reports whether a file that starts with header is in this format.
	recognises func(header string) bool
	read       func(lines []string) (*filter.Coefficients, error)
}

// formats are tried in this order. A file that is in none of them goes to [readTable].
var formats = []format{
	{recognises: isCOE, read: readCOE},
	{recognises: isFCF, read: readFCF},
	{recognises: isNamed, read: readNamed},
}

// Read returns the filter in a file's bytes. If the file is a table of several lists, column chooses one, by its
// label, a part of its label, or its number from 1. If a choice is needed and column does not settle it, the error is
// an [invalid.Choice].
func Read(data []byte, column string) (*filter.Coefficients, error) {
	content, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(content, "\n")
	f, ok := formatOf(content)
	if !ok {
		return readTable(lines, column)
	}
	if column != "" {
		return nil, errors.New("this file holds one filter, and no columns to choose among; leave column out")
	}
	return f.read(lines)
}

// formatOf returns the first of the formats whose keywords appear near the start of content.
func formatOf(content string) (format, bool) {
	header := content[:min(len(content), headerBytes)]
	at := slices.IndexFunc(formats, func(f format) bool { return f.recognises(header) })
	if at < 0 {
		return format{}, false
	}
	return formats[at], true
}

// Recognised reports whether a file certainly holds coefficients, and so must not be read as a frequency response.
// That is true of a format with keywords, and of a short table of stable second-order sections. It is not true of a
// plain list of taps, although [Read] accepts one.
func Recognised(data []byte) bool {
	header, err := text.Decode(data[:min(len(data), encodedHeaderBytes)])
	if err != nil {
		return false
	}
	if _, ok := formatOf(header); ok {
		return true
	}
	if len(data) > encodedHeaderBytes { // The file is too long to be a table of sections.
		return false
	}
	const noColumn = ""
	c, err := Read(data, noColumn)
	if err != nil || len(c.SOS) == 0 {
		return false
	}
	hasLargeB0 := func(section [6]float64) bool { return math.Abs(section[colB0]) > maxPlausibleB0 }
	return allStable(c.SOS) && !slices.ContainsFunc(c.SOS, hasLargeB0)
}

// newFIR returns the FIR filter of a file that states no scale factor. If all the taps are integers they are presumably
// fixed-point words, so the filter is marked as [filter.Coefficients.Unscaled]: its true gain is not known.
func newFIR(formatName string, taps []float64) *filter.Coefficients {
	return &filter.Coefficients{Format: formatName, B: taps, Unscaled: allIntegers(taps)}
}

func hasFraction(v float64) bool { return v != math.Trunc(v) }

func allIntegers(values []float64) bool { return !slices.ContainsFunc(values, hasFraction) }

// word is a piece of a file as it is written, kept with its place so that an error can quote it.
type word struct {
	text string
	// lineIndex counts from 0.
	lineIndex int
}

// splitAtAny splits s at every run of the characters in separators, and returns no empty parts.
func splitAtAny(s, separators string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(separators, r) })
}
