// Package response reads the frequency responses that simulators and instruments export.
//
// Each format's reader turns a file into traces, with all that the file says of them. The choice of
// a trace, a run and a unit is then the same for every format, and what it cannot settle it asks.
package response

import (
	"errors"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

// Options choose among what a file holds. The zero value leaves it to the reader.
type Options struct {
	// Column is part of a label, or a column's number from 1.
	Column string
	// Run counts stepped runs from 1, or is [filter.AllRuns].
	Run int
	// Unit is "db", "linear", or "complex" for a real part with the imaginary one in the next column.
	Unit string
}

// The values of [Options.Unit].
const (
	unitDB      = "db"
	unitLinear  = "linear"
	unitComplex = "complex"
)

// file is what a reader is given: the bytes and, if they are text, its lines.
type file struct {
	data  []byte
	lines []string
}

// format is a kind of response file.
type format struct {
	recognises func(file) bool
	read       func(file) ([]trace, error)
}

// formats are tried in this order. The last takes any text.
var formats = []format{
	{recognises: isRaw, read: readRaw},
	{recognises: isQucs, read: readQucs},
	{recognises: isCSD, read: readCSD},
	{recognises: isTouchstone, read: readTouchstone},
	{recognises: isListing, read: readListing},
	{recognises: isVectorList, read: readVectorList},
	{recognises: func(f file) bool { return f.lines != nil }, read: readTable},
}

// Read returns the response in a file's bytes. If it can be read in several ways, the error is an [invalid.Choice].
func Read(data []byte, o Options) (*filter.Table, error) {
	runs, err := ReadRuns(data, o)
	if err != nil {
		return nil, err
	}
	return runs[0], nil
}

// ReadRuns is [Read] for one run, or for all.
func ReadRuns(data []byte, o Options) ([]*filter.Table, error) {
	traces, err := readTraces(data)
	if err != nil {
		return nil, err
	}
	return choose(traces, o)
}

func readTraces(data []byte) ([]trace, error) {
	f := file{data: data}
	if content, err := text.Decode(data); err == nil {
		f.lines = strings.Split(content, "\n")
	}
	for _, format := range formats {
		if format.recognises(f) {
			return format.read(f)
		}
	}
	return nil, errors.New("this is not a text file or a SPICE raw file; use UTF-8, UTF-16 or Windows-1252 text")
}

// Recognised reports whether a file reads as a response, at once or after a choice,
// over frequencies too high to be a column of coefficients.
func Recognised(data []byte) bool {
	const lowestTop = 20
	traces, err := readTraces(data)
	if err == nil {
		_, err = choose(traces, Options{})
	}
	return works(err) && slices.Max(traces[0].hz) >= lowestTop
}

// ErrList is in the error for numbers that have an index beside them, or nothing, and no frequency.
var ErrList = errors.New("a list of numbers")

// notASweep returns the error for a file that holds another analysis, such as "a transient".
func notASweep(holds string) error {
	return errors.New("this is " + holds + ", not a frequency response; give the result of an AC analysis instead")
}

// firstLine returns the first line that is not blank.
func (f file) firstLine() string {
	for _, line := range f.lines {
		line = strings.TrimSpace(line)
		if line != "" {
			return line
		}
	}
	return ""
}
